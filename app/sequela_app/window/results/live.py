"""Keeps the results up with the study."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from sequela.base.progress import Progress
from sequela.study.study import Results, Study
from sequela_app.window.state.workbench import Workbench, same_inputs

TASK, SHARPENING = "results", "sharper results"


class LiveResults(QObject):
    """One run at a time. Edits made meanwhile, as in a drag, are gathered into the next.

    A slow model first gives the answer of its sketch, and then the study's own, which never holds up the next sketch.
    """

    changed = Signal()

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._workbench = workbench
        self.results: Results | None = None
        self.error: Exception | None = None
        self._started: Study | None = None
        self._sketched: Study | None = None
        """The study for which `results` are only a first answer."""
        self.wants_cohorts = False
        """Whether totals by cohort are in view. A model may leave them until they are asked for, which takes time."""
        workbench.changed.connect(self._follow)
        self._follow()

    @property
    def is_current(self) -> bool:
        return (
            self.results is not None and not self.is_sketch and same_inputs(self.results.study, self._workbench.study)
        )

    @property
    def is_sketch(self) -> bool:
        return self._sketched is not None

    @property
    def is_sharpening(self) -> bool:
        """Whether the results are a first answer to the study as it now stands."""
        return self._sketched is not None and self.error is None and same_inputs(self._sketched, self._workbench.study)

    def _follow(self) -> None:
        study, runner = self._workbench.study, self._workbench.runner
        if TASK not in runner.tasks and not (self._started and same_inputs(self._started, study)):
            self._started = study
            work, done = partial(_first_answer, study, self.wants_cohorts), partial(self._succeed, study)
            runner.start(TASK, work, done, failed=self._fail, after_painting=study.definition is not None)
        elif self.is_sharpening and runner.tasks.keys().isdisjoint((TASK, SHARPENING)):
            work = partial(_full_answer, study, self.wants_cohorts)
            runner.start(SHARPENING, work, self._sharpen, failed=self._fail)
        if self.results is not None and self.is_current and self.results.study.title != study.title:
            self.results = replace(self.results, study=study)
        self.changed.emit()

    def _succeed(self, study: Study, results: Results) -> None:
        self.results, self.error = results, None
        self._sketched = None if results.study is study else study
        self._follow()

    def _sharpen(self, results: Results) -> None:
        if self._sketched is not None and same_inputs(results.study, self._sketched):
            self.results, self._sketched = results, None
        self._follow()

    def _fail(self, error: Exception) -> None:
        self.error = error
        self._follow()


def _first_answer(study: Study, wants_cohorts: bool, progress: Progress) -> Results:
    sketch = study.model.sketch(study.values) if study.model.sketch else study.values
    if sketch == study.values:
        return _full_answer(study, wants_cohorts, progress)
    results = replace(study, values=sketch).run()
    _ = results.quick_cautions
    return results


def _full_answer(study: Study, wants_cohorts: bool, progress: Progress) -> Results:
    results = study.run()
    _ = results.quick_cautions  # Worked out here, off the window's thread.
    _ = [dict(outcome.cohorts.totals) for outcome in results.outcomes.values() if wants_cohorts]
    return results
