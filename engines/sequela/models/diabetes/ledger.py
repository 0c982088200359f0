"""Hands cohorts to the kernel, and adds up what it gives back."""

import math
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from sequela.frozen import Array, Integers
from sequela.models.diabetes.grid import COHORT_SHAPE, Quantities, Quantity, Timeline, years_left
from sequela.models.diabetes.kernel.block import (
    BLOCK,
    FLOW_ROWS,
    INPUT_ROWS,
    INPUTS,
    LEVEL_ROWS,
    NERVE_STATES,
)
from sequela.models.diabetes.kernel.cycles import Options, run_cycles
from sequela.models.diabetes.population import Population
from sequela.models.diabetes.utilities import state_utilities
from sequela.parameters.values import Values

_GRID_AXES = 6
_ROWS_OF = {name: math.prod(shape) for name, shape in INPUTS.items()}


class Packed(NamedTuple):
    """The kernel's inputs end to end, with each row's start and strides."""

    numbers: Array
    layout: Integers
    timeline: Timeline


class Group(NamedTuple):
    """People who enter the kernel together, one row for each distinct kind."""

    cohorts: Integers
    """The starting cohort that each came from."""
    places: Integers
    """Shape (kinds, 5): where each is on the grid's cohort axes."""
    ages: Integers
    states: Array
    """Shape (kinds, CARRIED_ROWS), per person of the starting cohort. The kernel moves them in place."""

    def take(self, rows: Integers) -> "Group":
        return Group(*(field[rows] for field in self))  # type: ignore[arg-type]

    def part(self, shares: Array) -> "Group":
        """A copy with this share of each kind, and without the kinds that have none."""
        rows = np.flatnonzero(shares)
        part = self.take(rows)
        part.states[:, :NERVE_STATES] *= shares[rows, np.newaxis]
        return part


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
    return Packed(np.concatenate(arrays), np.array(layout, np.int64), timeline)


@lru_cache(maxsize=1024)
def _strides(shape: tuple[int, ...], periods: int) -> tuple[int, ...]:
    # The kernel does not check its indexes, so a shape that is not on the grid must never reach it.
    if np.broadcast_shapes(shape, (*COHORT_SHAPE, periods)) != (*COHORT_SHAPE, periods):
        raise ValueError(f"{shape} is not a shape on the grid")
    padded = (1,) * (_GRID_AXES - len(shape)) + shape
    return tuple(math.prod(padded[axis + 1 :]) if padded[axis] > 1 else 0 for axis in range(_GRID_AXES))


def starting_group(values: Values, population: Population, key: str = "{}.initial") -> Group:
    """`key` names each path's table of starting states."""

    def initial(path: str) -> Array:
        return values.table(key.format(path)).array

    failure = (
        values.table("heart_failure.initial").array if values.flag("heart_failure.included") else [1.0, 0.0]
    )
    joint = reduce(
        np.multiply.outer, map(initial, ("nephropathy", "retinopathy", "chd", "stroke")), np.array(failure)
    )
    count = len(population.shares)
    states = np.tile(np.concatenate([initial("neuropathy"), joint.ravel()]), (count, 1))
    return Group(np.arange(count), population.positions[:, 1:], population.start_ages, states)


class Ledger:
    """The running sums of one strategy."""

    def __init__(self, values: Values, population: Population) -> None:
        self.population = population
        rates = np.array(
            [values.number("settings.discount_costs"), values.number("settings.discount_outcomes")]
        )
        self.discounts: Array = (1 + rates) ** -np.arange(population.years)[:, np.newaxis]
        self.flows = np.zeros((population.years, FLOW_ROWS))
        self.levels = np.zeros((population.years + 1, LEVEL_ROWS))
        self.cohort_totals = np.zeros((len(population.shares), 3))
        self._options = Options(
            failure_states=2 if values.flag("heart_failure.included") else 1,
            half_cycle=values.flag("settings.half_cycle_correction"),
            multiplicative=values.choice("costs.method") == "multiplicative",
        )
        self._memory = _aligned_zeros(BLOCK.itemsize // 8)
        self._blocks = self._memory.view(BLOCK)
        self._blocks["state_utility"] = state_utilities(values)

    def follow(self, inputs: Packed, group: Group, year: int, most_years: int, step: int = 0) -> None:
        """Run a group from this year of the study, `step` years into its timeline."""
        years = years_left(group.ages + step, min(most_years, self.population.years - year))
        places = np.column_stack([group.places, inputs.timeline.first_period[group.ages] + step])
        totals = np.empty((len(years), 3))
        run_cycles(
            self._blocks,
            self._memory,
            self._options,
            inputs.numbers,
            inputs.layout,
            places,
            years,
            self.population.shares[group.cohorts],
            group.states,
            year,
            self.discounts,
            self.flows,
            self.levels,
            totals,
        )
        np.add.at(self.cohort_totals, group.cohorts, totals)

    def follow_to_the_end(self, inputs: Packed, group: Group, share: Quantity, year: int) -> None:
        """Run one arm's share of a group, leaving the group itself as it is."""
        shares = np.broadcast_to(share, (*COHORT_SHAPE, 1))[(*group.places.T, 0)]
        self.follow(inputs, group.part(shares), year, self.population.years)


def _aligned_zeros(count: int) -> Array:
    """Starting on a cache line, so that no SIMD load straddles two."""
    spare = np.zeros(count + 8)
    skip = -spare.ctypes.data % 64 // 8
    return spare[skip : skip + count]
