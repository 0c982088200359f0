"""A page for long work: settings on the left, findings on the right. Jobs and analyses are built on it."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtWidgets import QWidget

from sequela.base.progress import Progress
from sequela.results.findings import Findings
from sequela.study.study import Study
from sequela_app.window.pages.findings_view import FindingsView
from sequela_app.window.pages.progress_bar import ProgressBar
from sequela_app.window.state.workbench import Workbench, same_inputs
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import Banner, button, label
from sequela_app.window.widgets.layouts import column, framed, row, scrolling

Result = TypeVar("Result")
SETTINGS_WIDTH = 420


class WorkPage(QWidget):
    """A subclass adds widgets to `settings` and overrides `start`, which calls `run`."""

    def __init__(self, workbench: Workbench, title: str, help_text: str, start_text: str = "Start") -> None:
        super().__init__()
        self.workbench, self.title = workbench, title
        self.studied: Study | None = None
        """The study that the findings on show were worked out from."""
        self.settings = column(spacing=10)
        self.start_button = button(start_text, self.start, "primary")
        self.stop_button = button("Stop", lambda: workbench.runner.stop(title))
        self.export_button = button("Export…", self._export, icon_name="export")
        self.buttons = row(self.start_button, self.stop_button, None, self.export_button)
        self.view = FindingsView()
        self._stale = Banner("caution", button("Run again", self.start))
        self.banners = column(self._stale, margins=(12, 0, 12, 0))
        self._bar, self._status = ProgressBar(), label(role="muted")
        self._held = Banner("fault")
        self.is_complete = False

        introduction = label(title, "title"), label(help_text, "muted")
        form = framed(column(*introduction, self.settings, None, spacing=10, margins=(16, 14, 16, 14)), "pane")
        foot = framed(column(self._held, self._status, self._bar, self.buttons, margins=(16, 10, 16, 12)), "details")
        self.side = framed(column(scrolling(form, f"Settings of {title}"), foot, spacing=0), "side")
        self.side.setFixedWidth(SETTINGS_WIDTH)
        self.setLayout(row(self.side, column(self.banners, self.view, spacing=0, grow=1), spacing=0, grow=1))
        workbench.runner.changed.connect(self.show_state)
        workbench.changed.connect(self.show_state)
        workbench.losses.append(self.loss)
        self.show_state()

    def start(self) -> None:
        raise NotImplementedError

    def is_current(self) -> bool:
        """Whether the findings describe the open study. Extend it if they depend on settings too."""
        return self.studied is not None and same_inputs(self.studied, self.workbench.study)

    def run(self, work: Callable[[Progress], Result], done: Callable[[Result, Study], None]) -> None:
        """`done` is given the result and the study that it came from, and should call `show_findings`."""
        study = self.workbench.study

        def show_so_far(findings: Findings) -> None:
            self.studied, self.is_complete = study, False
            self.display(findings, study)

        self.workbench.runner.start(
            self.title, work, lambda result: done(result, study), title=self.title, so_far=show_so_far
        )

    def display(self, findings: Findings, study: Study) -> None:
        self.view.show_findings(findings.reworded(study.inputs.without_keys), study.strategy_names)

    def show_findings(self, findings: Findings, study: Study) -> None:
        """They also go into the results workbook, for as long as they are current."""
        self.studied, self.is_complete = study, True
        self.display(findings, study)
        self.workbench.publish(self.title, findings, lambda: self.is_complete and self.is_current())
        self.show_state()

    def show_state(self) -> None:
        task = self.workbench.runner.tasks.get(self.title)
        # Qt would pass the keyboard on to the first setting, where a stray key would replace its value.
        if (self.stop_button if task is None else self.start_button).hasFocus():
            self.view.setFocus()
        self.start_button.setEnabled(task is None)
        self.stop_button.setVisible(task is not None)
        advice = f" Check the settings, then press {self.start_button.text()}." * (task is None)
        self.view.placeholder.setText(f"The results will appear here.{advice}")
        self.export_button.setEnabled(self.is_complete)
        self._bar.show_task(task)
        self._status.setText("" if task is None else "Stopping…" if task.cancelled else task.message or "Working…")
        self._status.setVisible(task is not None)
        self._held.say(
            "Entries marked in red are not in the study, and are not used." * bool(self.workbench.session.draft.held)
        )
        caution = self.caution(is_running=task is not None)
        self.view.set_stale(bool(caution))
        self._stale.say(caution if task is None else "")
        self.banners.setContentsMargins(12, *((8, 12, 8) if self._has_banner() else (0, 12, 0)))

    def caution(self, *, is_running: bool) -> str:
        """Why the findings on show are not to be relied on, if they are not."""
        if self.studied is not None and not self.is_current():
            return "The study or the settings have changed since these results were calculated."
        if self.studied is not None and not is_running and not self.is_complete:
            return "The work did not finish, so these results are incomplete."
        return ""

    def loss(self) -> str:
        return f'"{self.title}" is still running.' if self.title in self.workbench.runner.tasks else ""

    def name_start_button(self, text: str) -> None:
        self.start_button.setText(text)
        self.start_button.setAccessibleName(text)

    def _has_banner(self) -> bool:
        return any(not banner.isHidden() for banner in self.findChildren(Banner) if banner.parent() is self)

    def _export(self) -> None:
        findings, study = self.view.findings, self.studied
        if path := dialogs.file_to_save(self, "Export the results", "Excel workbook", f"{self.title}.xlsx"):

            def write(progress: Progress) -> None:
                from sequela.documents.workbook.results import write_findings

                write_findings(findings, path, study)

            self.workbench.write_file(path, write)
