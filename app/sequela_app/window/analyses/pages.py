"""The page of an analysis: its settings, and the findings that they give."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from sequela.analysis.declared import OTHER_DRAWS, PSA, VALUE_OF_INFORMATION
from sequela.analysis.settings import Analysis
from sequela.progress import Progress
from sequela.results.findings import Findings
from sequela.study.study import Study
from sequela_app.window.analyses.fields import Field, NamesField
from sequela_app.window.analyses.form import SettingsForm, saved
from sequela_app.window.views import dialogs
from sequela_app.window.views.layouts import row
from sequela_app.window.views.widgets import button, label
from sequela_app.window.work_page import WorkPage
from sequela_app.window.workbench import Workbench

if TYPE_CHECKING:
    from sequela.analysis.probabilistic.draws import Draws
    from sequela.analysis.running import Answer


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
            from sequela.analysis.running import answer
            from sequela.analysis.workers import Workers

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
        self.start_button.setText("Continue" if can_continue else "Run")
        self.start_button.setAccessibleName(self.start_button.text())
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
                from sequela.analysis.probabilistic.exchange import write_draws

                write_draws(draws, path)

            self.workbench.write_file(path, write)


class OtherDrawsPage(AnalysisPage):
    """Its findings have nothing to do with the open study, so they stay out of its workbook and report."""

    def __init__(self, workbench: Workbench) -> None:
        self.draws: Draws | None = None
        self._analyzed: tuple[Draws | None, object] | None = None
        names = next(setting for setting in OTHER_DRAWS.settings if setting.kind == "names")
        inputs = NamesField(names, lambda: {name: name for name in (self.draws.inputs if self.draws else ())})
        super().__init__(workbench, OTHER_DRAWS, "Analyze", {names.key: inputs})
        self._file_name = label("No file chosen", "muted")
        self.settings.insertLayout(
            0, row(button("Choose a file…", self.choose_file, icon_name="open"), self._file_name, grow=1)
        )

    def choose_file(self) -> None:
        if path := dialogs.file_to_open(self, "Choose a file of draws", dialogs.TABLE_FILES):
            self.open_file(path)

    def open_file(self, path: Path) -> None:
        def read(progress: Progress) -> Draws:
            from sequela.analysis.probabilistic.exchange import read_draws

            return read_draws(path)

        def opened(draws: Draws) -> None:
            self.draws = draws
            self._file_name.setText(f"{path.name}: {len(draws):,} draws of {len(draws.strategies)} strategies")
            settings = saved(self.workbench.study, OTHER_DRAWS)
            if settings["comparator"] not in (None, *draws.strategies) or set(settings["evppi"] or ()) - set(
                draws.inputs
            ):
                self.form.save({"comparator": None, "evppi": None})
            self.form.refresh()
            self.start()

        self.workbench.runner.start(self.title, read, opened, title=f"Reading {path.name}")

    def start(self) -> None:
        if self.draws is None:
            self.choose_file()
        elif self.form.commit_all():
            draws, settings = self.draws, OTHER_DRAWS.settings_in(self.workbench.study)

            def work(progress: Progress) -> Findings:
                from sequela.analysis.running import analyze_draws

                return analyze_draws(draws, settings, progress)

            def done(findings: Findings, study: Study) -> None:
                self._analyzed, self.is_complete = (draws, settings), True
                self.view.show_findings(findings, draws.strategies)

            self.run(work, done)

    def show_state(self) -> None:
        super().show_state()
        is_stale = self._analyzed not in (None, (self.draws, saved(self.workbench.study, OTHER_DRAWS)))
        self.view.set_stale(is_stale)
        self._stale.say("The settings have changed." * (is_stale and self.start_button.isEnabled()))
