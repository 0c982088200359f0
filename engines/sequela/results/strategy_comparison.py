"""Strategies' outcomes side by side, as pandas tables."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.results.findings import Findings
from sequela.results.frontier import (
    Increment,
    Standing,
    Status,
    Verdict,
    best_strategies,
    could_be_chance,
    frontier,
    increment,
)
from sequela.results.outcome import Measure, Outcome, Trace

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping

    from pandas import DataFrame


class StrategyComparison(ABC):
    """Per person. Costs and QALYs are discounted, except by year."""

    outcomes: Mapping[str, Outcome]
    findings: Findings

    @property
    @abstractmethod
    def comparator(self) -> str: ...

    @property
    @abstractmethod
    def willingness_to_pay(self) -> float: ...

    @cached_property
    @abstractmethod
    def strategy_measures(self) -> dict[str, tuple[Measure, ...]]: ...

    @abstractmethod
    def _require_outcomes(self) -> None: ...

    @property
    def seed(self) -> int | None:
        """None when nothing was drawn at random."""
        return self.findings.seed

    @property
    def tables(self) -> dict[str, DataFrame]:
        """The tables of the model's own kind, by name."""
        return self.findings.frames()

    def net_benefit(self, cost: float, qalys: float) -> float:
        return self.willingness_to_pay * qalys - cost

    @cached_property
    def _plane(self) -> tuple[list[float], list[float]]:
        outcomes = self.outcomes.values()
        return [outcome.cost for outcome in outcomes], [outcome.qalys for outcome in outcomes]

    @cached_property
    def increments(self) -> dict[str, Increment]:
        self._require_outcomes()
        return {name: self.increment(name, self.comparator) for name in self.outcomes}

    def increment(self, name: str, base: str) -> Increment:
        """One strategy against another, with any Monte Carlo error."""
        gain = increment(*self._plane, *map(list(self.outcomes).index, (name, base)))
        errors = self.outcomes[name].monte_carlo_error(self.outcomes[base])
        return replace(gain, cost_error=errors["cost"], effect_error=errors["qalys"]) if errors else gain

    def subgroup_increment(self, name: str, by: str, group: str) -> Increment | None:
        """Against the comparator, in one group of a characteristic. None if either strategy has nobody in it."""
        own, base = (self.outcomes[each] for each in (name, self.comparator))
        totals = [each.cohorts.group_totals(by, group) for each in (own, base)]
        if not (totals[0] and totals[1]):
            return None
        gain = increment([each["cost"] for each in totals], [each["qalys"] for each in totals], 0, 1)
        errors = own.monte_carlo_error(base, (by, group))
        return replace(gain, cost_error=errors["cost"], effect_error=errors["qalys"]) if errors else gain

    @cached_property
    def standings(self) -> dict[str, Standing]:
        standings = zip(self.outcomes, frontier(*self._plane), strict=True)
        return {name: self._beyond_chance(name, standing) for name, standing in standings}

    def _beyond_chance(self, name: str, standing: Standing) -> Standing:
        names = list(self.outcomes)
        if standing.status is Status.DOMINATED:
            is_clear = any(self.increment(name, other).verdict is Verdict.DOMINATED for other in names)
            return standing if is_clear else Standing(Status.UNCLEAR)
        if standing.previous is not None and self.increment(name, names[standing.previous]).effect_is_unclear:
            return replace(standing, icer=None)
        return standing

    @property
    def best(self) -> tuple[str, ...]:
        """The strategy with the highest net monetary benefit, or all that tie for it or are within chance of it."""
        names, price = list(self.outcomes), self.willingness_to_pay
        highest = [names[position] for position in best_strategies(*self._plane, price)]
        top = self.outcomes[highest[0]]
        return tuple(
            name
            for name, each in self.outcomes.items()
            if name in highest
            or could_be_chance(
                self.net_benefit(each.cost - top.cost, each.qalys - top.qalys), each.net_benefit_error(top, price)
            )
        )

    @property
    def monte_carlo_error(self) -> DataFrame:
        """Standard errors of the totals, and of their differences from the comparator. Empty if nothing is drawn."""
        self._require_outcomes()
        base = self.outcomes[self.comparator]
        return self._by_strategy(
            (each.monte_carlo_error() or {})
            | {f"incremental_{key}": error for key, error in (each.monte_carlo_error(base) or {}).items()}
            for each in self.outcomes.values()
        )

    @property
    def summary(self) -> DataFrame:
        return self._by_strategy(
            {**outcome.totals, "net_monetary_benefit": self.net_benefit(outcome.cost, outcome.qalys)}
            for outcome in self.outcomes.values()
        )

    @property
    def incremental(self) -> DataFrame:
        """Each strategy against the comparator."""
        return self._by_strategy(
            {
                "incremental_cost": gain.cost,
                "incremental_qalys": gain.effect,
                "icer": gain.icer or np.nan,
                "verdict": "comparator" if name == self.comparator else str(gain.verdict),
                "incremental_net_monetary_benefit": self.net_benefit(gain.cost, gain.effect),
            }
            for name, gain in self.increments.items()
        )

    @property
    def frontier(self) -> DataFrame:
        """Cheapest first, with each ICER against the strategy before it on the frontier."""
        names = list(self.outcomes)
        return self._by_strategy(
            {
                "cost": cost,
                "qalys": qalys,
                "status": str(standing.status),
                "compared_with": "" if standing.previous is None else names[standing.previous],
                "icer": standing.icer or np.nan,
            }
            for cost, qalys, standing in zip(*self._plane, self.standings.values(), strict=True)
        ).sort_values(["cost", "qalys"], ascending=[True, False], kind="stable")

    @property
    def measures(self) -> DataFrame:
        """The model's further figures, such as a number needed to treat. It may have no columns."""
        return self._by_strategy(
            {measure.key: np.nan if measure.value is None else measure.value for measure in measures}
            for measures in self.strategy_measures.values()
        )

    @property
    def costs(self) -> DataFrame:
        return self._by_strategy(
            dict(zip(_keys(outcome.costs), outcome.cost_by_category, strict=True)) for outcome in self.outcomes.values()
        )

    @property
    def yearly(self) -> DataFrame:
        """Undiscounted effects and costs in each year, with the factors that discount them."""
        return self._stacked(
            {
                **_series(outcome.effects),
                "cost": outcome.costs.array.sum(axis=1),
                **{f"cost_{key}": series for key, series in _series(outcome.costs).items()},
                "cost_discount": outcome.cost_discount,
                "qaly_discount": outcome.qaly_discount,
            }
            for outcome in self.outcomes.values()
        )

    @property
    def occupancy(self) -> DataFrame:
        """The share of the starting population in each state, at the start of each year."""
        return self.trace("occupancy")

    @property
    def incidence(self) -> DataFrame:
        """The share that has had each first event by the start of each year."""
        return self.trace("incidence")

    @property
    def deaths(self) -> DataFrame:
        """The share that has died of each cause by the start of each year."""
        return self.trace("deaths")

    def trace(self, name: str) -> DataFrame:
        self._require_outcomes()
        known = self.outcomes[self.comparator].traces
        if name not in known:
            raise InputError(Problem(name, "this model has no such trace", f"Use one of {', '.join(known)}."))
        return self._stacked(_series(outcome.traces[name]) for outcome in self.outcomes.values())

    @property
    def cohorts(self) -> DataFrame:
        """One row for each strategy and cohort, with its share of the population and its own totals."""
        table = self._stacked(
            {
                **{
                    axis.name: np.array(axis.keys)[positions]
                    for axis, positions in zip(cohorts.axes, cohorts.positions.T, strict=True)
                },
                "share": cohorts.shares,
                **cohorts.totals,
            }
            for cohorts in (outcome.cohorts for outcome in self.outcomes.values())
        )
        return table.droplevel("year").reset_index()

    def subgroups(self, by: str) -> DataFrame:
        """Totals per person in each group of one cohort characteristic, such as "race"."""
        self._require_outcomes()
        cohorts = self.outcomes[self.comparator].cohorts
        known, totals = [axis.name for axis in cohorts.axes], list(cohorts.totals)
        if by not in known:
            raise InputError(Problem(by, "the cohorts are not split that way", f"Use one of {', '.join(known)}."))
        table = self.cohorts
        table[totals] = table[totals].mul(table["share"], axis=0)
        groups = table.groupby(["strategy", by], sort=False)[["share", *totals]].sum()
        groups[totals] = groups[totals].div(groups["share"], axis=0)
        return groups

    def _by_strategy(self, rows: Iterable[Mapping[str, object]]) -> DataFrame:
        import pandas as pd

        self._require_outcomes()
        return pd.DataFrame(list(rows), index=pd.Index(list(self.outcomes), name="strategy"))

    def _stacked(self, tables: Iterable[Mapping[str, object]]) -> DataFrame:
        import pandas as pd

        self._require_outcomes()
        frames = [pd.DataFrame(table) for table in tables]
        return pd.concat(frames, keys=list(self.outcomes), names=["strategy", "year"])


def _keys(trace: Trace) -> list[str]:
    return [column.key for column in trace.columns]


def _series(trace: Trace) -> dict[str, object]:
    return dict(zip(_keys(trace), trace.array.T, strict=True))
