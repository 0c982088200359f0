"""Counts who is in each state, and what a year there is worth and costs."""

from sequela.base.frozen import Array
from sequela.models.diabetes.cohort.kernel.block import (
    AMPUTATION,
    ESRD,
    EYE_STATES,
    HEART_FAILURE,
    HEART_STATES,
    KIDNEY_STATES,
    NERVE_STATES,
    NEUROPATHY,
    NORMAL,
    PAST_STROKE,
    STROKE_STATES,
    Block,
)
from sequela.numerics.compiled import helper


@helper
def count_states(block: Block, failure_states: int, utilities: Array) -> None:
    """Fill in the levels and the partial sums of `state`. `utilities` is by state and then nerve state, flat."""
    block.nerve_total = block.nerve[NORMAL] + block.nerve[NEUROPATHY]
    block.nerve_total += block.nerve[AMPUTATION]
    normal = neuropathy = amputation = 0.0
    position = 0
    for failure in range(failure_states):
        for kidney in range(KIDNEY_STATES):
            _sum_over_eyes(block, failure, kidney)
            for eye in range(EYE_STATES):
                total = block.kidney_eye[kidney, eye] if failure else 0.0
                for heart in range(HEART_STATES):
                    for stroke in range(STROKE_STATES):
                        people = block.state[failure, kidney, eye, heart, stroke]
                        total += people
                        normal += people * utilities[position + NORMAL]
                        neuropathy += people * utilities[position + NEUROPATHY]
                        amputation += people * utilities[position + AMPUTATION]
                        position += NERVE_STATES
                block.kidney_eye[kidney, eye] = total
    block.utility = (
        normal * block.nerve[NORMAL] + neuropathy * block.nerve[NEUROPATHY] + amputation * block.nerve[AMPUTATION]
    )
    _count_paths(block, failure_states)


@helper
def _sum_over_eyes(block: Block, failure: int, kidney: int) -> None:
    for heart in range(HEART_STATES):
        for stroke in range(STROKE_STATES):
            total = 0.0
            for eye in range(EYE_STATES):
                total += block.state[failure, kidney, eye, heart, stroke]
            block.joint[failure, kidney, heart, stroke] = total


@helper
def _count_paths(block: Block, failure_states: int) -> None:
    everyone = 0.0
    for kidney in range(KIDNEY_STATES):
        people = 0.0
        for eye in range(EYE_STATES):
            people += block.kidney_eye[kidney, eye]
        block.in_kidney[kidney] = people * block.nerve_total
        everyone += people
    block.state_total = everyone
    block.alive = everyone * block.nerve_total
    for nerve in range(NERVE_STATES):
        block.in_nerve[nerve] = everyone * block.nerve[nerve]
    for eye in range(EYE_STATES):
        people = 0.0
        for kidney in range(KIDNEY_STATES):
            people += block.kidney_eye[kidney, eye]
        block.in_eye[eye] = people * block.nerve_total
    block.in_stroke[NORMAL] = block.in_stroke[PAST_STROKE] = block.in_failure = 0.0
    for heart in range(HEART_STATES):
        block.in_heart[heart] = 0.0
    for failure in range(failure_states):
        for heart in range(HEART_STATES):
            for stroke in range(STROKE_STATES):
                people = 0.0
                for kidney in range(KIDNEY_STATES):
                    people += block.joint[failure, kidney, heart, stroke]
                people *= block.nerve_total
                block.in_heart[heart] += people
                block.in_stroke[stroke] += people
                block.in_failure += people * failure


@helper
def value_states(block: Block, years: float) -> None:
    """Add the life years, QALYs and annual costs of spending this part of a year in the present states."""
    alive = block.alive
    block.life_years += years * alive
    block.qalys += years * (
        block.utility
        + block.utility_of_anyone * alive
        + block.utility_of_normal_kidneys * block.in_kidney[NORMAL]
        + block.utility_of_nerve_damage * (alive - block.in_nerve[NORMAL])
    )
    for kidney in range(1, KIDNEY_STATES):
        price = block.kidney_price[kidney - 1]
        block.cost_nephropathy += years * price * block.in_kidney[kidney]
    for nerve in range(1, NERVE_STATES):
        block.cost_neuropathy += years * block.nerve_price[nerve - 1] * block.in_nerve[nerve]
    for eye in range(1, EYE_STATES):
        block.cost_retinopathy += years * block.eye_price[eye - 1] * block.in_eye[eye]
    block.cost_stroke += years * block.stroke_price * block.in_stroke[PAST_STROKE]
    block.cost_heart_failure += years * block.failure_price * block.in_failure
    # The annual cost of ESRD already includes all routine care.
    in_care = years * (block.alive - block.in_kidney[ESRD])
    uncomplicated = block.joint[NORMAL, NORMAL, NORMAL, NORMAL]
    uncomplicated += block.joint[HEART_FAILURE, NORMAL, NORMAL, NORMAL]
    uncomplicated *= years * block.nerve_total
    block.cost_glycemic += in_care * block.glycemic_price
    block.cost_hypertension += (in_care - uncomplicated) * block.hypertension_price
    block.cost_hypertension += uncomplicated * block.uncomplicated_hypertension_price
    block.cost_cholesterol += in_care * block.cholesterol_price
    block.cost_normal_medical += in_care * block.normal_medical_price
    block.cost_interventions += years * block.alive * block.intervention_price
    block.cost_prevention += years * block.alive * block.prevention_price
