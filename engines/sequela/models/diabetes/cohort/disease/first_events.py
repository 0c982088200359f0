"""The probabilities of a first CHD event, a first stroke and heart failure, with treatment."""

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.cohort.basis.effects import ON_HBA1C, ON_RISK_FACTORS, Effects
from sequela.models.diabetes.cohort.basis.grid import (
    HYPERTENSIVE,
    Quantities,
    Quantity,
    Timeline,
    if_hypertensive,
)
from sequela.models.diabetes.cohort.basis.reader import Reader
from sequela.models.diabetes.cohort.disease.coronary import within_certainty
from sequela.models.diabetes.cohort.disease.untreated_risk import DIABETES_ONLY, untreated_risks
from sequela.models.diabetes.equations.cardiovascular import risk


def first_event_probabilities(values: Reader, timeline: Timeline, effects: Effects) -> Quantities:
    untreated = untreated_risks(values, timeline, effects.only((*ON_RISK_FACTORS, *ON_HBA1C)))

    def treated(probability: Array, outcome: str, ratio: Quantity) -> tuple[Array, Array]:
        """For people with normal kidneys, and for the others."""
        if np.ndim(effects.smoking_excess_ratio):
            nonsmoker = probability[..., :1, :]
            probability = nonsmoker + effects.smoking_excess_ratio * (probability - nonsmoker)
        ratio = ratio * values.quantity(f"cvd.{outcome}_risk_ratio")
        if timeline.prediabetes:
            family = "ukpds" if values.choice("cvd.equation") in DIABETES_ONLY else "general"
            ratio = ratio * values.quantity(f"prevention.{family}_{outcome}_ratio")
        # A cohort's own pressure is a measured one, so it already reflects moderate control.
        controlled: Quantity = 0.0
        if not values.is_given("cohorts.systolic_pressure"):
            controlled = values.quantity(f"hypertension.moderate_{outcome}_reduction")
        own = probability * (ratio * (1 - HYPERTENSIVE * controlled))
        return own, if_hypertensive(probability) * (ratio * (1 - controlled))

    mi = treated(untreated.mi, "chd", effects.first_chd_ratio)
    angina = treated(untreated.angina, "chd", effects.first_chd_ratio)
    stroke = treated(untreated.stroke, "stroke", effects.stroke_ratio)
    first_mi, first_angina = zip(*map(within_certainty, mi, angina), strict=True)
    return {
        "first_mi": first_mi,
        "first_angina": first_angina,
        "first_stroke": tuple(np.minimum(each, 1) for each in stroke),
    }


def heart_failure_inputs(values: Reader, timeline: Timeline, effects: Effects) -> Quantities:
    hazard = values.on_grid("heart_failure.hazard", timeline.age) * effects.heart_failure_ratio
    if not timeline.prediabetes:
        hazard = hazard * values.quantity("heart_failure.diabetes_ratio")
    hypertension = values.quantity("heart_failure.hypertension_ratio")
    onset = tuple(
        risk(hazard * pressure * heart)
        for pressure in (np.where(HYPERTENSIVE, hypertension, 1), hypertension)
        for heart in (1, values.quantity("heart_failure.angina_ratio"), values.quantity("heart_failure.past_mi_ratio"))
    )
    return {
        "failure_onset": onset,
        "failure_event_price": values.price("costs.heart_failure_event"),
        "failure_price": values.price("costs.heart_failure_annual"),
    }
