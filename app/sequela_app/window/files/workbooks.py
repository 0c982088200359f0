"""Excel in and out. The workbook library is loaded only when it is first used, in a worker."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from sequela.documents.loading import load
from sequela.parameters.declaration import Parameter
from sequela.results.findings import Column, DataTable, Findings, Page
from sequela.study.study import Study
from sequela.tabular.account import Account
from sequela.tabular.opening import WORKBOOK_SUFFIXES
from sequela_app.window.files.import_preview import ImportPreview
from sequela_app.window.files.results_export import export_results
from sequela_app.window.pages.findings_view import FindingsView
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets import dialogs

if TYPE_CHECKING:
    from sequela.documents.workbook.importing import Import

PREVIEW_WIDTH, PREVIEW_HEIGHT = 900, 400


@dataclass(frozen=True)
class Opened:
    study: Study
    remarks: Sequence[Page] = ()
    """What a workbook lacked, or held that was not read."""


def is_workbook(name: str) -> bool:
    return Path(name).suffix.lower() in (*WORKBOOK_SUFFIXES, ".csv")


def read_study_or_workbook(name: str) -> Opened:
    if not is_workbook(name):
        return Opened(load(name))
    from sequela.documents.workbook.importing import open_workbook

    imported = open_workbook(name)
    return Opened(imported.study, _remarks(imported))


def show_remarks(window: QWidget, opened: Opened) -> None:
    if opened.remarks:
        origin = f"is as in the example {opened.study.example}"
        origin = "stays as exported, or at its default" if opened.study.definition else origin
        text = f"Anything that the workbook leaves out {origin}."
        dialogs.tell(window, "The workbook is open", text, _view(opened.remarks), width=PREVIEW_WIDTH)


def install(workbench: Workbench) -> None:
    workbench.add_action("Import", "&Inputs from a workbook…", partial(_choose_workbook, workbench))
    workbench.add_action("Export", "&Results for Excel…", partial(export_results, workbench))
    workbench.add_action("Export", "&Inputs for Excel…", partial(_export_inputs, workbench))
    workbench.table_import_wanted.connect(partial(_choose_table, workbench))


def import_workbook(workbench: Workbench, path: Path) -> None:
    def read(study: Study, account: Account) -> Import:
        from sequela.documents.workbook import importing

        return importing.import_workbook(study, path, account)

    ImportPreview(workbench, path, read).start()


def _choose_workbook(workbench: Workbench) -> None:
    if path := dialogs.file_to_open(workbench.window, "Import inputs", dialogs.TABLE_FILES):
        import_workbook(workbench, path)


def _choose_table(workbench: Workbench, parameter: Parameter) -> None:
    scope = workbench.session.scope
    if (path := dialogs.file_to_open(workbench.window, f"Import {parameter.label}", dialogs.TABLE_FILES)) is None:
        return

    def read(study: Study, account: Account) -> Import:
        from sequela.documents.workbook.importing import import_table

        return import_table(study, parameter.key, path, None, scope, account)

    ImportPreview(workbench, path, read).start()


def _remarks(imported: Import) -> list[Page]:
    return [
        Page(f"{title} ({len(lines)})", [DataTable("remarks", title, [Column("", heading, "text")], list(zip(lines)))])
        for title, heading, lines in (
            ("Left alone", "Not in the file", imported.left_alone),
            ("Not read", "In the file", imported.notes),
        )
        if lines
    ]


def _view(pages: Sequence[Page]) -> FindingsView:
    view = FindingsView()
    view.setMinimumHeight(PREVIEW_HEIGHT)
    view.show_findings(Findings(pages))
    return view


def _export_inputs(workbench: Workbench) -> None:
    study, window = workbench.session.with_findings, workbench.window
    text = "The entries marked in red: they are not in the study."
    if workbench.session.draft.held and not dialogs.ask(window, "Export without these?", text, ["Export", "Cancel"]):
        return
    name = f"{workbench.session.stem} inputs.xlsx"
    if path := dialogs.file_to_save(window, "Export the inputs", "Excel workbook", name):
        workbench.write_file(path, lambda _: study.save(path))
