"""Lays the inputs of a course of treatment out for the kernel. A part whose inputs have not changed is used again."""

import math
from collections.abc import Callable, Iterable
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


class Packed(NamedTuple):
    rows: Integers
    layout: Integers
    """For each of those input rows, with its start among these numbers."""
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
    layout, start = np.zeros((INPUT_ROWS, gathering.CLOCK + 1), np.int64), len(_ZERO)
    for rows, own_layout, numbers in packed:
        layout[rows] = own_layout
        layout[rows, gathering.START] += start
        start += len(numbers)
    numbers = np.concatenate([_ZERO, *(each.numbers for each in packed)])
    return gathering.Inputs(numbers, layout, timeline.first_period, int(timeline.age[0]), state_utilities(values))


@cache
def _packer(inputs: Inputs) -> Callable[[Values, Timeline, Effects], Packed]:
    def packed(values: Reader, timeline: Timeline, effects: Effects) -> Packed:
        return pack(inputs(values, timeline, effects), timeline)

    return remembered(packed)


def pack(inputs: Quantities, timeline: Timeline) -> Packed:
    rows: list[int] = []
    layout, arrays, start = [], [], 0
    for name, given in inputs.items():
        quantities: Iterable[Array] = map(np.asarray, given if isinstance(given, tuple) else (given,))
        first = _FIRST_ROWS[name]
        for quantity in quantities:
            layout.append((start, *_strides(quantity.shape, len(timeline.age), timeline.clock, name in PLAIN_INPUTS)))
            arrays.append(quantity.ravel())
            start += quantity.size
        rows += range(first, first + math.prod(INPUTS[name]))
        if len(rows) != len(layout):
            raise ValueError(f"The kernel needs {INPUTS[name]} rows of {name}")
    return Packed(np.array(rows), np.array(layout, np.int64), np.concatenate(arrays, dtype=np.float64))


@lru_cache(maxsize=1024)
def _strides(shape: tuple[int, ...], timeline_periods: int, clock: str, is_plain: bool) -> tuple[int, ...]:
    """The rest of a row of the layout. The kernel does not check its indexes, so no wrong shape may reach it."""
    cases, *cohorts, periods = (1,) * (7 - len(shape)) + shape
    pattern = gathering.PATTERNS[tuple(cohorts)]
    if periods not in (1, timeline_periods) or (is_plain and gathering.differs_by_lane(pattern)):
        raise ValueError(f"{shape} is not a shape that this input can have")
    case_stride = math.prod(shape[1:]) if cases > 1 else 0
    return case_stride, pattern, periods, _CLOCKS[clock] if periods > 1 else gathering.NO_CLOCK
