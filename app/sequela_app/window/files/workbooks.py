"""Excel in and out. The workbook library is loaded only when it is first used, in a worker."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtWidgets import QWidget

from sequela.base.progress import Progress
from sequela.documents.loading import load
from sequela.parameters.declaration import Parameter
from sequela.results.findings import Column, DataTable, Findings, Page
from sequela.study.study import Study
from sequela.tabular.book import read_heads
from sequela.tabular.opening import WORKBOOK_SUFFIXES
from sequela_app.window.files.results_export import export_results
from sequela_app.window.pages.findings_view import FindingsView
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import Choice

if TYPE_CHECKING:
    from sequela.documents.workbook.importing import Import

Read = TypeVar("Read")
TASK, PREVIEW_WIDTH, PREVIEW_HEIGHT = "import", 900, 400
_CHANGE_COLUMNS = tuple(Column(heading, heading, "text") for heading in ("Input", "Old", "New", "Cell"))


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
        text = f"Anything that the workbook leaves out is as in the example {opened.study.example}."
        dialogs.tell(window, "The workbook is open", text, _view(opened.remarks), width=PREVIEW_WIDTH)


def install(workbench: Workbench) -> None:
    workbench.add_action("Import", "&Inputs from a workbook…", partial(_choose_workbook, workbench))
    workbench.add_action("Export", "&Results for Excel…", partial(export_results, workbench))
    workbench.add_action("Export", "&Inputs for Excel…", partial(_export_inputs, workbench))
    workbench.table_import_wanted.connect(partial(_choose_table, workbench))


def import_workbook(workbench: Workbench, path: Path) -> None:
    def read(study: Study) -> Import:
        from sequela.documents.workbook import importing

        return importing.import_workbook(study, path)

    _import(workbench, path, read)


def _choose_workbook(workbench: Workbench) -> None:
    if path := dialogs.file_to_open(workbench.window, "Import inputs", "Workbooks (*.xlsx *.xlsm *.csv)"):
        import_workbook(workbench, path)


def _choose_table(workbench: Workbench, parameter: Parameter) -> None:
    scope = workbench.session.scope
    if (path := dialogs.file_to_open(workbench.window, f"Import {parameter.label}", dialogs.TABLE_FILES)) is None:
        return

    def read(sheet: str | None, study: Study) -> Import:
        from sequela.documents.workbook.importing import import_table

        return import_table(study, parameter.key, path, sheet, scope)

    def choose_sheet(names: list[str]) -> None:
        sheets = Choice("Sheet")
        sheets.addItem("Whichever has the table's headings", None)
        for name in names:
            sheets.addItem(name, name)
        text = f"{path.name} has {len(names)} sheets."
        if len(names) < 2 or dialogs.ask(workbench.window, "Which sheet?", text, ["Read", "Cancel"], sheets):
            _import(workbench, path, partial(read, sheets.currentData()))

    _read(workbench, path, lambda _: [sheet.name for sheet in read_heads(path).sheets], choose_sheet)


def _read(workbench: Workbench, path: Path, work: Callable[[Progress], Read], done: Callable[[Read], None]) -> None:
    failed = partial(dialogs.show_error, workbench.window, title=f"{path.name} was not imported")
    workbench.runner.start(TASK, work, done, title=f"Reading {path.name}", failed=failed)


def _import(workbench: Workbench, path: Path, read: Callable[[Study], Import]) -> None:
    study, window = workbench.study, workbench.window

    def preview(imported: Import) -> None:
        count, pages = len(imported.changes), _remarks(imported)
        if workbench.study is not study:
            _import(workbench, path, read)  # It was edited meanwhile, and applying this would undo the edit.
        elif not count:
            text = f"{path.name} has the same values as the study."
            dialogs.tell(window, "Nothing to change", text, *([_view(pages)] if pages else []))
        else:
            rows = [[each.input, each.old, each.new, each.cell] for each in imported.changes]
            changes = f"{count:,} change{'s' * (count > 1)}"
            cautions = [f"Caution: {each.in_words}" for each in imported.cautions]
            view = _view([Page("Changes", [*cautions, DataTable("changes", changes, _CHANGE_COLUMNS, rows)]), *pages])
            title, text = f"Import {path.name}?", "Nothing has changed yet. One Undo takes the whole import back."
            if dialogs.ask(window, title, text, [f"Apply {changes}", "Cancel"], view, width=PREVIEW_WIDTH):
                workbench.apply(imported.study, f"import of {path.name}")
                workbench.announced.emit(f"Imported {changes} from {path.name}")

    def work(progress: Progress) -> Import:
        imported = read(study)
        _ = imported.cautions  # Worked out here, off the window's thread.
        return imported

    _read(workbench, path, work, preview)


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
