"""Amua's distributions: as the uncertainty of an input, as a formula, or as a number."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from sequela.documents.amua.expressions import CannotCarryError
from sequela.parameters.uncertainty import Uncertainty

WANTED = ("~", "E", "V", "f", "F", "Q")
_FAMILIES = {
    "Beta": "beta",
    "Gamma": "gamma",
    "LogNorm": "lognormal",
    "Norm": "normal",
    "Unif": "uniform",
    "Tri": "triangular",
    "PERT": "pert",
}
FORMULAS = {
    ("Beta", "E", 2): "({a} / ({a} + {b}))",
    ("Beta", "F", 3): "BETA.DIST({0}, {1}, {2})",
    ("Beta", "Q", 3): "BETA.INV({0}, {1}, {2})",
    ("Gamma", "E", 2): "({a} * {b})",
    ("Gamma", "F", 3): "GAMMA.DIST({0}, {1}, {2})",
    ("Gamma", "Q", 3): "GAMMA.INV({0}, {1}, {2})",
    ("LogNorm", "E", 2): "EXP({a} + {b}^2 / 2)",
    ("LogNorm", "F", 3): "NORM.S.DIST((LN({0}) - {b}) / {c})",
    ("LogNorm", "Q", 3): "EXP({b} + {c} * NORM.S.INV({0}))",
    ("Norm", "E", 2): "{a}",
    ("Norm", "f", 3): "(NORM.S.DIST(({a} - {b}) / {c}, FALSE) / {c})",
    ("Norm", "F", 3): "NORM.S.DIST(({a} - {b}) / {c})",
    ("Norm", "Q", 3): "({b} + {c} * NORM.S.INV({0}))",
    ("Expo", "E", 1): "(1 / {a})",
    ("Expo", "f", 2): "({b} * EXP(-{b} * {a}))",
    ("Expo", "F", 2): "RATE_TO_PROB({1}, {0})",
    ("Expo", "Q", 2): "PROB_TO_RATE({0}, {1})",
    ("Weibull", "E", 2): "({b} * GAMMA(1 + 1 / {a}))",
    ("Weibull", "f", 3): "({b} / {c} * ({a} / {c})^({b} - 1) * EXP(-(({a} / {c})^{b})))",
    ("Weibull", "F", 3): "(1 - EXP(-(({a} / {c})^{b})))",
    ("Weibull", "Q", 3): "({c} * PROB_TO_RATE({0})^(1 / {b}))",
    ("Unif", "E", 2): "AVERAGE({0}, {1})",
    ("Tri", "E", 3): "AVERAGE({0}, {1}, {2})",
    ("PERT", "E", 3): "(({a} + 4 * {b} + {c}) / 6)",
    ("Bern", "E", 1): "{a}",
    ("Bin", "E", 2): "({a} * {b})",
    ("Pois", "E", 1): "{a}",
}
"""By name, what is wanted, and the number of arguments before that."""
_SCIPY: dict[str, Callable[..., Any]] = {
    "Beta": lambda stats, a, b: stats.beta(a, b),
    "Gamma": lambda stats, shape, scale: stats.gamma(shape, scale=scale),
    "LogNorm": lambda stats, mu, sigma: stats.lognorm(sigma, scale=math.exp(mu)),
    "Norm": lambda stats, mean, sd: stats.norm(mean, sd),
    "HalfNorm": lambda stats, sd: stats.halfnorm(scale=sd),
    "TruncNorm": lambda stats, m, sd, low, high: stats.truncnorm((low - m) / sd, (high - m) / sd, m, sd),
    "Unif": lambda stats, low, high: stats.uniform(low, high - low),
    "Expo": lambda stats, rate: stats.expon(scale=1 / rate),
    "Weibull": lambda stats, shape, scale: stats.weibull_min(shape, scale=scale),
    "Tri": lambda stats, a, b, c: stats.triang((b - a) / (c - a), a, c - a),
    "PERT": lambda stats, a, b, c: stats.beta(1 + 4 * (b - a) / (c - a), 1 + 4 * (c - b) / (c - a), a, c - a),
    "Bern": lambda stats, p: stats.bernoulli(p),
    "Bin": lambda stats, n, p: stats.binom(n, p),
    "Pois": lambda stats, mean: stats.poisson(mean),
    "NBin": lambda stats, r, p: stats.nbinom(r, p),
    "Geom": lambda stats, p: stats.nbinom(1, p),
}


def uncertainty_of(name: str, arguments: Sequence[float]) -> Uncertainty | None:
    """None for a family that Sequela does not draw from."""
    if name == "Expo" and len(arguments) == 1 and arguments[0] > 0:
        name, arguments = "Gamma", (1, 1 / arguments[0])
    if name not in _FAMILIES or not 2 <= len(arguments) <= 3:
        return None
    fields: dict[str, Any] = dict(zip(("first", "second", "third"), map(float, arguments), strict=False))
    return Uncertainty(_FAMILIES[name], source="The Amua model", **fields)


def value_of(name: str, wanted: str, arguments: Sequence[float]) -> float:
    from scipy import stats

    if name not in _SCIPY:
        raise CannotCarryError(f"it uses the distribution {name}")
    at, own = (arguments[:1], arguments[1:]) if wanted in "fFQ" else ((), arguments)
    try:
        with np.errstate(all="ignore"):
            frozen = _SCIPY[name](stats, *own)
            density = "pdf" if hasattr(frozen.dist, "pdf") else "pmf"
            return float(getattr(frozen, {"E": "mean", "V": "var", "f": density, "F": "cdf", "Q": "ppf"}[wanted])(*at))
    except (TypeError, ArithmeticError):
        raise CannotCarryError(f"it gives {name} arguments that it cannot take") from None


def of_listed(chances: Sequence[float], values: Sequence[float], wanted: str, at: float) -> float:
    """Of a distribution that is given as a table."""
    pairs = sorted(zip(values, chances, strict=True))
    mean = sum(value * chance for value, chance in pairs)
    return {
        "E": mean,
        "V": sum(chance * (value - mean) ** 2 for value, chance in pairs),
        "f": sum(chance for value, chance in pairs if value == at),
        "F": sum(chance for value, chance in pairs if value <= at),
        "Q": next((value for value, _ in pairs if sum(p for other, p in pairs if other <= value) >= at), math.nan),
    }[wanted]
