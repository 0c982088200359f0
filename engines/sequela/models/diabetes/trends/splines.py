"""The quadratic B-splines over age and year, and the prior that smooths them in time."""

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.trends.dimensions import FIRST_YEAR, GROUP_EDGES, OLDEST

AGE_KNOTS = (*GROUP_EDGES[:-1], OLDEST)
KNOT_SPACING_YEARS = 4


def year_knots(last_year: int) -> tuple[int, ...]:
    """The ends, the middle of NHANES III, and every second cycle of the continuous survey."""
    return (FIRST_YEAR, 1991, *range(2000, last_year - 1, KNOT_SPACING_YEARS), last_year)


def basis(knots: tuple[int, ...], points: Array) -> Array:
    """Shape (points, splines), by Cox and de Boor's recursion: SciPy's takes longer to load than results to compute."""
    padded, x = _padded(knots), points[:, None]
    interval = np.searchsorted(knots[1:-1], points, side="right") + 2
    splines = np.eye(len(padded) - 1)[interval]
    for degree in (1, 2):
        widths = padded[degree:] - padded[:-degree]
        rising = (x - padded[:-degree]) / np.where(widths > 0, widths, 1)
        splines = (rising * splines)[:, :-1] + ((1 - rising) * splines)[:, 1:]
    return splines


def time_precision(knots: tuple[int, ...], level_spread: float, trend_spread: float, penalty: float) -> Array:
    """The prior precision of one age spline's coefficients: their mean, their slope and their second differences.

    The knots are uneven, so differences are divided by the years between the splines' centers. A straight line
    then costs nothing, and where knots are evenly four years apart these are plain second differences.
    """
    padded = _padded(knots)
    centers = (padded[1:-2] + padded[2:-1]) / 2
    slopes = np.diff(np.eye(len(centers)), axis=0) / np.diff(centers)[:, None]
    bends = KNOT_SPACING_YEARS * np.diff(slopes, axis=0)
    offsets = centers - centers.mean()
    level, trend = np.full(len(centers), 1 / len(centers)), offsets / (offsets @ offsets)
    standardized = np.vstack([level / level_spread, trend / trend_spread, np.sqrt(penalty) * bends])
    precision: Array = standardized.T @ standardized
    return precision


def _padded(knots: tuple[int, ...]) -> Array:
    return np.pad(np.array(knots, dtype=np.float64), 2, mode="edge")
