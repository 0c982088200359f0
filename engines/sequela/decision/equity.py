"""Who gains and who bears the cost, and what that does to inequality in health (distributional cost-effectiveness)."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.decision.cases import WILLINGNESS_TO_PAY, challengers_of, require_comparison
from sequela.decision.settings import Settings
from sequela.decision.standardizing import confounders, standardized_qalys
from sequela.decision.workers import Workers
from sequela.results.columns import STRATEGY, decimals_for, finite_or_null
from sequela.results.figures import Bars, Curves, Figure, Mark, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page, dollars
from sequela.results.frontier import could_be_chance
from sequela.results.outcome import Cohorts
from sequela.results.wording import listed
from sequela.study.study import Results, Study

SOCIAL_AXES = ("race", "sex", "age")
"""Cohorts are compared by the axes whose names begin with these, or by all if a model has none of them."""
NEGLIGIBLE_CHANGE = 0.01
"""An equity impact below this share of the health that is lost to inequality neither narrows nor widens it."""


def equally_distributed_equivalent(health: Array, shares: Array, aversion: float) -> float:
    """Atkinson's: the level that, if everyone had it, would be as good as this spread. NaN unless all are above 0."""
    if not (health > 0).all():
        return np.nan
    weights, power = shares / shares.sum(), 1 - aversion
    if abs(power) < 1e-8:
        return float(np.exp(weights @ np.log(health)))
    return float(np.exp(logsumexp(power * np.log(health), b=weights) / power))


@dataclass(frozen=True, eq=False)
class Distributed:
    """One strategy against the comparator, per person of each group."""

    shares: Array
    health_before: Array
    """Standardized for age and sex."""
    crude_health: Array
    qalys: Array
    costs: Array
    willingness_to_pay: float
    cost_is_shared: bool
    errors: Array
    """Shape (groups, 3): the Monte Carlo errors of the QALYs gained, the added costs and the health before."""

    @property
    def own_net_health(self) -> Array:
        """As if each group bore its own costs."""
        return self.qalys - self.costs / self.willingness_to_pay

    @property
    def shared_net_health(self) -> Array:
        """As if the health that the money would have bought elsewhere were lost equally by all."""
        return np.asarray(self.qalys - self.shares @ self.costs / self.willingness_to_pay)

    @property
    def net_health(self) -> Array:
        return self.shared_net_health if self.cost_is_shared else self.own_net_health

    @property
    def mean_net_health(self) -> float:
        return float(self.shares @ self.net_health)

    def equivalents(self, aversion: float) -> tuple[float, float]:
        levels = self.health_before, self.health_before + self.net_health
        before, after = (equally_distributed_equivalent(health, self.shares, aversion) for health in levels)
        return before, after

    def equivalent_gain(self, aversion: float) -> float:
        before, after = self.equivalents(aversion)
        return after - before

    def equity_impact(self, aversion: float) -> float:
        """Above 0 if less health is lost to inequality than before."""
        return self.equivalent_gain(aversion) - self.mean_net_health

    def impact_is_negligible(self, aversion: float) -> bool:
        lost = float(self.shares @ self.health_before) - self.equivalents(aversion)[0]
        return abs(self.equity_impact(aversion)) < max(NEGLIGIBLE_CHANGE * lost, 1e-12)

    def impact_could_be_chance(self, aversion: float) -> bool:
        """By the delta method, with each group's gains, costs and health before moved by their errors in turn."""
        impact, (qalys, costs, health) = self.equity_impact(aversion), map(np.diag, self.errors.T)
        moved = [replace(self, qalys=self.qalys + each) for each in qalys]
        moved += [replace(self, costs=self.costs + each) for each in costs]
        # If chance decides which group is worse off, it decides the impact's sign too.
        moved += [replace(self, health_before=self.health_before + each) for each in health]
        return could_be_chance(impact, math.hypot(*(each.equity_impact(aversion) - impact for each in moved)))


def equity(study: Study, settings: Settings, progress: Progress, workers: Workers) -> Findings:
    require_comparison(study)
    wtp = study.values.number(WILLINGNESS_TO_PAY)
    if not wtp:
        place = study.inputs[WILLINGNESS_TO_PAY].place
        raise InputError(Problem(place, "at 0, costs cannot be turned into health", "Raise it.", WILLINGNESS_TO_PAY))
    results = study.run()
    cohorts = {name: outcome.cohorts for name, outcome in results.outcomes.items()}
    base = cohorts[study.comparator]
    _require_same_people(study, cohorts)
    pages, records = [], []
    for dimension in _dimensions(base):
        axis = base.axes[dimension]
        groups, members = np.unique(base.positions[:, dimension], return_inverse=True)
        options = [axis.options[group] for group in groups]
        shares = np.bincount(members, base.shares).astype(np.float64)
        means = {
            name: [np.bincount(members, base.shares * each.totals[key]) / shares for key in ("qalys", "cost")]
            for name, each in cohorts.items()
        }
        health, spending = means[study.comparator]
        is_shared = settings["opportunity_cost"] == "shared"
        alike = confounders(base, dimension)
        baseline = standardized_qalys(base, members, alike)
        keys = [option.key for option in options]
        spreads = {
            name: Distributed(
                shares,
                baseline,
                health,
                means[name][0] - health,
                means[name][1] - spending,
                wtp,
                is_shared,
                _errors(results, name, axis.name, keys),
            )
            for _, name in challengers_of(study)
        }
        labels = tuple(option.label for option in options)
        headline, *items = _items(axis.name, axis.label.lower(), labels, spreads, settings["aversion"])
        gap = _gap(study, labels, baseline, [base.axes[place].label.lower() for place in alike])
        pages.append(Page(axis.label, [headline, gap, *items]))
        strategies = [_fields(name, each, keys, settings["aversion"]) for name, each in spreads.items()]
        records.append(
            {"by": axis.name, "standardized_for": [base.axes[place].name for place in alike], "strategies": strategies}
        )
    pages.append(Page("How to read it", _method(study, settings, wtp)))
    return Findings(pages, {"comparator": study.comparator, **settings, "dimensions": records})


def _errors(results: Results, name: str, by: str, groups: list[str]) -> Array:
    own, base = results.outcomes[name], results.outcomes[results.comparator]
    errors = np.zeros((len(groups), 3))
    for place, group in enumerate(groups):
        added, before = own.monte_carlo_error(base, (by, group)), base.monte_carlo_error(None, (by, group))
        if added and before:
            errors[place] = added["qalys"], added["cost"], before["qalys"]
    return errors


def _require_same_people(study: Study, cohorts: dict[str, Cohorts]) -> None:
    base = cohorts[study.comparator]
    for name, each in cohorts.items():
        if not (np.array_equal(each.positions, base.positions) and np.allclose(each.shares, base.shares, 1e-9, 0)):
            fault = f'"{name}" follows other people than the comparator does'
            raise InputError(Problem("Equity", fault, "Give every strategy the same cohorts."))


def _dimensions(cohorts: Cohorts) -> list[int]:
    names = [axis.name for axis in cohorts.axes]
    social = [place for start in SOCIAL_AXES for place, name in enumerate(names) if name.startswith(start)]
    varied = [place for place in social or range(len(names)) if np.ptp(cohorts.positions[:, place])]
    if not varied:
        remedy = "Select cohorts of more than one race and ethnicity, sex or age."
        remedy = remedy if cohorts.axes else "This model follows one cohort, so run a scenario for each group."
        raise InputError(Problem("Equity", "there are no groups to compare", remedy))
    return varied


def _items(
    key: str, by: str, labels: tuple[str, ...], spreads: dict[str, Distributed], aversion: float
) -> list[str | DataTable | Figure]:
    series = tuple(Series(name, each.net_health) for name, each in spreads.items())
    chart = Bars(f"Net health benefit by {by}", "", "QALYs per person", labels, series)
    groups = _group_table(key, by, labels, spreads)
    impacts = {name: each.equity_impact(aversion) for name, each in spreads.items()}
    if np.isnan(list(impacts.values())).any():
        why = "Atkinson's measure needs every group's QALYs to be above 0, before and after, so it is not given."
        return [why, chart, groups]
    points = tuple(
        Series(name, np.array([each.mean_net_health]), np.array([impacts[name]]), style="points")
        for name, each in spreads.items()
    )
    titles = "Equity impact (QALYs per person; right is fairer)", "Net health benefit (QALYs per person)"
    plane = Curves(f"Equity and efficiency, by {by}", *titles, np.zeros(1), points, (Mark("", x=0), Mark("", y=0)))
    levels = np.linspace(0, max(20, 2 * aversion), 41)
    lines = tuple(
        Series(name, np.array([each.equivalent_gain(level) for level in levels])) for name, each in spreads.items()
    )
    marks = (Mark("Chosen", x=aversion), Mark("", y=0))
    curves = Curves(
        f"Gain in equally distributed health, by {by}", "Inequality aversion", "QALYs per person", levels, lines, marks
    )
    return [_headline(by, spreads, aversion), chart, plane, _atkinson_table(key, by, spreads, aversion), groups, curves]


def _headline(by: str, spreads: dict[str, Distributed], aversion: float) -> str:
    unclear = [name for name, each in spreads.items() if each.impact_could_be_chance(aversion)]
    slight = [name for name, each in spreads.items() if name not in unclear and each.impact_is_negligible(aversion)]
    impacts = {name: each.equity_impact(aversion) for name, each in spreads.items() if name not in unclear + slight}
    narrowing = [name for name, impact in impacts.items() if impact > 0]
    leader = max(spreads, key=lambda name: spreads[name].equivalent_gain(aversion))
    fairer = f"{listed(narrowing)} narrow{'s' * (len(narrowing) == 1)}" if narrowing else "No strategy narrows"
    if (unclear or slight) and not narrowing:
        fairer = "No strategy clearly narrows"
    best = f"{leader} does most good" if spreads[leader].equivalent_gain(aversion) > 0 else "none beats the comparator"
    widening = [name for name, impact in impacts.items() if impact < 0]
    wider = f" {listed(widening)} widen{'s' * (len(widening) == 1)} it." if widening else ""
    if leveling := [name for name in narrowing if (spreads[name].net_health < 0).all()]:
        wider = f" With {listed(leveling)}, though, every group loses net health.{wider}"
    if slight:
        wider += f" {listed(slight)} change{'s' * (len(slight) == 1)} it by less than {NEGLIGIBLE_CHANGE:.0%}."
    if unclear:
        wider += f" For {listed(unclear)}, the change is within Monte Carlo error."
    weighed = f"Weighing equity too, at an inequality aversion of {aversion:g}, {best}."
    return f"{fairer} the inequality in health by {by}.{wider} {weighed}"


def _gap(study: Study, labels: tuple[str, ...], baseline: Array, alike: list[str]) -> str:
    """Who is worst off, on which every verdict on fairness rests."""
    worst, best = int(baseline.argmin()), int(baseline.argmax())
    basis = f", standardized for {listed(alike)}," if alike else ""
    return (
        f"Under {study.comparator}, remaining QALYs{basis} run from {baseline[worst]:.2f} ({labels[worst]}) to "
        f"{baseline[best]:.2f} ({labels[best]})."
    )


def _group_table(key: str, by: str, labels: tuple[str, ...], spreads: dict[str, Distributed]) -> DataTable:
    decimals = decimals_for(np.concatenate([each.net_health for each in spreads.values()]), 3, fewest=4)
    columns = [
        STRATEGY,
        Column("group", "Group", "text"),
        Column("share", "Share", "percent", 1),
        Column("qalys_before", "QALYs without, standardized", decimals=2),
        Column("qalys_before_crude", "Crude", decimals=2),
        Column("qalys_gained", "QALYs gained", decimals=decimals),
        Column("added_cost", "Incremental cost", "dollars"),
        Column("net_health_benefit", "Net health, own cost", decimals=decimals),
        Column("net_health_benefit_shared", "Net health, cost shared", decimals=decimals),
    ]
    rows: list[list[Entry]] = [
        [name, *row] for name, each in spreads.items() for row in zip(labels, *_by_group(each).values(), strict=True)
    ]
    return DataTable(f"equity_{key}", f"Each group by {by}", columns, rows)


def _by_group(spread: Distributed) -> dict[str, list[float]]:
    return {
        "share": spread.shares.tolist(),
        "qalys_before": spread.health_before.tolist(),
        "qalys_before_crude": spread.crude_health.tolist(),
        "qalys_gained": spread.qalys.tolist(),
        "added_cost": spread.costs.tolist(),
        "net_health_benefit": spread.own_net_health.tolist(),
        "net_health_benefit_shared": spread.shared_net_health.tolist(),
    }


def _atkinson_table(key: str, by: str, spreads: dict[str, Distributed], aversion: float) -> DataTable:
    labels = {
        "net_health_benefit": "Net health benefit",
        "ede_before": "EDE with the comparator",
        "ede_after": "EDE with the strategy",
        "ede_gain": "Gain in EDE",
        "equity_impact": "Equity impact",
    }
    decimals = decimals_for([each.equity_impact(aversion) for each in spreads.values()], 3, fewest=4)
    columns = [STRATEGY, *(Column(name, label, decimals=decimals) for name, label in labels.items())]
    rows: list[list[Entry]] = [[name, *_overall(each, aversion).values()] for name, each in spreads.items()]
    return DataTable(f"atkinson_{key}", f"Equally distributed equivalent (EDE) QALYs, by {by}", columns, rows)


def _overall(spread: Distributed, aversion: float) -> dict[str, float | None]:
    before, after = spread.equivalents(aversion)
    return {
        "net_health_benefit": spread.mean_net_health,
        "ede_before": finite_or_null(before),
        "ede_after": finite_or_null(after),
        "ede_gain": finite_or_null(after - before),
        "equity_impact": finite_or_null(spread.equity_impact(aversion)),
    }


def _fields(name: str, spread: Distributed, keys: list[str], aversion: float) -> dict[str, object]:
    numbers = _by_group(spread)
    groups = [
        {"group": key, **{field: each[place] for field, each in numbers.items()}} for place, key in enumerate(keys)
    ]
    return {"name": name, **_overall(spread, aversion), "groups": groups}


def _method(study: Study, settings: Settings, willingness_to_pay: float) -> list[str]:
    bearer = "everyone equally" if settings["opportunity_cost"] == "shared" else "the group on which it is spent"
    return [
        f"Net health benefit is the QALYs gained against {study.comparator}, less those that the added cost would have "
        f"bought elsewhere at {dollars(willingness_to_pay)} each. "
        f"The charts and the equivalents put that loss on {bearer}.",
        "The equally distributed equivalent is the health that, if everyone had it, would be as good as the actual "
        "spread. The higher the aversion, the more the worst-off group counts; at 0 it is the mean. Equity impact is "
        "the gain in that equivalent less the gain in the mean. The inequality is the mean less that equivalent: the "
        "health that is lost to it.",
        "A group's health without the strategy is its remaining discounted QALYs in this model, standardized to the "
        "whole population's mix of age and sex, so that a younger group does not pass for a healthier one. Its gains "
        "and costs are those of its actual members. Among age groups, the older count as worse off, since health "
        "already lived is not counted. Nor is health after the time horizon, so a short one hides most of a gap in "
        "length of life.",
    ]
