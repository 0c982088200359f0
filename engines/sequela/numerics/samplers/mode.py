"""Where a sampler should start, and the shape of its first steps."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares

from sequela.base.frozen import Array

_NUDGE = 1e-5
_MOST_EVALUATIONS = 200


def find_mode(residuals: Callable[[Array], Array], guess: Array) -> tuple[Array, Array]:
    """The nearest peak of exp(−Σ residuals² / 2), and the covariance that its Gauss-Newton curvature implies.

    `residuals` takes many points at once, shaped (count, dimensions).
    """

    def jacobian(point: Array) -> Array:
        nudges = _NUDGE * np.eye(len(point))
        with np.errstate(invalid="ignore"):
            slopes = (residuals(point + nudges) - residuals(point - nudges)).T / (2 * _NUDGE)
        return np.where(np.isfinite(slopes), slopes, 0)

    def at(point: Array) -> Array:
        return residuals(point[None]).ravel()

    mode = least_squares(at, guess, jacobian, max_nfev=_MOST_EVALUATIONS).x
    slopes = jacobian(mode)
    return mode, np.asarray(np.linalg.inv(slopes.T @ slopes), dtype=np.float64)
