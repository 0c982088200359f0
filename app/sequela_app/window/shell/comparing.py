"""A window that sets the open study against another."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QWidget

from sequela.base.progress import Progress
from sequela.results.findings import Findings
from sequela.study.examples import load_example
from sequela.study.study import Study
from sequela_app.window.files import workbooks
from sequela_app.window.pages.findings_view import FindingsView
from sequela_app.window.pages.progress_bar import ProgressBar
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import Banner, button, label
from sequela_app.window.widgets.layouts import column, framed, row

TITLE, OPEN_STUDY = "Compare two studies", "the open study"


def fill_comparing_menu(workbench: Workbench, parent: QWidget, menu: QMenu) -> None:
    session = workbench.session

    def show(name: str, other: Study) -> None:
        ComparisonWindow(workbench, parent, name, other).show()

    def choose() -> None:
        def opened(path: Path, read: workbooks.Opened) -> None:
            show(path.name, read.study)
            workbooks.show_remarks(parent, read)

        if path := dialogs.file_to_open(parent, "Compare with", dialogs.STUDY_FILES):
            workbench.runner.start(
                TITLE,
                lambda _: workbooks.read_study_or_workbook(str(path)),
                partial(opened, path),
                title=f"Opening {path.name}",
            )

    menu.clear()
    menu.addAction("&Another study…", choose)
    if session.path is not None and session.saved is not None:
        menu.addAction("This study as last &saved", partial(show, f"{session.name} as last saved", session.saved))
    menu.addAction("The &example that it began as", lambda: show("the example", load_example(session.study.example)))


class ComparisonWindow(QWidget):
    def __init__(self, workbench: Workbench, parent: QWidget, name: str, other: Study) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(TITLE)
        self.resize(parent.window().size() * 0.88)
        self._workbench, self._name, self._other = workbench, name, other
        self._task, self._is_swapped = f"{TITLE} {id(self)}", False
        self._compared: Study | None = None
        self.view, self._names, self._bar = FindingsView(), label(role="heading"), ProgressBar()
        self._stale = Banner("caution", button("Compare again", self._compare))
        self._export = button("Export…", self._save, icon_name="export")
        tools = row(self._names, button("Swap", self._swap), self._export, button("Close", self.close), grow=0)
        top = framed(column(tools, self._stale, self._bar, margins=(14, 8, 10, 8)), "tabs")
        self.setLayout(column(top, self.view, spacing=0, grow=1))
        workbench.changed.connect(self._show_state)
        workbench.runner.changed.connect(self._show_state)
        self._compare()

    def closeEvent(self, event: object) -> None:
        self._workbench.runner.drop(self._task)

    def _swap(self) -> None:
        self._is_swapped = not self._is_swapped
        self._compare()

    def _compare(self) -> None:
        study, order = self._workbench.study, -1 if self._is_swapped else 1
        first, second = (self._other, study)[::order]
        self._names.setText("The first study is {}, and the second is {}.".format(*(self._name, OPEN_STUDY)[::order]))
        self._compared = None
        self.view.show_findings(Findings())

        def work(progress: Progress) -> Findings:
            from sequela.decision.comparing.findings import compare_studies

            return compare_studies(first, second, progress)

        def done(findings: Findings) -> None:
            self._compared = study
            self.view.show_findings(findings, second.strategy_names)
            self._show_state()

        self._workbench.runner.start(
            self._task, work, done, title="Comparing", failed=partial(dialogs.show_error, self)
        )

    def _show_state(self) -> None:
        task = self._workbench.runner.tasks.get(self._task)
        is_stale = self._compared not in (None, self._workbench.study)
        self._bar.show_task(task)
        self.view.placeholder.setText("The comparison did not finish." if task is None else task.message or "Working…")
        self.view.set_stale(is_stale)
        self._stale.say("The open study has changed since it was compared." * is_stale)
        self._export.setEnabled(self._compared is not None)

    def _save(self) -> None:
        findings = self.view.findings
        if path := dialogs.file_to_save(self, "Export the comparison", "Excel workbook", "Comparison.xlsx"):

            def write(progress: Progress) -> None:
                from sequela.documents.workbook.results import write_findings

                write_findings(findings, path)

            self._workbench.write_file(path, write)
