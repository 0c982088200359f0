"""Independent priors, seen from the unbounded scale on which a sampler moves.

A beta's variable is sampled as its logit, and the others as their logarithm, so a normal is cut off at zero.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from sequela.base.frozen import Array


@dataclass(frozen=True)
class Prior:
    family: Literal["beta", "gamma", "normal"]
    first: float
    second: float
    """A beta's two shapes, a gamma's shape and rate, or a normal's mean and standard deviation."""

    def quantiles(self, probabilities: Array) -> Array:
        if self.family == "beta":
            return np.asarray(special.betaincinv(self.first, self.second, probabilities))
        if self.family == "gamma":
            return np.asarray(special.gammaincinv(self.first, probabilities) / self.second)
        below_zero = special.ndtr(-self.first / self.second)
        return np.asarray(self.first + self.second * special.ndtri(below_zero + (1 - below_zero) * probabilities))


class Priors:
    """Points have the priors along their last axis."""

    def __init__(self, priors: Sequence[Prior]) -> None:
        self.each = tuple(priors)
        first, second = (np.array([getattr(prior, name) for prior in priors]) for name in ("first", "second"))
        is_beta, is_gamma, is_normal = (
            np.array([prior.family == family for prior in priors]) for family in ("beta", "gamma", "normal")
        )
        self._is_beta = is_beta
        # With the Jacobian, each log density at x is a sum of multiples of x, log(1 + e^x), e^x and e^2x.
        self._linear = np.where(is_normal, 1, first)
        self._softplus = -(first + second) * is_beta
        self._exponential = -second * is_gamma + first / second**2 * is_normal
        self._square = -0.5 / second**2 * is_normal
        normal_peak = (first + np.sqrt(first**2 + 4 * second**2)) / 2
        self._mode = np.log(np.where(is_normal, normal_peak, first / second))

    def natural(self, points: Array) -> Array:
        grown = np.exp(points)
        return np.asarray(grown / (1 + grown * self._is_beta))

    def unbounded(self, natural: Array) -> Array:
        return np.asarray(np.log(natural / (1 - natural * self._is_beta)))

    def log_densities(self, points: Array) -> Array:
        """Of each variable on the unbounded scale, so with its Jacobian, up to a constant."""
        grown = np.exp(points)
        return np.asarray(
            self._linear * points
            + self._softplus * np.log1p(grown)
            + (self._exponential + self._square * grown) * grown
        )

    def deviations(self, points: Array) -> Array:
        """Signed residuals whose squares are −2 × the log densities, which lets least squares find a mode."""
        shortfall = np.maximum(self.log_densities(self._mode) - self.log_densities(points), 0)
        return np.asarray(np.sign(points - self._mode) * np.sqrt(2 * shortfall))
