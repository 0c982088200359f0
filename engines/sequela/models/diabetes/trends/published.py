"""Tables 2.1 and 2.2 of Li 2020, as printed: each figure for 2016 and its annual change in percent over 2000-2016."""

import csv
from dataclasses import dataclass
from functools import cache

from sequela.base.frozen import Array, read_only
from sequela.models.diabetes.trends.dimensions import SEXES
from sequela.models.diabetes.trends.measures import MEASURES, STRATA
from sequela.parameters.resources import read_text

FIRST_REPORTED_YEAR = 2000
PREVALENCE_GAP = (
    "Our survey estimates come from the public NHANES files and are not the dissertation's, which it does not print. "
    "For 2015-2016 ours give 11.1% diagnosed and 2.5% undiagnosed, against its modeled 9.1% and 3.5%. The undiagnosed "
    "share also turns on how glucose is calibrated between laboratories: uncalibrated, it is 4.6%."
)
RATE_GAP = (
    "The rates are inferred from prevalence, so they inherit its gap: with more people diagnosed and fewer "
    "undiagnosed, diagnosis must be faster. The dissertation's priors and penalty are also unpublished."
)


@dataclass(frozen=True, eq=False)
class Published:
    measure: int
    sex: int
    stratum: int
    value: Array
    annual_change: Array
    """Each is an estimate and its interval."""


@cache
def published() -> tuple[Published, ...]:
    measures, sexes = [measure.key for measure in MEASURES], (*SEXES, "both")
    _, *rows = csv.reader(read_text("diabetes/trends/published.csv").splitlines())
    return tuple(
        Published(measures.index(key), sexes.index(sex), STRATA.index(ages), read_only(row[:3]), read_only(row[3:]))
        for key, sex, ages, *row in rows
    )
