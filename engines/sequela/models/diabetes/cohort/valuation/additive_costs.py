"""The additive costs of the report's sections 5 and 6, as prices for the kernel."""

import numpy as np

from sequela.models.diabetes.cohort.basis.effects import Effects
from sequela.models.diabetes.cohort.basis.grid import HYPERTENSIVE, Quantities, Quantity, Timeline
from sequela.models.diabetes.cohort.basis.reader import Reader
from sequela.models.diabetes.cohort.disease.glycemia import under_intensive_control
from sequela.models.diabetes.cohort.valuation.glycemic_care import glycemic_care_price


def prices_by_age(values: Reader, timeline: Timeline, effects: Effects) -> Quantities:
    prices: Quantities = {"death_price": values.price_on_grid("costs.death", timeline.age)}
    if values.choice("costs.method") == "additive":
        prices["stroke_event_price"] = values.price_on_grid("costs.stroke_event", timeline.age)
        prices["stroke_price"] = values.price_on_grid("costs.stroke_annual", timeline.age)
        if values.flag("costs.include_normal_medical"):
            key = "prevention.normal_medical_cost" if timeline.prediabetes else "costs.normal_medical"
            prices["normal_medical_price"] = values.price_on_grid(key, timeline.age)
    return prices


def additive_prices(values: Reader, timeline: Timeline, effects: Effects) -> Quantities:
    """Those that do not depend on age."""
    return _complication_prices(values, timeline) | _care_prices(values, timeline, effects)


def _complication_prices(values: Reader, timeline: Timeline) -> Quantities:
    def each(kind: str, *states: str) -> tuple[Quantity, ...]:
        return tuple(values.price(f"costs.{state}_{kind}") for state in states)

    fatality = values.on_grid("neuropathy.amputation_fatality", timeline.duration)
    fatal, survived = each("event", "fatal_amputation", "amputation")
    return {
        "kidney_event_price": each("event", "microalbuminuria", "nephropathy", "esrd"),
        "kidney_price": each("annual", "microalbuminuria", "nephropathy", "esrd"),
        "neuropathy_event_price": values.price("costs.neuropathy_event"),
        "amputation_price": fatality * fatal + (1 - fatality) * survived,
        "foot_ulcer_price": values.price("costs.foot_ulcer_event"),
        "nerve_price": each("annual", "neuropathy", "amputation"),
        "eye_event_price": each("event", "photocoagulation", "blindness"),
        "eye_price": each("annual", "photocoagulation", "blindness"),
    }


def _care_prices(values: Reader, timeline: Timeline, effects: Effects) -> Quantities:
    hypertension = values.price_on_grid("costs.moderate_hypertension_control", timeline.duration)
    if values.choice("hypertension.control") == "intensive":
        dearer = values.price_on_grid("costs.intensive_hypertension_control", timeline.duration)
        hypertension = np.where(HYPERTENSIVE * timeline.treating, dearer, hypertension)
    care: Quantities = {
        "hypertension_price": hypertension,
        "uncomplicated_hypertension_price": hypertension * HYPERTENSIVE,
    }
    if not timeline.prediabetes:
        glycemic = glycemic_care_price(values, "conventional", timeline.duration)
        if (intensive := under_intensive_control(values, timeline)).any():
            glycemic = np.where(intensive, glycemic_care_price(values, "intensive", timeline.duration), glycemic)
        care["glycemic_price"] = glycemic * effects.glycemic_care_ratio
    return care
