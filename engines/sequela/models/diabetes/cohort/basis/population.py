"""Which cohorts are followed, from what age, for how long and with what weight."""

from dataclasses import dataclass

import numpy as np

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.basis.grid import LAST_AGE
from sequela.models.diabetes.cohort.basis.reader import remembered
from sequela.parameters.axes import Axis
from sequela.parameters.values import Values

SELECTION_KEYS = tuple(
    f"cohorts.{name}" for name in ("age", "sex", "race", "hypertension", "high_cholesterol", "smoker")
)
YOUNGEST_MIDPOINT, GROUP_YEARS = 10, 10


@dataclass(frozen=True, eq=False)
class Population:
    axes: tuple[Axis, ...]
    positions: Integers
    """Shape (cohorts, 6): the age group, and then the grid's five cohort axes."""
    shares: Array
    start_ages: Integers
    years: int
    """How many are followed."""


def weights_key(values: Values) -> str:
    return f"cohorts.{values.choice('cohorts.population')}_weights"


def selected_weights(values: Values) -> Array:
    """The table of weights, with zero for the cohorts that are left out."""
    table = values.table(weights_key(values))
    weights = table.array
    for dimension, (axis, key) in enumerate(zip(table.axes, SELECTION_KEYS, strict=True)):
        chosen = values.selection(key)
        if len(chosen) < len(axis):
            included = np.array([option.key in chosen for option in axis.options])
            weights = weights * included.reshape([-1] + [1] * (weights.ndim - dimension - 1))
    return weights


def start_ages(values: Values, age_groups: Integers) -> Integers:
    single_age = values.optional_integer("cohorts.start_age")
    return YOUNGEST_MIDPOINT + GROUP_YEARS * age_groups if single_age is None else np.full_like(age_groups, single_age)


@remembered
def population(values: Values) -> Population:
    weights = selected_weights(values)
    positions = np.argwhere(weights)
    ages = start_ages(values, positions[:, 0])
    lifetime = LAST_AGE + 1 - int(ages.min())
    years = min(values.optional_integer("settings.horizon_years") or lifetime, lifetime)
    shares = weights[weights > 0] / weights.sum()
    return Population(values.table(weights_key(values)).axes, positions, shares, ages, years)
