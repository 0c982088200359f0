"""Draws of costs and effects by strategy, from our models or anyone's, and what they say about the decision."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array
from sequela.results.terms import Terms

if TYPE_CHECKING:
    from pandas import DataFrame

COST_PREFIX, EFFECT_PREFIX, INPUT_PREFIX, IMPOSSIBLE = "cost_", "effect_", "param_", "impossible"
_ROUNDING = 1e-12
OF_A_FILE = Terms(effect="unit of effect", effects="effect")
"""Another program's effects need not be QALYs."""


@dataclass(frozen=True, eq=False, repr=False)
class Draws:
    strategies: tuple[str, ...]
    costs: Array
    effects: Array
    """Like the costs, of shape (draws, strategies), with NaN in an impossible draw."""
    inputs: Mapping[str, Array]
    problems: tuple[str, ...]
    """Why each draw is impossible; empty if it is not."""
    other_totals: Mapping[str, Array] = field(default_factory=dict)
    """Such as life years."""
    comparator: int = 0
    seed: int | None = None
    """None for draws from a file."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """For the inputs and the other totals."""
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Inputs that belong together, such as one page's."""
    notes: tuple[str, ...] = ()
    caution: str = ""
    """What the draws leave out, to be said beside any verdict."""
    terms: Terms = OF_A_FILE

    def __len__(self) -> int:
        return len(self.problems)

    def __repr__(self) -> str:
        return f"Draws({len(self):,} of {list(self.strategies)})"

    @property
    def impossible(self) -> dict[str, int]:
        """How many draws are impossible, by reason."""
        return dict(Counter(filter(None, self.problems)).most_common())

    @cached_property
    def possible(self) -> Draws:
        """The draws that every summary rests on."""
        usable = np.flatnonzero([not problem for problem in self.problems])
        if len(usable) < 2:
            reasons = "".join(f"; {reason} in {count:,}" for reason, count in self.impossible.items())
            fault = f"only {len(usable)} of {len(self):,} can be used{reasons}"
            raise InputError(Problem("Draws", fault, "At least two are needed."))
        return self if len(usable) == len(self) else self.rows(usable)

    def rows(self, chosen: np.ndarray) -> Draws:
        return replace(
            self,
            costs=self.costs[chosen],
            effects=self.effects[chosen],
            inputs={name: column[chosen] for name, column in self.inputs.items()},
            problems=tuple(self.problems[row] for row in chosen),
            other_totals={key: totals[chosen] for key, totals in self.other_totals.items()},
        )

    def label(self, name: str) -> str:
        return self.labels.get(name, name)

    def net_benefit(self, willingness_to_pay: float) -> Array:
        return willingness_to_pay * self.effects - self.costs

    def columns(self) -> dict[str, Array]:
        """In the form in which draws are exchanged."""
        totals = {COST_PREFIX: self.costs, EFFECT_PREFIX: self.effects}
        totals |= {f"{key}_": array for key, array in self.other_totals.items()}
        by_strategy = {
            prefix + name: column
            for prefix, array in totals.items()
            for name, column in zip(self.strategies, array.T, strict=True)
        }
        return by_strategy | {INPUT_PREFIX + name: column for name, column in self.inputs.items()}

    def frame(self) -> DataFrame:
        import pandas as pd

        return pd.DataFrame({**self.columns(), **({IMPOSSIBLE: self.problems} if self.impossible else {})})


@dataclass(frozen=True, eq=False)
class Decision:
    """At one willingness to pay. Each array has an entry for each strategy."""

    willingness_to_pay: float
    net_benefit: Array
    probability_best: Array
    """Strategies that tie in a draw share it equally."""
    expected_loss: Array
    evpi_error: float
    """Its Monte Carlo standard error."""

    @property
    def best(self) -> int:
        """The highest expected net benefit, which need not be the likeliest to be best."""
        return int(np.argmin(self.expected_loss))

    @property
    def evpi(self) -> float:
        return float(self.expected_loss.min())


def decide(draws: Draws, willingness_to_pay: float) -> Decision:
    benefit = draws.possible.net_benefit(willingness_to_pay)
    highest = benefit.max(axis=1, keepdims=True)
    loss = highest - benefit
    is_best = loss <= _ROUNDING * np.abs(highest)
    expected_loss = loss.mean(axis=0)
    return Decision(
        willingness_to_pay,
        benefit.mean(axis=0),
        (is_best / is_best.sum(axis=1, keepdims=True)).mean(axis=0),
        expected_loss,
        monte_carlo_error(loss[:, np.argmin(expected_loss)]),
    )


def monte_carlo_error(sample: Array) -> float:
    return float(sample.std(ddof=1) / np.sqrt(len(sample)))


def willingness_grid(willingness_to_pay: float, highest: float | None) -> Array:
    return np.linspace(0, highest or 2 * willingness_to_pay or 100_000, 41)
