"""The page that analyzes a file of draws from any tool."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from sequela.base.progress import Progress
from sequela.decision.declared import OTHER_DRAWS
from sequela.results.findings import Findings
from sequela.study.study import Study
from sequela.tabular.account import Account
from sequela_app.window.analyses.fields import NamesField
from sequela_app.window.analyses.pages import SettingsPage
from sequela_app.window.files.preview import FilePreview
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import button, label
from sequela_app.window.widgets.layouts import row

if TYPE_CHECKING:
    from sequela.decision.probabilistic.draws import Draws


class OtherDrawsPage(SettingsPage):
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
        if path := dialogs.file_to_open(self, "Choose a file of PSA results", dialogs.TABLE_FILES):
            self.open_file(path)

    def open_file(self, path: Path) -> None:
        def read(account: Account) -> Draws:
            from sequela.decision.probabilistic.exchange import draws_in

            return draws_in(path, account)

        def opened(draws: Draws, account: Account) -> None:
            self.draws = draws
            self._file_name.setText(f"{path.name}: {len(draws):,} draws of {len(draws.strategies)} strategies")
            settings = OTHER_DRAWS.saved_in(self.workbench.study)
            has_its_inputs = set(settings["evppi"] or ()) <= set(draws.inputs)
            if settings["comparator"] not in (None, *draws.strategies) or not has_its_inputs:
                self.form.save({"comparator": None, "evppi": None})
            self.form.refresh()
            self.start()

        FilePreview(self.workbench, path, read, opened).start()

    def start(self) -> None:
        if self.draws is None:
            self.choose_file()
        elif self.form.commit_all():
            draws, settings = self.draws, OTHER_DRAWS.settings_in(self.workbench.study)

            def work(progress: Progress) -> Findings:
                from sequela.decision.running import analyze_draws

                return analyze_draws(draws, settings, progress)

            def done(findings: Findings, study: Study) -> None:
                self._analyzed, self.is_complete = (draws, settings), True
                self.view.show_findings(findings, draws.strategies)

            self.run(work, done)

    def caution(self, *, is_running: bool) -> str:
        is_stale = self._analyzed not in (None, (self.draws, OTHER_DRAWS.saved_in(self.workbench.study)))
        return "The file or the settings have changed since these results were calculated." * is_stale
