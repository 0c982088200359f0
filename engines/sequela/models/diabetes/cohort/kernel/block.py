"""The kernel's working memory: one record that holds everything about a few cohorts, side by side.

Each field is of the type Lanes, or an array of them with a fixed shape. The whole fits in the fastest cache.
"""

import math
from itertools import takewhile
from typing import Any

from sequela.numerics.lanes import record_view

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

GRID_AXES = 6  # five for the cohort, and then time

Fields = dict[str, tuple[int, ...]]

# What the kernel is told about each cohort in each year. Unless named otherwise, they are probabilities.
INPUTS: Fields = {
    "kidney_worsens": (KIDNEY_STATES - 1,),
    "esrd_death": (),
    "nerve_worsens": (NERVE_STATES,),  # from AMPUTATION, it is another amputation
    "amputation_fatality": (),
    "photocoagulation": (PRESSURES,),
    "blindness": (),
    "first_mi": (PRESSURES,),
    "first_angina": (PRESSURES,),
    "route_has_mi": (ROUTES,),
    "route_has_fatal_mi": (ROUTES,),
    "route_ends_in_angina": (ROUTES,),
    "route_ends_in_past_mi": (ROUTES,),
    "first_stroke": (PRESSURES,),
    "stroke_fatality": (),
    "past_stroke_death": (),
    "failure_onset": (PRESSURES, HEART_STATES),
    "failure_death": (),
    "other_death": (),
    # Dollars for an event
    "kidney_event_price": (KIDNEY_STATES - 1,),
    "nerve_event_price": (NERVE_STATES,),  # expected, for a year begun in each state
    "eye_event_price": (EYE_STATES - 1,),
    "route_price": (ROUTES,),  # expected
    "stroke_event_price": (),
    "failure_event_price": (),
    "death_price": (),
    "smoking_price": (),
    "intervention_event_price": (),
    # Dollars for a year
    "kidney_price": (KIDNEY_STATES - 1,),
    "nerve_price": (NERVE_STATES - 1,),
    "eye_price": (EYE_STATES - 1,),
    "stroke_price": (),
    "failure_price": (),
    "glycemic_price": (),
    "hypertension_price": (),
    "uncomplicated_hypertension_price": (),  # for normal kidneys, heart and brain
    "cholesterol_price": (),
    "intervention_price": (),
    "prevention_price": (),
    "normal_medical_price": (),
    # Multiplicative costs
    "base_price": (),
    "kidney_multiplier": (KIDNEY_STATES,),
    "cardiovascular_multiplier": (HEART_STATES, STROKE_STATES),
    "acute_price": (2, 2, 2),  # by whether the year has an MI, a stroke and an amputation
    # Added to the utility of each state
    "utility_of_anyone": (),
    "utility_of_normal_kidneys": (),
    "utility_of_nerve_damage": (),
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
CAUSES = ("chd", "stroke", "esrd", "amputation", "heart_failure", "other")

# What happens during a year, per person who entered.
FLOWS: Fields = dict.fromkeys(
    (
        *(f"cost_{name}" for name in COSTS),
        *EFFECTS,
        *(f"new_{name}" for name in FIRST_EVENTS),
        *(f"died_of_{name}" for name in CAUSES),
    ),
    (),
)
# Who is where at an instant, per person who entered.
LEVELS: Fields = {
    "alive": (),
    "in_kidney": (KIDNEY_STATES,),
    "in_nerve": (NERVE_STATES,),
    "in_eye": (EYE_STATES,),
    "in_heart": (HEART_STATES,),
    "in_stroke": (STROKE_STATES,),
    "in_failure": (),
}
# The nerve path depends on no other, so a state's occupancy is `state` times `nerve`. Both shrink with their own
# deaths, and `nerve` also with deaths from other causes.
CARRIED: Fields = {"nerve": (NERVE_STATES,), "state": STATE_SHAPE}
_SCRATCH: Fields = {
    "weight": (),
    "nerve_total": (),
    "state_total": (),
    "utility": (),
    "joint": (FAILURE_STATES, KIDNEY_STATES, HEART_STATES, STROKE_STATES),  # `state` summed over the eye
    "kidney_eye": (KIDNEY_STATES, EYE_STATES),  # `state` summed over the rest
    "heart_to_angina": (PRESSURES, HEART_STATES),
    "heart_to_past_mi": (PRESSURES, HEART_STATES),
    "heart_survival": (PRESSURES, HEART_STATES),
    "stroke_survival": (PRESSURES, STROKE_STATES),
    "fatal_mi": (),
    "total_cost": (),
    "total_qalys": (),
    "total_life_years": (),
}

_FIELDS = {**INPUTS, **FLOWS, **LEVELS, **CARRIED, **_SCRATCH}
as_block = record_view(_FIELDS)


def _row_count(fields: Fields) -> int:
    return sum(math.prod(shape) for shape in fields.values())


def _first_row(name: str) -> int:
    return _row_count(dict(takewhile(lambda field: field[0] != name, _FIELDS.items())))


# Where each kind of field lies among the block's rows.
INPUT_ROWS, FLOW_ROWS, LEVEL_ROWS, CARRIED_ROWS, ALL_ROWS = map(_row_count, (INPUTS, FLOWS, LEVELS, CARRIED, _FIELDS))
COST_ROWS = len(COSTS)
FIRST_FLOW_ROW, FIRST_LEVEL_ROW, FIRST_CARRIED_ROW = (_first_row(next(iter(kind))) for kind in (FLOWS, LEVELS, CARRIED))
WEIGHT_ROW, FIRST_TOTAL_ROW = _first_row("weight"), _first_row("total_cost")
