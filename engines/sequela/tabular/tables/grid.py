"""Finds the headings and the rows of numbers on a sheet, among titles, subheadings and footnotes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from sequela.parameters.text import folded, read_number
from sequela.tabular.records import without_footnote
from sequela.tabular.sheet import Content, Sheet, column_letters, text_of
from sequela.tabular.source import HEAD_ROWS
from sequela.tabular.tables.axes import AxisReader
from sequela.tabular.vocabulary.spans import bands_behind

_MOST_HEADING_ROWS = 4


@dataclass(frozen=True, eq=False)
class Grid:
    sheet: Sheet
    header_row: int
    headings: dict[int, str]
    """By column, with those of several rows joined. No two are the same."""
    rows: list[int]
    """Those below the headings that have more than one cell."""
    sections: dict[int, str]
    """By row, the last line above it that stands alone, such as "Female"."""
    title: str
    lone_rows: list[int]

    def text(self, row: int, column: int) -> str:
        return text_of(self.sheet.label_at(row, column))

    def names(self, column: int, axis: AxisReader) -> bool:
        return axis.is_heading(self.headings[column]) or axis.is_heading(self.text(self.header_row, column))

    def column_of(self, heading: str) -> int:
        return next(column for column, text in self.headings.items() if text == heading)

    def has_numbers(self, column: int) -> bool:
        return any(number_of(self.sheet.at(row, column)) is not None for row in self.rows)


def number_of(content: Content) -> float | None:
    """Roughly: enough to tell a number from a label."""
    if isinstance(content, str):
        typed = read_number(without_footnote(content))
        return float(typed.digits) if typed else None
    return content if isinstance(content, float) else None


def find_grid(sheet: Sheet, axes: Sequence[AxisReader]) -> Grid | None:
    top = list(islice(sheet.rows, HEAD_ROWS))
    left = min((min(sheet.rows[row]) for row in top), default=1)
    likely = [row for row in top if max(sheet.rows[row]) > left and _is_heading_row(sheet, row, axes)]
    named = [row for row in likely if _names_an_axis(sheet, row, axes)]
    if not likely:
        return None
    # Without a name to go by, it is the first of them that has numbers soon below it.
    first = last = (named or [row for row in likely if _is_above_numbers(sheet, row, likely)] or likely)[0]
    while first - 1 in likely and last - first < _MOST_HEADING_ROWS:
        first -= 1
    while last + 1 in likely and last - first < _MOST_HEADING_ROWS and not _is_labelled(sheet, last + 1, axes):
        last += 1
    rows, lone, sections, section = [], [], {}, ""
    above = [text_of(each) for row in top if row < first for each in sheet.rows[row].values()]
    repeats = [sheet.rows[row] for row in range(first, last + 1)]
    for row in (row for row in sheet.rows if row > last and sheet.rows[row] not in repeats):
        text = text_of(next(iter(sheet.rows[row].values())))
        if len(sheet.rows[row]) == 1 and not _is_labelled(sheet, row, axes[:1] if axes[0].is_ordered else ()):
            section = text
            lone.append(row)
        else:
            rows.append(row)
            sections[row] = section or (above[-1] if above else "")
    columns = sorted(set().union(*(sheet.rows[row] for row in (*range(first, last + 1), *rows))))
    return Grid(sheet, last, _joined(sheet, range(first, last + 1), columns), rows, sections, " ".join(above), lone)


def _names_an_axis(sheet: Sheet, row: int, axes: Sequence[AxisReader]) -> bool:
    return any(axis.is_heading(text) for text in sheet.texts[row].values() for axis in axes)


def _is_labelled(sheet: Sheet, row: int, axes: Sequence[AxisReader]) -> bool:
    """Whether it begins with a label, under a heading that names the axis or is no label of that kind itself."""
    column, first = next(iter(sheet.rows[row].items()))
    is_leftmost = all(column <= min(sheet.rows[each]) for each in (row - 1, row + 1) if each in sheet.rows)
    is_label = bands_behind(first) or any(axis.label(text_of(first)) for axis in axes)
    return is_leftmost and bool(is_label) and bool(axes)


def _is_heading_row(sheet: Sheet, row: int, axes: Sequence[AxisReader]) -> bool:
    cells = list(sheet.rows[row].values())
    numbers = [number for number in map(number_of, cells) if number is not None]
    if text_of(cells[0]).endswith(":"):  # as in BLS's "Series Id:"
        return False
    if not numbers:
        return True
    if _is_labelled(sheet, row, axes) or not all(number.is_integer() for number in numbers):
        return False
    are_years = all(1900 <= number <= 2100 for number in numbers) and len(numbers) >= len(cells) - 3
    are_years &= len(text_of(cells[0]).split()) < 5  # and not a title that ends in one
    are_ages = len(numbers) > 2 and numbers == sorted(set(numbers)) and numbers[-1] <= 130
    return are_years or (are_ages and _names_an_axis(sheet, row, axes))


def _is_above_numbers(sheet: Sheet, row: int, likely: Sequence[int]) -> bool:
    while row + 1 in likely:
        row += 1
    below = next((each for each in sheet.rows if each > row and len(sheet.rows[each]) > 1), None)
    return below is not None and below not in likely


def _joined(sheet: Sheet, rows: range, columns: Sequence[int]) -> dict[int, str]:
    """A heading in an upper row spans the columns to its right, up to the next."""
    parts: dict[int, list[str]] = {column: [] for column in columns}
    for row in rows:
        spanning = ""
        for column in columns:
            content = sheet.label_at(row, column)
            bands = bands_behind(content)
            text = bands[0] if len(bands) == 1 else " ".join(text_of(content).split())
            spanning = text or spanning * (row != rows[-1] and sheet.at(rows[-1], column) is not None)
            parts[column] += [spanning] * (bool(spanning) and spanning not in parts[column])
    headings: dict[int, str] = {}
    for column, own in parts.items():
        heading, letters = " ".join(own), column_letters(column)
        is_repeat = folded(heading) in map(folded, headings.values())
        headings[column] = f"{heading} [{letters}]" if is_repeat and heading else heading or f"Column {letters}"
    return headings
