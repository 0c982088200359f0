"""The study's named scenarios, side by side."""

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.base.progress import Progress
from sequela.decision.cases import challengers_of, require_comparison
from sequela.decision.settings import Settings
from sequela.decision.workers import Workers
from sequela.parameters.address import split_address
from sequela.results.columns import STRATEGY, icer_entry, money_column
from sequela.results.figures import Bars, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.results.wording import listed
from sequela.study.study import Results, Study

BASE_CASE = "Base case"


def scenarios(study: Study, settings: Settings, progress: Progress, workers: Workers) -> Findings:
    require_comparison(study)
    if not study.scenarios:
        raise InputError(Problem("Scenarios", "this study has none", "Name a set of changes as a scenario first."))
    runs, notes = [(BASE_CASE, study.run())], []
    for done, (name, changes) in enumerate(study.scenarios.items()):
        progress.stop_if_cancelled()
        progress.report(done / len(study.scenarios), name)
        try:
            runs.append((name, study.with_values(changes).run()))
        except InputError as error:
            notes.append(f'"{name}" cannot be run with the current inputs. {error.problems[0]}')
    changed = [name for name, results in runs if results.best != runs[0][1].best]
    text = f"{listed(runs[0][1].best)} is the best strategy in the base case, and " + (
        f"not in {len(changed)} of {len(runs) - 1} scenarios." if changed else "in every scenario that was run."
    )
    series = tuple(
        Series(name, np.array([_added_benefit(results, name) for _, results in runs]))
        for _, name in challengers_of(study)
    )
    names, unit = tuple(name for name, _ in runs), "Added net benefit (dollars per person)"
    chart = Bars(f"Net benefit against {study.comparator}", "", unit, names, series, horizontal=True)
    items: list[str | Bars | DataTable] = [
        text,
        *(f"Note: {note}" for note in notes),
        chart,
        _results_table(study, runs),
    ]
    pages = [Page("Scenarios", items), Page("What each changes", [_changes_table(study)])]
    return Findings(pages, {"scenarios": [_fields(name, results) for name, results in runs], "notes": notes})


def _added_benefit(results: Results, name: str) -> float:
    return results.net_benefit(results.increments[name].cost, results.increments[name].effect)


def _results_table(study: Study, runs: list[tuple[str, Results]]) -> DataTable:
    cases = [(title, results, name) for title, results in runs for _, name in challengers_of(study)]
    columns = [
        Column("scenario", "Scenario", "text"),
        STRATEGY,
        money_column("incremental_cost", "Added cost", [results.increments[name].cost for _, results, name in cases]),
        Column("incremental_qalys", "QALYs gained", decimals=4),
        Column("icer", "ICER", "dollars"),
        money_column("net_benefit", "Added net benefit", [_added_benefit(results, name) for _, results, name in cases]),
        Column("best", "Best", "text"),
    ]
    rows: list[list[Entry]] = []
    for title, results, name in cases:
        gain = results.increments[name]
        is_best = "Yes" * (name in results.best)
        rows.append([title, name, gain.cost, gain.effect, icer_entry(gain), _added_benefit(results, name), is_best])
    return DataTable("scenarios", f"Each scenario, against {study.comparator}", columns, rows)


def _changes_table(study: Study) -> DataTable:
    rows = []
    for name, changes in study.scenarios.items():
        for address, value in changes.items():
            parameter, cell = study.inputs.find(address), ", ".join(split_address(address)[1])
            rows.append([name, parameter.label + f" ({cell})" * bool(cell), parameter.text(value, labels=True)])
    columns = [Column(key, key.capitalize(), "text") for key in ("scenario", "input", "value")]
    return DataTable("scenario_changes", "What each scenario changes", columns, rows)


def _fields(name: str, results: Results) -> dict[str, object]:
    strategies = [
        {
            "name": strategy,
            **outcome.totals,
            "net_monetary_benefit": results.net_benefit(outcome.cost, outcome.qalys),
            "status": results.standings[strategy].status,
            "icer": results.standings[strategy].icer,
        }
        for strategy, outcome in results.outcomes.items()
    ]
    return {"name": name, "best": list(results.best), "strategies": strategies}
