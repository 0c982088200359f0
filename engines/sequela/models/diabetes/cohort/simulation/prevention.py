"""Prediabetes (impaired glucose tolerance) and its prevention: the report's section 10.

At the end of each year of prediabetes, survivors may acquire hypertension or high cholesterol, and then diabetes. Each
year's new cases are followed to the end on their own clock.
"""

from typing import NamedTuple

import numpy as np

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.basis.effects import Effects
from sequela.models.diabetes.cohort.basis.grid import (
    HIGH_CHOLESTEROL,
    HYPERTENSIVE,
    LAST_AGE,
    Quantity,
    Timeline,
)
from sequela.models.diabetes.cohort.basis.reader import Reader, remembered
from sequela.models.diabetes.cohort.kernel.cycles import LIFE_YEARS, TOTALS, Entrants, Leavers, Options, States
from sequela.models.diabetes.cohort.kernel.gathering import KINDS, Inputs
from sequela.models.diabetes.cohort.simulation.leavers import yearly_leavers
from sequela.models.diabetes.cohort.simulation.ledger import Ledger, Start, empty_states, share_of, starting_states
from sequela.models.diabetes.cohort.simulation.packing import Packed, course, pack, plan, planned_arms
from sequela.models.diabetes.equations.cardiovascular import risk
from sequela.numerics.lanes import LANES

# A program's cheaper forms have the effects of its standard one.
_EFFECTS_OF = {"generic_metformin": "metformin", "group_lifestyle": "lifestyle"}


class Onset(NamedTuple):
    """Per person at the start; both have an entry for the start of each year and one for the end."""

    in_prediabetes: Array
    ever_diabetes: Array


class Prevention:
    def __init__(self, values: Reader, start: Start) -> None:
        self._values, self._start = values, start
        self._states = starting_states(values, "prevention.initial_{}")
        ages, years = start.entrants.ages, start.people.years
        timeline = Timeline.of(ages, years).in_prediabetes
        is_additive = values.choice("utilities.method") == "additive"
        effects = Effects(utility_change=values.number(f"prevention.{_family(values)}_utility") if is_additive else 0.0)
        program = _program_inputs(values, timeline.clocks["step"].timeline)
        self._prediabetes = course(values, timeline, plan(values, timeline, effects), program)
        # Onset comes at the end of a year, so the youngest case is a year older than the youngest cohort.
        self._onset_ages = np.arange(min(ages.min() + 1, LAST_AGE), LAST_AGE + 1)
        early_years = values.integer("glycemic.years_to_diagnosis")
        self._diabetes = _courses(values, Timeline.of(self._onset_ages, years, -early_years, -early_years))

    def follow(self, ledger: Ledger, entrants: Entrants) -> tuple[Array, Onset]:
        """The totals by the block that people start in and the lane that they are in at the time."""
        cases = yearly_leavers(entrants, self._states)
        totals = self._follow_prediabetes(ledger, entrants, cases.leavers)
        survivors = ledger.levels[1:, 0].copy()
        onset = _spared(self._values, "diabetes_onset", "diabetes", np.arange(len(survivors))).ravel()
        new = cases.entrants._replace(ages=cases.entrants.ages + cases.entrants.steps, steps=0 * cases.entrants.steps)
        cases.add_to(totals, self._follow_diabetes(ledger, new, cases.leavers.states, ledger.options))
        return totals, Onset(np.append(1, survivors * (1 - onset)), np.append(0, np.cumsum(survivors * onset)))

    def by_cohort(self) -> Array:
        """Shape (totals, cohorts). People change lanes, so those who start in each are followed apart."""
        start = self._start
        ledger = Ledger(self._values, start.people.years, TOTALS)
        alone = (start.entrants._replace(weights=start.entrants.weights * lane) for lane in np.eye(LANES))
        return start.by_cohort(np.stack([self.follow(ledger, each)[0].sum(axis=-1) for each in alone], axis=-1))

    def totals(self) -> Array:
        """Faster than the yearly sums: the cases of one age are followed together, whichever year they come in.

        What lies ahead of them is the same, and linear in their number. So each is weighted by its year's discount.
        """
        entrants = self._start.entrants
        ledger = Ledger(self._values, self._start.people.years, TOTALS)
        if not self._cases_of_an_age_are_alike():
            return np.asarray(self.follow(ledger, entrants)[0].sum(axis=(0, 2)))
        rates, ages = sorted({0.0, *ledger.rates}), self._onset_ages
        rows = np.arange(KINDS * len(ages))
        factors: Array = (1 + np.array(rates, np.float64)[:, np.newaxis]) ** -np.arange(1, len(ledger.discounts) + 1)
        cases = empty_states(len(rates), len(rows), self._states.others.shape[2])
        leavers = Leavers(entrants.kinds * len(ages) + entrants.ages + 1 - ages[0], factors, cases)
        totals: Array = self._follow_prediabetes(ledger, entrants, leavers).sum(axis=(0, 2))
        zeros, age, weights = 0 * rows, np.tile(ages, KINDS), np.ones((len(rows), LANES))
        new = Entrants(zeros, rows // len(ages), age, zeros, zeros, LAST_AGE + 1 - age, rows, weights)
        for weighting, rate in enumerate(rates):
            options = ledger.options._replace(detail=TOTALS if rate in ledger.rates else LIFE_YEARS)
            later = self._follow_diabetes(ledger, new, States(cases.nerve, cases.others[weighting:]), options)
            totals += later.sum(axis=(0, 2)) * [each == rate for each in (*ledger.rates, 0.0)]
        return totals

    def _cases_of_an_age_are_alike(self) -> bool:
        """They are if no horizon cuts some short, and the nerve path stands still in prediabetes."""
        entrants, hazards = self._start.entrants, self._values.rows("prevention.hazards")
        has_amputations = self._values.rows("prevention.initial_neuropathy")["amputation"]
        is_lifelong = (entrants.ages + entrants.years > LAST_AGE).all()
        return bool(is_lifelong) and not (hazards["neuropathy"] or hazards["amputation"] or has_amputations)

    def _follow_prediabetes(self, ledger: Ledger, entrants: Entrants, leavers: Leavers) -> Array:
        options = ledger.options._replace(acquires_risk_factors=True)
        return ledger.follow(self._prediabetes, entrants, self._states, leavers, options)

    def _follow_diabetes(self, ledger: Ledger, cases: Entrants, states: States, options: Options) -> Array:
        arms = ((inputs, share_of(cases, share)) for share, inputs in self._diabetes)
        return np.asarray(sum(ledger.follow(inputs, members, states, options=options) for inputs, members in arms))


@remembered
def _courses(values: Reader, timeline: Timeline) -> list[tuple[Quantity, Inputs]]:
    """Each arm's share and inputs after onset, which no prevention program changes."""
    return [(arm.share, course(values, timeline, arm_plan)) for arm, arm_plan in planned_arms(values, timeline)]


def _family(values: Reader) -> str:
    program = values.choice("prevention.program")
    return _EFFECTS_OF.get(program, program)


def _spared(values: Reader, name: str, outcome: str, years: Integers) -> Array:
    """A yearly rate, less the program's reduction."""
    reduction = values.on_grid(f"prevention.{_family(values)}_{outcome}_reduction", years)
    return values.on_grid(f"prevention.{name}", years) * (1 - reduction)


@remembered
def _program_inputs(values: Reader, timeline: Timeline) -> Packed:
    hypertension, cholesterol = (
        risk(_spared(values, f"{name}_hazard", name, timeline.step)) for name in ("hypertension", "cholesterol")
    )

    # From normal pressure and from hypertension, and likewise for cholesterol: in the order of the lanes.
    pressures = (np.where(HYPERTENSIVE, hypertension, 1 - hypertension), HYPERTENSIVE)
    levels = (np.where(HIGH_CHOLESTEROL, cholesterol, 1 - cholesterol), HIGH_CHOLESTEROL)
    acquiring = tuple(pressure * level for pressure in pressures for level in levels)
    price = (
        values.price_on_grid(f"prevention.{values.choice('prevention.program')}_cost", timeline.step)
        + values.price_on_grid(f"prevention.{_family(values)}_outside_care_cost")
        + values.price("prevention.test_cost")
    )
    onset = _spared(values, "diabetes_onset", "diabetes", timeline.step)
    return pack({"acquiring": acquiring, "leaving": onset, "prevention_price": price}, timeline)
