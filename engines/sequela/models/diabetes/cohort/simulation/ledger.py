"""Hands cohorts to the kernel, and adds up what it gives back."""

import math
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.basis.grid import COHORT_SHAPE, Quantities, Quantity, Timeline, years_left
from sequela.models.diabetes.cohort.basis.population import Population
from sequela.models.diabetes.cohort.kernel.block import FLOW_ROWS, GRID_AXES, INPUT_ROWS, INPUTS, LEVEL_ROWS
from sequela.models.diabetes.cohort.kernel.cycles import (
    Entrants,
    Inputs,
    Options,
    Sums,
    Valuation,
    new_workspace,
    run_cycles,
)
from sequela.models.diabetes.cohort.valuation.utilities import state_utilities
from sequela.parameters.values import Values

_ROWS_OF = {name: math.prod(shape) for name, shape in INPUTS.items()}


class Packed(NamedTuple):
    inputs: Inputs
    timeline: Timeline


class Group(NamedTuple):
    """People who enter the kernel together, with a row for each distinct kind."""

    cohorts: Integers
    """The starting cohort that each came from."""
    places: Integers
    """Shape (kinds, 5): where each is on the grid's cohort axes."""
    ages: Integers
    state_rows: Integers
    """Its row in an array of states."""

    def take(self, rows: Integers) -> "Group":
        return Group(*(field[rows] for field in self))


def pack(inputs: Quantities, timeline: Timeline) -> Packed:
    if unknown := inputs.keys() - INPUTS.keys():
        raise KeyError(f"The kernel has no input named {unknown}")
    constants = np.zeros(INPUT_ROWS)
    arrays, layout, end = [constants], [], INPUT_ROWS
    for name, count in _ROWS_OF.items():
        given = inputs.get(name, (0.0,) * count)
        rows = given if isinstance(given, tuple) else (given,)
        if len(rows) != count:
            raise ValueError(f"The kernel needs {count} rows of {name}")
        for row in rows:
            if isinstance(row, np.ndarray) and row.size > 1:
                layout.append((end, *_strides(row.shape, len(timeline.age))))
                arrays.append(row.ravel())
                end += row.size
            else:
                constants[len(layout)] = row.item() if isinstance(row, np.ndarray) else row
                layout.append((len(layout), 0, 0, 0, 0, 0, 0))
    return Packed(Inputs(np.concatenate(arrays), np.array(layout, np.int64)), timeline)


@lru_cache(maxsize=1024)
def _strides(shape: tuple[int, ...], periods: int) -> tuple[int, ...]:
    # The kernel does not check its indexes, so a shape that is not on the grid must never reach it.
    if np.broadcast_shapes(shape, (*COHORT_SHAPE, periods)) != (*COHORT_SHAPE, periods):
        raise ValueError(f"{shape} is not a shape on the grid")
    padded = (1,) * (GRID_AXES - len(shape)) + shape
    return tuple(math.prod(padded[axis + 1 :]) if padded[axis] > 1 else 0 for axis in range(GRID_AXES))


def starting_group(population: Population) -> Group:
    """Everyone, with the one row of `starting_states`."""
    cohorts = np.arange(len(population.shares))
    return Group(cohorts, population.positions[:, 1:], population.start_ages, np.zeros_like(cohorts))


def starting_states(values: Values, key: str = "{}.initial") -> Array:
    """Shape (1, CARRIED_ROWS). `key` names each path's table."""

    def initial(path: str) -> Array:
        return values.table(key.format(path)).array

    has_failure = values.flag("heart_failure.included")
    failure = values.table("heart_failure.initial").array if has_failure else np.array([1.0, 0.0])
    joint = reduce(np.multiply.outer, map(initial, ("nephropathy", "retinopathy", "chd", "stroke")), failure)
    return np.concatenate([initial("neuropathy"), joint.ravel()])[np.newaxis]


class Ledger:
    """The running sums of one strategy."""

    def __init__(self, values: Values, population: Population) -> None:
        years = population.years
        rates = np.array([values.number("settings.discount_costs"), values.number("settings.discount_outcomes")])
        self.population = population
        self.discounts: Array = (1 + rates) ** -np.arange(years)[:, np.newaxis]
        self.sums = Sums(
            np.zeros((years, FLOW_ROWS)), np.zeros((years + 1, LEVEL_ROWS)), np.zeros((len(population.shares), 3))
        )
        self._valuation = Valuation(population.shares, self.discounts, state_utilities(values).ravel())
        self._options = Options(
            failure_states=2 if values.flag("heart_failure.included") else 1,
            half_cycle=values.flag("settings.half_cycle_correction"),
            multiplicative=values.choice("costs.method") == "multiplicative",
        )
        self._workspace = new_workspace()

    def follow_to_the_end(self, packed: Packed, group: Group, states: Array, share: Quantity, year: int) -> None:
        """Run one arm's share of a group that enters in this year of the study."""
        shares = np.broadcast_to(share, (*COHORT_SHAPE, 1))[(*group.places.T, 0)]
        rows = np.flatnonzero(shares)
        group = group.take(rows)
        years = years_left(group.ages, self.population.years - year)
        self._run(packed, group, states, shares[rows], years, year, step=0, keep_states=False)

    def follow_for_a_year(self, packed: Packed, group: Group, states: Array, year: int) -> None:
        """Move the states of a group that entered at the start of the study."""
        count = len(group.ages)
        self._run(packed, group, states, np.ones(count), np.ones(count, np.int64), year, step=year, keep_states=True)

    def _run(
        self,
        packed: Packed,
        group: Group,
        states: Array,
        shares: Array,
        years: Integers,
        year: int,
        step: int,
        keep_states: bool,
    ) -> None:
        places = np.empty((len(years), GRID_AXES), np.int64)
        places[:, :-1], places[:, -1] = group.places, packed.timeline.first_period[group.ages] + step
        entrants = Entrants(places, years, group.state_rows, shares, group.cohorts)
        run_cycles(
            self._workspace,
            self._options,
            self._valuation,
            packed.inputs,
            entrants,
            states,
            year,
            keep_states,
            self.sums,
        )
