"""A year's costs and utility, for many states or many people at once.

`has` says who has each condition, and `year` holds their chances and prices. In `events`, the matrix twin gives each
event's probability, and the simulation of people gives 1 where it happened.
"""

import numpy as np

from tests.models.diabetes.cohort.twin.chances import chances
from tests.models.diabetes.cohort.twin.prices import prices

PATHS = {
    "nephropathy": ("normal_kidneys", "microalbuminuria", "nephropathy", "esrd"),
    "neuropathy": ("normal_nerves", "neuropathy", "amputation"),
    "retinopathy": ("normal_eyes", "photocoagulation", "blind"),
    "chd": ("no_chd", "angina", "past_mi"),
    "stroke": ("no_stroke", "past_stroke"),
    "heart_failure": ("no_heart_failure", "heart_failure"),
}
COUNTS = {
    "mi": "mis",
    "repeat_mi": "repeat_mis",
    "amputation": "any_amputation",
    "repeat_amputation": "repeat_amputation",
    "foot_ulcer": "foot_ulcer",
}
CAUSES = ("chd", "stroke", "esrd", "amputation", "heart_failure", "other")


def conditions(states):
    """From a state's number on each path, who has each condition."""
    return {name: states[path] == number for path, names in PATHS.items() for number, name in enumerate(names)}


def initial_shares(inputs, path):
    if path == "heart_failure":
        return inputs("heart_failure.initial").array if inputs("heart_failure.included") else np.ones(1)
    return inputs(f"prevention.initial_{path}" if inputs("prevention.included") else f"{path}.initial").array


def year_of(inputs, people, which, has):
    """Chances and prices by name. Each entry is like `people[which]`, and hypertensive from microalbuminuria on."""
    rows = []
    for person in people:
        fixed = prices(inputs, person)
        for hypertensive in (person.hypertension == "yes", True):
            rows.append({**chances(inputs, person, hypertensive), **fixed, "hypertensive": hypertensive})
    columns = np.array([list(row.values()) for row in rows], float).T
    return dict(zip(rows[0], columns.take(2 * which + ~has["normal_kidneys"], axis=1), strict=True))


def utility(inputs, has, year):
    return np.minimum(utility_without_a_limit(inputs, has, year), 1)


def utility_without_a_limit(inputs, has, year):
    names = [name for names in PATHS.values() for name in names[1:]]
    terms = {name: "stroke" if name == "past_stroke" else name for name in names}
    if inputs("utilities.method") == "additive":
        applies = {term: has[name] for name, term in terms.items()}
        applies |= {"hypertension": year["hypertensive"], "foot_ulcer": ~has["normal_nerves"] * year["foot_ulcer"]}
        added = sum(inputs("utilities.additive_terms", term) * weight for term, weight in applies.items())
        return year["additive_intercept"] + added + year["utility_gain"]
    baseline = inputs("utilities.baseline")
    levels = np.array([baseline - has[name] * inputs(f"utilities.{term}_decrement") for name, term in terms.items()])
    if inputs("utilities.method") == "minimum":
        return levels.min(axis=0) + year["utility_gain"]
    return baseline * (levels / baseline).prod(axis=0) + year["utility_gain"]


def annual_costs(inputs, has, year, events):
    """What the half-cycle correction counts on the mean of a year's start and end."""
    costs = {
        "heart_failure": has["heart_failure"] * inputs.dollars("costs.heart_failure_annual"),
        "cholesterol": ~has["esrd"] * year["cholesterol_care"],
        "interventions": year["interventions_annual"],
        "prevention": year["prevention_program"],
    }
    if inputs("costs.method") == "multiplicative":
        no_acute_event = (1 - events["any_mi"]) * (1 - events["stroke"]) * (1 - events["any_amputation"])
        complications = year["routine_care"] * (complication_multiplier(inputs, has, year) - 1) * no_acute_event
        return costs | {"glycemic": year["routine_care"], "complications": complications}
    for path in ("nephropathy", "neuropathy", "retinopathy"):
        keys = {name: "blindness" if name == "blind" else name for name in PATHS[path][1:]}
        costs[path] = sum(has[name] * inputs.dollars(f"costs.{key}_annual") for name, key in keys.items())
    pressure_is_treated = (year["hypertensive"] > 0) | ~has["no_chd"] | has["past_stroke"]
    return costs | {
        "stroke": has["past_stroke"] * year["stroke_annual"],
        "glycemic": ~has["esrd"] * year["glycemic_care"],
        "hypertension": ~has["esrd"] * pressure_is_treated * year["pressure_care"],
        "normal_medical": ~has["esrd"] * year["normal_care"],
    }


def complication_multiplier(inputs, has, year):
    def ratio(name, key=None):
        return np.where(has[name], inputs(f"multiplicative.{key or name}_ratio"), 1)

    vascular = inputs("multiplicative.vascular_disease_share") * (inputs("multiplicative.vascular_disease_ratio") - 1)
    in_diabetes = ratio("microalbuminuria") * ratio("nephropathy") * ratio("esrd") * (1 + vascular)
    cardiovascular = ratio("angina") * ratio("past_mi") * ratio("past_stroke", "stroke")
    return cardiovascular * np.where(year["has_diabetes"], in_diabetes, 1)


def event_costs(inputs, year, events):
    def charged(prefix, **keys):
        return sum(events[event] * inputs.dollars(f"{prefix}.{key}") for event, key in keys.items())

    costs = {
        "heart_failure": charged("costs", heart_failure="heart_failure_event"),
        "death": events["normal_death"] * year["death_cost"],
        "smoking": year["smoking_program"],
        "interventions": year["interventions_once"],
    }
    if inputs("costs.method") == "multiplicative":
        acute = {"any_mi": "mi_cost", "stroke": "stroke_cost", "any_amputation": "amputation_cost"}
        cost, none_dearer = 0, 1
        for event in sorted(acute, key=lambda event: -inputs.dollars(f"multiplicative.{acute[event]}")):
            cost = cost + none_dearer * charged("multiplicative", **{event: acute[event]})
            none_dearer = none_dearer * (1 - events[event])
        eyes = charged("multiplicative", photocoagulation="photocoagulation_cost", blind="blindness_cost")
        return costs | {"complications": cost, "retinopathy": eyes}
    return costs | {
        "nephropathy": charged("costs", **{step: f"{step}_event" for step in PATHS["nephropathy"][1:]}),
        "neuropathy": charged(
            "costs",
            neuropathy="neuropathy_event",
            foot_ulcer="foot_ulcer_event",
            amputation_survived="amputation_event",
            amputation_fatal="fatal_amputation_event",
        ),
        "retinopathy": charged("costs", photocoagulation="photocoagulation_event", blind="blindness_event"),
        "chd": charged(
            "costs",
            angina="angina_event",
            quiet_angina_years="angina_annual",
            quiet_past_mi_years="past_mi_annual",
            mis_survived="mi_event",
            mi_death_before_admission="mi_death_before_admission",
            mi_death_in_hospital="mi_death_in_hospital",
        ),
        "stroke": events["stroke_survived"] * year["stroke_event"],
    }
