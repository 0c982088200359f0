"""Counts who is in each state, and what a year there is worth and costs."""

from sequela.models.diabetes.cohort.kernel.block import (
    AMPUTATION,
    BLIND,
    ESRD,
    EYE_STATES,
    FIRST_STATE_ROW,
    FIRST_WORTH,
    HEART_FAILURE,
    HEART_STATES,
    KIDNEY_STATES,
    MICROALBUMINURIA,
    NEPHROPATHY,
    NERVE_STATES,
    NEUROPATHY,
    NORMAL,
    PAST_STROKE,
    PHOTOCOAGULATION,
    STATES_PER_FAILURE_STATE,
    STROKE_STATES,
    Block,
)
from sequela.numerics.compiled import helper
from sequela.numerics.lanes import LANES, Lanes, at_least_zero

# How far apart each path's states are in `state`.
_HEART_STRIDE = STROKE_STATES
_EYE_STRIDE = HEART_STATES * _HEART_STRIDE
_KIDNEY_STRIDE = EYE_STATES * _EYE_STRIDE


@helper
def count_states(block: Block, failure_states: int, additive_utilities: bool) -> None:
    """Fill in the levels, the sums of `state`, and `utility`."""
    block.nerve_total = block.nerve[NORMAL] + block.nerve[NEUROPATHY] + block.nerve[AMPUTATION]
    _sum_states(block, NORMAL)
    if failure_states > 1:
        block.in_failure = _sum_states(block, HEART_FAILURE) * block.nerve_total
    _count_paths(block)
    if additive_utilities:
        block.utility = _sum_of_terms(block)
    else:
        block.utility = _joint_utility(block, NORMAL)
        if failure_states > 1:
            block.utility += _joint_utility(block, HEART_FAILURE)


@helper
def _sum_states(block: Block, failure: int) -> Lanes:
    """Begin the sums with those who have no heart failure, or add those who have. Gives their total."""
    everyone = 0.0
    for kidney in range(KIDNEY_STATES):
        all_normal = all_treated = all_blind = 0.0
        for heart in range(HEART_STATES):
            for stroke in range(STROKE_STATES):
                normal = block.state[failure, kidney, NORMAL, heart, stroke]
                treated = block.state[failure, kidney, PHOTOCOAGULATION, heart, stroke]
                blind = block.state[failure, kidney, BLIND, heart, stroke]
                all_normal, all_treated, all_blind = all_normal + normal, all_treated + treated, all_blind + blind
                people = normal + treated + blind
                if failure:
                    block.joint_with_failure[kidney, heart, stroke] = people
                    people += block.joint[kidney, heart, stroke]
                block.joint[kidney, heart, stroke] = people
        everyone += all_normal + all_treated + all_blind
        if failure:
            all_normal += block.kidney_eye[kidney, NORMAL]
            all_treated += block.kidney_eye[kidney, PHOTOCOAGULATION]
            all_blind += block.kidney_eye[kidney, BLIND]
        block.kidney_eye[kidney, NORMAL], block.kidney_eye[kidney, PHOTOCOAGULATION] = all_normal, all_treated
        block.kidney_eye[kidney, BLIND] = all_blind
    return everyone


@helper
def _joint_utility(block: Block, failure: int) -> Lanes:
    normal, neuropathy, amputation = block.nerve[NORMAL], block.nerve[NEUROPATHY], block.nerve[AMPUTATION]
    utility = block.utilities_in_lanes
    for row in range(STATES_PER_FAILURE_STATE // LANES):
        worth = normal * utility[NORMAL, failure, row] + neuropathy * utility[NEUROPATHY, failure, row]
        block.worth[row] = worth + amputation * utility[AMPUTATION, failure, row]
    # In four sums, so that no addition waits for the one before.
    one = two = three = four = 0.0
    for row in range(STATES_PER_FAILURE_STATE // 4):
        state, place = FIRST_STATE_ROW + failure * STATES_PER_FAILURE_STATE + 4 * row, FIRST_WORTH + 4 * row
        one += block.rows[state] * block.numbers[place]
        two += block.rows[state + 1] * block.numbers[place + 1]
        three += block.rows[state + 2] * block.numbers[place + 2]
        four += block.rows[state + 3] * block.numbers[place + 3]
    return one + two + (three + four)


@helper
def _sum_of_terms(block: Block) -> Lanes:
    """Each complication's term is the utility of the state that has it alone."""
    alone = block.state_utility
    total = block.in_stroke[PAST_STROKE] * alone[NORMAL, PAST_STROKE]
    total += block.in_failure * alone[NORMAL, STATES_PER_FAILURE_STATE]
    for kidney in range(1, KIDNEY_STATES):
        total += block.in_kidney[kidney] * alone[NORMAL, kidney * _KIDNEY_STRIDE]
    for eye in range(1, EYE_STATES):
        total += block.in_eye[eye] * alone[NORMAL, eye * _EYE_STRIDE]
    for heart in range(1, HEART_STATES):
        total += block.in_heart[heart] * alone[NORMAL, heart * _HEART_STRIDE]
    for nerve in range(1, NERVE_STATES):
        total += block.in_nerve[nerve] * alone[nerve, NORMAL]
    return total


@helper
def _count_paths(block: Block) -> None:
    joint, kidney_eye, nerve_total = block.joint, block.kidney_eye, block.nerve_total
    everyone = 0.0
    for kidney in range(KIDNEY_STATES):
        people = kidney_eye[kidney, NORMAL] + kidney_eye[kidney, PHOTOCOAGULATION] + kidney_eye[kidney, BLIND]
        block.in_kidney[kidney] = people * nerve_total
        everyone += people
    block.alive = everyone * nerve_total
    for nerve in range(NERVE_STATES):
        block.in_nerve[nerve] = everyone * block.nerve[nerve]
    for eye in range(EYE_STATES):
        people = kidney_eye[NORMAL, eye] + kidney_eye[MICROALBUMINURIA, eye]
        block.in_eye[eye] = (people + kidney_eye[NEPHROPATHY, eye] + kidney_eye[ESRD, eye]) * nerve_total
    no_stroke = past_stroke = 0.0
    for heart in range(HEART_STATES):
        for stroke in range(STROKE_STATES):
            people = joint[MICROALBUMINURIA, heart, stroke] + joint[NEPHROPATHY, heart, stroke]
            block.by_pressure[0, heart, stroke] = joint[NORMAL, heart, stroke]
            block.by_pressure[1, heart, stroke] = people + joint[ESRD, heart, stroke]
        without = block.by_pressure[0, heart, NORMAL] + block.by_pressure[1, heart, NORMAL]
        struck = block.by_pressure[0, heart, PAST_STROKE] + block.by_pressure[1, heart, PAST_STROKE]
        block.in_heart[heart] = (without + struck) * nerve_total
        no_stroke, past_stroke = no_stroke + without, past_stroke + struck
    block.in_stroke[NORMAL], block.in_stroke[PAST_STROKE] = no_stroke * nerve_total, past_stroke * nerve_total


@helper
def forget_eyes(block: Block, failure_states: int) -> None:
    """Count everyone as having normal eyes."""
    for failure in range(failure_states):
        for kidney in range(KIDNEY_STATES):
            for eye in range(1, EYE_STATES):
                for heart in range(HEART_STATES):
                    for stroke in range(STROKE_STATES):
                        people = block.state[failure, kidney, eye, heart, stroke]
                        block.state[failure, kidney, NORMAL, heart, stroke] += people


@helper
def count_living(block: Block, failure_states: int) -> Lanes:
    """After `forget_eyes`."""
    no_stroke = past_stroke = 0.0
    for failure in range(failure_states):
        for kidney in range(KIDNEY_STATES):
            for heart in range(HEART_STATES):
                no_stroke += block.state[failure, kidney, NORMAL, heart, NORMAL]
                past_stroke += block.state[failure, kidney, NORMAL, heart, PAST_STROKE]
    return (no_stroke + past_stroke) * (block.nerve[NORMAL] + block.nerve[NEUROPATHY] + block.nerve[AMPUTATION])


@helper
def value_states(block: Block, failure_states: int, years: float) -> None:
    """Add the life years, QALYs and annual costs of spending this part of a year in the present states."""
    alive = block.alive
    block.life_years += years * alive
    block.qalys += years * (
        block.utility
        + block.utility_of_anyone * alive
        + block.utility_of_normal_kidneys * block.in_kidney[NORMAL]
        + block.utility_of_nerve_damage * (block.in_nerve[NEUROPATHY] + block.in_nerve[AMPUTATION])
    )
    if block.best_utility + block.most_added_utility > 1:
        block.qalys -= years * _utility_above_one(block, failure_states)
    for kidney in range(1, KIDNEY_STATES):
        block.cost_nephropathy += years * block.kidney_price[kidney - 1] * block.in_kidney[kidney]
    for nerve in range(1, NERVE_STATES):
        block.cost_neuropathy += years * block.nerve_price[nerve - 1] * block.in_nerve[nerve]
    for eye in range(1, EYE_STATES):
        block.cost_retinopathy += years * block.eye_price[eye - 1] * block.in_eye[eye]
    block.cost_stroke += years * block.stroke_price * block.in_stroke[PAST_STROKE]
    block.cost_heart_failure += years * block.failure_price * block.in_failure
    # The annual cost of ESRD already includes all routine care.
    in_care = years * (alive - block.in_kidney[ESRD])
    uncomplicated = years * block.nerve_total * block.joint[NORMAL, NORMAL, NORMAL]
    block.cost_glycemic += in_care * block.glycemic_price
    block.cost_hypertension += (in_care - uncomplicated) * block.hypertension_price
    block.cost_hypertension += uncomplicated * block.uncomplicated_hypertension_price
    block.cost_cholesterol += in_care * block.cholesterol_price
    block.cost_normal_medical += in_care * block.normal_medical_price
    block.cost_interventions += years * block.intervention_price * alive
    block.cost_prevention += years * block.prevention_price * alive


@helper
def _utility_above_one(block: Block, failure_states: int) -> Lanes:
    excess = 0.0
    for nerve in range(NERVE_STATES):
        added = block.utility_of_anyone + (block.utility_of_nerve_damage if nerve else 0.0)
        for state in range(failure_states * STATES_PER_FAILURE_STATE):
            if block.state_utility[nerve, state] + block.most_added_utility > 1:
                has_normal_kidneys = state % STATES_PER_FAILURE_STATE < _KIDNEY_STRIDE
                above = block.state_utility[nerve, state] + added - 1
                above_by_lane = above + block.utility_of_normal_kidneys * (1.0 if has_normal_kidneys else 0.0)
                excess += block.nerve[nerve] * block.rows[FIRST_STATE_ROW + state] * at_least_zero(above_by_lane)
    return excess
