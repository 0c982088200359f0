"""The editor's pages, with the results or the problems always under them."""

from collections.abc import Callable
from typing import Any

from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QFrame, QStackedWidget

from sequela.study.own.parts import Counts, Curve, Formula, Lookup
from sequela_app.window.editor.drawing.page import DrawingPage
from sequela_app.window.editor.lists.curves import CurvesPage
from sequela_app.window.editor.lists.formulas import formulas_page
from sequela_app.window.editor.lists.numbers import numbers_page
from sequela_app.window.editor.lists.outcomes import OutcomesPage, doubt_about_roles
from sequela_app.window.editor.lists.settings import SettingsPage
from sequela_app.window.editor.lists.strategies import strategies_page
from sequela_app.window.editor.lists.tables import TablesPage
from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.editor.verdict import Verdict
from sequela_app.window.results.live import LiveResults
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets.controls import Choice, label, set_tabs, tab_bar
from sequela_app.window.widgets.entry import finish_typing
from sequela_app.window.widgets.layouts import column, framed, row

DRAWING, LEAST_SIZE = "Drawing", (880, 390)
PAGES: dict[str, Callable[[Editing], Any]] = {
    DRAWING: DrawingPage,
    "Numbers": numbers_page,
    "Formulas": formulas_page,
    "Tables": TablesPage,
    "Curves": CurvesPage,
    "Outcomes": OutcomesPage,
    "Strategies": strategies_page,
    "Settings": SettingsPage,
}
_PAGE_OF_NAMED: dict[type, str] = {Formula: "Formulas", Lookup: "Tables", Counts: "Tables", Curve: "Curves"}
_PAGE_OF_PART = {"": DRAWING, "outcomes": "Outcomes", "numbers": "Numbers"}


class ModelEditor(QFrame):
    def __init__(self, workbench: Workbench, live: LiveResults) -> None:
        super().__init__()
        self.editing = Editing(workbench)
        self.verdict, self.tabs, self._stack = (
            Verdict(self.editing, live),
            tab_bar("Parts of the model"),
            QStackedWidget(),
        )
        self._built: dict[str, Any] = {}
        self.whose = Choice("Whose values are shown")
        self.whose.setFixedWidth(200)
        set_tabs(self.tabs, list(PAGES))
        self._showing = framed(row(label("Show the values of", "muted", wrap=False), self.whose))
        heading = framed(row(self.tabs, self._showing, margins=(8, 0, 10, 0), grow=0), "tabs")
        self._column = column(heading, self._stack, spacing=0, grow=1)
        self.setLayout(self._column)
        self.setMinimumSize(*LEAST_SIZE)
        self.tabs.currentChanged.connect(self._turn_page)
        self.whose.activated.connect(lambda: self.editing.show_strategy(self.whose.currentData() or None))
        for changed in (workbench.changed, self.editing.view_changed):
            changed.connect(self._offer_strategies)
        self.editing.wanted.connect(self.go_to)
        keys = {f"Alt+{n}": lambda n=n: self._step_to(n - 1) for n in range(1, len(PAGES) + 1)}
        for key, command in {**keys, "F8": self.verdict.go_to_next}.items():
            QShortcut(QKeySequence(key), self, command)
        self._turn_page()
        if len(self.editing.definition.outcomes) > 1 and doubt_about_roles(self.editing.definition):
            self.show_page("Outcomes")

    @property
    def page(self) -> Any:
        return self._stack.currentWidget()

    def show_page(self, title: str) -> Any:
        self.tabs.setCurrentIndex(list(PAGES).index(title))
        return self.page

    def go_to(self, address: str) -> None:
        """As a Problem gives it."""
        finish_typing()
        kind, _, place = address.partition(":")
        if kind == "node":
            self.show_page(DRAWING).go_to(place)
        elif kind == "name":
            self.show_page(_PAGE_OF_NAMED.get(type(self.editing.definition.named.get(place.lower())), "Numbers")).go_to(
                place
            )
        elif kind == "outcome":
            self.show_page("Outcomes").go_to(place)
        elif kind == "model" and place in _PAGE_OF_PART:
            self.show_page(_PAGE_OF_PART[place])
        elif kind == "model":
            self.show_page("Settings").go_to(place)
        elif address.lower() in self.editing.definition.named:
            self.go_to(f"name:{address}")
        elif address.startswith("settings."):
            self.show_page("Settings")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.verdict.fit_height()

    def _step_to(self, position: int) -> None:
        self.tabs.setCurrentIndex(position)
        self.page.take_keyboard()

    def _turn_page(self) -> None:
        finish_typing()
        title = list(PAGES)[self.tabs.currentIndex()]
        if title not in self._built:
            self._built[title] = PAGES[title](self.editing)
            self._stack.addWidget(self._built[title])
        # Beside the drawing, the node's form needs the window's whole height.
        (self._built[title].under if title == DRAWING else self._column).addWidget(self.verdict)
        self._stack.setCurrentWidget(self._built[title])
        self._offer_strategies()

    def _offer_strategies(self) -> None:
        names = self.editing.study.strategy_names
        self.whose.offer({"": "The shared inputs", **{name: name for name in names}}, self.editing.strategy or "")
        self._showing.setVisible(
            len(names) > 1 and list(PAGES)[self.tabs.currentIndex()] in (DRAWING, "Formulas", "Curves")
        )
