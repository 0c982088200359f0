"""Columns and numbers that all findings share."""

import math
from collections.abc import Iterable

from sequela.parameters.text import without_exponent
from sequela.results.findings import Column, Entry
from sequela.results.frontier import Increment, Verdict
from sequela.results.terms import DOLLARS_AND_QALYS, Terms
from sequela.results.wording import icer_text

STRATEGY = Column("strategy", "Strategy", "text")


def decimals_for(numbers: Iterable[float], digits: int, fewest: int = 0) -> int:
    """Enough to show this many digits of the largest number. Other people's effects can be millionths."""
    largest = max((abs(number) for number in numbers if math.isfinite(number)), default=0)
    return max(fewest, min(digits - 1 - math.floor(math.log10(largest)), 12)) if largest else fewest


def money_column(key: str, label: str, amounts: Iterable[float]) -> Column:
    decimals = decimals_for(amounts, 3)
    return Column(key, label, "dollars", 2 if decimals == 1 else min(decimals, 4))


def money(amount: float, terms: Terms = DOLLARS_AND_QALYS) -> str:
    return terms.money(amount, money_column("", "", [amount]).decimals)


def icer_entry(gain: Increment, terms: Terms = DOLLARS_AND_QALYS) -> Entry:
    """A number only where more health is bought with more money."""
    return gain.icer if gain.verdict is Verdict.COSTS_MORE else icer_text(gain, terms)


def short(number: float, digits: int = 4) -> str:
    # Four digits get no separator, since they may be a year.
    separator = "," if abs(number) >= 10_000 else ""
    if abs(number) >= 10**digits - 1:
        return f"{number:{separator}.0f}"
    return without_exponent(f"{number:z{separator}.{digits}g}")


def finite_or_null(number: Entry) -> float | None:
    """For JSON, which has no NaN."""
    return None if number is None or isinstance(number, str) or not math.isfinite(number) else float(number)
