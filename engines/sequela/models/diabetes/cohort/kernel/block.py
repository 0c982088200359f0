"""The kernel's working memory: one record that holds everything about a block of cohorts, side by side.

A block's cohorts differ only in hypertension and high cholesterol. What depends on those is of the type Lanes, and
the rest is plain numbers. The whole fits in the fastest cache.
"""

import math
from itertools import takewhile
from typing import Any

from sequela.numerics.lanes import LANES, record_view

Block = Any
"""In a kernel, a record with all the fields below."""

KIDNEY_STATES, EYE_STATES, HEART_STATES, STROKE_STATES, NERVE_STATES = 4, 3, 3, 2, 3
FAILURE_STATES = 2
NORMAL = 0
MICROALBUMINURIA, NEPHROPATHY, ESRD = 1, 2, 3
PHOTOCOAGULATION, BLIND = 1, 2
ANGINA, PAST_MI = 1, 2
PAST_STROKE = 1
NEUROPATHY, AMPUTATION = 1, 2
HEART_FAILURE = 1
STATE_SHAPE = (FAILURE_STATES, KIDNEY_STATES, EYE_STATES, HEART_STATES, STROKE_STATES)

# Risks that depend on blood pressure come twice: for normal kidneys, and for everyone else, who is hypertensive.
PRESSURES = 2
# The four ways into a year of coronary disease. ANGINA and PAST_MI are those who begin the year in that state.
FIRST_MI, FIRST_ANGINA = 0, 3
ROUTES = 4

Fields = dict[str, tuple[int, ...]]

# What the kernel is told about each year. Unless named otherwise, they are probabilities.
LANE_INPUTS: Fields = {
    "kidney_worsens": (KIDNEY_STATES - 1,),
    "photocoagulation": (PRESSURES,),
    "first_mi": (PRESSURES,),
    "first_angina": (PRESSURES,),
    "route_has_mi": (ROUTES,),
    "route_has_fatal_mi": (ROUTES,),
    "route_ends_in_angina": (ROUTES,),
    "route_ends_in_past_mi": (ROUTES,),
    "second_mi": (),  # in the year of the first
    "first_stroke": (PRESSURES,),
    "failure_onset": (PRESSURES, HEART_STATES),
    "acquiring": (LANES,),  # from each lane to every lane, at the end of a year of prediabetes
    # Dollars for an event
    "route_price": (ROUTES,),  # expected
    "smoking_price": (),
    # Dollars for a year
    "hypertension_price": (),
    "uncomplicated_hypertension_price": (),  # for normal kidneys, heart and brain
    "cholesterol_price": (),
    "base_price": (),  # of the multiplicative costs
    "utility_of_normal_kidneys": (),
}
PLAIN_INPUTS: Fields = {
    "esrd_death": (),
    "nerve_worsens": (NERVE_STATES,),  # from AMPUTATION, it is another amputation
    "amputation_fatality": (),
    "foot_ulcer": (),
    "blindness": (),
    "stroke_fatality": (),
    "past_stroke_death": (),
    "failure_death": (),
    "other_death": (),
    "leaving": (),  # prediabetes or remission, at the end of the year
    # Dollars for an event
    "kidney_event_price": (KIDNEY_STATES - 1,),
    "neuropathy_event_price": (),
    "amputation_price": (),
    "foot_ulcer_price": (),
    "eye_event_price": (EYE_STATES - 1,),
    "stroke_event_price": (),
    "failure_event_price": (),
    "death_price": (),
    "intervention_event_price": (),
    # Dollars for a year
    "kidney_price": (KIDNEY_STATES - 1,),
    "nerve_price": (NERVE_STATES - 1,),
    "eye_price": (EYE_STATES - 1,),
    "stroke_price": (),
    "failure_price": (),
    "glycemic_price": (),
    "intervention_price": (),
    "prevention_price": (),
    "normal_medical_price": (),
    # Multiplicative costs
    "kidney_multiplier": (KIDNEY_STATES,),
    "cardiovascular_multiplier": (HEART_STATES, STROKE_STATES),
    "acute_price": (2, 2, 2),  # by whether the year has an MI, a stroke and an amputation
    # Added to the utility of each state, like `utility_of_normal_kidneys`
    "utility_of_anyone": (),
    "utility_of_nerve_damage": (),
    "most_added_utility": (),
}

COSTS = (
    *("nephropathy", "neuropathy", "retinopathy", "chd", "stroke", "heart_failure", "complications", "death"),
    *("glycemic", "hypertension", "cholesterol", "smoking", "interventions", "prevention", "normal_medical"),
)
EFFECTS = ("qalys", "life_years")
FIRST_EVENTS = (
    *("microalbuminuria", "nephropathy", "esrd", "neuropathy", "amputation", "photocoagulation", "blind"),
    *("chd", "angina", "mi", "stroke", "heart_failure"),
)
REPEATS = ("mi", "amputation", "foot_ulcer")
CAUSES = ("chd", "stroke", "esrd", "amputation", "heart_failure", "other")

# What happens during a year. Like the levels and the states, these are per person of the whole population.
FLOWS: Fields = dict.fromkeys(
    (
        *(f"cost_{name}" for name in COSTS),
        *EFFECTS,
        *(f"new_{name}" for name in FIRST_EVENTS),
        *(f"repeat_{name}" for name in REPEATS),
        *(f"died_of_{name}" for name in CAUSES),
    ),
    (),
)
# Who is where at an instant.
LEVELS: Fields = {
    "alive": (),
    "in_kidney": (KIDNEY_STATES,),
    "in_nerve": (NERVE_STATES,),
    "in_eye": (EYE_STATES,),
    "in_heart": (HEART_STATES,),
    "in_stroke": (STROKE_STATES,),
    "in_failure": (),
}
STATES_PER_FAILURE_STATE = math.prod(STATE_SHAPE[1:])
_LANE_SCRATCH: Fields = {
    # The nerve path depends on no other path and on no risk factor, so a state's occupancy is `state` times `nerve`.
    # Both shrink with their own deaths, and `nerve` also with deaths from other causes.
    "state": STATE_SHAPE,
    # Sums of `state`
    "joint": (KIDNEY_STATES, HEART_STATES, STROKE_STATES),
    "joint_with_failure": (KIDNEY_STATES, HEART_STATES, STROKE_STATES),
    "by_pressure": (PRESSURES, HEART_STATES, STROKE_STATES),
    "kidney_eye": (KIDNEY_STATES, EYE_STATES),
    "utility": (),
    # This year's transitions
    "heart_stays_normal": (PRESSURES,),
    "heart_to_angina": (PRESSURES,),
    "heart_to_past_mi": (PRESSURES,),
    "stroke_spared": (PRESSURES,),
    "stroke_survived": (PRESSURES,),
    "eye_stays_normal": (PRESSURES,),
    "kidney_stays": (KIDNEY_STATES,),
    "without_own_death_cost": (),  # those alive at the start, less the fatal MIs and amputations
    "total": (3,),  # cost, QALYs and life years
    # In these two the lanes are consecutive states, and not cohorts.
    "utilities_in_lanes": (NERVE_STATES, FAILURE_STATES, STATES_PER_FAILURE_STATE // LANES),
    "worth": (STATES_PER_FAILURE_STATE // LANES,),  # each state's utility, summed over `nerve`
}
_PLAIN_SCRATCH: Fields = {
    "nerve": (NERVE_STATES,),
    "nerve_total": (),
    "best_utility": (),
    "state_utility": (NERVE_STATES, math.prod(STATE_SHAPE)),
}

_LANE_FIELDS = {**LANE_INPUTS, **FLOWS, **LEVELS, **_LANE_SCRATCH}
_PLAIN_FIELDS = {**PLAIN_INPUTS, **_PLAIN_SCRATCH}
INPUTS = {**LANE_INPUTS, **PLAIN_INPUTS}
as_block = record_view(_LANE_FIELDS, _PLAIN_FIELDS)
as_rows = record_view({"state": STATE_SHAPE})


def _row_count(fields: Fields) -> int:
    return sum(math.prod(shape) for shape in fields.values())


def _first_row(name: str) -> int:
    return _row_count(dict(takewhile(lambda field: field[0] != name, _LANE_FIELDS.items())))


# Where each kind of field lies among the block's rows.
LANE_INPUT_ROWS, INPUT_ROWS, FLOW_ROWS, LEVEL_ROWS = map(_row_count, (LANE_INPUTS, INPUTS, FLOWS, LEVELS))
FIRST_PLAIN_NUMBER = _row_count(_LANE_FIELDS) * LANES
ALL_ROWS = _row_count(_LANE_FIELDS) + math.ceil(_row_count(_PLAIN_FIELDS) / LANES)
COST_ROWS = len(COSTS)
FIRST_FLOW_ROW, FIRST_LEVEL_ROW = (_first_row(next(iter(kind))) for kind in (FLOWS, LEVELS))
FIRST_STATE_ROW, FIRST_TOTAL_ROW = _first_row("state"), _first_row("total")
FIRST_UTILITY, FIRST_WORTH = _first_row("utilities_in_lanes") * LANES, _first_row("worth") * LANES
