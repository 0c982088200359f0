"""The figures that the burden model reports, each with its interval."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from sequela.base.frozen import Array
from sequela.models.gonorrhea.burden.numbers import Numbers
from sequela.models.gonorrhea.burden.population import Burden, burdens
from sequela.results.columns import finite_or_null
from sequela.study.study import Study

Burdens = Mapping[str, Burden]
Quantity = Callable[[Burdens], Array]


@dataclass(frozen=True)
class Estimate:
    """None where there is no interval, or a ratio is of nothing."""

    value: float | None
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class People:
    group: str
    age: int | None = None
    race: int | None = None
    """Positions on those axes; None for all."""

    def total(self, name: str) -> Quantity:
        """The sum of one of Burden's arrays."""
        ages, races = (slice(None) if at is None else slice(at, at + 1) for at in (self.age, self.race))
        return lambda given: np.einsum("dar->d", getattr(given[self.group], name)[:, ages, races])

    def per_infection(self, name: str) -> Quantity:
        return ratio(self.total(name), self.total("infections"))

    def per_thousand(self, name: str) -> Quantity:
        return ratio(self.total(name), self.total("people"), 1000)


def ratio(top: Quantity, bottom: Quantity, scale: float = 1) -> Quantity:
    """NaN where it is of nothing."""
    return lambda given: scale * top(given) / np.where(below := bottom(given), below, np.nan)


class Estimator:
    """A value is at the inputs as they stand; only its interval comes from the draws."""

    def __init__(self, study: Study) -> None:
        self.values = study.values_for(study.comparator)
        self.central = burdens(Numbers(self.values))
        self._drawn: Burdens | None = None
        self.notes: tuple[str, ...] = ()
        if self.values.integer("intervals.draws"):
            from sequela.models.gonorrhea.burden.intervals import drawn_numbers  # it loads SciPy

            numbers = drawn_numbers(study, self.values)
            self._drawn, self.notes = burdens(numbers), numbers.notes

    def value(self, quantity: Quantity) -> float | None:
        return finite_or_null(float(quantity(self.central)[0]))

    def __call__(self, quantity: Quantity) -> Estimate:
        if (value := self.value(quantity)) is None:
            return Estimate(None)
        draws = np.empty(0) if self._drawn is None else quantity(self._drawn)
        draws = draws[np.isfinite(draws)]
        return Estimate(value, *np.quantile(draws, (0.025, 0.975)).tolist()) if len(draws) else Estimate(value)
