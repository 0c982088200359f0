"""Whether Markov chains agree, and how many independent draws they are worth.

Both follow Vehtari et al., Bayesian Analysis 2021;16:667, without its ranking: each chain is cut in half, so that
a drift shows as disagreement. They take draws shaped (chains, draws, ...) and give one figure for each quantity.
A quantity that never varies, or has fewer than four draws a chain, gets NaN.
"""

import numpy as np
from numpy.typing import ArrayLike

from sequela.base.frozen import Array

FEWEST_DRAWS = 4


def split_r_hat(draws: ArrayLike) -> Array:
    """Near 1 if the chains agree; infinite if each is stuck at its own value."""
    halves = _halves(draws)
    if 2 * halves.shape[1] < FEWEST_DRAWS:
        return np.full(halves.shape[2:], np.nan)
    within, pooled = _variances(halves)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(np.sqrt(pooled / within))


def effective_sample_size(draws: ArrayLike) -> Array:
    """Of all the chains together, for estimating a mean."""
    halves = _halves(draws)
    count, length = halves.shape[:2]
    if 2 * length < FEWEST_DRAWS:
        return np.full(halves.shape[2:], np.nan)
    within, pooled = _variances(halves)
    spectrum = np.fft.rfft(halves - halves.mean(axis=1, keepdims=True), 2 * length, axis=1)
    covariance = np.fft.irfft((np.abs(spectrum) ** 2).mean(axis=0), axis=0)[:length] / length
    with np.errstate(divide="ignore", invalid="ignore"):
        correlation = 1 - (within - covariance) / pooled
    correlation[0] = 1
    # Geyer's rule: true sums of neighboring lags are positive and falling, so what breaks that pattern is noise.
    pairs = correlation[: length - 1 : 2] + correlation[1::2]
    steps_per_draw = 2 * np.minimum.accumulate(np.maximum(pairs, 0), axis=0).sum(axis=0) - 1
    total = count * length
    return np.asarray(total / np.maximum(steps_per_draw, 1 / np.log10(total)))


def _halves(draws: ArrayLike) -> Array:
    chains = np.asarray(draws, dtype=np.float64)
    if chains.ndim < 2:
        raise ValueError("Draws must be shaped (chains, draws, ...)")
    # Measured from the first draw, a constant is exactly zero and leaves no rounding to be taken for variance.
    chains = chains - chains[:1, :1]
    length = chains.shape[1] // 2
    return np.concatenate([chains[:, :length], chains[:, chains.shape[1] - length :]])


def _variances(halves: Array) -> tuple[Array, Array]:
    """The mean variance within a half, and the estimate that also counts the spread between halves."""
    length = halves.shape[1]
    within = halves.var(axis=1, ddof=1).mean(axis=0)
    return within, within * (length - 1) / length + halves.mean(axis=1).var(axis=0, ddof=1)
