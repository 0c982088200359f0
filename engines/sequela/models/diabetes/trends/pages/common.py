"""What the pages share: the years and sex in view, and estimates as columns and as series."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.trends.dimensions import AGE_GROUPS, BOTH_SEXES, FIRST_YEAR, SEX_LABELS, SEXES
from sequela.models.diabetes.trends.measures import CRUDE, STANDARDIZED, History, history
from sequela.models.diabetes.trends.stored import Fit
from sequela.parameters.values import Values
from sequela.results.figures import Figure, Series
from sequela.results.findings import Column, DataTable

Item = str | DataTable | Figure
SEX_KEYS = (*SEXES, "both")
STRATUM_LABELS = (*AGE_GROUPS, "Crude", "Standardized")
GROUPS = (
    *((sex, stratum) for sex in (BOTH_SEXES, 0, 1) for stratum in (CRUDE, STANDARDIZED)),
    *((sex, stratum) for sex in (BOTH_SEXES, 0, 1) for stratum in range(len(AGE_GROUPS))),
)
"""Each sex and stratum, in the order of a table's rows."""
SEX_COLUMN, AGES_COLUMN = Column("sex", "Sex", "text"), Column("ages", "Ages", "text")
YEAR_COLUMN = Column("year", "Year", "plain")


@dataclass(frozen=True, eq=False)
class View:
    fit: Fit
    history: History
    first_year: int
    last_year: int
    sex: int

    @classmethod
    def of(cls, fit: Fit, values: Values) -> "View":
        last_year = min(values.optional_integer("report.last_year") or fit.setup.last_year, fit.setup.last_year)
        first_year = min(values.integer("report.first_year"), last_year - 1)
        past = history(fit, values.table("report.standard_population"))
        return cls(fit, past, first_year, last_year, SEX_KEYS.index(values.choice("report.sex")))

    @property
    def years(self) -> Array:
        return np.arange(self.first_year, self.last_year + 1, dtype=np.float64)

    @property
    def span(self) -> slice:
        """Of an axis that begins in 1990."""
        return slice(self.first_year - FIRST_YEAR, self.last_year - FIRST_YEAR + 1)

    @property
    def estimates(self) -> Array:
        """Shape (measures, reported years, sexes, strata, 3)."""
        return self.history.estimates[:, self.span]

    @property
    def sexes(self) -> tuple[int, ...]:
        """Men, women or each in turn."""
        return (0, 1) if self.sex == BOTH_SEXES else (self.sex,)

    @property
    def people(self) -> str:
        return SEX_LABELS[self.sex].lower()


def interval_columns(
    key: str, label: str, decimals: int, style: Literal["number", "percent"] = "number"
) -> list[Column]:
    names = ((key, label), (f"{key}_low", "95% low"), (f"{key}_high", "95% high"))
    return [Column(name, title, style, decimals) for name, title in names]


def band(label: str, estimates: Array, x: Array | None = None) -> Series:
    """From estimates with the shape (years, 3)."""
    return Series(label, estimates[:, 0], x, estimates[:, 1], estimates[:, 2])


def interval_text(estimates: Array, decimals: int = 1, unit: str = "") -> str:
    mean, low, high = (f"{number:z,.{decimals}f}" for number in estimates)
    return f"{mean}{unit} ({low} to {high})"
