"""The six axes on which every model quantity is laid out.

They are sex, race, hypertension, high cholesterol, smoking and period. A quantity has length 1 on each axis
that it does not depend on, so it is computed once for each distinct case, and formulas broadcast.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sequela.base.frozen import Array, Integers, read_only
from sequela.parameters.table import Table

AXES = ("sex", "race", "hypertension", "high_cholesterol", "smoker")
COHORT_SHAPE = (2, 5, 2, 2, 2)
RACE_AXIS, HYPERTENSION_AXIS, CHOLESTEROL_AXIS = 1, 2, 3
LAST_AGE = 94

Quantity = Array | float
Quantities = dict[str, Quantity | tuple[Quantity, ...]]
"""By the names of the kernel's inputs; a tuple for an input that has several rows."""


def along(axis: str, numbers: tuple[float, ...]) -> Array:
    return read_only(numbers).reshape([-1 if name == axis else 1 for name in (*AXES, "period")])


FEMALE = along("sex", (0, 1))
BLACK = along("race", (0, 1, 0, 0, 0))
HYPERTENSIVE = along("hypertension", (0, 1))
HIGH_CHOLESTEROL = along("high_cholesterol", (0, 1))
SMOKER = along("smoker", (0, 1))


def on_grid(table: Table, points: Integers | None = None) -> Array:
    """A table by any of the cohort axes. If it is banded, `points` are each period's age or year."""
    by_band = _by_band(table)
    if points is None or by_band.shape[-1] == 1:
        return by_band
    return by_band.take(table.axes[0].bands_of(points), axis=-1)


@lru_cache(maxsize=512)
def _by_band(table: Table) -> Array:
    """With bands in the place of periods, and only one if they are all alike."""
    by_band = table.array if table.axes[0].is_banded else table.array[np.newaxis]
    if (by_band == by_band[0]).all():
        by_band = by_band[:1]
    names = [axis.name for axis in table.axes if not axis.is_banded]
    lengths = dict(zip(names, by_band.shape[1:], strict=True))
    order = [1 + names.index(name) for name in AXES if name in lengths]
    return read_only(by_band.transpose(*order, 0).reshape([*(lengths.get(name, 1) for name in AXES), -1]))


def indicator(condition: NDArray[np.bool]) -> Array:
    """1 or 0 for each period, or just one of them if it never changes."""
    return (condition[:1] if condition.all() or not condition.any() else condition).astype(np.float64)


def varies_in_time(*quantities: Quantity) -> bool:
    return any(isinstance(each, np.ndarray) and each.ndim and each.shape[-1] > 1 for each in quantities)


def if_hypertensive(quantity: Array) -> Array:
    """What a quantity by hypertension is for someone who has it, whatever their cohort."""
    return quantity[:, :, -1:]


@dataclass(frozen=True, eq=False)
class Timeline:
    """The periods: for each age at which people enter, their years one after another."""

    age: Integers
    step: Integers
    """Years since entering."""
    duration: Integers
    """Years since the usual time of diagnosis; negative before it."""
    treatment_year: Integers
    """Years since the interventions began; negative before they do."""
    first_period: Integers
    """Where each entry age's periods begin, indexed by that age."""
    prediabetes: bool = False

    @classmethod
    def of(cls, entry_ages: Integers, horizon_years: int, duration: int = 0, treatment_year: int = 0) -> "Timeline":
        """`duration` and `treatment_year` are those at entry."""
        ages = np.unique(entry_ages)
        lengths = years_left(ages, horizon_years)
        starts = np.cumsum(lengths) - lengths
        first_period = np.zeros(LAST_AGE + 1, np.int64)
        first_period[ages] = starts
        step = np.arange(lengths.sum()) - np.repeat(starts, lengths)
        return cls(np.repeat(ages, lengths) + step, step, step + duration, step + treatment_year, first_period)

    @property
    def treating(self) -> Array:
        """1 in the periods in which interventions are given, and otherwise 0."""
        return indicator(self.treatment_year >= 0)

    def distinct(self, clock: Integers) -> tuple["Timeline", Integers]:
        """One period for each reading of a clock such as `age`, and which of them stands for each period."""
        readings = clock - clock.min()
        chosen = np.zeros(readings.max() + 1, np.int64)
        chosen[readings] = np.arange(len(clock))
        clocks = {name: getattr(self, name)[chosen] for name in ("age", "step", "duration", "treatment_year")}
        return replace(self, **clocks), readings


def years_left(ages: Integers, horizon_years: int) -> Integers:
    return np.minimum(LAST_AGE + 1 - ages, horizon_years)
