"""Harrell's C with its confidence interval, which statsmodels lacks."""

from typing import NamedTuple

import numpy as np

from sequela.base.frozen import Array, Integers

Z_95 = 1.959963984540054


class Estimate(NamedTuple):
    """With its 95% confidence interval. Any part may be NaN."""

    value: float
    low: float
    high: float


UNKNOWN = Estimate(np.nan, np.nan, np.nan)


def harrell_c(years: Array, events: Array, risks: Array) -> Estimate:
    """Of the pairs in which it is known who had an event first, the share in which that one had the higher risk.

    As in R's survival package, equal risks count as half, someone censored at the time of an event outlasts it, and
    the variance is the infinitesimal jackknife's.
    """
    had_event = events == 1
    if not had_event.any():
        return UNKNOWN
    order = 2 * np.unique(years, return_inverse=True)[1] + ~had_event
    rank = np.unique(risks, return_inverse=True)[1]
    # Each person's pairs: with those who outlast their event, and with the events that they outlast.
    pairs, agreeing = np.zeros((2, len(years)))
    pairs[had_event], agreeing[had_event] = _later_and_lower(order[had_event], rank[had_event], order, rank)
    order, rank = order.max() - order, rank.max() - rank
    outlasted, lower_than_them = _later_and_lower(order, rank, order[had_event], rank[had_event])
    pairs, agreeing = pairs + outlasted, agreeing + lower_than_them
    if not pairs.any():
        return UNKNOWN
    c = float(agreeing.sum() / pairs.sum())
    margin = Z_95 * float(np.linalg.norm(agreeing - c * pairs) / (pairs.sum() / 2))
    return Estimate(c, max(c - margin, 0), min(c + margin, 1))


def _later_and_lower(order: Integers, rank: Integers, other_order: Integers, other_rank: Integers) -> Array:
    """For each person, how many of the others come later, and how many of those rank lower.

    One comes later if, at the first binary digit in which the two differ, it has the 1. Taking a digit at a time
    makes this a few sorts instead of a comparison of every pair.
    """
    ranks = max(rank.max(), other_rank.max()) + 1
    counts = np.zeros((2, len(order)))
    for digit in range(int(max(order.max(), other_order.max())).bit_length()):
        others = np.sort((other_order >> digit) * ranks + other_rank)
        has_zero = (order >> digit) % 2 == 0
        group = ((order[has_zero] >> digit) + 1) * ranks
        own = group + rank[has_zero]
        first, below, through, last = np.searchsorted(others, [group, own, own + 1, group + ranks])
        counts[:, has_zero] += last - first, (below + through) / 2 - first
    return counts
