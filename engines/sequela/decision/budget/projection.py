"""Yearly spending under a mix of treatments.

People join at the start of a year, which is the model's first year for them, and follow the comparator. Whoever starts
another strategy differs from the comparator, from then on, as a new starter would.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sequela.base.frozen import Array

Mix = Mapping[str, Array]
"""Each strategy's share in each year. The comparator has the rest."""


@dataclass(frozen=True, eq=False)
class Course:
    """One person's expected course from the year in which they start, or its difference from the comparator's."""

    costs: Array
    """Shape (years, categories)."""
    survival: Array
    """At each year's end."""
    offered: float = 1.0
    """The share of people whom the strategy is for. The costs and survival are averages over everyone."""


@dataclass(frozen=True, eq=False)
class Group:
    """People who age out of the plan alike."""

    covered: Array
    """Those of them in the plan, deaths aside, as a share of all who joined: at the start of each year and the end."""
    usual: Course
    eligible: Array
    """The share who could still start a strategy, at the start of each of their years."""
    change: Callable[[str, int], Course]
    """What a strategy changes for those who start it this many years after they joined."""


@dataclass(frozen=True, eq=False)
class Spending:
    costs: Array
    """Shape (years, categories)."""
    remaining: Array
    """People alive and in the plan at each year's end."""
    starting: Mapping[str, Array]

    @property
    def yearly(self) -> Array:
        return np.asarray(self.costs.sum(axis=1))


def spending(groups: Sequence[Group], joining: Array, mix: Mix) -> Spending:
    years = len(joining)
    total = Spending(np.zeros_like(groups[0].usual.costs), np.zeros(years), {name: np.zeros(years) for name in mix})
    for group in groups:
        for joined in np.flatnonzero(joining).tolist():
            people = joining[joined]
            _add(total, group.usual, joined, people, group.covered)
            for name, shares in mix.items():
                # Those who join take that year's mix. Later, a rise is made up of those who are still eligible.
                rises = np.diff(shares[joined:], prepend=0)
                for delay in np.flatnonzero((rises > 0) & (group.eligible[: len(rises)] > 0)).tolist():
                    start, change = joined + delay, group.change(name, delay)
                    starters = people * rises[delay] * group.eligible[delay]
                    total.starting[name][start] += starters * group.covered[delay] * change.offered
                    _add(total, change, start, starters * _persisting(shares[start:]), group.covered[delay:])
    return total


def _persisting(shares: Array) -> Array:
    """A share that falls takes the same part of everyone who has started."""
    kept = np.divide(shares[1:], shares[:-1], out=np.ones(len(shares) - 1), where=shares[1:] < shares[:-1])
    return np.cumprod([1, *kept])


def _add(total: Spending, course: Course, start: int, people: Array | float, covered: Array) -> None:
    years = len(total.remaining) - start
    total.costs[start:] += (people * covered[:years])[:, None] * course.costs[:years]
    total.remaining[start:] += people * covered[1 : years + 1] * course.survival[:years]
