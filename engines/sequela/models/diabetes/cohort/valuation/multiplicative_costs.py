"""The multiplicative costs of the report's sections 7 and 10.3.2, as prices for the kernel."""

from functools import reduce
from itertools import product

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.cohort.basis.effects import Effects
from sequela.models.diabetes.cohort.basis.grid import FEMALE, HYPERTENSIVE, Quantities, Quantity, Timeline
from sequela.models.diabetes.cohort.basis.reader import Reader
from sequela.models.diabetes.cohort.disease.glycemia import under_intensive_control
from sequela.models.diabetes.cohort.valuation.glycemic_care import therapies

BMI_WITHOUT_EXCESS = 30


def multiplicative_prices(values: Reader, timeline: Timeline, effects: Effects) -> Quantities:
    def ratio(name: str) -> Quantity:
        return values.quantity(f"multiplicative.{name}_ratio")

    stage = "prediabetes_" if timeline.prediabetes else ""
    excess_bmi = np.maximum(effects.bmi(values.quantity("cvd.bmi")) - BMI_WITHOUT_EXCESS, 0)
    base = (
        values.price(f"multiplicative.{stage}base_cost")
        * np.where(FEMALE, ratio(f"{stage}female"), 1)
        * values.on_grid("multiplicative.race_ratios")
        * np.where(HYPERTENSIVE, ratio("hypertension"), 1)
        * ratio("bmi") ** excess_bmi
    )
    kidney: tuple[Quantity, ...] = (1.0, 1.0, 1.0, 1.0)
    if not timeline.prediabetes:
        base = base * (1 + (_therapy_ratio(values, timeline) - 1) * effects.glycemic_care_ratio)
        vascular = 1 + values.quantity("multiplicative.vascular_disease_share") * (ratio("vascular_disease") - 1)
        kidney = (vascular, *(vascular * ratio(state) for state in ("microalbuminuria", "nephropathy", "esrd")))
    acute = [(0.0, values.price(f"multiplicative.{event}_cost")) for event in ("mi", "stroke", "amputation")]
    return {
        "base_price": base,
        "kidney_multiplier": kidney,
        "cardiovascular_multiplier": tuple(
            heart * stroke for heart in (1, ratio("angina"), ratio("past_mi")) for stroke in (1.0, ratio("stroke"))
        ),
        "acute_price": tuple(reduce(np.maximum, events) for events in product(*acute)),
        "eye_event_price": tuple(
            values.price(f"multiplicative.{event}_cost") for event in ("photocoagulation", "blindness")
        ),
    }


def _therapy_ratio(values: Reader, timeline: Timeline) -> Array:
    oral, insulin = values.quantity("multiplicative.oral_ratio"), values.quantity("multiplicative.insulin_ratio")

    def under(control: str) -> Array:
        taking = therapies(values, control, timeline.duration)
        return taking.diet + taking.sulfonylurea * oral + taking.insulin * insulin

    on_diet = (1 - values.quantity("early_diabetes.oral_therapy_start")) ** timeline.step
    conventional = np.where(timeline.duration < 0, on_diet + (1 - on_diet) * oral, under("conventional"))
    return np.where(under_intensive_control(values, timeline), under("intensive"), conventional)
