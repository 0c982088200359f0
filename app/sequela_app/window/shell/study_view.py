"""An open study: its inputs beside its results, and a tab for each job and analysis."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QMenu, QSplitter, QStackedWidget, QToolButton, QWidget

from sequela.study.jobs import jobs_of
from sequela_app.window.analyses.job_page import JobPage
from sequela_app.window.analyses.tabs import install_analyses
from sequela_app.window.inputs.panel import InputsPanel
from sequela_app.window.results.panel import ResultsPanel
from sequela_app.window.state.workbench import EDITOR_PAGE, MAIN_PAGE, Workbench
from sequela_app.window.widgets.controls import button, set_tabs, tab_bar
from sequela_app.window.widgets.entry import finish_typing
from sequela_app.window.widgets.layouts import column, framed, row
from sequela_app.window.widgets.tab_order import tab_through

HEADER_GAPS = 24


class StudyView(QWidget):
    def __init__(self, workbench: Workbench, tools: Sequence[QAction], export_menu: QMenu) -> None:
        super().__init__()
        self.workbench = workbench
        self.results = ResultsPanel(workbench)
        self.inputs = InputsPanel(workbench)
        self._splitter = QSplitter(childrenCollapsible=False, handleWidth=1)
        for panel in (self.inputs, self.results):
            panel.setMinimumWidth(420)
            self._splitter.addWidget(panel)
        self._splitter.setSizes([5150, 4850])
        if isinstance(remembered := QSettings().value("splitter"), QByteArray):
            self._splitter.restoreState(remembered)
        self._splitter.splitterMoved.connect(lambda: QSettings().setValue("splitter", self._splitter.saveState()))
        has_editor = workbench.study.definition is not None
        if has_editor:
            workbench.add_page(EDITOR_PAGE, self._editor)
        for job in jobs_of(workbench.study):
            workbench.add_page(job.title, partial(JobPage, workbench, job))
        install_analyses(workbench)

        self._titles = list(dict.fromkeys([*[EDITOR_PAGE] * has_editor, MAIN_PAGE, *workbench.pages]))
        self._built: dict[str, QWidget] = {MAIN_PAGE: self._splitter}
        self.tabs, self._stack = tab_bar("Parts of the study"), QStackedWidget()
        set_tabs(self.tabs, self._titles)
        self._stack.addWidget(self._splitter)
        parts = row(self.tabs, spacing=4, margins=(6, 0, 10, 0), grow=0)
        self._tools = framed(shortcuts := row(spacing=4))
        parts.addWidget(self._tools)
        for action in tools:
            tool = QToolButton()
            tool.setAccessibleName(action.iconText())
            tool.setDefaultAction(action)
            shortcuts.addWidget(tool)
        export = self._export = button("Export", lambda: None, "menu", "export")
        export.setMenu(export_menu)
        parts.addWidget(export)
        header = framed(parts)
        header.setObjectName("header")
        self.setLayout(column(header, self._stack, spacing=0, grow=1))
        self.tabs.currentChanged.connect(self._turn_page)
        workbench.page_wanted.connect(self.show_page)
        if has_editor:
            self._turn_page()

    @property
    def page(self) -> QWidget:
        return self._built[self._titles[self.tabs.currentIndex()]]

    def show_page(self, title: str) -> None:
        self.tabs.setCurrentIndex(self._titles.index(title))

    def find_input(self) -> None:
        self.show_page(MAIN_PAGE)
        self.inputs.search.setFocus()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The buttons repeat what the menus have, so they give way to the tabs."""
        needed = sum(each.sizeHint().width() for each in (self.tabs, self._tools, self._export)) + HEADER_GAPS
        self._tools.setVisible(self.width() >= needed)

    def focusNextPrevChild(self, forward: bool) -> bool:
        tab_through(self)
        return super().focusNextPrevChild(forward)

    def _editor(self) -> QWidget:
        from sequela_app.window.editor.page import ModelEditor

        return ModelEditor(self.workbench, self.results.live)

    def _turn_page(self) -> None:
        title = self._titles[self.tabs.currentIndex()]
        finish_typing()
        # Only the main page says whose inputs are being edited, so everywhere else they are the shared ones.
        self.workbench.session.set_scope(None)
        if title not in self._built:
            self._built[title] = self.workbench.pages[title]()
            self._stack.addWidget(self._built[title])
        self._stack.setCurrentWidget(self._built[title])
