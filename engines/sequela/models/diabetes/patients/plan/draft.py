"""A plan while it is being written: a weight for every form and row, most of them 0."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sequela.base.frozen import Array
from sequela.models.diabetes.patients.kernel import layout as at

_IS_FIXED = np.isin(np.arange(at.FIXED_PART), at.FIXED_ROWS)
_LISTS = np.arange(2 * len(at.FORMS))


@dataclass(eq=False)
class Draft:
    years: int
    weights: Array = field(default_factory=lambda: np.zeros((len(at.FORMS), at.FIXED_PART)))
    settings: NDArray[np.void] = field(default_factory=lambda: np.zeros(1, at.SETTINGS_RECORD))
    equations: NDArray[np.void] = field(default_factory=lambda: np.zeros(0, at.EQUATION_RECORD))
    steps: NDArray[np.void] = field(default_factory=lambda: np.zeros(0, at.STEP_RECORD))
    time_terms: Array = field(init=False)
    prices: Array = field(init=False)
    discounts: Array = field(init=False)

    def __post_init__(self) -> None:
        self.time_terms = np.zeros((self.years, at.MOST_EQUATIONS + 1, 2))
        self.prices, self.discounts = np.zeros((self.years, at.STEPS)), np.ones((self.years, 2))

    def copy(self) -> "Draft":
        """Its weights, settings, steps and prices can be changed without touching this one's."""
        other = replace(self, weights=self.weights.copy(), settings=self.settings.copy())
        other.time_terms, other.discounts = self.time_terms, self.discounts
        return other

    def set(self, **settings: object) -> None:
        for name, value in settings.items():
            self.settings[name] = value

    def add_up(self, form: int, pattern: str, names: Iterable[str], weight: float = 1) -> None:
        self.weights[form, [at.ROWS[pattern.format(name)] for name in names]] += weight

    def forms_of(self, outcome: str) -> list[int]:
        """Of a complication, or of "death"."""
        if outcome == "death":
            return list(range(at.DEATH, at.DEATH + 4))
        complication = at.COMPLICATIONS.index(outcome)
        return [at.EQUATION + place for place, own in enumerate(self.equations["complication"]) if own == complication]

    def plan(self, seed: int) -> at.Plan:
        weights = self.weights.astype(np.float32)
        forms, rows = np.divmod(np.flatnonzero(weights != 0), at.FIXED_PART)
        # A form has two lists of terms, each of which is closed by the row END.
        lists = np.concatenate([forms + len(weights) * _IS_FIXED[rows], _LISTS])
        order = np.argsort(lists, kind="stable")
        return at.Plan(
            self.settings,
            self.equations,
            self.steps,
            np.searchsorted(lists[order], _LISTS).astype(np.uint32),
            np.concatenate([rows, np.full_like(_LISTS, at.END)])[order].astype(np.uint32),
            np.concatenate([weights[forms, rows], np.ones(len(_LISTS), np.float32)])[order],
            self.time_terms.astype(np.float32),
            self.prices.astype(np.float32),
            self.discounts.astype(np.float32),
            salts(seed, self.years),
        )


@lru_cache(16)
def salts(seed: int, years: int) -> at.Positions:
    """A year's do not depend on how many years there are."""
    return np.random.default_rng([seed, 3]).integers(2**32, size=(years, len(at.STREAMS)), dtype=np.uint32)


def log_of(ratio: float) -> float:
    """A ratio of 0 leaves a hazard too small ever to act."""
    return float(np.log(max(ratio, 1e-20)))


def gompertz_constant(phi: float) -> float:
    """With phi times the age, the logarithm of the baseline hazard over the year that starts at that age."""
    return float(np.log(np.expm1(phi) / phi)) if phi else 0.0
