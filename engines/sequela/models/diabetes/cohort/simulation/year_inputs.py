"""Everything that the kernel needs to know about each cohort in each period."""

from collections.abc import Iterator

import numpy as np

from sequela.models.diabetes.cohort.basis.effects import Effects
from sequela.models.diabetes.cohort.basis.grid import Quantities, Quantity, Timeline
from sequela.models.diabetes.cohort.basis.prices import Prices
from sequela.models.diabetes.cohort.disease.coronary import bridge, route_probabilities
from sequela.models.diabetes.cohort.disease.first_events import first_event_probabilities, heart_failure_onset
from sequela.models.diabetes.cohort.disease.glycemia import hba1c, under_intensive_control
from sequela.models.diabetes.cohort.disease.microvascular import microvascular_probabilities
from sequela.models.diabetes.cohort.disease.mortality import death_probabilities
from sequela.models.diabetes.cohort.interventions import arms
from sequela.models.diabetes.cohort.valuation.additive_costs import care_prices, complication_prices
from sequela.models.diabetes.cohort.valuation.multiplicative_costs import multiplicative_prices
from sequela.models.diabetes.cohort.valuation.utilities import personal_utilities
from sequela.parameters.values import Values


def inputs_by_arm(values: Values, prices: Prices, timeline: Timeline) -> Iterator[tuple[Quantity, Quantities]]:
    """The share and the inputs of each arm that has anyone in it."""
    inputs: Quantities = {}
    previous = None
    for arm in arms(values, prices, timeline):
        if not np.any(arm.share):
            continue
        if previous is not None and arm.effects.differences(previous) == {"smoking_excess_ratio"}:
            # Quitting changes first events and nothing else.
            inputs = inputs | first_event_probabilities(values, timeline, arm.effects)
        else:
            inputs = year_inputs(values, prices, timeline, arm.effects)
        previous = arm.effects
        yield arm.share, inputs


def year_inputs(values: Values, prices: Prices, timeline: Timeline, effects: Effects) -> Quantities:
    """An input that is left out is zero."""
    intensive = under_intensive_control(values, timeline)
    coronary = bridge(values, timeline.age, effects)
    inputs: Quantities = {
        **microvascular_probabilities(values, timeline, hba1c(values, timeline, intensive, effects), effects),
        **first_event_probabilities(values, timeline, effects),
        **route_probabilities(coronary),
        **death_probabilities(values, timeline, effects),
        **personal_utilities(values, timeline, effects),
        "death_price": prices.on_grid("costs.death", timeline.age),
        "cholesterol_price": effects.cholesterol_price,
        "smoking_price": effects.smoking_price,
        "intervention_price": effects.annual_price,
        "intervention_event_price": effects.event_price,
    }
    if values.choice("costs.method") == "multiplicative":
        inputs |= multiplicative_prices(values, prices, timeline, intensive, effects)
    else:
        nerve_worsens = inputs["nerve_worsens"]
        assert isinstance(nerve_worsens, tuple)
        inputs |= complication_prices(values, prices, timeline, coronary, nerve_worsens)
        inputs |= care_prices(values, prices, timeline, intensive, effects)
    if values.flag("heart_failure.included"):
        inputs |= {
            "failure_onset": heart_failure_onset(values, timeline, effects),
            "failure_event_price": prices.of("costs.heart_failure_event"),
            "failure_price": prices.of("costs.heart_failure_annual"),
        }
    return inputs
