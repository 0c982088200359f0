"""The loop over cohorts and years."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequela.compiled import helper, kernel
from sequela.frozen import Array, Integers
from sequela.models.diabetes.kernel.block import (
    CARRIED_ROWS,
    COST_ROWS,
    FIRST_CARRIED_ROW,
    FIRST_FLOW_ROW,
    FIRST_LEVEL_ROW,
    FLOW_ROWS,
    INPUT_ROWS,
    LANES,
    LEVEL_ROWS,
    Block,
)
from sequela.models.diabetes.kernel.events import count_events
from sequela.models.diabetes.kernel.multiplicative import charge_multiplicative
from sequela.models.diabetes.kernel.occupancy import count_states, value_states
from sequela.models.diabetes.kernel.transitions import advance, combine_routes


class Options(NamedTuple):
    failure_states: int
    """1 leaves heart failure out."""
    half_cycle: bool
    multiplicative: bool


@kernel
def run_cycles(
    blocks: NDArray[np.void],
    memory: Array,
    options: Options,
    inputs: Array,
    layout: Integers,
    places: Integers,
    years: Integers,
    weights: Array,
    carried: Array,
    first_year: int,
    discounts: Array,
    flows: Array,
    levels: Array,
    totals: Array,
) -> None:
    """Follow each cohort for its number of years, from `first_year` of the study.

    blocks, memory: one BLOCK, and the same bytes as numbers.
    inputs, layout: all input arrays end to end, and for each input row its start and then its strides.
    places: (cohorts, axes) where each cohort's first year is in those arrays; the last axis is time.
    carried: (cohorts, CARRIED_ROWS) the states, which are replaced by those at the end.
    discounts: (years, 2) for costs and for QALYs.
    flows, levels: (years, rows) and (years + 1, rows), to which each cohort is added with its weight.
    totals: (cohorts, 3) receives each cohort's cost, QALYs and life years.
    """
    block = blocks[0]
    sources = np.empty(INPUT_ROWS * LANES, np.uint32)
    first = 0
    while first < len(years):
        count = 1
        while count < LANES and first + count < len(years) and years[first + count] == years[first]:
            count += 1
        _load(block, memory, sources, layout, places, weights, carried, first, count)
        count_states(block, options.failure_states)
        if first_year == 0:
            _add_weighted(block, memory, FIRST_LEVEL_ROW, LEVEL_ROWS, levels, 0)
        for step in range(years[first]):
            year = first_year + step
            _gather(memory, inputs, layout, sources, step)
            _run_year(block, memory, options)
            _add_weighted(block, memory, FIRST_FLOW_ROW, FLOW_ROWS, flows, year)
            _add_weighted(block, memory, FIRST_LEVEL_ROW, LEVEL_ROWS, levels, year + 1)
            _add_to_totals(block, memory, discounts[year, 0], discounts[year, 1])
        _store(block, memory, carried, totals, first, count)
        first += count


@helper
def _run_year(block: Block, memory: Array, options: Options) -> None:
    for position in range(FIRST_FLOW_ROW * LANES, FIRST_LEVEL_ROW * LANES):
        memory[position] = 0.0
    years_at_start = 0.5 if options.half_cycle else 1.0
    combine_routes(block)
    value_states(block, years_at_start)
    count_events(block, options.failure_states)
    if options.multiplicative:
        charge_multiplicative(block, options.failure_states, years_at_start, 1.0)
    advance(block, options.failure_states)
    count_states(block, options.failure_states)
    if options.half_cycle:
        value_states(block, 1 - years_at_start)
        if options.multiplicative:
            charge_multiplicative(block, options.failure_states, 1 - years_at_start, 0.0)


@helper
def _load(
    block: Block,
    memory: Array,
    sources: NDArray[np.uint32],
    layout: Integers,
    places: Integers,
    weights: Array,
    carried: Array,
    first: int,
    count: int,
) -> None:
    """Spare lanes repeat the last cohort, with no weight."""
    for lane in range(LANES):
        cohort = first + min(lane, count - 1)
        block.weight[lane] = weights[cohort] if lane < count else 0.0
        block.total_cost[lane] = block.total_qalys[lane] = block.total_life_years[lane] = 0.0
        for row in range(CARRIED_ROWS):
            memory[(FIRST_CARRIED_ROW + row) * LANES + lane] = carried[cohort, row]
        for row in range(INPUT_ROWS):
            source = layout[row, 0]
            for axis in range(6):
                source += layout[row, 1 + axis] * places[cohort, axis]
            sources[row * LANES + lane] = source


@helper
def _gather(memory: Array, inputs: Array, layout: Integers, sources: NDArray[np.uint32], step: int) -> None:
    """Copy this year's inputs into the block. Those that never change are copied only at the start."""
    offset = np.uint32(step)
    for row in range(INPUT_ROWS):
        if step == 0 or layout[row, -1] != 0:
            for position in range(row * LANES, (row + 1) * LANES):
                memory[position] = inputs[sources[position] + offset]


@helper
def _add_weighted(block: Block, memory: Array, first_row: int, rows: int, sums: Array, year: int) -> None:
    for row in range(rows):
        start = np.uint32((first_row + row) * LANES)
        total = 0.0
        for lane in range(LANES):
            total += memory[start + lane] * block.weight[lane]
        sums[year, row] += total


@helper
def _add_to_totals(block: Block, memory: Array, cost_discount: float, qaly_discount: float) -> None:
    for lane in range(LANES):
        cost = 0.0
        for row in range(FIRST_FLOW_ROW, FIRST_FLOW_ROW + COST_ROWS):
            cost += memory[row * LANES + lane]
        block.total_cost[lane] += cost * cost_discount
        block.total_qalys[lane] += block.qalys[lane] * qaly_discount
        block.total_life_years[lane] += block.life_years[lane]


@helper
def _store(block: Block, memory: Array, carried: Array, totals: Array, first: int, count: int) -> None:
    for lane in range(count):
        for row in range(CARRIED_ROWS):
            carried[first + lane, row] = memory[(FIRST_CARRIED_ROW + row) * LANES + lane]
        totals[first + lane, 0] = block.total_cost[lane]
        totals[first + lane, 1] = block.total_qalys[lane]
        totals[first + lane, 2] = block.total_life_years[lane]
