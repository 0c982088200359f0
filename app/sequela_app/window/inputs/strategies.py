"""The strategies and what each changes, and the study's ready-made scenarios."""

from dataclasses import replace
from functools import partial
from itertools import count

from PySide6.QtWidgets import QLabel, QMenu, QWidget

from sequela.errors import InputError
from sequela.parameters.text import folded
from sequela.study.strategy import LONGEST_NAME, Strategy
from sequela_app.window.inputs.changes import change_lines, link_markup, links
from sequela_app.window.inputs.page import Following
from sequela_app.window.theme import dot, strategy_colors, theme
from sequela_app.window.views import dialogs
from sequela_app.window.views.widgets import (
    Part,
    button,
    card,
    clear,
    column,
    escaped,
    fine_print,
    label,
    menu_button,
    row,
)
from sequela_app.window.workbench import Workbench

RELATED_SHOWN, MORE = 3, "more"


class StrategyActions:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench

    def add(self, copy_of: str | None = None) -> None:
        study = self._workbench.study
        source = next((each for each in study.strategies if each.name == copy_of), Strategy("New strategy"))
        taken, stem = set(map(folded, study.strategy_names)), source.name[: LONGEST_NAME - 4]
        name = next(each for n in count(1) if folded(each := stem if n == 1 else f"{stem} {n}") not in taken)
        prompt = f"It starts as a copy of {copy_of}." if copy_of else "It starts with the shared inputs."
        prompt += " Your next edits will apply to it alone."
        while (answer := dialogs.ask_text(self._workbench.window, "Name the new strategy", prompt, name)) is not None:
            try:
                added = replace(study, strategies=(*study.strategies, Strategy(answer, source.changes)))
            except InputError as error:
                name, prompt = answer, str(error)
            else:
                self._workbench.apply(added, "new strategy")
                self._workbench.session.set_scope(answer)
                return

    def rename(self, old: str) -> None:
        study, name, prompt = self._workbench.study, old, f"A new name for {old}."
        while (answer := dialogs.ask_text(self._workbench.window, "Rename the strategy", prompt, name)) is not None:
            strategies = tuple(replace(each, name=answer) if each.name == old else each for each in study.strategies)
            try:
                comparator = answer if study.comparator == old else study.comparator
                renamed = replace(study, strategies=strategies, comparator=comparator)
            except InputError as error:
                name, prompt = answer, str(error)
            else:
                self._workbench.session.apply(renamed, "renaming", {old: answer})
                return

    def move(self, name: str, places: int) -> None:
        study = self._workbench.study
        strategies, position = list(study.strategies), study.strategy_names.index(name)
        strategies.insert(position + places, strategies.pop(position))
        self._workbench.apply(replace(study, strategies=tuple(strategies)), "reordering")

    def fill_menu(self, name: str, menu: QMenu) -> None:
        workbench, study = self._workbench, self._workbench.study
        position, last = study.strategy_names.index(name), len(study.strategies) - 1
        for text, action, enabled in (
            ("Rename…", lambda: self.rename(name), True),
            ("Duplicate…", lambda: self.add(name), True),
            (
                "Use as the comparator",
                lambda: workbench.apply(study.with_comparator(name), "choice of comparator"),
                name != study.comparator,
            ),
            ("Move up", lambda: self.move(name, -1), position > 0),
            ("Move down", lambda: self.move(name, 1), position < last),
            ("Remove", lambda: workbench.apply(study.without_strategy(name), f"removal of {name}"), last > 0),
        ):
            menu.addAction(text, action).setEnabled(enabled)


class StrategiesPage(Following):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._actions = StrategyActions(workbench)
        self._unfolded: set[str] = set()
        self._column = column(spacing=8)
        add = button("Add strategy…", self._actions.add, "primary")
        heading = row(label("Each strategy is the shared inputs with some changes of its own.", "muted"), add, grow=0)
        self.setLayout(column(heading, self._column, margins=(10, 10, 2, 12)))

    def refresh(self) -> None:
        clear(self._column)
        study = self.session.study
        for name, color in strategy_colors(study.strategy_names).items():
            self._column.addWidget(self._card(name, color))
        self._column.addStretch()

    def _card(self, name: str, color: str) -> QWidget:
        swatch = QLabel()
        swatch.setPixmap(dot(color).pixmap(16, 16))
        heading = row(swatch, label(name, "heading"), spacing=6, grow=1)
        if name == self.session.study.comparator:
            heading.addWidget(label("Comparator", "badge", wrap=False))
        edit = button("Edit its inputs", partial(self._edit, name), "link")
        edit.setAccessibleName(f"Edit the inputs of {name}")
        heading.addWidget(edit)
        heading.addWidget(menu_button(f"Options for {name}", partial(self._actions.fill_menu, name)))
        lines: list[Part] = [*change_lines(self.workbench, name, with_place=False)]
        made = card(heading, *(lines or [label("It uses the shared inputs as they are.", "muted")]), spacing=2)
        if (related := self._related(name)) and (layout := made.layout()):
            layout.addWidget(related)
        return made

    def _related(self, name: str) -> QLabel | None:
        """The inputs that its choices bring into play, which are the ones most worth a look."""
        study = self.session.study
        own, base = study.values_for(name), study.values_for(study.comparator)
        changed = self.session.changed_keys(name)
        parameters = [
            each
            for each in study.inputs.values()
            if each.used_when and each.is_used(own) and not each.is_used(base)
            if not each.price_year_of and each.key not in changed
        ]
        if not parameters:
            return None
        shown = (
            parameters if name in self._unfolded or len(parameters) <= RELATED_SHOWN + 1 else parameters[:RELATED_SHOWN]
        )
        muted, more = theme.colors.muted, len(parameters) - len(shown)
        markup = escaped(" · ", muted).join(map(link_markup, shown))
        markup = (
            escaped("Also uses: ", muted) + markup + f' <a href="{MORE}">and&nbsp;{more}&nbsp;more</a>' * (more > 0)
        )
        return links(fine_print(markup), f"Inputs that {name} also uses", partial(self._follow_link, name))

    def _follow_link(self, name: str, key: str) -> None:
        if key == MORE:
            self._unfolded.add(name)
            self.refresh()
        else:
            self.workbench.show_input(key)

    def _edit(self, name: str) -> None:
        first = next(iter(self.session.changed_keys(name)), None) or next(iter(self.session.study.inputs))
        self.workbench.show_input(first, name)
