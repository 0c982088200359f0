"""Fills the block with each year's inputs."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.kernel.block import FIRST_PLAIN_NUMBER, INPUT_ROWS, LANE_INPUT_ROWS, Block
from sequela.numerics.compiled import helper
from sequela.numerics.lanes import LANES

Indexes = NDArray[np.uint32]
"""Unsigned, which spares numba's test for a negative index."""

# A row of `Inputs.layout`. Its numbers are an array of the shape (cases or 1, cohorts as in its pattern, periods).
START, CASE_STRIDE, PATTERN, PERIODS, CLOCK = range(5)
# What a row's periods are: there is just one, or those of the timeline, or one for each age or each step.
NO_CLOCK, BY_PERIOD, BY_AGE, BY_STEP = range(4)
_FIRST_ALIKE = INPUT_ROWS * LANES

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
    """What is copied into the block each year: from where in its first year, and to where."""

    sources: Indexes
    targets: Indexes
    counts: Indexes
    """Each array is two lists: of single numbers, and from `_FIRST_ALIKE` of rows whose lanes are all alike."""


def new_copies() -> Copies:
    sources, targets = np.empty((2, _FIRST_ALIKE + INPUT_ROWS), np.uint32)
    return Copies(sources, targets, np.empty(2, np.uint32))


@helper
def find_copies(block: Block, copies: Copies, inputs: Inputs, case: int, kind: int, age: int, step: int) -> None:
    """For people `step` years after they entered at `age`. It also fills the rows that never change."""
    layout, singles, alike = inputs.layout, 0, _FIRST_ALIKE
    by_period, by_age = inputs.first_periods[age] + step, age + step - inputs.youngest_age
    for row in range(INPUT_ROWS):
        clock, pattern, periods = layout[row, CLOCK], layout[row, PATTERN], layout[row, PERIODS]
        start = layout[row, START] + case * layout[row, CASE_STRIDE]
        start += (clock == BY_PERIOD) * by_period + (clock == BY_AGE) * by_age + (clock == BY_STEP) * step
        is_plain, changes = row >= LANE_INPUT_ROWS, clock != NO_CLOCK
        if not is_plain and _PLACES[pattern, kind, 0] == _PLACES[pattern, kind, LANES - 1]:
            copies.sources[alike], copies.targets[alike] = start + _PLACES[pattern, kind, 0] * periods, row
            block.rows[row] = inputs.numbers[copies.sources[alike]]
            alike += changes
            continue
        for lane in range(1 if is_plain else LANES):
            copies.sources[singles] = start + _PLACES[pattern, kind, lane] * periods
            copies.targets[singles] = FIRST_PLAIN_NUMBER + row - LANE_INPUT_ROWS if is_plain else row * LANES + lane
            block.numbers[copies.targets[singles]] = inputs.numbers[copies.sources[singles]]
            singles += changes
    copies.counts[0], copies.counts[1] = singles, alike


@helper
def gather(block: Block, copies: Copies, numbers: Array, years_on: int) -> None:
    sources, targets, counts = copies
    offset = np.uint32(years_on)
    for single in range(np.uint32(0), counts[0]):
        block.numbers[targets[single]] = numbers[sources[single] + offset]
    for alike in range(np.uint32(_FIRST_ALIKE), counts[1]):
        block.rows[targets[alike]] = numbers[sources[alike] + offset]
