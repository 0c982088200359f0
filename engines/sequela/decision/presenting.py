"""A dial's positions, as columns and in words."""

from collections.abc import Iterable

import numpy as np

from sequela.decision.dials import Dial
from sequela.parameters.declaration import Style
from sequela.results.columns import money, money_column, short
from sequela.results.findings import Column
from sequela.results.terms import Terms
from sequela.study.study import Study


def position_text(dial: Dial, number: float, digits: int = 4) -> str:
    if dial.is_factor:
        return f"×{short(number, digits)}"
    return money(number, Terms(dial.unit.symbol)) if dial.unit.style is Style.MONEY else short(number, digits)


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
    show = Terms(dial.parameter.unit.symbol).money if dial.parameter.unit.style is Style.MONEY else short
    lowest, highest = (show(factor * float(end(dial.scaled_numbers))) for end in (np.min, np.max))
    return lowest if lowest == highest else f"{lowest} to {highest}"
