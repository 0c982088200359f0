"""Turns dials for many cases at once, for a model that takes each input as an array."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sequela.base.frozen import Array
from sequela.decision.dials import Dial
from sequela.parameters.declaration import Kind
from sequela.parameters.table import Table
from sequela.parameters.validation import SHARE_TOLERANCE
from sequela.parameters.values import Values


def turned_columns(
    values: Values, strategy: int, dials: Sequence[Dial], positions: Array
) -> tuple[dict[str, Array], NDArray[np.bool]]:
    """A strategy's changed inputs, as `Dial.turned` would give them case by case; and which cases are allowed."""
    columns: dict[str, Array] = {}
    parameters = {}
    for dial, numbers in zip(dials, positions.T, strict=True):
        is_turned = ~np.isnan(numbers)
        if strategy in dial.strategies and is_turned.any():
            key, value = dial.parameter.key, values[dial.parameter.key]
            if key not in columns:
                cells = value.array if isinstance(value, Table) else np.array(value, dtype=float)
                columns[key], parameters[key] = np.repeat(cells[None], len(positions), axis=0), dial.parameter
            columns[key][is_turned] = _turned(dial, columns[key][is_turned], numbers[is_turned], strategy)
    is_allowed = np.ones(len(positions), dtype=bool)
    for key, column in columns.items():
        unit = parameters[key].unit
        is_allowed &= ((column >= unit.minimum) & (column <= unit.maximum)).reshape(len(column), -1).all(axis=1)
        if parameters[key].adds_to_one:
            is_allowed &= (np.abs(column.sum(axis=-1) - 1) <= SHARE_TOLERANCE).reshape(len(column), -1).all(axis=1)
    return columns, is_allowed


def _turned(dial: Dial, current: Array, numbers: Array, strategy: int) -> Array:
    if current.ndim == 1:
        return numbers.round() if dial.parameter.kind is Kind.INTEGER else numbers
    if dial.cell is None:
        factors = numbers.reshape(-1, *[1] * (current.ndim - 1))
        return current * np.where(dial.scaled_cells.get(strategy, True), factors, 1.0)
    if dial.parameter.adds_to_one and dial.keeps_total:
        rest = 1 - current[:, *dial.cell]
        current[:, *dial.cell[:-1]] *= np.divide(1 - numbers, rest, out=np.ones_like(rest), where=rest > 0)[:, None]
    current[:, *dial.cell] = numbers
    return current
