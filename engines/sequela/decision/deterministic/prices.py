"""Every treatment's threshold price, at several values of willingness to pay."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

import numpy as np

from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.decision.cases import (
    COST,
    QALYS,
    WILLINGNESS_TO_PAY,
    Runner,
    challengers_of,
    comparator_of,
    require_comparison,
)
from sequela.decision.dials import Dial, all_dials, find_dial
from sequela.decision.settings import Settings
from sequela.decision.workers import Workers
from sequela.parameters.declaration import Style
from sequela.results.columns import STRATEGY, finite_or_null
from sequela.results.figures import Curves, Mark, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.results.wording import listed
from sequela.study.about import about
from sequela.study.study import Results, Study

USUAL_SHARES_OF_WILLINGNESS = (0.5, 1, 1.5)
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
        ends = {each: self.study.terms.money(each, 2 * bool(0 < each < 100)) for each in (numbers.min(), numbers.max())}
        return "–".join(ends.values())

    def phrase(self, span: tuple[float, float] | None) -> str:
        if span is None:
            return "at no price"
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


def threshold_prices(study: Study, settings: Settings, progress: Progress, workers: Workers) -> Findings:
    own = study.values.number(WILLINGNESS_TO_PAY)
    levels = sorted({*(settings["wtp"] or (own * share for share in USUAL_SHARES_OF_WILLINGNESS)), own})
    chosen = [find_dial(study, name.strip()) for name in settings["prices"] or ()]
    require_comparison(study)
    results, comparator = study.run(), comparator_of(study)
    prices, words, records = [], [], []
    for strategy, name in challengers_of(study):
        gain = results.increments[name]
        headroom = [level * gain.effect - gain.cost for level in levels]
        price = _price_of(study, strategy, chosen, progress, workers)
        prices += [price] if price else []
        words.append(_sentence(price, own) if price else _without_a_price(study, name, headroom[levels.index(own)]))
        records.append({"name": name, "summary": words[-1], **_fields(price, levels, headroom)})
    items: list[str | DataTable | Curves] = [*words]
    if prices:
        rivals = range(len(study.strategies))
        items.append(_summary(prices, own))
        items.append(_table("prices", f"against {study.comparator}", prices, levels, [comparator]))
        if len(rivals) > 2:
            items.append(_table("best_prices", "as the best of all the strategies", prices, levels, rivals))
        items += [*_chart(prices, levels, own), _note(prices), *_errors(results, prices)]
    fields = {"comparator": study.comparator, "willingness_to_pay": levels, "strategies": records}
    return Findings([Page("Threshold prices", items)], fields)


def _price_of(study: Study, strategy: int, chosen: list[Dial], progress: Progress, workers: Workers) -> Price | None:
    """Of the amounts that could be its price, the one that most sets its cost apart from the comparator's."""
    comparator = comparator_of(study)
    amounts = [each for each in all_dials(study) if each.parameter.unit.style is Style.MONEY]
    amounts = [each for each in amounts if strategy in each.strategies and each.parameter.key != WILLINGNESS_TO_PAY]
    patterns = about(study, study.strategy_names[strategy]).prices
    declared = [each for each in amounts if any(fnmatchcase(each.parameter.key, key) for key in patterns)]
    own = [each for each in amounts if comparator not in each.strategies]
    likely = [each for each in chosen if strategy in each.strategies] or [each for each in declared if each in own]
    likely = likely or own or declared
    dials = [
        replace(each, strategies=(strategy,)) if each.owners else each
        for each in likely or amounts
        if each.base is not None
    ]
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
        if is_a_price and slopes[strategy] != slopes[comparator] and (likely or not slopes[comparator]):
            prices.append(Price(study, strategy, dial, free[place, :, COST], slopes, free[place, :, QALYS]))

    def weight(price: Price) -> tuple[float, float]:
        slope = abs(price.cost_slopes[strategy] - price.cost_slopes[comparator])
        return slope * (price.dial.base or 0), slope

    return max(prices, key=weight, default=None)


def _sentence(price: Price, willingness_to_pay: float) -> str:
    study = price.study
    against, of_all = (
        price.worth_it(willingness_to_pay, rivals) for rivals in ([comparator_of(study)], range(len(study.strategies)))
    )
    text = (
        f"At {study.terms.per_effect(willingness_to_pay)}, {price.name} is cost-effective against {study.comparator} "
        f"{price.phrase(against)}"
    )
    if of_all != against:
        text += f", and is the best of all the strategies {price.phrase(of_all)}"
    text += f". Its price now is {price.amount(price.dial.base or 0)} ({price.label})."
    if price.rebate and against:
        net = price.phrase((against[0] * (1 - price.rebate), against[1] * (1 - price.rebate)))
        text += f" Net of the rebate, it is cost-effective {net}."
    return text


def _without_a_price(study: Study, name: str, headroom: float) -> str:
    amount = f"{study.terms.money(abs(headroom), 2 * bool(abs(headroom) < 100))} per person"
    room = f"could cost {amount} more in all, and still" if headroom >= 0 else f"would have to cost {amount} less to"
    return f"No one input is the price of {name}. It {room} be cost-effective against {study.comparator}."


def _summary(prices: list[Price], willingness_to_pay: float) -> DataTable:
    study = prices[0].study
    rivals: dict[str, Sequence[int]] = {f"Cost-effective against {study.comparator}": [comparator_of(study)]}
    rivals |= {"The best of all the strategies": range(len(study.strategies))} if len(study.strategies) > 2 else {}
    columns = [STRATEGY, Column("input", "Price", "text"), *(Column(each, each) for each in ("Price now", *rivals))]
    rows = [
        [
            each.name,
            each.label,
            each.amount(each.dial.base or 0),
            *(each.cell(each.worth_it(willingness_to_pay, own)) for own in rivals.values()),
        ]
        for each in prices
    ]
    return DataTable("price_summary", f"At {study.terms.per_effect(willingness_to_pay)}", columns, rows)


def _table(key: str, against: str, prices: list[Price], levels: list[float], rivals: Sequence[int]) -> DataTable:
    terms = prices[0].study.terms
    decimals = 2 * any(0 < (each.dial.base or 0) < 100 and not each.dial.is_factor for each in prices)
    money = Column("now", "Price now", "dollars", decimals, terms.symbol)
    columns = [
        STRATEGY,
        Column("input", "Price", "text"),
        money,
        *(replace(money, key=f"at_{level:.12g}", label=f"At {terms.per_effect(level)}") for level in levels),
    ]
    rows: list[list[Entry]] = [
        [
            each.name,
            each.label,
            each.entry((0, each.dial.base or 0)),
            *(each.entry(each.worth_it(level, rivals)) for level in levels),
        ]
        for each in prices
    ]
    return DataTable(key, f"Highest price worth paying, {against}", columns, rows)


def _chart(prices: list[Price], levels: list[float], own: float) -> list[Curves]:
    """Only prices in the same unit can share an axis."""
    study, units = prices[0].study, {each.dial.unit.label for each in prices}
    grid = np.linspace(0, levels[-1], 41)
    series = tuple(
        Series(each.name, np.array([_highest(each.worth_it(level, [comparator_of(study)])) for level in grid]))
        for each in prices
    )
    if len(units) > 1 or not any(np.isfinite(each.values).any() for each in series):
        return []
    terms = study.terms
    titles = f"Willingness to pay ({terms.currency} per {terms.effect})", f"Threshold price ({units.pop()})"
    mark = Mark(terms.money(own), x=own)
    return [Curves(f"Threshold price against {study.comparator}", *titles, grid, series, (mark,))]


def _highest(span: tuple[float, float] | None) -> float:
    return span[1] if span and math.isfinite(span[1]) else math.nan


def _note(prices: list[Price]) -> str:
    is_common = any(len(each.dial.strategies) > 1 for each in prices)
    text = "Note: one price moves at a time, and every other cost stays as it is."
    text += " A price that several strategies share moves for all of them." * is_common
    has_table = any(each.dial.is_factor for each in prices)
    return text + " A table of prices, such as one for each year, is scaled as a whole." * has_table


def _errors(results: Results, prices: list[Price]) -> list[str]:
    """For a model that simulates people."""
    base, comparator, errors = results.outcomes[results.comparator], comparator_of(results.study), []
    for each in prices:
        if error := results.outcomes[each.name].net_benefit_error(base, results.willingness_to_pay):
            slope = abs(each.cost_slopes[each.strategy] - each.cost_slopes[comparator])
            errors.append(f"{each.amount(error / slope)} for {each.name}")
    opening = f"Note: the Monte Carlo error of the threshold price against {results.comparator}, at the study's own"
    return [f"{opening} willingness to pay, is {listed(errors)}."] if errors else []


def _fields(price: Price | None, levels: list[float], headroom: list[float]) -> dict[str, object]:
    def limits(level: float, rivals: Sequence[int]) -> dict[str, float | None] | None:
        span = price.worth_it(level, rivals) if price else None
        return {"low": span[0], "high": finite_or_null(span[1])} if span else None

    comparator, everyone = ([comparator_of(price.study)], range(len(price.effects))) if price else ((), ())
    thresholds = [
        {
            "willingness_to_pay": level,
            "net_monetary_benefit": float(room),
            "against_comparator": limits(level, comparator),
            "best_of_all": limits(level, everyone),
        }
        for level, room in zip(levels, headroom, strict=True)
    ]
    return {"input": price and price.dial.name, "value": price and price.dial.base, "thresholds": thresholds}
