"""Reads what is neither an input nor a change: the record of the export, the title and the data sets."""

import json
import math

import numpy as np

from sequela.errors import InputError, Problem, Problems
from sequela.parameters.text import folded
from sequela.study.dataset import Dataset
from sequela.tabular.book import Book
from sequela.tabular.records import MOST_PROBLEMS_LISTED, number_in
from sequela.tabular.sheet import Sheet, Unreadable, text_of
from sequela.workbook import layout
from sequela.workbook.reading.cells import Spot, is_same
from sequela.workbook.reading.gathered import DATASET, Gathered
from sequela.workbook.reading.lines import find_lines
from sequela.workbook.record import Record, checked_record


def read_record(book: Book) -> Record | None:
    """Refuses a workbook in a newer format."""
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


def read_title(gathered: Gathered, sheet: Sheet, example: str) -> bool:
    """It is in the row of its label, and in the same column as the example's name. Returns whether it is there."""
    cells = [(folded(text_of(each)), row, column) for row, own in sheet.rows.items() for column, each in own.items()]
    rows = {text: row for text, row, _ in reversed(cells)}
    if folded(layout.TITLE) not in rows or folded(layout.EXAMPLE) not in rows:
        return False
    beside = [column for text, row, column in cells if (text, row) == (folded(example), rows[folded(layout.EXAMPLE)])]
    if not beside:
        return False
    spot = Spot(sheet, rows[folded(layout.TITLE)], beside[0])
    if not spot.text:
        raise spot.refusal("the study's title is empty", f'Enter one, or "{layout.NO_TITLE}".')
    title = "" if folded(spot.text) == layout.NO_TITLE else spot.text
    names = [*(gathered.record.names[:1] if gathered.record else ()), gathered.study.title]
    gathered.title = next((name for name in names if folded(name) == folded(title)), title)
    gathered.spots[layout.SHARED, layout.TITLE] = spot
    return True


def read_dataset(gathered: Gathered, sheet: Sheet, record: Record, name: str) -> bool:
    """Returns whether the sheet holds this data set."""
    columns, counter = record.dataset_columns[name], layout.DATA_ROW + name
    found = find_lines(sheet, [counter])
    if found is None:
        return False
    header_row = found[0].header_row if found else max(sheet.rows)
    header = Spot(sheet, header_row, found[0].columns[counter] if found else 1)
    positions = [_dataset_column(header, heading) for heading in columns]
    numbered = [(number_in(sheet, line.content(counter)), line.row) for line in found]
    rows = sorted((number, row) for number, row in numbered if isinstance(number, float) and not math.isnan(number))
    if [number for number, _ in rows] != list(range(1, record.dataset_rows[name] + 1)):
        fault = f"the rows of this data set are no longer numbered 1 to {record.dataset_rows[name]}"
        raise header.refusal(fault, "Restore them, or delete the whole sheet to leave the data set as it is.")
    array, problems = np.empty((len(rows), len(columns))), Problems()
    for index, (_, row) in enumerate(rows):
        for place, column in enumerate(positions):
            number = number_in(sheet, sheet.at(row, column))
            if isinstance(number, float) and not math.isnan(number):
                array[index, place] = number
            elif len(problems) < MOST_PROBLEMS_LISTED:
                fault_here = number if isinstance(number, Unreadable) else Unreadable("it is empty", "Enter a number.")
                problems.append(Problem(sheet.place(row, column), fault_here.fault, fault_here.remedy))
    problems.raise_any()
    current = gathered.study.datasets.get(name)
    if current and current.columns == tuple(columns) and current.array.shape == array.shape:
        array = np.where(np.vectorize(is_same, otypes=[bool])(array, current.array), current.array, array)
    dataset = Dataset(columns, array)
    gathered.claim(((DATASET, name), name), header, gathered.datasets.setdefault(name, dataset) == dataset)
    return True


def _dataset_column(header: Spot, heading: str) -> int:
    cells = header.sheet.rows[header.row]
    found = [column for column, content in cells.items() if content == heading]
    found = found or [column for column, content in cells.items() if folded(text_of(content)) == folded(heading)]
    if len(found) != 1:
        raise header.refusal(f'{len(found) or "no"} columns are headed "{heading}"', "The data set needs exactly one.")
    return found[0]
