"""Follows people through their years, LANES at a time.

Complications are drawn, but death is not: each person carries their chance of being alive, and is followed to the last
age. That has the same mean as drawing it and much less noise, and no lane stands idle.
"""

from sequela.models.diabetes.patients.kernel import layout as at
from sequela.models.diabetes.patients.kernel import ledger
from sequela.models.diabetes.patients.kernel.events import (
    ANGINA,
    bad_luck,
    chance_of_death,
    draw_complications,
    remember,
)
from sequela.models.diabetes.patients.kernel.factors import advance_rti, advance_ukpds
from sequela.models.diabetes.patients.kernel.floats import Each, Rows, anyone, below, either, least, most, rows_of
from sequela.models.diabetes.patients.kernel.forms import set_fixed_parts
from sequela.models.diabetes.patients.kernel.layout import Floats, Plan
from sequela.models.diabetes.patients.kernel.pathway import treat
from sequela.numerics.compiled import helper, kernel

_FACTORS, _RTI_FACTORS = len(at.FACTORS), len(at.RTI_FACTORS)


@kernel
def follow(plan: Plan, people: Floats, memory: Floats, yearly: Floats, totals: Floats) -> None:
    """Adds to `yearly` (years, ledger rows) and fills `totals` (blocks, PERSON_TOTALS) for `people` (blocks, rows).

    If `yearly` stops at TOTAL_ROWS only the totals are worked out, and if at RATE_ROWS only the rates. `memory` holds
    the ROWS.
    """
    state, settings, kept = rows_of(memory, 0), plan.settings[0], yearly.shape[1]
    for block in range(len(people)):
        _enter(plan, state, rows_of(people, block * at.PERSON_ROWS))
        own, alive = rows_of(totals, block * totals.shape[1]), state[at.COUNTS]
        for year in range(1, len(yearly) + 1):
            if settings.is_ukpds:
                advance_ukpds(plan, state, year)
            else:
                advance_rti(plan, state, year)
            treat(plan, state, year)
            draw_complications(plan, state, year)
            chance, history, event = chance_of_death(plan, state)
            is_too_old = below(settings.last_age, state[at.AGE])
            died = alive * most(chance, is_too_old)
            sums = rows_of(yearly, (year - 1) * kept)
            if kept != at.RATE_ROWS:
                _value_year(plan, state, sums, own, year, alive, died)
            if kept > at.TOTAL_ROWS:
                ledger.count_rates(state, sums, alive, is_too_old, chance, history, event)
            if kept == at.RATE_ROWS:
                # A trial's ratio for death would otherwise rest on the few events in which its arms differ.
                sums[at.DIED + 2] += alive * (is_too_old - 1.0) * bad_luck(plan, state, history)
            if kept > at.RATE_ROWS:
                ledger.count_details(plan, state, sums, alive)
            remember(plan, state, year)
            alive -= died
            # Numbers too small for single precision slow a processor a hundredfold.
            alive *= below(1e-12, alive)
            if not anyone(1.0 - is_too_old):
                break


@helper
def _value_year(plan: Plan, state: Rows, sums: Rows, own: Rows, year: int, alive: Each, died: Each) -> None:
    settings = plan.settings[0]
    lived = alive - settings.unlived_share * died
    cost = ledger.cost_of_care(plan, state, sums, alive, lived, died)
    if len(plan.steps):
        cost += ledger.cost_of_treatment(plan, state, sums, year, alive, lived)
    if settings.is_societal:
        cost += ledger.lost_productivity(plan, state, sums, alive, lived)
    qalys = lived * ledger.utility(plan, state)
    sums[at.QALYS] += qalys
    sums[at.LIFE_YEARS] += lived
    own[0] += plan.discounts[year - 1, 0] * cost
    own[1] += plan.discounts[year - 1, 1] * qalys
    own[2] += lived


@helper
def _enter(plan: Plan, state: Rows, person: Rows) -> None:
    for row in range(at.PERSON_ROWS):
        state[row] = person[row]
    for row in range(at.PERSON_ROWS, at.FIXED_PART):
        state[row] = 0.0
    state[at.ONE], state[at.MALE] = 1.0, 1.0 - state[at.FEMALE]
    state[at.EGFR_TO_60], state[at.EGFR_OVER_60] = least(state[at.EGFR], 60.0), most(state[at.EGFR] - 60.0, 0.0)
    state[at.AGE], state[at.DURATION] = state[at.AGE_ENTRY], state[at.DURATION_ENTRY]
    for factor in range(_FACTORS):
        state[at.UNTREATED + factor] = state[at.BASELINE + factor]
    for factor in range(_RTI_FACTORS):
        state[at.WEIGHTED_SUM + factor] = state[at.BASELINE + factor]
    if plan.settings[0].is_ukpds:
        state[at.HISTORY + ANGINA] = either(state[at.HISTORY + ANGINA], state[at.CORONARY_DISEASE])
    set_fixed_parts(plan, state)
