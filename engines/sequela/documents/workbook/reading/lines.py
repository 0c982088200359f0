"""Finds a list on a sheet by its headings, wherever its rows and columns have been moved."""

from bisect import bisect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sequela.base.errors import InputError
from sequela.parameters.text import folded
from sequela.tabular.cells import Spot
from sequela.tabular.sheet import Content, Sheet, text_of


@dataclass(frozen=True)
class Line:
    """One row of a list."""

    sheet: Sheet
    row: int
    header_row: int
    columns: Mapping[str, int]

    def __getitem__(self, heading: str) -> Spot:
        return Spot(self.sheet, self.row, self.columns[heading])

    def content(self, heading: str) -> Content:
        """None also if the list has no such column."""
        return self[heading].content if heading in self.columns else None

    def text(self, heading: str) -> str:
        return text_of(self[heading].label) if heading in self.columns else ""

    def check_width(self) -> None:
        if problem := self.sheet.overflow(self.header_row, self.row):
            raise InputError(problem)


def find_lines(
    sheet: Sheet, required: Sequence[str], optional: Sequence[str] = (), own: Mapping[str, str] | None = None
) -> list[Line] | None:
    """Every row but the headers, each under the nearest header above it, or else the first. None if there is none.

    `own` gives the heading that each of the user's stands for, by its folded form.
    """
    known = {folded(heading): heading for heading in (*required, *optional)} | dict(own or {})
    headers: dict[int, dict[str, int]] = {}
    for row, texts in sheet.texts.items():
        found = [(heading, column) for column, text in texts.items() if (heading := known.get(folded(text)))]
        if len(found) >= len(required) and all(heading in dict(found) for heading in required):
            headers[row] = distinct_columns(sheet, row, found)
    if not headers:
        return None
    header_rows = list(headers)
    above = {row: header_rows[max(bisect(header_rows, row) - 1, 0)] for row in sheet.rows if row not in headers}
    return [Line(sheet, row, header_row, headers[header_row]) for row, header_row in above.items()]


def distinct_columns(sheet: Sheet, row: int, found: Sequence[tuple[str, int]]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for heading, column in found:
        if columns.setdefault(heading, column) != column:
            fault = f'a second column is headed "{text_of(sheet.at(row, column))}"'
            raise Spot(sheet, row, column).refusal(fault, "Give the one that is your own another heading.")
    return columns


def looks_like_key(text: str) -> bool:
    """Tells a mistyped key from a note."""
    key = text.partition("[")[0].partition("@")[0].strip()
    return len(key.split()) == 1 and ("." in key.strip(".") or "_" in key) and key[0].isalpha()
