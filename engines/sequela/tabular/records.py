"""A user's table of one header row and a row for each record."""

import math
import re
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import chain

import numpy as np

from sequela.base.errors import InputError, Problem, Problems, did_you_mean
from sequela.base.frozen import Array
from sequela.parameters.text import folded, read_number
from sequela.tabular.sheet import Content, Percent, Sheet, Unreadable, text_of
from sequela.tabular.vocabulary.words import is_missing

MOST_PROBLEMS_LISTED = 20
# Leaves out 1.234, whose meaning depends on the file.
_CERTAIN_NUMBER = re.compile(r"-?(?![1-9]\d{0,2}\.\d{3}$)\d{1,99}(\.\d+)?([eE][-+]?\d\d?)?", re.ASCII)

_FOOTNOTE = re.compile(r"(?<=[\d%]) ?([*†‡§¶]+|\((p|r|unreliable)\))\s*$", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Records:
    """A column is named by its heading, in any case or spacing, or by its position in `header`."""

    sheet: Sheet
    header: tuple[str, ...]
    """Columns without a heading are left out."""
    row_numbers: tuple[int, ...]
    """Each record's row in the file, from 1. Blank rows, repeated headers, summaries and footnotes are no records."""
    _columns: tuple[int, ...]
    notes: tuple[str, ...] = ()
    """What was left out, a sentence each, for the user to see."""

    def __len__(self) -> int:
        return len(self.row_numbers)

    def find(self, heading: str) -> int | None:
        """Its position in `header`, or None. A heading that is there twice is refused."""
        found = [position for position, each in enumerate(self.header) if folded(each) == folded(heading)]
        if len(found) > 1:
            fault = f'{len(found)} columns are headed "{heading}"'
            raise InputError(Problem(self.sheet.title, fault, "Give each column its own heading."))
        return found[0] if found else None

    def place(self, record: int, column: str | int) -> str:
        """For a Problem. Records count from 0."""
        position = self._position(column)
        return f"{self.sheet.place(self.row_numbers[record], self._columns[position])} ({self.header[position]})"

    def column_number(self, position: int) -> int:
        """In the sheet, from 1."""
        return self._columns[position]

    def contents(self, column: str | int) -> list[Content]:
        position = self._position(column)
        if self.sheet.merged:
            return [self.sheet.label_at(row, self._columns[position]) for row in self.row_numbers]
        return self._cells[position :: len(self._columns)]

    @cached_property
    def _cells(self) -> list[Content]:
        """Row after row. One pass over the rows is far quicker than one for each column."""
        return list(chain.from_iterable(map(self.sheet.rows[row].get, self._columns) for row in self.row_numbers))

    def texts(self, column: str | int) -> list[str]:
        """Trimmed; empty where the cell is blank or holds an error."""
        return [each.strip() if type(each) is str else text_of(each) for each in self.contents(column)]

    def parsed(self, column: str | int, *, in_percent: bool = False) -> tuple[Array, dict[int, Unreadable]]:
        """The numbers, and the fault of each record that has something else. Both those and missing values are NaN.

        7% is 0.07, unless the column's unit is itself a percentage (`in_percent`), as HbA1c's is.
        """
        contents = self.contents(column)
        if (plain := _plain_numbers(self.sheet, contents)) is not None:
            return plain, {}
        numbers, faults = [], {}
        known: dict[Content, float | Unreadable] = {}
        for record, content in enumerate(contents):
            number = content if type(content) is float else known.get(content)
            if number is None:
                number = number_in(self.sheet, content, in_percent)
                if isinstance(content, str):
                    known[content] = number
            if isinstance(number, Unreadable):
                faults[record], number = number, math.nan
            numbers.append(number)
        return np.array(numbers, dtype=np.float64), faults

    def numbers(
        self, column: str | int, problems: Problems, *, allow_missing: bool = False, in_percent: bool = False
    ) -> Array:
        """Like `parsed`, but it adds the first faults to `problems`, with a count of the rest.

        A blank, or a word such as NA, is a fault unless `allow_missing`.
        """
        numbers, faults = self.parsed(column, in_percent=in_percent)
        bad = list(faults) if allow_missing else np.flatnonzero(np.isnan(numbers)).tolist()
        for record in bad[:MOST_PROBLEMS_LISTED]:
            fault = faults.get(record, Unreadable("its value is missing", "Enter a number, or remove the row."))
            problems.append(fault.at(self.place(record, column)))
        if len(bad) > MOST_PROBLEMS_LISTED:
            place = f"{self.sheet.title} ({self.header[self._position(column)]})"
            fault_of_rest = f"{len(bad) - MOST_PROBLEMS_LISTED:,} more rows have no usable number"
            problems.append(Problem(place, fault_of_rest, "Check that it is the column you meant."))
        return numbers

    def _position(self, column: str | int) -> int:
        position = self.find(column) if isinstance(column, str) else column
        if position is None:
            remedy = f"{did_you_mean(str(column), self.header)}Its columns are {', '.join(self.header[:30])}."
            raise InputError(Problem(self.sheet.title, f'it has no column headed "{column}"', remedy))
        return position


def _plain_numbers(sheet: Sheet, contents: list[Content]) -> Array | None:
    """Most columns hold nothing else, and are read many times faster all at once."""
    kinds = set(map(type, contents))
    if kinds == {str}:
        text = "".join(contents)  # type: ignore[arg-type]
        if not text.isascii() or text.encode().translate(None, b"0123456789.-+eE"):
            return None
        shows_its_mark = any(_CERTAIN_NUMBER.fullmatch(each) and "." in each for each in map(str, contents[:50]))
        if "." in text and not shows_its_mark and sheet.with_decimal_point("1.234") != "1.234":
            return None
    elif kinds != {float}:
        return None
    try:
        numbers = np.fromiter(map(float, contents), np.float64, len(contents))  # type: ignore[arg-type]
    except ValueError:
        return None
    return numbers if np.isfinite(numbers).all() else None


def number_in(sheet: Sheet, content: Content, in_percent: bool = False) -> float | Unreadable:
    """NaN if the value is missing."""
    match content:
        case str():
            return _typed_number(sheet, content, in_percent)
        case None:
            return math.nan
        case Unreadable():
            return content
        case bool() | date():
            return Unreadable(f"{text_of(content)} is not a number", "Format the cell as General, and enter a number.")
        case Percent() if in_percent:
            return content.points
    return float(content)


def without_footnote(text: str) -> str:
    """A number without a mark such as an asterisk, or BLS's (P) for preliminary."""
    return _FOOTNOTE.sub("", text)


def _typed_number(sheet: Sheet, text: str, in_percent: bool) -> float | Unreadable:
    if _CERTAIN_NUMBER.fullmatch(text):
        return float(text)
    settled = sheet.with_decimal_point(without_footnote(text))
    if isinstance(settled, Unreadable):
        return settled
    typed = read_number(settled)
    if typed is not None and math.isfinite(float(typed.digits)):
        return float(typed.digits / 100 if typed.is_percent and not in_percent else typed.digits)
    if is_missing(text):
        return math.nan
    return Unreadable(f'"{text.strip()[:60]}" is not a number', "Enter a number.")
