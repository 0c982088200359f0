"""Amua's outcomes, their discounting and currency, and the units that its parameters seem to have."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element

from sequela.documents.amua import file
from sequela.documents.amua.expressions import PRODUCT, UnreadableError, parsed
from sequela.documents.amua.names import Names
from sequela.parameters.text import folded
from sequela.parameters.values import Values
from sequela.study.own.declaring import UNITS
from sequela.study.own.definition import Definition
from sequela.study.own.parts import CHOOSE_ROLES, Number, OutcomeRule, UnitKey

_CURRENCIES = {"$": "dollars", "£": "pounds", "€": "euros", "¥": "yen", "₹": "rupees"}
_HIGHEST_SETTING = 0.5


class Outcomes:
    def __init__(self, root: Element, model: Element, names: Names) -> None:
        info = root.find("DimInfo")
        if info is None or not file.texts(info, "dimNames"):
            raise file.DamagedError("it has no outcomes")
        self._info, self._model, self._names = info, model, names
        self.names: list[str] = []
        for position, name in enumerate(file.texts(info, "dimNames"), 1):
            is_distinct = folded(name) and folded(name) not in map(folded, self.names)
            self.names.append(" ".join(name.split()) if is_distinct else f"{name or 'Outcome'} {position}")
        self._symbols = dict(enumerate(file.texts(info, "dimSymbols")))
        self.comparator = file.text(info, "baseScenario")
        self.remarks: list[str] = []
        self._is_minimized = file.text(info, "objective") == "1"
        self._is_ranking = file.text(info, "analysisType") in ("", "0")
        self._cost, self._effect = self._roles()

    def _position(self, tag: str) -> int:
        position = file.number(self._info, tag, 0)
        if position not in range(len(self.names)):
            raise file.DamagedError(f"its {tag} is not one of its outcomes")
        return int(position)

    def _roles(self) -> tuple[int | None, int | None]:
        if not self._is_ranking:
            cost, effect = self._position("costDim"), self._position("effectDim")
            return None if cost == effect else cost, effect
        ranked = self._position("objectiveDim")
        self.remarks.append(
            f"The Amua model does not say which outcomes are the cost and the effect. It only seeks the "
            f"{'lowest' if self._is_minimized else 'highest'} {self.names[ranked]}, and so does this study. If that is "
            f"not your question, {CHOOSE_ROLES}"
        )
        return (ranked, None) if self._is_minimized and self._symbols.get(ranked) in _CURRENCIES else (None, ranked)

    def currency(self) -> dict[str, Any]:
        known = next((each for each in self._symbols.values() if each in _CURRENCIES), "$")
        symbol = (
            known
            if self._cost is None
            else "".join(c for c in self._symbols.get(self._cost, "$") if c not in '"\\\n')[:7]
        )
        if symbol in _CURRENCIES:
            return {"currency": _CURRENCIES[symbol], "currency_symbol": symbol}
        return {"currency": symbol or "units of cost", "currency_symbol": f"{symbol} " if symbol.isalpha() else symbol}

    def rules_and_settings(self) -> tuple[tuple[OutcomeRule, ...], dict[str, float | str]]:
        """Amua discounts cycle t, from 0, over t + 1 - s cycles, where s is its first discounted cycle."""
        first = file.number(self._model, "discountStartCycle", 0)
        settings: dict[str, float | str] = {"discount_costs": 0.0, "discount_outcomes": 0.0}
        if first > 1:
            settings["discount_from_years"] = first / (file.number(self._model, "cyclesPerYear", 1) or 1)
        if not self._is_ranking:
            settings["willingness_to_pay"] = file.number(self._info, "WTP", 0)
        given = file.texts(self._model, "discountRates") if file.flag(self._model, "discountRewards") else []
        rates = [self._rate(each) for each in [*given, *["0"] * len(self.names)][: len(self.names)]]
        for key, position in (("discount_costs", self._cost), ("discount_outcomes", self._effect)):
            if position is not None and isinstance(rates[position], float):
                settings[key] = rates[position]
        rules = []
        for position, (name, rate) in enumerate(zip(self.names, rates, strict=True)):
            shared = settings["discount_costs" if position == self._cost else "discount_outcomes"]
            rules.append(
                OutcomeRule(
                    name,
                    "cost" if position == self._cost else "effect" if position == self._effect else "other",
                    minimized=self._is_minimized and position == self._effect,
                    counting="start",
                    discounted_at="start" if first == 1 else "end",
                    discount_rate="" if rate == shared else str(rate),
                )
            )
        return tuple(rules), settings

    def _rate(self, expression: str) -> float | str:
        """A number that can be the study's setting, or else a formula."""
        try:
            tree = parsed(expression or "0")
            if not tree.names() and 0 <= (rate := self._names.constant(tree) / 100) <= _HIGHEST_SETTING:
                return rate
            return f"{self._names.text(tree).within(PRODUCT)} / 100"
        except UnreadableError:
            return f"? {expression}"


def with_units(definition: Definition, scenarios: Mapping[str, Values]) -> Definition:
    """Amua has no units. A number that is a branch's whole probability, cost or yearly QALYs takes that one."""
    units: dict[str, UnitKey] = {}
    for node in definition.nodes:
        for reward in node.rewards:
            rule = definition.outcome_named(reward.outcome)
            if rule and rule.role == "cost":
                units.setdefault(reward.amount.lower(), "cost")
            elif node.kind == "state" and "qal" in reward.outcome.lower():
                units.setdefault(reward.amount.lower(), "utility")
        units[node.probability.lower()] = "probability"

    def with_unit(item: Number) -> Number:
        key = item.name.lower()
        unit = UNITS[units.get(key, "number")][0]
        numbers = [item.value, item.low, item.high, *(each.get(key) for each in scenarios.values())]
        fits = all(unit.minimum <= each <= unit.maximum for each in numbers if isinstance(each, float))
        return replace(item, unit=units[key]) if key in units and fits else item

    return replace(definition, numbers=tuple(map(with_unit, definition.numbers)))
