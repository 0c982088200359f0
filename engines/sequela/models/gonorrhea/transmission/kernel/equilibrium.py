"""The endemic equilibrium, solved for instead of burnt in.

At rest, the prevalence p that a force of infection f sustains is (D f + c) / (1 + D f), where D is the mean time
that an infection spends in the stratum and c is what aging carries in. Iterating this from everyone infected
descends to the largest solution, which is the endemic one if there is any; Newton's method then finishes it.
"""

import math
from typing import Any

from sequela.models.gonorrhea.transmission.kernel.layout import STRATA
from sequela.models.gonorrhea.transmission.kernel.rates import set_force
from sequela.models.gonorrhea.transmission.kernel.rows import add_multiple
from sequela.numerics.compiled import helper

PLAIN_ITERATIONS = 24
NEWTON_ITERATIONS = 100
# Newton's error after a step is about the square of that step.
RELATIVE_STEP, EXTINCT = 1e-5, 1e-14


@helper
def settle(work: Any) -> None:
    """Put the equilibrium under the current rates into `work.state`; NaN if it is not found."""
    for own in range(STRATA):
        work.duration[own] = _with_symptoms(work, own) + _without_symptoms(work, own)
        work.prevalence[own] = 1.0
    for old in range(STRATA):
        if old % 4 >= 2:
            for activity in range(2):
                young = old - old % 4 + activity
                lingering = _with_symptoms(work, young) / work.exit_rate[old]
                lingering += _without_symptoms(work, young) / (work.exit_rate[STRATA + old] + work.screening[old])
                work.carrying[old, activity] = work.entering[young] * lingering / work.duration[young]
    for _ in range(PLAIN_ITERATIONS):
        _find_change(work)
        for own in range(STRATA):
            work.prevalence[own] += work.change[own]
    found = False
    for _ in range(NEWTON_ITERATIONS):
        found = _newton_step(work)
        if found:
            break
    _split_by_symptoms(work)
    if not found:
        work.state[0] = math.nan


@helper
def _with_symptoms(work: Any, own: int) -> Any:
    """The years that a new infection is expected to spend in its stratum with symptoms."""
    return work.symptomatic[own] / work.exit_rate[own]


@helper
def _without_symptoms(work: Any, own: int) -> Any:
    return (1 - work.symptomatic[own]) / (work.exit_rate[STRATA + own] + work.screening[own])


@helper
def _find_change(work: Any) -> None:
    """How far each prevalence is from the one that its force of infection sustains."""
    set_force(work)
    for first in range(0, STRATA, 4):
        work.carried[first] = work.carried[first + 1] = 0.0
        for old in range(first + 2, first + 4):
            work.carried[old] = work.carrying[old, 0] * work.prevalence[first]
            work.carried[old] += work.carrying[old, 1] * work.prevalence[first + 1]
    for own in range(STRATA):
        pressure = work.duration[own] * work.force[own]
        work.change[own] = (pressure + work.carried[own]) / (1 + pressure) - work.prevalence[own]


@helper
def _newton_step(work: Any) -> bool:
    _find_change(work)
    for own in range(STRATA):
        damping = 1 / (1 + work.duration[own] * work.force[own])
        slope = work.duration[own] * (1 - work.carried[own]) * damping * damping
        for other in range(STRATA):
            work.jacobian[own, other] = -slope * work.contact[other, own]
        work.jacobian[own, own] += 1
        if own % 4 >= 2:
            for activity in range(2):
                work.jacobian[own, own - own % 4 + activity] -= work.carrying[own, activity] * damping
    _solve(work)
    is_settled = True
    for own in range(STRATA):
        work.prevalence[own] = max(work.prevalence[own] + work.change[own], 0.0)
        is_settled &= abs(work.change[own]) <= RELATIVE_STEP * work.prevalence[own] + EXTINCT
    return is_settled


@helper
def _solve(work: Any) -> None:
    """Divide `work.change` by the Jacobian. Above the equilibrium that is an M-matrix, which needs no pivoting."""
    for row in range(STRATA):
        reciprocal = 1 / work.jacobian[row, row]
        for below in range(row + 1, STRATA):
            factor = -work.jacobian[below, row] * reciprocal
            work.change[below] += factor * work.change[row]
            add_multiple(work.jacobian[below], factor, work.jacobian[row])
    for row in range(STRATA - 1, -1, -1):
        solved = work.change[row] = work.change[row] / work.jacobian[row, row]
        for above in range(row):
            work.change[above] -= work.jacobian[above, row] * solved


@helper
def _split_by_symptoms(work: Any) -> None:
    set_force(work)
    for own in range(STRATA):
        is_extinct = work.prevalence[own] < EXTINCT
        incidence = 0.0 if is_extinct else work.force[own] * (1 - work.prevalence[own])
        symptomatic, silent = incidence * work.symptomatic[own], incidence * (1 - work.symptomatic[own])
        if own % 4 >= 2:
            for young in range(own - own % 4, own - own % 4 + 2):
                symptomatic += work.entering[young] * work.state[young]
                silent += work.entering[young] * work.state[STRATA + young]
        work.state[own] = symptomatic / work.exit_rate[own]
        work.state[STRATA + own] = silent / (work.exit_rate[STRATA + own] + work.screening[own])
