"""The multiplicative costs of the report's sections 7 and 10.3.2, as prices for the kernel."""

from itertools import product

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.cohort.basis.effects import Effects
from sequela.models.diabetes.cohort.basis.grid import FEMALE, HYPERTENSIVE, Quantities, Timeline, on_grid
from sequela.models.diabetes.cohort.basis.prices import Prices
from sequela.models.diabetes.cohort.valuation.glycemic_care import therapies
from sequela.parameters.values import Values

BMI_WITHOUT_EXCESS = 30


def multiplicative_prices(
    values: Values, prices: Prices, timeline: Timeline, intensive: Array, effects: Effects
) -> Quantities:
    def ratio(name: str) -> float:
        return values.number(f"multiplicative.{name}_ratio")

    stage = "prediabetes_" if timeline.prediabetes else ""
    excess_bmi = np.maximum(effects.bmi(values.number("cvd.bmi")) - BMI_WITHOUT_EXCESS, 0)
    base = (
        prices.of(f"multiplicative.{stage}base_cost")
        * np.where(FEMALE, ratio(f"{stage}female"), 1)
        * on_grid(values.table("multiplicative.race_ratios"))
        * np.where(HYPERTENSIVE, ratio("hypertension"), 1)
        * ratio("bmi") ** excess_bmi
    )
    kidney: tuple[float, ...] = (1.0, 1.0, 1.0, 1.0)
    if not timeline.prediabetes:
        base = base * (1 + (_therapy_ratio(values, timeline, intensive) - 1) * effects.glycemic_care_ratio)
        vascular = 1 + values.number("multiplicative.vascular_disease_share") * (ratio("vascular_disease") - 1)
        kidney = (vascular, *(vascular * ratio(state) for state in ("microalbuminuria", "nephropathy", "esrd")))
    acute = [(0.0, prices.of(f"multiplicative.{event}_cost")) for event in ("mi", "stroke", "amputation")]
    return {
        "base_price": base,
        "kidney_multiplier": kidney,
        "cardiovascular_multiplier": tuple(
            heart * stroke for heart in (1, ratio("angina"), ratio("past_mi")) for stroke in (1.0, ratio("stroke"))
        ),
        "acute_price": tuple(max(events) for events in product(*acute)),
        "eye_event_price": tuple(
            prices.of(f"multiplicative.{event}_cost") for event in ("photocoagulation", "blindness")
        ),
    }


def _therapy_ratio(values: Values, timeline: Timeline, intensive: Array) -> Array:
    oral, insulin = values.number("multiplicative.oral_ratio"), values.number("multiplicative.insulin_ratio")

    def under(control: str) -> Array:
        taking = therapies(values, control, timeline.duration)
        return taking.diet + taking.sulfonylurea * oral + taking.insulin * insulin

    on_diet = (1 - values.number("early_diabetes.oral_therapy_start")) ** timeline.step
    conventional = np.where(timeline.duration < 0, on_diet + (1 - on_diet) * oral, under("conventional"))
    return np.where(intensive, under("intensive"), conventional)
