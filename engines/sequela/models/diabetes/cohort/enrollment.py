"""Who may start a treatment in a budget's later years."""

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.cohort.basis.grid import AXES
from sequela.models.diabetes.cohort.basis.population import GROUP_YEARS, population, weights_key
from sequela.parameters.values import Values
from sequela.results.outcome import Outcome
from sequela.study.enrollment import AgeGroup, Enrollment

_AGE_LIMITS = ("generic.youngest_age", "generic.oldest_age")


def _eligible_states(outcome: Outcome) -> list[str]:
    return ["prediabetes" if outcome.traces["occupancy"]["prediabetes"][0] else "alive"]


def _age_groups(values: Values, limits: Array) -> list[AgeGroup]:
    """A cohort's people are taken to be spread evenly over its ages."""
    if (age := values.optional_integer("cohorts.start_age")) is not None:
        return [AgeGroup({}, np.where(age < limits, 1.0, 0.0))]
    people, keys = population(values), values.table(weights_key(values)).axes[0].keys
    groups = []
    for position in np.unique(people.positions[:, 0]):
        members = people.positions[:, 0] == position
        youngest = people.start_ages[members][0] - GROUP_YEARS // 2
        shares = people.shares[members].sum() * np.clip((limits - youngest) / GROUP_YEARS, 0, 1)
        groups.append(AgeGroup({"cohorts.age": (keys[position],)}, shares))
    return groups


def _starting_later(values: Values, years: int) -> tuple[Values, float]:
    if not values.flag("generic.given"):
        return values, 1.0
    people, (youngest, oldest) = population(values), map(values.integer, _AGE_LIMITS)
    at_first, then = ((youngest <= ages) & (ages <= oldest) for ages in (people.start_ages, people.start_ages + years))
    offered = then.copy()
    for dimension, name in enumerate(AXES, 1):
        chosen = np.isin(people.axes[dimension].keys, values.selection(f"generic.{name}"))
        offered &= chosen[people.positions[:, dimension]]
    if (at_first != then).any():
        values = values.updated({key: values.integer(key) - years for key in _AGE_LIMITS})
    return values, 1.0 if offered.all() else float(people.shares[offered].sum())


ENROLLMENT = Enrollment(_eligible_states, _age_groups, _starting_later)
