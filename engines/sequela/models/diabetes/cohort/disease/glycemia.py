"""HbA1c over time (the report's section 2.1)."""

import numpy as np

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.basis.effects import Effects
from sequela.models.diabetes.cohort.basis.grid import LAST_AGE, Quantity, Timeline, indicator
from sequela.models.diabetes.cohort.basis.reader import Reader


def standard_curve(values: Reader, control: str, duration: Integers) -> Array:
    """HbA1c under conventional or intensive control. The hazards are those of the conventional curve."""
    untreated = values.quantity("glycemic.hba1c_at_onset")
    untreated = untreated + values.quantity("glycemic.untreated_rise") * values.integer("glycemic.years_to_diagnosis")
    start = np.minimum(untreated, values.quantity("glycemic.untreated_maximum"))
    start = start - values.quantity(f"glycemic.{control}_drop")
    level: Array = np.minimum(
        start + values.quantity(f"glycemic.{control}_rise") * duration, values.quantity(f"glycemic.{control}_maximum")
    )
    return np.maximum(level, values.quantity("glycemic.minimum"))


def conventional_hba1c(values: Reader, duration: Integers) -> Array:
    """These cohorts' HbA1c under conventional control: the standard curve, unless they have a level of their own."""
    if not values.is_given("cohorts.hba1c"):
        return standard_curve(values, "conventional", duration)
    start = values.quantity("cohorts.hba1c")
    years = np.maximum(duration - values.integer("cohorts.years_since_diagnosis"), 0)
    highest = np.maximum(start, values.quantity("glycemic.conventional_maximum"))
    return np.minimum(start + values.quantity("cohorts.hba1c_rise") * years, highest)


def under_intensive_control(values: Reader, timeline: Timeline) -> Array:
    """1 in the periods in which intensive control is given, and otherwise 0."""
    if values.choice("glycemic.control") != "intensive" or timeline.prediabetes:
        return np.zeros(1)
    onset = -values.integer("glycemic.years_to_diagnosis")
    match values.choice("glycemic.start_rule"):
        case "years":
            started = timeline.duration >= onset + values.integer("glycemic.start_years")
        case "hba1c":
            durations = np.arange(timeline.duration.min(), LAST_AGE + 1)
            # A level that reaches the threshold in steps of 0.2 may fall short of it by a rounding error.
            above = conventional_hba1c(values, durations) >= values.quantity("glycemic.start_hba1c") - 1e-9
            started = timeline.duration >= np.where(above, durations, LAST_AGE + 1).min(axis=-1, keepdims=True)
        case _:
            started = timeline.treatment_year >= 0
    return indicator(started)


def hba1c(values: Reader, timeline: Timeline, intensive: Array, effects: Effects) -> Array:
    """The strategy's HbA1c, g(t)."""
    change = effects.hba1c_change + effects.surgical_hba1c_change
    if intensive.any():
        gap = standard_curve(values, "intensive", timeline.duration)
        change = change + intensive * (gap - standard_curve(values, "conventional", timeline.duration))
    return _changed(values, conventional_hba1c(values, timeline.duration), change, effects.active_diabetes_ratio)


def early_hba1c(values: Reader, effects: Effects) -> Array:
    """The mean of years 1 and 2, which UKPDS takes, as each period's treatment would make it.

    Intensive control is left out, since the report gives it an effect on CHD of its own.
    """
    change = effects.hba1c_change
    active: Quantity = 1.0
    if values.flag("surgery.hba1c_enters_equation"):
        change, active = change + effects.surgical_hba1c_change, effects.active_diabetes_ratio
    first, second = (_changed(values, conventional_hba1c(values, np.array([year])), change, active) for year in (1, 2))
    return (first + second) / 2


def _changed(values: Reader, usual: Array, change: Quantity, has_active_diabetes: Quantity) -> Array:
    level = np.maximum(usual + change, np.minimum(usual, values.quantity("glycemic.minimum")))
    return np.where(has_active_diabetes, level, np.minimum(level, values.quantity("surgery.remission_hba1c")))
