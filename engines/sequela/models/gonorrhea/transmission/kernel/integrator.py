"""Follows the epidemic from its equilibrium, year by year.

Recovery from symptoms takes days while the epidemic moves over years, so an ordinary Runge-Kutta method would
need many steps. This one treats recovery exactly (the five-stage, fourth-order exponential method of Hochbruck
and Ostermann, SIAM J Numer Anal 2005;43:1069).
Aging leaves each stratum's size and its never-active share unchanged, so only the infected are followed.
"""

import math
from typing import Any

from sequela.base.frozen import Array
from sequela.models.gonorrhea.transmission.kernel import layout
from sequela.models.gonorrhea.transmission.kernel.equilibrium import settle
from sequela.models.gonorrhea.transmission.kernel.layout import REPORTING_RATIO, STRATA
from sequela.models.gonorrhea.transmission.kernel.mixing import form_partnerships
from sequela.models.gonorrhea.transmission.kernel.rates import (
    bezier,
    set_current_screening,
    set_force,
    set_lasting_rates,
    set_msm_contact,
)
from sequela.numerics.compiled import helper, kernel


@kernel
def follow(all_inputs: Any, steps_a_year: int, workspace: Any, flows: Array, partnerships: Array) -> None:
    """For each set of inputs, fill in flows shaped (years, quantities, strata) and its partnerships."""
    work = workspace[0]
    for run in range(len(all_inputs)):
        inputs, pairs = all_inputs[run], partnerships[run]
        form_partnerships(inputs, work, pairs)
        set_lasting_rates(inputs, work, pairs)
        _set_weights(work, 1 / steps_a_year)
        for year in range(flows.shape[1]):
            time = min(year / inputs.curve_years, 1.0)
            set_msm_contact(inputs, work, pairs, year)
            set_current_screening(inputs, work, time)
            if year == 0:
                settle(work)
            if year >= inputs.policy_start:
                for own in range(STRATA):
                    kept = inputs.policy_keeps_current * work.screening[own]
                    work.screening[own] = max(kept, inputs.policy_rates[own])
            for own in range(STRATA):
                work.year_infections[own] = work.year_state[own] = work.year_state[STRATA + own] = 0.0
            for _ in range(steps_a_year):
                _step(work, 1 / steps_a_year)
            _record(inputs, work, time, flows[run, year])


@helper
def _phi(exponent: float) -> tuple[float, float, float]:
    """The first three functions φ: (exp(x) − 1) / x, then each from the last as (φ(x) − φ(0)) / x."""
    if exponent > -0.01:  # those differences would lose their digits
        third = 1 / 6 + exponent * (1 / 24 + exponent * (1 / 120 + exponent / 720))
        second = 1 / 2 + exponent * third
        return 1 + exponent * second, second, third
    first = math.expm1(exponent) / exponent
    second = (first - 1) / exponent
    return first, second, (second - 1 / 2) / exponent


@helper
def _set_weights(work: Any, step: float) -> None:
    for low in range(0, 2 * STRATA, 2):  # both activity groups have the same rates
        first, second, third = _phi(-work.exit_rate[low] * step)
        half_first, half_second, half_third = _phi(-work.exit_rate[low] * step / 2)
        middle = half_second / 2 - third + second / 4 - half_third / 2
        for entry in range(low, low + 2):
            work.half_gain[entry], work.gain[entry] = step * half_first / 2, step * first
            work.weights[0, entry] = step * half_second
            work.weights[1, entry] = step * second
            work.weights[2, entry] = step * middle
            work.weights[3, entry] = step * (half_second / 4 - middle)
            work.weights[4, entry] = step * (4 * third - second)
            work.weights[5, entry] = step * (4 * second - 8 * third)


@helper
def _step(work: Any, step: float) -> None:
    """Each later stage corrects a step along the first slope by how far the other slopes are from it."""
    _find_slope(work, step / 6)
    for entry in range(2 * STRATA):
        state = work.state[entry]
        work.first_slope[entry] = work.slope[entry]
        net = work.slope[entry] - work.exit_rate[entry] * state
        work.whole_way[entry] = state + work.gain[entry] * net
        work.state[entry] = work.half_way[entry] = state + work.half_gain[entry] * net
    _find_slope(work, 0.0)
    for entry in range(2 * STRATA):
        work.bend[entry] = work.slope[entry] - work.first_slope[entry]
        work.state[entry] = work.half_way[entry] + work.weights[0, entry] * work.bend[entry]
    _find_slope(work, 0.0)
    for entry in range(2 * STRATA):
        work.bend[entry] += work.slope[entry] - work.first_slope[entry]
        work.state[entry] = work.whole_way[entry] + work.weights[1, entry] * work.bend[entry]
    _find_slope(work, step / 6)
    for entry in range(2 * STRATA):
        last = work.slope[entry] - work.first_slope[entry]
        correction = work.weights[2, entry] * work.bend[entry] + work.weights[3, entry] * last
        work.state[entry] = work.half_way[entry] + correction
        work.whole_way[entry] += work.weights[4, entry] * last
    _find_slope(work, 4 * step / 6)
    for entry in range(2 * STRATA):
        last = work.slope[entry] - work.first_slope[entry]
        work.state[entry] = work.whole_way[entry] + work.weights[5, entry] * last


@helper
def _find_slope(work: Any, years: float) -> None:
    """The state's rate of change, apart from `exit_rate`. It counts toward the year's totals for `years`."""
    for own in range(STRATA):
        work.prevalence[own] = work.state[own] + work.state[STRATA + own]
    set_force(work)
    for own in range(STRATA):
        incidence = work.force[own] * (1 - work.prevalence[own])
        symptomatic = work.symptomatic[own] * incidence
        work.slope[own] = symptomatic
        work.slope[STRATA + own] = incidence - symptomatic - work.screening[own] * work.state[STRATA + own]
        work.year_infections[own] += years * incidence
        work.year_state[own] += years * work.state[own]
        work.year_state[STRATA + own] += years * work.state[STRATA + own]
    for young in range(0, STRATA, 4):
        for offset in range(0, 2 * STRATA, STRATA):
            first = offset + young
            aging = work.entering[young] * work.state[first] + work.entering[young + 1] * work.state[first + 1]
            work.slope[first + 2] += aging
            work.slope[first + 3] += aging


@helper
def _record(inputs: Any, work: Any, time: float, flows: Array) -> None:
    curve = inputs.reporting_curve
    reporting = min(max(bezier(curve[0], curve[1], curve[2], curve[3], time), 0.0), 1.0)
    for own in range(STRATA):
        active, screening = inputs.active[own], work.screening[own]
        symptomatic_years, silent_years = active * work.year_state[own], active * work.year_state[STRATA + own]
        ratio = inputs.reporting_symptomatic_ratio[REPORTING_RATIO[own // 4]]
        reported_symptomatic = reporting * ratio * work.recovery[own] * symptomatic_years
        flows[layout.INFECTIONS, own] = active * work.year_infections[own]
        flows[layout.INFECTED_YEARS, own] = symptomatic_years + silent_years
        flows[layout.TESTS, own] = screening * (active - symptomatic_years)
        flows[layout.REPORTED, own] = reported_symptomatic + reporting * screening * silent_years
        flows[layout.REPORTED_SYMPTOMATIC, own] = reported_symptomatic
        flows[layout.SCREENING_RATE, own] = screening
