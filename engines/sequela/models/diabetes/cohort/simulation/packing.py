"""Lays the inputs of a course of treatment out for the kernel. A part whose inputs have not changed is used again."""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.basis.effects import Arm, Effects
from sequela.models.diabetes.cohort.basis.grid import Quantities, Timeline
from sequela.models.diabetes.cohort.basis.reader import Reader, remembered
from sequela.models.diabetes.cohort.interventions import arms
from sequela.models.diabetes.cohort.kernel import gathering
from sequela.models.diabetes.cohort.kernel.block import INPUT_ROWS, INPUTS, PLAIN_INPUTS
from sequela.models.diabetes.cohort.simulation.year_inputs import Inputs, parts
from sequela.models.diabetes.cohort.valuation.utilities import state_utilities
from sequela.parameters.values import Values

Plan = list[tuple[Inputs, Timeline, Effects]]
"""What each part is to be worked out from."""

_FIRST_ROWS = dict(zip(INPUTS, accumulate((math.prod(shape) for shape in INPUTS.values()), initial=0), strict=False))
_CLOCKS = {"period": gathering.BY_PERIOD, "age": gathering.BY_AGE, "step": gathering.BY_STEP}
_ZERO = np.zeros(1)


class Layout(NamedTuple):
    rows: tuple[tuple[int, ...], ...]
    """Each input row's number, and then its row of the kernel's layout, with its start among the part's numbers."""
    size: int


class Packed(NamedTuple):
    layout: Layout
    numbers: Array


@remembered
def planned_arms(values: Reader, timeline: Timeline) -> list[tuple[Arm, Plan]]:
    """Those with anyone in them."""
    return [(arm, plan(values, timeline, arm.effects)) for arm in arms(values, timeline) if np.any(arm.share)]


@remembered
def plan(values: Reader, timeline: Timeline, effects: Effects) -> Plan:
    return [(part.inputs, *part.simplest(timeline, effects)) for part in parts(values)]


def course(values: Reader, timeline: Timeline, plan: Plan, *further: Packed) -> gathering.Inputs:
    packed = [*(_packer(inputs)(values, own, effects) for inputs, own, effects in plan), *further]
    layout = _joined(tuple(each.layout for each in packed))
    numbers = np.concatenate([_ZERO, *(each.numbers for each in packed)])
    return gathering.Inputs(numbers, layout, timeline.first_period, int(timeline.age[0]), state_utilities(values))


@lru_cache(maxsize=64)
def _joined(parts: tuple[Layout, ...]) -> Integers:
    layout, first = np.zeros((INPUT_ROWS, gathering.CLOCK + 1), np.int64), len(_ZERO)
    for part in parts:
        for row, start, *strides in part.rows:
            layout[row] = first + start, *strides
        first += part.size
    return layout


@cache
def _packer(inputs: Inputs) -> Callable[[Values, Timeline, Effects], Packed]:
    def packed(values: Reader, timeline: Timeline, effects: Effects) -> Packed:
        return pack(inputs(values, timeline, effects), timeline)

    return remembered(packed)


def pack(inputs: Quantities, timeline: Timeline) -> Packed:
    rows, arrays, start = [], [], 0
    for name, given in inputs.items():
        quantities = given if isinstance(given, tuple) else (given,)
        if len(quantities) != math.prod(INPUTS[name]):
            raise ValueError(f"The kernel needs {INPUTS[name]} rows of {name}")
        for row, quantity in enumerate(map(np.asarray, quantities), _FIRST_ROWS[name]):
            strides = _strides(quantity.shape, len(timeline.age), timeline.clock, name in PLAIN_INPUTS)
            rows.append((row, start, *strides))
            arrays.append(quantity.ravel())
            start += quantity.size
    return Packed(Layout(tuple(rows), start), np.concatenate(arrays, dtype=np.float64))


@lru_cache(maxsize=1024)
def _strides(shape: tuple[int, ...], timeline_periods: int, clock: str, is_plain: bool) -> tuple[int, ...]:
    """The rest of a row of the layout. The kernel does not check its indexes, so no wrong shape may reach it."""
    cases, *cohorts, periods = (1,) * (7 - len(shape)) + shape
    pattern = gathering.PATTERNS[tuple(cohorts)]
    if periods not in (1, timeline_periods) or (is_plain and gathering.differs_by_lane(pattern)):
        raise ValueError(f"{shape} is not a shape that this input can have")
    case_stride = math.prod(shape[1:]) if cases > 1 else 0
    return case_stride, pattern, periods, _CLOCKS[clock] if periods > 1 else gathering.NO_CLOCK
