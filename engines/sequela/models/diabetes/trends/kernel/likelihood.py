"""The binomial log likelihood of the surveys, and its gradient by one pass back through the years."""

import math

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.trends.dimensions import AGE_COUNT
from sequela.models.diabetes.trends.kernel.forward import (
    RATIO_EDGES,
    boundary_cell,
    probabilities,
    relative_mortality,
    run_years,
)
from sequela.models.diabetes.trends.kernel.memory import AGE_SPLINES, START_TERMS, Design, Record, Records, Workspace
from sequela.numerics.compiled import helper, kernel


@kernel
def log_likelihoods(
    points: Array,
    design: Design,
    work: Workspace,
    spans: Integers,
    counts: Array,
    values: Array,
    expected: Array,
    gradients: Array,
) -> None:
    """Fill `values` (points), `expected` (points, surveys, states) and, unless it has no rows, `gradients`.

    A survey's span is its first year, the year after its last, and likewise its ages, all as positions. Its counts
    have the shape (states, 2): cases, then others.
    """
    for row in range(len(points)):
        run_years(points[row], design, work)
        values[row] = _compare(work.years, spans, counts, expected[row])
        if len(gradients):
            _run_back(design, work, gradients[row])


@helper
def _compare(years: Records, spans: Integers, counts: Array, expected: Array) -> float:
    """Also leaves each cell's direct effect on the log likelihood in its `by_` fields."""
    for position in range(len(years)):
        year = years[position]
        for age in range(AGE_COUNT):
            year.by_undiagnosed[age] = year.by_diagnosed[age] = 0
    total = 0.0
    for survey in range(len(spans)):
        # Bounds that are plainly not negative spare each index a check for wrapping around.
        youngest, end = max(spans[survey, 2], 0), spans[survey, 3]
        people = undiagnosed = diagnosed = 0.0
        for position in range(spans[survey, 0], spans[survey, 1]):
            year = years[position]
            for age in range(youngest, end):
                people += year.residents[age]
                undiagnosed += year.residents[age] * year.undiagnosed[age]
                diagnosed += year.residents[age] * year.diagnosed[age]
        expected[survey, 0], expected[survey, 1] = undiagnosed / people, diagnosed / people
        of_undiagnosed, by_undiagnosed = _binomial(counts[survey, 0], undiagnosed / people)
        of_diagnosed, by_diagnosed = _binomial(counts[survey, 1], diagnosed / people)
        total += of_undiagnosed + of_diagnosed
        by_undiagnosed, by_diagnosed = by_undiagnosed / people, by_diagnosed / people
        for position in range(spans[survey, 0], spans[survey, 1]):
            year = years[position]
            for age in range(youngest, end):
                year.by_undiagnosed[age] += by_undiagnosed * year.residents[age]
                year.by_diagnosed[age] += by_diagnosed * year.residents[age]
    return total


@helper
def _binomial(counts: Array, share: float) -> tuple[float, float]:
    """The log likelihood without its constant, and its derivative by the share."""
    cases, others = counts[0], counts[1]
    return cases * math.log(share) + others * math.log(1 - share), cases / share - others / (1 - share)


@helper
def _run_back(design: Design, work: Workspace, gradient: Array) -> None:
    for position in range(len(gradient)):
        gradient[position] = 0
    # The curves have served their turn, and now gather the derivatives by themselves.
    for rate in range(2):
        for year_spline in range(work.curves.shape[1]):
            for age in range(AGE_COUNT):
                work.curves[rate, year_spline, age] = 0
    for position in range(len(work.years) - 2, -1, -1):
        year = work.years[position]
        _step_back(year, work.years[position + 1])
        _gather_rates(year.by_incidence, design.year_basis[position], work.curves[0])
        _gather_rates(year.by_diagnosis, design.year_basis[position], work.curves[1])
        _gather_ratios(year.by_undiagnosed_ratio, gradient, design.ratio_positions[position, 0])
        _gather_ratios(year.by_diagnosed_ratio, gradient, design.ratio_positions[position, 1])
    _gather_curves(design, work.curves, gradient)
    _gather_boundary(design, work.years, gradient)


@helper
def _step_back(year: Record, following: Record) -> None:
    """The chain rule through `advance` and the background mortality."""
    for age in range(AGE_COUNT - 1):
        free_lives, undiagnosed_lives, diagnosed_lives, onset, diagnosis = probabilities(year, age)
        undiagnosed, diagnosed, background = year.undiagnosed[age], year.diagnosed[age], year.background[age]
        undiagnosed_ratio, diagnosed_ratio = year.undiagnosed_ratio[age], year.diagnosed_ratio[age]
        free, scale = 1 - undiagnosed - diagnosed, 1 / year.survival[age]
        to_undiagnosed = following.by_undiagnosed[age + 1] * scale
        to_diagnosed = following.by_diagnosed[age + 1] * scale
        by_survival = -to_undiagnosed * following.undiagnosed[age + 1] - to_diagnosed * following.diagnosed[age + 1]

        # A rate that is held at its limit passes its derivative to the limit.
        by_onset, by_diagnosis = to_undiagnosed * free, (to_diagnosed - to_undiagnosed) * undiagnosed
        held_onset = by_onset if onset >= free_lives else 0.0
        held_diagnosis = by_diagnosis if diagnosis >= undiagnosed_lives else 0.0
        by_free_lives = by_survival * free + held_onset if free_lives > 0 else 0.0
        by_undiagnosed_lives = (by_survival + to_undiagnosed) * undiagnosed + held_diagnosis
        by_undiagnosed_lives = by_undiagnosed_lives if undiagnosed_lives > 0 else 0.0
        by_diagnosed_lives = (by_survival + to_diagnosed) * diagnosed if diagnosed_lives > 0 else 0.0
        by_deaths = by_free_lives + undiagnosed_ratio * by_undiagnosed_lives + diagnosed_ratio * by_diagnosed_lives
        by_relative = by_deaths * background / relative_mortality(year, age)
        by_free = by_survival * free_lives + to_undiagnosed * onset

        year.by_incidence[age] = (by_onset - held_onset) * onset
        year.by_diagnosis[age] = (by_diagnosis - held_diagnosis) * diagnosis
        by_undiagnosed_ratio = by_relative * undiagnosed - background * by_undiagnosed_lives
        year.by_undiagnosed_ratio[age] = by_undiagnosed_ratio * undiagnosed_ratio
        year.by_diagnosed_ratio[age] = (by_relative * diagnosed - background * by_diagnosed_lives) * diagnosed_ratio
        by_staying = (by_survival + to_undiagnosed) * undiagnosed_lives + (to_diagnosed - to_undiagnosed) * diagnosis
        year.by_undiagnosed[age] += by_staying + by_relative * (undiagnosed_ratio - 1) - by_free
        by_staying = (by_survival + to_diagnosed) * diagnosed_lives
        year.by_diagnosed[age] += by_staying + by_relative * (diagnosed_ratio - 1) - by_free


@helper
def _gather_rates(by_rates: Array, weights: Array, by_curves: Array) -> None:
    for year_spline in range(len(weights)):
        weight = weights[year_spline]
        if weight != 0:
            for age in range(AGE_COUNT):
                by_curves[year_spline, age] += weight * by_rates[age]


@helper
def _gather_ratios(by_ratios: Array, gradient: Array, first: int) -> None:
    for group in range(len(RATIO_EDGES) - 1):
        total = 0.0
        for age in range(RATIO_EDGES[group], RATIO_EDGES[group + 1]):
            total += by_ratios[age]
        gradient[first + group] += total


@helper
def _gather_curves(design: Design, by_curves: Array, gradient: Array) -> None:
    position = 0
    for rate in range(2):
        for year_spline in range(by_curves.shape[1]):
            for age_spline in range(AGE_SPLINES):
                total = 0.0
                for age in range(AGE_COUNT):
                    total += by_curves[rate, year_spline, age] * design.age_basis[age_spline, age]
                gradient[position] = total
                position += 1


@helper
def _gather_boundary(design: Design, years: Records, gradient: Array) -> None:
    first = 2 * AGE_SPLINES * design.year_basis.shape[1]
    for row in range(len(design.start_basis)):
        position, age = boundary_cell(row)
        year = years[position]
        undiagnosed = year.by_undiagnosed[age] * year.undiagnosed[age]
        diagnosed = year.by_diagnosed[age] * year.diagnosed[age]
        both = undiagnosed + diagnosed
        undiagnosed, diagnosed = undiagnosed - both * year.undiagnosed[age], diagnosed - both * year.diagnosed[age]
        for term in range(START_TERMS):
            gradient[first + term] += design.start_basis[row, term] * undiagnosed
            gradient[first + START_TERMS + term] += design.start_basis[row, term] * diagnosed
