"""Fills the block with each year's inputs."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.kernel.block import FIRST_PLAIN_NUMBER, INPUT_ROWS, LANE_INPUT_ROWS, Block
from sequela.numerics.compiled import helper
from sequela.numerics.lanes import LANES, side_by_side

Indexes = NDArray[np.uint32]
"""Unsigned, which spares numba's test for a negative index."""

# A row of `Inputs.layout`. Its numbers are an array of the shape (cases or 1, cohorts as in its pattern, periods).
START, CASE_STRIDE, PATTERN, PERIODS, CLOCK = range(5)
# What a row's periods are: there is just one, or those of the timeline, or one for each age or each step.
NO_CLOCK, BY_PERIOD, BY_AGE, BY_STEP = range(4)
# Kinds of row: a plain number, lanes that are all alike, and lanes that differ.
_PLAIN, _ALIKE, _DIFFERENT = range(3)

_COHORT_SHAPE = (2, 5, 2, 2, 2)
KINDS = int(np.prod(_COHORT_SHAPE)) // LANES
"""Of block, for one age."""
PATTERNS = {shape: number for number, shape in enumerate(product(*((1, length) for length in _COHORT_SHAPE)))}
"""An input has length 1 on the cohort axes that it does not depend on."""


def by_block(on_cohort_axes: NDArray[Any]) -> NDArray[Any]:
    """The last five axes, as kinds of block (sex, race and smoking) and lanes (hypertension and cholesterol)."""
    return on_cohort_axes.swapaxes(-1, -2).swapaxes(-2, -3).reshape(*on_cohort_axes.shape[:-5], KINDS, LANES)


_PLACES = np.array(
    [by_block(np.broadcast_to(np.arange(np.prod(shape)).reshape(shape), _COHORT_SHAPE)) for shape in PATTERNS], np.int64
)


def differs_by_lane(pattern: int) -> bool:
    return bool(np.ptp(_PLACES[pattern, 0]))


class Inputs(NamedTuple):
    numbers: Array
    layout: Integers
    """A row for each input row."""
    first_periods: Integers
    """By age at entry."""
    youngest_age: int
    state_utilities: Array
    """Shape (cases or 1, nerve states, other states)."""


class Copies(NamedTuple):
    """What is copied into the block each year: from where in its first year, and to where. By kind of row."""

    sources: Indexes
    """Shape (kinds, rows, LANES)."""
    targets: Indexes
    counts: Indexes


def new_copies() -> Copies:
    return Copies(*(np.empty(shape, np.uint32) for shape in ((3, INPUT_ROWS, LANES), (3, INPUT_ROWS), 3)))


@helper
def find_copies(block: Block, copies: Copies, inputs: Inputs, case: int, kind: int, age: int, step: int) -> None:
    """For people `step` years after they entered at `age`. It also fills the rows that never change."""
    layout, (sources, targets, counts) = inputs.layout, copies
    by_period, by_age = inputs.first_periods[age] + step, age + step - inputs.youngest_age
    counts[_PLAIN] = counts[_ALIKE] = counts[_DIFFERENT] = 0
    for row in range(INPUT_ROWS):
        clock, places, periods = layout[row, CLOCK], _PLACES[layout[row, PATTERN], kind], layout[row, PERIODS]
        start = layout[row, START] + case * layout[row, CASE_STRIDE]
        start += (clock == BY_PERIOD) * by_period + (clock == BY_AGE) * by_age + (clock == BY_STEP) * step
        first = start + places[0] * periods
        if row >= LANE_INPUT_ROWS:
            which, target = _PLAIN, FIRST_PLAIN_NUMBER + row - LANE_INPUT_ROWS
            block.numbers[target] = inputs.numbers[first]
        elif places[0] == places[LANES - 1]:
            which, target = _ALIKE, row
            block.rows[row] = inputs.numbers[first]
        else:
            which, target = _DIFFERENT, row
            for lane in range(LANES):
                block.numbers[row * LANES + lane] = inputs.numbers[start + places[lane] * periods]
        if clock != NO_CLOCK:
            targets[which, counts[which]] = target
            for lane in range(LANES):
                sources[which, counts[which], lane] = start + places[lane] * periods
            counts[which] += 1


@helper
def gather(block: Block, copies: Copies, numbers: Array, years_on: int) -> None:
    (sources, targets, counts), now = copies, numbers[years_on:]
    # Each row is stored whole. One that was stored lane by lane could not be loaded until that was done.
    for row in range(counts[_DIFFERENT]):
        each = sources[_DIFFERENT, row]
        block.rows[targets[_DIFFERENT, row]] = side_by_side(now[each[0]], now[each[1]], now[each[2]], now[each[3]])
    for row in range(counts[_ALIKE]):
        block.rows[targets[_ALIKE, row]] = now[sources[_ALIKE, row, 0]]
    for row in range(counts[_PLAIN]):
        block.numbers[targets[_PLAIN, row]] = now[sources[_PLAIN, row, 0]]
