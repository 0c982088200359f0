"""Addresses name an input (`stroke.fatality`) or one cell of a table (`chd.first_mi_fatality[55-64,male]`).

With `@STRATEGY` after it, an address names that strategy's own value.
"""

import re

from sequela.base.errors import InputError, Problem
from sequela.parameters.declaration import Parameter
from sequela.parameters.table import Cell, Table
from sequela.parameters.values import Value

AND_EQUALS = " and equals"
"""After the strategy in the input that an analysis varies, it takes in those that set the same value."""
_CELL_ADDRESS = re.compile(r"([^\[\]]*)\[([^\[\]]*)\]\s*")
_OWNED_ADDRESS = re.compile(r"([^\[@]*(?:\[[^\]]*\]\s*)?)@(.*)", re.DOTALL)


def split_owner(name: str) -> tuple[str, str | None]:
    """The address, and the strategy if one is named. A strategy's name may hold any sign."""
    match = _OWNED_ADDRESS.fullmatch(name)
    return (match[1].strip(), match[2]) if match else (name, None)


def owned(address: str, strategy: str | None) -> str:
    return address if strategy is None else f"{address}@{strategy}"


def split_address(address: str) -> tuple[str, tuple[str, ...]]:
    """The key, and the cell's labels if there are any."""
    match = _CELL_ADDRESS.fullmatch(address)
    if match is None:
        return address.strip(), ()
    return match[1].strip(), tuple(label.strip() for label in match[2].split(","))


def cell_address(key: str, table: Table, cell: Cell) -> str:
    return f"{key}[{','.join(table.keys_of(cell))}]"


def cell_place(parameter: Parameter, table: Table, cell: Cell) -> str:
    return f"{parameter.label} ({cell_address(parameter.key, table, cell)})"


def find_cell(parameter: Parameter, table: Value, labels: tuple[str, ...]) -> tuple[Table, Cell]:
    def refusal(fault: str, remedy: str) -> InputError:
        return InputError(Problem(parameter.place, fault, remedy, f"{parameter.key}[{','.join(labels)}]"))

    if not isinstance(table, Table):
        raise refusal(f"[{','.join(labels)}] names a cell, but this input is no table", "Use the key alone.")
    if len(labels) != len(table.axes):
        example = cell_address(parameter.key, table, next(table.cells()))
        names = ", ".join(axis.label.lower() for axis in table.axes)
        raise refusal(f"[{','.join(labels)}] does not name one cell", f"Give its {names}, as in {example}.")
    cell = []
    for axis, label in zip(table.axes, labels, strict=True):
        position = axis.find(label)
        if position is None:
            fault = f'it has no "{label}" under {axis.label.lower()}'
            raise refusal(fault, f"Use one of {', '.join(axis.keys)}.")
        cell.append(position)
    return table, tuple(cell)
