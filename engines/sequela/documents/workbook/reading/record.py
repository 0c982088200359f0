"""Reads the record of the export, and refuses a workbook in a newer format."""

import json

from sequela.base.errors import InputError, Problem
from sequela.documents.workbook import layout
from sequela.documents.workbook.reading.lines import find_lines
from sequela.documents.workbook.record import Record, checked_record
from sequela.tabular.book import Book


def read_record(book: Book) -> Record | None:
    version = book.properties.get(layout.VERSION_PROPERTY, "")
    _check_version(book, int(version) if version.isdecimal() else 0)
    for sheet in book.sheets:
        lines = find_lines(sheet, [layout.RECORD_PART, layout.RECORD_TEXT]) if len(sheet.rows) < 1000 else None
        if lines is None:
            continue
        texts = {line.text(layout.RECORD_PART): line.content(layout.RECORD_TEXT) for line in lines}
        parts = sorted(filter(str.isdecimal, texts), key=int)
        try:
            fields = json.loads("".join(str(texts[part]) for part in parts))
            _check_version(book, fields["format_version"])
            return checked_record(fields)
        except InputError:
            raise
        except (ValueError, TypeError, KeyError, RecursionError):
            remedy = "Unhide that sheet and delete it. The analyses' settings and any data sets are then left alone."
            raise InputError(Problem(sheet.title, "Sequela's own record has been edited", remedy)) from None
    return None


def _check_version(book: Book, version: int) -> None:
    if version > layout.FORMAT_VERSION:
        fault = f"it was written by a newer Sequela, in format {version}; this one reads up to {layout.FORMAT_VERSION}"
        raise InputError(Problem(book.file, fault, "Open it in a newer Sequela. It has not been changed."))
