"""Pictures of the inputs: the compartments, and the screening and reporting curves."""

import numpy as np

from sequela.models.gonorrhea.burden.diagrams import figures as burden_figures
from sequela.models.gonorrhea.transmission.kernel.curve import bezier
from sequela.parameters.values import Values
from sequela.results.figures import Arrow, Curves, Diagram, Figure, Node, Series


def figures(values: Values, page: str) -> list[Figure]:
    if page == "Infection":
        return [_compartments(values)]
    if page == "Current screening":
        return _screening(values)
    if page == "Reporting":
        points = {"All": values.table("reporting.curve").array.tolist()}
        return [_curves(values, "Reporting of cases found by screening", "Probability", points)]
    return burden_figures(values, page) if page == "Sequelae" else []


def _compartments(values: Values) -> Diagram:
    def span(key: str, decimals: int) -> str:
        numbers = values.table(f"infection.{key}").array
        return f"{numbers.min():.{decimals}f}–{numbers.max():.{decimals}f}"

    nodes = (
        Node("never", "Never active", 0, 1),
        Node("susceptible", "Susceptible", 1, 1),
        Node("symptomatic", "With symptoms", 2, 0, note=f"{span('symptomatic_days', 0)} days"),
        Node("silent", "No symptoms", 2, 2, note=f"{span('asymptomatic_days', 0)} days unscreened"),
    )
    arrows = (
        Arrow("never", "susceptible", "at 25"),
        Arrow("susceptible", "symptomatic", span("symptomatic", 2)),
        Arrow("susceptible", "silent", "the others"),
        Arrow("symptomatic", "susceptible", "treated"),
        Arrow("silent", "susceptible", "cured"),
    )
    caption = "Each of 28 strata, by subpopulation, age and activity, has these. A range spans women, MSW and MSM."
    return Diagram("Compartments", caption, nodes, arrows)


def _screening(values: Values) -> list[Figure]:
    table = values.table("screening.curves")
    return [
        _curves(
            values,
            f"Current screening at low activity, ages {age.label}",
            "Tests a year",
            {who.label: table.array[row, place].tolist() for row, who in enumerate(table.axes[0].options)},
        )
        for place, age in enumerate(table.axes[1].options)
    ]


def _curves(values: Values, title: str, unit: str, points: dict[str, list[float]]) -> Curves:
    years = np.arange(values.integer("history.first_year"), values.integer("history.last_year") + 1, dtype=np.float64)
    times = np.linspace(0, 1, len(years)).tolist()
    series = tuple(
        Series(label, np.clip([bezier(start, first, second, end, time) for time in times], 0, 1))
        for label, (start, first, second, end) in points.items()
    )
    return Curves(title, "Year", unit, years, series)
