"""The three ways of valuing a year with several complications (the report's sections 8 and 10.4)."""

from functools import reduce

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.cohort.basis.effects import Effects
from sequela.models.diabetes.cohort.basis.grid import FEMALE, HYPERTENSIVE, Quantities, Timeline, on_grid
from sequela.parameters.values import Values

OBESE_BMI = 30
# Each path's states after the normal one, in the order of the kernel's axes.
COMPLICATIONS = (
    ("heart_failure",),
    ("microalbuminuria", "nephropathy", "esrd"),
    ("photocoagulation", "blind"),
    ("angina", "past_mi"),
    ("stroke",),
    ("neuropathy", "amputation"),
)


def state_utilities(values: Values) -> Array:
    """The part of utility that depends on the state alone, for every combination of states."""
    method = values.choice("utilities.method")
    if method == "additive":
        terms = values.table("utilities.additive_terms").by_key()
        paths = [np.array([0, *(terms[state] for state in path)]) for path in COMPLICATIONS]
        return reduce(np.add.outer, paths)
    baseline = values.number("utilities.baseline")
    levels = [
        baseline - np.array([0, *(values.number(f"utilities.{state}_decrement") for state in path)])
        for path in COMPLICATIONS
    ]
    if method == "minimum":
        return reduce(np.minimum.outer, levels)
    # The baseline counts once, however many complications there are.
    return baseline * reduce(np.multiply.outer, [path / baseline for path in levels])


def personal_utilities(values: Values, timeline: Timeline, effects: Effects) -> Quantities:
    """The parts that depend on the cohort and the year."""
    if values.choice("utilities.method") != "additive":
        return {"utility_of_anyone": effects.utility_change}
    terms = values.table("utilities.additive_terms").by_key()
    intercept = values.number(f"{'prevention' if timeline.prediabetes else 'utilities'}.additive_intercept")
    obese = np.greater_equal(effects.bmi(values.number("cvd.bmi")), OBESE_BMI)
    anyone = intercept + terms["hypertension"] + terms["obesity"] * obese + terms["female"] * FEMALE
    return {
        "utility_of_anyone": anyone + effects.utility_change,
        # Everyone was counted as hypertensive above; these are the only people who are not.
        "utility_of_normal_kidneys": -terms["hypertension"] * (1 - HYPERTENSIVE),
        "utility_of_nerve_damage": (
            terms["foot_ulcer"] * on_grid(values.table("neuropathy.foot_ulcer"), timeline.duration)
        ),
    }


def highest_utility(values: Values) -> float:
    """That of the healthiest person who has every gain on offer, before it is held at 1."""
    gain = 0.0
    if (procedure := values.choice("surgery.procedure")) != "none":
        lost = values.number("cvd.bmi") * values.number(f"{procedure}.weight_loss")
        gain += lost * values.number("surgery.utility_per_bmi")
    if values.flag("generic.given"):
        side_effects = values.number("generic.side_effect_probability") * values.number("generic.side_effect_qalys")
        gain += max(-values.number("generic.disutility") - side_effects, 0)
    if values.choice("glycemic.control") == "intensive":
        gain += max(-values.number("glycemic.intensive_disutility"), 0)
    if values.choice("utilities.method") != "additive":
        return float(state_utilities(values).max()) + gain
    healthy = values.number("utilities.additive_intercept") + gain
    if values.flag("prevention.included"):
        program = values.number(f"prevention.{values.choice('prevention.program').split('_')[-1]}_utility")
        healthy = max(healthy, values.number("prevention.additive_intercept") + program)
    return healthy + float(np.maximum(values.table("utilities.additive_terms").array, 0).sum())
