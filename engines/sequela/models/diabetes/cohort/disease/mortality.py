"""Death from ESRD, stroke and other causes (the report's sections 1.2.2 and 1.3)."""

import numpy as np

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.basis.effects import Effects
from sequela.models.diabetes.cohort.basis.grid import LAST_AGE, RACE_AXIS, Quantities, Quantity, Timeline
from sequela.models.diabetes.cohort.basis.reader import Reader


def other_cause_mortality(values: Reader, age: Integers) -> Array:
    """For people with diabetes, before the rule that nobody outlives 94."""

    def by_age(name: str) -> Array:
        return values.on_grid(f"mortality.{name}", age)

    source = values.choice("mortality.source")
    if source == "direct":
        return by_age("other_causes")
    all_causes = by_age("all_causes")
    general = all_causes - by_age("cardiovascular")
    if source == "life_table":
        share = _ratio(general, all_causes)
        general = by_age("life_table") * share
        if values.flag("mortality.race_ratios"):
            everyone = (all_causes * by_age("race_shares")).sum(axis=RACE_AXIS, keepdims=True)
            general = general * _ratio(all_causes, everyone)
    ratio = values.quantity("mortality.diabetes_ratio")
    return general * ratio / (1 + by_age("diabetes_prevalence") * (ratio - 1))


def _ratio(part: Array, whole: Array) -> Array:
    """1 where the whole is nothing."""
    return np.where(whole > 0, part / np.where(whole > 0, whole, 1), 1)


def death_probabilities(values: Reader, timeline: Timeline, effects: Effects) -> Quantities:
    ratio = effects.other_death_ratio
    if timeline.prediabetes:
        ratio = ratio * values.quantity("prevention.other_death_ratio")
    other = np.minimum(other_cause_mortality(values, timeline.age) * ratio, 1)
    other = other + (1 - other) * (1 - effects.survival_ratio)
    cardiovascular: dict[str, Quantity] = {
        "stroke_fatality": values.quantity("stroke.fatality"),
        "past_stroke_death": values.quantity("stroke.mortality"),
        "failure_death": values.on_grid("heart_failure.mortality", timeline.age),
    }
    return {
        "other_death": np.where(timeline.age == LAST_AGE, 1.0, other),
        "esrd_death": values.on_grid("mortality.esrd", timeline.age),
        **{name: np.minimum(chance * effects.cvd_death_ratio, 1) for name, chance in cardiovascular.items()},
    }
