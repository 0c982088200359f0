"""What the kernel and NumPy agree on: the rows of a person's state, the linear forms, and the rows of the ledger.

Every equation, cost, utility and rule of eligibility is a linear form: a weighted sum of rows of the state. So both
sets of equations, and any treatment, run on one kernel.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Positions = NDArray[np.uint32]

LANES = 32
"""People side by side. Four AVX2 registers' worth, so that one's sum need not wait for another's."""
STEPS = 4

# Angina comes first because later equations may see this year's.
COMPLICATIONS = (
    *("angina", "mi", "stroke", "chf", "revascularisation", "microalbuminuria", "macroalbuminuria", "egfr_60"),
    *("egfr_30", "dialysis", "neuropathy", "ulcer", "amputation", "laser", "blindness"),
    *("hypoglycemia_medical", "hypoglycemia_any"),
)
TREATED_FACTORS = ("hba1c", "bmi", "sbp", "hdl", "ldl", "ln_tg")
RTI_FACTORS = (*TREATED_FACTORS, "creatinine")
SLOW_FACTORS = ("heart_rate", "wbc", "haemoglobin")
"""UKPDS 90 moves these in steps of three years."""
FACTORS = (*RTI_FACTORS, *SLOW_FACTORS)
HISTORIES = tuple(f"{name}_history" for name in COMPLICATIONS)
KIDNEY_STATES = ("egfr_30", "egfr_60", "macroalbuminuria")
"""They share one published cost. The most advanced comes first."""
COMPLICATION_COSTS = ("cardiovascular", "kidney", "nerve_and_foot", "eye", "hypoglycemia")
COSTS = ("routine", *COMPLICATION_COSTS, "death", "treatment", "side_effects", "productivity")
DEATHS = ("no_cvd", "cvd_history", "cvd_event_year", "age_limit")
MOST_EQUATIONS = len(COMPLICATIONS)


class Names(dict[str, int]):
    """Numbers names in the order in which they are added."""

    def add(self, *names: str) -> int:
        """The first one's number."""
        first = len(self)
        self.update({name: first + place for place, name in enumerate(names)})
        return first

    def each(self, pattern: str, names: Iterable[object]) -> int:
        return self.add(*map(pattern.format, names))


ROWS = Names()
KEY, COUNTS = ROWS.add("key"), ROWS.add("counts")
"""The bits that seed a person's random numbers; 1 for a person and 0 for an empty lane."""
AGE_ENTRY, DURATION_ENTRY, FEMALE = ROWS.add("age_entry"), ROWS.add("duration_entry"), ROWS.add("female")
ACCORD, HEIGHT, EGFR = ROWS.add("accord"), ROWS.add("height_m"), ROWS.add("egfr_mdrd")
ROWS.add("black", "hispanic", "other_race", "indian", "postsecondary", "atrial_fib", "pvd", "albuminuria")
CORONARY_DISEASE = ROWS.add("chd_history")
BASELINE = ROWS.each("baseline_{}", FACTORS)
SMOKER, HISTORY = ROWS.add("smoker"), ROWS.add(*HISTORIES)
PERSON_ROWS = len(ROWS)
"""The rows so far come with the person."""
END = KEY
"""Ends a form's terms, since no form has this row."""

ONE, ZERO, MALE = ROWS.add("constant"), ROWS.add("zero"), ROWS.add("male")
EGFR_TO_60, EGFR_OVER_60 = ROWS.add("egfr_to_60"), ROWS.add("egfr_over_60")
FIXED_ROWS = (*range(AGE_ENTRY, SMOKER), *range(ONE, len(ROWS)))
"""These never change, so their part of each form is worked out once for a person."""

AGE, DURATION, LN_TIME = ROWS.add("age"), ROWS.add("duration"), ROWS.add("ln_time")
COSTED_AGE, BMI_OVER_THRESHOLD = ROWS.add("costed_age"), ROWS.add("bmi_over_threshold")
UNTREATED = ROWS.each("untreated_{}", FACTORS)
WEIGHTED_SUM = ROWS.each("weighted_sum_{}", RTI_FACTORS)
YEARLY_CHANGE = ROWS.each("yearly_change_{}", SLOW_FACTORS)
TREATED = ROWS.each("treated_{}", RTI_FACTORS)
ACTING = ROWS.each("acting_{}", FACTORS)
"""What the event equations see: the time-weighted mean under CDC/RTI, and this year's level under UKPDS."""
IN_RUN, EVENT = ROWS.each("{}_in_run", COMPLICATIONS), ROWS.each("{}_event", COMPLICATIONS)
HAZARD = ROWS.each("hazard_{}", range(MOST_EQUATIONS))
CHANCE = ROWS.each("{}_chance", COMPLICATIONS)
MI_LAST_YEAR, ANGINA_LAST_YEAR = ROWS.add("mi_last_year"), ROWS.add("angina_last_year")
MICROALBUMINURIA_YEAR, EGFR_60_YEAR = ROWS.add("microalbuminuria_year"), ROWS.add("egfr_60_year")
# A clock is two rows: the logarithm of its reading at the end of the year, and at the start.
DIABETES_CLOCK, ALBUMINURIA_CLOCK, EGFR_CLOCK = (
    ROWS.add(f"{name}_clock", f"{name}_clock_before") for name in ("diabetes", "albuminuria", "egfr")
)
KIDNEY_EVENT, KIDNEY_HISTORY = ROWS.each("{}_event_once", KIDNEY_STATES), ROWS.each("{}_history_once", KIDNEY_STATES)
LDL_OVER_SPLINE, UNDERWEIGHT, OVERWEIGHT = ROWS.add("ldl_over_spline"), ROWS.add("underweight"), ROWS.add("overweight")
NO_ULCER, TWICE = ROWS.add("no_ulcer"), ROWS.each("{}_twice", COMPLICATIONS)
FIRST_AMPUTATION, SECOND_AMPUTATION = ROWS.add("first_amputation_event"), ROWS.add("second_amputation_event")

# Each step of the pathway has these rows, counted from its first.
STEP_ROWS = Names()
TAKING, BEGUN, BEGINS, YEARS_TAKEN = map(STEP_ROWS.add, ("taking", "begun", "begins", "years_taken"))
RATIOS_APPLY, BARRED = STEP_ROWS.add("ratios_apply"), STEP_ROWS.add("barred")
CHANGE_SUM, ACTING_CHANGE = STEP_ROWS.each("sum_{}", TREATED_FACTORS), STEP_ROWS.each("acting_{}", TREATED_FACTORS)
STEP_SIZE = len(STEP_ROWS)
STEP = ROWS.add(*(f"step_{step}_{name}" for step in range(STEPS) for name in STEP_ROWS))

FORMS = Names()
EQUATION = FORMS.each("equation_{}", range(MOST_EQUATIONS))
DEATH = FORMS.add("death_no_history", "death_history", "death_event_no_history", "death_event_history")
QUITTING, PROGRESSION = FORMS.add("quit_smoking"), FORMS.each("next_{}", FACTORS)
SERIOUS_HISTORY, SERIOUS_EVENT = FORMS.add("serious_history"), FORMS.add("serious_event")
ELIGIBLE, CONTRAINDICATED = FORMS.each("eligible_{}", range(STEPS)), FORMS.each("contraindicated_{}", range(STEPS))
CARE_FORMS = COSTS.index("death") + 1
CARE = FORMS.add(*(f"{payer}_{kind}" for payer in ("private", "medicare") for kind in COSTS[:CARE_FORMS]))
SIDE_EFFECTS, LOST_WORK, UTILITY = FORMS.add("side_effects"), FORMS.add("lost_work"), FORMS.add("utility")
FIXED_PART = ROWS.each("fixed_part_{}", FORMS)

LEDGER = Names()
"""Sums over people in each year, each person weighted by their chance of being alive."""
SPENT, QALYS, LIFE_YEARS = LEDGER.each("cost_{}", COSTS), LEDGER.add("qalys"), LEDGER.add("life_years")
TOTAL_ROWS = len(LEDGER)
ALIVE, DIED = LEDGER.add("alive"), LEDGER.each("died_{}", DEATHS)
FIRST_EVENTS, AT_RISK = LEDGER.each("first_{}", COMPLICATIONS), LEDGER.each("at_risk_{}", COMPLICATIONS)
RATE_ROWS = len(LEDGER)
EVENTS, LIVING_WITH = LEDGER.each("events_{}", COMPLICATIONS), LEDGER.each("with_{}", COMPLICATIONS)
LEVELS, SMOKING = LEDGER.each("level_{}", RTI_FACTORS), LEDGER.add("smoking")
ON_STEP = LEDGER.each("on_step_{}", range(STEPS))
ALL_ROWS = len(LEDGER)
PERSON_TOTALS = ("cost", "qalys", "life_years")

STREAMS = Names()
"""A person has one random number a year for each of these."""
EVENT_STREAM, ORDER_STREAM = STREAMS.add(*COMPLICATIONS), STREAMS.each("order_{}", COMPLICATIONS)
QUITTING_STREAM, STOPPING_STREAM = STREAMS.add("quit_smoking"), STREAMS.each("stop_{}", range(STEPS))

# How an equation's sum becomes a probability.
SINCE_ENTRY, OWN_CLOCK, LOGISTIC = range(3)
AT_ONCE, AT_THRESHOLD, AFTER_STOPPING = range(3)


def _record(whole: str, numbers: str, **arrays: int) -> np.dtype[np.void]:
    fields: list[tuple[object, ...]] = [(name, np.uint32) for name in whole.split()]
    fields += [(name, np.float32) for name in numbers.split()]
    return np.dtype([*fields, *((name, np.float32, (size,)) for name, size in arrays.items())], align=True)


EQUATION_RECORD = _record("complication kind needs barred_by clock adds", "rho rho_accord angina_ratio")
"""`needs` and `barred_by` are the rows that must be 1 and 0 for a person to be at risk.

An equation `adds` if an earlier one is for the same complication, in other people.
"""
STEP_RECORD = _record(
    "start replaces",
    "threshold lowest_bmi highest_age stop_first stop_later most_years full_years fade_years ratio_years start_cost",
    change=len(TREATED_FACTORS),
)
"""The change in the place of the body mass index is in kilograms."""
SETTINGS_RECORD = _record(
    "is_ukpds moving_factors has_kidney_clocks kidney_costs_once kidney_history is_societal",
    "last_age death_multiplier unlived_share medicare_age last_costed_age bmi_threshold "
    "retirement_age earnings illness_loss",
    lowest=len(TREATED_FACTORS),
    strength=len(TREATED_FACTORS),
)
"""Whoever begins a year older than `last_age` dies in it. `unlived_share` is of the year of death.

`kidney_history` is HISTORY or IN_RUN, whichever is charged.
"""


class Plan(NamedTuple):
    """One strategy. The first axis of the last four is the year."""

    settings: NDArray[np.void]
    equations: NDArray[np.void]
    steps: NDArray[np.void]
    starts: Positions
    """Where each form's changing terms begin, and then where its fixed terms do."""
    rows: Positions
    weights: Floats
    time_terms: Floats
    """For each equation and then for quitting: the logarithm of the time factor, and what ACCORD's version adds."""
    prices: Floats
    discounts: Floats
    salts: Positions


def aligned(*shape: int) -> Floats:
    """Zeros with a last axis of LANES, each row of which starts at a multiple of its size, as SIMD loads need."""
    size = math.prod(shape) * LANES
    memory = np.zeros(size + LANES, np.float32)
    first = -memory.ctypes.data % (4 * LANES) // 4
    return memory[first : first + size].reshape(*shape, LANES)
