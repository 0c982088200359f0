"""The filled cells of one sheet or CSV file."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property

from sequela.base.errors import Problem
from sequela.parameters.text import number_text, tidy


class Percent(float):
    """A number that its cell shows as a percentage: 0.07, shown as 7%."""

    @property
    def points(self) -> float:
        """7, and not the 7.000000000000001 of 0.07 * 100."""
        return float(Decimal(repr(self)) * 100)


@dataclass(frozen=True)
class Unreadable:
    """A cell that is not empty, but has no value that can be trusted."""

    fault: str
    remedy: str

    def at(self, place: str) -> Problem:
        return Problem(place, self.fault, self.remedy)


Content = str | float | bool | date | Unreadable | None
Row = Mapping[int, Content]

_THREE_DIGITS_AFTER_ONE_MARK = re.compile(r"[-+($ ]*[1-9]\d{0,2}([.,])\d{3}[%)$ ]*")
_DECIMALS = r"(?m)^[-+($ ]*(?![1-9]\d{{0,2}}[{mark}]\d{{3}}[%)$ ]*$)[\d {other}]*[{mark}]\d+([eE][-+]?\d+)?[%)$ ]*$"


@dataclass(frozen=True, eq=False)
class Sheet:
    file: str
    name: str
    """Empty for a CSV file."""
    rows: Mapping[int, Row]
    """By row and then column number, both from 1 and in order. Blank cells and rows are left out."""
    merged: tuple[tuple[int, int, int, int], ...] = ()
    """The top, left, bottom and right of each merged range."""
    delimiter: str = ""
    field_counts: Mapping[int, int] = field(default_factory=dict)
    """For a CSV file, how many fields each row has, blank or not."""

    @property
    def title(self) -> str:
        return f'{self.file}, sheet "{self.name}"' if self.name else self.file

    def place(self, row: int, column: int) -> str:
        cell = f"{column_letters(column)}{row}"
        return f'Sheet "{self.name}", cell {cell}' if self.name else f"{self.file}, row {row}, cell {cell}"

    def at(self, row: int, column: int) -> Content:
        return self.rows[row].get(column) if row in self.rows else None

    def label_at(self, row: int, column: int) -> Content:
        """Like `at`, except that every cell of a merged range has the range's content."""
        content = self.at(row, column)
        if content is None:
            for top, left, bottom, right in self.merged:
                if top <= row <= bottom and left <= column <= right:
                    return self.at(top, left)
        return content

    def overflow(self, header_row: int, row: int) -> Problem | None:
        """The fault of a CSV row that runs past its header, as one with an unquoted 1,234 or 0,03 does."""
        if self.delimiter and max(self.rows[row]) > self.field_counts[header_row]:
            remedy = f'Put quotes around any value that holds "{self.delimiter}", or give every column a heading.'
            return Problem(f"{self.title}, row {row}", "the row has more fields than the header", remedy)
        return None

    def with_decimal_point(self, text: str) -> str | Unreadable:
        """Settles 1,234 and 1.234 by how the rest of the sheet writes decimals. Other text is left as it is."""
        match = _THREE_DIGITS_AFTER_ONE_MARK.fullmatch(tidy(text))
        if match is None:
            return text
        mark, marks = match[1], self._decimal_marks
        if mark == "." and self.has_decimal_commas:
            return _ambiguous(text, mark)
        if mark == "." and (marks == {"."} or self.delimiter in ("", ",") or (not marks and self.delimiter != ";")):
            return text
        if mark == "," and marks == {","} and self.delimiter:
            return text.replace(",", ".") if self.delimiter != "," else _ambiguous(text, mark)
        if mark == "," and (marks == {"."} or self.delimiter == "," or ("$" in text and self.delimiter != ";")):
            return text.replace(",", "")
        return _ambiguous(text, mark)

    @property
    def has_decimal_commas(self) -> bool:
        return self._decimal_marks == {","}

    @cached_property
    def texts(self) -> Mapping[int, Mapping[int, str]]:
        """Like `rows`, but only the cells that hold text."""
        return {
            number: {column: each for column, each in row.items() if isinstance(each, str)}
            for number, row in self.rows.items()
        }

    @cached_property
    def _decimal_marks(self) -> set[str]:
        texts = "\n".join([each for row in self.rows.values() for each in row.values() if isinstance(each, str)])
        pairs = (pair for pair in (".,", ",.") if re.search(rf"[{pair[0]}]\d", texts))
        return {pair[0] for pair in pairs if re.search(_DECIMALS.format(mark=pair[0], other=pair[1]), texts)}


def _ambiguous(text: str, mark: str) -> Unreadable:
    readings = f"{text.strip().replace(mark, '')} or {text.strip().replace(mark, '.')}"
    remedy = "Write thousands with no separator, or add a zero after the decimals."
    return Unreadable(f'"{text.strip()}" could mean {readings}', remedy)


def row_of(cells: Iterable[object], first_column: int = 1) -> Row:
    """From the Python values that a library gives."""
    row: dict[int, Content] = {}
    for column, cell in enumerate(cells, first_column):
        if isinstance(cell, float):
            if math.isfinite(cell):
                row[column] = float(cell)
        elif isinstance(cell, bool | date):
            row[column] = cell.date() if isinstance(cell, datetime) else cell
        elif isinstance(cell, int):
            row[column] = float(cell)
        elif cell is not None and str(cell).strip():
            row[column] = str(cell)
    return row


def column_letters(column: int) -> str:
    rest, letter = divmod(column - 1, 26)
    return (column_letters(rest) if rest else "") + chr(ord("A") + letter)


def text_of(content: Content) -> str:
    """A cell as a heading or a label; empty if it is blank or unreadable."""
    match content:
        case str():
            return content.strip()
        case bool():
            return str(content).upper()
        case float():
            return number_text(content)
        case date():
            return content.isoformat()
    return ""
