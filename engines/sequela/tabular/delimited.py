"""Reads a CSV file of any common delimiter."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from sequela.base.errors import InputError, Problem
from sequela.tabular import limits
from sequela.tabular.encoding import find_encoding, not_a_table
from sequela.tabular.sheet import Row, Sheet
from sequela.tabular.source import NumberedRows, Source

# In order of preference: a file with semicolons often has commas too, in its numbers.
_DELIMITERS = "\t;,|"
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 200_000, 200
_LONGEST_LINE, _ROWS_TO_JUDGE = 2**21, 20
_NUMBER = re.compile(r"-?\d*\.?\d+([eE][-+]?\d+)?")


class Delimited(Source):
    names = ("",)

    def __init__(self, file: str, stream: BinaryIO) -> None:
        self._file, encoding = file, find_encoding(file, stream)
        self._text = io.TextIOWrapper(stream, encoding, newline="")
        self._text.seek(0)
        sample = self._text.read(_SAMPLE_CHARACTERS).lstrip("\ufeff")
        declared = re.match(r'"?sep=(.)"?[\r\n]', sample, re.IGNORECASE)
        self._delimiter = declared[1] if declared else _delimiter_of(sample)
        self._first_row = 2 if declared else 1
        self._has_row_names = _has_row_names(sample, self._delimiter)
        self._field_counts: dict[int, int] = {}

    def _check_size(self, names: Collection[str]) -> None:
        """The count is nearly exact, and quick enough to refuse a huge file at once."""
        separators, count = f"{self._delimiter}\r\n".encode(), 0
        shape = bytes(ord(" " if byte in separators else "x") for byte in range(256))
        self._text.seek(0)
        while piece := self._text.read(2**20):
            count += piece.encode().translate(shape).count(b"x ")
            if count > limits.FILLED_CELLS:
                raise limits.too_many_cells(self._file)

    def _rows(self, name: str, is_head: bool = False) -> NumberedRows:
        number = 0
        try:
            for number, fields in enumerate(_reader(self._lines(), self._delimiter, strict=True), 1):
                if self._has_row_names and number == 1:
                    fields.insert(0, "")
                if all(map(str.strip, fields)):
                    row = dict(enumerate(fields, 1))
                else:
                    row = {column: each for column, each in enumerate(fields, 1) if each.strip()}
                if row and number >= self._first_row:
                    self._field_counts[number] = len(fields)
                    yield number, row
        except csv.Error:
            place, remedy = f"{self._file}, row {number + 1}", "Close the quotes, or save it again from Excel as CSV."
            raise InputError(Problem(place, "a quoted value does not end properly", remedy)) from None

    def _sheet(self, name: str, rows: Mapping[int, Row]) -> Sheet:
        return Sheet(Path(self._file).name, name, rows, delimiter=self._delimiter, field_counts=self._field_counts)

    def _lines(self) -> Iterator[str]:
        self._text.seek(0)
        while line := self._text.readline(_LONGEST_LINE):
            if len(line) == _LONGEST_LINE:
                raise not_a_table(self._file)
            # Each of several files that were joined may have begun with a byte-order mark, and ended with Ctrl+Z.
            yield line.strip("\ufeff\x1a")


def _reader(lines: Iterable[str], delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    if delimiter == " ":
        return csv.reader(map(str.strip, lines), delimiter=" ", skipinitialspace=True, strict=strict)
    # Spaces after a closing quote are harmless, but a strict reader refuses them.
    padded = re.compile(rf'" +(?=[{re.escape(delimiter)}\r\n]|$)')
    trimmed = (padded.sub('"', line) if '" ' in line else line for line in lines)
    return csv.reader(trimmed, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _first_rows(sample: str, delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(islice(_reader(io.StringIO(sample, newline=""), delimiter), _SAMPLE_ROWS))
    return rows


def _delimiter_of(sample: str) -> str:
    """The one that splits most of the first rows into the same number of fields."""

    def regularity(delimiter: str) -> int:
        widths = Counter(map(len, _first_rows(sample, delimiter)))
        return max((count for width, count in widths.items() if width > 1), default=0)

    best, rows = max(_DELIMITERS, key=regularity), [row for row in _first_rows(sample, " ") if row]
    # R and the Human Mortality Database put spaces between columns. So does a sentence, but not between numbers.
    spaced = [row for row in rows if len(row) > 2 and sum(_NUMBER.fullmatch(each) is not None for each in row) > 1]
    if 2 * regularity(best) < len(rows) < 2 * len(spaced):
        return " "
    return best if regularity(best) else ","


def _has_row_names(sample: str, delimiter: str) -> bool:
    """R's write.table numbers the rows, and gives that column no heading."""
    header, *rows = _first_rows(sample, delimiter)[: 1 + _ROWS_TO_JUDGE] or [[]]
    rows = [row for row in rows if row]
    if len(rows) < 2 or not all(len(row) == len(header) + 1 and row[-1] and row[0].isdecimal() for row in rows):
        return False
    # Between commas, the extra field may be half of a number such as 0,5.
    return len({row[0] for row in rows}) == len(rows) and (delimiter != "," or f'"{rows[0][0]}",' in sample)
