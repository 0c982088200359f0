"""Faults that lie between inputs."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from sequela.base.errors import Problem
from sequela.models.diabetes.patients.names import INPUTS, PEOPLE_DATASET, pathway
from sequela.models.diabetes.patients.people.columns import RACES
from sequela.models.diabetes.patients.people.generating import LIMITS
from sequela.models.diabetes.patients.people.summary import CVD_SPLIT, baseline_table
from sequela.models.price_index import price_problems, price_year_keys
from sequela.parameters.table import Table
from sequela.parameters.values import Values

_PRICE_YEARS = price_year_keys(INPUTS)


def problems(values: Values) -> list[Problem]:
    return [*price_problems(INPUTS, _PRICE_YEARS, values), *_pathway(values), *_selection(values), *_people(values)]


def _problem(key: str, fault: str, remedy: str) -> Problem:
    return Problem(INPUTS[key].place, fault, remedy, key)


def _pathway(values: Values) -> Iterator[Problem]:
    steps = pathway(values)
    treatments = list(steps.values())
    for place, (step, treatment) in enumerate(steps.items()):
        if treatment in treatments[:place]:
            name = INPUTS[step].text(treatment, labels=True)
            yield _problem(step, f"{name} is in an earlier step too", "Give each step another treatment.")


def _selection(values: Values) -> Iterator[Problem]:
    for measure in ("age", "hba1c", "bmi", "egfr"):
        key = f"select.lowest_{measure}"
        lowest, highest = values[key], values[f"select.highest_{measure}"]
        if isinstance(lowest, int | float) and isinstance(highest, int | float) and lowest > highest:
            yield _problem(key, f"{lowest:g} is above the highest, {highest:g}", "Lower it, or raise the highest.")


def _people(values: Values) -> Iterator[Problem]:
    if values["people.source"] == "file" and PEOPLE_DATASET not in values.datasets:
        remedy = 'Read one with "Use your own people", which makes this choice for you.'
        yield _problem("people.source", "no file of people has been read into this study", remedy)
    if PEOPLE_DATASET in values.datasets:
        from sequela.models.diabetes.patients.people.kept import impossible_people  # It loads the importer.

        yield from impossible_people(values.datasets[PEOPLE_DATASET])
    yield from _measures(values.table("people.measures"))
    yield from _correlations(values.table("people.correlations"))
    for key in ("people.shares", "program.shares"):
        table = values.table(key)
        shares = dict(zip(table.axes[0].keys, table.array.tolist(), strict=True))
        yield from (_problem(key, fault, remedy) for _, fault, remedy in _conflicts(shares))
    if values["people.source"] == "baseline_table":
        reported = dict(baseline_table(values) or {})
        yield from (_problem(f"baseline.{name}", fault, remedy) for name, fault, remedy in _conflicts(reported))


def _conflicts(shares: dict[str, float]) -> Iterator[tuple[str, str, str]]:
    if (total := sum(shares.get(race, 0) for race in RACES)) > 1 + 1e-9:
        fault = f"the Black, Hispanic and other shares add up to {total:.3g}"
        yield next(race for race in RACES if race in shares), fault, "Count each person once."
    if shares.get("macroalbuminuria_history", 0) > shares.get("microalbuminuria_history", 1):
        fault = "more people have macroalbuminuria than have albuminuria at all"
        yield "macroalbuminuria_history", fault, "Count those with macroalbuminuria in both shares."
    for name in CVD_SPLIT:
        if shares.get(name, 0) > shares.get("cvd_history", 1):
            yield name, "it is above the share with coronary disease or stroke, of which it is a part", "Raise that."


@lru_cache(8)
def _measures(table: Table) -> tuple[Problem, ...]:
    found = []
    for option, (mean, spread, skewness) in zip(table.axes[0].options, table.array.tolist(), strict=True):
        lowest, highest = LIMITS[option.key]
        if not lowest <= mean <= highest:
            remedy = f"Enter one from {lowest} to {highest}, in the row's unit."
            found.append(_problem("people.measures", f"the mean of {option.label} is {mean:g}", remedy))
        if spread < 0 or abs(skewness) > 10:
            remedy = "Enter a standard deviation of 0 or more, and a skewness from -10 to 10."
            found.append(_problem("people.measures", f"{option.label} has no such spread", remedy))
    return tuple(found)


@lru_cache(8)
def _correlations(table: Table) -> tuple[Problem, ...]:
    key = "people.correlations"
    if len(stray := np.argwhere(np.triu(table.array))):
        row, column = table.labels_of(tuple(stray[0]))
        fault = f'the cell in the row "{row}" and the column "{column}" is not below the diagonal'
        return (_problem(key, fault, "Leave it 0, and enter the pair with its row and column exchanged."),)
    if np.linalg.eigvalsh(table.array + table.array.T + np.eye(len(table.array)))[0] < 1e-6:
        return (_problem(key, "no population can have all of them at once", "Move the ones you changed toward 0."),)
    return ()
