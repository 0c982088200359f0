"""Random valid changes to every input of the model, made from the declarations."""

import numpy as np

from sequela.parameters.declaration import Kind
from tests.models.diabetes.cohort.studies import TRAITS, example

ORIGINAL_EQUATIONS = ("framingham", "ukpds", "wilson", "pce")
EQUATION_TABLES = ("framingham.", "ukpds.", "wilson.", "pce.coefficients", "pce.baseline")
OWN_LEVELS = {
    "hba1c": (5, 13),
    "systolic_pressure": (100, 190),
    "total_cholesterol": (150, 300),
    "hdl_cholesterol": (30, 80),
}
# Inputs whose default is no effect, and whose units allow far more than makes sense.
LIMITS = {
    "generic.hba1c_change": (-3, 2),
    "generic.systolic_change": (-20, 10),
    "generic.total_cholesterol_change": (-40, 20),
    "generic.hdl_change": (-5, 10),
    "generic.bmi_change": (-4, 2),
    "generic.disutility": (-0.3, 0.1),
    "utilities.additive_intercept": (0.6, 1),
    "prevention.additive_intercept": (0.6, 1),
    "glycemic.start_hba1c": (6, 9),
    "glycemic.minimum": (4.5, 6.5),
    "cohorts.hba1c_rise": (0, 0.5),
    "mortality.diabetes_ratio": (1, 3),
    "settings.discount_costs": (0, 0.1),
    "settings.discount_outcomes": (0, 0.1),
}
WHOLE_LIMITS = {
    "cvd.follow_up_year": (1, 12),
    "glycemic.start_years": (0, 10),
    "glycemic.years_to_diagnosis": (0, 6),
    "smoking.years_to_no_excess_risk": (2, 9),
    "generic.youngest_age": (0, 50),
    "generic.oldest_age": (60, 94),
}


def random_changes(seed, *, extreme=False, prevention=False, surgery=False, heart_failure=False, longest=10):
    """With `extreme`, probabilities reach 0 and 1, and ratios are large enough to need every cap."""
    rng, changes = np.random.default_rng(seed), {}
    for key, parameter in example("diabetes-2017").inputs.items():
        if key.startswith(("score.", "prevent.")):
            continue
        if parameter.kind in (Kind.NUMBER, Kind.TABLE) and parameter.default is not None:
            changes[key] = random_numbers(rng, parameter, extreme)
        elif parameter.kind is Kind.FLAG:
            changes[key] = bool(rng.random() < (0.7 if key == "generic.given" else 0.4))
        elif parameter.kind is Kind.CHOICE:
            changes[key] = str(rng.choice([option.key for option in parameter.options]))
        elif parameter.kind is Kind.SELECTION:
            changes[key] = [option.key for option in parameter.options if rng.random() < 0.93] or parameter.default
        elif key.endswith("price_year"):
            changes[key] = int(rng.integers(1990, 2026))
        elif key in WHOLE_LIMITS:
            changes[key] = int(rng.integers(*WHOLE_LIMITS[key], endpoint=True))
    changes |= random_cohorts(rng, prevention, longest)
    changes |= {
        "cvd.equation": str(rng.choice(ORIGINAL_EQUATIONS)),
        "generic.years": int(rng.integers(1, 6)) if rng.random() < 0.5 else "lifetime",
        "prevention.included": prevention,
        "heart_failure.included": heart_failure,
        "surgery.procedure": str(rng.choice(["bypass", "banding"])) if surgery else "none",
    }
    for whole, parts in {
        "chd.first_event_": ("arrest", "mi"),
        "bypass.": ("remission", "improvement"),
        "banding.": ("remission", "improvement"),
    }.items():
        changes |= dict(zip((whole + part for part in parts), shares_of_a_whole(rng, whole, extreme), strict=True))
    # The twin follows each combination of takers apart, so at most two interventions have partial uptake.
    for key in rng.choice(["generic.adherence", "polypill.adherence", "influenza.uptake"], 2, replace=False):
        changes[str(key)] = 1
    return changes


def shares_of_a_whole(rng, whole, extreme):
    shape = (5, 2) if whole.startswith("chd") else ()
    shares = np.moveaxis(rng.dirichlet([2, 4, 3], shape), -1, 0)[:2]
    if extreme:
        shares = shares * (rng.random(shape) < 0.7)
    return shares.tolist()


def random_cohorts(rng, prevention, longest):
    inputs = example("diabetes-2017").inputs
    varied, changes = rng.choice(TRAITS), {}
    for trait in TRAITS:
        options = [option.key for option in inputs[f"cohorts.{trait}"].options if option.key != "5-14"]
        changes[f"cohorts.{trait}"] = rng.choice(options, 2 if trait == varied else 1, replace=False).tolist()
    if rng.random() < 0.3:
        changes["cohorts.start_age"] = int(rng.choice([rng.integers(20, 95), rng.integers(86, 95)]))
    if not prevention and rng.random() < 0.5:
        changes["cohorts.years_since_diagnosis"] = int(rng.integers(1, 15))
    for name, limits in OWN_LEVELS.items():
        if rng.random() < 0.3 and not (prevention and name in ("hba1c", "systolic_pressure")):
            changes[f"cohorts.{name}"] = rng.uniform(*limits)
    horizon = "lifetime" if longest is None else int(rng.integers(max(longest - 6, 1), longest, endpoint=True))
    return changes | {"settings.horizon_years": horizon}


def random_numbers(rng, parameter, extreme):
    key, default, unit = parameter.key, parameter.default, parameter.unit
    if key in LIMITS:
        return rng.uniform(*LIMITS[key])
    bands = None
    if parameter.kind is Kind.TABLE:
        axis = default.axes[0]
        if axis.is_banded and not axis.single_years and not key.startswith("mortality."):
            pool = np.arange(1, 95) if axis.name == "age" else np.arange(1, 14)
            bands = sorted({0, *rng.choice(pool, 12 if axis.name == "age" else 3).tolist()})
            default = default.with_bands(tuple(bands))
        default = default.array
    numbers = np.array(default)
    noise = rng.uniform(-1, 1, numbers.shape)
    is_chance = (unit.minimum, unit.maximum) == (0, 1) and "utilit" not in key and not key.startswith("mortality.")
    if key.startswith(EQUATION_TABLES):
        numbers = numbers * (1 + 0.004 * noise) + 0.001 * noise * (numbers == 0)
    elif parameter.adds_to_one:
        numbers = rng.dirichlet(np.ones(numbers.shape[-1]), numbers.shape[:-1])
    elif key == "mortality.cardiovascular":
        numbers = numbers * (0.8 + 0.1 * noise)
    elif extreme and is_chance:
        numbers = np.clip(0.4 + 0.7 * noise, 0, 1)
    elif extreme and key.endswith(("ratio", "hazard", "hazards")) and not key.startswith("multiplicative."):
        numbers = np.maximum(np.exp(1 + 2.5 * noise) - 0.3, 0)
    else:
        instead_of_zero = 500 if parameter.price_year_key else 0.03 if key.startswith("utilities.") else 0.1
        if key == "utilities.additive_terms":
            instead_of_zero = -0.02
        numbers = np.where(numbers == 0, instead_of_zero, numbers) * (1 + 0.25 * noise)
    numbers = np.clip(numbers, unit.minimum, unit.maximum).tolist()
    return {"bands": bands, "values": numbers} if bands else numbers
