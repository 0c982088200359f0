"""Counts a year's first events and deaths, and their one-time costs, from the states at its start."""

from sequela.models.diabetes.cohort.kernel.block import (
    AMPUTATION,
    ANGINA,
    ESRD,
    FIRST_ANGINA,
    FIRST_MI,
    HEART_STATES,
    KIDNEY_STATES,
    MICROALBUMINURIA,
    NEPHROPATHY,
    NERVE_STATES,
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
def count_events(block: Block, failure_states: int) -> None:
    _count_microvascular_events(block)
    for failure in range(failure_states):
        _count_cardiovascular_paths(block, failure)
    if failure_states > 1:
        _count_heart_failure(block)
    _count_coronary_routes(block)
    _charge_one_time_costs(block)


@helper
def _count_microvascular_events(block: Block) -> None:
    micro = block.in_kidney[NORMAL] * block.kidney_worsens[NORMAL]
    clinical = block.in_kidney[MICROALBUMINURIA] * block.kidney_worsens[MICROALBUMINURIA]
    failed = block.in_kidney[NEPHROPATHY] * block.kidney_worsens[NEPHROPATHY]
    block.new_microalbuminuria, block.new_nephropathy, block.new_esrd = (micro, clinical, failed)
    block.cost_nephropathy += (
        micro * block.kidney_event_price[NORMAL]
        + clinical * block.kidney_event_price[MICROALBUMINURIA]
        + failed * block.kidney_event_price[NEPHROPATHY]
    )

    block.new_neuropathy = block.in_nerve[NORMAL] * block.nerve_worsens[NORMAL]
    block.new_amputation = block.in_nerve[NEUROPATHY] * block.nerve_worsens[NEUROPATHY]
    for nerve in range(NERVE_STATES):
        block.cost_neuropathy += block.in_nerve[nerve] * block.nerve_event_price[nerve]

    treated = 0.0
    for kidney in range(KIDNEY_STATES):
        treated += block.kidney_eye[kidney, NORMAL] * block.photocoagulation[min(kidney, 1)]
    treated *= block.nerve_total
    blinded = block.in_eye[PHOTOCOAGULATION] * block.blindness
    block.new_photocoagulation, block.new_blind = treated, blinded
    block.cost_retinopathy += treated * block.eye_event_price[NORMAL]
    block.cost_retinopathy += blinded * block.eye_event_price[PHOTOCOAGULATION]


@helper
def _count_cardiovascular_paths(block: Block, failure: int) -> None:
    """First events, of which `new_mi` for now holds only those that begin CHD, and the year's deaths.

    Each death has one cause, in the order CHD, stroke, ESRD, amputation, heart failure, other.
    """
    everyone, joint = block.nerve_total, block.joint
    of_chd = of_stroke = spared = of_esrd = 0.0
    for pressure in range(PRESSURES):
        no_chd = no_stroke = 0.0
        for heart in range(HEART_STATES):
            for stroke in range(STROKE_STATES):
                heart_survival = block.heart_survival[pressure, heart]
                survival = heart_survival * block.stroke_survival[pressure, stroke]
                people = joint[failure, NORMAL, heart, stroke]
                if pressure:
                    people = joint[failure, ESRD, heart, stroke]
                    of_esrd += people * survival
                    people += (
                        joint[failure, MICROALBUMINURIA, heart, stroke] + joint[failure, NEPHROPATHY, heart, stroke]
                    )
                if heart == NORMAL:
                    no_chd += people
                if stroke == NORMAL:
                    no_stroke += people
                of_chd += people * (1 - heart_survival)
                of_stroke += people * (heart_survival - survival)
                spared += people * survival
        block.new_mi += no_chd * everyone * block.first_mi[pressure]
        block.new_angina += no_chd * everyone * block.first_angina[pressure]
        block.new_stroke += no_stroke * everyone * block.first_stroke[pressure]
    of_esrd *= block.esrd_death
    spared -= of_esrd
    of_failure = spared * failure * block.failure_death
    fatal_amputation = _fatal_amputations(block)
    block.died_of_chd += of_chd * everyone
    block.died_of_stroke += of_stroke * everyone
    block.died_of_esrd += of_esrd * everyone
    block.died_of_amputation += spared * fatal_amputation
    block.died_of_heart_failure += of_failure * (everyone - fatal_amputation)
    block.died_of_other += (spared - of_failure) * (everyone - fatal_amputation) * block.other_death


@helper
def _fatal_amputations(block: Block) -> Lanes:
    """As a part of `nerve`."""
    first = block.nerve[NEUROPATHY] * block.nerve_worsens[NEUROPATHY]
    later = block.nerve[AMPUTATION] * block.nerve_worsens[AMPUTATION]
    return (first + later) * block.amputation_fatality


@helper
def _count_heart_failure(block: Block) -> None:
    for kidney in range(KIDNEY_STATES):
        for heart in range(HEART_STATES):
            people = block.joint[NORMAL, kidney, heart, NORMAL]
            people += block.joint[NORMAL, kidney, heart, PAST_STROKE]
            onset = people * block.nerve_total * block.failure_onset[min(kidney, 1), heart]
            block.new_heart_failure += onset
            block.cost_heart_failure += onset * block.failure_event_price


@helper
def _count_coronary_routes(block: Block) -> None:
    first_mi, first_angina = block.new_mi, block.new_angina
    angina, past_mi = block.in_heart[ANGINA], block.in_heart[PAST_MI]
    block.new_chd = first_mi + first_angina
    block.new_mi += first_angina * block.route_has_mi[FIRST_ANGINA]
    block.new_mi += angina * block.route_has_mi[ANGINA]
    block.cost_chd += (
        first_mi * block.route_price[FIRST_MI]
        + first_angina * block.route_price[FIRST_ANGINA]
        + angina * block.route_price[ANGINA]
        + past_mi * block.route_price[PAST_MI]
    )
    block.fatal_mi = (
        first_mi * block.route_has_fatal_mi[FIRST_MI]
        + first_angina * block.route_has_fatal_mi[FIRST_ANGINA]
        + angina * block.route_has_fatal_mi[ANGINA]
        + past_mi * block.route_has_fatal_mi[PAST_MI]
    )


@helper
def _charge_one_time_costs(block: Block) -> None:
    survived_stroke = block.new_stroke * (1 - block.stroke_fatality)
    block.cost_stroke += survived_stroke * block.stroke_event_price
    block.cost_smoking += block.alive * block.smoking_price
    block.cost_interventions += block.alive * block.intervention_event_price

    deaths = block.died_of_chd + block.died_of_stroke + block.died_of_esrd
    deaths += block.died_of_amputation + block.died_of_heart_failure + block.died_of_other
    # A fatal MI or amputation has its own cost. The two are independent, so their overlap is a product.
    amputation = _fatal_amputations(block)
    overlap = block.fatal_mi * amputation / (block.nerve_total + 1e-300)
    with_own_cost = block.fatal_mi + amputation * block.state_total - overlap
    block.cost_death += (deaths - with_own_cost) * block.death_price
