"""One year's transitions, applied in place one path at a time.

The 217 x 217 matrix of the report's section 9 is a Kronecker product of small triangular matrices, coupled only
through blood pressure. So it is never built: each path's later states are updated before its earlier ones, and
the kidney path, which decides blood pressure, moves last.
"""

from sequela.compiled import helper
from sequela.models.diabetes.kernel.block import (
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
    LANES,
    MICROALBUMINURIA,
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


@helper
def combine_routes(block: Block) -> None:
    """The heart's and the stroke path's transition probabilities (Table 1-17), at each blood pressure."""
    for pressure in range(PRESSURES):
        for lane in range(LANES):
            mi, angina = block.first_mi[pressure, lane], block.first_angina[pressure, lane]
            to_angina = angina * block.route_ends_in_angina[FIRST_ANGINA, lane]
            to_past_mi = (
                mi * block.route_ends_in_past_mi[FIRST_MI, lane]
                + angina * block.route_ends_in_past_mi[FIRST_ANGINA, lane]
            )
            block.heart_to_angina[pressure, NORMAL, lane] = to_angina
            block.heart_to_past_mi[pressure, NORMAL, lane] = to_past_mi
            block.heart_survival[pressure, NORMAL, lane] = 1 - mi - angina + to_angina + to_past_mi
            for heart in (ANGINA, PAST_MI):
                block.heart_survival[pressure, heart, lane] = (
                    block.route_ends_in_angina[heart, lane] + block.route_ends_in_past_mi[heart, lane]
                )
            fatal_stroke = block.first_stroke[pressure, lane] * block.stroke_fatality[lane]
            block.stroke_survival[pressure, NORMAL, lane] = 1 - fatal_stroke
            block.stroke_survival[pressure, PAST_STROKE, lane] = 1 - block.past_stroke_death[lane]


@helper
def advance(block: Block, failure_states: int) -> None:
    if failure_states > 1:
        _advance_heart_failure(block)
    for failure in range(failure_states):
        for kidney in range(KIDNEY_STATES):
            _advance_heart_and_stroke(block, failure, kidney)
            _advance_eye(block, failure, kidney)
        _advance_kidney(block, failure)
    _advance_nerve(block)


@helper
def _advance_heart_failure(block: Block) -> None:
    state = block.state
    for kidney in range(KIDNEY_STATES):
        for eye in range(EYE_STATES):
            for heart in range(HEART_STATES):
                for stroke in range(STROKE_STATES):
                    for lane in range(LANES):
                        without = state[NORMAL, kidney, eye, heart, stroke, lane]
                        onset = without * block.failure_onset[min(kidney, 1), heart, lane]
                        staying = state[HEART_FAILURE, kidney, eye, heart, stroke, lane]
                        staying *= 1 - block.failure_death[lane]
                        state[HEART_FAILURE, kidney, eye, heart, stroke, lane] = staying + onset
                        state[NORMAL, kidney, eye, heart, stroke, lane] = without - onset


@helper
def _heart_step(
    block: Block, pressure: int, lane: int, normal: float, angina: float, past_mi: float
) -> tuple[float, float, float]:
    return (
        normal * (1 - block.first_mi[pressure, lane] - block.first_angina[pressure, lane]),
        normal * block.heart_to_angina[pressure, NORMAL, lane]
        + angina * block.route_ends_in_angina[ANGINA, lane],
        normal * block.heart_to_past_mi[pressure, NORMAL, lane]
        + angina * block.route_ends_in_past_mi[ANGINA, lane]
        + past_mi * block.route_ends_in_past_mi[PAST_MI, lane],
    )


@helper
def _advance_heart_and_stroke(block: Block, failure: int, kidney: int) -> None:
    state, pressure = block.state, min(kidney, 1)
    for eye in range(EYE_STATES):
        for lane in range(LANES):
            no_stroke = _heart_step(
                block,
                pressure,
                lane,
                state[failure, kidney, eye, NORMAL, NORMAL, lane],
                state[failure, kidney, eye, ANGINA, NORMAL, lane],
                state[failure, kidney, eye, PAST_MI, NORMAL, lane],
            )
            past_stroke = _heart_step(
                block,
                pressure,
                lane,
                state[failure, kidney, eye, NORMAL, PAST_STROKE, lane],
                state[failure, kidney, eye, ANGINA, PAST_STROKE, lane],
                state[failure, kidney, eye, PAST_MI, PAST_STROKE, lane],
            )
            stroke = block.first_stroke[pressure, lane]
            survived = stroke * (1 - block.stroke_fatality[lane])
            staying = 1 - block.past_stroke_death[lane]
            for heart in range(HEART_STATES):
                state[failure, kidney, eye, heart, NORMAL, lane] = no_stroke[heart] * (1 - stroke)
                state[failure, kidney, eye, heart, PAST_STROKE, lane] = (
                    no_stroke[heart] * survived + past_stroke[heart] * staying
                )


@helper
def _advance_eye(block: Block, failure: int, kidney: int) -> None:
    state = block.state
    for heart in range(HEART_STATES):
        for stroke in range(STROKE_STATES):
            for lane in range(LANES):
                treated = state[failure, kidney, NORMAL, heart, stroke, lane]
                treated *= block.photocoagulation[min(kidney, 1), lane]
                blinded = (
                    state[failure, kidney, PHOTOCOAGULATION, heart, stroke, lane] * block.blindness[lane]
                )
                state[failure, kidney, NORMAL, heart, stroke, lane] -= treated
                state[failure, kidney, PHOTOCOAGULATION, heart, stroke, lane] += treated - blinded
                state[failure, kidney, BLIND, heart, stroke, lane] += blinded


@helper
def _advance_kidney(block: Block, failure: int) -> None:
    state, worsens = block.state, block.kidney_worsens
    for eye in range(EYE_STATES):
        for heart in range(HEART_STATES):
            for stroke in range(STROKE_STATES):
                for lane in range(LANES):
                    micro = state[failure, NORMAL, eye, heart, stroke, lane] * worsens[NORMAL, lane]
                    clinical = state[failure, MICROALBUMINURIA, eye, heart, stroke, lane]
                    clinical *= worsens[MICROALBUMINURIA, lane]
                    failed = (
                        state[failure, NEPHROPATHY, eye, heart, stroke, lane] * worsens[NEPHROPATHY, lane]
                    )
                    died = state[failure, ESRD, eye, heart, stroke, lane] * block.esrd_death[lane]
                    state[failure, NORMAL, eye, heart, stroke, lane] -= micro
                    state[failure, MICROALBUMINURIA, eye, heart, stroke, lane] += micro - clinical
                    state[failure, NEPHROPATHY, eye, heart, stroke, lane] += clinical - failed
                    state[failure, ESRD, eye, heart, stroke, lane] += failed - died


@helper
def _advance_nerve(block: Block) -> None:
    nerve, worsens = block.nerve, block.nerve_worsens
    for lane in range(LANES):
        fatality, spared = block.amputation_fatality[lane], 1 - block.other_death[lane]
        damaged = nerve[NORMAL, lane] * worsens[NORMAL, lane]
        amputated = nerve[NEUROPATHY, lane] * worsens[NEUROPATHY, lane]
        staying = nerve[AMPUTATION, lane] * (1 - worsens[AMPUTATION, lane] * fatality)
        nerve[NORMAL, lane] = (nerve[NORMAL, lane] - damaged) * spared
        nerve[NEUROPATHY, lane] = (nerve[NEUROPATHY, lane] + damaged - amputated) * spared
        nerve[AMPUTATION, lane] = (staying + amputated * (1 - fatality)) * spared
