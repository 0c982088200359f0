"""Blocks of cells on the clipboard, as Excel writes and reads them."""

from collections.abc import Iterable, Sequence

from PySide6.QtWidgets import QApplication

from sequela.results.findings import DataTable, Entry
from sequela.tabular.writing import clipboard_text


def copy_rows(rows: Iterable[Sequence[Entry]]) -> None:
    """Numbers go at full precision."""
    QApplication.clipboard().setText(clipboard_text(rows))


def copy_table(table: DataTable) -> None:
    copy_rows([[column.label for column in table.columns], *table.rows])


def pasted_rows() -> list[list[str]]:
    lines = QApplication.clipboard().text().rstrip("\r\n").splitlines()
    return [line.split("\t") for line in lines]
