"""The page of an analysis: its settings, and the findings that the study keeps of it."""

import time
from collections.abc import Mapping

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent

from sequela.base.errors import InputError
from sequela.base.progress import Progress
from sequela.decision import keeping
from sequela.decision.declared import PSA
from sequela.decision.settings import Analysis
from sequela.results.findings import Findings
from sequela.study.kept import Kept
from sequela.study.study import Study
from sequela_app.window.analyses.fields import Field
from sequela_app.window.analyses.form import SettingsForm
from sequela_app.window.pages.work_page import WorkPage
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import button

QUICK_SECONDS = 45.0
"""On one core, one run at a time. Most analyses take a fraction of that estimate."""


class SettingsPage(WorkPage):
    def __init__(
        self, workbench: Workbench, analysis: Analysis, start_text: str, special: Mapping[str, Field] | None = None
    ) -> None:
        self.analysis = analysis
        super().__init__(workbench, analysis.title, analysis.help, start_text)
        self.form = SettingsForm(workbench, analysis, special)
        self.settings.addWidget(self.form)


class AnalysisPage(SettingsPage):
    """While it is in view, a quick analysis keeps itself up to date."""

    starts_unasked = True

    def __init__(self, workbench: Workbench, analysis: Analysis) -> None:
        self._on_show: Kept | None = None
        self._tried: tuple[str, Study] | None = None
        self._is_unasked, self._refusal = False, ""
        super().__init__(workbench, analysis, "Run")
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._start_if_quick)
        workbench.changed.connect(self._soon.start)

    @property
    def kept(self) -> Kept | None:
        return self.workbench.session.kept.get(self.analysis.name) if self.is_set_up() else None

    def is_set_up(self) -> bool:
        return keeping.is_set_up(self.workbench.study, self.analysis)

    def is_current(self) -> bool:
        return self.kept is not None and not keeping.why_stale(self.workbench.session.with_findings, self.analysis)

    def showEvent(self, event: QShowEvent) -> None:
        self.show_state()
        self._soon.start()

    def show_state(self) -> None:
        if not self.isVisible():
            return
        kept, is_running = self.kept, self.title in self.workbench.runner.tasks
        # While it runs, the page may hold a picture of the work so far.
        if kept is not self._on_show and not is_running:
            self._on_show = kept
            self.display((kept and kept.findings) or Findings(), self.workbench.study)
        self.is_complete = kept is not None and kept is self._on_show and kept.is_complete and self.is_current()
        self.studied = self.workbench.study
        super().show_state()
        waiting = self._refusal if self.is_set_up() else "Choose what to vary, and the findings will appear here."
        if waiting and not is_running:
            self.view.placeholder.setText(waiting)

    def caution(self, *, is_running: bool) -> str:
        if self._on_show is None:
            return ""
        study = self.workbench.session.with_findings
        if self._on_show is not self.kept:
            return "These findings are out of date."
        if why := keeping.why_stale(study, self.analysis):
            return f"These findings are out of date. {why} {self._refusal}".rstrip()
        return ""

    def loss(self) -> str:
        return "" if self._is_unasked else super().loss()

    def start(self) -> None:
        if self.form.commit_all():
            self._start(is_unasked=False)

    def _start_if_quick(self) -> None:
        study, analysis = self.workbench.study, self.analysis
        is_busy = self.title in self.workbench.runner.tasks and not self._is_unasked
        if self._tried == (analysis.name, study) or is_busy or not self.isVisible():
            return
        self._refusal = ""
        if (
            self.starts_unasked
            and analysis.runs
            and self.is_set_up()
            and not (self.is_current() or self.form.has_faults)
        ):
            self._start(is_unasked=True)

    def _start(self, is_unasked: bool) -> None:
        study, analysis = self.workbench.session.with_findings, self.analysis
        self._tried, self._is_unasked, self._refusal = (analysis.name, study), is_unasked, ""

        def work(progress: Progress) -> Study:
            from sequela.decision.workers import Workers

            if is_unasked and not _is_quick(study, analysis):
                return study
            return keeping.run_and_keep(study, analysis, progress, Workers())[0]

        def show_so_far(findings: Findings) -> None:
            self._on_show = None
            self.display(findings, study)

        def failed(error: Exception) -> None:
            if is_unasked and isinstance(error, InputError):
                self._refusal = f"It cannot be run yet. {study.inputs.without_keys(str(error.problems[0]))}"
            else:
                self.workbench.runner.failed.emit(error)

        def done(after: Study) -> None:
            self._refusal = "It takes a while for this study, so it waits for you to press Run." * (after is study)
            self.workbench.session.keep(after, study, is_worth_saving=not is_unasked)

        so_far = show_so_far if analysis == PSA else None
        self.workbench.runner.start(self.title, work, done, title=self.title, so_far=so_far, failed=failed)


def _is_quick(study: Study, analysis: Analysis) -> bool:
    """It is timed twice if need be, since a model's first run may load it. Other programs' work is not counted."""

    def seconds() -> float:
        started, used = time.monotonic(), time.process_time()
        study.run_strategy(study.comparator)
        once = min(time.monotonic() - started, time.process_time() - used)
        return once * len(study.strategies) * (analysis.runs or 0)

    return seconds() < QUICK_SECONDS or seconds() < QUICK_SECONDS


class DrawingPage(AnalysisPage):
    """An analysis of random draws, which can be stopped and continued."""

    def __init__(self, workbench: Workbench, analysis: Analysis) -> None:
        self.save_button = button("Save draws…", self._save_draws)
        super().__init__(workbench, analysis)
        self.buttons.insertWidget(self.buttons.count() - 1, self.save_button)

    def show_state(self) -> None:
        super().show_state()
        if self.isVisible():
            kept, study = self.kept, self.workbench.session.with_findings
            self.name_start_button("Continue" if kept and not kept.is_complete and self.is_current() else "Run")
            has_draws = PSA.name in study.kept and not keeping.why_stale(study, PSA)
            self.save_button.setEnabled(self.start_button.isEnabled() and has_draws)

    def _save_draws(self) -> None:
        draws = keeping.kept_draws(self.workbench.session.with_findings)
        if draws and (path := dialogs.file_to_save(self, "Save the draws", "CSV file", "Draws.csv")):

            def write(progress: Progress) -> None:
                from sequela.decision.probabilistic.exchange import write_draws

                write_draws(draws, path)

            self.workbench.write_file(path, write)
