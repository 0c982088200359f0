"""Columns and words that the analyses' findings share."""

import math
from collections.abc import Iterable

import numpy as np

from sequela.analysis.dials import Dial
from sequela.analysis.frontier import Increment, Verdict
from sequela.parameters.declaration import Style
from sequela.results.findings import Column, Entry, dollars
from sequela.results.wording import icer_text
from sequela.study.study import Study

STRATEGY = Column("strategy", "Strategy", "text")


def decimals_for(numbers: Iterable[float], digits: int, fewest: int = 0) -> int:
    """Enough to show this many digits of the largest number. Other people's effects can be millionths."""
    largest = max((abs(number) for number in numbers if math.isfinite(number)), default=0)
    return max(fewest, min(digits - 1 - math.floor(math.log10(largest)), 12)) if largest else fewest


def money_column(key: str, label: str, amounts: Iterable[float]) -> Column:
    decimals = decimals_for(amounts, 3)
    return Column(key, label, "dollars", 2 if decimals == 1 else min(decimals, 4))


def money(amount: float) -> str:
    return money_column("", "", [amount]).text(amount)


def icer_entry(gain: Increment) -> Entry:
    """A number only where more health is bought with more money."""
    return gain.icer if gain.verdict is Verdict.COSTS_MORE else icer_text(gain)


def short(number: float, digits: int = 4) -> str:
    # Four digits get no separator, since they may be a year.
    separator = "," if abs(number) >= 10_000 else ""
    return f"{number:{separator}.0f}" if abs(number) >= 10**digits - 1 else f"{number:z{separator}.{digits}g}"


def position_text(dial: Dial, number: float, digits: int = 4) -> str:
    if dial.is_factor:
        return f"×{short(number, digits)}"
    return money(number) if dial.unit.style is Style.MONEY else short(number, digits)


def position_column(key: str, label: str, dial: Dial, positions: Iterable[float]) -> Column:
    is_money = dial.unit.style is Style.MONEY and not dial.is_factor
    return money_column(key, label, positions) if is_money else Column(key, label, "plain")


def axis_title(study: Study, dial: Dial) -> str:
    year_key = dial.parameter.price_year_key
    holder = study.values_for(study.strategy_names[dial.strategies[0]])
    year = f", {holder[year_key]} prices" if year_key and not dial.is_factor else ""
    return f"{dial.label} ({dial.unit.label}{year})"


def scaled_text(dial: Dial, factor: float) -> str:
    """What a factor makes of its table's numbers."""
    show = dollars if dial.parameter.unit.style is Style.MONEY else short
    lowest, highest = (show(factor * float(end(dial.scaled_numbers))) for end in (np.min, np.max))
    return lowest if lowest == highest else f"{lowest} to {highest}"


def plain(number: float) -> float | None:
    """For JSON, which has no NaN."""
    return float(number) if math.isfinite(number) else None
