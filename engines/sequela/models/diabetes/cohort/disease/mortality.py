"""Death from ESRD, stroke and other causes (the report's sections 1.2.2 and 1.3)."""

import numpy as np

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.basis.effects import Effects
from sequela.models.diabetes.cohort.basis.grid import LAST_AGE, Quantities, Timeline, on_grid
from sequela.parameters.values import Values


def other_cause_mortality(values: Values, age: Integers) -> Array:
    """For people with diabetes, before the rule that nobody outlives 94."""

    def by_age(name: str) -> Array:
        return on_grid(values.table(f"mortality.{name}"), age)

    source = values.choice("mortality.source")
    if source == "direct":
        return by_age("other_causes")
    all_causes = by_age("all_causes")
    general = all_causes - by_age("cardiovascular")
    if source == "life_table":
        share = np.divide(general, all_causes, out=np.ones(general.shape), where=all_causes > 0)
        general = by_age("life_table") * share
    ratio = values.number("mortality.diabetes_ratio")
    return general * ratio / (1 + by_age("diabetes_prevalence") * (ratio - 1))


def death_probabilities(values: Values, timeline: Timeline, effects: Effects) -> Quantities:
    ratio = effects.other_death_ratio
    if timeline.prediabetes:
        ratio = ratio * values.number("prevention.other_death_ratio")
    other = np.minimum(other_cause_mortality(values, timeline.age) * ratio, 1)
    other = other + (1 - other) * (1 - effects.survival_ratio)
    return {
        "other_death": np.where(timeline.age == LAST_AGE, 1.0, other),
        "esrd_death": on_grid(values.table("mortality.esrd"), timeline.age),
        "stroke_fatality": values.number("stroke.fatality"),
        "past_stroke_death": values.number("stroke.mortality"),
    }
