"""The loop over cohorts and years."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.kernel.block import (
    ALL_ROWS,
    CARRIED_ROWS,
    COST_ROWS,
    FIRST_CARRIED_ROW,
    FIRST_FLOW_ROW,
    FIRST_LEVEL_ROW,
    FIRST_TOTAL_ROW,
    FLOW_ROWS,
    GRID_AXES,
    INPUT_ROWS,
    LEVEL_ROWS,
    NERVE_STATES,
    WEIGHT_ROW,
    Block,
    as_block,
)
from sequela.models.diabetes.cohort.kernel.events import count_events
from sequela.models.diabetes.cohort.kernel.multiplicative import charge_multiplicative
from sequela.models.diabetes.cohort.kernel.occupancy import count_states, value_states
from sequela.models.diabetes.cohort.kernel.transitions import advance, combine_routes
from sequela.numerics.compiled import helper, kernel
from sequela.numerics.lanes import LANES, aligned_rows, sum_of_lanes

Indexes = NDArray[np.uint32]
"""Unsigned, which spares numba's test for a negative index."""


class Options(NamedTuple):
    failure_states: int
    """1 leaves heart failure out."""
    half_cycle: bool
    multiplicative: bool


class Inputs(NamedTuple):
    numbers: Array
    """A number for each input row, used if it is the same for all; then the other rows' arrays, end to end."""
    layout: Integers
    """For each input row, where its array starts, and then its stride on each axis."""


class Entrants(NamedTuple):
    """The kinds of people to follow; each array has a row for each kind."""

    places: Integers
    """Where its first year is, on each axis of the inputs."""
    years: Integers
    """How many it is followed for."""
    state_rows: Integers
    """Its row of the starting states."""
    shares: Array
    """The part of that row that it is."""
    cohorts: Integers
    """The starting cohort that it came from."""


class Sums(NamedTuple):
    """What the kernel adds to."""

    flows: Array
    """Shape (years, FLOW_ROWS), per person of the whole population."""
    levels: Array
    """Shape (years + 1, LEVEL_ROWS), likewise."""
    cohort_totals: Array
    """Shape (cohorts, 3): cost, QALYs and life years, per person of each cohort."""


class Valuation(NamedTuple):
    cohort_weights: Array
    discounts: Array
    """Shape (years, 2), for costs and for QALYs."""
    state_utilities: Array


class Workspace(NamedTuple):
    memory: Array
    """The block, as plain numbers."""
    sources: Indexes
    """Where each lane of each input row finds its first year."""
    alike_rows: Indexes
    unlike_rows: Indexes


def new_workspace() -> Workspace:
    alike_rows, unlike_rows = np.empty((2, INPUT_ROWS), np.uint32)
    return Workspace(aligned_rows(ALL_ROWS), np.empty((INPUT_ROWS, LANES), np.uint32), alike_rows, unlike_rows)


@kernel
def run_cycles(
    workspace: Workspace,
    options: Options,
    valuation: Valuation,
    inputs: Inputs,
    entrants: Entrants,
    states: Array,
    first_year: int,
    keep_states: bool,
    sums: Sums,
) -> None:
    """Follow the entrants from `first_year` of the study.

    `states` has CARRIED_ROWS columns; with `keep_states`, each entrant's
    row is replaced by its states at the end.
    """
    memory, sources, alike_rows, unlike_rows = workspace
    block, years = as_block(memory), entrants.years
    for row in range(INPUT_ROWS):
        block.rows[row] = inputs.numbers[row]
    first = 0
    while first < len(years):
        count = 1
        while count < LANES and first + count < len(years) and years[first + count] == years[first]:
            count += 1
        for lane in range(LANES):
            # Spare lanes repeat the last entrant, with no weight.
            entrant = first + min(lane, count - 1)
            _load(memory, sources, lane, inputs, entrants, entrant, states)
            memory[WEIGHT_ROW, lane] = valuation.cohort_weights[entrants.cohorts[entrant]] if lane < count else 0.0
        alike, unlike = _sort_rows(sources, inputs.layout, alike_rows, unlike_rows)
        block.total_cost = block.total_qalys = block.total_life_years = 0.0
        count_states(block, options.failure_states, valuation.state_utilities)
        if first_year == 0:
            _add_levels(block, sums.levels, first_year)
        for step in range(years[first]):
            _gather(block, memory, inputs.numbers, sources, alike_rows[:alike], unlike_rows[:unlike], step)
            _run_year(block, options, valuation.state_utilities)
            _add_flows(block, sums.flows, valuation.discounts, first_year + step)
            _add_levels(block, sums.levels, first_year + step + 1)
        for lane in range(count):
            for total in range(sums.cohort_totals.shape[1]):
                sums.cohort_totals[entrants.cohorts[first + lane], total] += memory[FIRST_TOTAL_ROW + total, lane]
            if keep_states:
                for row in range(CARRIED_ROWS):
                    states[entrants.state_rows[first + lane], row] = memory[FIRST_CARRIED_ROW + row, lane]
        first += count


@helper
def _load(
    memory: Array, sources: Indexes, lane: int, inputs: Inputs, entrants: Entrants, entrant: int, states: Array
) -> None:
    state_row = entrants.state_rows[entrant]
    for row in range(CARRIED_ROWS):
        memory[FIRST_CARRIED_ROW + row, lane] = states[state_row, row]
    for row in range(NERVE_STATES):
        memory[FIRST_CARRIED_ROW + row, lane] *= entrants.shares[entrant]
    for row in range(INPUT_ROWS):
        source = inputs.layout[row, 0]
        if source == row:
            continue
        for axis in range(GRID_AXES):
            source += inputs.layout[row, 1 + axis] * entrants.places[entrant, axis]
        sources[row, lane] = source
        memory[row, lane] = inputs.numbers[source]


@helper
def _sort_rows(sources: Indexes, layout: Integers, alike_rows: Indexes, unlike_rows: Indexes) -> tuple[int, int]:
    """Split the rows that change in time by whether all lanes read the same number, as most do, and count each kind."""
    alike = unlike = 0
    for row in range(INPUT_ROWS):
        if layout[row, GRID_AXES] == 0:
            continue
        differing = 0
        for lane in range(LANES):
            differing += sources[row, lane] != sources[row, 0]
        if differing:
            unlike_rows[unlike] = row
            unlike += 1
        else:
            alike_rows[alike] = row
            alike += 1
    return alike, unlike


@helper
def _gather(
    block: Block, memory: Array, numbers: Array, sources: Indexes, alike_rows: Indexes, unlike_rows: Indexes, step: int
) -> None:
    """Copy into the block this year's values of the inputs that change."""
    offset = np.uint32(step)
    for row in alike_rows:
        block.rows[row] = numbers[sources[row, 0] + offset]
    for row in unlike_rows:
        for lane in range(LANES):
            memory[row, lane] = numbers[sources[row, lane] + offset]


@helper
def _run_year(block: Block, options: Options, state_utilities: Array) -> None:
    for row in range(FIRST_FLOW_ROW, FIRST_LEVEL_ROW):
        block.rows[row] = 0.0
    years_at_start = 0.5 if options.half_cycle else 1.0
    combine_routes(block)
    value_states(block, years_at_start)
    count_events(block, options.failure_states)
    if options.multiplicative:
        charge_multiplicative(block, options.failure_states, years_at_start, 1.0)
    advance(block, options.failure_states)
    count_states(block, options.failure_states, state_utilities)
    if options.half_cycle:
        value_states(block, 1 - years_at_start)
        if options.multiplicative:
            charge_multiplicative(block, options.failure_states, 1 - years_at_start, 0.0)


@helper
def _add_flows(block: Block, flows: Array, discounts: Array, year: int) -> None:
    for row in range(FLOW_ROWS):
        flows[year, row] += sum_of_lanes(block.rows[FIRST_FLOW_ROW + row] * block.weight)
    cost = 0.0
    for row in range(COST_ROWS):
        cost += block.rows[FIRST_FLOW_ROW + row]
    block.total_cost += cost * discounts[year, 0]
    block.total_qalys += block.qalys * discounts[year, 1]
    block.total_life_years += block.life_years


@helper
def _add_levels(block: Block, levels: Array, year: int) -> None:
    for row in range(LEVEL_ROWS):
        levels[year, row] += sum_of_lanes(block.rows[FIRST_LEVEL_ROW + row] * block.weight)
