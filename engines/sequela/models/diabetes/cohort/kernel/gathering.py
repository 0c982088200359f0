"""Fills the block with each year's inputs."""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.kernel.block import INPUT_ROWS, LANE_INPUT_ROWS, Block
from sequela.numerics.compiled import helper
from sequela.numerics.lanes import LANES

Indexes = NDArray[np.uint32]
"""Unsigned, which spares numba's test for a negative index."""

# A row of `Inputs.layout`. Its numbers are an array of the shape (cases or 1, cohorts as in its pattern, periods).
START, CASE_STRIDE, PATTERN, PERIODS, CLOCK = range(5)
# What a row's periods are: there is just one, or those of the timeline, or one for each age or each step.
NO_CLOCK, BY_PERIOD, BY_AGE, BY_STEP = range(4)
# The lists of rows that change from year to year.
_PLAIN, _ALIKE, _UNLIKE = range(3)

_COHORT_SHAPE = (2, 5, 2, 2, 2)
KINDS = int(np.prod(_COHORT_SHAPE)) // LANES
"""Of block, for one age."""
PATTERNS = {shape: number for number, shape in enumerate(product(*((1, length) for length in _COHORT_SHAPE)))}
"""An input has length 1 on the cohort axes that it does not depend on."""


def by_block(on_cohort_axes: Array) -> Array:
    """The last five axes, as kinds of block and their lanes."""
    return on_cohort_axes.reshape(*on_cohort_axes.shape[:-5], KINDS, LANES)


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


class Sources(NamedTuple):
    """Where this block's first year is among the numbers."""

    places: Indexes
    """Shape (INPUT_ROWS, LANES)."""
    changing_rows: Indexes
    """Shape (3, INPUT_ROWS)."""
    counts: Indexes
    """The length of each of those lists."""


def new_sources() -> Sources:
    return Sources(*(np.empty(shape, np.uint32) for shape in ((INPUT_ROWS, LANES), (3, INPUT_ROWS), 3)))


@helper
def find_sources(
    block: Block, memory: Array, sources: Sources, inputs: Inputs, case: int, kind: int, age: int, step: int
) -> None:
    """For people `step` years after they entered at `age`. It also fills the rows that never change."""
    layout = inputs.layout
    readings = (0, inputs.first_periods[age] + step, age + step - inputs.youngest_age, step)
    sources.counts[_PLAIN] = sources.counts[_ALIKE] = sources.counts[_UNLIKE] = 0
    for row in range(INPUT_ROWS):
        start = layout[row, START] + case * layout[row, CASE_STRIDE] + readings[layout[row, CLOCK]]
        pattern, periods = layout[row, PATTERN], layout[row, PERIODS]
        first = sources.places[row, 0] = start + _PLACES[pattern, kind, 0] * periods
        if row >= LANE_INPUT_ROWS:
            sort = _PLAIN
            block.numbers[row - LANE_INPUT_ROWS] = inputs.numbers[first]
        elif _PLACES[pattern, kind, 0] == _PLACES[pattern, kind, LANES - 1]:
            sort = _ALIKE
            block.rows[row] = inputs.numbers[first]
        else:
            sort = _UNLIKE
            for lane in range(LANES):
                place = sources.places[row, lane] = start + _PLACES[pattern, kind, lane] * periods
                memory[row, lane] = inputs.numbers[place]
        if layout[row, CLOCK] != NO_CLOCK:
            sources.changing_rows[sort, sources.counts[sort]] = row
            sources.counts[sort] += 1


@helper
def gather(block: Block, memory: Array, sources: Sources, numbers: Array, years_on: int) -> None:
    places, rows, counts = sources
    offset = np.uint32(years_on)
    for row in rows[_UNLIKE, : counts[_UNLIKE]]:
        for lane in range(LANES):
            memory[row, lane] = numbers[places[row, lane] + offset]
    for row in rows[_ALIKE, : counts[_ALIKE]]:
        block.rows[row] = numbers[places[row, 0] + offset]
    for row in rows[_PLAIN, : counts[_PLAIN]]:
        block.numbers[row - np.uint32(LANE_INPUT_ROWS)] = numbers[places[row, 0] + offset]
