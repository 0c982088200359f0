"""The loop over blocks of cohorts and years."""

from typing import NamedTuple

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.kernel.block import (
    COST_ROWS,
    FIRST_FLOW_ROW,
    FIRST_LEVEL_ROW,
    FIRST_STATE_ROW,
    FIRST_TOTAL_ROW,
    FIRST_UTILITY,
    FLOW_ROWS,
    LEVEL_ROWS,
    NERVE_STATES,
    STATES_PER_FAILURE_STATE,
    Block,
    as_block,
    as_rows,
)
from sequela.models.diabetes.cohort.kernel.events import charge_deaths, count_causes_of_death, count_events
from sequela.models.diabetes.cohort.kernel.gathering import Copies, Inputs, find_copies, gather
from sequela.models.diabetes.cohort.kernel.multiplicative import charge_multiplicative
from sequela.models.diabetes.cohort.kernel.occupancy import count_living, count_states, forget_eyes, value_states
from sequela.models.diabetes.cohort.kernel.transitions import advance, advance_without_eyes, combine_routes
from sequela.numerics.compiled import helper, kernel
from sequela.numerics.lanes import LANES, sum_of_lanes

# How much is worked out, each with all that is before it.
LIFE_YEARS, TOTALS, YEARLY = range(3)


class Options(NamedTuple):
    detail: int
    failure_states: int
    """1 leaves heart failure out."""
    half_cycle: bool
    multiplicative: bool
    additive_utilities: bool
    acquires_risk_factors: bool


class States(NamedTuple):
    """Occupancy is `others` times `nerve`."""

    nerve: Array
    """Shape (rows, nerve states)."""
    others: Array
    """Shape (weightings, rows, states, LANES), and aligned. People enter from the first weighting."""


class Entrants(NamedTuple):
    """The blocks to follow; each array has a row for each."""

    cases: Integers
    kinds: Integers
    ages: Integers
    """At step 0 of the inputs' timeline."""
    steps: Integers
    """The step of that timeline at which it enters."""
    start_years: Integers
    """Of the study."""
    years: Integers
    """How many it is followed for."""
    state_rows: Integers
    weights: Array
    """Shape (blocks, LANES): the factor on each lane of its row of the states."""


class Leavers(NamedTuple):
    """Where those who leave at the end of each year are added up."""

    first_rows: Integers
    """For each block, the row for its first year; later years have the next rows."""
    factors: Array
    """Shape (weightings, years). With no weightings, nobody leaves."""
    states: States


class Sums(NamedTuple):
    """What the kernel adds to."""

    flows: Array
    """Shape (years, FLOW_ROWS)."""
    levels: Array
    """Shape (years + 1, LEVEL_ROWS)."""
    totals: Array
    """Shape (blocks, 3, LANES): cost, QALYs and life years."""


@kernel
def run_cycles(
    memory: Array,
    copies: Copies,
    options: Options,
    inputs: Inputs,
    discounts: Array,
    entrants: Entrants,
    states: States,
    leavers: Leavers,
    sums: Sums,
) -> None:
    """`memory` is the block, as plain numbers. `discounts` has the shape (years, 2), for costs and for QALYs."""
    block, last_case = as_block(memory), -1
    for entrant in range(len(entrants.years)):
        if not _load(block, entrants, entrant, states):
            continue
        case, years = entrants.cases[entrant], entrants.years[entrant]
        kind, age, step = entrants.kinds[entrant], entrants.ages[entrant], entrants.steps[entrant]
        find_copies(block, copies, inputs, case, kind, age, step)
        if case != last_case:
            _load_utilities(block, inputs.state_utilities[min(case, len(inputs.state_utilities) - 1)])
            last_case = case
        if options.detail == LIFE_YEARS:
            _count_life_years(block, copies, options, inputs.numbers, years)
        else:
            for years_on in range(years):
                year = entrants.start_years[entrant] + years_on
                if years_on == 0 or len(leavers.factors):
                    count_states(block, options.failure_states, options.additive_utilities)
                if year == 0 and options.detail == YEARLY:
                    _add_rows(block, FIRST_LEVEL_ROW, LEVEL_ROWS, sums.levels[0])
                gather(block, copies, inputs.numbers, years_on)
                _run_year(block, options)
                _add_totals(block, discounts[year])
                if options.detail == YEARLY:
                    _add_rows(block, FIRST_FLOW_ROW, FLOW_ROWS, sums.flows[year])
                    _add_rows(block, FIRST_LEVEL_ROW, LEVEL_ROWS, sums.levels[year + 1])
                if len(leavers.factors) and years_on + 1 < years:
                    _leave(block, options, leavers, leavers.first_rows[entrant] + years_on, year)
        for total in range(sums.totals.shape[1]):
            for lane in range(LANES):
                sums.totals[entrant, total, lane] += block.numbers[(FIRST_TOTAL_ROW + total) * LANES + lane]


@helper
def _load(block: Block, entrants: Entrants, entrant: int, states: States) -> bool:
    """False if the block has nobody in it."""
    row = entrants.state_rows[entrant]
    block.nerve_total = 0.0
    for nerve in range(NERVE_STATES):
        block.nerve[nerve] = states.nerve[row, nerve]
        block.nerve_total += block.nerve[nerve]
    for lane in range(LANES):
        block.numbers[FIRST_TOTAL_ROW * LANES + lane] = entrants.weights[entrant, lane]
    weights = block.total[0]
    if block.nerve_total == 0 or sum_of_lanes(weights) == 0:
        return False
    entering = as_rows(states.others[0, row])
    for state in range(states.others.shape[2]):
        block.rows[FIRST_STATE_ROW + state] = entering.rows[state] * weights
    block.total[0] = block.total[1] = block.total[2] = 0.0
    return True


@helper
def _load_utilities(block: Block, utilities: Array) -> None:
    block.best_utility = utilities[0, 0]
    for nerve in range(NERVE_STATES):
        for state in range(utilities.shape[1]):
            block.state_utility[nerve, state] = utilities[nerve, state]
            block.numbers[FIRST_UTILITY + nerve * utilities.shape[1] + state] = utilities[nerve, state]
            block.best_utility = max(block.best_utility, utilities[nerve, state])


@helper
def _run_year(block: Block, options: Options) -> None:
    for row in range(FIRST_FLOW_ROW, FIRST_FLOW_ROW + COST_ROWS):
        block.rows[row] = 0.0
    block.qalys = block.life_years = 0.0
    years_at_start = 0.5 if options.half_cycle else 1.0
    combine_routes(block)
    value_states(block, options.failure_states, years_at_start)
    count_events(block, options.failure_states)
    if options.detail == YEARLY:
        count_causes_of_death(block, options.failure_states)
    if options.multiplicative:
        charge_multiplicative(block, years_at_start, 1.0)
    advance(block, options.failure_states)
    count_states(block, options.failure_states, options.additive_utilities)
    charge_deaths(block)
    if options.half_cycle:
        value_states(block, options.failure_states, 1 - years_at_start)
        if options.multiplicative:
            charge_multiplicative(block, 1 - years_at_start, 0.0)


@helper
def _count_life_years(block: Block, copies: Copies, options: Options, numbers: Array, years: int) -> None:
    """Nobody dies of eye disease, so this follows a third of the states."""
    years_at_start = 0.5 if options.half_cycle else 1.0
    forget_eyes(block, options.failure_states)
    alive = count_living(block, options.failure_states)
    for years_on in range(years):
        gather(block, copies, numbers, years_on)
        combine_routes(block)
        advance_without_eyes(block, options.failure_states)
        at_start, alive = alive, count_living(block, options.failure_states)
        block.total[2] += years_at_start * at_start + (1 - years_at_start) * alive


@helper
def _add_totals(block: Block, discounts: Array) -> None:
    cost = 0.0
    for row in range(COST_ROWS):
        cost += block.rows[FIRST_FLOW_ROW + row]
    block.total[0] += cost * discounts[0]
    block.total[1] += block.qalys * discounts[1]
    block.total[2] += block.life_years


@helper
def _add_rows(block: Block, first: int, count: int, sums: Array) -> None:
    for row in range(count):
        sums[row] += sum_of_lanes(block.rows[first + row])


@helper
def _leave(block: Block, options: Options, leavers: Leavers, row: int, year: int) -> None:
    """Survivors may acquire risk factors, and then leave. All who are added to one row must be alike in `nerve`."""
    states = options.failure_states * STATES_PER_FAILURE_STATE
    if options.acquires_risk_factors:
        for state in range(FIRST_STATE_ROW, FIRST_STATE_ROW + states):
            moved = 0.0
            for lane in range(LANES):
                moved += block.numbers[state * LANES + lane] * block.acquiring[lane]
            block.rows[state] = moved
    if block.nerve_total * block.leaving > 0:
        for weighting in range(len(leavers.factors)):
            share = block.nerve_total * block.leaving * leavers.factors[weighting, year]
            left = as_rows(leavers.states.others[weighting, row])
            for state in range(states):
                left.rows[state] += share * block.rows[FIRST_STATE_ROW + state]
        for nerve in range(NERVE_STATES):
            leavers.states.nerve[row, nerve] = block.nerve[nerve] / block.nerve_total
            block.nerve[nerve] *= 1 - block.leaving
