"""Faults that lie between the inputs."""

import numpy as np

from sequela.base.errors import Problem
from sequela.models.diabetes.trends.dimensions import FIRST_YEAR
from sequela.parameters.resources import load_schema
from sequela.parameters.values import Values
from sequela.results.caution import Caution, Rank


def problems(values: Values) -> list[Problem]:
    found = []

    def fault(label: str, key: str, what: str, remedy: str) -> None:
        found.append(Problem(f"{label} ({key})", what, remedy, key))

    first, last = values.integer("report.first_year"), values.optional_integer("report.last_year")
    if last is not None and last <= first:
        fault("Last year reported", "report.last_year", f"{last} is not after {first}", "A trend needs two years.")
    years = values.table("population.residents").axes[0].starts
    start, end = values.integer("projection.growth_from"), values.integer("projection.growth_to")
    if end <= start or not set(range(start, end + 1)) <= set(years):
        what = f"{start} to {end} is not a run of two or more years in the table of residents"
        fault(
            "Base period for population growth: first year", "projection.growth_from", what, "Choose years that it has."
        )
    if (year := values.integer("mortality.later_year")) not in values.table("mortality.life_tables").axes[0].starts:
        fault("Life table for later years", "mortality.later_year", f"{year} has no life table", "Choose one that has.")
    total = values.table("surveys.diagnosed").array + values.table("surveys.undiagnosed").array
    for cell in np.argwhere(total > 1).tolist():
        group = ", ".join(values.table("surveys.diagnosed").labels_of(tuple(cell)))
        what = f"for {group}, diagnosed and undiagnosed diabetes add up to more than everyone"
        fault("Prevalence of diagnosed diabetes", "surveys.diagnosed", what, "Enter 11% as 11% or 0.11.")
    return found


def notes(values: Values) -> list[str | Caution]:
    found: list[str | Caution] = [*_place_cautions(values)]
    for label, key in (("table of residents", "population.residents"), ("life tables", "mortality.life_tables")):
        years = values.table(key).axes[0].starts
        if missing := sorted(set(range(FIRST_YEAR, years[-1])) - set(years)):
            found.append(
                f"{len(missing)} of the years in the {label} are missing, from {missing[0]}. A neighbor serves."
            )
    return found


def _place_cautions(values: Values) -> list[Caution]:
    key = "population.residents"
    ours, nation = (each.table(key).array[-1].sum() for each in (values, load_schema("diabetes/trends").defaults))
    if ours >= nation / 2 or values.choice("surveys.source") == "own":
        return []
    text = (
        f"The residents are {ours / nation:.1%} of the nation's, but the model is fitted to NHANES, so its prevalence "
        "and incidence at each age are national. For this place's own, use Fit your own surveys, without NHANES."
    )
    return [Caution(text, "surveys.source", rank=Rank.ANSWER)]
