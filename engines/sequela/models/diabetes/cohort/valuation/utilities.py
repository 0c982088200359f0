"""The three ways of valuing a year with several complications (the report's sections 8 and 10.4)."""

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.cohort.basis.effects import Effects
from sequela.models.diabetes.cohort.basis.grid import FEMALE, HYPERTENSIVE, Quantities, Quantity, Timeline
from sequela.models.diabetes.cohort.basis.reader import Reader, remembered
from sequela.parameters.values import Values

OBESE_BMI = 30
# Each path's states after the normal one, in the order of the kernel's axes.
COMPLICATIONS = (
    ("neuropathy", "amputation"),
    ("heart_failure",),
    ("microalbuminuria", "nephropathy", "esrd"),
    ("photocoagulation", "blind"),
    ("angina", "past_mi"),
    ("stroke",),
)


@remembered
def state_utilities(values: Reader) -> Array:
    """The part of utility that depends on the state alone. Shape (cases or 1, nerve states, other states)."""
    method = values.choice("utilities.method")
    if method == "additive":
        terms = values.rows("utilities.additive_terms")
        return _combined(np.add, [[0.0, *(terms[state] for state in path)] for path in COMPLICATIONS])
    baseline = values.quantity("utilities.baseline")
    levels = [
        [baseline, *(baseline - values.quantity(f"utilities.{state}_decrement") for state in path)]
        for path in COMPLICATIONS
    ]
    if method == "minimum":
        return _combined(np.minimum, levels)
    # The baseline counts once, however many complications there are.
    return _combined(np.multiply, [levels[0], *([level / baseline for level in path] for path in levels[1:])])


def _combined(combine: np.ufunc, paths: list[list[Quantity]]) -> Array:
    """Every combination of the paths' states."""
    joint, *others = (np.stack(np.broadcast_arrays(*path), axis=-1).reshape(-1, len(path)) for path in paths)
    for path in others:
        joint = combine(joint[:, :, np.newaxis], path[:, np.newaxis])
        joint = joint.reshape(len(joint), -1)
    return joint.reshape(len(joint), len(paths[0]), -1)


def personal_utilities(values: Reader, timeline: Timeline, effects: Effects) -> Quantities:
    """The parts that depend on the cohort and the year."""
    if values.choice("utilities.method") != "additive":
        return dict.fromkeys(("utility_of_anyone", "most_added_utility"), effects.utility_change)
    terms = values.rows("utilities.additive_terms")
    intercept = values.quantity(f"{'prevention' if timeline.prediabetes else 'utilities'}.additive_intercept")
    obese = np.greater_equal(effects.bmi(values.quantity("cvd.bmi")), OBESE_BMI)
    anyone = intercept + terms["hypertension"] + terms["obesity"] * obese + terms["female"] * FEMALE
    anyone = anyone + effects.utility_change
    ulcers = terms["foot_ulcer"] * values.on_grid("neuropathy.foot_ulcer", timeline.duration)
    return {
        "utility_of_anyone": anyone,
        # Everyone was counted as hypertensive above; these are the only people who are not.
        "utility_of_normal_kidneys": -terms["hypertension"] * (1 - HYPERTENSIVE),
        "utility_of_nerve_damage": ulcers,
        "most_added_utility": anyone + np.maximum(-terms["hypertension"], 0) + np.maximum(ulcers, 0),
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
    if values.choice("utilities.method") != "additive":
        return float(state_utilities(values).max()) + gain
    healthy = values.number("utilities.additive_intercept") + gain
    if values.flag("prevention.included"):
        program = values.number(f"prevention.{values.choice('prevention.program').split('_')[-1]}_utility")
        healthy = max(healthy, values.number("prevention.additive_intercept") + program)
    return healthy + float(np.maximum(values.table("utilities.additive_terms").array, 0).sum())
