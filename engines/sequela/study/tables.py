"""The standard tables of a cost-effectiveness comparison."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from sequela.results.columns import STRATEGY, decimals_for, icer_entry, money_column
from sequela.results.findings import Column, DataTable, Entry
from sequela.results.wording import standing_text
from sequela.study.study import Results


def comparison_table(results: Results) -> DataTable:
    effects = results.outcomes[results.study.comparator].effects.columns
    columns = [
        STRATEGY,
        Column("cost", "Cost", "dollars"),
        *(Column(effect.key, effect.label, decimals=4) for effect in effects),
        Column("net_monetary_benefit", "Net monetary benefit", "dollars"),
        Column("icer", "ICER on the frontier", "dollars"),
    ]
    rows: list[list[Entry]] = [
        [
            name,
            *outcome.totals.values(),
            results.net_benefit(outcome.cost, outcome.qalys),
            results.standings[name].icer or standing_text(results.standings[name]),
        ]
        for name, outcome in results.outcomes.items()
    ]
    return DataTable("totals", "Totals", columns, rows)


def incremental_table(results: Results) -> DataTable:
    gains = results.increments.values()
    benefits = [results.net_benefit(gain.cost, gain.effect) for gain in gains]
    columns = [
        STRATEGY,
        money_column("incremental_cost", "Incremental cost", [gain.cost for gain in gains]),
        Column("incremental_qalys", "QALYs gained", decimals=decimals_for([gain.effect for gain in gains], 3, 4)),
        Column("icer", "ICER", "dollars"),
        money_column("incremental_net_monetary_benefit", "Incremental net benefit", benefits),
    ]
    rows: list[list[Entry]] = [
        [
            name,
            gain.cost,
            gain.effect,
            icer_entry(gain),
            results.net_benefit(gain.cost, gain.effect),
        ]
        for name, gain in results.increments.items()
        if name != results.study.comparator
    ]
    return DataTable("incremental", f"Against {results.study.comparator}", columns, rows)


def measures_table(results: Results) -> DataTable:
    """It has no rows if the model has no further figures."""
    known = [{each.label: each.value for each in measures} for measures in results.strategy_measures.values()]
    labels = list(dict.fromkeys(label for each in known for label in each))
    by_strategy = [[each.get(label) for label in labels] for each in known]
    return _by_strategy(results, Column("measures", "Other measures", decimals=1), labels, by_strategy)


def error_table(results: Results) -> DataTable:
    """It has no rows for a model that draws nothing."""
    base = results.outcomes[results.study.comparator]
    columns = [
        STRATEGY,
        Column("cost", "Cost", "dollars"),
        Column("qalys", "QALYs", decimals=4),
        Column("incremental_cost", "Incremental cost", "dollars"),
        Column("incremental_qalys", "QALYs gained", decimals=4),
        Column("incremental_net_monetary_benefit", "Incremental net benefit", "dollars"),
    ]
    rows: list[list[Entry]] = []
    for name, outcome in results.outcomes.items():
        if errors := outcome.monte_carlo_error():
            gain, benefit = results.increments[name], outcome.net_benefit_error(base, results.willingness_to_pay)
            paired: list[Entry] = [None] * 3 if outcome is base else [gain.cost_error, gain.effect_error, benefit]
            rows.append([name, errors["cost"], errors["qalys"], *paired])
    return DataTable("monte_carlo_error", "Monte Carlo error (one standard error)", columns, rows)


def costs_table(results: Results) -> DataTable:
    labels = [column.label for column in results.outcomes[results.study.comparator].costs.columns]
    costs = [outcome.cost_by_category for outcome in results.outcomes.values()]
    return _by_strategy(results, Column("costs", "Costs by category", "dollars"), labels, costs)


def running_total_table(results: Results, key: str) -> DataTable:
    """Where a running total, such as deaths by cause, stands at the end of the horizon."""
    trace = results.outcomes[results.study.comparator].traces[key]
    ends = [outcome.traces[key].array[-1] for outcome in results.outcomes.values()]
    labels = [column.label for column in trace.columns]
    as_share, as_count = Column(key, trace.title, "percent", 2), Column(key, f"{trace.title}, per person", decimals=3)
    return _by_strategy(results, as_share if trace.is_share else as_count, labels, ends)


def detail_tables(results: Results, everything: bool) -> list[DataTable]:
    tables = [incremental_table(results), error_table(results), measures_table(results)]
    if everything:
        traces = results.outcomes[results.study.comparator].traces
        tables.append(costs_table(results))
        tables += [running_total_table(results, key) for key, trace in traces.items() if trace.is_running_total]
    return [table for table in tables if table.rows]


def _by_strategy(
    results: Results, kind: Column, labels: Sequence[str], by_strategy: Iterable[Iterable[Entry]]
) -> DataTable:
    """A column for each strategy, without the rows that are zero in all of them."""
    columns = [Column("item", "", "text"), *(replace(kind, key=name, label=name) for name in results.outcomes)]
    rows = [[label, *row] for label, *row in zip(labels, *by_strategy, strict=True) if any(row)]
    return DataTable(kind.key, kind.label, columns, rows)
