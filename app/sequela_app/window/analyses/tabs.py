"""Which tabs a study has for analyses, and what is on each."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QBoxLayout, QStackedWidget

from sequela.decision import declared
from sequela_app.window.analyses.distributions import DistributionsPage
from sequela_app.window.analyses.other_draws import OtherDrawsPage
from sequela_app.window.analyses.pages import AnalysisPage, DrawingPage
from sequela_app.window.analyses.report import ReportPage
from sequela_app.window.analyses.scenarios import ScenariosPage
from sequela_app.window.analyses.series_page import SeriesPage
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets.controls import set_tabs, tab_bar
from sequela_app.window.widgets.layouts import column, framed

OTHER_DRAWS_TAB, REPORT_TAB = declared.OTHER_DRAWS.title, declared.REPORT.title
Builders = dict[str, Callable[[], Any]]


class PageGroup(QStackedWidget):
    """Several pages under one tab. Their own tabs sit above the settings, which leaves the findings their height."""

    def __init__(self, name: str, builders: Builders) -> None:
        super().__init__()
        self._builders = builders
        self._built: dict[str, Any] = {}
        self.tabs = tab_bar(name)
        set_tabs(self.tabs, list(builders))
        self._strip = framed(column(self.tabs, margins=(4, 0, 0, 0)), "tabs")
        self.tabs.currentChanged.connect(self._turn_page)
        self._turn_page()

    def _turn_page(self) -> None:
        title, had_focus = list(self._builders)[self.tabs.currentIndex()], self.tabs.hasFocus()
        if title not in self._built:
            self._built[title] = self._builders[title]()
            self.addWidget(self._built[title])
        side: QBoxLayout = self._built[title].side.layout()
        side.insertWidget(0, self._strip)
        self.setCurrentWidget(self._built[title])
        if had_focus:
            self.tabs.setFocus()


class AnalysisTabs:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench
        self._built: dict[str, Any] = {}
        sensitivity: Builders = {
            "Tornado": partial(AnalysisPage, workbench, declared.TORNADO),
            "One-way": partial(SeriesPage, workbench, declared.ONE_WAY),
            "Two-way": partial(SeriesPage, workbench, declared.TWO_WAY),
            "Threshold": partial(SeriesPage, workbench, declared.THRESHOLD),
            "Scenarios": partial(ScenariosPage, workbench),
        }
        uncertainty: Builders = {
            "PSA": partial(DrawingPage, workbench, declared.PSA),
            "Distributions": partial(DistributionsPage, workbench),
            "Value of information": partial(DrawingPage, workbench, declared.VALUE_OF_INFORMATION),
        }
        comparing: Builders = {
            "Sensitivity": partial(PageGroup, "Deterministic sensitivity analyses", sensitivity),
            declared.PSA.title: partial(PageGroup, "Analyses of uncertainty", uncertainty),
            **{
                each.title: partial(AnalysisPage, workbench, each)
                for each in (declared.PRICES, declared.BUDGET, declared.EQUITY)
            },
        }
        has_intervals = any(each.uncertainty for each in workbench.study.inputs.values())
        describing: Builders = {"Distributions": uncertainty["Distributions"]} if has_intervals else {}
        self._builders: Builders = {
            **(comparing if workbench.study.model.run else describing),
            REPORT_TAB: partial(ReportPage, workbench),
            OTHER_DRAWS_TAB: partial(OtherDrawsPage, workbench),
        }
        self.titles = list(self._builders)

    def page(self, title: str) -> Any:
        if title not in self._built:
            self._built[title] = self._builders[title]()
        return self._built[title]

    def start(self, title: str) -> None:
        """Go to a page that works on a file, and ask which."""
        self._workbench.show_page(title)
        self.page(title).choose_file()


def install_analyses(workbench: Workbench) -> None:
    tabs = AnalysisTabs(workbench)
    for title in tabs.titles:
        workbench.add_page(title, partial(tabs.page, title))
    workbench.add_action("Import", "&PSA results from another tool…", partial(tabs.start, OTHER_DRAWS_TAB))
    workbench.add_action("Export", "Report for &Word…", partial(tabs.start, REPORT_TAB))
