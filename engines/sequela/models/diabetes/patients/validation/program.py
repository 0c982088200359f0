"""Whole lives beside runs of the authors' program."""

import math
from collections.abc import Iterator, Mapping

from sequela.models.diabetes.patients.kernel.layout import DEATHS
from sequela.models.diabetes.patients.simulation.strategy import simulate
from sequela.models.diabetes.patients.validation.studies import (
    evidence,
    one_person,
    pairs,
    program_changes,
    values_with,
)
from sequela.results.comparison import Comparison, within
from sequela.results.outcome import Outcome
from sequela.study.dataset import Dataset

PEOPLE = 40_000
ERRORS_ALLOWED = 4
_HEADLINES = {"life_years": "life years", "qalys": "QALYs", "cost_total": "cost ($)"}
# The output shipped with the program: the mean of 100 runs of 10,000 people, and its standard error.
_SHIPPED = {"life_years": (19.9532, 0.013), "qalys": (8.7947, 0.006), "cost_total": (187_729, 1044)}


def measures_of(outcome: Outcome) -> dict[str, float]:
    """Under the reference file's names."""
    routine, deaths = float(outcome.cost_by_category[0]), outcome.traces["deaths"]
    return {
        "life_years": outcome.totals["life_years"],
        "qalys": outcome.qalys,
        "cost_total": outcome.cost,
        "cost_base": routine,
        "cost_complications": outcome.cost - routine,
        "dead_by_year_10": float(deaths.array[10].sum()),
        **{f"events_{name}": count for name, count in outcome.traces["events"].at_end().items()},
        **{f"death_{name}": deaths.at_end()[name] for name in DEATHS},
    }


def reference_run(run: Mapping[str, str], people: Dataset | None = None) -> dict[str, tuple[float, float, float]]:
    """Ours, theirs and the combined standard error, by measure. Without `people`, the run's one person."""
    if people is None:
        person = next(row for row in evidence("reference_people") if row.pop("person") == run["person"])
        shifts = pairs(run["shift"])
        people = one_person({name: float(each) + shifts.get(name, 0) for name, each in person.items()})
    changes = {
        **program_changes(),
        "simulation.people": PEOPLE,
        "settings.horizon_years": run["years"],
        "rti.mortality_multiplier": run["mortality_multiplier"],
        "costs.payer": "by_age" if run["medicare"] == "1" else "private",
        **{f"risk.{name}": ratio for name, ratio in pairs(run["multipliers"]).items()},
    }
    ours = measures_of(simulate(values_with(changes, people)))
    # Drawing death as they do, our error would be theirs, scaled to our number of people. It is in fact smaller.
    combined = math.sqrt(1 + int(run["people"]) / PEOPLE)
    return {
        row["measure"]: (ours[row["measure"]], float(row["value"]), combined * _their_error(row, int(run["people"])))
        for row in evidence("reference_results")
        if row["run"] == run["run"]
    }


def _their_error(row: Mapping[str, str], people: int) -> float:
    """An event that nobody had is given the error of a single one."""
    return float(row["se"]) or 1 / people


def comparisons() -> Iterator[Comparison]:
    source = f'Runs of the 2023 program, under the scenario "The 2023 program", within {ERRORS_ALLOWED} standard errors'
    for run in (each for each in evidence("reference_runs") if each["person"] != "nhanes"):
        found, name = reference_run(run), f"{run['run']}, {run['person'].replace('_', ' ').replace('cvd', 'CVD')}"
        for key, label in _HEADLINES.items():
            ours, theirs, error = found.pop(key)
            yield Comparison(source, f"{name}: {label}", ours, theirs, within(theirs, absolute=ERRORS_ALLOWED * error))
        agree = sum(abs(ours - theirs) <= ERRORS_ALLOWED * error for ours, theirs, error in found.values())
        quantity = f"{name}: events, deaths and parts of cost that agree"
        yield Comparison(source, quantity, agree, len(found), (len(found), len(found)))
    outcome = simulate(values_with({**program_changes(), "simulation.people": 100_000}))
    errors, default = outcome.monte_carlo_error() or {}, measures_of(outcome)
    for key, (theirs, error) in _SHIPPED.items():
        allowed = within(theirs, absolute=ERRORS_ALLOWED * math.hypot(error, errors[key.removesuffix("_total")]))
        yield Comparison(source, f"Its default people: {_HEADLINES[key]}", default[key], theirs, allowed)
