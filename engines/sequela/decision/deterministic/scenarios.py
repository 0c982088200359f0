"""The study's named scenarios, side by side."""

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.base.progress import Progress
from sequela.decision.cases import challengers_of, require_comparison
from sequela.decision.settings import Settings
from sequela.decision.workers import Workers
from sequela.results.columns import STRATEGY, icer_entry, money_column
from sequela.results.figures import Bars, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.results.lead import Lead
from sequela.results.wording import listed
from sequela.study.cautions.gathering import change_cautions
from sequela.study.cautions.probing import movement
from sequela.study.cautions.unused import is_spare
from sequela.study.conclusion import lead_of
from sequela.study.study import Results, Study

BASE_CASE = "Base case"
MOST_NOTES_FIRST, MOST_NAMED = 2, 3


def scenarios(study: Study, settings: Settings, progress: Progress, workers: Workers) -> Findings:
    require_comparison(study)
    if not study.scenarios:
        raise InputError(Problem("Scenarios", "this study has none", "Name a set of changes as a scenario first."))
    base = study.run()
    runs, notes, idle = [(BASE_CASE, base)], [], []
    for done, (name, changes) in enumerate(study.scenarios.items()):
        progress.stop_if_cancelled()
        progress.report(done / len(study.scenarios), name)
        try:
            results = study.with_values(changes).run()
        except InputError as error:
            notes.append(f'"{name}" cannot be run with the current inputs. {error.problems[0]}')
            continue
        runs.append((name, results))
        idle += [name] * _is_same(base, results)
        notes += [f'Scenario "{name}": {text}' for text in _remarks(study, results.study, progress)]
    series = tuple(
        Series(name, np.array([_added_benefit(results, name) for _, results in runs]))
        for _, name in challengers_of(study)
    )
    names, unit = tuple(name for name, _ in runs), f"Incremental net benefit ({study.terms.currency} per person)"
    chart = Bars(f"Incremental net benefit against {study.comparator}", "", unit, names, series, horizontal=True)
    # A long list would push the chart out of sight.
    count = len(notes) * (len(notes) <= MOST_NOTES_FIRST)
    items: list[str | Bars | DataTable] = [
        _verdict(base, [run for run in runs[1:] if run[0] not in idle], idle),
        *(f"Note: {note}" for note in notes[:count]),
        chart,
        *(f"Note: {note}" for note in notes[count:]),
        _results_table(study, runs),
    ]
    pages = [Page("Scenarios", items), Page("What each changes", [_changes_table(study)])]
    records = [_fields(name, results) for name, results in runs]
    return Findings(pages, {"scenarios": records, "changing_nothing": idle, "notes": notes})


def _is_same(base: Results, results: Results) -> bool:
    moves = (movement(outcome, results.outcomes[name]) for name, outcome in base.outcomes.items())
    same_value = base.willingness_to_pay == results.willingness_to_pay
    return same_value and not any(each.costs or each.health for each in moves)


def _remarks(study: Study, changed: Study, progress: Progress) -> list[str]:
    if (changed.values, changed.strategies) == (study.values, study.strategies):
        return ["The study already has its values."]
    return [each.text for each in change_cautions(study, changed, progress)]


def _verdict(base: Results, runs: list[tuple[str, Results]], idle: list[str]) -> str:
    """A scenario that changes nothing is no test of the choice, and is not counted."""
    lead, leads = _lead(base), [_lead(results) for _, results in runs]
    text = f"{lead.leader} is the best strategy in the base case"
    if lead.is_close:
        text = f"It is a close call with {lead.rival}, but {lead.leader} leads in the base case"
    changed = [
        f'{each.leader} leads in "{name}"'
        for (name, _), each in zip(runs, leads, strict=True)
        if each.leader != lead.leader
    ]
    close = sum(each.leader == lead.leader and each.is_close for each in leads)
    if not runs:
        text += ". No scenario puts that to the test."
    elif changed:
        text += f", and not in {len(changed)} of {len(runs)} scenarios"
        text += f": {listed(changed)}." if len(changed) <= MOST_NAMED else "."
    else:
        text += f", and in every scenario that {'changes the results' if idle else 'was run'}."
    if close:
        text += f" In {close} of those that {lead.leader} leads, it is a close call."
    if idle:
        names = listed([f'"{name}"' for name in idle])
        text += f" {names} {'changes' if len(idle) == 1 else 'change'} no result."
    return text


def _lead(results: Results) -> Lead:
    lead = lead_of(results)
    assert lead is not None
    return lead


def _added_benefit(results: Results, name: str) -> float:
    return results.net_benefit(results.increments[name].cost, results.increments[name].effect)


def _results_table(study: Study, runs: list[tuple[str, Results]]) -> DataTable:
    cases = [(title, results, name) for title, results in runs for _, name in challengers_of(study)]
    columns = [
        Column("scenario", "Scenario", "text"),
        STRATEGY,
        money_column(
            "incremental_cost", "Incremental cost", [results.increments[name].cost for _, results, name in cases]
        ),
        Column("incremental_qalys", study.terms.gained_title, decimals=4),
        Column("icer", "ICER", "dollars"),
        money_column(
            "net_benefit", "Incremental net benefit", [_added_benefit(results, name) for _, results, name in cases]
        ),
        Column("best", "Best", "text"),
    ]
    rows: list[list[Entry]] = []
    for title, results, name in cases:
        gain = results.increments[name]
        lead = _lead(results)
        is_close = lead.is_close and name in (lead.leader, lead.rival)
        is_best = "Close call" if is_close else "Yes" * (name in results.best)
        rows.append(
            [title, name, gain.cost, gain.effect, icer_entry(gain, study.terms), _added_benefit(results, name), is_best]
        )
    return DataTable("scenarios", f"Each scenario, against {study.comparator}", columns, rows)


def _changes_table(study: Study) -> DataTable:
    rows = []
    for name, changes in study.scenarios.items():
        for address, value in changes.items():
            if is_spare(study, changes, address):
                continue
            parameter, label = study.inputs.described(address)
            rows.append([name, label, parameter.text(value, labels=True)])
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
    return {"name": name, "best": list(results.best), "close_call": _lead(results).contenders, "strategies": strategies}
