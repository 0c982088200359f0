"""The probabilities of a first CHD event, a first stroke and heart failure, with treatment."""

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array
from sequela.models.diabetes.cohort.basis.effects import Effects
from sequela.models.diabetes.cohort.basis.grid import (
    HYPERTENSIVE,
    Quantities,
    Quantity,
    Timeline,
    if_hypertensive,
    on_grid,
)
from sequela.models.diabetes.cohort.disease.coronary import within_certainty
from sequela.models.diabetes.cohort.disease.untreated_risk import DIABETES_ONLY, untreated_risks
from sequela.models.diabetes.equations.cardiovascular import risk
from sequela.parameters.values import Values


def first_event_probabilities(values: Values, timeline: Timeline, effects: Effects) -> Quantities:
    with np.errstate(all="ignore"):
        untreated = untreated_risks(values, timeline, effects)
    if not np.isfinite(sum(part.sum() for part in untreated)):
        fault = "its coefficients and the risk factors give no probability"
        remedy = "Check the coefficients, and that no change takes a risk factor to zero or below."
        raise InputError(Problem("Cardiovascular risk equation (cvd.equation)", fault, remedy, "cvd.equation"))

    def treated(probability: Array, outcome: str, ratio: Quantity) -> tuple[Array, Array]:
        """For people with normal kidneys, and for the others."""
        if np.ndim(effects.smoking_excess_ratio):
            nonsmoker = probability[:, :, :, :, :1]
            probability = nonsmoker + effects.smoking_excess_ratio * (probability - nonsmoker)
        ratio = ratio * values.number(f"cvd.{outcome}_risk_ratio")
        if timeline.prediabetes:
            family = "ukpds" if values.choice("cvd.equation") in DIABETES_ONLY else "general"
            ratio = ratio * values.number(f"prevention.{family}_{outcome}_ratio")
        # A cohort's own pressure is a measured one, so it already reflects moderate control.
        if values["cohorts.systolic_pressure"] is None:
            probability = probability * (1 - HYPERTENSIVE * values.number(f"hypertension.moderate_{outcome}_reduction"))
        return probability * ratio, if_hypertensive(probability) * ratio

    mi = treated(untreated.mi, "chd", effects.first_chd_ratio)
    angina = treated(untreated.angina, "chd", effects.first_chd_ratio)
    stroke = treated(untreated.stroke, "stroke", effects.stroke_ratio)
    first_mi, first_angina = zip(*map(within_certainty, mi, angina), strict=True)
    return {
        "first_mi": first_mi,
        "first_angina": first_angina,
        "first_stroke": tuple(np.minimum(each, 1) for each in stroke),
    }


def heart_failure_onset(values: Values, timeline: Timeline, effects: Effects) -> tuple[Array, ...]:
    """By blood pressure, and then by heart state."""
    hazard = on_grid(values.table("heart_failure.hazard"), timeline.age) * effects.heart_failure_ratio
    if not timeline.prediabetes:
        hazard = hazard * values.number("heart_failure.diabetes_ratio")
    hypertension = values.number("heart_failure.hypertension_ratio")
    return tuple(
        risk(hazard * pressure * heart)
        for pressure in (np.where(HYPERTENSIVE, hypertension, 1), hypertension)
        for heart in (1, values.number("heart_failure.angina_ratio"), values.number("heart_failure.past_mi_ratio"))
    )
