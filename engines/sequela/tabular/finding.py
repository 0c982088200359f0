"""Finds the table in a user's file: its sheet, its header and the rows that are records."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from statistics import median_high

from sequela.base.errors import InputError, Problem, Problems
from sequela.base.files import FilePath
from sequela.parameters.text import folded, read_number
from sequela.tabular.book import read_book, read_heads
from sequela.tabular.opening import opened
from sequela.tabular.records import MOST_PROBLEMS_LISTED, Records
from sequela.tabular.sheet import Sheet, is_summary, text_of
from sequela.tabular.source import HEAD_ROWS


def read_records(path: FilePath, sheet: str | None = None, expected: Collection[str] = ()) -> Records:
    """Read a CSV file of any encoding and delimiter, or a workbook's sheet, skipping any title rows.

    `expected` lists headings that the table may have. They help to find the header and the sheet; none is required.
    Without `sheet`, it is the one with most of them, or else the first that holds a table.
    """
    return _records(*_likeliest(path, read_book(path).named(sheet), expected))


def read_batches(path: FilePath, sheet: str | None = None, expected: Collection[str] = ()) -> Iterator[Records]:
    """Like `read_records`, but in parts, so that the limits on a file's size need not apply."""
    head, header_row = _likeliest(path, read_heads(path).named(sheet), expected)
    with opened(path, any_length=True) as source:
        for part, is_last in source.batches(head.name, header_row):
            yield _records(part, header_row, is_last)


def _likeliest(path: FilePath, sheets: Sequence[Sheet], expected: Collection[str]) -> tuple[Sheet, int]:
    """The sheet and the row of the header."""
    wanted = {folded(heading) for heading in expected}
    headers = [(each, _header_row(each, wanted)) for each in sheets if len(each.rows) > 1]
    if not headers:
        raise InputError(Problem(str(path), "it holds no table", "Give a row of headings, with the records below."))
    return max(headers, key=lambda pair: (_matches(pair[0], pair[1], wanted), len(pair[0].rows[pair[1]]) > 1))


def _records(sheet: Sheet, header_row: int, may_end_in_totals: bool = True) -> Records:
    header = {column: text_of(content) for column, content in sheet.rows[header_row].items() if text_of(content)}
    if all(read_number(heading) for heading in header.values()):
        raise InputError(Problem(sheet.title, "it has no row of headings", "Add one above the numbers."))
    below = [row for row, cells in sheet.rows.items() if row > header_row and cells != sheet.rows[header_row]]
    overflows = filter(None, (sheet.overflow(header_row, row) for row in below))
    Problems(islice(overflows, MOST_PROBLEMS_LISTED)).raise_any()
    rows = [row for row in below if not header.keys().isdisjoint(sheet.rows[row])]
    if not rows:
        raise InputError(Problem(sheet.title, "it has no records below its headings", "Add at least one row."))
    notes: list[str] = []
    while may_end_in_totals and (label := _label_of_totals(sheet, rows)):
        notes.insert(0, f'Row {rows.pop():,}, "{label}", was taken to sum up the others, and was not read.')
    return Records(sheet, tuple(header.values()), tuple(rows), tuple(header), tuple(notes))


def _label_of_totals(sheet: Sheet, rows: Sequence[int]) -> str:
    """A word such as Total that begins the last row, unless that is a category of earlier rows too."""
    column, first = next(iter(sheet.rows[rows[-1]].items()))
    is_totals = len(rows) > 1 and is_summary(first) and all(sheet.at(row, column) != first for row in rows[:-1])
    return text_of(first) if is_totals else ""


def _matches(sheet: Sheet, row: int, wanted: set[str]) -> int:
    return len(wanted.intersection(folded(text_of(content)) for content in sheet.rows[row].values()))


def _header_row(sheet: Sheet, wanted: set[str]) -> int:
    """The first row with the most expected headings, or else with the most words among rows of a table's width."""
    rows = list(islice(sheet.rows, HEAD_ROWS))
    width = median_high(len(sheet.rows[row]) for row in rows)

    def likeness(row: int) -> tuple[bool, int, int]:
        texts = [text_of(content) for content in sheet.rows[row].values()]
        is_wide = len(texts) >= max(width - 1, min(width, 2))
        return is_wide, _matches(sheet, row, wanted), min(sum(not read_number(text) for text in texts), width)

    return max(rows, key=likeness)
