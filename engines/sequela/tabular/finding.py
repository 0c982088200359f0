"""Finds the table in a user's file: its sheet, its header and the rows that are records."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from statistics import median_high

from sequela.base.errors import InputError, Problem, Problems
from sequela.base.files import FilePath
from sequela.parameters.axes import Option
from sequela.parameters.text import folded, read_number
from sequela.tabular.account import Account, runs_text
from sequela.tabular.book import Book, read_book, read_heads
from sequela.tabular.opening import opened
from sequela.tabular.records import MOST_PROBLEMS_LISTED, Records
from sequela.tabular.sheet import Sheet, column_letters, text_of
from sequela.tabular.source import HEAD_ROWS
from sequela.tabular.vocabulary.units import is_unit
from sequela.tabular.vocabulary.words import is_missing, is_summary

Likeness = Callable[[Sequence[str]], int]
"""How many of a row's texts are headings that the table may have."""
_MOST_SUMMARIES = 30


def read_records(path: FilePath, sheet: str | None = None, expected: Collection[str] = ()) -> Records:
    """Read any table, skipping titles, summaries and footnotes.

    `expected` lists headings that the table may have. They help to find the header and the sheet; none is required.
    Without `sheet`, it is the one with most of them, or else the first that holds a table.
    """
    wanted = {folded(heading) for heading in expected}
    account = Account({"sheet": sheet} if sheet else {})
    return find_records(path, account, lambda texts: len(wanted.intersection(map(folded, texts))))


def find_records(path: FilePath, account: Account, likeness: Likeness) -> Records:
    records = _records(*_chosen(book_of(path, account), account, likeness))
    account.notes += records.notes
    return records


def find_batches(path: FilePath, account: Account, likeness: Likeness) -> Iterator[Records]:
    """Like `find_records`, but in parts, so that the limits on a file's size need not apply."""
    head, header_row = _chosen(heads_of(path, account), account, likeness)
    with opened(path, any_length=True) as source:
        for part in source.batches(head.name, header_row):
            # Merged ranges are known only at the end of a sheet, and every part must have the same headings.
            records = _records(replace(part, merged=()), header_row)
            for note in records.notes:
                account.note(note)
            yield records


def book_of(path: FilePath, account: Account, skip: Callable[[Sheet], bool] | None = None) -> Book:
    if str(path) not in account.opened:
        account.opened[str(path)] = read_book(path, skip)
    return account.opened[str(path)]


def heads_of(path: FilePath, account: Account) -> Book:
    if (key := f"the start of {path}") not in account.opened:
        account.opened[key] = read_heads(path)
    return account.opened[key]


def has_table(book: Book, likeness: Likeness) -> bool:
    """Whether some sheet has expected headings."""
    sheets = [sheet for sheet in book.sheets if sheet.rows]
    return any(likeness(list(headings_of(sheet, header_row_of(sheet, likeness)).values())) for sheet in sheets)


def choose_sheet(book: Book, account: Account, likeliest: Sheet) -> Sheet:
    """The user's choice, or else `likeliest`."""
    filled = [sheet for sheet in book.sheets if sheet.rows]
    given = account.answers.get("sheet")
    account.sheet = book.named(given)[0] if given else likeliest
    if len(filled) > 1:
        account.ask("sheet", "Sheet", (Option(each.name, each.name) for each in book.sheets), likeliest.name)
        others = "; ".join(each.name for each in filled if each is not account.sheet)
        account.note(f'Sheet "{account.sheet.name}" was read, and these were not: {others}.')
    return account.sheet


def _chosen(book: Book, account: Account, likeness: Likeness) -> tuple[Sheet, int]:
    """The sheet and the row of the header."""
    headers = {each: header_row_of(each, likeness) for each in book.sheets if len(each.rows) > 1}

    def fit(sheet: Sheet) -> tuple[int, bool]:
        return likeness(list(headings_of(sheet, headers[sheet]).values())), len(sheet.rows[headers[sheet]]) > 1

    if not headers or (sheet := choose_sheet(book, account, max(headers, key=fit))) not in headers:
        raise InputError(Problem(book.file, "it holds no table", "Give a row of headings, with the records below."))
    return sheet, headers[sheet]


def header_row_of(sheet: Sheet, likeness: Likeness) -> int:
    """The first row with the most expected headings, or else with the most words among rows of a table's width."""
    rows = list(islice(sheet.rows, HEAD_ROWS))
    width = median_high(len(sheet.rows[row]) for row in rows)

    def fit(row: int) -> tuple[bool, int, int]:
        texts = [text_of(content) for content in sheet.rows[row].values()]
        is_wide = len(texts) >= max(width - 1, min(width, 2))
        words = sum(not read_number(text) for text in texts)
        headings = list(headings_of(sheet, row).values()) if 2 * words >= len(texts) else []
        return is_wide, likeness(headings) if headings else 0, min(words, width)

    return max(rows, key=fit)


def headings_of(sheet: Sheet, row: int) -> dict[int, str]:
    """By column. Headings that repeat, as under "Costs" and "QALYs", take the heading above them too."""
    header = {column: text for column, content in sheet.rows[row].items() if (text := text_of(content))}
    above = {column: text_of(content) for column, content in sheet.rows.get(row - 1, {}).items()}
    repeats = Counter(map(folded, header.values()))
    if len(above) > 1 and len(repeats) < len(header) and not any(map(read_number, above.values())):
        spanning = {column: above[max(left)] for column in header if (left := [at for at in above if at <= column])}
        joined = {
            column: f"{spanning[column]} {text}" if column in spanning and repeats[folded(text)] > 1 else text
            for column, text in header.items()
        }
        header = dict(sorted({**above, **joined}.items()))
    if units := _units_below(sheet, row):
        header = {column: f"{text} ({units[column]})" if units.get(column) else text for column, text in header.items()}
    return header


def _units_below(sheet: Sheet, row: int) -> dict[int, str]:
    """A row of words such as "mg/dL" or "(years)", above rows that have numbers in those columns."""
    below = {column: text_of(content) for column, content in sheet.rows.get(row + 1, {}).items()}
    if not below or any(read_number(text) or (is_missing(text) and text != "-") for text in below.values()):
        return {}
    units = [
        text for text in below.values() if re.fullmatch(r"[(\[].*[)\]]|[%$]", text) or (len(text) > 1 and is_unit(text))
    ]
    below |= {column: "" for column, text in below.items() if text == "-"}
    is_above_numbers = all(read_number(text_of(sheet.at(row + 2, column))) for column in below)
    is_units = 2 * len(units) > len(below) or (
        is_above_numbers and len(below) > 1 and (bool(units) or not any(below.values()))
    )
    return {column: text.strip("()[]") for column, text in below.items()} if is_units else {}


def _records(sheet: Sheet, header_row: int) -> Records:
    header, cells = headings_of(sheet, header_row), sheet.rows
    if all(read_number(heading) for heading in header.values()):
        raise InputError(Problem(sheet.title, "it has no row of headings", "Add one above the numbers."))
    last_heading = header_row + bool(_units_below(sheet, header_row))
    below = [row for row, own in cells.items() if row > last_heading and own != cells[header_row]]
    footnotes = _take_footnotes(sheet, below, len(header))
    columns = set().union(*(cells[row] for row in below))
    if sheet.delimiter and max(columns, default=0) > sheet.field_counts[header_row]:
        overflows = filter(None, (sheet.overflow(header_row, row) for row in below))
        Problems(islice(overflows, MOST_PROBLEMS_LISTED)).raise_any()
    unheaded = sorted(columns - header.keys())
    rows = [row for row in below if not header.keys().isdisjoint(cells[row])] if unheaded else below
    if not rows:
        raise InputError(Problem(sheet.title, "it has no records below its headings", "Add at least one row."))
    summaries = _summaries(sheet, rows)
    notes = [f'Row {row:,}, "{label}", was taken to sum up the others, and was not read.' for row, label in summaries]
    if footnotes:
        notes.append(f"Left out, as notes below the table: row{'s' * (len(footnotes) > 1)} {runs_text(footnotes)}.")
    if unheaded:
        notes.append(f"Columns without a heading were not read: {', '.join(map(column_letters, unheaded))}.")
    left_out = dict(summaries)
    kept = tuple(row for row in rows if row not in left_out)
    return Records(sheet, tuple(header.values()), kept, tuple(header), tuple(notes))


def _take_footnotes(sheet: Sheet, rows: list[int], width: int) -> list[int]:
    """Removes the last rows that are a lone sentence, or that follow the "---" with which WONDER ends a table."""
    lone = [row for row in rows[-500:] if len(sheet.rows[row]) == 1]
    end = next((row for row in lone if [*sheet.rows[row].values()] == ["---"]), None)
    footnotes: list[int] = []
    while len(rows) > 1 and width > 1:
        first, *others = sheet.rows[rows[-1]].values()
        is_sentence = not others and isinstance(first, str) and re.search(r"\S \S|:$|^\W+$", first) is not None
        if not is_sentence and (end is None or rows[-1] < end):
            break
        footnotes.insert(0, rows.pop())
    return footnotes


def _summaries(sheet: Sheet, rows: Sequence[int]) -> list[tuple[int, str]]:
    """The first and last rows that begin with a word such as Mean, unless that is a category of other rows too."""
    found: dict[int, str] = {}
    for end in (reversed(rows), rows):
        for row in islice(end, min(_MOST_SUMMARIES, len(rows) - 1 - len(found))):
            column, first = next(iter(sheet.rows[row].items()))
            if not (isinstance(first, str) and is_summary(first)):
                break
            # Someone called Max, or a row for the state SD, has words that other rows have too.
            words = {
                at: each for at, each in sheet.rows[row].items() if isinstance(each, str) and not read_number(each)
            }
            words = {at: each for at, each in words.items() if at == column or not is_missing(each)}
            others = (sheet.rows[other] for other in rows if other != row and other not in found)
            if any(other.get(at) == each for other in others for at, each in words.items()):
                break
            found[row] = text_of(first)
    return sorted(found.items())
