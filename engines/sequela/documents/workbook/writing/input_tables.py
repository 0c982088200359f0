"""Inputs that are tables. Every row carries its table's key, so that rows can be sorted and moved."""

import re
from collections.abc import Sequence
from itertools import product

from sequela.documents.workbook import layout
from sequela.documents.workbook.writing.document import (
    AS_TEXT,
    BAND,
    EDITABLE,
    HEADER_ROW,
    HEADING,
    QUIET,
    RIGHT,
    SUBTITLE,
    WRAPPED,
    Document,
    Style,
    Tab,
)
from sequela.documents.workbook.writing.input_cells import INPUT_COLOR, number_style, validate_numbers
from sequela.parameters.declaration import Parameter
from sequela.parameters.table import Table
from sequela.study.study import Study

_ROWS_ON_A_SCREEN = 30
_ADVICE = "To change a table's bands, edit their labels and insert or delete rows, leaving no gap."


def write_tables(document: Document, study: Study, tab_title: str, parameters: Sequence[Parameter]) -> dict[str, str]:
    """The tables of one tab, and where each begins. A long one has its own sheet, so that its header can freeze."""
    tables = {each.key: study.values.table(each.key) for each in parameters if each.axes}
    long = [key for key, table in tables.items() if len(_row_labels(study.inputs[key], table)) > _ROWS_ON_A_SCREEN]
    targets = {}
    if len(long) < len(tables):
        tab = _tables_tab(document, f"{tab_title} tables", f"The tables of {tab_title}", [layout.TABLE_KEY])
        row = HEADER_ROW + 2
        for key in (key for key in tables if key not in long):
            targets[key] = tab.reference(row, 1)
            tab.put(row, 1, study.inputs[key].label, SUBTITLE)
            tab.put(row + 1, 1, _basis(study, study.inputs[key]), QUIET)
            row = _write_table(tab, row + 2, study.inputs[key], tables[key], [key], BAND) + 1
    for key in long:
        parameter = study.inputs[key]
        description = f"A table of {tab_title}: {parameter.label}"
        tab = document.tab(
            parameter.label, description, _basis(study, parameter), INPUT_COLOR, 1, _short_name(parameter)
        )
        tab.widths([26, *[18] * (tables[key].array[0].size + len(parameter.axes))])
        _write_table(tab, HEADER_ROW, parameter, tables[key], [key], HEADING)
        tab.put(HEADER_ROW, 0, layout.TABLE_KEY, HEADING)
        tab.freeze(HEADER_ROW, 1 + row_axes(parameter))
        targets[key] = tab.reference(0, 1)
    return targets


def write_owned_tables(
    document: Document, study: Study, kind: str, tables: dict[tuple[str, str], Table]
) -> dict[tuple[str, str], str]:
    """Tables that strategies or scenarios replace whole, by name and key, and where each begins."""
    if not tables:
        return {}
    description = f"Tables that a {kind.lower()} replaces whole"
    tab = _tables_tab(document, f"{kind} tables", description, [layout.TABLE_KEY, kind])
    row, targets = HEADER_ROW + 2, {}
    for (name, key), table in tables.items():
        targets[name, key] = tab.reference(row, 2)
        parameter, label = study.inputs.described(key)
        tab.put(row, 2, f"{label} ({parameter.unit.label})", SUBTITLE)
        row = _write_table(tab, row + 1, parameter, table, [key, name], BAND) + 1
    return targets


def row_axes(parameter: Parameter) -> int:
    return max(parameter.row_axes, 1)


def _tables_tab(document: Document, title: str, description: str, headings: Sequence[str]) -> Tab:
    tab = document.tab(title, description, _ADVICE, INPUT_COLOR, len(headings))
    tab.widths([*[34] * len(headings), 40, *[17] * 24])
    tab.put_row(HEADER_ROW, 0, headings, HEADING)
    tab.freeze(HEADER_ROW, 0)
    return tab


def _short_name(parameter: Parameter) -> str:
    """The end of its key, with capitals for an abbreviation that the input's own texts use."""
    used = re.findall(r"\w+", f"{parameter.label} {parameter.help} {parameter.source}")
    words = parameter.key.rpartition(".")[2].split("_")
    name = " ".join(word.upper() if word.upper() in used else word for word in words)
    return name[0].upper() + name[1:]


def _basis(study: Study, parameter: Parameter) -> str:
    year = f" of {study.values[parameter.price_year_key]}" if parameter.price_year_key else ""
    shares = " The shares add up to 1." if parameter.adds_to_one else ""
    is_default = study.values[parameter.key] == parameter.default
    source = parameter.status.capitalize() if is_default else "Changed from the default"
    return f"Unit: {parameter.unit.label}{year}.{shares} {source}: {parameter.source}"


def _row_labels(parameter: Parameter, table: Table) -> list[tuple[str, ...]]:
    return list(product(*([each.label for each in axis.options] for axis in table.axes[: row_axes(parameter)])))


def _write_table(tab: Tab, row: int, parameter: Parameter, table: Table, tags: Sequence[str], heading: Style) -> int:
    """Returns the row after it."""
    down, across = table.axes[: row_axes(parameter)], table.axes[row_axes(parameter) :]
    combinations = product(*([each.label for each in axis.options] for axis in across))
    headings = [" / ".join(labels) or layout.VALUE for labels in combinations]
    first = len(tags) + len(down)
    tab.put_row(row, 0, tags, QUIET)
    tab.put_row(row, len(tags), [axis.label for axis in down], heading, WRAPPED)
    tab.put_row(row, first, headings, heading, RIGHT, WRAPPED)
    labels = _row_labels(parameter, table)
    style = number_style(parameter.unit, table.array.ravel().tolist())
    label_style = EDITABLE if down[0].is_banded else WRAPPED
    for line, (names, numbers) in enumerate(zip(labels, table.array.reshape(len(labels), -1), strict=True), row + 1):
        tab.put_row(line, 0, tags, QUIET)
        tab.put(line, len(tags), names[0], AS_TEXT, label_style)
        tab.put_row(line, len(tags) + 1, names[1:], AS_TEXT, WRAPPED)
        tab.put_row(line, first, numbers.tolist(), EDITABLE, style)
    validate_numbers(tab, (row + 1, first, row + len(labels), first + len(headings) - 1), parameter)
    return row + len(labels) + 1
