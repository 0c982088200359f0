"""Which input is a strategy's price, in any model, and the prices at which it is worth it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

import numpy as np

from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.decision.cases import COST, QALYS, WILLINGNESS_TO_PAY, Runner
from sequela.decision.dials import Dial, all_dials
from sequela.decision.workers import Workers
from sequela.parameters.declaration import Style
from sequela.results.findings import Entry
from sequela.study.about import about
from sequela.study.study import Study

_ROUNDING = 1e-6
"""A model may work in single precision."""


@dataclass(frozen=True, eq=False)
class Price:
    """One strategy's price, to which every strategy's cost answers along a straight line."""

    study: Study
    strategy: int
    dial: Dial
    costs_if_free: Array
    cost_slopes: Array
    effects: Array

    @property
    def name(self) -> str:
        return self.study.strategy_names[self.strategy]

    def worth_it(self, willingness_to_pay: float, rivals: Sequence[int]) -> tuple[float, float] | None:
        """The lowest and highest price at which no rival has more net benefit; None if there is none."""
        benefits, low, high = willingness_to_pay * self.effects - self.costs_if_free, 0.0, math.inf
        for rival in rivals:
            lead = float(benefits[self.strategy] - benefits[rival])
            loss = float(self.cost_slopes[self.strategy] - self.cost_slopes[rival])
            if loss > 0:
                high = min(high, lead / loss)
            elif loss < 0:
                low = max(low, lead / loss)
            elif lead < 0:
                return None
        return (low, high) if low <= high else None

    def amount(self, position: float) -> str:
        """A table of prices, such as one for each year, moves as a whole."""
        numbers = position * (self.dial.scaled_numbers if self.dial.is_factor else np.ones(1))
        axes = self.dial.parameter.axes if self.dial.is_factor else ()
        # The range of an operation and its follow-up, $330 to $24,000, would say little.
        is_yearly = [axis.name for axis in axes] == ["treatment_year"] and not self.dial.scaled_cells
        is_yearly = is_yearly and bool(np.ptp(numbers))
        numbers = numbers[:1] if is_yearly else numbers
        ends = {each: self.study.terms.money(each, 2 * bool(0 < each < 100)) for each in (numbers.min(), numbers.max())}
        return "–".join(ends.values()) + " in year 1" * is_yearly

    def phrase(self, span: tuple[float, float] | None) -> str:
        if span is None:
            return "not at any price"
        low, high = span
        if math.isinf(high):
            return f"above {self.amount(low)}" if low else "at any price"
        return f"from {self.amount(low)} to {self.amount(high)}" if low else f"up to {self.amount(high)}"

    def cell(self, span: tuple[float, float] | None) -> str:
        phrase = self.phrase(span)
        return phrase[0].upper() + phrase[1:]

    def entry(self, span: tuple[float, float] | None) -> Entry:
        """A number, where the span is simply one highest price."""
        if span is None or span[0] or math.isinf(span[1]):
            return self.cell(span)
        return self.amount(span[1]) if self.dial.is_factor else span[1]

    @property
    def label(self) -> str:
        parameter, values = self.dial.parameter, self.study.values_for(self.name)
        year = values[parameter.price_year_key] if parameter.price_year_key else None
        label = parameter.label + f", in {year} prices" * (year not in (None, values.get("settings.price_year")))
        return label + f", before its rebate of {100 * self.rebate:g}%" * bool(self.rebate)

    @property
    def rebate(self) -> float:
        return self.study.model.rebate(self.study.values_for(self.name), self.dial.parameter.key)


def price_of(
    study: Study, strategy: int, rival: int, progress: Progress, workers: Workers, chosen: Sequence[Dial] = ()
) -> Price | None:
    """Of the amounts that could be its price, the one that most sets its cost apart from the rival's."""
    amounts = [each for each in all_dials(study) if each.parameter.unit.style is Style.MONEY]
    amounts = [each for each in amounts if strategy in each.strategies and each.parameter.key != WILLINGNESS_TO_PAY]
    patterns = about(study, study.strategy_names[strategy]).prices
    declared = [each for each in amounts if any(fnmatchcase(each.parameter.key, key) for key in patterns)]
    own = [each for each in amounts if rival not in each.strategies]
    likely = [each for each in chosen if strategy in each.strategies] or [each for each in declared if each in own]
    likely = likely or own or declared
    # A user's own model does not declare who uses what, so there any amount may turn out to be the price.
    tried = likely or (amounts if study.definition else [])
    dials = [replace(each, strategies=(strategy,)) if each.owners else each for each in tried if each.base is not None]
    if not dials:
        return None
    runner, steps = Runner(study, dials), np.array([each.base or min(each.unit.maximum, 1000) for each in dials])
    # Each is tried at nothing, half and the whole of its value, which shows whether costs answer in a straight line.
    positions = np.full((3, len(dials), len(dials)), np.nan)
    for place, step in enumerate(steps):
        positions[:, place, place] = 0, step / 2, step
    totals = runner.run_all(positions.reshape(-1, len(dials)), progress, workers).totals
    free, half, whole = totals.reshape(3, len(dials), *totals.shape[1:])
    noise, prices = _ROUNDING * np.abs(runner.base).max(axis=0), []
    for place, dial in enumerate(dials):
        rise = whole[place] - free[place]
        is_straight = (np.abs(2 * (half[place] - free[place]) - rise) <= noise)[:, COST].all()
        is_a_price = is_straight and (np.abs(rise) <= noise)[:, QALYS].all()
        slopes = rise[:, COST] / steps[place]
        if is_a_price and slopes[strategy] != slopes[rival] and (likely or not slopes[rival]):
            prices.append(Price(study, strategy, dial, free[place, :, COST], slopes, free[place, :, QALYS]))

    def weight(price: Price) -> tuple[float, float]:
        slope = abs(price.cost_slopes[strategy] - price.cost_slopes[rival])
        return slope * (price.dial.base or 0), slope

    return max(prices, key=weight, default=None)
