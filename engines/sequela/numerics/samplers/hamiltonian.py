"""Hamiltonian Monte Carlo (Neal 2011), with chains in step so that each call of the likelihood serves them all.

It moves in the scores of the normal approximation at the mode, where the posterior is nearly round and a quarter
turn gives a nearly independent draw. Warm-up sets the step's length, and the chains then run until they suffice.
"""

import math

import numpy as np

from sequela.base.frozen import Array
from sequela.numerics.samplers.diagnostics import effective_sample_size, split_r_hat
from sequela.numerics.samplers.posterior import Normal, Posterior, Sample, Watcher, unwatched

CHAINS = 4
WARM_UP = 200
LARGEST_R_HAT = 1.01
MOST_DIVERGENT_SHARE = 0.01
MOST_ROUNDS = 16
"""Each round draws twice the effective size that is wanted."""

_ACCEPTANCE = 0.85
_DURATIONS = (1.0, 2.6)
_MOST_STEPS = 100
_MOST_SHORTENINGS = 4
_DIVERGENT_ENERGY = 1000
_TURNS_BETWEEN_REPORTS = 10


class _Chains:
    def __init__(self, posterior: Posterior, frame: Normal, count: int, random: np.random.Generator) -> None:
        self._frame, self._density, self._random = frame, posterior.in_scores_of(frame), random
        self._scores = random.standard_normal((count, len(frame.mean)))
        # A chain could never leave an impossible start, so such a one starts from the center.
        self._scores[~np.isfinite(posterior.log_likelihood(self.points))] = 0
        self._values, self._gradients = self._density(self._scores)
        self.step = len(frame.mean) ** -0.25 / 2
        self.divergences = 0

    @property
    def points(self) -> Array:
        return self._frame.points(self._scores)

    def turn(self) -> float:
        """Follow one trajectory in each chain, and give their mean probability of acceptance."""
        random = self._random
        steps = min(math.ceil(random.uniform(*_DURATIONS) / self.step), _MOST_STEPS)
        # A chain that is caught where the posterior bends sharply gets out with one of the shorter steps.
        step = self.step * random.uniform(0.6, 1.2, (len(self._scores), 1))
        momentum = random.standard_normal(self._scores.shape)
        before = self._values - np.vecdot(momentum, momentum) / 2
        scores, values, gradients = self._scores, self._values, self._gradients
        with np.errstate(all="ignore"):
            for _ in range(steps):
                momentum += step / 2 * gradients
                scores = scores + step * momentum
                values, gradients = self._density(scores)
                momentum += step / 2 * gradients
            change = values - np.vecdot(momentum, momentum) / 2 - before
        change[~np.isfinite(change)] = -np.inf
        self.divergences += int((change < -_DIVERGENT_ENERGY).sum())
        acceptance = np.exp(np.minimum(change, 0))
        moved = random.random(len(change)) < acceptance
        self._scores[moved], self._values[moved] = scores[moved], values[moved]
        self._gradients[moved] = gradients[moved]
        return float(acceptance.mean())

    def tune(self, turn: int) -> None:
        """One turn of warm-up, with a Robbins-Monro correction to the step."""
        self.step *= math.exp((self.turn() - _ACCEPTANCE) * 2 / (turn + 2) ** 0.6)
        self.divergences = 0


def sample(posterior: Posterior, size: int, random: np.random.Generator, watch: Watcher = unwatched) -> Sample:
    """`size` draws, thinned from chains whose effective size reaches it; the result says if they gave up first."""
    chains = _Chains(posterior, posterior.approximation(posterior.mode()), CHAINS, random)
    history: list[Array] = []
    round_turns = math.ceil(2 * size / CHAINS)
    for turn in range(WARM_UP):
        chains.tune(turn)
        if turn % _TURNS_BETWEEN_REPORTS == 0:
            watch(_fraction_done(turn, round_turns), chains.points)
    turns, shortenings = WARM_UP, 0
    for _ in range(MOST_ROUNDS):
        # Divergences mean a corner of the posterior that is too tight for the step, and that the draws may miss.
        if chains.divergences > MOST_DIVERGENT_SHARE * CHAINS * len(history) and shortenings < _MOST_SHORTENINGS:
            chains.step, chains.divergences, history = 0.6 * chains.step, 0, []
            shortenings += 1
        for turn in range(round_turns):
            chains.turn()
            turns += 1
            history.append(chains.points)
            if turn % _TURNS_BETWEEN_REPORTS == 0:
                watch(_fraction_done(turns, round_turns), np.vstack(history[-50:]))
        draws = np.stack(history, axis=1)
        # A parameter that never moved has no diagnostics, and counts as the worst.
        effective_size = float(np.nan_to_num(effective_sample_size(draws), nan=1).min())
        r_hat = float(np.nan_to_num(split_r_hat(draws), nan=99, posinf=99).max())
        divergent_share = chains.divergences / (CHAINS * len(history))
        if effective_size >= size and r_hat <= LARGEST_R_HAT and divergent_share <= MOST_DIVERGENT_SHARE:
            break
    pooled = draws.reshape(-1, draws.shape[2])
    kept = np.linspace(0, len(pooled) - 1, size).astype(int)
    return Sample(pooled[kept], effective_size, r_hat, divergent_share)


def rough_draws(posterior: Posterior, size: int, random: np.random.Generator) -> Array:
    """From many short chains whose convergence is not checked: a preview, in a small fraction of the time."""
    chains = _Chains(posterior, posterior.approximation(posterior.mode()), 2 * CHAINS, random)
    for turn in range(8):
        chains.tune(turn)
    history = []
    for _ in range(math.ceil(size / (2 * CHAINS))):
        chains.turn()
        history.append(chains.points)
    return np.vstack(history)[:size]


def _fraction_done(turns: int, round_turns: int) -> float:
    """How many rounds it will take is unknown. Three are usual, and past them the fraction creeps toward 1."""
    usual = turns / (WARM_UP + 3 * round_turns)
    return 0.8 * usual if usual < 1 else 1 - 0.2 / usual**4
