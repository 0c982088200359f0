"""The payer's side of a budget, checked against the study: its people, its mixes of treatments and what it pays."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sequela.base.errors import InputError, did_you_mean
from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.decision.budget.projection import Mix
from sequela.decision.cases import challengers_of, comparator_of
from sequela.decision.declared import BUDGET
from sequela.decision.pricing import price_of
from sequela.decision.settings import Settings
from sequela.decision.workers import Workers
from sequela.parameters.text import folded
from sequela.study.study import Study

START_YEAR, NEW_MIX = "settings.start_year", "New mix"
_ROUNDING = 1e-9


def refusal(key: str, fault: str, remedy: str) -> InputError:
    return next(each for each in BUDGET.settings if each.key == key).refusal(fault, remedy)


class Plan:
    def __init__(self, study: Study, settings: Settings, progress: Progress, workers: Workers) -> None:
        self.study, self.settings = study, settings
        self.years: int = settings["years"]
        self.first_year: int | None = settings["first_year"]
        if self.first_year is None and START_YEAR in study.values:
            self.first_year = study.values.integer(START_YEAR)
        self.people: float = settings["population"]
        if self.people is None:
            self.people = study.values.number("settings.population_size")
        self.joining = np.full(self.years, float(settings["entrants"]))
        self.joining[0] += self.people
        if settings["members"] is not None and settings["members"] < self.joining[0]:
            fault = f"{settings['members']:,.0f} is fewer than the {self.joining[0]:,.0f} who are eligible"
            raise refusal("members", fault, "Count everyone in the plan, or lower the eligible people.")
        self.uptake = self._by_year(settings["uptake"])
        if (np.diff(self.uptake) < 0).any():
            remedy = "Give shares that rise or stay level, or give the falling share under New mix."
            raise refusal("uptake", "it falls from one year to the next", remedy)
        self.current = self._mix("current_mix")
        self.new_mixes = (
            {NEW_MIX: self._mix("new_mix")} if settings["new_mix"] else {n: self._taking_up(n) for n in self.current}
        )
        self.rebates: dict[str, float] = {name: share for name, share in self._by_strategy("rebates").items() if share}
        self.prices = self._prices(progress, workers)

    def with_comparator(self, mix: Mix) -> Mix:
        return {self.study.comparator: np.maximum(1 - sum(mix.values()), 0), **mix}

    def _by_year(self, given: list[float] | tuple[float, ...] | float) -> Array:
        shares = given if isinstance(given, list | tuple) else [given]
        return np.array([*shares, *[shares[-1]] * self.years][: self.years], dtype=np.float64)

    def _by_strategy(self, key: str) -> dict[str, Any]:
        names = self.study.strategy_names
        known, given = {folded(name): name for name in names}, self.settings[key] or {}
        for name in given:
            if folded(name) not in known:
                remedy = f"{did_you_mean(name, names)}Use one of: {'; '.join(names)}."
                raise refusal(key, f'no strategy is named "{name}"', remedy)
        return {known[folded(name)]: each for name, each in given.items()}

    def _mix(self, key: str) -> Mix:
        """A strategy that the new mix does not name keeps its current share."""
        given = {name: self._by_year(shares) for name, shares in self._by_strategy(key).items()}
        comparator = self.study.comparator
        unnamed = self.current if key == "new_mix" else dict.fromkeys(self.study.strategy_names, np.zeros(self.years))
        mix = {name: given.get(name, share) for name, share in unnamed.items() if name != comparator}
        for year, total in enumerate((sum(mix.values()) + given.get(comparator, np.zeros(self.years))).tolist(), 1):
            if total > 1 + _ROUNDING or (comparator in given and total < 1 - _ROUNDING):
                when = f" in year {year}, counting the current share of any strategy left blank" * (key == "new_mix")
                remedy = f"Make them add up to 100%, or to less without {comparator}, which then has the rest."
                raise refusal(key, f"the shares add up to {100 * total:g}%{when}", remedy)
        return mix

    def _taking_up(self, name: str) -> Mix:
        """It wins its share from the others in proportion to theirs."""
        others = 1 - self.current[name]
        room = np.divide(1 - self.uptake, others, out=np.zeros(self.years), where=others > 0)
        return {each: self.uptake if each == name else shares * room for each, shares in self.current.items()}

    def _prices(self, progress: Progress, workers: Workers) -> Mapping[str, str]:
        """The price inputs that a rebate or coinsurance applies to, by strategy."""
        coinsurance = self.settings["coinsurance"]
        names = self.study.strategy_names if coinsurance else self.rebates
        found = {name: _own_price(self.study, name, progress, workers) for name in names}
        for name, rebate in self.rebates.items():
            if (key := found[name]) is None:
                raise refusal(
                    "rebates", f'"{name}" has no price of its own', "Lower its costs among the inputs instead."
                )
            if own := self.study.model.rebate(self.study.values_for(name), key):
                fault = f'the inputs already give "{name}" a rebate of {100 * own:g}%, and this one would come on top'
                raise refusal("rebates", fault, "Enter the whole rebate among the inputs, and leave this blank.")
            if rebate + coinsurance > 1 + _ROUNDING:
                fault = f'with coinsurance, they come to more than the price of "{name}"'
                raise refusal("rebates", fault, "Lower one of them.")
        if coinsurance and not any(found.values()):
            raise refusal("coinsurance", "no strategy has a price of its own", "Use the payer's share instead.")
        return {name: key for name, key in found.items() if key}


def _own_price(study: Study, name: str, progress: Progress, workers: Workers) -> str | None:
    """The key of a price that it pays and the comparator does not; for the comparator, that some other does not."""
    strategy = study.strategy_names.index(name)
    rivals = [each for each, _ in challengers_of(study)] if name == study.comparator else [comparator_of(study)]
    for rival in rivals:
        price = price_of(study, strategy, rival, progress, workers)
        if price and price.dial.base and not price.cost_slopes[rival]:
            return price.dial.parameter.key
    return None
