"""One year's transitions, applied in place one path at a time.

The 217 x 217 matrix of the report's section 9 is a Kronecker product of small triangular matrices, coupled only
through blood pressure. So it is never built: the paths move one after another, and
the kidney path, which decides blood pressure, moves last.
"""

from sequela.models.diabetes.cohort.kernel.block import (
    AMPUTATION,
    ANGINA,
    BLIND,
    ESRD,
    EYE_STATES,
    FIRST_ANGINA,
    FIRST_MI,
    HEART_FAILURE,
    HEART_STATES,
    KIDNEY_STATES,
    NEPHROPATHY,
    NEUROPATHY,
    NORMAL,
    PAST_MI,
    PAST_STROKE,
    PHOTOCOAGULATION,
    PRESSURES,
    STROKE_STATES,
    Block,
)
from sequela.numerics.compiled import helper
from sequela.numerics.lanes import Lanes


@helper
def combine_routes(block: Block) -> None:
    """Each path's transition probabilities at each blood pressure, the heart's as in Table 1-17."""
    for pressure in range(PRESSURES):
        mi, angina, stroke = block.first_mi[pressure], block.first_angina[pressure], block.first_stroke[pressure]
        block.heart_stays_normal[pressure] = 1 - mi - angina
        block.heart_to_angina[pressure] = angina * block.route_ends_in_angina[FIRST_ANGINA]
        block.heart_to_past_mi[pressure] = (
            mi * block.route_ends_in_past_mi[FIRST_MI] + angina * block.route_ends_in_past_mi[FIRST_ANGINA]
        )
        block.stroke_spared[pressure] = 1 - stroke
        block.stroke_survived[pressure] = stroke * (1 - block.stroke_fatality)
        block.eye_stays_normal[pressure] = 1 - block.photocoagulation[pressure]
    for kidney in range(ESRD):
        block.kidney_stays[kidney] = 1 - block.kidney_worsens[kidney]
    block.kidney_stays[ESRD] = 1 - block.esrd_death


@helper
def advance(block: Block, failure_states: int) -> None:
    if failure_states > 1:
        _advance_heart_failure(block, EYE_STATES)
    for failure in range(failure_states):
        for kidney in range(KIDNEY_STATES):
            for eye in range(EYE_STATES):
                _advance_heart_and_stroke(block, failure, kidney, eye)
        for heart in range(HEART_STATES):
            for stroke in range(STROKE_STATES):
                _advance_eye_and_kidney(block, failure, heart, stroke)
    _advance_nerve(block)


@helper
def advance_without_eyes(block: Block, failure_states: int) -> None:
    if failure_states > 1:
        _advance_heart_failure(block, 1)
    for failure in range(failure_states):
        for kidney in range(KIDNEY_STATES):
            _advance_heart_and_stroke(block, failure, kidney, NORMAL)
        for heart in range(HEART_STATES):
            for stroke in range(STROKE_STATES):
                arriving = 0.0
                for kidney in range(KIDNEY_STATES):
                    people = block.state[failure, kidney, NORMAL, heart, stroke]
                    block.state[failure, kidney, NORMAL, heart, stroke] = people * block.kidney_stays[kidney] + arriving
                    arriving = people * block.kidney_worsens[min(kidney, NEPHROPATHY)]
    _advance_nerve(block)


@helper
def _advance_heart_failure(block: Block, eye_states: int) -> None:
    state = block.state
    for kidney in range(KIDNEY_STATES):
        for eye in range(eye_states):
            for heart in range(HEART_STATES):
                for stroke in range(STROKE_STATES):
                    without = state[NORMAL, kidney, eye, heart, stroke]
                    onset = without * block.failure_onset[min(kidney, 1), heart]
                    staying = state[HEART_FAILURE, kidney, eye, heart, stroke]
                    staying *= 1 - block.failure_death
                    state[HEART_FAILURE, kidney, eye, heart, stroke] = staying + onset
                    state[NORMAL, kidney, eye, heart, stroke] = without - onset


@helper
def _heart_step(
    block: Block, pressure: int, normal: Lanes, angina: Lanes, past_mi: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    return (
        normal * block.heart_stays_normal[pressure],
        normal * block.heart_to_angina[pressure] + angina * block.route_ends_in_angina[ANGINA],
        normal * block.heart_to_past_mi[pressure]
        + angina * block.route_ends_in_past_mi[ANGINA]
        + past_mi * block.route_ends_in_past_mi[PAST_MI],
    )


@helper
def _advance_heart_and_stroke(block: Block, failure: int, kidney: int, eye: int) -> None:
    state, pressure = block.state, min(kidney, 1)
    no_stroke = _heart_step(
        block,
        pressure,
        state[failure, kidney, eye, NORMAL, NORMAL],
        state[failure, kidney, eye, ANGINA, NORMAL],
        state[failure, kidney, eye, PAST_MI, NORMAL],
    )
    past_stroke = _heart_step(
        block,
        pressure,
        state[failure, kidney, eye, NORMAL, PAST_STROKE],
        state[failure, kidney, eye, ANGINA, PAST_STROKE],
        state[failure, kidney, eye, PAST_MI, PAST_STROKE],
    )
    spared, survived = block.stroke_spared[pressure], block.stroke_survived[pressure]
    staying = 1 - block.past_stroke_death
    for heart in range(HEART_STATES):
        state[failure, kidney, eye, heart, NORMAL] = no_stroke[heart] * spared
        state[failure, kidney, eye, heart, PAST_STROKE] = no_stroke[heart] * survived + past_stroke[heart] * staying


@helper
def _advance_eye_and_kidney(block: Block, failure: int, heart: int, stroke: int) -> None:
    state = block.state
    # Those who arrive from the kidney state before, by eye state.
    normal_in = treated_in = blind_in = 0.0
    for kidney in range(KIDNEY_STATES):
        pressure = min(kidney, 1)
        normal = state[failure, kidney, NORMAL, heart, stroke]
        treated = state[failure, kidney, PHOTOCOAGULATION, heart, stroke]
        blind = state[failure, kidney, BLIND, heart, stroke] + treated * block.blindness
        treated = treated * (1 - block.blindness) + normal * block.photocoagulation[pressure]
        normal *= block.eye_stays_normal[pressure]

        staying, leaving = block.kidney_stays[kidney], block.kidney_worsens[min(kidney, NEPHROPATHY)]
        state[failure, kidney, NORMAL, heart, stroke] = normal * staying + normal_in
        state[failure, kidney, PHOTOCOAGULATION, heart, stroke] = treated * staying + treated_in
        state[failure, kidney, BLIND, heart, stroke] = blind * staying + blind_in
        normal_in, treated_in, blind_in = normal * leaving, treated * leaving, blind * leaving


@helper
def _advance_nerve(block: Block) -> None:
    nerve, worsens = block.nerve, block.nerve_worsens
    fatality, spared = block.amputation_fatality, 1 - block.other_death
    damaged = nerve[NORMAL] * worsens[NORMAL]
    amputated = nerve[NEUROPATHY] * worsens[NEUROPATHY]
    staying = nerve[AMPUTATION] * (1 - worsens[AMPUTATION] * fatality)
    nerve[NORMAL] = (nerve[NORMAL] - damaged) * spared
    nerve[NEUROPATHY] = (nerve[NEUROPATHY] + damaged - amputated) * spared
    nerve[AMPUTATION] = (staying + amputated * (1 - fatality)) * spared
