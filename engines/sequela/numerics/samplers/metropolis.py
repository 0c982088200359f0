"""Adaptive random-walk Metropolis-Hastings, with several chains stepping together.

During the warm-up the proposal's size is tuned to an acceptance rate, and its shape to the chains' own spread.
Then both are frozen, so that the draws come from an ordinary Metropolis chain. The chains advance a block at a
time, each with random numbers of its own, so a run that is stopped and resumed equals one that never stopped.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from sequela.base.frozen import Array

LogDensity = Callable[[Array], Array]
"""Of points shaped (count, dimensions), on an unbounded scale. Minus infinity or NaN refuses a point."""

BLOCK = 200
"""Iterations between the positions that are kept."""
TARGET_ACCEPTANCE = 0.234
BLOCKS_BETWEEN_RESHAPING = 20
_STEPS_BETWEEN_RESIZING = 20
_MOST_HALVINGS = 40


@dataclass(frozen=True, eq=False)
class Chains:
    seed: int
    warm_up_blocks: int
    first_shape: Array
    """The covariance that the sampler began with."""
    root: Array
    """The Cholesky factor of the proposal's shape."""
    size: float
    positions: tuple[Array, ...]
    """At the start and after each block, shaped (chains, dimensions)."""
    log_densities: tuple[Array, ...]
    accepted: int = 0
    """Proposals, since the warm-up."""
    problem: str = ""
    """Identifies the density, so that the chains are never continued on another."""

    @property
    def blocks(self) -> int:
        return len(self.positions) - 1

    @property
    def iterations(self) -> int:
        return self.blocks * BLOCK

    @property
    def is_warm(self) -> bool:
        return self.blocks > self.warm_up_blocks

    @property
    def acceptance(self) -> float | None:
        proposals = (self.blocks - self.warm_up_blocks) * BLOCK * len(self.positions[0])
        return self.accepted / proposals if self.is_warm else None

    def draws(self, most: int) -> Array:
        """Up to `most` a chain, evenly spaced after the warm-up. Shape (chains, draws, dimensions)."""
        kept = self.positions[self.warm_up_blocks + 1 :]
        return np.stack([kept[place] for place in evenly_spaced(len(kept), most)], axis=1)


def evenly_spaced(count: int, most: int) -> list[int]:
    places: list[int] = np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()
    return places


def start(log_density: LogDensity, center: Array, shape: Array, chains: int, warm_up: int, seed: int) -> Chains:
    """Scatter the chains about a point near the mode, by `shape`, a guess at the covariance."""
    root = np.asarray(np.linalg.cholesky(shape), dtype=np.float64)
    offsets = np.random.default_rng([seed, 0]).standard_normal((chains, len(center))) @ root.T
    # In d dimensions a typical draw lies d / 2 below the mode. One far below that could stay stranded.
    lowest = log_density(center[None])[0] - 2 * len(center) - 10
    for _ in range(_MOST_HALVINGS):
        densities = log_density(center + offsets)
        is_usable = densities > lowest
        if is_usable.all():
            size = 2.38 / np.sqrt(len(center))
            return Chains(seed, warm_up // BLOCK, shape, root, size, (center + offsets,), (densities,))
        offsets[~is_usable] *= 0.7
    raise ValueError("The density is not finite about the starting point")


def advance(log_density: LogDensity, chains: Chains) -> Chains:
    """The chains one block later."""
    block = chains.blocks + 1
    is_tuning = block <= chains.warm_up_blocks
    random = np.random.default_rng([chains.seed, block])
    position, density = chains.positions[-1].copy(), chains.log_densities[-1].copy()
    steps = random.standard_normal((BLOCK, *position.shape)) @ chains.root.T
    thresholds = -random.standard_exponential((BLOCK, len(position)))
    size, moves = chains.size, np.zeros(thresholds.shape, dtype=bool)
    for step in range(BLOCK):
        proposal = position + size * steps[step]
        proposed_density = log_density(proposal)
        moved = moves[step] = proposed_density - density > thresholds[step]
        position[moved], density[moved] = proposal[moved], proposed_density[moved]
        if is_tuning and (step + 1) % _STEPS_BETWEEN_RESIZING == 0:
            acceptance = moves[step + 1 - _STEPS_BETWEEN_RESIZING : step + 1].mean()
            size *= float(np.exp((acceptance - TARGET_ACCEPTANCE) / np.sqrt(block)))
    chains = replace(
        chains,
        size=size,
        positions=(*chains.positions, position),
        log_densities=(*chains.log_densities, density),
        accepted=chains.accepted + (0 if is_tuning else int(moves.sum())),
    )
    # The last tenth of the warm-up is left for the size to settle on the final shape.
    if block % BLOCKS_BETWEEN_RESHAPING == 0 and block <= 0.9 * chains.warm_up_blocks:
        return replace(chains, root=np.asarray(np.linalg.cholesky(_learned_shape(chains)), dtype=np.float64))
    return chains


def _learned_shape(chains: Chains) -> Array:
    """Halfway, geometrically, from the first shape to the spread of the chains' later half.

    A curved ridge makes the spread too wide across the ridge, and a short run makes it too narrow along it. For
    the first, this mean of the spread and the curvature's shape is the best proposal; it also softens the second.
    """
    points = np.concatenate(chains.positions[chains.blocks // 2 :])
    first_root = np.linalg.cholesky(chains.first_shape)
    whitened = np.linalg.solve(first_root, points.T)
    dimensions = len(whitened)
    # The first shape counts as a few points for each dimension, which keeps the estimate of full rank.
    weight = len(points) / (len(points) + 10 * dimensions)
    variances, directions = np.linalg.eigh(weight * np.cov(whitened) + (1 - weight) * np.eye(dimensions))
    directions = first_root @ directions
    return np.asarray(directions * np.sqrt(variances) @ directions.T)
