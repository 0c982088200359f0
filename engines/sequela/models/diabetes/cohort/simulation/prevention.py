"""Prediabetes (impaired glucose tolerance) and its prevention: the report's section 10.

Each year, those still in prediabetes go through the kernel once. Survivors may then acquire hypertension or
high cholesterol, and then diabetes. Each year's new cases are followed to the end on their own clock.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.basis.effects import Effects
from sequela.models.diabetes.cohort.basis.grid import CHOLESTEROL_AXIS, HYPERTENSION_AXIS, LAST_AGE, Timeline
from sequela.models.diabetes.cohort.basis.prices import Prices
from sequela.models.diabetes.cohort.kernel.block import NERVE_STATES
from sequela.models.diabetes.cohort.simulation.ledger import (
    Group,
    Ledger,
    Packed,
    pack,
    starting_group,
    starting_states,
)
from sequela.models.diabetes.cohort.simulation.year_inputs import inputs_by_arm, year_inputs
from sequela.models.diabetes.equations.cardiovascular import risk
from sequela.parameters.values import Values

_ACQUIRED = {"hypertension": HYPERTENSION_AXIS, "cholesterol": CHOLESTEROL_AXIS}
# A program's cheaper forms have the effects of its standard one.
_EFFECTS_OF = {"generic_metformin": "metformin", "group_lifestyle": "lifestyle"}


class Onset(NamedTuple):
    """Per person at the start; both have an entry for the start of each year and one for the end."""

    in_prediabetes: Array
    ever_diabetes: Array


def follow_prevention(values: Values, prices: Prices, ledger: Ledger) -> Onset:
    population, years = ledger.population, np.arange(ledger.population.years)
    program = values.choice("prevention.program")
    family = _EFFECTS_OF.get(program, program)

    def spared(outcome: str) -> Array:
        return 1 - values.table(f"prevention.{family}_{outcome}_reduction").at(years)

    onset = values.table("prevention.diabetes_onset").at(years) * spared("diabetes")
    acquiring = {name: risk(values.table(f"prevention.{name}_hazard").at(years) * spared(name)) for name in _ACQUIRED}
    prediabetes = _prediabetes_inputs(values, prices, ledger, program, family)
    # Onset comes at the end of a year, so the youngest case is a year older than the youngest cohort.
    onset_ages = np.arange(min(population.start_ages.min() + 1, LAST_AGE), LAST_AGE + 1)
    early_years = values.integer("glycemic.years_to_diagnosis")
    timeline = Timeline.of(onset_ages, population.years, -early_years, -early_years)
    courses = [(share, pack(inputs, timeline)) for share, inputs in inputs_by_arm(values, prices, timeline)]

    group, states = _with_room_for_risk_factors(
        starting_group(population), starting_states(values, "prevention.initial_{}")
    )
    nerve, others = states[:, :NERVE_STATES], states[:, NERVE_STATES:]
    pairs = {name: _acquiring_pairs(group, axis) for name, axis in _ACQUIRED.items()}
    weights = population.shares[group.cohorts]
    remaining, cases = np.ones(len(years) + 1), np.zeros(len(years) + 1)
    for year in years.tolist():
        ledger.follow_for_a_year(prediabetes, group, states, year)
        for name, (without, having) in pairs.items():
            moved = others[without] * acquiring[name][year]
            others[without] -= moved
            others[having] += moved
        survivors = nerve.sum(axis=1) * others.sum(axis=1) @ weights
        remaining[year + 1], cases[year + 1] = survivors * (1 - onset[year]), survivors * onset[year]
        group = group.take(np.flatnonzero(group.ages + year < LAST_AGE))
        if year + 1 < len(years):
            new_cases = group._replace(ages=group.ages + year + 1)
            for share, inputs in courses:
                ledger.follow_to_the_end(inputs, new_cases, states, share * onset[year], year + 1)
        nerve *= 1 - onset[year]
    return Onset(remaining, np.cumsum(cases))


def _prediabetes_inputs(values: Values, prices: Prices, ledger: Ledger, program: str, family: str) -> Packed:
    timeline = Timeline.of(ledger.population.start_ages, ledger.population.years)
    never = np.full_like(timeline.step, -1)
    timeline = replace(timeline, duration=never, treatment_year=never, prediabetes=True)
    is_additive = values.choice("utilities.method") == "additive"
    effects = Effects(utility_change=values.number(f"prevention.{family}_utility") if is_additive else 0.0)
    inputs = year_inputs(values, prices, timeline, effects)
    inputs["prevention_price"] = (
        prices.on_grid(f"prevention.{program}_cost", timeline.step)
        + prices.on_grid(f"prevention.{family}_outside_care_cost")
        + prices.of("prevention.test_cost")
    )
    return pack(inputs, timeline)


def _with_room_for_risk_factors(group: Group, states: Array) -> tuple[Group, Array]:
    """Add an empty kind for each combination of risk factors that a cohort can acquire.

    A cohort's kinds share one `nerve`, since no risk factor touches it. So people move between them by `state`.
    """
    for axis in _ACQUIRED.values():
        lacking = group.places[:, axis] == 0
        copies = 1 + lacking
        added = (np.cumsum(copies) - 1)[lacking]
        group = group.take(np.repeat(np.arange(len(copies)), copies))
        group.places[added, axis] = 1
        group.state_rows[added] = 1
    empty = states.copy()
    empty[:, NERVE_STATES:] = 0
    return group._replace(state_rows=np.arange(len(group.ages))), np.concatenate([states, empty])[group.state_rows]


def _acquiring_pairs(group: Group, axis: int) -> tuple[Integers, Integers]:
    """The rows that lack a risk factor, and for each the row that differs only in having it."""
    kinds = 4 * group.cohorts + 2 * group.places[:, HYPERTENSION_AXIS] + group.places[:, CHOLESTEROL_AXIS]
    without = np.flatnonzero(group.places[:, axis] == 0)
    return without, np.searchsorted(kinds, kinds[without] + (2 if axis == HYPERTENSION_AXIS else 1))
