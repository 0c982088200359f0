"""What each change between two studies contributes to one strategy's result."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sequela.decision.comparing.steps import Gain, Step, Walk
from sequela.results.columns import decimals_for, icer_entry, money_column
from sequela.results.figures import Bars, Series
from sequela.results.findings import Column, DataTable, Entry, Page
from sequela.results.frontier import could_be_chance, difference
from sequela.results.terms import Terms
from sequela.results.wording import listed

FIRST, SECOND = "First study", "Second study"
MOST_BARS, NAMED_IN_WORDS = 12, 3


@dataclass(frozen=True)
class _Contribution:
    step: Step
    before: Gain
    after: Gain
    net_benefit_alone: float | None

    @property
    def net_benefit(self) -> float:
        return difference(self.after.net_benefit, self.before.net_benefit)

    @cached_property
    def error(self) -> float:
        return self.after.error_since(self.before)

    @property
    def is_unclear(self) -> bool:
        return could_be_chance(self.net_benefit, self.error)

    @property
    def cost(self) -> float:
        return difference(self.after.increment.cost, self.before.increment.cost)

    @property
    def effect(self) -> float:
        return difference(self.after.increment.effect, self.before.increment.effect)


def gain_fields(gain: Gain) -> dict[str, object]:
    return {
        "incremental_cost": gain.increment.cost,
        "incremental_qalys": gain.increment.effect,
        "icer": gain.increment.icer,
        "verdict": str(gain.increment.verdict),
        "incremental_net_monetary_benefit": gain.net_benefit,
    }


class Waterfall:
    def __init__(self, walk: Walk, name: str, terms: Terms) -> None:
        self._name, self._terms, self._start, self._end = name, terms, walk.start[name], walk.end[name]
        befores = [self._start, *(step.after[name] for step in walk.steps)]
        self._all = [
            _Contribution(
                step,
                before,
                step.after[name],
                None if step.alone is None else difference(step.alone[name].net_benefit, self._start.net_benefit),
            )
            for step, before in zip(walk.steps, befores, strict=False)
        ]
        self._moving = [each for each in self._all if each.net_benefit or each.cost or each.effect]
        self._largest_first = sorted(self._moving, key=lambda each: -abs(each.net_benefit))

    def fields(self) -> dict[str, object]:
        steps = [
            {
                "label": each.step.label,
                "keys": each.step.keys,
                "cost": each.cost,
                "qalys": each.effect,
                "net_monetary_benefit": each.net_benefit,
                "net_monetary_benefit_alone": each.net_benefit_alone,
                **({"monte_carlo_error": each.error} if each.error else {}),
                "after": gain_fields(each.after),
            }
            for each in self._all
        ]
        return {"name": self._name, "first": gain_fields(self._start), "second": gain_fields(self._end), "steps": steps}

    def page(self) -> Page:
        if not self._moving:
            return Page(self._name, [f"No change moves the result of {self._name} against the comparator."])
        idle = len(self._all) - len(self._moving)
        method = (
            "The changes are made one after another, with choices of method first, so their contributions add up. "
            'Where changes interact, another order would share them out differently; "Alone" gives the effect of each '
            "on the first study by itself."
        ) + f" Changes that move nothing here are left out ({idle} of {len(self._all)})." * bool(idle)
        return Page(self._name, [self._headline(), self._chart(), self._table(), method])

    def _headline(self) -> str:
        money = self._terms.money
        leading = [
            f"{each.step.label} ({'+' * (each.net_benefit > 0)}{money(each.net_benefit, self._decimals)})"
            for each in self._largest_first
            if not each.is_unclear
        ][:NAMED_IN_WORDS]
        start, end = (money(each.net_benefit, self._decimals) for each in (self._start, self._end))
        words = [f"The incremental net monetary benefit of {self._name} goes from {start} to {end} per person."]
        error = self._end.error_since(self._start)
        if could_be_chance(self._end.net_benefit - self._start.net_benefit, error):
            words.append(f"That may be chance: the Monte Carlo error of the change is {money(error, self._decimals)}.")
        if leading:
            words.append(
                f"The largest {'contributions are' if len(leading) > 1 else 'contribution is'} {listed(leading)}."
            )
        if unclear := [each.step.label for each in self._largest_first if each.is_unclear]:
            words.append(f"Within Monte Carlo error, and so not shown to contribute: {listed(unclear)}.")
        return " ".join(words)

    @property
    def _decimals(self) -> int:
        return money_column("", "", [self._start.net_benefit, self._end.net_benefit]).decimals

    def _chart(self) -> Bars:
        shown = self._largest_first[: MOST_BARS - (len(self._moving) > MOST_BARS)]
        bars = [
            (each.step.label + " (may be chance)" * each.is_unclear, each.net_benefit)
            for each in self._moving
            if each in shown
        ]
        if rest := self._largest_first[len(shown) :]:
            bars.append((f"{len(rest)} smaller changes", sum(each.net_benefit for each in rest)))
        changes = np.array([np.nan, *(amount for _, amount in bars), np.nan])
        totals = np.array([self._start.net_benefit, *[np.nan] * len(bars), self._end.net_benefit])
        series = (
            Series("Result", totals),
            Series("Decrease", np.where(changes < 0, changes, np.nan)),
            Series("Increase", np.where(changes >= 0, changes, np.nan)),
        )
        return Bars(
            f"{self._name}: from the first study to the second",
            "",
            f"Incremental net monetary benefit ({self._terms.currency} per person)",
            (FIRST, *(label for label, _ in bars), SECOND),
            series,
            horizontal=True,
            starts=np.array([0, *(totals[0] + np.nancumsum(changes[:-2])), 0]),
        )

    def _table(self) -> DataTable:
        gains = [self._start, *(each.after for each in self._moving)]
        benefits = [gain.net_benefit for gain in gains]
        effect_decimals = decimals_for([gain.increment.effect for gain in gains], 3, 4)
        columns = [
            Column("change", "After this change", "text"),
            money_column("incremental_cost", "Incremental cost", [gain.increment.cost for gain in gains]),
            Column("incremental_qalys", self._terms.gained_title, decimals=effect_decimals),
            Column("icer", "ICER", "dollars"),
            money_column("incremental_net_monetary_benefit", "Incremental net monetary benefit", benefits),
            money_column("contribution", "Contribution", benefits),
            money_column("alone", "Alone", benefits),
        ]

        def line(label: str, gain: Gain, *changes: Entry) -> list[Entry]:
            increment = gain.increment
            return [
                label,
                increment.cost,
                increment.effect,
                icer_entry(increment, self._terms),
                gain.net_benefit,
                *changes,
            ]

        rows = [
            line(FIRST, self._start, "", ""),
            *(line(each.step.label, each.after, each.net_benefit, each.net_benefit_alone) for each in self._moving),
            line(SECOND, self._end, self._end.net_benefit - self._start.net_benefit, ""),
        ]
        if any(each.error for each in self._moving):
            columns.append(money_column("monte_carlo_error", "Monte Carlo error of the contribution", benefits))
            errors: list[Entry] = ["", *(each.error for each in self._moving), self._end.error_since(self._start)]
            rows = [[*row, error] for row, error in zip(rows, errors, strict=True)]
        return DataTable(f"waterfall_{self._name}", f"{self._name}, change by change", columns, rows)
