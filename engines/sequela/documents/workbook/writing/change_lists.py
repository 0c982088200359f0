"""The strategies and the scenarios, each a sheet with a row for every change."""

from collections.abc import Mapping

from sequela.base.errors import InputError
from sequela.documents.workbook import layout
from sequela.documents.workbook.writing.document import (
    EDITABLE,
    HEADER_ROW,
    INDENTED,
    QUIET,
    RIGHT,
    WRAPPED,
    Document,
    Tab,
)
from sequela.documents.workbook.writing.document import HEADING as HEADING_STYLE
from sequela.documents.workbook.writing.input_cells import INPUT_COLOR, DropDowns, number_style, put_value, shown
from sequela.documents.workbook.writing.input_tables import write_owned_tables
from sequela.parameters.address import split_owner
from sequela.parameters.table import Table
from sequela.parameters.values import Value, Values
from sequela.study.study import Study

_SPARE_ROWS = 12
_ORDER, _NAME, _KEY, _NEW_VALUE, _SHARED_VALUE, _UNIT, _LABEL, _COMPARATOR = range(8)


def write_strategies(document: Document, study: Study, drop_downs: DropDowns) -> None:
    description = "What each strategy changes, and which is the comparator"
    tab = document.tab("Strategies", description, _advice(layout.STRATEGY), INPUT_COLOR)
    changes = {strategy.name: strategy.changes for strategy in study.strategies}
    first_rows, last_row = _write_changes(tab, study, layout.STRATEGY, changes, drop_downs)
    tab.put(HEADER_ROW, _COMPARATOR, layout.COMPARATOR, HEADING_STYLE)
    for row in range(HEADER_ROW + 1, last_row + 1):
        tab.put(row, _COMPARATOR, "Yes" if row == first_rows[study.comparator] else None, EDITABLE)
    drop_downs.add(tab, (HEADER_ROW + 1, _COMPARATOR, last_row, _COMPARATOR), ["Yes", "No"])


def write_scenarios(document: Document, study: Study, drop_downs: DropDowns) -> None:
    description = "Named sets of changes, which have no effect until one is applied"
    tab = document.tab("Scenarios", description, _advice(layout.SCENARIO), INPUT_COLOR)
    _write_changes(tab, study, layout.SCENARIO, study.scenarios, drop_downs)


def _advice(kind: str) -> str:
    return (
        f"A row for each change: a {kind.lower()}'s name, a key or KEY[ROW,COLUMN], and the new value. "
        + "KEY@STRATEGY sets one strategy's own value. " * (kind == layout.SCENARIO)
        + "This list is complete, so deleting a row removes the change."
    )


def _write_changes(
    tab: Tab, study: Study, kind: str, changes: Mapping[str, Values], drop_downs: DropDowns
) -> tuple[dict[str, int], int]:
    """Returns each one's first row, and the last of the spare rows."""
    tables = {(name, key): new for name in changes for key, new in changes[name].items() if isinstance(new, Table)}
    targets = write_owned_tables(tab.document, study, kind, tables)
    tab.widths([7, 38, 42, 24, 18, 20, 50, 13])
    tab.put_row(HEADER_ROW, 0, [layout.ORDER, kind, layout.CHANGED_KEY], HEADING_STYLE)
    tab.put_row(HEADER_ROW, _NEW_VALUE, [layout.NEW_VALUE, "Shared value"], HEADING_STYLE, RIGHT)
    tab.put_row(HEADER_ROW, _UNIT, ["Unit", layout.INPUT], HEADING_STYLE, INDENTED)
    tab.freeze(HEADER_ROW, 2)
    row, first_rows = HEADER_ROW + 1, {}
    for order, (name, own) in enumerate(changes.items(), 1):
        first_rows[name] = row
        for address in own or [layout.NO_CHANGES]:
            tab.put_row(row, _ORDER, [order, name, address, None], EDITABLE, WRAPPED, {"align": "left"})
            if (name, address) in targets:
                tab.link(row, _NEW_VALUE, layout.SEE_TABLE, targets[name, address], RIGHT)
            if own:
                _write_change(tab, row, study, address, own[address], drop_downs)
            row += 1
    last_row = row + _SPARE_ROWS - 1
    for spare in range(row, last_row + 1):
        tab.put_row(spare, _ORDER, [None] * (_NEW_VALUE + 1), EDITABLE)
    keys = [layout.NO_CHANGES, *sorted(study.inputs)]
    drop_downs.add(tab, (HEADER_ROW + 1, _KEY, last_row, _KEY), keys, show_error=False)
    return first_rows, last_row


def _write_change(tab: Tab, row: int, study: Study, address: str, new: Value, drop_downs: DropDowns) -> None:
    parameter, label = study.inputs.described(address)
    tab.put_row(row, _UNIT, [parameter.unit.label, label], QUIET, WRAPPED, INDENTED)
    if isinstance(new, Table):
        return
    put_value(tab, row, _NEW_VALUE, parameter, new, drop_downs)
    try:
        shared = shown(parameter, study.value(split_owner(address)[0]))
    except InputError:
        return  # a cell of bands that the shared table does not have
    tab.put(row, _SHARED_VALUE, shared, QUIET, RIGHT, WRAPPED, number_style(parameter.unit, [shared]))
