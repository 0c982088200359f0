"""Groups' health as if they all had the whole population's mix of age and sex."""

import numpy as np

from sequela.base.frozen import Array, Integers
from sequela.results.outcome import Cohorts

CONFOUNDERS = ("age", "sex")
"""The axes whose names begin with these."""


def confounders(cohorts: Cohorts, dimension: int) -> list[int]:
    """The axes of age and sex in which the cohorts vary, other than the one by which they are grouped."""
    return [
        place
        for start in CONFOUNDERS
        for place, axis in enumerate(cohorts.axes)
        if axis.name.startswith(start) and place != dimension and np.ptp(cohorts.positions[:, place])
    ]


def standardized_qalys(cohorts: Cohorts, members: Integers, by: list[int]) -> Array:
    """Direct standardization. `members` is each cohort's group, and `by` the axes that make the strata.

    Where a group has nobody in a stratum, it takes the stratum's mean, times its own ratio to the mean in the others.
    """
    strata = np.unique(cohorts.positions[:, by], axis=0, return_inverse=True)[1] if by else np.zeros_like(members)
    people, health = np.zeros((2, members.max() + 1, strata.max() + 1))
    np.add.at(people, (members, strata), cohorts.shares)
    np.add.at(health, (members, strata), cohorts.shares * cohorts.totals["qalys"])
    weights = people.sum(axis=0)
    means = np.divide(health.sum(axis=0), weights, out=np.zeros_like(weights), where=weights > 0)
    expected = people @ means
    ratios = np.divide(health.sum(axis=1), expected, out=np.ones_like(expected), where=expected != 0)
    cells = np.divide(health, people, out=np.outer(ratios, means), where=people > 0)
    return np.asarray(cells @ weights / weights.sum())
