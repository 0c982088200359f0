"""The model's own pages of results: survival and events, treatments and risk factors, and who was simulated."""

from collections.abc import Mapping

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.patients.names import TREATMENTS
from sequela.models.diabetes.patients.people.describing import description
from sequela.models.diabetes.patients.people.sample import sample_of
from sequela.results.columns import STRATEGY
from sequela.results.figures import Curves, Figure, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.results.outcome import Outcome
from sequela.study.study import Study

FEWEST_ALIVE = 0.05
"""Rates and means among fewer survivors than this say more of who is left than of the disease."""
_YEARS = "Years from the start"


def findings(study: Study, outcomes: Mapping[str, Outcome]) -> Findings:
    people, fields = description(study.values, sample_of(study.values))
    survival = {name: 100 * outcome.traces["occupancy"]["alive"] for name, outcome in outcomes.items()}
    events = [
        _curves("Survival", "% of the starting population", survival, first_year=0),
        *(_among_living(outcomes, "rates", key) for key in ("chf", "mi", "stroke", "dialysis")),
    ]
    years = {name: _years_taken(outcome) for name, outcome in outcomes.items()}
    taken = [each for each in TREATMENTS if any(own[each.key] for own in years.values())]
    columns = [STRATEGY, *(Column(each.key, each.label, decimals=2) for each in taken)]
    rows: list[list[Entry]] = [[name, *(own[each.key] for each in taken)] for name, own in years.items()]
    treatments: list[str | DataTable | Figure] = [
        *[DataTable("treatment_years", "Years on each treatment, per person", columns, rows)] * bool(taken),
        *(_among_living(outcomes, "treatments", each.key) for each in taken),
        *(_among_living(outcomes, "risk_factors", key) for key in ("hba1c", "bmi", "sbp", "ldl")),
    ]
    pages = [Page("Survival and events", events), Page("Treatments", treatments), Page("People", people)]
    return Findings(pages, {"people": fields, "treatment_years": years}, study.values.integer("simulation.seed"))


def _years_taken(outcome: Outcome) -> dict[str, float]:
    years = outcome.effects["life_years"] @ outcome.traces["treatments"].array
    return {each.key: float(own) for each, own in zip(TREATMENTS, years, strict=True)}


def _among_living(outcomes: Mapping[str, Outcome], trace_key: str, key: str) -> Curves:
    trace = next(iter(outcomes.values())).traces[trace_key]
    label = next(column.label for column in trace.columns if column.key == key)
    scale, unit = (100, "% of the living") if trace.is_share else (1, trace.unit.capitalize())
    lines = {
        name: scale * outcome.traces[trace_key][key][outcome.traces["occupancy"]["alive"][:-1] >= FEWEST_ALIVE]
        for name, outcome in outcomes.items()
    }
    shown = {name: line for name, line in lines.items() if line.any()} or lines
    return _curves(f"{trace.title}: {label}", unit, shown, first_year=1)


def _curves(title: str, unit: str, lines: Mapping[str, Array], first_year: int) -> Curves:
    years = np.arange(max(map(len, lines.values())), dtype=float) + first_year
    series = tuple(Series(name, each, years[: len(each)]) for name, each in lines.items())
    return Curves(title, _YEARS, unit, years, series)
