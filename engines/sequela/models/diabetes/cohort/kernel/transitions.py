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
    """The heart's and the stroke path's transition probabilities (Table 1-17), at each blood pressure."""
    for pressure in range(PRESSURES):
        mi, angina = block.first_mi[pressure], block.first_angina[pressure]
        to_angina = angina * block.route_ends_in_angina[FIRST_ANGINA]
        to_past_mi = mi * block.route_ends_in_past_mi[FIRST_MI] + angina * block.route_ends_in_past_mi[FIRST_ANGINA]
        block.heart_to_angina[pressure, NORMAL] = to_angina
        block.heart_to_past_mi[pressure, NORMAL] = to_past_mi
        block.heart_survival[pressure, NORMAL] = 1 - mi - angina + to_angina + to_past_mi
        for heart in (ANGINA, PAST_MI):
            block.heart_survival[pressure, heart] = (
                block.route_ends_in_angina[heart] + block.route_ends_in_past_mi[heart]
            )
        fatal_stroke = block.first_stroke[pressure] * block.stroke_fatality
        block.stroke_survival[pressure, NORMAL] = 1 - fatal_stroke
        block.stroke_survival[pressure, PAST_STROKE] = 1 - block.past_stroke_death


@helper
def advance(block: Block, failure_states: int) -> None:
    if failure_states > 1:
        _advance_heart_failure(block)
    for failure in range(failure_states):
        for kidney in range(KIDNEY_STATES):
            _advance_heart_and_stroke(block, failure, kidney)
        for heart in range(HEART_STATES):
            for stroke in range(STROKE_STATES):
                _advance_eye_and_kidney(block, failure, heart, stroke)
    _advance_nerve(block)


@helper
def _advance_heart_failure(block: Block) -> None:
    state = block.state
    for kidney in range(KIDNEY_STATES):
        for eye in range(EYE_STATES):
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
        normal * (1 - block.first_mi[pressure] - block.first_angina[pressure]),
        normal * block.heart_to_angina[pressure, NORMAL] + angina * block.route_ends_in_angina[ANGINA],
        normal * block.heart_to_past_mi[pressure, NORMAL]
        + angina * block.route_ends_in_past_mi[ANGINA]
        + past_mi * block.route_ends_in_past_mi[PAST_MI],
    )


@helper
def _advance_heart_and_stroke(block: Block, failure: int, kidney: int) -> None:
    state, pressure = block.state, min(kidney, 1)
    for eye in range(EYE_STATES):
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
        stroke = block.first_stroke[pressure]
        survived = stroke * (1 - block.stroke_fatality)
        staying = 1 - block.past_stroke_death
        for heart in range(HEART_STATES):
            state[failure, kidney, eye, heart, NORMAL] = no_stroke[heart] * (1 - stroke)
            state[failure, kidney, eye, heart, PAST_STROKE] = no_stroke[heart] * survived + past_stroke[heart] * staying


@helper
def _advance_eye_and_kidney(block: Block, failure: int, heart: int, stroke: int) -> None:
    state = block.state
    # Those who arrive from the kidney state before, by eye state.
    normal_in = treated_in = blind_in = 0.0
    for kidney in range(KIDNEY_STATES):
        normal = state[failure, kidney, NORMAL, heart, stroke]
        treated = state[failure, kidney, PHOTOCOAGULATION, heart, stroke]
        newly_treated, newly_blind = normal * block.photocoagulation[min(kidney, 1)], treated * block.blindness
        normal, treated = normal - newly_treated, treated + newly_treated - newly_blind
        blind = state[failure, kidney, BLIND, heart, stroke] + newly_blind

        leaving = block.esrd_death if kidney == ESRD else block.kidney_worsens[kidney]
        state[failure, kidney, NORMAL, heart, stroke] = normal * (1 - leaving) + normal_in
        state[failure, kidney, PHOTOCOAGULATION, heart, stroke] = treated * (1 - leaving) + treated_in
        state[failure, kidney, BLIND, heart, stroke] = blind * (1 - leaving) + blind_in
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
