"""The years of background health over which chronic pelvic pain and tubal infertility are suffered."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sequela.base.frozen import Array
from sequela.parameters.table import Table
from sequela.parameters.values import Values

_STEPS_A_YEAR = 12
_OLDEST_AGE = 115
_PERCENTILES = (np.arange(200) + 0.5) / 200


@dataclass(frozen=True, eq=False)
class ChronicYears:
    """Years are weighted by survival from infection, by background utility and by the discount to that time."""

    worth_at_onset: float
    """Of a year as they begin."""
    lifetime: float
    by_percentile: Array
    """For durations at _PERCENTILES."""

    def at(self, percentiles: Array | None) -> Array:
        """Their mean, if no percentiles are given."""
        if percentiles is None:
            return np.asarray(self.by_percentile.mean())
        return np.asarray(np.interp(percentiles, _PERCENTILES, self.by_percentile))


def chronic_years(values: Values) -> list[ChronicYears]:
    """For each age group."""
    tables = values.table("chronic.life_table"), values.table("utilities.background")
    numbers = (values.number(key) for key in ("settings.discount_outcomes", "chronic.onset_years"))
    spread = values.number("chronic.shortest_years"), values.choice("chronic.duration_scale") == "calendar"
    shared = (*tables, *numbers, *spread)
    ages = values.table("chronic.age_at_infection").array.tolist()
    return [_chronic_years(ages[0] if values.flag("chronic.same_for_all_ages") else age, *shared) for age in ages]


def background_at_infection(values: Values) -> Array:
    """Shape (age groups, 1)."""
    ages = values.table("chronic.age_at_infection").array.astype(np.int64)
    return values.table("utilities.background").at(ages)[:, None]


@lru_cache(maxsize=64)
def _chronic_years(
    age: float, life_table: Table, background: Table, discount: float, onset: float, shortest: float, calendar: bool
) -> ChronicYears:
    edges = np.arange(round((_OLDEST_AGE - age) * _STEPS_A_YEAR) + 1) / _STEPS_A_YEAR
    middles = (edges[:-1] + edges[1:]) / 2
    ages = (age + middles).astype(np.int64)
    hazards = -np.log1p(-life_table.at(ages)) / _STEPS_A_YEAR
    alive = np.exp(hazards / 2 - hazards.cumsum())
    worth = alive * background.at(ages) / (1 + discount) ** middles

    def from_onset(rate: Array, years: Array | float) -> Array:
        total = np.concatenate([[0], rate.cumsum()]) / _STEPS_A_YEAR
        return np.asarray(np.interp(onset + years, edges, total) - np.interp(onset, edges, total))

    lifetime = float(from_onset(worth, np.inf))
    if calendar:
        life_expectancy = float(from_onset(alive, np.inf) / np.interp(onset, middles, alive))
        durations = shortest + _PERCENTILES * max(life_expectancy - shortest, 0)
        by_percentile = from_onset(worth, durations)
    else:
        least = from_onset(worth, shortest)
        by_percentile = least + _PERCENTILES * (lifetime - least)
    return ChronicYears(float(np.interp(onset, middles, worth)), lifetime, by_percentile)
