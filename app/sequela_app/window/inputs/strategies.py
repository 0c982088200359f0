"""A card for each strategy, with what it changes."""

from functools import partial

from PySide6.QtWidgets import QLabel, QWidget

from sequela.results.colors import strategy_colors
from sequela_app.window.inputs.changes import change_lines, link_markup, links
from sequela_app.window.inputs.notes import notes_card
from sequela_app.window.inputs.strategy_actions import StrategyActions
from sequela_app.window.state.following import Following
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets.controls import button, label, menu_button
from sequela_app.window.widgets.layouts import Part, card, clear, column, row
from sequela_app.window.widgets.markup import escaped, fine_print
from sequela_app.window.widgets.theme import dot, theme

RELATED_SHOWN, MORE = 3, "more"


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
        self._column.addWidget(notes_card(self.workbench))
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
