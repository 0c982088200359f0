"""Counts who is in each state, and what a year there is worth and costs."""

from sequela.compiled import helper
from sequela.models.diabetes.kernel.block import (
    AMPUTATION,
    ESRD,
    EYE_STATES,
    HEART_FAILURE,
    HEART_STATES,
    KIDNEY_STATES,
    LANES,
    NERVE_STATES,
    NEUROPATHY,
    NORMAL,
    PAST_STROKE,
    STROKE_STATES,
    Block,
)


@helper
def count_states(block: Block, failure_states: int) -> None:
    """Fill in the levels and the partial sums of `state`."""
    for lane in range(LANES):
        block.nerve_total[lane] = block.nerve[NORMAL, lane] + block.nerve[NEUROPATHY, lane]
        block.nerve_total[lane] += block.nerve[AMPUTATION, lane]
        block.utility[lane] = 0.0
    for kidney in range(KIDNEY_STATES):
        for eye in range(EYE_STATES):
            for lane in range(LANES):
                block.kidney_eye[kidney, eye, lane] = 0.0
    for failure in range(failure_states):
        for kidney in range(KIDNEY_STATES):
            _sum_over_eyes(block, failure, kidney)
            for eye in range(EYE_STATES):
                _sum_over_heart_and_stroke(block, failure, kidney, eye)
    _count_paths(block, failure_states)


@helper
def _sum_over_eyes(block: Block, failure: int, kidney: int) -> None:
    for heart in range(HEART_STATES):
        for stroke in range(STROKE_STATES):
            for lane in range(LANES):
                total = 0.0
                for eye in range(EYE_STATES):
                    total += block.state[failure, kidney, eye, heart, stroke, lane]
                block.joint[failure, kidney, heart, stroke, lane] = total


@helper
def _sum_over_heart_and_stroke(block: Block, failure: int, kidney: int, eye: int) -> None:
    for lane in range(LANES):
        total = normal = neuropathy = amputation = 0.0
        for heart in range(HEART_STATES):
            for stroke in range(STROKE_STATES):
                people = block.state[failure, kidney, eye, heart, stroke, lane]
                total += people
                normal += people * block.state_utility[failure, kidney, eye, heart, stroke, NORMAL]
                neuropathy += people * block.state_utility[failure, kidney, eye, heart, stroke, NEUROPATHY]
                amputation += people * block.state_utility[failure, kidney, eye, heart, stroke, AMPUTATION]
        block.kidney_eye[kidney, eye, lane] += total
        block.utility[lane] += (
            normal * block.nerve[NORMAL, lane]
            + neuropathy * block.nerve[NEUROPATHY, lane]
            + amputation * block.nerve[AMPUTATION, lane]
        )


@helper
def _count_paths(block: Block, failure_states: int) -> None:
    for lane in range(LANES):
        everyone = 0.0
        for kidney in range(KIDNEY_STATES):
            people = 0.0
            for eye in range(EYE_STATES):
                people += block.kidney_eye[kidney, eye, lane]
            block.in_kidney[kidney, lane] = people * block.nerve_total[lane]
            everyone += people
        block.state_total[lane] = everyone
        block.alive[lane] = everyone * block.nerve_total[lane]
        for nerve in range(NERVE_STATES):
            block.in_nerve[nerve, lane] = everyone * block.nerve[nerve, lane]
    for eye in range(EYE_STATES):
        for lane in range(LANES):
            people = 0.0
            for kidney in range(KIDNEY_STATES):
                people += block.kidney_eye[kidney, eye, lane]
            block.in_eye[eye, lane] = people * block.nerve_total[lane]
    for lane in range(LANES):
        block.in_stroke[NORMAL, lane] = block.in_stroke[PAST_STROKE, lane] = block.in_failure[lane] = 0.0
        for heart in range(HEART_STATES):
            block.in_heart[heart, lane] = 0.0
    for failure in range(failure_states):
        for heart in range(HEART_STATES):
            for stroke in range(STROKE_STATES):
                for lane in range(LANES):
                    people = 0.0
                    for kidney in range(KIDNEY_STATES):
                        people += block.joint[failure, kidney, heart, stroke, lane]
                    people *= block.nerve_total[lane]
                    block.in_heart[heart, lane] += people
                    block.in_stroke[stroke, lane] += people
                    block.in_failure[lane] += people * failure


@helper
def value_states(block: Block, years: float) -> None:
    """Add the life years, QALYs and annual costs of spending this part of a year in the present states."""
    for lane in range(LANES):
        alive = block.alive[lane]
        block.life_years[lane] += years * alive
        block.qalys[lane] += years * (
            block.utility[lane]
            + block.utility_of_anyone[lane] * alive
            + block.utility_of_normal_kidneys[lane] * block.in_kidney[NORMAL, lane]
            + block.utility_of_nerve_damage[lane] * (alive - block.in_nerve[NORMAL, lane])
        )
        for kidney in range(1, KIDNEY_STATES):
            price = block.kidney_price[kidney - 1, lane]
            block.cost_nephropathy[lane] += years * price * block.in_kidney[kidney, lane]
        for nerve in range(1, NERVE_STATES):
            block.cost_neuropathy[lane] += (
                years * block.nerve_price[nerve - 1, lane] * block.in_nerve[nerve, lane]
            )
        for eye in range(1, EYE_STATES):
            block.cost_retinopathy[lane] += years * block.eye_price[eye - 1, lane] * block.in_eye[eye, lane]
        block.cost_stroke[lane] += years * block.stroke_price[lane] * block.in_stroke[PAST_STROKE, lane]
        block.cost_heart_failure[lane] += years * block.failure_price[lane] * block.in_failure[lane]
    for lane in range(LANES):
        # The annual cost of ESRD already includes all routine care.
        in_care = years * (block.alive[lane] - block.in_kidney[ESRD, lane])
        uncomplicated = block.joint[NORMAL, NORMAL, NORMAL, NORMAL, lane]
        uncomplicated += block.joint[HEART_FAILURE, NORMAL, NORMAL, NORMAL, lane]
        uncomplicated *= years * block.nerve_total[lane]
        block.cost_glycemic[lane] += in_care * block.glycemic_price[lane]
        block.cost_hypertension[lane] += (in_care - uncomplicated) * block.hypertension_price[lane]
        block.cost_hypertension[lane] += uncomplicated * block.uncomplicated_hypertension_price[lane]
        block.cost_cholesterol[lane] += in_care * block.cholesterol_price[lane]
        block.cost_normal_medical[lane] += in_care * block.normal_medical_price[lane]
        block.cost_interventions[lane] += years * block.alive[lane] * block.intervention_price[lane]
        block.cost_prevention[lane] += years * block.alive[lane] * block.prevention_price[lane]
