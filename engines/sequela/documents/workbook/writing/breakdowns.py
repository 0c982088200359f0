"""The traces and the subgroups of a comparison, as pages."""

import numpy as np

from sequela.results.figures import Curves, Series
from sequela.results.findings import Column, DataTable, Entry, Page
from sequela.results.frontier import Verdict
from sequela.results.wording import icer_text
from sequela.study.study import Results
from sequela.study.tables import running_total_table

_STRATEGY = Column("strategy", "Strategy", "text")
_MOST_LINES = 12


def trace_pages(results: Results) -> list[Page]:
    return [_trace_page(results, key) for key in results.outcomes[results.study.comparator].traces]


def _trace_page(results: Results, key: str) -> Page:
    comparator = results.study.comparator
    trace = results.outcomes[comparator].traces[key]
    is_share = trace.is_share
    columns = [Column(each.key, each.label, "percent" if is_share else "number", 3) for each in trace.columns]
    rows: list[list[Entry]] = [
        [name, year, *numbers]
        for name, outcome in results.outcomes.items()
        for year, numbers in enumerate(outcome.traces[key].array.tolist())
    ]
    table = DataTable(key, f"{trace.title} by year", [_STRATEGY, Column("year", "Year", "plain"), *columns], rows)
    lines = [Series(each.label, trace[each.key]) for each in trace.columns if trace[each.key].any()]
    years = np.arange(len(trace.array), dtype=np.float64)
    groups = [tuple(lines[at : at + _MOST_LINES]) for at in range(0, len(lines), _MOST_LINES)]
    title = f"{trace.title}: {comparator}"
    charts = [
        Curves(title + f" ({part} of {len(groups)})" * (len(groups) > 1), "Year", trace.unit.capitalize(), years, group)
        for part, group in enumerate(groups, 1)
    ]
    ends = [running_total_table(results, key)] if trace.is_running_total and is_share else []
    unit = f"Unit: {trace.unit}, at the start of each year and at the end of the last."
    return Page(
        trace.title, [unit + " The first table is for the end of the horizon." * bool(ends), *ends, table, *charts]
    )


def subgroup_pages(results: Results) -> list[Page]:
    """None if the cohorts are not split."""
    sample = results.outcomes[results.study.comparator]
    columns = [
        Column("by", "Characteristic", "text"),
        Column("group", "Group", "text"),
        _STRATEGY,
        Column("share", "Share of people", "percent", 1),
        Column("cost", "Cost", "dollars"),
        *(Column(effect.key, effect.label, decimals=4) for effect in sample.effects.columns),
        Column("incremental_cost", "Incremental cost", "dollars"),
        Column("incremental_qalys", "QALYs gained", decimals=4),
        Column("icer", "ICER", "dollars"),
    ]
    rows: list[list[Entry]] = []
    for axis in sample.cohorts.axes:
        totals = results.subgroups(axis.name)[["share", *sample.totals]]
        groups = dict(zip(totals.index, totals.to_numpy().tolist(), strict=True))
        for option in axis.options:
            for name in (name for name in results.outcomes if (name, option.key) in groups):
                own = groups[name, option.key]
                against: list[Entry] = [None] * 3
                is_comparator = name == results.study.comparator
                if not is_comparator and (gain := results.subgroup_increment(name, axis.name, option.key)):
                    ratio = gain.icer if gain.verdict is Verdict.COSTS_MORE else icer_text(gain)
                    against = [gain.cost, gain.effect, ratio]
                rows.append([axis.label, option.label, name, *own, *against])
    title = f"Per person of each group, and against {results.study.comparator}"
    return [Page("Subgroups", [DataTable("subgroups", title, columns, rows)])] if rows else []
