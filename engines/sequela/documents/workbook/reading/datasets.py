"""Reads the data sets that are saved with a study."""

import math

import numpy as np

from sequela.base.errors import Problems
from sequela.base.frozen import Array
from sequela.documents.workbook import layout
from sequela.documents.workbook.reading.gathered import DATASET, Gathered
from sequela.documents.workbook.reading.lines import find_lines
from sequela.documents.workbook.record import Record
from sequela.parameters.text import folded
from sequela.study.dataset import Dataset
from sequela.tabular.cells import EXCEL_ROUNDING, Spot
from sequela.tabular.records import MOST_PROBLEMS_LISTED, number_in
from sequela.tabular.sheet import Sheet, Unreadable, text_of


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
    array = _numbers(sheet, [row for _, row in rows], positions)
    current = gathered.study.datasets.get(name)
    if current and current.columns == tuple(columns) and current.array.shape == array.shape:
        array = np.where(np.isclose(array, current.array, EXCEL_ROUNDING, 0), current.array, array)
    dataset = Dataset(columns, array)
    gathered.claim(((DATASET, name), name), header, gathered.datasets.setdefault(name, dataset) == dataset)
    return True


def _numbers(sheet: Sheet, rows: list[int], columns: list[int]) -> Array:
    contents = [content for row in rows for content in map(sheet.rows[row].get, columns)]
    numbers = [each if type(each) is float else number_in(sheet, each) for each in contents]
    array = np.array([math.nan if isinstance(each, Unreadable) else each for each in numbers])
    array = array.reshape(len(rows), len(columns))
    problems = Problems()
    for row, column in np.argwhere(np.isnan(array))[:MOST_PROBLEMS_LISTED]:
        found = numbers[row * len(columns) + column]
        fault = found if isinstance(found, Unreadable) else Unreadable("it is empty", "Enter a number.")
        problems.append(fault.at(sheet.place(rows[row], columns[column])))
    problems.raise_any()
    return array


def _dataset_column(header: Spot, heading: str) -> int:
    cells = header.sheet.rows[header.row]
    found = [column for column, content in cells.items() if content == heading]
    found = found or [column for column, content in cells.items() if folded(text_of(content)) == folded(heading)]
    if len(found) != 1:
        raise header.refusal(f'{len(found) or "no"} columns are headed "{heading}"', "The data set needs exactly one.")
    return found[0]
