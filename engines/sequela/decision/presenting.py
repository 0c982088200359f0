"""A dial's positions, as columns and in words."""

from collections.abc import Iterable

import numpy as np

from sequela.decision.dials import Dial
from sequela.parameters.declaration import Style
from sequela.results.columns import money, money_column, short
from sequela.results.findings import Column
from sequela.results.frontier import could_be_chance
from sequela.results.terms import Terms
from sequela.study.study import Results, Study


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


def chance_caution(results: Results, name: str, rival: str) -> str:
    """For an analysis of simulated people, if the choice between two strategies could be down to who was drawn."""
    gain, terms = results.increment(name, rival), results.study.terms
    error = results.outcomes[name].net_benefit_error(results.outcomes[rival], results.willingness_to_pay)
    if not could_be_chance(results.net_benefit(gain.cost, gain.effect), error):
        return ""
    return (
        f"{name} and {rival} differ in net benefit by less than twice the Monte Carlo error of the simulated people, "
        f"which is {money(error, terms)}. Every case has the same people, so this analysis leaves that error out. "
        "Simulate more people."
    )
