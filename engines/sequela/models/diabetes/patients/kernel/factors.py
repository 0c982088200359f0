"""Risk factors from year to year, before any treatment."""

import math

from sequela.models.diabetes.patients.kernel import layout as at
from sequela.models.diabetes.patients.kernel.floats import Rows, anyone, below, chance_of, exp, log, uniform
from sequela.models.diabetes.patients.kernel.forms import value_of
from sequela.models.diabetes.patients.kernel.layout import Plan
from sequela.numerics.compiled import helper

_RTI_FACTORS, _FACTORS = len(at.RTI_FACTORS), len(at.FACTORS)


@helper
def advance_rti(plan: Plan, state: Rows, year: int) -> None:
    """Years count from 1. The mean gives year k the weight k + 1, and entry is year 0."""
    state[at.LN_TIME] = math.log(year)
    share = 2.0 / ((year + 1) * (year + 2))
    for factor in range(_RTI_FACTORS):
        level = value_of(plan, state, at.PROGRESSION + factor)
        total = state[at.WEIGHTED_SUM + factor] + (year + 1) * level
        state[at.UNTREATED + factor] = state[at.TREATED + factor] = level
        state[at.WEIGHTED_SUM + factor] = total
        state[at.ACTING + factor] = total * share
    if anyone(state[at.SMOKER]):
        chance = chance_of(exp(value_of(plan, state, at.QUITTING) + plan.time_terms[year - 1, at.MOST_EQUATIONS, 0]))
        state[at.SMOKER] *= 1.0 - below(uniform(state[at.KEY], plan.salts[year - 1, at.QUITTING_STREAM]), chance)


@helper
def advance_ukpds(plan: Plan, state: Rows, year: int) -> None:
    """A year's events follow from the levels at its start, so the first year has those of entry."""
    moving = plan.settings[0].moving_factors
    if year > 1:
        state[at.LN_TIME] = log(state[at.DURATION])
        for factor in range(min(moving, _RTI_FACTORS)):
            state[at.UNTREATED + factor] = value_of(plan, state, at.PROGRESSION + factor)
        for factor in range(_RTI_FACTORS, moving):
            change = at.YEARLY_CHANGE + factor - _RTI_FACTORS
            if year % 3 == 2:
                state[at.LN_TIME] = log(state[at.DURATION] + 2.0)
                state[change] = (value_of(plan, state, at.PROGRESSION + factor) - state[at.UNTREATED + factor]) / 3.0
            state[at.UNTREATED + factor] += state[change]
    for factor in range(_FACTORS):
        state[at.ACTING + factor] = state[at.UNTREATED + factor]
    for factor in range(_RTI_FACTORS):
        state[at.TREATED + factor] = state[at.UNTREATED + factor]
