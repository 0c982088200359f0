"""Reads the data files of Stata, SPSS and SAS, through pyreadstat."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, BinaryIO

import pyreadstat

from sequela.base.errors import InputError, Problem
from sequela.tabular import limits
from sequela.tabular.sheet import Row, Sheet, row_of
from sequela.tabular.source import HEAD_ROWS, NumberedRows, Source
from sequela.tabular.vocabulary.words import is_missing

_READERS = {"Stata": "read_dta", "SPSS": "read_sav", "SAS": "read_sas7bdat", "SAS transport": "read_xport"}


class StatisticalFile(Source):
    """One sheet, whose first row has the variables' names. Codes are replaced by their labels."""

    names = ("",)

    def __init__(self, file: str, stream: BinaryIO, program: str) -> None:
        self._file, self._stream, self._program = file, stream, program
        self._columns: dict[str, list[object]] | None = None

    def _read(self, most_rows: int = 0) -> dict[str, list[object]]:
        fault = ""
        # Older files do not declare their encoding.
        for encoding in (None, "WINDOWS-1252"):
            self._stream.seek(0)
            try:
                read: Any = getattr(pyreadstat, _READERS[self._program])
                columns, about = read(self._stream, row_limit=most_rows, encoding=encoding, output_format="dict")
                labels = about.variable_value_labels
                return {name: _labelled(column, labels.get(name, {})) for name, column in columns.items()}
            except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, OverflowError) as error:
                fault = fault or f"it could not be read as a {self._program} file ({str(error).rstrip('.')})"
        raise InputError(Problem(self._file, fault, "Ask for the file again, or export it as CSV."))

    def _check_size(self, names: Collection[str]) -> None:
        """Missing values count too, since they take the same room here."""
        most_rows = limits.FILLED_CELLS // max(len(self._read(1)), 1)
        self._columns = self._read(most_rows + 1)
        if any(len(column) > most_rows for column in self._columns.values()):
            raise limits.too_many_cells(self._file)

    def _rows(self, name: str, is_head: bool = False) -> NumberedRows:
        columns = self._columns or self._read(HEAD_ROWS * is_head)
        yield 1, row_of(columns)
        for number, cells in enumerate(zip(*columns.values(), strict=True), 2):
            if row := row_of(cells):
                yield number, row

    def _sheet(self, name: str, rows: Mapping[int, Row]) -> Sheet:
        return Sheet(Path(self._file).name, name, rows)


def _labelled(column: Sequence[object], labels: Mapping[object, str]) -> list[object]:
    """A measurement keeps its numbers even where one has a label, such as "80 and over", unless that means missing."""
    if not labels:
        return list(column)
    if any(entry not in labels for entry in set(column) if entry is not None and entry == entry):
        labels = {code: label for code, label in labels.items() if is_missing(label)}
    return [labels.get(entry, entry) for entry in column]
