"""From a point's parameters to prevalence at every age in every year."""

import math

from sequela.base.frozen import Array
from sequela.models.diabetes.trends.dimensions import AGE_COUNT, MORTALITY_EDGES, YOUNGEST
from sequela.models.diabetes.trends.kernel.memory import AGE_SPLINES, START_TERMS, Design, Record, Records, Workspace
from sequela.numerics.compiled import helper

RATIO_EDGES = tuple(age - YOUNGEST for age in MORTALITY_EDGES)
_SERIES = tuple(1 / math.factorial(power) for power in range(10, -1, -1))


@helper
def run_years(point: Array, design: Design, work: Workspace) -> None:
    _set_curves(point, design, work.curves)
    _set_boundary(point, design, work.years)
    for position in range(len(work.years)):
        year = work.years[position]
        _set_rates(year.incidence, design.year_basis[position], work.curves[0])
        _set_rates(year.diagnosis, design.year_basis[position], work.curves[1])
        _set_ratios(year.undiagnosed_ratio, point, design.ratio_positions[position, 0])
        _set_ratios(year.diagnosed_ratio, point, design.ratio_positions[position, 1])
        for age in range(AGE_COUNT):
            year.background[age] = year.life_table[age] / relative_mortality(year, age)
        if position + 1 < len(work.years):
            advance(year, work.years[position + 1])


@helper
def relative_mortality(year: Record, age: int) -> float:
    """Of everyone, against people without diabetes: the denominator of Li 2020's equation 1."""
    undiagnosed: float = (year.undiagnosed_ratio[age] - 1) * year.undiagnosed[age]
    diagnosed: float = (year.diagnosed_ratio[age] - 1) * year.diagnosed[age]
    return 1 + undiagnosed + diagnosed


@helper
def probabilities(year: Record, age: int) -> tuple[float, float, float, float, float]:
    """Of surviving in each state, of onset and of diagnosis, held where no entry of the matrix is negative."""
    free_lives = max(1 - year.background[age], 0.0)
    undiagnosed_lives = max(1 - year.undiagnosed_ratio[age] * year.background[age], 0.0)
    diagnosed_lives = max(1 - year.diagnosed_ratio[age] * year.background[age], 0.0)
    onset, diagnosis = min(year.incidence[age], free_lives), min(year.diagnosis[age], undiagnosed_lives)
    return free_lives, undiagnosed_lives, diagnosed_lives, onset, diagnosis


@helper
def advance(year: Record, following: Record) -> None:
    """Apply the matrix of Li 2020's Figure S2.1, and express the survivors as shares again."""
    for age in range(AGE_COUNT - 1):
        free_lives, undiagnosed_lives, diagnosed_lives, onset, diagnosis = probabilities(year, age)
        undiagnosed, diagnosed = year.undiagnosed[age], year.diagnosed[age]
        free = 1 - undiagnosed - diagnosed
        survival = free * free_lives + undiagnosed * undiagnosed_lives + diagnosed * diagnosed_lives
        # Extreme scenarios can leave nobody alive at the oldest ages.
        survival = max(survival, 1e-30)
        year.survival[age] = survival
        scale = 1 / survival
        following.undiagnosed[age + 1] = (free * onset + undiagnosed * (undiagnosed_lives - diagnosis)) * scale
        following.diagnosed[age + 1] = (undiagnosed * diagnosis + diagnosed * diagnosed_lives) * scale


@helper
def boundary_cell(row: int) -> tuple[int, int]:
    """The year and age of a row of the start basis."""
    return (0, row) if row < AGE_COUNT else (row - AGE_COUNT + 1, 0)


@helper
def _set_curves(point: Array, design: Design, curves: Array) -> None:
    position = 0
    for rate in range(2):
        for year_spline in range(curves.shape[1]):
            curve = curves[rate, year_spline]
            for age in range(AGE_COUNT):
                curve[age] = 0
            for age_spline in range(AGE_SPLINES):
                coefficient = point[position]
                position += 1
                for age in range(AGE_COUNT):
                    curve[age] += coefficient * design.age_basis[age_spline, age]


@helper
def _set_boundary(point: Array, design: Design, years: Records) -> None:
    first = 2 * AGE_SPLINES * design.year_basis.shape[1]
    for row in range(len(design.start_basis)):
        undiagnosed = diagnosed = 0.0
        for term in range(START_TERMS):
            undiagnosed += design.start_basis[row, term] * point[first + term]
            diagnosed += design.start_basis[row, term] * point[first + START_TERMS + term]
        undiagnosed, diagnosed = math.exp(undiagnosed), math.exp(diagnosed)
        position, age = boundary_cell(row)
        years[position].undiagnosed[age] = undiagnosed / (1 + undiagnosed + diagnosed)
        years[position].diagnosed[age] = diagnosed / (1 + undiagnosed + diagnosed)


@helper
def _set_rates(rates: Array, weights: Array, curves: Array) -> None:
    for age in range(AGE_COUNT):
        rates[age] = 0
    for year_spline in range(len(weights)):
        weight = weights[year_spline]
        if weight != 0:
            for age in range(AGE_COUNT):
                rates[age] += weight * curves[year_spline, age]
    for age in range(AGE_COUNT):
        rates[age] = _exponential(rates[age])


@helper
def _exponential(logarithm: float) -> float:
    """Good to 11 digits from -25 to 5, and level beyond. Unlike the library's, it vectorizes."""
    small = min(max(logarithm, -25.0), 5.0) / 64
    power = 0.0
    for term in range(len(_SERIES)):
        power = power * small + _SERIES[term]
    for _ in range(6):
        power *= power
    return power


@helper
def _set_ratios(ratios: Array, point: Array, first: int) -> None:
    for group in range(len(RATIO_EDGES) - 1):
        ratio = math.exp(point[first + group])
        for age in range(RATIO_EDGES[group], RATIO_EDGES[group + 1]):
            ratios[age] = ratio
