"""Hands blocks of cohorts to the kernel, and adds up what it gives back."""

from typing import NamedTuple

import numpy as np

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.basis.grid import COHORT_SHAPE, Quantity, years_left
from sequela.models.diabetes.cohort.basis.population import Population, population
from sequela.models.diabetes.cohort.basis.reader import Reader, remembered
from sequela.models.diabetes.cohort.kernel.block import ALL_ROWS, FLOW_ROWS, LEVEL_ROWS, NERVE_STATES
from sequela.models.diabetes.cohort.kernel.cycles import Entrants, Leavers, Options, States, Sums, run_cycles
from sequela.models.diabetes.cohort.kernel.gathering import KINDS, Inputs, by_block, new_copies
from sequela.numerics.lanes import LANES, aligned_rows


def empty_states(weightings: int, rows: int, states: int) -> States:
    others = aligned_rows(weightings * rows * states).reshape(weightings, rows, states, LANES)
    return States(np.zeros((rows, NERVE_STATES)), others)


_EVERY_COHORT = np.ones((1, *COHORT_SHAPE, 1))
_NOBODY_LEAVES = Leavers(np.zeros(0, np.int64), np.zeros((0, 0)), empty_states(0, 0, 0))


class Start(NamedTuple):
    """The population as the kernel takes it."""

    people: Population
    entrants: Entrants
    lanes: Integers
    """Where each cohort is among all the blocks' lanes."""

    def by_cohort(self, totals: Array) -> Array:
        """From shape (blocks, totals, LANES) to (totals, cohorts), per person of each cohort."""
        return totals.transpose(1, 0, 2).reshape(totals.shape[1], -1)[:, self.lanes] / self.people.shares


@remembered
def start_of(values: Reader) -> Start:
    people = population(values)
    places = np.arange(np.prod(COHORT_SHAPE)).reshape(COHORT_SHAPE)
    kind_and_lane = np.argsort(by_block(places).ravel())[places[*people.positions[:, 1:].T]]
    blocks = people.positions[:, 0] * KINDS + kind_and_lane // LANES
    present, members, block_of = np.unique(blocks, return_index=True, return_inverse=True)
    lanes, weights = block_of * LANES + kind_and_lane % LANES, np.zeros((len(present), LANES))
    weights.ravel()[lanes] = people.shares
    ages, zeros = people.start_ages[members], np.zeros_like(present)
    entrants = Entrants(zeros, present % KINDS, ages, zeros, zeros, years_left(ages, people.years), zeros, weights)
    return Start(people, entrants, lanes)


@remembered
def starting_states(values: Reader, key: str) -> States:
    """A row for each case, or one for all. `key` names each path's table."""
    joint = values.by_case("heart_failure.initial") if values.flag("heart_failure.included") else np.ones((1, 1))
    for path in ("nephropathy", "retinopathy", "chd", "stroke"):
        joint = joint[:, :, np.newaxis] * values.by_case(key.format(path))[:, np.newaxis]
        joint = joint.reshape(len(joint), -1)
    nerve = values.by_case(key.format("neuropathy"))
    states = empty_states(1, max(len(joint), len(nerve)), joint.shape[1])
    states.nerve[:], states.others[:] = nerve, joint[:, :, np.newaxis]
    return states


def share_of(entrants: Entrants, share: Quantity) -> Entrants:
    """One arm's part of them."""
    if isinstance(share, float):
        return entrants._replace(weights=entrants.weights * share)
    shares = by_block((share * _EVERY_COHORT)[..., 0])
    return entrants._replace(weights=entrants.weights * shares[entrants.cases % len(shares), entrants.kinds])


class Ledger:
    """The yearly sums of one strategy, which stay at zero unless its detail is YEARLY."""

    def __init__(self, values: Reader, years: int, detail: int) -> None:
        self.rates = (values.number("settings.discount_costs"), values.number("settings.discount_outcomes"))
        self.discounts: Array = (1 + np.array(self.rates)) ** -np.arange(years)[:, np.newaxis]
        self.flows, self.levels = np.zeros((years, FLOW_ROWS)), np.zeros((years + 1, LEVEL_ROWS))
        self.options = Options(
            detail,
            failure_states=2 if values.flag("heart_failure.included") else 1,
            half_cycle=values.flag("settings.half_cycle_correction"),
            multiplicative=values.choice("costs.method") == "multiplicative",
            additive_utilities=values.choice("utilities.method") == "additive",
            acquires_risk_factors=False,
        )
        self._memory, self._copies = aligned_rows(ALL_ROWS), new_copies()

    def follow(
        self,
        inputs: Inputs,
        entrants: Entrants,
        states: States,
        leavers: Leavers = _NOBODY_LEAVES,
        options: Options | None = None,
    ) -> Array:
        """Shape (blocks, 3, LANES): their cost, QALYs and life years, per person of the whole population."""
        sums = Sums(self.flows, self.levels, np.zeros((len(entrants.years), 3, LANES)))
        options = options or self.options
        run_cycles(self._memory, self._copies, options, inputs, self.discounts, entrants, states, leavers, sums)
        return sums.totals
