"""A posterior with a normal prior and a smooth likelihood, and the normal approximation at its mode."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sequela.base.frozen import Array

# In units of the prior's standard deviation.
_DIFFERENCE_STEP = 1e-5
# Where the log posterior is flat or bends the wrong way, the approximation is at most twice as wide as the prior.
_LEAST_CURVATURE = 0.25


@dataclass(frozen=True, eq=False)
class Normal:
    """The distribution of `mean + scores @ factor` for standard normal scores."""

    mean: Array
    factor: Array

    def points(self, scores: Array) -> Array:
        return self.mean + scores @ self.factor

    def scores(self, points: Array) -> Array:
        return (points - self.mean) @ self._inverse

    def draw(self, count: int, random: np.random.Generator) -> Array:
        return self.points(random.standard_normal((count, len(self.mean))))

    def log_density(self, points: Array) -> Array:
        scores = self.scores(points)
        constant = np.linalg.slogdet(self.factor)[1] + len(self.mean) * np.log(2 * np.pi) / 2
        densities: Array = -np.vecdot(scores, scores) / 2 - constant
        return densities

    @cached_property
    def _inverse(self) -> Array:
        return np.asarray(np.linalg.inv(self.factor), dtype=np.float64)


@dataclass(frozen=True, eq=False)
class Posterior:
    """Its functions take points with the shape (points, parameters)."""

    prior_mean: Array
    prior_precision: Array
    log_likelihood: Callable[[Array], Array]
    log_likelihood_and_gradient: Callable[[Array], tuple[Array, Array]]

    @cached_property
    def prior(self) -> Normal:
        factor = np.linalg.inv(np.linalg.cholesky(self.prior_precision))
        return Normal(self.prior_mean, np.asarray(factor, dtype=np.float64))

    def in_scores_of(self, frame: Normal) -> Callable[[Array], tuple[Array, Array]]:
        """The log posterior, up to a constant, and its gradient, as a function of another distribution's scores."""

        def density(scores: Array) -> tuple[Array, Array]:
            points = frame.points(scores)
            values, gradients = self.log_likelihood_and_gradient(points)
            offsets = points - self.prior_mean
            pull = offsets @ self.prior_precision
            return values - np.vecdot(offsets, pull) / 2, (gradients - pull) @ frame.factor.T

        return density

    def mode(self, start: Array | None = None) -> Array:
        """The local maximum that is reached from a point, by default the prior's mean."""
        from scipy.optimize import minimize

        frame = self.approximation(self.prior_mean if start is None else start)
        density = self.in_scores_of(frame)

        def cost(scores: Array) -> tuple[float, Array]:
            values, gradients = density(scores[None])
            return (-float(values[0]), -gradients[0]) if np.isfinite(values[0]) else (np.inf, np.zeros_like(scores))

        found = minimize(cost, np.zeros(len(frame.mean)), jac=True, method="L-BFGS-B", options={"ftol": 1e-12})
        return frame.points(found.x)

    def approximation(self, point: Array) -> Normal:
        """Centered on the point, with the log posterior's curvature there."""
        scores = self.prior.scores(point)
        nudged = scores + _DIFFERENCE_STEP * np.eye(len(scores))
        gradients = self.in_scores_of(self.prior)(np.vstack([scores, nudged]))[1]
        hessian = (gradients[0] - gradients[1:]) / _DIFFERENCE_STEP
        curvatures, directions = np.linalg.eigh((hessian + hessian.T) / 2)
        widths = np.maximum(np.abs(curvatures), _LEAST_CURVATURE) ** -0.5
        return Normal(point, (directions * widths).T @ self.prior.factor)


@dataclass(frozen=True, eq=False)
class Sample:
    draws: Array
    """Equally weighted: shape (draws, parameters)."""
    effective_size: float
    """Of all that the sampler drew, before it was thinned to these. For chains, the least among the parameters."""
    r_hat: float | None = None
    """The largest among the parameters; None if the sampler has no chains."""
    divergent_share: float = 0
    """Of the trajectories, those that left the posterior because their steps were too long."""


Watcher = Callable[[float, Array], None]
"""Is told the fraction done and given some of the draws so far. It may raise an exception to stop the sampler."""


def unwatched(fraction: float, draws: Array) -> None:
    pass
