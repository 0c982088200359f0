"""The standard tables of a cost-effectiveness comparison."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from sequela.results.columns import STRATEGY, decimals_for, icer_entry, money_column
from sequela.results.findings import Column, DataTable, Entry
from sequela.results.outcome import Outcome
from sequela.results.terms import Terms
from sequela.results.wording import standing_text
from sequela.study.study import Results


def comparison_table(results: Results) -> DataTable:
    effects, terms = results.outcomes[results.study.comparator].effects.columns, results.study.terms
    totals = [shown_totals(outcome, terms) for outcome in results.outcomes.values()]
    columns = [
        STRATEGY,
        money_column("cost", "Cost", [each["cost"] for each in totals]),
        *(Column(e.key, e.label, decimals=decimals_for([each[e.key] for each in totals], 3, 4)) for e in effects),
        Column("net_monetary_benefit", "Net monetary benefit", "dollars"),
        Column("icer", "ICER on the frontier", "dollars"),
    ]
    rows: list[list[Entry]] = [
        [
            name,
            *shown_totals(outcome, terms).values(),
            results.net_benefit(outcome.cost, outcome.qalys),
            results.standings[name].icer or standing_text(results.standings[name], terms),
        ]
        for name, outcome in results.outcomes.items()
    ]
    return _in_own_terms(results, DataTable("totals", "Totals", columns, rows))


def shown_totals(outcome: Outcome, terms: Terms) -> dict[str, float]:
    """With the effect as its user counts it."""
    return {**outcome.totals, "qalys": terms.level(outcome.qalys)}


def _in_own_terms(results: Results, table: DataTable) -> DataTable:
    """A user's own model may have no cost or no effect, and then has no ratio of them either."""
    definition = results.study.definition
    roles = {each.role for each in definition.outcomes} if definition else {"cost", "effect"}
    lacking = {word for role, word in (("cost", "cost"), ("effect", "qalys")) if role not in roles}
    lacking |= {"icer", "net_monetary_benefit"} if lacking else set()
    kept = [at for at, each in enumerate(table.columns) if each.key.removeprefix("incremental_") not in lacking]
    rows = [[row[at] for at in kept] for row in table.rows]
    return results.study.terms.priced(replace(table, columns=[table.columns[at] for at in kept], rows=rows))


def incremental_table(results: Results) -> DataTable:
    gains, terms = results.increments.values(), results.study.terms
    benefits = [results.net_benefit(gain.cost, gain.effect) for gain in gains]
    columns = [
        STRATEGY,
        money_column("incremental_cost", "Incremental cost", [gain.cost for gain in gains]),
        Column("incremental_qalys", terms.gained_title, decimals=decimals_for([gain.effect for gain in gains], 3, 4)),
        Column("icer", "ICER", "dollars"),
        money_column("incremental_net_monetary_benefit", "Incremental net benefit", benefits),
    ]
    rows: list[list[Entry]] = [
        [
            name,
            gain.cost,
            gain.effect,
            icer_entry(gain, terms),
            results.net_benefit(gain.cost, gain.effect),
        ]
        for name, gain in results.increments.items()
        if name != results.study.comparator
    ]
    return _in_own_terms(results, DataTable("incremental", f"Against {results.study.comparator}", columns, rows))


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
    kind = money_column("costs", "Costs by category", [cost for each in costs for cost in each])
    return results.study.terms.priced(_by_strategy(results, kind, labels, costs))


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
