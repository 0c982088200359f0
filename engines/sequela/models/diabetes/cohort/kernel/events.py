"""Counts a year's events and deaths, and their one-time costs, from the states at its start."""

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
    _count_kidney_and_eye_events(block)
    _count_nerve_events(block)
    _count_cardiovascular_events(block)
    if failure_states > 1:
        _count_heart_failure(block)
    block.cost_smoking += block.alive * block.smoking_price
    block.cost_interventions += block.alive * block.intervention_event_price


@helper
def _count_kidney_and_eye_events(block: Block) -> None:
    micro = block.in_kidney[NORMAL] * block.kidney_worsens[NORMAL]
    clinical = block.in_kidney[MICROALBUMINURIA] * block.kidney_worsens[MICROALBUMINURIA]
    failed = block.in_kidney[NEPHROPATHY] * block.kidney_worsens[NEPHROPATHY]
    block.new_microalbuminuria, block.new_nephropathy, block.new_esrd = (micro, clinical, failed)
    block.cost_nephropathy += (
        micro * block.kidney_event_price[NORMAL]
        + clinical * block.kidney_event_price[MICROALBUMINURIA]
        + failed * block.kidney_event_price[NEPHROPATHY]
    )

    treated = 0.0
    for kidney in range(KIDNEY_STATES):
        treated += block.kidney_eye[kidney, NORMAL] * block.photocoagulation[min(kidney, 1)]
    treated *= block.nerve_total
    blinded = block.in_eye[PHOTOCOAGULATION] * block.blindness
    block.new_photocoagulation, block.new_blind = treated, blinded
    block.cost_retinopathy += treated * block.eye_event_price[NORMAL]
    block.cost_retinopathy += blinded * block.eye_event_price[PHOTOCOAGULATION]


@helper
def _count_nerve_events(block: Block) -> None:
    block.new_neuropathy = block.in_nerve[NORMAL] * block.nerve_worsens[NORMAL]
    block.new_amputation = block.in_nerve[NEUROPATHY] * block.nerve_worsens[NEUROPATHY]
    block.repeat_amputation = block.in_nerve[AMPUTATION] * block.nerve_worsens[AMPUTATION]
    block.repeat_foot_ulcer = (block.in_nerve[NEUROPATHY] + block.in_nerve[AMPUTATION]) * block.foot_ulcer
    block.cost_neuropathy += (
        block.new_neuropathy * block.neuropathy_event_price
        + (block.new_amputation + block.repeat_amputation) * block.amputation_price
        + block.repeat_foot_ulcer * block.foot_ulcer_price
    )


@helper
def _count_cardiovascular_events(block: Block) -> None:
    first_mi = first_angina = strokes = 0.0
    for pressure in range(PRESSURES):
        people = block.by_pressure
        no_chd = (people[pressure, NORMAL, NORMAL] + people[pressure, NORMAL, PAST_STROKE]) * block.nerve_total
        no_stroke = people[pressure, NORMAL, NORMAL] + people[pressure, ANGINA, NORMAL]
        no_stroke += people[pressure, PAST_MI, NORMAL]
        first_mi += no_chd * block.first_mi[pressure]
        first_angina += no_chd * block.first_angina[pressure]
        strokes += no_stroke * block.nerve_total * block.first_stroke[pressure]
    angina, past_mi = block.in_heart[ANGINA], block.in_heart[PAST_MI]
    block.new_stroke, block.new_angina, block.new_chd = strokes, first_angina, first_mi + first_angina
    block.new_mi = first_mi + first_angina * block.route_has_mi[FIRST_ANGINA] + angina * block.route_has_mi[ANGINA]
    block.repeat_mi = first_mi * block.second_mi + past_mi * block.route_has_mi[PAST_MI]
    block.cost_stroke += strokes * ((1 - block.stroke_fatality) * block.stroke_event_price)
    block.cost_chd += (
        first_mi * block.route_price[FIRST_MI]
        + first_angina * block.route_price[FIRST_ANGINA]
        + angina * block.route_price[ANGINA]
        + past_mi * block.route_price[PAST_MI]
    )
    fatal_mi = (
        first_mi * block.route_has_fatal_mi[FIRST_MI]
        + first_angina * block.route_has_fatal_mi[FIRST_ANGINA]
        + angina * block.route_has_fatal_mi[ANGINA]
        + past_mi * block.route_has_fatal_mi[PAST_MI]
    )
    # A fatal MI or amputation has its own cost, and the two are independent.
    escaping_amputation = 1 - _fatal_amputations(block) / (block.nerve_total + 1e-300)
    block.without_own_death_cost = (block.alive - fatal_mi) * escaping_amputation


@helper
def _fatal_amputations(block: Block) -> float:
    """As a part of `nerve`."""
    first = block.nerve[NEUROPATHY] * block.nerve_worsens[NEUROPATHY]
    later = block.nerve[AMPUTATION] * block.nerve_worsens[AMPUTATION]
    fatal: float = (first + later) * block.amputation_fatality
    return fatal


@helper
def _count_heart_failure(block: Block) -> None:
    onset = 0.0
    for kidney in range(KIDNEY_STATES):
        for heart in range(HEART_STATES):
            at_risk = 0.0
            for stroke in range(STROKE_STATES):
                at_risk += block.joint[kidney, heart, stroke] - block.joint_with_failure[kidney, heart, stroke]
            onset += at_risk * block.failure_onset[min(kidney, 1), heart]
    block.new_heart_failure = onset * block.nerve_total
    block.cost_heart_failure += block.new_heart_failure * block.failure_event_price


@helper
def charge_deaths(block: Block) -> None:
    """Once the year's survivors have been counted."""
    block.cost_death += (block.without_own_death_cost - block.alive) * block.death_price


@helper
def count_causes_of_death(block: Block, failure_states: int) -> None:
    """Each death has one cause, in the order CHD, stroke, ESRD, amputation, heart failure, other."""
    of_chd = of_stroke = of_esrd = spared = spared_with_failure = 0.0
    for pressure in range(PRESSURES):
        first, later = block.first_stroke[pressure] * block.stroke_fatality, block.past_stroke_death
        for heart in range(HEART_STATES):
            survival = _heart_survival(block, pressure, heart)
            without, past = block.by_pressure[pressure, heart, NORMAL], block.by_pressure[pressure, heart, PAST_STROKE]
            of_chd += (without + past) * (1 - survival)
            of_stroke += (without * first + past * later) * survival
            spared += (without * (1 - first) + past * (1 - later)) * survival
            if pressure:
                without, past = block.joint[ESRD, heart, NORMAL], block.joint[ESRD, heart, PAST_STROKE]
                of_esrd += (without * (1 - first) + past * (1 - later)) * survival
            if failure_states > 1:
                without = _with_failure(block, pressure, heart, NORMAL)
                past = _with_failure(block, pressure, heart, PAST_STROKE)
                spared_with_failure += (without * (1 - first) + past * (1 - later)) * survival
    of_esrd *= block.esrd_death
    spared -= of_esrd
    everyone, fatal_amputation = block.nerve_total, _fatal_amputations(block)
    of_failure = spared_with_failure * block.failure_death
    block.died_of_chd = of_chd * everyone
    block.died_of_stroke = of_stroke * everyone
    block.died_of_esrd = of_esrd * everyone
    block.died_of_amputation = spared * fatal_amputation
    block.died_of_heart_failure = of_failure * (everyone - fatal_amputation)
    block.died_of_other = (spared - of_failure) * ((everyone - fatal_amputation) * block.other_death)


@helper
def _heart_survival(block: Block, pressure: int, heart: int) -> Lanes:
    if heart == NORMAL:
        return block.heart_stays_normal[pressure] + block.heart_to_angina[pressure] + block.heart_to_past_mi[pressure]
    return block.route_ends_in_angina[heart] + block.route_ends_in_past_mi[heart]


@helper
def _with_failure(block: Block, pressure: int, heart: int, stroke: int) -> Lanes:
    """Those with heart failure whom ESRD spares."""
    people = block.joint_with_failure
    if pressure == 0:
        return people[NORMAL, heart, stroke]
    earlier = people[MICROALBUMINURIA, heart, stroke] + people[NEPHROPATHY, heart, stroke]
    return earlier + people[ESRD, heart, stroke] * (1 - block.esrd_death)
