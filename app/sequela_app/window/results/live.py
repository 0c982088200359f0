"""Keeps the results up with the study."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from sequela.base.progress import Progress
from sequela.study.study import Results, Study
from sequela_app.window.state.workbench import Workbench, same_inputs

TASK = "results"


class LiveResults(QObject):
    """One run at a time. Edits made meanwhile, as in a drag, are gathered into the next."""

    changed = Signal()

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._workbench = workbench
        self.results: Results | None = None
        self.error: Exception | None = None
        self._started: Study | None = None
        workbench.changed.connect(self._follow)
        self._follow()

    @property
    def is_current(self) -> bool:
        return self.results is not None and same_inputs(self.results.study, self._workbench.study)

    def _follow(self) -> None:
        study, runner = self._workbench.study, self._workbench.runner
        if TASK not in runner.tasks and not (self._started and same_inputs(self._started, study)):
            self._started = study

            def run(progress: Progress) -> Results:
                results = study.run()
                _ = results.notes  # Worked out here, off the window's thread.
                return results

            runner.start(TASK, run, self._succeed, failed=self._fail, after_painting=study.definition is not None)
        if self.results is not None and self.is_current and self.results.study.title != study.title:
            self.results = replace(self.results, study=study)
        self.changed.emit()

    def _succeed(self, results: Results) -> None:
        self.results, self.error = results, None
        self._follow()

    def _fail(self, error: Exception) -> None:
        self.error = error
        self._follow()
