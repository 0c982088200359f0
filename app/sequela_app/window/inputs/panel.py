"""The inputs: whose they are, their tabs and pages, and the details of the one in hand."""

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import QApplication, QMenu, QScrollArea, QStackedWidget, QWidget

from sequela.parameters.schema import Schema
from sequela.results.colors import STRATEGY_COLORS, strategy_colors
from sequela_app.window.inputs.changes import ChangesPage
from sequela_app.window.inputs.help_strip import HelpStrip
from sequela_app.window.inputs.page import InputPage, row_holding
from sequela_app.window.inputs.scenarios import fill_scenario_menu
from sequela_app.window.inputs.search import input_search
from sequela_app.window.inputs.strategies import StrategiesPage
from sequela_app.window.state.following import Following
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets.controls import Choice, button, label, page_list, set_tabs, tab_bar
from sequela_app.window.widgets.layouts import column, discard, framed, keep_room_for_scroll_bar, row, scrolling
from sequela_app.window.widgets.theme import dot

STRATEGIES, CHANGES = "Strategies", "Changes"
PAGE_LIST_WIDTH, HOVER_MILLISECONDS = 176, 300


class InputsPanel(Following):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        study = workbench.study
        self._inputs: Schema | None = study.inputs
        """Those that its pages were built for. A user's own model gains and loses inputs as it is edited."""
        self._layout = study.inputs.layout
        self.compares = study.model.run is not None or len(study.strategies) > 1
        self._titles = [*[STRATEGIES] * self.compares, *self._layout, CHANGES]
        self._built: dict[tuple[str, str], QScrollArea] = {}
        self._last_page: dict[str, int] = {}

        self.tabs, self.pages, self._stack = tab_bar("Tabs of inputs"), page_list("Pages of inputs"), QStackedWidget()
        set_tabs(self.tabs, self._titles)
        self.pages.setFixedWidth(PAGE_LIST_WIDTH)
        self.pages.setIconSize(QSize(9, 9))
        self.help = HelpStrip(workbench)
        self._hover = QTimer(self, singleShot=True, interval=HOVER_MILLISECONDS)
        self._hover.timeout.connect(self._detail_hovered)
        self.setLayout(
            column(
                framed(column(self._scope_bar(), row(self.tabs, margins=(8, 0, 0, 0)), spacing=0), "tabs"),
                row(self.pages, self._stack, spacing=0),
                self.help,
                spacing=0,
                grow=1,
            )
        )
        self.tabs.currentChanged.connect(self._show_tab)
        self.pages.currentRowChanged.connect(self._show_page)
        workbench.changed.connect(self._drop_outdated_pages)
        workbench.input_wanted.connect(self.reveal)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow_focus)
        self._show_tab()

    def _scope_bar(self) -> QWidget:
        self.scope, self.search = Choice("Whose inputs are being edited"), input_search(self.workbench)
        self.scope.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.scope.setMinimumContentsLength(16)
        self.scope.activated.connect(lambda: self.session.set_scope(self.scope.currentData()))
        self.scenarios = button("Scenarios", lambda: None, "menu")
        menu = QMenu(self.scenarios)
        menu.aboutToShow.connect(lambda: fill_scenario_menu(self.workbench, menu))
        self.scenarios.setMenu(menu)
        self._done = button("Done", lambda: self.session.set_scope(None))
        self._done.setToolTip("Go back to the shared inputs")
        editing = label("Editing", "heading", wrap=False)
        parts = row(editing, self.scope, self._done, self.scenarios, self.search, margins=(12, 6, 10, 6))
        parts.setStretch(1, 3)
        parts.setStretch(4, 2)
        self._bar = framed(parts, "scope")
        for each in (editing, self.scope):
            each.setVisible(self.compares)
        return self._bar

    @property
    def page(self) -> QWidget:
        area = self._stack.currentWidget()
        page = area.widget() if isinstance(area, QScrollArea) else None
        assert page is not None
        return page

    def refresh(self) -> None:
        self._drop_outdated_pages()
        if self._inputs is None:
            self._inputs = self.session.study.inputs
            self._layout = self._inputs.layout
            self._titles = [*[STRATEGIES] * self.compares, *self._layout, CHANGES]
            set_tabs(self.tabs, self._titles)
            self._show_tab()
        session, colors = self.session, strategy_colors(self.session.study.strategy_names)
        self.scope.clear()
        self.scope.addItem("Shared inputs, for all strategies", None)
        for name, color in colors.items():
            self.scope.addItem(dot(color), f"Only {name}", name)
        self.scope.setCurrentIndex([None, *colors].index(session.scope))
        self._done.setVisible(session.scope is not None)
        self.scenarios.setVisible(bool(session.study.scenarios) and session.scope is None)
        sheet = ""
        if session.scope is not None:
            sheet = f'QFrame[role="scope"] {{ background: #55{colors[session.scope][1:]}; }}'
        if sheet != self._bar.styleSheet():
            self._bar.setStyleSheet(sheet)
        changes = len(session.changed_keys(None))
        self.tabs.setTabText(len(self._titles) - 1, f"{CHANGES} ({changes})" if changes else CHANGES)
        self._mark_pages()
        self.help.refresh()
        self._show_or_hide_help()

    def reveal(self, key: str) -> None:
        inputs = self.session.study.inputs
        parameter = inputs[inputs[key].price_year_of or key]
        self.tabs.setCurrentIndex(self._titles.index(parameter.tab, self.compares))
        self.pages.setCurrentRow(list(self._layout[parameter.tab]).index(parameter.page))
        page = self.page
        assert isinstance(page, InputPage)
        found = page.rows[parameter.key]
        found.unfold()
        found.editor.setFocus(Qt.FocusReason.ShortcutFocusReason)
        page.keep_in_view(found)
        self.help.show_help(parameter)

    def _drop_outdated_pages(self) -> None:
        inputs = self.session.study.inputs
        if self._inputs is not None and self._inputs is not inputs and self._inputs != inputs:
            self._hover.stop()
            for area in self._built.values():
                self._stack.removeWidget(area)
                discard(area)
            self._inputs, self._built, self._last_page = None, {}, {}

    def _tab_pages(self) -> list[str]:
        """Empty for the two tabs that hold no editors."""
        position = self.tabs.currentIndex() - self.compares
        return list(list(self._layout.values())[position]) if 0 <= position < len(self._layout) else []

    def _show_tab(self) -> None:
        tab, pages = self._titles[self.tabs.currentIndex()], self._tab_pages()
        self.pages.blockSignals(True)
        self.pages.clear()
        self.pages.addItems([page or tab for page in pages])
        self.pages.setCurrentRow(self._last_page.get(tab, 0))
        self.pages.blockSignals(False)
        self.pages.setVisible(len(pages) > 1)
        self._show_or_hide_help()
        self._mark_pages()
        self._show_page()

    def _show_or_hide_help(self) -> None:
        self.help.setVisible(bool(self._tab_pages() or self.session.draft.held))

    def _show_page(self) -> None:
        tab, pages = self._titles[self.tabs.currentIndex()], self._tab_pages()
        self._last_page[tab] = self.pages.currentRow()
        place = (tab, pages[self.pages.currentRow()]) if pages else ("", tab)
        if place not in self._built:
            area = self._built[place] = scrolling(QWidget(), place[1] or tab)
            keep_room_for_scroll_bar(area)
            self._stack.addWidget(area)
            area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            area.setWidget(self._build(area, *place))  # Last, since each move to a new parent styles it all again.
        self._stack.setCurrentWidget(self._built[place])
        self.help.show_help(None)

    def _build(self, area: QScrollArea, tab: str, title: str) -> QWidget:
        if not tab:
            return StrategiesPage(self.workbench) if title == STRATEGIES else ChangesPage(self.workbench)
        page = InputPage(self.workbench, area, title or tab, self._layout[tab][title])
        page.pointed_at.connect(self._hover.start)
        return page

    def _mark_pages(self) -> None:
        """A dot for each page that holds a change."""
        tab, inputs = self._titles[self.tabs.currentIndex()], self.session.study.inputs
        changed = {(inputs[key].tab, inputs[key].page) for key in self.session.changed_keys(self.session.scope)}
        for position, page in enumerate(self._tab_pages()):
            self.pages.item(position).setIcon(dot(STRATEGY_COLORS[1] if (tab, page) in changed else "transparent"))

    def _detail_hovered(self) -> None:
        page = self.page
        for each in page.rows.values() if isinstance(page, InputPage) else ():
            if each.underMouse():
                self.help.show_help(each.parameter)

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        if (found := row_holding(new)) is not None and self.isAncestorOf(found):
            self.help.show_help(found.parameter)
