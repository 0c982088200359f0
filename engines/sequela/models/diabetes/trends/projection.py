"""Carries each draw past the last survey, under one strategy's changes to incidence and diagnosis."""

from functools import lru_cache

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.trends.dimensions import AGE_COUNT, AGE_GROUPS, BOTH_SEXES, GROUP_EDGES, SEX_LABELS, SEXES
from sequela.models.diabetes.trends.measures import simulate
from sequela.models.diabetes.trends.setup import RATES
from sequela.models.diabetes.trends.stored import Fit
from sequela.parameters.values import Value, Values
from sequela.results.wording import listed

_DEMOGRAPHY = ("projection.growth_", "population.", "mortality.")


def projected_years(values: Values, last_year: int) -> range:
    """They begin with the last survey's year, which no scenario changes."""
    return range(last_year, max(values.integer("projection.end_year"), last_year + 1) + 1)


def projected_counts(fit: Fit, values: Values) -> Array:
    """Shape (counts, projected years, sexes, age groups and all ages, draws)."""
    # Scenarios that come to the same factors share one result.
    demography = tuple((key, value) for key, value in values.items() if key.startswith(_DEMOGRAPHY))
    return _projected_counts(fit, demography, rate_factors(values, fit.setup.last_year).tobytes())


def all_adults(counts: Array, sex: int = BOTH_SEXES) -> Array:
    """Shape (counts, years, draws)."""
    return counts[:, :, sex, -1]


def rate_factors(values: Values, last_year: int) -> Array:
    """Shape (sexes, projected years, rates, ages)."""
    years = np.array(projected_years(values, last_year))
    in_effect = np.clip((years - _start(values, last_year) + 1) / values.integer("projection.phase_in_years"), 0, 1)
    ages = np.isin(AGE_GROUPS, values.selection("projection.ages")).repeat(np.diff(GROUP_EDGES))
    reach = np.isin(SEXES, values.selection("projection.sexes"))[:, None, None] * in_effect[:, None] * ages
    factors = np.empty((len(SEXES), len(years), len(RATES), AGE_COUNT))
    for position, rate in enumerate(RATES):
        trend = (1 + values.number(f"projection.{rate}_trend")) ** (years - last_year)
        factors[:, :, position] = trend[:, None] * (1 + values.number(f"projection.{rate}_change") * reach)
    return factors


def description(values: Values, last_year: int) -> str:
    """What the scenario does, since its name may no longer say."""

    def moves(kind: str) -> list[str]:
        sizes = {rate: values.number(f"projection.{rate}_{kind}") for rate in RATES}
        return [f"{rate} {100 * size:+.4g}%" for rate, size in sizes.items() if size]

    parts = []
    if changes := moves("change"):
        start, years = _start(values, last_year), values.integer("projection.phase_in_years")
        when = f"from {start}" if years == 1 else f"phased in over {start}-{start + years - 1}"
        sexes, ages = values.selection("projection.sexes"), values.selection("projection.ages")
        who = "" if sexes == SEXES else f" in {SEX_LABELS[SEXES.index(sexes[0])].lower()}"
        who += f" at ages {listed(ages)}" if ages != AGE_GROUPS else ""
        parts.append(f"{listed(changes)}{who}, {when}")
    if trends := moves("trend"):
        parts.append(f"{listed(trends)} each year after {last_year}")
    return "; ".join(parts) or f"rates stay as in {last_year}"


def _start(values: Values, last_year: int) -> int:
    return max(values.integer("projection.start_year"), last_year + 1)


@lru_cache(maxsize=8)
def _projected_counts(fit: Fit, demography: tuple[tuple[str, Value], ...], packed_factors: bytes) -> Array:
    factors = np.frombuffer(packed_factors).reshape(len(SEXES), -1, len(RATES), AGE_COUNT).copy()
    return simulate(fit, Values(dict(demography)), fit.setup.last_year + factors.shape[1] - 1, factors)[0]
