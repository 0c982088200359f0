"""Everything that the kernel needs to know about each cohort in each period, in parts that change separately."""

from collections.abc import Callable
from typing import NamedTuple

from sequela.models.diabetes.cohort.basis.effects import ON_BMI, ON_HBA1C, ON_RISK_FACTORS, Effects
from sequela.models.diabetes.cohort.basis.grid import ClockName, Quantities, Timeline
from sequela.models.diabetes.cohort.basis.reader import Reader
from sequela.models.diabetes.cohort.disease.coronary import coronary_inputs
from sequela.models.diabetes.cohort.disease.first_events import first_event_probabilities, heart_failure_inputs
from sequela.models.diabetes.cohort.disease.microvascular import microvascular_probabilities
from sequela.models.diabetes.cohort.disease.mortality import death_probabilities
from sequela.models.diabetes.cohort.valuation.additive_costs import additive_prices, prices_by_age
from sequela.models.diabetes.cohort.valuation.multiplicative_costs import multiplicative_prices
from sequela.models.diabetes.cohort.valuation.utilities import personal_utilities

Inputs = Callable[[Reader, Timeline, Effects], Quantities]
_ON_FIRST_EVENTS = (*ON_RISK_FACTORS, "first_chd_ratio", "stroke_ratio", "smoking_excess_ratio")
_ON_SMALL_VESSELS = (*ON_HBA1C, "kidney_ratio", "esrd_ratio", "nerve_ratio", "eye_ratio")


class Part(NamedTuple):
    inputs: Inputs
    """An input that no part gives is zero."""
    clock: ClockName
    """All that it needs to know of time, unless an effect needs more."""
    effects: tuple[str, ...]
    """Those that it is given."""

    def simplest(self, timeline: Timeline, effects: Effects) -> tuple[Timeline, Effects]:
        """The fewest periods on which it can be worked out, and its effects on those."""
        if clock := timeline.clocks.get(self.clock):
            simplified = {name: clock.simplified(getattr(effects, name)) for name in self.effects}
            on_clock = {name: quantity for name, quantity in simplified.items() if quantity is not None}
            if len(on_clock) == len(simplified):
                return clock.timeline, Effects(**on_clock)
        return timeline, effects.only(self.effects)


def parts(values: Reader) -> list[Part]:
    first_events = Part(first_event_probabilities, "age", _ON_FIRST_EVENTS)
    if values.choice("cvd.equation") == "ukpds":
        first_events = Part(first_event_probabilities, "period", (*_ON_FIRST_EVENTS, *ON_HBA1C))
    prices = multiplicative_prices if values.choice("costs.method") == "multiplicative" else additive_prices
    heart_failure = Part(heart_failure_inputs, "age", ("heart_failure_ratio",))
    return [
        first_events,
        Part(microvascular_probabilities, "step", _ON_SMALL_VESSELS),
        Part(coronary_inputs, "age", ("later_chd_ratio", "cvd_death_ratio")),
        Part(death_probabilities, "age", ("other_death_ratio", "survival_ratio", "cvd_death_ratio")),
        Part(personal_utilities, "step", (*ON_BMI, "utility_change")),
        Part(prices, "step", (*ON_BMI, "glycemic_care_ratio")),
        Part(prices_by_age, "age", ()),
        Part(_intervention_prices, "step", ("cholesterol_price", "smoking_price", "annual_price", "event_price")),
        *([heart_failure] if values.flag("heart_failure.included") else []),
    ]


def _intervention_prices(values: Reader, timeline: Timeline, effects: Effects) -> Quantities:
    return {
        "cholesterol_price": effects.cholesterol_price,
        "smoking_price": effects.smoking_price,
        "intervention_price": effects.annual_price,
        "intervention_event_price": effects.event_price,
    }
