"""Posterior predictive checks: each survey is repeated under every draw, and its real estimate placed among them."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sequela.base.frozen import Array
from sequela.models.diabetes.trends.dimensions import SEXES
from sequela.models.diabetes.trends.likelihood import Likelihood
from sequela.models.diabetes.trends.measures import PREVALENCES
from sequela.models.diabetes.trends.stored import Fit
from sequela.models.diabetes.trends.surveys import Surveys

LEVELS = np.arange(1, 20) / 20
"""Of the intervals. The last is 95%."""
_REPEATS = 2400


@dataclass(frozen=True, eq=False)
class Checks:
    """Each has the shape (surveys, prevalences), after any that it names. All diabetes is the two states' sum."""

    observed: Array
    present: NDArray[np.bool_]
    expected: Array
    low: Array
    high: Array
    """For each level."""

    @property
    def inside(self) -> NDArray[np.bool_]:
        """For each level."""
        return (self.low <= self.observed) & (self.observed <= self.high) & self.present

    def coverage(self, wanted: NDArray[np.bool_]) -> Array:
        """For each level, the share of the wanted estimates that are inside; NaN if there are none."""
        count = int((self.present & wanted).sum())
        return (self.inside & wanted).sum(axis=(1, 2)) / count if count else np.full(len(LEVELS), np.nan)

    @property
    def fitted_coverage(self) -> float:
        """At 95%, of the estimates that the model was fitted to, which leaves out their sums."""
        return float(self.coverage(np.arange(PREVALENCES) < PREVALENCES - 1)[-1])


def with_sum(states: Array) -> Array:
    """Undiagnosed and diagnosed, on the last axis, followed by all diabetes."""
    return np.concatenate([states, states.sum(axis=-1, keepdims=True)], axis=-1)


def presence(surveys: Surveys) -> NDArray[np.bool_]:
    return np.column_stack([surveys.sizes > 0, (surveys.sizes > 0).all(axis=1)])


@lru_cache(maxsize=4)
def predictive_checks(fit: Fit) -> Checks:
    surveys = fit.setup.surveys
    expected = np.empty((fit.size, *surveys.sizes.shape))
    for sex in range(len(SEXES)):
        expected[:, surveys.sexes == sex] = Likelihood(fit.setup, sex).expected(fit.draws(sex))
    sizes = np.maximum(surveys.sizes.round(), 1).astype(np.int64)
    shares = expected[np.arange(max(_REPEATS, fit.size)) % fit.size]
    repeats = np.sort(with_sum(np.random.default_rng(fit.seed).binomial(sizes, shares) / sizes), axis=0)
    low, high = (repeats[np.rint((1 + side * LEVELS) / 2 * (len(repeats) - 1)).astype(int)] for side in (-1, 1))
    return Checks(with_sum(surveys.prevalence), presence(surveys), with_sum(expected.mean(axis=0)), low, high)
