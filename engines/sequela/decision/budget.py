"""Budget impact: what a payer would spend each year, undiscounted, as people take up a strategy.

Everyone runs on their own clock. People join at the start of a year, and that is the first year of the model for them.
"""

from dataclasses import dataclass

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.decision.cases import challengers_of, require_comparison
from sequela.decision.settings import Settings
from sequela.decision.workers import Workers
from sequela.results.columns import money
from sequela.results.figures import Bars, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page, dollars
from sequela.results.outcome import Outcome
from sequela.study.study import Study

HORIZON = "settings.horizon_years"


@dataclass(frozen=True, eq=False)
class Course:
    """One person's expected course from the year in which they start."""

    costs: Array
    """Shape (years, categories)."""
    survival: Array
    """At each year's end."""


@dataclass(frozen=True, eq=False)
class Impact:
    starting: Array
    """People who take up the strategy in each year."""
    alive_without: Array
    alive_with: Array
    cost_without: Array
    added_by_category: Array

    @property
    def added(self) -> Array:
        return np.asarray(self.added_by_category.sum(axis=1))


def on_own_clocks(people: Array, per_person: Array) -> Array:
    """Each year's total, when `people[t]` start in year t and each then follows `per_person`."""
    return np.array([people[year::-1] @ per_person[: year + 1] for year in range(len(people))])


def impact(comparator: Course, strategy: Course, joining: Array, uptake: Array) -> Impact:
    """`uptake` is the share who have taken up the strategy by each year.

    Entrants take it up at that year's rate. When the rate rises, the same further share of every earlier group
    switches, if still alive, and from then on differs from the comparator as a new starter would.
    """
    alive = on_own_clocks(joining, comparator.survival)
    starting = joining * uptake + np.diff(uptake, prepend=0) * np.concatenate([[0], alive[:-1]])
    return Impact(
        starting,
        alive,
        alive + on_own_clocks(starting, strategy.survival - comparator.survival),
        on_own_clocks(joining, comparator.costs.sum(axis=1)),
        on_own_clocks(starting, strategy.costs - comparator.costs),
    )


def budget_impact(study: Study, settings: Settings, progress: Progress, workers: Workers) -> Findings:
    require_comparison(study)
    years, uptake = settings["years"], _uptake(settings)
    people = (
        study.values.number("settings.population_size") if settings["population"] is None else settings["population"]
    )
    joining = np.full(years, float(settings["entrants"]))
    joining[0] += people
    outcomes = _outcomes(study, years)
    courses = {name: _course(outcome, years) for name, outcome in outcomes.items()}
    impacts = {
        name: impact(courses[study.comparator], courses[name], joining, uptake) for _, name in challengers_of(study)
    }
    has_survival = _survival(outcomes[study.comparator]) is not None
    entrants = f", and {settings['entrants']:,.0f} more at the start of every year" * bool(settings["entrants"])
    words = [
        f"For {people:,.0f} people{entrants}, against {study.comparator} for all. Costs are undiscounted, in "
        f"{study.values['settings.price_year']} dollars. "
        f"Uptake is {', then '.join(f'{100 * share:g}%' for share in uptake[: len(settings['uptake'])])}."
    ]
    if not has_survival:
        words.append(
            "Note: this model follows a whole population, so its results are scaled in proportion to uptake. That "
            "leaves out any effect that depends on how many take part."
        )
    labels = tuple(f"Year {year + 1}" for year in range(years))
    series = tuple(Series(name, each.added) for name, each in impacts.items())
    chart = Bars("Added spending in each year", "", "Dollars", labels, series)
    categories = [column.label for column in outcomes[study.comparator].costs.columns]
    pages = [Page("Budget impact", [*words, chart, _overview(impacts, labels)])]
    pages += [
        Page(
            name,
            [
                _headline(name, each, joining),
                _yearly(name, each, has_survival),
                _by_category(name, each, categories, labels),
            ],
        )
        for name, each in impacts.items()
    ]
    records = [
        {"name": name, "total": float(each.added.sum()), "years": _year_fields(each, has_survival)}
        for name, each in impacts.items()
    ]
    return Findings(pages, {"comparator": study.comparator, "uptake": uptake.tolist(), "strategies": records})


def _uptake(settings: Settings) -> Array:
    given, years = settings["uptake"], settings["years"]
    uptake = np.array([*given, *[given[-1]] * years][:years])
    if (np.diff(uptake) < 0).any():
        remedy = "Give shares that rise or stay level: the model does not follow people who stop."
        raise InputError(Problem("Uptake by year (uptake)", "it falls from one year to the next", remedy, "uptake"))
    return uptake


def _outcomes(study: Study, years: int) -> dict[str, Outcome]:
    """The budget's years may be more than the study's own horizon."""
    outcomes = {}
    for name in study.strategy_names:
        values = study.values_for(name)
        horizon = values.get(HORIZON)
        if isinstance(horizon, int) and horizon < years:
            values = study.inputs.apply(values, {HORIZON: years})[0]
        assert study.model.run is not None
        outcomes[name] = study.model.run(values)
    return outcomes


def _survival(outcome: Outcome) -> Array | None:
    occupancy = outcome.traces.get("occupancy")
    return occupancy["alive"][1:] if occupancy and any(each.key == "alive" for each in occupancy.columns) else None


def _course(outcome: Outcome, years: int) -> Course:
    survival, costs = _survival(outcome), outcome.costs.array[:years]
    missing = years - len(costs)
    if missing and survival is None:
        fault = f"the model follows only {len(costs)} years"
        raise InputError(Problem("Years (years)", fault, f"Ask for {len(costs)} or fewer.", "years"))
    # A lifetime can be shorter than the budget's years, and then nobody is left.
    alive = np.ones(years) if survival is None else np.pad(survival[:years], (0, missing))
    return Course(np.pad(costs, ((0, missing), (0, 0))), alive)


def _headline(name: str, result: Impact, joining: Array) -> str:
    total, years = float(result.added.sum()), len(joining)
    members = (joining + np.concatenate([[0], result.alive_without[:-1]])).sum()
    monthly = f", or {money(abs(total) / members / 12)} a month for each eligible person" if members else ""
    verb = "adds" if total >= 0 else "saves"
    return f"{name} {verb} {dollars(abs(total))} over {years} year{'s' * (years > 1)}{monthly}."


def _year_columns(labels: tuple[str, ...]) -> list[Column]:
    return [
        *(Column(f"year_{year}", label, "dollars") for year, label in enumerate(labels, 1)),
        Column("total", "Total", "dollars"),
    ]


def _overview(impacts: dict[str, Impact], labels: tuple[str, ...]) -> DataTable:
    columns = [Column("year", "Year", "text"), *(Column(name, name, "dollars") for name in impacts)]
    added = [[*each.added, each.added.sum()] for each in impacts.values()]
    return DataTable("budget", "Added spending", columns, list(zip([*labels, "Total"], *added, strict=True)))


def _yearly(name: str, result: Impact, has_survival: bool) -> DataTable:
    columns = [
        Column("year", "Year", "plain"),
        Column("starting", "People starting"),
        Column("alive_without", "Alive at year-end, without", decimals=1),
        Column("alive_with", "Alive at year-end, with", decimals=1),
        Column("cost_without", "Spending without", "dollars"),
        Column("cost_with", "Spending with", "dollars"),
        Column("impact", "Added spending", "dollars"),
    ]
    years = _year_fields(result, has_survival)
    columns = [column for column in columns if years[0][column.key] is not None]
    return DataTable(
        f"budget_{name}", f"{name}, year by year", columns, [[year[column.key] for column in columns] for year in years]
    )


def _by_category(name: str, result: Impact, categories: list[str], labels: tuple[str, ...]) -> DataTable:
    rows: list[list[Entry]] = [
        [label, *added, added.sum()]
        for label, added in zip(categories, result.added_by_category.T, strict=True)
        if added.any()
    ]
    columns = [Column("category", "Category", "text"), *_year_columns(labels)]
    return DataTable(f"budget_categories_{name}", f"{name}: added spending by category", columns, rows, is_detail=True)


def _year_fields(result: Impact, has_survival: bool) -> list[dict[str, float | None]]:
    return [
        {
            "year": year + 1,
            "starting": float(result.starting[year]),
            "alive_without": float(result.alive_without[year]) if has_survival else None,
            "alive_with": float(result.alive_with[year]) if has_survival else None,
            "cost_without": float(result.cost_without[year]),
            "cost_with": float(result.cost_without[year] + added),
            "impact": added,
        }
        for year, added in enumerate(result.added.tolist())
    ]
