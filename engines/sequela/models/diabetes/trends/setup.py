"""Everything that a fit depends on, taken from a study: the data, the layout of the parameters and their priors."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from sequela.base.frozen import Array
from sequela.models.diabetes.trends.demography import life_tables, residents
from sequela.models.diabetes.trends.dimensions import AGE_GROUPS, AGES, FIRST_YEAR, SEXES, STATES
from sequela.models.diabetes.trends.kernel.memory import AGE_SPLINES, START_TERMS, Design
from sequela.models.diabetes.trends.splines import AGE_KNOTS, basis, time_precision, year_knots
from sequela.models.diabetes.trends.surveys import Surveys, surveys_of
from sequela.parameters.table import Table
from sequela.parameters.values import Values

if TYPE_CHECKING:
    from sequela.study.study import Study

RATES = ("incidence", "diagnosis")
# Prevalence in 1990 runs straight, in log odds, between age 20 and the middle of each age group.
START_AGES = (20, 27, 42, 57, 75)
TREND_UNIT_YEARS = 10
_PRIOR_NUMBERS = ("incidence", "diagnosis", "incidence_spread", "diagnosis_spread", "trend_spread", "start_spread")


@dataclass(frozen=True, eq=False)
class Setup:
    """Two are equal if they would give the same posterior."""

    values: Values
    surveys: Surveys

    @classmethod
    def of(cls, study: Study) -> Setup:
        return cls(study.values, surveys_of(study))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Setup) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(tuple(self.fingerprint.values()))

    @property
    def last_year(self) -> int:
        return self.surveys.last_year

    @cached_property
    def fingerprint(self) -> dict[str, int]:
        """A check number for each part, from only those of its cells that the fit reads."""
        values, last_year = self.values, self.last_year
        ratios = [*self._ratios, values.table("mortality.ratio_spread")]
        priors = [values.number(f"priors.{name}") for name in _PRIOR_NUMBERS]
        return {
            "surveys": check_number(self.surveys.rows),
            "residents": check_number(residents(values, last_year)),
            "life_tables": check_number(life_tables(values, last_year - 1)),
            "mortality_ratios": check_number(*(part for each in ratios for part in (each.array, each.axes[0].starts))),
            "priors": check_number(priors, values.table("priors.start").array),
            "penalty": check_number(values.number("fit.penalty")),
        }

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Of the parameters of men and then of women, each in the order of a point."""
        year_splines = range(1, len(year_knots(self.last_year)) + 2)
        names = [
            f"{rate}.year{year}.age{age + 1}" for rate in RATES for year in year_splines for age in range(AGE_SPLINES)
        ]
        names += [f"start.{state}.{term}" for state in STATES for term in ("20", *AGE_GROUPS, "trend_at_20")]
        for state, table in zip(STATES, self._ratios, strict=True):
            names += [f"ratio.{state}.{year}.{ages}" for year in table.axes[0].starts for ages in table.axes[2].keys]
        return tuple(f"{sex}.{name}" for sex in SEXES for name in names)

    def design(self, end_year: int) -> Design:
        """Past the last survey, the rates and prevalence at age 20 stay as they were in its year."""
        years = np.arange(FIRST_YEAR, end_year + 1)
        held = np.minimum(years, self.last_year).astype(np.float64)
        year_basis = basis(year_knots(self.last_year), held)
        start_basis = np.zeros((len(AGES) + len(years) - 1, START_TERMS))
        for term, unit in enumerate(np.eye(len(START_AGES))):
            start_basis[: len(AGES), term] = np.interp(AGES, START_AGES, unit)
        start_basis[len(AGES) :, 0] = 1
        start_basis[len(AGES) :, -1] = (held[1:] - FIRST_YEAR) / TREND_UNIT_YEARS
        first, positions = 2 * (AGE_SPLINES * year_basis.shape[1] + START_TERMS), []
        for table in self._ratios:
            positions.append(first + len(table.axes[2]) * table.axes[0].bands_of(years))
            first += table.array[:, 0].size
        age_basis = np.ascontiguousarray(basis(AGE_KNOTS, AGES.astype(np.float64)).T)
        return Design(age_basis, year_basis, start_basis, np.column_stack(positions))

    def prior(self, sex: int) -> tuple[Array, Array]:
        """The mean and the precision matrix of the normal prior."""
        from scipy.linalg import block_diag

        number, knots = self.values.number, year_knots(self.last_year)
        trend_spread = number("priors.trend_spread")
        means, blocks = [], []
        for rate in RATES:
            in_time = time_precision(knots, number(f"priors.{rate}_spread"), trend_spread, number("fit.penalty"))
            blocks.append(np.kron(in_time, np.eye(AGE_SPLINES)))
            means.append(np.full(len(blocks[-1]), np.log(number(f"priors.{rate}"))))
        start = self.values.table("priors.start").array[:, sex]
        for log_odds in np.log(start / (1 - start.sum(axis=0))):
            means.append(np.array([log_odds[0], *log_odds, 0]))
            spreads = np.array([number("priors.start_spread")] * len(START_AGES) + [trend_spread * TREND_UNIT_YEARS])
            blocks.append(np.diag(spreads**-2))
        for table in self._ratios:
            spreads = self.values.table("mortality.ratio_spread").at(np.array(table.axes[0].starts))
            means.append(np.log(table.array[:, sex]).ravel())
            blocks.append(np.diag(spreads.repeat(len(table.axes[2])) ** -2))
        return np.concatenate(means), np.asarray(block_diag(*blocks), dtype=np.float64)

    @property
    def _ratios(self) -> list[Table]:
        return [self.values.table(f"mortality.{state}_ratio") for state in STATES]


def check_number(*parts: ArrayLike) -> int:
    """Of twelve digits or so, and blind to a change in a number's last digits, so that it survives a workbook."""
    content = b"".join(np.asarray(part, dtype="<f4").tobytes() for part in parts)
    return int.from_bytes(hashlib.sha256(content).digest()[:5])
