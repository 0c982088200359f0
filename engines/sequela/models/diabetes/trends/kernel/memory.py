"""What the kernels are handed. Importing it does not load numba."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.trends.dimensions import AGE_COUNT

Records = NDArray[Any]
Record = Any

# One record holds a year, by age. Its fields lie at fixed offsets, so the compiler can see that they do not overlap
# and vectorizes the loops over age. A `by_` field is the log likelihood's derivative by that field, or by its
# logarithm for a rate or a ratio.
_VARYING = ("undiagnosed", "diagnosed", "incidence", "diagnosis", "undiagnosed_ratio", "diagnosed_ratio")
_FIELDS = (*_VARYING, *(f"by_{name}" for name in _VARYING), "life_table", "residents", "background", "survival")
YEAR = np.dtype([(name, np.float64, (AGE_COUNT,)) for name in _FIELDS])

AGE_SPLINES = 6
START_TERMS = 6
"""For each state: the log odds at age 20 and in four age groups in 1990, and the trend at age 20."""
COUNTS = PEOPLE, UNDIAGNOSED, DIAGNOSED, ONSETS, DIAGNOSES = range(5)


class Design(NamedTuple):
    """How a point's parameters become rates.

    A point holds the incidence surface, the diagnosis surface (each year spline's age splines together), the start
    terms of each state, and then the logs of the mortality ratios.
    """

    age_basis: Array
    """Shape (age splines, ages)."""
    year_basis: Array
    """Shape (years, year splines)."""
    start_basis: Array
    """Shape (ages + later years, start terms): each age in 1990, then age 20 in each later year."""
    ratio_positions: Integers
    """Shape (years, states): where in a point the ratios of the three mortality age groups begin."""


class Workspace(NamedTuple):
    years: Records
    curves: Array
    """Shape (rates, year splines, ages): each year spline's curve over age, and later the derivative by it."""


def workspace(design: Design, life_tables: Array, residents: Array) -> Workspace:
    """For one thread. Both tables have the shape (years, ages)."""
    years = np.zeros(len(design.year_basis), YEAR)
    years["life_table"], years["residents"] = life_tables, residents
    return Workspace(years, np.zeros((2, design.year_basis.shape[1], AGE_COUNT)))
