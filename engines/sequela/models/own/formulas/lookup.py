"""Reads a table at an index."""

import numpy as np

from sequela.base.frozen import Array
from sequela.models.own.formulas.functions import Numbers, only
from sequela.study.own.parts import Lookup

# An age that is reached by adding up months must not fall into the row before.
_ROUNDING = 1e-12


def looked_up(table: Lookup, index: Array, cells: Array, at: Numbers, column: Numbers) -> Numbers:
    """`cells` has shape (rows, columns, cases), and `column` counts from 0. NaN where the table has no value."""
    last = len(index) - 1
    slack = _ROUNDING * np.maximum(np.abs(at), 1)
    row = np.clip(np.searchsorted(index, at + slack, side="right") - 1, 0, last)
    has_column = (column >= 0) & (column < cells.shape[1]) & (column == np.floor(column))
    cell = np.where(has_column, column, 0).astype(int), np.arange(cells.shape[2]).reshape(1, 1, -1)
    is_below, is_above = at < index[0] - slack, at > index[-1] + slack
    found = has_column & np.isfinite(at)
    for is_beyond, rule in ((is_below, table.below), (is_above, table.above)):
        found = found & ~(is_beyond & (rule == "refuse"))
    if table.between == "exact":
        found = found & ((np.abs(at - index[row]) <= slack) | is_below | is_above)
    if table.between in ("step", "exact") or not last:
        return only(found, cells[row, *cell])
    at = np.clip(at, -np.inf if table.below == "extend" else index[0], np.inf if table.above == "extend" else index[-1])
    row = np.minimum(row, last - 1)
    value = 0.0
    for coefficients in _pieces(table, index, cells):
        value = value * (at - index[row]) + coefficients[row, *cell]
    return only(found, value)


def _pieces(table: Lookup, index: Array, cells: Array) -> list[Array]:
    """The polynomial between each row and the next, highest power first."""
    if table.between == "linear":
        return [np.diff(cells, axis=0) / np.diff(index)[:, None, None], cells]
    from scipy.interpolate import CubicSpline

    return list(CubicSpline(index, cells, bc_type="natural").c)
