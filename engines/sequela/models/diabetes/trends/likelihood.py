"""One sex's surveys as a likelihood that the samplers can call."""

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array
from sequela.models.diabetes.trends.demography import life_tables, residents
from sequela.models.diabetes.trends.dimensions import FIRST_YEAR, STATES, YOUNGEST
from sequela.models.diabetes.trends.kernel.likelihood import log_likelihoods
from sequela.models.diabetes.trends.kernel.memory import workspace
from sequela.models.diabetes.trends.setup import Setup
from sequela.models.diabetes.trends.surveys import Surveys
from sequela.numerics.samplers.posterior import Posterior


class Likelihood:
    """It owns its workspace, so each thread needs its own. Points have the shape (points, parameters)."""

    def __init__(self, setup: Setup, sex: int, surveys: Surveys | None = None) -> None:
        """By default, of all the setup's surveys of that sex."""
        surveys = surveys or setup.surveys.of_sex(sex)
        values, last_year = setup.values, setup.last_year
        self._design = setup.design(last_year)
        self._work = workspace(self._design, life_tables(values, last_year)[sex], residents(values, last_year)[sex])
        inclusive = np.hstack([np.maximum(surveys.years - FIRST_YEAR, 0), surveys.ages - YOUNGEST])
        self._spans = np.ascontiguousarray(inclusive + np.array([0, 1, 0, 1]))
        cases = surveys.prevalence * surveys.sizes
        self._counts = np.ascontiguousarray(np.stack([cases, surveys.sizes - cases], axis=-1))

    def values(self, points: Array) -> Array:
        return self._run(points, with_gradients=False)[0]

    def expected(self, points: Array) -> Array:
        """The model's prevalence in each survey's years and ages: shape (points, surveys, states)."""
        return self._run(points, with_gradients=False)[1]

    def values_and_gradients(self, points: Array) -> tuple[Array, Array]:
        values, _, gradients = self._run(points, with_gradients=True)
        return values, gradients

    def _run(self, points: Array, with_gradients: bool) -> tuple[Array, Array, Array]:
        # Another layout, or a read-only array, would be compiled for anew.
        points = np.array(points, order="C")
        values, expected = np.empty(len(points)), np.empty((len(points), len(self._spans), len(STATES)))
        gradients = np.empty((len(points) * with_gradients, points.shape[1]))
        log_likelihoods(points, self._design, self._work, self._spans, self._counts, values, expected, gradients)
        return values, expected, gradients


def posterior(setup: Setup, sex: int, surveys: Surveys | None = None) -> Posterior:
    likelihood, (mean, precision) = Likelihood(setup, sex, surveys), setup.prior(sex)
    if not all(np.isfinite(each).all() for each in likelihood.values_and_gradients(mean[None])):
        fault = "with them, nobody with diabetes survives a year at some of the surveys' ages"
        raise InputError(Problem("Life tables and mortality ratios", fault, "Lower one or the other."))
    return Posterior(mean, precision, likelihood.values, likelihood.values_and_gradients)
