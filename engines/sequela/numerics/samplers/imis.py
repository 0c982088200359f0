"""Incremental mixture importance sampling with its optimization stage (Raftery and Bao, Biometrics 2010;66:1162).

The proposal begins as the prior. It gains a normal component at each mode that an optimizer finds, and then one
around the heaviest point at each step, until the weights are nearly even. With many parameters that is slow.
"""

from dataclasses import dataclass

import numpy as np

from sequela.base.frozen import Array
from sequela.numerics.samplers.posterior import Normal, Posterior, Sample, Watcher, unwatched

# The share of distinct points in a resample from as many equal weights.
_EVEN_SHARE = 1 - np.exp(-1)


@dataclass(frozen=True)
class Effort:
    prior_draws: int = 20_000
    optimizations: int = 3
    component_draws: int = 2_000
    """Also the number of neighbors that shape a component, so it must be well over the number of parameters."""
    most_steps: int = 20


class _Mixture:
    """Every point drawn so far, with its log posterior and its log density under the whole proposal."""

    def __init__(self, posterior: Posterior, random: np.random.Generator) -> None:
        self._posterior, self._random = posterior, random
        self._components: list[tuple[Normal, int]] = []
        self.points = np.empty((0, len(posterior.prior_mean)))
        self._log_target, self._log_proposal = np.empty(0), np.empty(0)

    def add(self, component: Normal, count: int) -> None:
        """A component's share of the proposal is its share of the points."""
        self._components.append((component, count))
        new = component.draw(count, self._random)
        at_old = np.logaddexp(self._log_proposal, np.log(count) + component.log_density(self.points))
        at_new = np.logaddexp.reduce([np.log(drawn) + each.log_density(new) for each, drawn in self._components])
        target = self._posterior.log_likelihood(new) + self._posterior.prior.log_density(new)
        self.points = np.vstack([self.points, new])
        self._log_proposal = np.concatenate([at_old, at_new])
        self._log_target = np.concatenate([self._log_target, np.where(np.isfinite(target), target, -np.inf)])

    @property
    def log_weights(self) -> Array:
        return self._log_target - self._log_proposal

    @property
    def weights(self) -> Array:
        weights: Array = np.exp(self.log_weights - self.log_weights.max())
        return weights / float(weights.sum())

    def resample(self, size: int) -> Array:
        return self.points[self._random.choice(len(self.points), size, p=self.weights)]

    def distances(self, center: Array, count: int | None = None) -> Array:
        """Of the first points, or of all, in the prior's metric and squared."""
        scores = Normal(center, self._posterior.prior.factor).scores(self.points[:count])
        distances: Array = np.vecdot(scores, scores)
        return distances


def sample(
    posterior: Posterior,
    size: int,
    random: np.random.Generator,
    watch: Watcher = unwatched,
    effort: Effort | None = None,
) -> Sample:
    """`size` resampled draws. Their effective size is Kish's, from the weights."""
    effort = effort or Effort()
    mixture = _Mixture(posterior, random)
    mixture.add(posterior.prior, effort.prior_draws)
    stages = effort.optimizations + effort.most_steps
    candidates = np.argsort(-mixture.log_weights)
    for stage in range(effort.optimizations):
        watch(stage / stages, mixture.resample(200))
        mode = posterior.mode(mixture.points[candidates[0]])
        mixture.add(posterior.approximation(mode), effort.component_draws)
        # The next search starts from the best point that is not among those nearest to this mode.
        nearest = np.argsort(mixture.distances(mode, effort.prior_draws)[candidates])
        candidates = np.delete(candidates, [0, *nearest[: effort.prior_draws // effort.optimizations - 1]])
    for stage in range(effort.optimizations, stages):
        watch(stage / stages, mixture.resample(200))
        if (1 - (1 - mixture.weights) ** size).sum() >= _EVEN_SHARE * size and _kish(mixture.weights) >= size:
            break
        mixture.add(_around_heaviest(mixture, effort.component_draws), effort.component_draws)
    return Sample(mixture.resample(size), _kish(mixture.weights))


def _around_heaviest(mixture: _Mixture, neighbor_count: int) -> Normal:
    weights = mixture.weights
    center = mixture.points[weights.argmax()]
    neighbors = np.argsort(mixture.distances(center))[:neighbor_count]
    shares = weights[neighbors] + 1 / len(weights)
    offsets = (mixture.points[neighbors] - center) * np.sqrt(shares / shares.sum())[:, None]
    return Normal(center, np.asarray(np.linalg.qr(offsets, mode="r"), dtype=np.float64))


def _kish(weights: Array) -> float:
    return float(1 / (weights @ weights))
