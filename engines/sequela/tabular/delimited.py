"""Reads a CSV file of any common encoding and delimiter."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from sequela.errors import InputError, Problem
from sequela.tabular import limits
from sequela.tabular.sheet import Row, Sheet

# In order of preference: a file with semicolons often has commas too, in its numbers.
_DELIMITERS = "\t;,|"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 200_000, 200


def read_delimited(file: str, content: bytes) -> Sheet:
    text = _decoded(file, content)
    declared = re.match(r'"?sep=(.)"?[\r\n]', text, re.IGNORECASE)
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda each: _regularity(text, each))
    if _filled_fields(text, delimiter) > limits.FILLED_CELLS:
        raise limits.too_many_cells(file)
    rows: dict[int, Row] = {}
    field_counts, number = {}, 0
    try:
        for number, fields in enumerate(_reader(text, delimiter, strict=True), 1):
            row = {column: each for column, each in enumerate(fields, 1) if each and not each.isspace()}
            if row and not (declared and number == 1):
                rows[number], field_counts[number] = row, len(fields)
    except csv.Error:
        remedy = "Close the quotes, or save it again from Excel as CSV."
        raise InputError(Problem(f"{file}, row {number + 1}", "a quoted value does not end properly", remedy)) from None
    return Sheet(Path(file).name, "", rows, delimiter=delimiter, field_counts=field_counts)


def _filled_fields(text: str, delimiter: str) -> int:
    """Nearly exact, and quick enough to refuse a huge file at once."""
    separators = f"{delimiter}\r\n".encode()
    shape = bytes(ord(" " if byte in separators else "x") for byte in range(256))
    pieces = (text[start : start + 2**20] for start in range(0, len(text), 2**20))
    return sum(piece.encode().translate(shape).count(b"x ") for piece in pieces)


def _reader(text: str, delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    # Spaces after a closing quote are harmless, but a strict reader refuses them.
    if '" ' in text:
        text = re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n]|$)', '"', text)
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict)


def _regularity(text: str, delimiter: str) -> int:
    """How many of the first rows the delimiter splits into the same number of fields."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        widths.update(len(fields) for fields in islice(_reader(text[:_SAMPLE_CHARACTERS], delimiter), _SAMPLE_ROWS))
    most = max((count for width, count in widths.items() if width > 1), default=0)
    return 2 * most + (most == 0 and delimiter == ",")


def _decoded(file: str, content: bytes) -> str:
    encodings = [encoding for mark, encoding in _MARKS.items() if content.startswith(mark)][:1]
    if not encodings and b"\0" in content[:200]:
        encodings = ["utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"]
    for encoding in encodings or ("utf-8", "cp1252", "latin-1"):
        with suppress(UnicodeDecodeError):
            text = content.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
            if not re.search("[\0-\x08\x0e-\x19]", text[:_SAMPLE_CHARACTERS]):
                return text
    raise InputError(Problem(file, "it is neither a workbook nor a text table", "Choose an .xlsx or a .csv file."))
