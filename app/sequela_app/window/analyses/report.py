"""The report's page: what goes into it, and then what it says."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from sequela.base.errors import InputError
from sequela.base.progress import Progress
from sequela.decision.declared import ANALYSES, REPORT
from sequela.results.findings import Findings, Page
from sequela.study.study import Study
from sequela_app.window.analyses.fields import NamesField
from sequela_app.window.analyses.pages import AnalysisPage, KeptDraws
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets import dialogs

_PLAIN_REPORT = replace(
    REPORT,
    help="A Word document with the question, methods, inputs and results.",
    settings=tuple(
        replace(each, blank_means="left for you to write") for each in REPORT.settings if each.key == "question"
    ),
)
"""For a model that compares no costs and QALYs, whose report has no use for the other settings."""


class ReportPage(AnalysisPage):
    def __init__(self, workbench: Workbench, kept: KeptDraws) -> None:
        self._kept = kept
        include = NamesField(REPORT.settings[0], self._analyses, blank_ticks_all=True)
        report = REPORT if workbench.study.model.run else _PLAIN_REPORT
        super().__init__(workbench, report, "Save the report", {"include": include})
        self.export_button.hide()

    def _analyses(self) -> dict[str, str]:
        from sequela.documents.report.gathering import applicable

        try:
            return {each.name: each.title for each in applicable(self.workbench.study)}
        except InputError:
            # A distribution is at fault, which writing the report will explain.
            return {name: each.title for name, each in ANALYSES.items()}

    def _basis(self, study: Study) -> list[object]:
        return [study.title, study.sources, study.analyses, study.uncertainty, study.scenarios]

    def start(self) -> None:
        self.choose_file()

    def choose_file(self) -> None:
        name = f"{self.workbench.session.stem} report.docx"
        if self.form.commit_all() and (path := dialogs.file_to_save(self, "Save the report", "Word document", name)):
            self.write(path)

    def write(self, path: Path) -> None:
        """Analyses that are on show and up to date are not run again."""
        study, on_show = self.workbench.study, self.workbench.analyses()
        known = {name: on_show[each.title] for name, each in ANALYSES.items() if each.title in on_show}
        # A probabilistic run may have been stopped early. Its draws are kept, so repeating a finished one is quick.
        known = {name: findings for name, findings in known.items() if name not in ("psa", "voi")}

        def work(progress: Progress) -> Findings:
            from sequela.decision.workers import Workers
            from sequela.documents.report.gathering import Gathered, gather
            from sequela.documents.report.writing import write_document

            gathered = Gathered(draws=self._kept.draws)
            try:
                gather(study, progress, Workers(), known, gathered)
            finally:
                self._kept.draws = gathered.draws
            progress.report(1, "Writing the document")
            first, *_, last = write_document(study, gathered, path)
            saved = f"Saved as {path}. What is highlighted in it is for you to write."
            return Findings([Page(first.title, [saved, *first.items]), Page(last.title, last.items)])

        def done(findings: Findings) -> None:
            self.studied, self.is_complete = study, True
            self.view.show_findings(findings)
            self.workbench.announced.emit(f"Saved {path}")

        self.workbench.runner.start(self.title, work, done, title=self.title)
