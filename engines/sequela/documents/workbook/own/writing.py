"""Writes a definition's sheets."""

from sequela.documents.workbook import layout
from sequela.documents.workbook.own import sheets
from sequela.documents.workbook.own.sheets import ModelSheet, rows_of, shown
from sequela.documents.workbook.writing.document import (
    AS_TEXT,
    EDITABLE,
    HEADER_ROW,
    HEADING,
    QUIET,
    WRAPPED,
    Document,
)
from sequela.documents.workbook.writing.input_cells import INPUT_COLOR, DropDowns
from sequela.study.own.definition import Definition

_SPARE_ROWS = 30
"""They are formatted as text, so that Excel does not try to work out a formula that is typed there."""
_DEEPEST_INDENT = 8


def write_model(document: Document, definition: Definition, drop_downs: DropDowns) -> None:
    for sheet in sheets.SHEETS:
        _write_sheet(document, definition, sheet, drop_downs)
    _write_covariances(document, definition)


def _write_sheet(document: Document, definition: Definition, sheet: ModelSheet, drop_downs: DropDowns) -> None:
    tab = document.tab(sheet.title, sheet.explanation, sheet.explanation, INPUT_COLOR, name=f"{sheet.title}, model")
    rows = list(rows_of(definition, sheet))
    is_ordered = sheet not in (sheets.ABOUT, sheets.COUNTS, sheets.RANGES, sheets.TABLES)
    headings = [cells.heading for cells in sheet.columns.values()] + [layout.ORDER] * is_ordered
    tab.widths([*(cells.width for cells in sheet.columns.values()), 7])
    tab.put_row(HEADER_ROW, 0, headings, HEADING)
    tab.freeze(HEADER_ROW)
    last = HEADER_ROW + len(rows) + _SPARE_ROWS * (sheet is not sheets.ABOUT)
    for column, (name, cells) in enumerate(sheet.columns.items()):
        style = {} if cells.is_number else AS_TEXT
        for number in range(HEADER_ROW + 1, last + 1):
            row = rows[at] if (at := number - HEADER_ROW - 1) < len(rows) else {}
            depth = len(definition.path(row["id"])) - 1 if row and not column and sheet is sheets.NODES else 0
            indent = {"indent": min(depth, _DEEPEST_INDENT), "align": "left"}
            tab.put(number, column, shown(cells, row.get(name)), EDITABLE, WRAPPED, style, indent)
        if cells.choices:
            drop_downs.add(tab, (HEADER_ROW + 1, column, last, column), list(cells.choices.values()))
    for number in range(1, len(rows) + 1) if is_ordered else ():
        tab.put(HEADER_ROW + number, len(sheet.columns), number, QUIET)


def _write_covariances(document: Document, definition: Definition) -> None:
    explanation = "Named numbers that are jointly normal: their names across and down, and their covariance matrix."
    tab = document.tab("Covariances", explanation, explanation, INPUT_COLOR)
    tab.widths([24, *[16] * max((len(block.names) for block in definition.joint), default=4)])
    row = HEADER_ROW
    tab.put(row, 0, sheets.COVARIANCE, HEADING)
    for block in definition.joint:
        tab.put_row(row, 0, [sheets.COVARIANCE, *block.names], HEADING)
        for offset, (name, numbers) in enumerate(zip(block.names, block.covariance, strict=True), 1):
            tab.put_row(row + offset, 0, [name, *numbers], EDITABLE)
        row += len(block.names) + 2
