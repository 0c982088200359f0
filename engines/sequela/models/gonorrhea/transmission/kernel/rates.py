"""The rates at which people are infected, screened and cured, which hold for a year at a time."""

from typing import Any

from sequela.base.frozen import Array
from sequela.models.gonorrhea.transmission.kernel import curve
from sequela.models.gonorrhea.transmission.kernel.layout import (
    DAYS_A_YEAR,
    FIRST_WOMEN,
    GROUP,
    HISPANIC,
    LEAVING_RATES,
    MSM_START,
    NETWORK,
    SCREENING_CURVE,
    STRATA,
    WOMEN_START,
)
from sequela.models.gonorrhea.transmission.kernel.rows import add_multiple
from sequela.numerics.compiled import helper

bezier = helper(curve.bezier)


@helper
def set_lasting_rates(inputs: Any, work: Any, partnerships: Array) -> None:
    for own in range(STRATA):
        group, age = GROUP[own // 4], own // 2 % 2
        work.symptomatic[own] = inputs.infection_symptomatic[group]
        work.recovery[own] = DAYS_A_YEAR / inputs.infection_symptomatic_days[group]
        work.clearance[own] = DAYS_A_YEAR / inputs.infection_asymptomatic_days[group]
        work.exit_rate[own] = work.recovery[own] + LEAVING_RATES[age]
        work.exit_rate[STRATA + own] = work.clearance[own] + LEAVING_RATES[age]
        if age == 0:
            # Activity is drawn afresh on aging, so both older strata gain alike from each younger one.
            older = own - own % 2 + 2
            work.entering[own] = LEAVING_RATES[0] * inputs.active[own]
            work.entering[own] /= inputs.active[older] + inputs.active[older + 1]
        per_partnership = inputs.infection_transmission[0 if own >= WOMEN_START else 1] / inputs.active[own]
        for other in range(STRATA):
            work.contact[other, own] = per_partnership * partnerships[own, other]


@helper
def set_msm_contact(inputs: Any, work: Any, partnerships: Array, year: int) -> None:
    rise = inputs.msm_trend * min(year, inputs.trend_years)
    from_women, from_men = inputs.infection_transmission[1], inputs.infection_transmission[2]
    if inputs.trend_on_whole_force:
        from_women, from_men = from_women * (1 + rise), from_men * (1 + rise)
    else:
        from_men += (1 - from_men) * min(rise, 1.0)
    for own in range(MSM_START, WOMEN_START):
        per_person = 1 / inputs.active[own]
        for other in range(MSM_START, STRATA):
            probability = from_men if other < WOMEN_START else from_women
            work.contact[other, own] = probability * partnerships[own, other] * per_person


@helper
def set_current_screening(inputs: Any, work: Any, time: float) -> None:
    for low in range(0, STRATA, 2):
        subpopulation, age = low // 4, low // 2 % 2
        curves, row = inputs.screening_curves, SCREENING_CURVE[subpopulation]
        rate = bezier(curves[row, age, 0], curves[row, age, 1], curves[row, age, 2], curves[row, age, 3], time)
        if NETWORK[subpopulation] == HISPANIC:
            rate *= inputs.screening_hispanic_ratio[subpopulation // FIRST_WOMEN]
        work.screening[low] = min(max(rate, 0.0), 1.0)
        work.screening[low + 1] = min(max(rate * inputs.screening_high_activity_ratio, 0.0), 1.0)


@helper
def set_force(work: Any) -> None:
    """Each stratum's force of infection, given `work.prevalence`. The infected run down `contact`, for SIMD's sake."""
    for own in range(STRATA):
        work.force[own] = 0.0
    for other in range(STRATA):
        add_multiple(work.force, work.prevalence[other], work.contact[other])
