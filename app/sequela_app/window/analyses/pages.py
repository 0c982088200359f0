"""The page of an analysis: its settings, and the findings that they give."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from sequela.base.progress import Progress
from sequela.decision.declared import PSA, VALUE_OF_INFORMATION
from sequela.decision.settings import Analysis
from sequela.study.study import Study
from sequela_app.window.analyses.fields import Field
from sequela_app.window.analyses.form import SettingsForm, saved
from sequela_app.window.pages.work_page import WorkPage
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import button

if TYPE_CHECKING:
    from sequela.decision.probabilistic.draws import Draws
    from sequela.decision.running import Answer


@dataclass
class KeptDraws:
    """The latest draws, which the pages share. Whether they still fit the study is checked when they are next used."""

    draws: Draws | None = None


class AnalysisPage(WorkPage):
    def __init__(
        self,
        workbench: Workbench,
        analysis: Analysis,
        start_text: str = "Run",
        special: Mapping[str, Field] | None = None,
    ) -> None:
        self.analysis = analysis
        super().__init__(workbench, analysis.title, analysis.help, start_text)
        self.form = SettingsForm(workbench, analysis, special)
        self.settings.addWidget(self.form)

    def is_current(self) -> bool:
        then, now = self.studied, self.workbench.study
        return then is not None and super().is_current() and self._basis(then) == self._basis(now)

    def _basis(self, study: Study) -> list[object]:
        """What the findings depend on besides the inputs."""
        name = self.analysis.name
        return [
            saved(study, self.analysis),
            study.scenarios if name == "scenarios" else None,
            None if name in ("scenarios", "budget", "equity") else study.uncertainty,
            saved(study, PSA) if self.analysis is VALUE_OF_INFORMATION else None,
        ]

    def start(self) -> None:
        if not self.form.commit_all():
            return
        study, earlier = self.workbench.study, self._earlier()

        def work(progress: Progress) -> Answer:
            from sequela.decision.running import answer
            from sequela.decision.workers import Workers

            return answer(study, self.analysis, progress, Workers(), earlier)

        self.run(work, self._show_answer)

    def _earlier(self) -> Draws | None:
        return None

    def _show_answer(self, answer: Answer, study: Study) -> None:
        self.show_findings(answer.findings, study)


class DrawingPage(AnalysisPage):
    """An analysis of random draws, which can be stopped and continued."""

    def __init__(self, workbench: Workbench, analysis: Analysis, kept: KeptDraws) -> None:
        self._kept = kept
        self.answer: Answer | None = None
        self.save_button = button("Save draws…", self._save_draws)
        super().__init__(workbench, analysis)
        self.buttons.insertWidget(self.buttons.count() - 1, self.save_button)

    def show_state(self) -> None:
        super().show_state()
        is_idle = self.start_button.isEnabled()
        can_continue = self.answer is not None and not self.answer.is_complete and self.is_current()
        self.name_start_button("Continue" if can_continue else "Run")
        self.save_button.setEnabled(is_idle and self.answer is not None)

    def _earlier(self) -> Draws | None:
        return self._kept.draws

    def _show_answer(self, answer: Answer, study: Study) -> None:
        self.answer, self._kept.draws = answer, answer.draws
        super()._show_answer(answer, study)

    def _save_draws(self) -> None:
        draws = self.answer and self.answer.draws
        if draws and (path := dialogs.file_to_save(self, "Save the draws", "CSV file", "Draws.csv")):

            def write(progress: Progress) -> None:
                from sequela.decision.probabilistic.exchange import write_draws

                write_draws(draws, path)

            self.workbench.write_file(path, write)
