"""What it would be worth to learn some inputs exactly, or from a study of a given size."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sequela.base.errors import InputError, Problem, did_you_mean
from sequela.base.frozen import Array
from sequela.decision.probabilistic.draws import INPUT_PREFIX, Draws, monte_carlo_error
from sequela.decision.probabilistic.regression import DRAWS_PER_TERM, by_blocks, by_lines, by_splines, fewest_draws
from sequela.parameters.text import folded


@dataclass(frozen=True, eq=False)
class Knowledge:
    """The costs and effects that we would expect in each draw if we knew some of its inputs."""

    costs: Array
    effects: Array
    draws: Draws

    def evppi(self, willingness_to_pay: float) -> float:
        return self._value(willingness_to_pay, 1.0)

    def evppi_error(self, willingness_to_pay: float) -> float:
        """The Monte Carlo error of what the informed choices gain in the draws themselves.

        The fitted gains would vary too little, since they leave out the error of the fit.
        """
        expected, actual = willingness_to_pay * self.effects - self.costs, self.draws.net_benefit(willingness_to_pay)
        informed = actual[np.arange(len(actual)), expected.argmax(axis=1)]
        return monte_carlo_error(informed - actual[:, np.argmax(expected.mean(axis=0))])

    def evsi(self, willingness_to_pay: float, study_size: float, prior_size: float) -> float:
        """A study of n people resolves n / (n + prior size) of the variance that knowing the inputs would.

        That is exact for normal inputs and data and a linear model, and otherwise matches the first two moments.
        """
        return self._value(willingness_to_pay, study_size / (study_size + prior_size))

    def _value(self, willingness_to_pay: float, variance_resolved: float) -> float:
        benefit = willingness_to_pay * self.effects - self.costs
        means = benefit.mean(axis=0)
        expected = means + math.sqrt(variance_resolved) * (benefit - means)
        return float((expected.max(axis=1) - expected[:, np.argmax(means)]).mean())


def knowing(draws: Draws, names: Sequence[str], method: str = "splines", blocks: int = 0) -> Knowledge:
    """Blocks serve only one input, so a group gets splines in their place."""
    draws = draws.possible
    if len(draws) < fewest_draws(len(names)):
        fault = f"{len(draws):,} draws are too few for a regression on {len(names)} input{'s' * (len(names) > 1)}"
        raise InputError(Problem("Value of information", fault, "Use more draws: 1,000 or more is usual."))
    # What all strategies share in a draw cannot affect the choice, and would only add noise.
    outcomes = np.hstack([each - each.mean(axis=1, keepdims=True) for each in (draws.costs, draws.effects)])
    inputs = np.column_stack([draws.inputs[name] for name in names])
    if method == "blocks" and len(names) == 1:
        if blocks * DRAWS_PER_TERM > len(draws):
            fault = f"{len(draws):,} draws are too few for {blocks:,} blocks"
            remedy = f"Use at most {len(draws) // DRAWS_PER_TERM:,} blocks, or more draws."
            raise InputError(Problem("Value of information", fault, remedy))
        fitted = by_blocks(inputs[:, 0], outcomes, blocks)
    else:
        fitted = (by_lines if method == "linear" else by_splines)(inputs, outcomes)
    costs, effects = np.hsplit(fitted, 2)
    return Knowledge(costs, effects, draws)


def find_inputs(draws: Draws, given: Sequence[str]) -> list[str]:
    """Each entry may hold several names with commas between them, although a name may have commas of its own."""
    known: dict[str, list[str]] = {}
    for name in draws.inputs:
        # A key stands for all of its cells and all of the strategies' own values, unless it is a name itself.
        known.setdefault(folded(name.partition("@")[0].partition("[")[0]), []).append(name)
    known |= {folded(prefix + name): [name] for prefix in (INPUT_PREFIX, "") for name in draws.inputs}
    found: list[str] = []
    for entry in given:
        pieces = [piece for piece in entry.split(",") if piece.strip()]
        while pieces:
            taken = next((n for n in range(len(pieces), 0, -1) if folded(",".join(pieces[:n])) in known), 0)
            if not taken:
                raise InputError(_no_such_input(draws, pieces[0].strip()))
            name = ",".join(pieces[:taken]).strip()
            found += [name] if name in draws.inputs else known[folded(name)]
            del pieces[:taken]
    return list(dict.fromkeys(found))


def _no_such_input(draws: Draws, name: str) -> Problem:
    names = list(draws.inputs)
    choices = f"Choose from {', '.join(names[:12])}{' and the others' * (len(names) > 12)}."
    remedy = did_you_mean(name, names) + choices if names else f"Add columns named {INPUT_PREFIX}NAME to the draws."
    return Problem("Value of information", f'the draws have no input named "{name}"', remedy)


def people_affected(people_a_year: float, years: int, discount_rate: float) -> float:
    """Discounted, with the first year in full."""
    return people_a_year * sum((1 + discount_rate) ** -year for year in range(years))
