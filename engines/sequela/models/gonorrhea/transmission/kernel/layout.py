"""The strata, and the records that the kernel reads and writes.

A stratum's position is 4 × subpopulation + 2 × age group + activity group. A record's fields lie at fixed
offsets, which lets the compiler see that they never overlap and so use SIMD instructions.
"""

import numpy as np

# Subpopulations: Black, other and Hispanic men who have sex with women; MSM; then women in the same order.
MSM, FIRST_WOMEN, SUBPOPULATIONS = 3, 4, 7
STRATA = 4 * SUBPOPULATIONS
MSM_START, WOMEN_START = 4 * MSM, 4 * FIRST_WOMEN
BLACK, OTHER, HISPANIC = range(3)
LEAVING_RATES = (1 / 10, 1 / 15)
"""From ages 15-24 and from ages 25-39, a year."""
DAYS_A_YEAR = 365

# For each subpopulation, its row in the tables of inputs.
GROUP = (1, 1, 1, 2, 0, 0, 0)
"""Women, MSW or MSM."""
NETWORK = (0, 1, 2, 3, 0, 1, 2)
"""Its race and ethnicity, or MSM."""
PARTNER = (4, 5, 6, 3, 0, 1, 2)
"""The subpopulation of partners in its own network."""
SCREENING_CURVE = (0, 1, 1, 2, 3, 4, 4)
REPORTING_RATIO = (0, 1, 1, 1, 2, 3, 3)

# What the kernel gives for each year and stratum. All but the last are per person in the whole population.
INFECTIONS, INFECTED_YEARS, TESTS, REPORTED, REPORTED_SYMPTOMATIC, SCREENING_RATE = range(6)
QUANTITIES = 6


def _record(**shapes: tuple[int, ...]) -> np.dtype[np.void]:
    return np.dtype([(name, np.float64, shape) for name, shape in shapes.items()], align=True)


DECLARED = {
    "population.race": (3,),
    "population.msm_share": (),
    "mixing.activity": (4,),
    "mixing.age": (3,),
    "mixing.own_group": (SUBPOPULATIONS,),
    "partners.minimum": (3, 2),
    "partners.relative": (STRATA,),
    "infection.transmission": (3,),
    "infection.symptomatic": (3,),
    "infection.symptomatic_days": (3,),
    "infection.asymptomatic_days": (3,),
    "msm.trend": (),
    "screening.curves": (5, 2, 4),
    "screening.hispanic_ratio": (2,),
    "screening.high_activity_ratio": (),
    "reporting.curve": (4,),
    "reporting.symptomatic_ratio": (4,),
    "survey.msm_sampling": (),
}
"""The inputs that are copied as they are, each into the field of its key's name."""

INPUTS = _record(
    **{key.replace(".", "_"): shape for key, shape in DECLARED.items()},
    active=(STRATA,),  # the sexually active, as a share of the whole population
    balance_arithmetically=(),
    balance_msm_ages=(),
    trend_on_whole_force=(),
    trend_years=(),
    curve_years=(),
    policy_start=(),  # in years from the first
    policy_keeps_current=(),
    policy_rates=(STRATA,),
)

# A state is the share of each stratum's sexually active people with symptoms, then the share infected without them.
_STATE, _EACH, _PAIRS = (2 * STRATA,), (STRATA,), (STRATA, STRATA)
WORKSPACE = _record(
    **dict.fromkeys(("wanted", "contact", "jacobian"), _PAIRS),
    **dict.fromkeys(("symptomatic", "recovery", "clearance", "screening", "prevalence", "force"), _EACH),
    **dict.fromkeys(("entering", "duration", "carried", "change", "year_infections"), _EACH),
    **dict.fromkeys(("state", "slope", "first_slope", "bend", "exit_rate", "year_state"), _STATE),
    **dict.fromkeys(("half_way", "whole_way", "half_gain", "gain"), _STATE),
    weights=(6, 2 * STRATA),
    carrying=(STRATA, 2),  # the prevalence in an older stratum for each unit of it in the two younger ones
)
