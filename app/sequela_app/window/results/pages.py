"""The pages of a cost-effectiveness comparison, as plain data. Only the one in view is ever built."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from sequela.base.frozen import Array
from sequela.results.figures import Bars, Curves, Series
from sequela.results.findings import DataTable, Entry
from sequela.results.frontier import Status
from sequela.study import tables, trial
from sequela.study.study import Results
from sequela_app.window.pages.findings_view import Item
from sequela_app.window.results.breakdowns import population_items, subgroup_items
from sequela_app.window.results.over_time import trace_choices

Build = Callable[[Results], Sequence[Item]]
TRIAL_PERIODS = (*range(1, 11), 15, 20, 30)


@dataclass(frozen=True)
class ResultPage:
    title: str
    choices: dict[str, Build]
    """Ways of filling the page, by name. With more than one, the user picks."""
    prompt: str = "Show"
    first: str = ""
    """The choice that it opens with, if not the first."""


def result_pages(results: Results) -> list[ResultPage]:
    own = [ResultPage(page.title, {"": partial(_own_page, page.title)}) for page in results.findings.pages]
    if not results.outcomes:
        return own
    base = results.outcomes[results.study.comparator]
    # A split that has everyone in one group says nothing, so it comes last.
    group_counts = [len(np.unique(positions)) for positions in base.cohorts.positions.T]
    axes = sorted(zip(base.cohorts.axes, group_counts, strict=True), key=lambda pair: pair[1] < 2)
    subgroups: dict[str, Build] = {axis.label: partial(subgroup_items, axis) for axis, _ in axes}
    events: dict[str, Build] = {
        trace.title: partial(_running_total, key) for key, trace in base.traces.items() if trace.is_running_total
    }
    definition = results.study.definition
    pages = [
        ResultPage("Summary", {"": _summary}),
        _trial_page(results),
        ResultPage("Over time", trace_choices(results) if definition is None or definition.has_time else {}),
        ResultPage("Costs", {"": _costs}),
        ResultPage("Events", events),
        ResultPage("Subgroups", subgroups, "Subgroups by"),
        ResultPage("Population", {"": population_items} if "settings.population_size" in results.study.values else {}),
    ]
    return [*(page for page in pages if page.choices), *own]


def _trial_page(results: Results) -> ResultPage:
    longest = results.trial.longest_years
    periods = {years: f"{years} year{'s' * (years > 1)}" for years in TRIAL_PERIODS if years < longest}
    choices: dict[str, Build] = {text: partial(_trial, years) for years, text in periods.items()}
    if longest:
        choices["The whole horizon"] = partial(_trial, None)
    return ResultPage(trial.TITLE, choices, "Followed for", periods.get(trial.USUAL_YEARS, "The whole horizon"))


def _trial(years: int | None, results: Results) -> Sequence[Item]:
    """Pinned results may have been followed for less time, or have had nothing to compare."""
    longest = results.trial.longest_years
    return results.trial.page(years or longest).items if longest >= (years or 1) else ()


def _own_page(title: str, results: Results) -> Sequence[Item]:
    return next((page.items for page in results.findings.pages if page.title == title), ())


def _summary(results: Results) -> list[Item]:
    items: list[Item] = [tables.incremental_table(results), plane(results)] * (len(results.outcomes) > 1)
    further = (tables.error_table(results), tables.measures_table(results))
    return [*items, tables.comparison_table(results), *(table for table in further if table.rows)]


def plane(results: Results) -> Curves:
    gains, threshold, terms = results.increments, results.willingness_to_pay, results.study.terms
    effects, costs = (np.array([getattr(gain, part) for gain in gains.values()]) for part in ("effect", "cost"))
    efficient = [place for place, each in enumerate(results.standings.values()) if each.status is Status.FRONTIER]
    efficient.sort(key=lambda place: costs[place])
    # The line is drawn only as far as the strategies reach, so that it never squeezes them together.
    reach = np.array([effects.min(), effects.max()])
    if threshold:
        margin = 0.15 * np.ptp(costs) or np.inf
        reach = reach.clip((costs.min() - margin) / threshold, (costs.max() + margin) / threshold)
    series = (
        *(Series(name, costs[[place]], effects[[place]], style="points") for place, name in enumerate(gains)),
        Series("Frontier", costs[efficient], effects[efficient]),
        Series(terms.per_effect(threshold), reach * threshold, reach, style="dashed"),
    )
    title = f"Cost-effectiveness plane, against {results.study.comparator}"
    y_title = f"Incremental cost per person ({terms.symbol.strip() or terms.currency})"
    return Curves(title, f"{terms.gained_title} per person", y_title, effects, series)


def _costs(results: Results) -> list[Item]:
    table = tables.costs_table(results)
    totals: list[Entry] = ["Total", *(outcome.cost for outcome in results.outcomes.values())]
    return [
        *_bars_by_strategy(results, table, "Category", f"discounted {results.study.terms.currency} per person", 1),
        replace(table, rows=[*table.rows, totals]),
    ]


def _running_total(key: str, results: Results) -> list[Item]:
    table = tables.running_total_table(results, key)
    trace = results.outcomes[results.study.comparator].traces[key]
    unit, scale = ("% of the starting population", 100) if trace.is_share else (trace.unit, 1)
    return [*_bars_by_strategy(results, table, "Event", unit, scale), table]


def _bars_by_strategy(results: Results, table: DataTable, kind: str, unit: str, scale: float) -> list[Bars]:
    """A table with a column for each strategy as bars, and then as differences, which are often too small to see."""
    if not table.rows:
        return []
    categories, comparator = tuple(str(row[0]) for row in table.rows), results.study.comparator
    numbers: Array = scale * np.array([row[1:] for row in table.rows], dtype=float)
    by_name = dict(zip(results.outcomes, numbers.T, strict=True))
    levels = tuple(Series(name, each) for name, each in by_name.items())
    changes = tuple(Series(name, each - by_name[comparator]) for name, each in by_name.items() if name != comparator)
    chart = Bars(table.title, kind, unit[0].upper() + unit[1:], categories, levels, horizontal=True)
    difference = replace(chart, title=f"Difference from {comparator}", series=changes)
    return [chart, *[difference] * bool(changes)]
