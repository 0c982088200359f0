"""The six axes on which every model quantity is laid out.

They are sex, race, hypertension, high cholesterol, smoking and period. A quantity has length 1 on each axis
that it does not depend on, so it is computed once for each distinct case, and formulas broadcast. When an analysis
runs many cases at once, what differs between them has one more axis, before the others.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequela.base.frozen import Array, Integers, read_only
from sequela.parameters.axes import Axis

AXES = ("sex", "race", "hypertension", "high_cholesterol", "smoker")
COHORT_SHAPE = (2, 5, 2, 2, 2)
RACE_AXIS = -5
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


def by_band(axes: tuple[Axis, ...], tables: Array) -> Array:
    """Tables by any of the cohort axes, one for each case. Bands take the place of periods, and only one if alike."""
    if not axes[0].is_banded:
        tables = tables[:, np.newaxis]
    elif (tables == tables[:, :1]).all():
        tables = tables[:, :1]
    names = [axis.name for axis in axes if not axis.is_banded]
    lengths = dict(zip(names, tables.shape[2:], strict=True))
    order = [2 + names.index(name) for name in AXES if name in lengths]
    return tables.transpose(0, *order, 1).reshape([len(tables), *(lengths.get(name, 1) for name in AXES), -1])


def indicator(condition: NDArray[np.bool]) -> Array:
    """1 or 0 for each period, or just one of them if it never changes."""
    return (condition[..., :1] if condition.all() or not condition.any() else condition).astype(np.float64)


def varies_in_time(*quantities: Quantity) -> bool:
    return any(isinstance(each, np.ndarray) and each.ndim and each.shape[-1] > 1 for each in quantities)


def if_hypertensive(quantity: Array) -> Array:
    """What a quantity by hypertension is for someone who has it, whatever their cohort."""
    return quantity[..., -1:, :, :, :]


ClockName = Literal["period", "age", "step"]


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
    clock: ClockName = "period"
    """Otherwise it has just one period for each age, or for each step."""

    @staticmethod
    def of(entry_ages: Integers, horizon_years: int, duration: int = 0, treatment_year: int = 0) -> "Timeline":
        """`duration` and `treatment_year` are those at entry."""
        return _timeline(frozenset(entry_ages.tolist()), horizon_years, duration, treatment_year)

    @cached_property
    def in_prediabetes(self) -> "Timeline":
        never = np.full_like(self.step, -1)
        return replace(self, duration=never, treatment_year=never, prediabetes=True)

    @cached_property
    def treating(self) -> Array:
        """1 in the periods in which interventions are given, and otherwise 0."""
        return indicator(self.treatment_year >= 0)

    @cached_property
    def clocks(self) -> dict[ClockName, "Clock"]:
        return {"age": self._clock("age", self.age), "step": self._clock("step", self.step)}

    def _clock(self, name: ClockName, times: Integers) -> "Clock":
        readings = times - times.min()
        chosen = np.zeros(readings.max() + 1, np.int64)
        chosen[readings] = np.arange(len(times))
        age, step, duration, year = (each[chosen] for each in (self.age, self.step, self.duration, self.treatment_year))
        return Clock(Timeline(age, step, duration, year, self.first_period, self.prediabetes, name), chosen, readings)


class Clock(NamedTuple):
    """Many periods share an age, or a step. What depends on nothing else is worked out once for each."""

    timeline: Timeline
    chosen: Integers
    """The period that stands for each reading."""
    readings: Integers
    """For each period."""

    def simplified(self, quantity: Quantity) -> Quantity | None:
        """On this clock's timeline; None if it depends on time in another way."""
        if isinstance(quantity, float) or not varies_in_time(quantity):
            return quantity
        by_reading = quantity.take(self.chosen, axis=-1)
        return by_reading if (by_reading.take(self.readings, axis=-1) == quantity).all() else None


@lru_cache(maxsize=16)
def _timeline(entry_ages: frozenset[int], horizon_years: int, duration: int, treatment_year: int) -> Timeline:
    ages = np.array(sorted(entry_ages))
    lengths = years_left(ages, horizon_years)
    starts = np.cumsum(lengths) - lengths
    first_period = np.zeros(LAST_AGE + 1, np.int64)
    first_period[ages] = starts
    step = np.arange(lengths.sum()) - np.repeat(starts, lengths)
    return Timeline(np.repeat(ages, lengths) + step, step, step + duration, step + treatment_year, first_period)


def years_left(ages: Integers, horizon_years: int) -> Integers:
    return np.minimum(LAST_AGE + 1 - ages, horizon_years)
