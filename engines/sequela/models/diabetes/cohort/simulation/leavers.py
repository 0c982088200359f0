"""Those who leave a first stage, which is prediabetes or remission. Each year's are followed to the end as a block."""

from typing import NamedTuple

import numpy as np

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.kernel.cycles import Entrants, Leavers, States
from sequela.models.diabetes.cohort.simulation.ledger import empty_states
from sequela.numerics.lanes import LANES


class YearlyLeavers(NamedTuple):
    leavers: Leavers
    entrants: Entrants
    """On the first stage's timeline."""
    origins: Integers
    """The block of the first stage that each came from."""

    def add_to(self, first_totals: Array, own_totals: Array) -> None:
        np.add.at(first_totals, self.origins, own_totals)


def yearly_leavers(first: Entrants, states: States) -> YearlyLeavers:
    """People leave at the end of a year, so those of the last year need no block."""
    counts = first.years - 1
    first_rows, origins = np.cumsum(counts) - counts, np.repeat(np.arange(len(counts)), counts)
    rows = np.arange(len(origins))
    year = rows - first_rows[origins] + 1
    cases, kinds, ages, years = (each[origins] for each in (first.cases, first.kinds, first.ages, first.years))
    entrants = Entrants(cases, kinds, ages, year, year, years - year, rows, np.ones((len(rows), LANES)))
    room = empty_states(1, len(rows), states.others.shape[2])
    return YearlyLeavers(Leavers(first_rows, np.ones((1, first.years.max())), room), entrants, origins)
