"""Results by subgroup, and for a whole population."""

import numpy as np

from sequela.parameters.axes import Axis
from sequela.results.figures import Bars, Series
from sequela.results.findings import Column, DataTable, Entry
from sequela.results.frontier import Verdict
from sequela.results.wording import icer_text
from sequela.study.study import Results
from sequela.study.tables import running_total_table, shown_totals
from sequela_app.window.pages.findings_view import Item

_STRATEGY = Column("strategy", "Strategy", "text")
_COST, _ADDED_COST = Column("cost", "Cost", "dollars"), Column("added_cost", "Incremental cost", "dollars")


def subgroup_items(axis: Axis, results: Results) -> list[Item]:
    totals, comparator = results.subgroups(axis.name).to_dict("index"), results.study.comparator
    groups = [option for option in axis.options if any((name, option.key) in totals for name in results.outcomes)]
    benefits = {name: np.full(len(groups), np.nan) for name in results.outcomes if name != comparator}
    rows: list[list[Entry]] = []
    for position, group in enumerate(groups):
        for name in results.outcomes:
            if (own := totals.get((name, group.key))) is None:
                continue
            against: list[Entry] = [None] * 3
            if name != comparator and (gain := results.subgroup_increment(name, axis.name, group.key)):
                benefits[name][position] = results.net_benefit(gain.cost, gain.effect)
                against = [gain.cost, gain.effect, gain.icer if gain.verdict is Verdict.COSTS_MORE else icer_text(gain)]
            rows.append([group.label, name, own["cost"], own["qalys"], *against])
    columns = [
        Column("group", axis.label, "text"),
        _STRATEGY,
        _COST,
        Column("qalys", "QALYs", decimals=3),
        _ADDED_COST,
        Column("qalys_gained", "QALYs gained", decimals=4),
        Column("icer", "ICER", "dollars"),
    ]
    series = tuple(Series(name, each) for name, each in benefits.items())
    labels = tuple(group.label for group in groups)
    chart = Bars(f"Incremental net benefit against {comparator}", axis.label, "Dollars per person", labels, series)
    return [*[chart] * bool(series), DataTable("subgroups", "Per person in each group", columns, rows)]


def population_items(results: Results) -> list[Item]:
    people, comparator = results.study.values.number("settings.population_size"), results.study.comparator
    base = results.outcomes[comparator]
    effects = base.effects.columns
    terms = results.study.terms
    totals = {name: people * np.array([*shown_totals(each, terms).values()]) for name, each in results.outcomes.items()}
    columns = [_STRATEGY, _COST, *(Column(effect.key, effect.label) for effect in effects)]
    added = [_STRATEGY, _ADDED_COST, *(Column(effect.key, f"{effect.label}, change") for effect in effects)]
    changes = [[name, *(each - totals[comparator])] for name, each in totals.items() if name != comparator]
    items: list[Item] = [
        f"For {people:,.0f} people. The population size is among the settings.",
        DataTable("population", "Totals", columns, [[name, *each] for name, each in totals.items()]),
        *[DataTable("population_added", f"Against {comparator}", added, changes)] * bool(changes),
    ]
    for key in (key for key, trace in base.traces.items() if trace.is_running_total):
        table = running_total_table(results, key)
        counts = [table.columns[0], *(Column(each.key, each.label) for each in table.columns[1:])]
        rows = [[row[0], *(people * np.array(row[1:], dtype=float))] for row in table.rows]
        title = f"{base.traces[key].title} ({'people' if base.traces[key].is_share else 'events'})"
        items.append(DataTable(f"population_{key}", title, counts, rows))
    return [terms.priced(item) for item in items]
