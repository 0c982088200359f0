"""Expected outcomes given some of the inputs. Each estimator returns fitted values of the shape of its `outcomes`.

`inputs` has the shape (draws, inputs), and `outcomes` the shape (draws, outcomes).
"""

from functools import reduce
from itertools import combinations

import numpy as np
from scipy import linalg
from scipy.interpolate import CubicSpline

from sequela.base.frozen import Array

KNOTS_BY_INPUTS = {1: 10, 2: 5, 3: 4, 4: 3}
KNOTS_IN_A_SUM = 4
MOST_INPUTS_WITH_PRODUCTS = 12
DRAWS_PER_TERM = 5
# Plain cross-validation tends to fit noise, which inflates a value of information. This is the usual correction.
COST_OF_A_TERM = 1.4
_SMOOTHING = np.logspace(-9, 7, 97)[:, np.newaxis]
_BALANCES = np.logspace(-6, 6, 13)


def fewest_draws(inputs: int) -> int:
    return DRAWS_PER_TERM * (inputs + 1)


def by_splines(inputs: Array, outcomes: Array) -> Array:
    """Penalized regression splines (Strong, Oakley and Brennan 2014).

    Up to four inputs get a tensor product of natural cubic splines, and so may interact in any way. More get a sum of
    splines, with products of pairs. Generalized cross-validation chooses the smoothness for each outcome.
    """
    means, columns = outcomes.mean(axis=0), _standardized(inputs)
    if not columns:
        return np.broadcast_to(means, outcomes.shape)
    design, penalties = _terms(columns, most_terms=len(inputs) // DRAWS_PER_TERM)
    return np.asarray(means + design @ _coefficients(design, penalties, outcomes - means))


def by_lines(inputs: Array, outcomes: Array) -> Array:
    """Least squares on the inputs and the products of their pairs."""
    columns = _standardized(inputs)
    products = _products(columns, room=len(inputs) // DRAWS_PER_TERM - len(columns))
    design = np.column_stack([np.ones(len(inputs)), *columns, *products])
    return np.asarray(design @ np.linalg.lstsq(design, outcomes)[0])


def by_blocks(values: Array, outcomes: Array, blocks: int) -> Array:
    """Means over equal blocks of the draws in the order of one input (Strong and Oakley 2013)."""
    # Draws with the same value share a block, or the order of the rows would pass for knowledge.
    draws_below = np.searchsorted(np.sort(values), values)
    _, block = np.unique(draws_below * blocks // len(values), return_inverse=True)
    sums = np.column_stack([np.bincount(block, outcome) for outcome in outcomes.T])
    return np.asarray((sums / np.bincount(block)[:, np.newaxis])[block])


def _standardized(inputs: Array) -> list[Array]:
    return [(column - column.mean()) / column.std() for column in inputs.T if np.ptp(column) > 0]


def _products(columns: list[Array], room: int) -> list[Array]:
    """Of every pair, or of none if there is no room for so many terms."""
    pairs = list(combinations(columns, 2)) if len(columns) <= MOST_INPUTS_WITH_PRODUCTS else []
    return [first * second for first, second in pairs] if len(pairs) <= room else []


def _terms(columns: list[Array], most_terms: int) -> tuple[Array, list[Array]]:
    """The richest design that the draws can support, and the penalties to try with it."""
    for knots in range(KNOTS_BY_INPUTS.get(len(columns), 0), 2, -1):
        if knots ** len(columns) <= most_terms:
            return _tensor_product([_spline(column, knots) for column in columns])
    knots = KNOTS_IN_A_SUM if KNOTS_IN_A_SUM * len(columns) <= most_terms else 2
    bases, penalties = map(list, zip(*(_spline(column, knots) for column in columns), strict=True))
    if products := _products(columns, room=most_terms - knots * len(columns)):
        bases.append(np.column_stack(products))
        penalties.append(np.eye(len(products)))
    return np.hstack(bases), [np.asarray(linalg.block_diag(*penalties), dtype=np.float64)]


def _spline(column: Array, most_knots: int) -> tuple[Array, Array]:
    """A basis whose coefficients are the values at the knots, and its integrated squared curvature."""
    distinct = np.unique(column)
    knots = np.quantile(distinct, np.linspace(0, 1, min(most_knots, len(distinct))))
    basis = CubicSpline(knots, np.eye(len(knots)), bc_type="natural")
    if len(knots) == 2:
        return basis(column), np.zeros((2, 2))
    # Curvature is linear between knots, so Simpson's rule integrates its square exactly.
    widths = np.diff(knots)
    points = np.concatenate([knots[:-1], knots[:-1] + widths / 2, knots[1:]])
    curvature = basis(points, 2) * np.sqrt(np.concatenate([widths, 4 * widths, widths]) / 6)[:, np.newaxis]
    penalty = curvature.T @ curvature
    return basis(column), penalty / np.abs(penalty).max()


def _tensor_product(splines: list[tuple[Array, Array]]) -> tuple[Array, list[Array]]:
    bases = [basis for basis, _ in splines]
    design = reduce(lambda left, right: (left[:, :, None] * right[:, None, :]).reshape(len(left), -1), bases)
    along: list[Array] = [
        reduce(_kronecker, [own if other == axis else np.eye(len(own)) for other, (_, own) in enumerate(splines)])
        for axis in range(len(splines))
    ]
    if len(along) == 1:
        return design, along
    # Each input in turn may be smoother or rougher than the rest.
    total = np.sum(along, axis=0)
    balanced = [total + (balance - 1) * own for own in along[: 1 if len(along) == 2 else None] for balance in _BALANCES]
    return design, [penalty / (np.abs(penalty).max() or 1) for penalty in balanced]


def _kronecker(left: Array, right: Array) -> Array:
    return np.asarray(np.kron(left, right), dtype=np.float64)


def _coefficients(design: Array, penalties: list[Array], outcomes: Array) -> Array:
    """In a basis that is orthonormal and makes a penalty diagonal, every amount of smoothing is cheap to try."""
    draws, squares = len(design), (outcomes**2).sum(axis=0)
    sizes, directions = linalg.eigh(design.T @ design)
    kept = sizes > 1e-11 * sizes[-1]
    orthonormal = directions[:, kept] / np.sqrt(sizes[kept])
    moments = design.T @ outcomes
    lowest_score, coefficients = np.full(len(squares), np.inf), np.zeros_like(moments)
    for penalty in penalties:
        roughness, rotation = linalg.eigh(orthonormal.T @ penalty @ orthonormal)
        basis = orthonormal @ rotation
        projections = basis.T @ moments
        shrinkage = 1 / (1 + draws * _SMOOTHING * np.where(roughness > 1e-13 * roughness[-1], roughness, 0))
        residuals = squares - (shrinkage * (2 - shrinkage)) @ projections**2
        scores = residuals / (draws - COST_OF_A_TERM * shrinkage.sum(axis=1, keepdims=True)) ** 2
        better = scores.min(axis=0) < lowest_score
        coefficients[:, better] = (basis @ (shrinkage[scores.argmin(axis=0)].T * projections))[:, better]
        lowest_score = np.minimum(lowest_score, scores.min(axis=0))
    return coefficients
