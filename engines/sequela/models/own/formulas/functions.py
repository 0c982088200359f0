"""The functions and operators of formulas. Where Excel would give an error, they give NaN."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

Numbers = Any
"""A NumPy number, or an array that broadcasts to (cycles, cycles in a state, cases)."""
MANY = 255


@dataclass(frozen=True)
class Function:
    arguments: str
    """As they are shown. Those in square brackets may be left out, and "…" allows more."""
    help: str
    apply: Callable[..., Numbers] | None = None
    """None for one that needs the model, which `Scope` works out."""
    takes_cycle_length: bool = False
    """Whether its last argument is the cycle's length unless it is given."""

    @property
    def counts(self) -> range:
        """How many arguments it may have."""
        names = [name for name in self.arguments.split(", ") if name != "…"]
        fewest = sum("[" not in name for name in names)
        return range(fewest, (MANY if "…" in self.arguments else len(names)) + 1)


def only(valid: Numbers, numbers: Numbers) -> Numbers:
    return np.where(valid, numbers, np.nan)


def special(name: str) -> Callable[..., Numbers]:
    """One of SciPy's, which loads only when a model uses it."""

    def apply(*arguments: Numbers) -> Numbers:
        from scipy import special

        return getattr(special, name)(*arguments)

    return apply


def _divide(top: Numbers, bottom: Numbers) -> Numbers:
    return top / bottom if np.all(bottom) else only(bottom != 0, top / bottom)


def _comparison(*signs: int) -> Callable[[Numbers, Numbers], Numbers]:
    def compare(left: Numbers, right: Numbers) -> Numbers:
        # Twelve monthly cycles must make one year, whatever the rounding.
        gap = left - right
        same = (left == right) | (np.abs(gap) <= 1e-13 * np.minimum(np.abs(left), np.abs(right)))
        sign = np.where(same, 0, np.sign(gap))
        return only(~np.isnan(sign), reduce(np.logical_or, [sign == each for each in signs]))

    return compare


def _power(base: Numbers, exponent: Numbers) -> Numbers:
    return only(~np.isnan(base) & ~np.isnan(exponent), np.power(base, exponent))


def _truth(condition: Numbers) -> Numbers:
    return np.abs(np.sign(condition))


def _if(condition: Numbers, then: Numbers, otherwise: Numbers = 0.0) -> Numbers:
    return only(~np.isnan(condition), np.where(condition != 0, then, otherwise))


def _ifs(*pairs: Numbers) -> Numbers:
    return reduce(lambda rest, at: _if(pairs[at], pairs[at + 1], rest), range(len(pairs) - 2, -1, -2), np.nan)


def _choose(position: Numbers, *options: Numbers) -> Numbers:
    return np.select([_whole(position) == number for number in range(1, len(options) + 1)], options, np.nan)


def _whole(number: Numbers) -> Numbers:
    """Rounds down, but not a number that is whole except for rounding."""
    return np.floor(number + 4e-16 * np.abs(number))


def _remainder(number: Numbers, divisor: Numbers) -> Numbers:
    """Exactly 0 where it is so except for rounding, so that MOD(time, 0.3) = 0 finds every third cycle of 0.1 years."""
    times = _divide(number, divisor)
    return np.where(np.abs(times - np.round(times)) <= 1e-13 * np.abs(times), 0.0, number - divisor * np.floor(times))


def _rounding(to_whole: Callable[[Numbers], Numbers]) -> Callable[..., Numbers]:
    def rounded(number: Numbers, digits: Numbers = 0.0) -> Numbers:
        scale = 10.0 ** np.trunc(digits)
        return np.sign(number) * to_whole(np.abs(number) * scale) / scale

    return rounded


def _all(operation: Callable[[Numbers, Numbers], Numbers]) -> Callable[..., Numbers]:
    return lambda *numbers: reduce(operation, numbers)


def _probability(number: Numbers) -> Numbers:
    return only((number >= 0) & (number <= 1), number)


def _rate_to_probability(rate: Numbers, years: Numbers) -> Numbers:
    return -np.expm1(-rate * years)


def _probability_to_rate(probability: Numbers, years: Numbers = 1.0) -> Numbers:
    return _divide(-np.log1p(-_probability(probability)), years)


def _competing(rate: Numbers, total: Numbers, years: Numbers) -> Numbers:
    return np.where((total == 0) & (rate == 0), 0.0, rate / total * _rate_to_probability(total, years))


OPERATORS: dict[str, Callable[[Numbers, Numbers], Numbers]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": _divide,
    "^": _power,
    "=": _comparison(0),
    "<>": _comparison(-1, 1),
    "<": _comparison(-1),
    "<=": _comparison(-1, 0),
    ">": _comparison(1),
    ">=": _comparison(0, 1),
}
_SOME = "number, …"
FUNCTIONS = {
    "IF": Function("condition, then, [otherwise]", "A fault in the branch that is not taken is no fault", _if),
    "IFS": Function("condition, then, …", "The value after the first condition that holds", _ifs),
    "CHOOSE": Function("position, first, …", "The value at a position, from 1", _choose),
    "AND": Function("condition, …", "1 if all hold", lambda *each: reduce(np.minimum, map(_truth, each))),
    "OR": Function("condition, …", "1 if any holds", lambda *each: reduce(np.maximum, map(_truth, each))),
    "NOT": Function("condition", "1 if it does not hold", lambda condition: 1 - _truth(condition)),
    "MIN": Function(_SOME, "The smallest", _all(np.minimum)),
    "MAX": Function(_SOME, "The largest", _all(np.maximum)),
    "SUM": Function(_SOME, "The sum", _all(np.add)),
    "PRODUCT": Function(_SOME, "The product", _all(np.multiply)),
    "AVERAGE": Function(_SOME, "The mean", lambda *each: reduce(np.add, each) / len(each)),
    "ABS": Function("number", "Its size, without its sign", np.abs),
    "SIGN": Function("number", "1, 0 or -1", np.sign),
    "EXP": Function("number", "e to this power", np.exp),
    "LN": Function("number", "The natural logarithm", np.log),
    "LOG10": Function("number", "The logarithm to base 10", np.log10),
    "SQRT": Function("number", "The square root", np.sqrt),
    "POWER": Function("number, power", "The same as number^power", _power),
    "INT": Function("number", "Rounded down to a whole number", _whole),
    "ROUND": Function("number, [digits]", "Halves go away from 0", _rounding(lambda size: _whole(size + 0.5))),
    "ROUNDUP": Function("number, [digits]", "Rounded away from 0", _rounding(lambda size: -_whole(-size))),
    "ROUNDDOWN": Function("number, [digits]", "Rounded toward 0", _rounding(_whole)),
    "MOD": Function("number, divisor", "The remainder", _remainder),
    "GAMMALN": Function("number", "The logarithm of the gamma function", special("gammaln")),
    "GAMMA": Function("number", "The gamma function", special("gamma")),
    **{
        name: Function(
            "number", "In radians, as in Excel", getattr(np, name.lower().replace("a", "arc", name[0] == "A"))
        )
        for name in ("SIN", "COS", "TAN", "ASIN", "ACOS", "ATAN", "SINH", "COSH", "TANH")
    },
    "BETA.DIST": Function(
        "x, alpha, beta", "A beta's cumulative probability", lambda x, a, b: special("betainc")(a, b, x)
    ),
    "BETA.INV": Function(
        "probability, alpha, beta", "A beta's quantile", lambda p, a, b: special("betaincinv")(a, b, p)
    ),
    "GAMMA.DIST": Function(
        "x, shape, scale",
        "A gamma's cumulative probability",
        lambda x, shape, scale: special("gammainc")(shape, x / scale),
    ),
    "GAMMA.INV": Function(
        "probability, shape, scale",
        "A gamma's quantile",
        lambda p, shape, scale: scale * special("gammaincinv")(shape, p),
    ),
    "NORM.S.DIST": Function(
        "z, [cumulative]",
        "The standard normal's cumulative probability, or with FALSE its density",
        lambda z, cumulative=1.0: _if(cumulative, special("ndtr")(z), np.exp(-z * z / 2) / np.sqrt(2 * np.pi)),
    ),
    "NORM.S.INV": Function("probability", "The standard normal's quantile", special("ndtri")),
    "LOGIT": Function("probability", "The logarithm of the odds", lambda p: np.log(p) - np.log1p(-p)),
    "INV_LOGIT": Function("log_odds", "The probability with these log odds", lambda x: 1 / (1 + np.exp(-x))),
    "RATE_TO_PROB": Function(
        "rate, [years]", "A rate a year as a probability in one cycle, or over some years", _rate_to_probability, True
    ),
    "PROB_TO_RATE": Function(
        "probability, [years]",
        "A probability over one year, or over some years, as a rate a year",
        _probability_to_rate,
    ),
    "RESCALE_PROB": Function(
        "probability, years, [new_years]",
        "A probability over some years as one in a cycle, or over other years",
        lambda p, years, new_years: _rate_to_probability(_probability_to_rate(p, years), new_years),
        True,
    ),
    "COMPETING_PROB": Function(
        "rate, all_rates, [years]",
        "The probability in a cycle of one of several competing events, given its rate and the sum of all their rates",
        _competing,
        True,
    ),
    "EITHER": Function(
        "probability, …",
        "The probability of at least one of several independent events",
        lambda *each: 1 - reduce(np.multiply, [1 - _probability(p) for p in each]),
    ),
    "APPLY_HR": Function(
        "probability, ratio", "After a hazard ratio", lambda p, ratio: 1 - _power(1 - _probability(p), ratio)
    ),
    "APPLY_OR": Function(
        "probability, ratio",
        "After an odds ratio",
        lambda p, ratio: _divide(_probability(p) * ratio, 1 - p + p * ratio),
    ),
    "APPLY_RR": Function("probability, ratio", "After a relative risk", np.multiply),
    "DISCOUNT": Function(
        "amount, rate, years", "The present value of a later amount", lambda amount, r, years: amount / (1 + r) ** years
    ),
    "ANNUITY": Function(
        "rate, years",
        "The present value of 1 at the start of each of some years",
        lambda rate, years: np.where(rate == 0, years, (1 + rate) * -np.expm1(-years * np.log1p(rate)) / rate),
    ),
    "LOOKUP": Function("table, index, [column]", "A table's value. The column is a name in quotes, or a number from 1"),
    "SURVIVAL": Function("curve, years", "The share that a curve has without the event after some years"),
    "EVENT_PROB": Function(
        "curve, [years]",
        "The probability of a curve's event in the cycle that starts at `time`, or at another clock such as state_time",
    ),
}
