"""Tables as text that a spreadsheet will not take for formulas."""

import csv
import io
import math
from collections.abc import Iterable
from itertools import chain

from sequela.files import FilePath, write_atomically
from sequela.parameters.text import number_text, read_number

Rows = Iterable[Iterable[object]]


def safe_text(text: str) -> str:
    """With an apostrophe before anything that Excel would run, such as =1+1 or @x. A number such as -5 is left."""
    may_run = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if may_run and read_number(text) is None else text


def csv_text(rows: Rows, delimiter: str = ",") -> str:
    """Numbers are at full precision; None and NaN are blank."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(map(_field, row) for row in rows)
    return text.getvalue()


def clipboard_text(rows: Rows) -> str:
    """For pasting into a spreadsheet."""
    return csv_text(rows, "\t").replace("\r\n", "\n")


def write_csv(path: FilePath, header: Iterable[str], rows: Rows) -> None:
    """In UTF-8 with the mark by which Excel knows it. A failure leaves any old file whole."""
    write_atomically(path, csv_text(chain([header], rows)).encode("utf-8-sig", errors="replace"))


def _field(entry: object) -> str:
    if isinstance(entry, float):
        return "" if math.isnan(entry) else number_text(entry)
    return "" if entry is None else safe_text(str(entry))
