"""The additive costs of the report's sections 5 and 6, as prices for the kernel."""

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.cohort.basis.effects import Effects
from sequela.models.diabetes.cohort.basis.grid import HYPERTENSIVE, Quantities, Quantity, Timeline, on_grid
from sequela.models.diabetes.cohort.basis.prices import Prices
from sequela.models.diabetes.cohort.disease.coronary import Bridge, route_prices
from sequela.models.diabetes.cohort.valuation.glycemic_care import glycemic_care_price
from sequela.parameters.values import Values


def complication_prices(
    values: Values, prices: Prices, timeline: Timeline, bridge: Bridge, nerve_worsens: tuple[Quantity, ...]
) -> Quantities:
    def each(kind: str, *states: str) -> tuple[float, ...]:
        return tuple(prices.of(f"costs.{state}_{kind}") for state in states)

    fatality = on_grid(values.table("neuropathy.amputation_fatality"), timeline.duration)
    amputation = fatality * prices.of("costs.fatal_amputation_event")
    amputation += (1 - fatality) * prices.of("costs.amputation_event")
    ulcers = on_grid(values.table("neuropathy.foot_ulcer"), timeline.duration) * prices.of("costs.foot_ulcer_event")
    neuropathy, first_amputation, later_amputation = nerve_worsens
    return {
        "kidney_event_price": each("event", "microalbuminuria", "nephropathy", "esrd"),
        "kidney_price": each("annual", "microalbuminuria", "nephropathy", "esrd"),
        "nerve_event_price": (
            neuropathy * prices.of("costs.neuropathy_event"),
            first_amputation * amputation + ulcers,
            later_amputation * amputation + ulcers,
        ),
        "nerve_price": each("annual", "neuropathy", "amputation"),
        "eye_event_price": each("event", "photocoagulation", "blindness"),
        "eye_price": each("annual", "photocoagulation", "blindness"),
        "route_price": route_prices(bridge, prices),
        "stroke_event_price": prices.on_grid("costs.stroke_event", timeline.age),
        "stroke_price": prices.on_grid("costs.stroke_annual", timeline.age),
    }


def care_prices(values: Values, prices: Prices, timeline: Timeline, intensive: Array, effects: Effects) -> Quantities:
    hypertension = prices.on_grid("costs.moderate_hypertension_control", timeline.duration)
    if values.choice("hypertension.control") == "intensive":
        dearer = prices.on_grid("costs.intensive_hypertension_control", timeline.duration)
        hypertension = np.where(HYPERTENSIVE * timeline.treating, dearer, hypertension)
    care: Quantities = {
        "hypertension_price": hypertension,
        "uncomplicated_hypertension_price": hypertension * HYPERTENSIVE,
    }
    if not timeline.prediabetes:
        glycemic = glycemic_care_price(values, prices, "conventional", timeline.duration)
        if intensive.any():
            glycemic = np.where(
                intensive, glycemic_care_price(values, prices, "intensive", timeline.duration), glycemic
            )
        care["glycemic_price"] = glycemic * effects.glycemic_care_ratio
    if values.flag("costs.include_normal_medical"):
        key = "prevention.normal_medical_cost" if timeline.prediabetes else "costs.normal_medical"
        care["normal_medical_price"] = prices.on_grid(key, timeline.age)
    return care
