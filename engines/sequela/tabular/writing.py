"""Tables as text that a spreadsheet will not take for formulas."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from itertools import chain, islice

from sequela.base.files import FilePath, write_atomically
from sequela.parameters.text import number_text, read_number

Rows = Iterable[Iterable[object]]
_BATCH_ROWS = 2000
_BLANK = ("nan", "None")


def safe_text(text: str) -> str:
    """With an apostrophe before anything that Excel would run, such as =1+1 or @x. A number such as -5 is left."""
    may_run = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if may_run and read_number(text) is None else text


def csv_text(rows: Rows, delimiter: str = ",") -> str:
    """Numbers are at full precision; None and NaN are blank."""
    text = io.StringIO()
    writer, remaining = csv.writer(text, delimiter=delimiter), map(tuple, rows)
    while batch := list(islice(remaining, _BATCH_ROWS)):
        if len(set(map(len, batch))) == 1 and len(batch[0]) > 1:
            columns = [_quoted_fields(column, delimiter) for column in zip(*batch, strict=True)]
            text.write("\r\n".join(map(delimiter.join, zip(*columns, strict=True))) + "\r\n")
        else:
            writer.writerows(map(_field, row) for row in batch)
    return text.getvalue()


def clipboard_text(rows: Rows) -> str:
    """For pasting into a spreadsheet."""
    return csv_text(rows, "\t").replace("\r\n", "\n")


def write_csv(path: FilePath, header: Iterable[str], rows: Rows) -> None:
    """In UTF-8 with the mark by which Excel knows it. A failure leaves any old file whole."""
    write_atomically(path, csv_text(chain([header], rows)).encode("utf-8-sig", errors="replace"))


def _quoted_fields(column: Sequence[object], delimiter: str) -> Iterable[str]:
    """What the csv module would write, several times faster, for tables of 100,000 rows."""
    kinds = set(map(type, column))
    if kinds <= {float, int, type(None)}:
        distinct = set(column)
        if 2 * len(distinct) > len(column):
            return _number_fields(column)
        return map(dict(zip(distinct, _number_fields(distinct), strict=True)).__getitem__, column)
    special = frozenset(f'{delimiter}"\r\n')

    def quoted(entry: object) -> str:
        field = _field(entry)
        return field if special.isdisjoint(field) else '"' + field.replace('"', '""') + '"'

    return map({entry: quoted(entry) for entry in set(column)}.__getitem__ if kinds == {str} else quoted, column)


def _number_fields(numbers: Iterable[object]) -> list[str]:
    return ["" if text in _BLANK else text.removesuffix(".0") for text in map(repr, numbers)]


def _field(entry: object) -> str:
    if isinstance(entry, float):
        return "" if math.isnan(entry) else number_text(entry)
    return "" if entry is None else safe_text(str(entry))
