"""Counts a year's first events and deaths, and their one-time costs, from the states at its start."""

from sequela.compiled import helper
from sequela.models.diabetes.kernel.block import (
    AMPUTATION,
    ANGINA,
    ESRD,
    FIRST_ANGINA,
    FIRST_MI,
    HEART_STATES,
    KIDNEY_STATES,
    LANES,
    MICROALBUMINURIA,
    NEPHROPATHY,
    NERVE_STATES,
    NEUROPATHY,
    NORMAL,
    PAST_MI,
    PAST_STROKE,
    PHOTOCOAGULATION,
    STROKE_STATES,
    Block,
)


@helper
def count_events(block: Block, failure_states: int) -> None:
    _count_microvascular_events(block)
    for failure in range(failure_states):
        for kidney in range(KIDNEY_STATES):
            _count_first_cardiovascular_events(block, failure, kidney)
            _count_path_deaths(block, failure, kidney)
    if failure_states > 1:
        _count_heart_failure(block)
    _count_coronary_routes(block)
    _charge_one_time_costs(block)


@helper
def _count_microvascular_events(block: Block) -> None:
    for lane in range(LANES):
        micro = block.in_kidney[NORMAL, lane] * block.kidney_worsens[NORMAL, lane]
        clinical = block.in_kidney[MICROALBUMINURIA, lane] * block.kidney_worsens[MICROALBUMINURIA, lane]
        failed = block.in_kidney[NEPHROPATHY, lane] * block.kidney_worsens[NEPHROPATHY, lane]
        block.new_microalbuminuria[lane], block.new_nephropathy[lane], block.new_esrd[lane] = (
            micro,
            clinical,
            failed,
        )
        block.cost_nephropathy[lane] += (
            micro * block.kidney_event_price[NORMAL, lane]
            + clinical * block.kidney_event_price[MICROALBUMINURIA, lane]
            + failed * block.kidney_event_price[NEPHROPATHY, lane]
        )

        block.new_neuropathy[lane] = block.in_nerve[NORMAL, lane] * block.nerve_worsens[NORMAL, lane]
        block.new_amputation[lane] = block.in_nerve[NEUROPATHY, lane] * block.nerve_worsens[NEUROPATHY, lane]
        for nerve in range(NERVE_STATES):
            block.cost_neuropathy[lane] += block.in_nerve[nerve, lane] * block.nerve_event_price[nerve, lane]

        treated = 0.0
        for kidney in range(KIDNEY_STATES):
            treated += block.kidney_eye[kidney, NORMAL, lane] * block.photocoagulation[min(kidney, 1), lane]
        treated *= block.nerve_total[lane]
        blinded = block.in_eye[PHOTOCOAGULATION, lane] * block.blindness[lane]
        block.new_photocoagulation[lane], block.new_blind[lane] = treated, blinded
        block.cost_retinopathy[lane] += treated * block.eye_event_price[NORMAL, lane]
        block.cost_retinopathy[lane] += blinded * block.eye_event_price[PHOTOCOAGULATION, lane]


@helper
def _count_first_cardiovascular_events(block: Block, failure: int, kidney: int) -> None:
    """For now `new_mi` counts only those whose first CHD event it is."""
    joint, pressure = block.joint, min(kidney, 1)
    for lane in range(LANES):
        no_chd = (
            joint[failure, kidney, NORMAL, NORMAL, lane] + joint[failure, kidney, NORMAL, PAST_STROKE, lane]
        )
        no_stroke = 0.0
        for heart in range(HEART_STATES):
            no_stroke += joint[failure, kidney, heart, NORMAL, lane]
        block.new_mi[lane] += no_chd * block.nerve_total[lane] * block.first_mi[pressure, lane]
        block.new_angina[lane] += no_chd * block.nerve_total[lane] * block.first_angina[pressure, lane]
        block.new_stroke[lane] += no_stroke * block.nerve_total[lane] * block.first_stroke[pressure, lane]


@helper
def _count_path_deaths(block: Block, failure: int, kidney: int) -> None:
    """Each death has one cause, in the order CHD, stroke, ESRD, amputation, heart failure, other."""
    pressure = min(kidney, 1)
    has_esrd = 1.0 if kidney == ESRD else 0.0
    for lane in range(LANES):
        of_chd = of_stroke = spared = 0.0
        for heart in range(HEART_STATES):
            heart_survival = block.heart_survival[pressure, heart, lane]
            for stroke in range(STROKE_STATES):
                people = block.joint[failure, kidney, heart, stroke, lane]
                stroke_survival = block.stroke_survival[pressure, stroke, lane]
                of_chd += people * (1 - heart_survival)
                of_stroke += people * heart_survival * (1 - stroke_survival)
                spared += people * heart_survival * stroke_survival
        of_esrd = spared * has_esrd * block.esrd_death[lane]
        spared -= of_esrd
        of_failure = spared * failure * block.failure_death[lane]
        everyone, fatal_amputation = block.nerve_total[lane], _fatal_amputations(block, lane)
        block.died_of_chd[lane] += of_chd * everyone
        block.died_of_stroke[lane] += of_stroke * everyone
        block.died_of_esrd[lane] += of_esrd * everyone
        block.died_of_amputation[lane] += spared * fatal_amputation
        block.died_of_heart_failure[lane] += of_failure * (everyone - fatal_amputation)
        block.died_of_other[lane] += (
            (spared - of_failure) * (everyone - fatal_amputation) * block.other_death[lane]
        )


@helper
def _fatal_amputations(block: Block, lane: int) -> float:
    """As a part of `nerve`."""
    first = block.nerve[NEUROPATHY, lane] * block.nerve_worsens[NEUROPATHY, lane]
    later = block.nerve[AMPUTATION, lane] * block.nerve_worsens[AMPUTATION, lane]
    fatal: float = (first + later) * block.amputation_fatality[lane]
    return fatal


@helper
def _count_heart_failure(block: Block) -> None:
    for kidney in range(KIDNEY_STATES):
        for heart in range(HEART_STATES):
            for lane in range(LANES):
                people = block.joint[NORMAL, kidney, heart, NORMAL, lane]
                people += block.joint[NORMAL, kidney, heart, PAST_STROKE, lane]
                onset = people * block.nerve_total[lane] * block.failure_onset[min(kidney, 1), heart, lane]
                block.new_heart_failure[lane] += onset
                block.cost_heart_failure[lane] += onset * block.failure_event_price[lane]


@helper
def _count_coronary_routes(block: Block) -> None:
    for lane in range(LANES):
        first_mi, first_angina = block.new_mi[lane], block.new_angina[lane]
        angina, past_mi = block.in_heart[ANGINA, lane], block.in_heart[PAST_MI, lane]
        block.new_chd[lane] = first_mi + first_angina
        block.new_mi[lane] += first_angina * block.route_has_mi[FIRST_ANGINA, lane]
        block.new_mi[lane] += angina * block.route_has_mi[ANGINA, lane]
        block.cost_chd[lane] += (
            first_mi * block.route_price[FIRST_MI, lane]
            + first_angina * block.route_price[FIRST_ANGINA, lane]
            + angina * block.route_price[ANGINA, lane]
            + past_mi * block.route_price[PAST_MI, lane]
        )
        block.fatal_mi[lane] = (
            first_mi * block.route_has_fatal_mi[FIRST_MI, lane]
            + first_angina * block.route_has_fatal_mi[FIRST_ANGINA, lane]
            + angina * block.route_has_fatal_mi[ANGINA, lane]
            + past_mi * block.route_has_fatal_mi[PAST_MI, lane]
        )


@helper
def _charge_one_time_costs(block: Block) -> None:
    for lane in range(LANES):
        survived_stroke = block.new_stroke[lane] * (1 - block.stroke_fatality[lane])
        block.cost_stroke[lane] += survived_stroke * block.stroke_event_price[lane]
        block.cost_smoking[lane] += block.alive[lane] * block.smoking_price[lane]
        block.cost_interventions[lane] += block.alive[lane] * block.intervention_event_price[lane]

        deaths = block.died_of_chd[lane] + block.died_of_stroke[lane] + block.died_of_esrd[lane]
        deaths += (
            block.died_of_amputation[lane] + block.died_of_heart_failure[lane] + block.died_of_other[lane]
        )
        # A fatal MI or amputation has its own cost. The two are independent, so their overlap is a product.
        amputation = _fatal_amputations(block, lane)
        overlap = block.fatal_mi[lane] * amputation / max(block.nerve_total[lane], 1e-300)
        with_own_cost = block.fatal_mi[lane] + amputation * block.state_total[lane] - overlap
        block.cost_death[lane] += (deaths - with_own_cost) * block.death_price[lane]
