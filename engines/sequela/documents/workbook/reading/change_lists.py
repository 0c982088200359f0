"""Reads the strategies and the scenarios. Each list is complete: what it lacks is removed."""

import math
from dataclasses import replace

from sequela.base.errors import InputError
from sequela.documents.workbook import layout
from sequela.documents.workbook.layout import Owner
from sequela.documents.workbook.reading.gathered import Gathered
from sequela.documents.workbook.reading.lines import Line, find_lines
from sequela.parameters.address import owned, split_address, split_owner
from sequela.parameters.declaration import Kind, Parameter
from sequela.parameters.table import Table
from sequela.parameters.text import folded, tidy
from sequela.parameters.values import Value, Values
from sequela.study.strategy import naming_problems
from sequela.tabular.cells import Spot, is_same
from sequela.tabular.records import number_in
from sequela.tabular.sheet import Sheet, Unreadable, text_of


def read_changes(gathered: Gathered, sheet: Sheet, kind: str) -> bool:
    """Returns whether the sheet has a list of this kind."""
    lines = find_lines(sheet, [kind, layout.CHANGED_KEY, layout.NEW_VALUE], [layout.ORDER, layout.COMPARATOR])
    if lines is None:
        return False
    changes: dict[str, dict[str, Value]] = {}
    orders: dict[str, float] = {}
    comparators: dict[str, Spot] = {}
    for line in lines:
        with gathered.problems.catching():
            name = _name(gathered, line, kind, list(changes))
            if name is None:
                continue
            gathered.spots.setdefault(((kind, name), ""), line[kind])
            own = changes.setdefault(name, {})
            orders[name] = min(orders.get(name, math.inf), _order(line))
            if kind == layout.STRATEGY and _is_comparator(gathered, line):
                comparators[name] = line[layout.COMPARATOR]
            _read_change(gathered, line, (kind, name), own)
    if not any(layout.ORDER in line.columns for line in lines):
        orders |= {name: order for order, name in enumerate(gathered.changes_of(kind))}
    found = {name: Values(changes[name]) for name in sorted(changes, key=lambda name: orders.get(name, math.inf))}
    if gathered.changes.setdefault(kind, found) != found:
        first = Spot(sheet, lines[0].header_row if lines else 1, 1)
        raise first.refusal(f"this is a second, different list under {kind}", "Delete one of the two sheets.")
    if kind == layout.STRATEGY and lines:
        _choose_comparator(gathered, lines[0], comparators)
    return True


def _name(gathered: Gathered, line: Line, kind: str, earlier: list[str]) -> str | None:
    """None for a row that is only a title or a note."""
    spot, key = line[kind], line[layout.CHANGED_KEY].text
    is_change = gathered.is_key(key) or folded(key) == layout.NO_CHANGES
    if not spot.text:
        if is_change:
            raise spot.refusal("the cell is empty", f"Name the {kind.lower()} that makes this change.")
        return None
    known = [*gathered.changes_of(kind), *earlier]
    name = gathered.spelled(spot, known)
    is_numbered = isinstance(line.content(layout.ORDER), float)
    if not is_change and not is_numbered and (line.row < line.header_row or name not in known):
        if line.row > line.header_row and line.content(layout.NEW_VALUE) is not None:
            return name
        if line.row > line.header_row:
            gathered.notes.append(f'{spot.place}: "{spot.text}" has no changed key, so it was taken for a note.')
        return None
    line.check_width()
    if kind == layout.STRATEGY:
        with spot.blamed():
            if problems := naming_problems([name]):
                raise InputError(*problems)
    return name


def _order(line: Line) -> float:
    order = number_in(line.sheet, line.content(layout.ORDER))
    if isinstance(order, Unreadable):
        raise line[layout.ORDER].refusal(order.fault, order.remedy)
    return math.inf if math.isnan(order) else order


def _is_comparator(gathered: Gathered, line: Line) -> bool:
    if line.content(layout.COMPARATOR) is None:
        return False
    any_input = next(iter(gathered.study.inputs.values()))
    flag = replace(any_input, key="comparator", label="Comparator", kind=Kind.FLAG, options=(), none_means="")
    return bool(line[layout.COMPARATOR].value(flag, None))


def _choose_comparator(gathered: Gathered, line: Line, marked: dict[str, Spot]) -> None:
    header = Spot(line.sheet, line.header_row, line.columns.get(layout.COMPARATOR, line.columns[layout.STRATEGY]))
    if len(marked) == 1:
        ((gathered.comparator, gathered.spots[layout.SHARED, layout.COMPARATOR]),) = marked.items()
    elif not marked and gathered.record is None and layout.COMPARATOR not in line.columns and gathered.study.definition:
        # In a model that was built in a workbook, it is the first, unless the study has one of them as its own.
        names = list(gathered.changes[layout.STRATEGY])
        gathered.comparator = None if gathered.study.comparator in names or not names else names[0]
    elif (
        marked
        or layout.COMPARATOR in line.columns
        or gathered.study.comparator not in gathered.changes[layout.STRATEGY]
    ):
        fault = f"{len(marked) or 'no'} strategies are marked as the comparator"
        remedy = f"Write Yes under {layout.COMPARATOR} beside exactly one."
        raise next(reversed(marked.values()), header).refusal(fault, remedy)


def _read_change(gathered: Gathered, line: Line, owner: Owner, changes: dict[str, Value]) -> None:
    key_spot, spot = line[layout.CHANGED_KEY], line[layout.NEW_VALUE]
    typed = tidy(key_spot.text)
    if folded(typed) == layout.NO_CHANGES and spot.content is None:
        return
    if folded(typed) in ("", layout.NO_CHANGES):
        remedy = f'Enter an input\'s key, or "{layout.NO_CHANGES}" and no value.'
        raise key_spot.refusal("the row has no input's key", remedy)
    typed, strategy = split_owner(typed)
    if strategy is not None and owner[0] == layout.STRATEGY:
        raise key_spot.refusal("a strategy's changes are all its own", f'Leave out "@{strategy}".')
    with key_spot.blamed():
        parameter = gathered.study.inputs.find(typed)
    labels = split_address(typed)[1]
    address = owned(f"{parameter.key}[{','.join(labels)}]" if labels else parameter.key, strategy)
    current = gathered.changes_of(owner[0]).get(owner[1], Values())
    address = next((known for known in (*current, *changes) if folded(known) == folded(address)), address)
    new: Value
    if labels:
        new = spot.number(parameter, current.get(address))
    elif parameter.kind is Kind.TABLE and folded(text_of(spot.content)) == folded(layout.SEE_TABLE):
        new = _owned_table(gathered, owner, parameter, strategy, spot, current.get(address))
        if new is None:
            return
    else:
        new = spot.value(
            parameter, current.get(address, gathered.study.values[parameter.key] if parameter.axes else None)
        )
    gathered.claim((owner, address), spot, is_same(changes.setdefault(address, new), new))


def _owned_table(
    gathered: Gathered, owner: Owner, parameter: Parameter, strategy: str | None, spot: Spot, current: Value
) -> Table | None:
    for whose, key in gathered.owned_tables:
        if whose == owner and folded(key) == folded(owned(parameter.key, strategy)):
            return gathered.owned_tables.pop((whose, key))
    kind, name = owner
    if not isinstance(current, Table):
        remedy = f'Add it to the sheet "{kind} tables", under the same name, or change single cells instead.'
        raise spot.refusal(f'there is no table of {parameter.place} for "{name}"', remedy)
    gathered.notes.append(f'{spot.place}: the file lacks this table, so "{name}" keeps the one that it has.')
    return current
