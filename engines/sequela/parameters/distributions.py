"""The distribution that an input's value and its uncertainty define."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from sequela.base.frozen import Array
from sequela.parameters.uncertainty import Uncertainty, corner_moments

CENTRAL_95 = (0.025, 0.975)
_ERRORS_IN_95 = 2 * float(special.ndtri(CENTRAL_95[1]))


class NoSuchDistributionError(Exception):
    """No distribution of the family has this mean and spread. It holds the fault and its remedy."""


@dataclass(frozen=True)
class Distribution:
    """A gamma or log-normal with a negative mean is the mirror image of one with a positive mean."""

    family: str
    mean: float
    standard_error: float
    ceiling: float = 1.0
    """The top of a beta's range."""
    corners: tuple[float, ...] = ()
    """A triangular's or PERT's lowest, likeliest and highest values. Without them, it is symmetric."""

    def quantile(self, probabilities: ArrayLike) -> Array:
        chance, mean, error = np.asarray(probabilities, dtype=np.float64), self.mean, self.standard_error
        if self.family == "normal":
            return np.asarray(mean + error * special.ndtri(chance))
        if self.family == "uniform":
            return np.asarray(mean + error * math.sqrt(12) * (chance - 0.5))
        if self.family in ("triangular", "pert"):
            return self._between_corners(chance)
        if self.family == "beta":
            share, size = mean / self.ceiling, mean * (self.ceiling - mean) / error**2 - 1
            return np.asarray(self.ceiling * special.betaincinv(share * size, (1 - share) * size, chance))
        chance, relative_variance = chance if mean > 0 else 1 - chance, (error / mean) ** 2
        if self.family == "gamma":
            return np.asarray(mean * relative_variance * special.gammaincinv(1 / relative_variance, chance))
        log_variance = math.log1p(relative_variance)
        return np.asarray(mean * np.exp(math.sqrt(log_variance) * special.ndtri(chance) - log_variance / 2))

    def _between_corners(self, chance: Array) -> Array:
        reach = self.standard_error * math.sqrt(7 if self.family == "pert" else 6)
        low, likeliest, high = self.corners or (self.mean - reach, self.mean, self.mean + reach)
        peak = (likeliest - low) / (high - low)
        if self.family == "pert":
            share = special.betaincinv(1 + 4 * peak, 5 - 4 * peak, chance)
        else:
            share = np.where(chance < peak, np.sqrt(chance * peak), 1 - np.sqrt((1 - chance) * (1 - peak)))
        return np.asarray(low + (high - low) * share)


def fitted(uncertainty: Uncertainty, mean: float, ceiling: float = 1.0) -> Distribution | None:
    """By the method of moments. None if the mean leaves no room to vary, as a cost of 0 does."""
    family, low, high = uncertainty.distribution, uncertainty.low, uncertainty.high
    if corners := uncertainty.corners_about(mean):
        return Distribution(family, *corner_moments(family, *corners), corners=corners)
    if uncertainty.parameters:
        return Distribution(family, *uncertainty.moments)
    if (mean == 0 and family in ("beta", "gamma", "lognormal")) or (family == "beta" and mean == ceiling):
        return None
    if low is None or high is None:
        error = uncertainty.standard_error or abs(mean) * (uncertainty.relative_error or 0)
    elif family == "uniform":
        mean, error = (low + high) / 2 if low <= mean <= high else mean, (high - low) / math.sqrt(12)
    elif family == "lognormal":
        if low * high <= 0:
            raise NoSuchDistributionError("a log-normal's interval cannot reach 0", "Use a normal, or other limits.")
        error = abs(mean) * math.sqrt(math.expm1((math.log(high / low) / _ERRORS_IN_95) ** 2))
    else:
        error = (high - low) / _ERRORS_IN_95
    if family == "beta":
        _check_beta(mean, error, ceiling)
    return Distribution(family, mean, error, ceiling) if error else None


def share_distribution(share: float, sample_size: float) -> Distribution:
    """The beta that one share of a Dirichlet follows."""
    return Distribution("beta", share, math.sqrt(share * (1 - share) / (sample_size + 1)))


def _check_beta(mean: float, error: float, ceiling: float) -> None:
    if not 0 < mean < ceiling:
        raise NoSuchDistributionError("a beta needs a value between 0 and 1", "Choose another distribution.")
    widest = math.sqrt(mean * (ceiling - mean))
    if error >= widest:
        fault = f"no beta with a mean of {mean:g} has a standard error as large as {error:.3g}"
        raise NoSuchDistributionError(fault, f"Give it a standard error below {widest:.3g}, or hold it fixed.")
