"""Draws of the uncertain inputs.

Each input has its own random stream, named by the seed and the input, and draw n takes the stream's nth number. So
a draw depends neither on which other inputs are uncertain nor on how the draws are shared out.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from sequela.base.errors import InputError, Problem, Problems, did_you_mean
from sequela.base.frozen import Array
from sequela.decision.dials import Dial
from sequela.decision.uncertain import UncertainInput, UncertainInputs

_EDGE = 2.0**-53
_JOINT_STREAM = "joint draws"


class Sampler:
    def __init__(self, inputs: UncertainInputs, seed: int, correlations: Sequence[Sequence[Any]] = ()) -> None:
        inputs.require_some()
        self._inputs, self._seed = inputs, seed
        self._correlated, self._mixing = _copula(inputs, correlations)
        self.dials: tuple[Dial, ...] = (
            *(replace(dial, keeps_total=False) for each in inputs.separate for dial in each.shares or [each.dial]),
            *inputs.joint,
        )

    def draw(self, draws: range) -> Array:
        """Shape (draws, dials)."""
        correlated = self._correlated_uniforms(draws)
        columns: list[Array] = []
        for each in self._inputs.separate:
            name = each.dial.name
            if each.shares:
                columns += self._dirichlet(each, draws)
            else:
                uniforms = correlated[name] if name in correlated else self._uniforms(name, draws)
                columns.append(each.distribution.quantile(uniforms))
        if self._inputs.joint:
            rows = self._inputs.joint_rows
            columns += list(rows[(self._uniforms(_JOINT_STREAM, draws) * len(rows)).astype(int)].T)
        return np.column_stack(columns)

    def _uniforms(self, name: str, draws: range) -> Array:
        stream = np.random.PCG64([self._seed, int.from_bytes(hashlib.sha256(name.encode()).digest()[:16])])
        stream.advance(draws.start)
        return np.maximum(np.random.Generator(stream).random(len(draws)), _EDGE)

    def _correlated_uniforms(self, draws: range) -> dict[str, Array]:
        normals = [special.ndtri(self._uniforms(name, draws)) for name in self._correlated]
        # Plain sums, because a matrix product may round differently for another number of draws.
        mixed = [sum(weight * normal for weight, normal in zip(row, normals, strict=True)) for row in self._mixing]
        uniforms = [np.clip(special.ndtr(np.asarray(each)), _EDGE, 1 - _EDGE) for each in mixed]
        return dict(zip(self._correlated, uniforms, strict=True))

    def _dirichlet(self, shares: UncertainInput, draws: range) -> list[Array]:
        size = shares.uncertainty.sample_size or 0
        gammas = [
            special.gammaincinv(size * (dial.base or 0), self._uniforms(dial.name, draws)) for dial in shares.shares
        ]
        gammas = [np.maximum(gamma, np.finfo(float).tiny) for gamma in gammas]
        rows = [(dial.cell or ())[:-1] for dial in shares.shares]
        totals = {row: sum(gamma for gamma, own in zip(gammas, rows, strict=True) if own == row) for row in set(rows)}
        return [np.asarray(gamma / totals[row], dtype=np.float64) for gamma, row in zip(gammas, rows, strict=True)]


def correlatable(inputs: UncertainInputs) -> list[Dial]:
    return [each.dial for each in inputs.separate if not each.shares]


def _copula(inputs: UncertainInputs, correlations: Sequence[Sequence[Any]]) -> tuple[list[str], Array]:
    """The correlated inputs and their Cholesky factor. A pair added later leaves earlier inputs' draws alone."""
    known = [dial.name for dial in correlatable(inputs)]
    names = list(dict.fromkeys(name for pair in correlations for name in pair[:2]))
    problems = Problems()
    for name in names:
        if name not in known:
            remedy = f"{did_you_mean(name, known)}Give it a distribution, or remove its correlations."
            problems.append(Problem("Correlations", f'"{name}" is not an input that is drawn by itself', remedy))
    matrix, seen = np.eye(len(names)), set()
    for first, second, rank_correlation in correlations:
        if first == second or frozenset((first, second)) in seen:
            fault = f"{first} is paired with itself" if first == second else f"{first} and {second} are paired twice"
            problems.append(Problem("Correlations", fault, "Remove that pair."))
        seen.add(frozenset((first, second)))
        row, column = names.index(first), names.index(second)
        # The correlation between normals that gives this rank correlation.
        matrix[row, column] = matrix[column, row] = 2 * np.sin(np.pi * rank_correlation / 6)
    problems.raise_any()
    try:
        # The small addition admits correlations of exactly 1 and -1.
        return names, np.linalg.cholesky(matrix + 1e-12 * np.eye(len(names))).astype(np.float64)
    except np.linalg.LinAlgError:
        remedy = "Weaken some, or add the missing pairs: two inputs that follow a third must also follow each other."
        raise InputError(Problem("Correlations", "they cannot all hold at once", remedy)) from None
