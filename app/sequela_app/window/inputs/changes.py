"""Lists of what has been changed, from which each input can be reached or reset."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QLayout

from sequela.parameters.declaration import Parameter
from sequela_app.window.inputs.sources import ask_source
from sequela_app.window.inputs.wording import change_text, whereabouts
from sequela_app.window.state.draft import Scope, key_of
from sequela_app.window.state.following import Following
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets.controls import label, tool_button
from sequela_app.window.widgets.layouts import Part, card, clear, column, row
from sequela_app.window.widgets.markup import escaped, fine_print
from sequela_app.window.widgets.theme import theme


def links(markup: str, name: str, followed: Callable[[str], object]) -> QLabel:
    made = label(markup, rich=True)
    made.setAccessibleName(name)
    made.setTextInteractionFlags(
        Qt.TextInteractionFlag.LinksAccessibleByMouse | Qt.TextInteractionFlag.LinksAccessibleByKeyboard
    )
    made.linkActivated.connect(followed)
    return made


def link_markup(parameter: Parameter, text: str = "") -> str:
    words = escaped(text or parameter.label, theme.colors.accent)
    return f'<a href="{parameter.key}" style="text-decoration:none">{words}</a>'


def _with_source(workbench: Workbench, parameter: Parameter, markup: str) -> QLabel:
    source = workbench.study.sources.get(parameter.key, "")

    def ask(key: str) -> None:
        ask_source(workbench.window, workbench.session, parameter)

    offer = "Add a source".replace(" ", "\N{NO-BREAK SPACE}")
    link = fine_print(link_markup(parameter, f"Source: {source}" if source else offer))
    return links(markup + ("<br>" if source else " &nbsp;") + link, f"Source of {parameter.label}", ask)


def change_lines(workbench: Workbench, scope: Scope, *, with_place: bool) -> list[QLayout]:
    """A line for each input that the scope changes, or holds an entry for."""
    session, study = workbench.session, workbench.study
    before, after = session.draft.baseline(scope), study.values_for(scope)
    held = [key_of(address) for at, address in session.draft.held if at == scope]
    lines: list[QLayout] = []
    for key in dict.fromkeys([*held, *session.changed_keys(scope)]):
        parameter = study.inputs[key]
        markup = link_markup(parameter)
        if with_place:
            markup += f"<br>{fine_print(escaped(whereabouts(parameter), theme.colors.muted))}"
        if key in held:
            reasons = [reason for each in session.draft.held_for(scope, key).values() for reason in each.reasons]
            change = label(f"Not applied. {reasons[0]}", "problem")
        else:
            text = escaped(change_text(parameter, before[key], after[key]))
            change = _with_source(workbench, study.inputs[parameter.price_year_of or key], text)
        name = links(markup, parameter.label, partial(workbench.show_input, scope=scope))
        undo = tool_button("reset", f"Reset {parameter.label}", partial(session.reset, scope, [key]))
        line = row(name, change, undo)
        for position, part in enumerate((name, change)):
            part.setAlignment(Qt.AlignmentFlag.AlignTop)
            part.setContentsMargins(0, 3, 0, 3)
            line.setStretch(position, 2 + position)
        line.setAlignment(undo, Qt.AlignmentFlag.AlignTop)
        lines.append(line)
    return lines


class ChangesPage(Following):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._column = column(spacing=10, margins=(10, 10, 2, 12))
        self.setLayout(self._column)

    def refresh(self) -> None:
        clear(self._column)
        shared: list[Part] = [*change_lines(self.workbench, None, with_place=True)]
        nothing = "None yet. Every shared input has its default value."
        heading = label("Shared inputs, against their defaults", "heading")
        self._column.addWidget(card(heading, *(shared or [label(nothing, "muted")])))
        for name in self.session.study.strategy_names:
            if lines := change_lines(self.workbench, name, with_place=True):
                self._column.addWidget(card(label(f"{name}, against the shared inputs", "heading"), *lines))
        self._column.addStretch()
