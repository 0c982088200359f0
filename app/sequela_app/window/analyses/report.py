"""The report's page: what goes into it, and then its brief."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtGui import QShowEvent

from sequela.base.errors import InputError
from sequela.base.progress import Progress
from sequela.decision import keeping
from sequela.decision.declared import ANALYSES, REPORT
from sequela.results.findings import Column, DataTable, Findings, Page
from sequela.study.study import Study
from sequela_app.window.analyses.fields import NamesField
from sequela_app.window.analyses.pages import SettingsPage
from sequela_app.window.files.results_export import update_findings
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets import dialogs

_PLAIN_REPORT = replace(
    REPORT,
    help="A Word document with the question, methods, results, validation and limitations.",
    settings=tuple(each for each in REPORT.settings if each.key in ("appendix", "question", "population", "funding")),
)
"""For a model that compares no costs and QALYs, whose report has no use for the other settings."""


class ReportPage(SettingsPage):
    def __init__(self, workbench: Workbench) -> None:
        self._states: list[list[str]] = []
        include = NamesField(REPORT.settings[0], self._analyses, blank_ticks_all=True)
        report = REPORT if workbench.study.model.run else _PLAIN_REPORT
        super().__init__(workbench, report, "Save the report", {"include": include})
        self.export_button.hide()

    def _analyses(self) -> dict[str, str]:
        from sequela.documents.report.gathering import applicable

        try:
            return {each.kind: each.title for each in applicable(self.workbench.study)}
        except InputError:
            # A distribution is at fault, which writing the report will explain.
            return {name: each.title for name, each in ANALYSES.items()}

    def showEvent(self, event: QShowEvent) -> None:
        self.show_state()

    def show_state(self) -> None:
        """Until a report is saved, the page says what would have to be run for it."""
        if self.isVisible() and self.studied is None and self.workbench.study.model.run:
            study = self.workbench.session.with_findings
            rows = [
                [keeping.full_title(study, each), keeping.why_not_current(study, each) or "It is up to date."]
                for each in keeping.analyses_of(study)
                if keeping.is_set_up(study, each)
            ]
            if rows != self._states:
                self._states = rows
                text = "Saving the report first runs each selected analysis that is not up to date."
                table = DataTable(
                    "states", "Analyses", [Column(each, each, "text") for each in ("Analysis", "State")], rows
                )
                self.view.show_findings(Findings([Page(self.title, [text, table])]))
        super().show_state()

    def is_current(self) -> bool:
        return self.studied == self.workbench.study

    def caution(self, *, is_running: bool) -> str:
        return "The study has changed since this report was saved." * bool(super().caution(is_running=is_running))

    def start(self) -> None:
        self.choose_file()

    def choose_file(self) -> None:
        name = f"{self.workbench.session.stem} report.docx"
        if self.form.commit_all() and (path := dialogs.file_to_save(self, "Save the report", "Word document", name)):
            self.write(path)

    def write(self, path: Path) -> None:
        """Findings that the study keeps are not worked out again while they are current."""
        from sequela.documents.report.gathering import included

        update_findings(self.workbench, self.title, included(self.workbench.study), partial(self._write, path))

    def _write(self, path: Path, study: Study, failures: dict[str, str]) -> None:
        def work(progress: Progress) -> Findings:
            from sequela.documents.report.gathering import gathered_from
            from sequela.documents.report.outline import Panels, Text
            from sequela.documents.report.writing import write_document

            progress.report(1, "Writing the document")
            brief = write_document(gathered_from(study, failures), path).brief
            items = [
                str(each) if isinstance(each, Text) else each for each in brief.contents if not isinstance(each, Panels)
            ]
            left_out = [f"{title} is left out. {why}" for title, why in failures.items()]
            saved = f"Saved as {path}. Anything highlighted in it is for you to write."
            return Findings([Page(brief.title, [saved, *left_out, *items])])

        def done(findings: Findings) -> None:
            self.studied, self.is_complete = study, True
            self.view.show_findings(findings.reworded(self.workbench.study.inputs.without_keys))
            self.workbench.announced.emit(f"Saved {path}")

        self.workbench.runner.start(self.title, work, done, title=self.title)
