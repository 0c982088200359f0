"""Blocks of cells on the clipboard, as Excel writes and reads them."""

import csv
import io
import math
from collections.abc import Iterable, Sequence

from PySide6.QtWidgets import QApplication

from sequela.parameters.text import number_text
from sequela.results.findings import DataTable, Entry


def copy_rows(rows: Iterable[Sequence[Entry]]) -> None:
    """Numbers go at full precision."""
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows([map(_cell_text, row) for row in rows])
    QApplication.clipboard().setText(text.getvalue())


def copy_table(table: DataTable) -> None:
    copy_rows([[column.label for column in table.columns], *table.rows])


def pasted_rows() -> list[list[str]]:
    lines = QApplication.clipboard().text().rstrip("\r\n").splitlines()
    return [line.split("\t") for line in lines]


def _cell_text(entry: Entry) -> str:
    if isinstance(entry, str):
        # A spreadsheet would run it as a formula.
        return f"'{entry}" if entry.lstrip().startswith(("=", "+", "-", "@")) else entry
    return number_text(entry) if entry is not None and math.isfinite(entry) else ""
