"""The preview of a file of inputs, which also lists what it would change."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from sequela.base.errors import InputError
from sequela.results.findings import Column, DataTable
from sequela.study.study import Study
from sequela.tabular.account import Account
from sequela_app.window.files.change_list import ChangeList
from sequela_app.window.files.preview import FilePreview
from sequela_app.window.state.workbench import Workbench

if TYPE_CHECKING:
    from sequela.documents.workbook.importing import Import

MOST_EDITS_LISTED = 200


class ImportPreview(FilePreview["Import"]):
    def __init__(self, workbench: Workbench, path: Path, read: Callable[[Study, Account], Import]) -> None:
        self._read_onto = workbench.study

        def work(account: Account) -> Import:
            imported = read(self._read_onto, account)
            account.notes += [f"Caution: {each.in_words}" for each in imported.cautions]
            return imported

        super().__init__(workbench, path, work, self._apply)
        self.changes = ChangeList()
        self.changes.ticked.connect(self.show_state)
        self._new: Study | None = None

    def start(self) -> None:
        self._read_onto = self.workbench.study
        super().start()

    def is_stale(self) -> bool:
        """The study was edited while the file was being read, and applying this would undo the edit."""
        return self.workbench.study is not self._read_onto

    def first_pages(self) -> dict[str, QWidget]:
        imported = self.attempt.result
        if imported is None:
            return {}
        self.changes.show_changes(imported.changes)
        pages: dict[str, QWidget] = {"Changes": self.changes} if imported.changes else {}
        if edits := imported.kept_edits:
            columns = [Column("", each, "text") for each in ("Input", "In the workbook", "Stays")]
            rows = [[each.input, *each.shown] for each in edits[:MOST_EDITS_LISTED]]
            table = DataTable("kept", "Changed in the study since the export", columns, rows)
            pages[f"Your later edits ({len(edits):,})"] = self.page("kept", [table])
        if imported.left_alone:
            table = DataTable(
                "left", "Left alone", [Column("", "Not in the file", "text")], list(zip(imported.left_alone))
            )
            pages[f"Left alone ({len(imported.left_alone)})"] = self.page("left", [table])
        return pages

    def show_state(self) -> None:
        imported, self._new = self.attempt.result, None
        chosen = self.changes.chosen() if imported else []
        words = f"Apply {len(chosen):,} change{'s' * (len(chosen) != 1)}" if imported else "Apply"
        self.use_button.setText(words)
        self.use_button.setAccessibleName(words)
        self.lead.setText(self._lead())
        if imported:
            try:
                self._new = imported.study_with(chosen)
                self.fault.say("")
            except InputError as error:
                self.fault.say(f"The selected changes do not fit together. {error.problems[0]}")
        self.use_button.setEnabled(
            self.is_ready() and bool(chosen) and self._new is not None and not self._unanswered()
        )

    def _unanswered(self) -> list[str]:
        """The price years that are still to be chosen, of the costs that are ticked."""
        keys = {f"{change.address.partition('[')[0]}.price_year" for change in self.changes.chosen()}
        return [key for key, answer in self.attempt.account.settled.items() if not answer and key in keys]

    def _lead(self) -> str:
        imported = self.attempt.result
        if imported is None:
            return "Nothing has been changed."
        if not imported.changes:
            return "There is nothing to change: the study already has every value that the file brings."
        conflicts = len({change.part for change in imported.changes if change.is_conflict})
        sentences = [
            "Nothing has changed yet. One Undo takes the whole import back.",
            f"Changed both in the workbook and in the study: {conflicts:,}. Select any where the workbook should win."
            * bool(conflicts),
            "Choose the price year of each new cost." * bool(self._unanswered()),
        ]
        return " ".join(filter(None, sentences))

    def _apply(self, imported: Import, account: Account) -> None:
        assert self._new is not None
        count = len(self.changes.chosen())
        self.workbench.apply(self._new, f"import of {self.path.name}")
        self.workbench.announced.emit(f"Imported {count:,} change{'s' * (count > 1)} from {self.path.name}")
