"""People and events by year and age group, for each draw, under a scenario's changes to the rates."""

from sequela.base.frozen import Array
from sequela.models.diabetes.trends.dimensions import AGE_COUNT, GROUP_EDGES, YOUNGEST
from sequela.models.diabetes.trends.kernel.forward import advance, probabilities, run_years
from sequela.models.diabetes.trends.kernel.memory import (
    DIAGNOSED,
    DIAGNOSES,
    ONSETS,
    PEOPLE,
    UNDIAGNOSED,
    Design,
    Record,
    Workspace,
)
from sequela.numerics.compiled import helper, kernel

_EDGES = tuple(age - YOUNGEST for age in GROUP_EDGES)


@kernel
def count_people(
    points: Array, design: Design, work: Workspace, factors: Array, alive: Array, counts: Array, surfaces: Array
) -> None:
    """Fill `counts` (points, years, age groups, counts) for the last years, and add their rates to `surfaces`.

    `factors` multiply the rates in those years. They and `surfaces` have the shape (years, rates, ages). `alive`
    (years, ages) begins as ones and receives the people alive for each one who would be without the factors.
    """
    first = len(work.years) - len(factors)
    for row in range(len(points)):
        # People without diabetes keep the mortality of this unchanged run, so that preventing diabetes saves lives.
        run_years(points[row], design, work)
        for step in range(len(factors)):
            year = work.years[first + step]
            for age in range(AGE_COUNT):
                year.incidence[age] *= factors[step, 0, age]
                year.diagnosis[age] *= factors[step, 1, age]
            _count(year, alive[step], counts[row, step], surfaces[step])
            if step + 1 < len(factors):
                for age in range(AGE_COUNT - 1):
                    alive[step + 1, age + 1] = alive[step, age] / year.survival[age]
                advance(year, work.years[first + step + 1])
                for age in range(AGE_COUNT - 1):
                    alive[step + 1, age + 1] *= year.survival[age]


@helper
def _count(year: Record, alive: Array, counts: Array, surfaces: Array) -> None:
    for age in range(AGE_COUNT):
        _, _, _, onset, diagnosis = probabilities(year, age)
        surfaces[0, age] += onset
        surfaces[1, age] += diagnosis
    for group in range(len(_EDGES) - 1):
        people = undiagnosed = diagnosed = onsets = diagnoses = 0.0
        for age in range(max(_EDGES[group], 0), _EDGES[group + 1]):
            _, _, _, onset, diagnosis = probabilities(year, age)
            residents = year.residents[age] * alive[age]
            people += residents
            undiagnosed += residents * year.undiagnosed[age]
            diagnosed += residents * year.diagnosed[age]
            onsets += residents * (1 - year.undiagnosed[age] - year.diagnosed[age]) * onset
            diagnoses += residents * year.undiagnosed[age] * diagnosis
        counts[group, PEOPLE], counts[group, UNDIAGNOSED], counts[group, DIAGNOSED] = people, undiagnosed, diagnosed
        counts[group, ONSETS], counts[group, DIAGNOSES] = onsets, diagnoses
