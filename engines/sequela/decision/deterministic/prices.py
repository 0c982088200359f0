"""Every treatment's threshold price, at several values of willingness to pay."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sequela.base.progress import Progress
from sequela.decision.cases import (
    WILLINGNESS_TO_PAY,
    challengers_of,
    comparator_of,
    require_comparison,
)
from sequela.decision.dials import find_dial
from sequela.decision.pricing import Price, price_of
from sequela.decision.settings import Settings
from sequela.decision.workers import Workers
from sequela.results.columns import STRATEGY, finite_or_null
from sequela.results.figures import Curves, Mark, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.results.wording import listed
from sequela.study.study import Results, Study

USUAL_SHARES_OF_WILLINGNESS = (0.5, 1, 1.5)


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
        price = price_of(study, strategy, comparator, progress, workers, chosen)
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


def _sentence(price: Price, willingness_to_pay: float) -> str:
    study = price.study
    against, of_all = (
        price.worth_it(willingness_to_pay, rivals) for rivals in ([comparator_of(study)], range(len(study.strategies)))
    )

    def is_at(what: str, span: tuple[float, float] | None) -> str:
        return f"is {what} {price.phrase(span)}" if span else f"is not {what} at any price"

    text = f"At {study.terms.per_effect(willingness_to_pay)}, {price.name} "
    text += is_at(f"cost-effective against {study.comparator}", against)
    if of_all != against:
        text += f", and {is_at('the best of all the strategies', of_all)}"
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
