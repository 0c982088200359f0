"""The analyses' pages. Each is built when it is first shown, and the arithmetic loads when it is first run."""

from functools import partial

from sequela_app.window.analyses.tabs import OTHER_DRAWS_TAB, REPORT_TAB, AnalysisTabs
from sequela_app.window.workbench import Workbench


def install(workbench: Workbench) -> None:
    tabs = AnalysisTabs(workbench)
    for title in tabs.titles:
        workbench.add_page(title, partial(tabs.page, title))
    workbench.add_action("Import", "&Draws from another tool…", partial(tabs.start, OTHER_DRAWS_TAB))
    workbench.add_action("Export", "Report for &Word…", partial(tabs.start, REPORT_TAB))
