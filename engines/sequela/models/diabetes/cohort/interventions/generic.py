"""The custom intervention, and the two that are simple cases of it (the report's sections 2.5 and 2.7)."""

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.cohort.basis.effects import Arm, Effects
from sequela.models.diabetes.cohort.basis.grid import AXES, LAST_AGE, Quantity, Timeline, along, indicator
from sequela.models.diabetes.cohort.basis.population import weights_key
from sequela.models.diabetes.cohort.basis.reader import Reader
from sequela.parameters.values import Values


def polypill_arms(values: Reader, timeline: Timeline) -> list[Arm]:
    if not values.flag("polypill.given"):
        return []
    treated = timeline.treating
    effects = Effects(
        first_chd_ratio=1 - treated * values.quantity("polypill.chd_reduction"),
        stroke_ratio=1 - treated * values.quantity("polypill.stroke_reduction"),
        annual_price=treated * values.price("polypill.annual_cost"),
    )
    return _taken_by(values.quantity("polypill.adherence"), effects)


def influenza_arms(values: Reader, timeline: Timeline) -> list[Arm]:
    if not values.flag("influenza.given"):
        return []
    treated = timeline.treating
    ratios = _relative_risks(values, "influenza", treated, ("first_chd", "stroke", "other_death"))
    effects = Effects(**ratios, annual_price=treated * values.price("influenza.annual_cost"))
    return _taken_by(values.quantity("influenza.uptake"), effects)


def generic_arms(values: Reader, timeline: Timeline) -> list[Arm]:
    if not values.flag("generic.given"):
        return []
    age_at_start = timeline.age - timeline.treatment_year
    treated = timeline.treating * indicator(
        (timeline.treatment_year < (values.optional_integer("generic.years") or LAST_AGE))
        & (values.integer("generic.youngest_age") <= age_at_start)
        & (age_at_start <= values.integer("generic.oldest_age"))
    )
    risks: tuple[str, ...] = ("first_chd", "later_chd", "stroke", "heart_failure", "cvd_death")
    risks += ("kidney", "esrd", "nerve", "eye", "other_death")
    changes = ("hba1c", "systolic", "total_cholesterol", "hdl", "bmi")
    side_effects = values.quantity("generic.side_effect_probability")
    utility_loss = values.quantity("generic.disutility") + side_effects * values.quantity("generic.side_effect_qalys")
    first_year = timeline.treatment_year == 0
    effects = Effects(
        **_relative_risks(values, "generic", treated, risks),
        **{f"{name}_change": treated * values.quantity(f"generic.{name}_change") for name in changes},
        utility_change=-treated * utility_loss,
        annual_price=treated
        * (values.price("generic.annual_cost") + side_effects * values.price("generic.side_effect_cost")),
        event_price=treated * first_year * values.price("generic.starting_cost"),
    )
    return _taken_by(eligible_cohorts(values) * values.quantity("generic.adherence"), effects)


def eligible_cohorts(values: Values) -> Quantity:
    eligible: Quantity = 1.0
    for name, axis in zip(AXES, values.table(weights_key(values)).axes[1:], strict=True):
        chosen = values.selection(f"generic.{name}")
        eligible = eligible * along(name, tuple(key in chosen for key in axis.keys))
    return eligible


def _relative_risks(values: Reader, prefix: str, treated: Array, names: tuple[str, ...]) -> dict[str, Array]:
    return {f"{name}_ratio": np.where(treated, values.quantity(f"{prefix}.{name}_ratio"), 1) for name in names}


def _taken_by(share: Quantity, effects: Effects) -> list[Arm]:
    """Those who do not take it have neither its effects nor its costs."""
    return [Arm(1 - share, Effects()), Arm(share, effects)]
