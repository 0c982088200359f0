"""From a fit's draws to people, prevalence, rates and their trends. Draws are always the last axis."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.trends.demography import life_tables, residents
from sequela.models.diabetes.trends.dimensions import AGE_COUNT, AGE_GROUPS, FIRST_YEAR, SEXES
from sequela.models.diabetes.trends.kernel.counts import count_people
from sequela.models.diabetes.trends.kernel.memory import COUNTS, workspace
from sequela.models.diabetes.trends.setup import RATES
from sequela.models.diabetes.trends.stored import Fit
from sequela.parameters.table import Table
from sequela.parameters.values import Values

STRATA = (*AGE_GROUPS, "crude", "standardized")
CRUDE, STANDARDIZED = len(AGE_GROUPS), len(AGE_GROUPS) + 1
_NEGLIGIBLE = 1e-12


@dataclass(frozen=True)
class Measure:
    key: str
    label: str
    unit: str
    per: int
    decimals: int


MEASURES = (
    Measure("undiagnosed", "Undiagnosed diabetes", "per 100 adults", 100, 1),
    Measure("diagnosed", "Diagnosed diabetes", "per 100 adults", 100, 1),
    Measure("all_diabetes", "All diabetes", "per 100 adults", 100, 1),
    Measure("incidence", "True incidence", "per 1,000 a year without diabetes", 1000, 1),
    Measure("diagnosis_rate", "Diagnosis rate", "per 1,000 a year with undiagnosed diabetes", 1000, 0),
    Measure("diagnosed_incidence", "Diagnosed incidence", "per 1,000 a year without a diagnosis", 1000, 1),
)
PREVALENCES = 3
"""The first measures are prevalences, and the rest are rates."""


@dataclass(frozen=True, eq=False)
class History:
    """From 1990 to the last survey. The sexes are men, women and both."""

    counts: Array
    """Shape (counts, years, sexes, age groups and all ages, draws)."""
    draws: Array
    """Shape (measures, years, sexes, strata, draws), as proportions."""
    estimates: Array
    """Their means and intervals: shape (measures, years, sexes, strata, 3)."""
    surfaces: Array
    """Mean rates: shape (men and women, years, rates, ages)."""

    def annual_changes(self, first_year: int, last_year: int) -> Array:
        """The least-squares slope of each log on year, as a fraction: shape (measures, sexes, strata, 3)."""
        years = np.arange(first_year, last_year + 1)
        offsets = years - years.mean()
        logarithms = np.log(self.draws[:, first_year - FIRST_YEAR : last_year - FIRST_YEAR + 1].clip(min=_NEGLIGIBLE))
        return estimate(np.einsum("y,mysgd->msgd", offsets / (offsets @ offsets), logarithms))


def estimate(draws: Array) -> Array:
    """The mean, and the 2.5th and 97.5th percentiles, in place of the last axis."""
    # A vectorized sort is several times as fast as the selection in np.quantile.
    ordered = np.sort(draws, axis=-1)
    places = np.array([0.025, 0.975]) * (draws.shape[-1] - 1)
    below, above = ordered[..., np.floor(places).astype(int)], ordered[..., np.ceil(places).astype(int)]
    return np.concatenate([draws.mean(axis=-1, keepdims=True), below + places % 1 * (above - below)], axis=-1)


def crude_measures(counts: Array) -> list[Array]:
    """Each of the measures, as a proportion. Where extreme rates leave nobody at risk, a rate is zero."""
    people, undiagnosed, diagnosed, onsets, diagnoses = counts
    cases = undiagnosed + diagnosed
    rates = ((onsets, people - cases), (diagnoses, undiagnosed), (diagnoses, people - diagnosed))
    return [
        *(each / people for each in (undiagnosed, diagnosed, cases)),
        *(events / np.maximum(at_risk, _NEGLIGIBLE * people) for events, at_risk in rates),
    ]


def simulate(fit: Fit, values: Values, end_year: int, factors: Array) -> tuple[Array, Array]:
    """Counts and surfaces, as History has them, for the last years: those of `factors` (sexes, years, rates, ages)."""
    design, years = fit.setup.design(end_year), factors.shape[1]
    deaths, people = life_tables(values, end_year), residents(values, end_year)
    counts, surfaces = np.empty((len(SEXES), fit.size, years, len(AGE_GROUPS), len(COUNTS))), np.zeros_like(factors)
    for sex in range(len(SEXES)):
        work, alive = workspace(design, deaths[sex], people[sex]), np.ones((years, AGE_COUNT))
        count_people(fit.draws(sex), design, work, factors[sex], alive, counts[sex], surfaces[sex])
    totals = np.empty((len(COUNTS), years, len(SEXES) + 1, len(AGE_GROUPS) + 1, fit.size))
    totals[:, :, :-1, :-1] = counts.transpose(4, 2, 0, 3, 1)
    totals[:, :, -1, :-1] = totals[:, :, :-1, :-1].sum(axis=2)
    totals[:, :, :, -1] = totals[:, :, :, :-1].sum(axis=3)
    return totals, surfaces / fit.size


@lru_cache(maxsize=2)
def history(fit: Fit, standard_population: Table) -> History:
    last_year = fit.setup.last_year
    unchanged = np.ones((len(SEXES), last_year - FIRST_YEAR + 1, len(RATES), AGE_COUNT))
    counts, surfaces = simulate(fit, fit.setup.values, last_year, unchanged)
    crude = np.stack(crude_measures(counts))
    weights = standard_population.array / standard_population.array.sum()
    draws = np.concatenate([crude, weights[None] @ crude[..., :CRUDE, :]], axis=3)
    return History(counts, draws, estimate(draws), surfaces)
