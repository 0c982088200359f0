"""Turns the dials of many cases at once."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequela.base.frozen import Array, Integers
from sequela.decision.dials import Dial
from sequela.parameters.declaration import Kind
from sequela.parameters.table import Table
from sequela.parameters.validation import SHARE_TOLERANCE
from sequela.parameters.values import Value, Values
from sequela.study.batch import Batch


class Turned(NamedTuple):
    batch: Batch
    """A run for each strategy that a dial moves, in each case that is possible."""
    run_cases: Integers
    problems: list[str]
    """Why each case is impossible; empty if it is not. They have no values in them, so like cases can be counted."""


def turned(strategies: Sequence[Values], dials: Sequence[Dial], positions: Array) -> Turned:
    """`positions` has a row for each case and a column for each dial. NaN leaves a dial alone."""
    arrays: list[dict[str, Array]] = [{} for _ in strategies]
    is_moved, problems = np.zeros((len(positions), len(strategies)), bool), [""] * len(positions)

    def refuse(cases: Integers, failing: NDArray[np.bool] | np.bool, problem: str) -> None:
        for case in cases[failing].tolist():
            problems[case] = problems[case] or problem

    is_turned = ~np.isnan(positions)
    used = [(dial, at, np.flatnonzero(is_turned[:, at])) for at, dial in enumerate(dials) if is_turned[:, at].any()]
    for dial, column, cases in used:
        key, unit = dial.parameter.key, dial.parameter.unit
        for strategy in dial.strategies:
            if key not in arrays[strategy]:
                arrays[strategy][key] = _repeated(strategies[strategy][key], len(positions))
            numbers = _turn(dial, arrays[strategy][key], cases, positions[cases, column], strategy)
            is_moved[cases, strategy] = True
            if not unit.minimum <= numbers.min() <= numbers.max() <= unit.maximum:
                name = f"{dial.label} ({dial.name})"
                refuse(cases, (numbers < unit.minimum).any(axis=1), f"{name} is below {unit.minimum:g}")
                refuse(cases, (numbers > unit.maximum).any(axis=1), f"{name} is above {unit.maximum:g}")
    for dial, _, cases in used:
        for strategy in dial.strategies if dial.parameter.adds_to_one else ():
            gaps = np.abs(arrays[strategy][dial.parameter.key][cases].sum(axis=-1) - 1).reshape(len(cases), -1)
            refuse(cases, (gaps > SHARE_TOLERANCE).any(axis=1), conflict(dial.parameter.place))
    is_moved[[bool(problem) for problem in problems]] = False
    run_cases, run_strategies = np.nonzero(is_moved)
    arrays = [{key: each[rows] for key, each in own.items()} for own, rows in zip(arrays, is_moved.T, strict=True)]
    whole = frozenset(dial.parameter.key for dial, _, _ in used if dial.parameter.kind is Kind.INTEGER)
    return Turned(Batch(strategies, run_strategies, arrays, whole), run_cases, problems)


def conflict(place: str) -> str:
    return f"{place} conflicts with other inputs"


def _repeated(value: Value, cases: int) -> Array:
    numbers = value.array if isinstance(value, Table) else np.array(np.nan if value is None else value, dtype=float)
    return np.repeat(numbers[np.newaxis], cases, axis=0)


def _turn(dial: Dial, array: Array, cases: Integers, numbers: Array, strategy: int) -> Array:
    """Change these cases of the array. Gives what must be within the input's limits, in a row for each."""
    if dial.is_factor:
        factors = numbers.reshape(-1, *[1] * (array.ndim - 1))
        array[cases] *= np.where(dial.scaled_cells.get(strategy, True), factors, 1.0)
        return array[cases].reshape(len(cases), -1)
    cell: tuple[Any, ...] = (cases, *(dial.cell or ()))
    if dial.parameter.adds_to_one and dial.keeps_total:
        others = 1 - array[cell]
        room = np.divide(1 - numbers, others, out=np.ones(len(cases)), where=others > 0)
        array[cell[:-1]] *= room[:, np.newaxis]
    array[cell] = np.round(numbers) if dial.parameter.kind is Kind.INTEGER else numbers
    return numbers[:, np.newaxis]
