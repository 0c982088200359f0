"""Intensive glycemic and hypertension control, and cholesterol drugs (the report's sections 2.1 to 2.3).

What intensive control does to HbA1c, to the eye and to the cost of care is with those quantities.
"""

from sequela.models.diabetes.cohort.basis.effects import Arm, Effects
from sequela.models.diabetes.cohort.basis.grid import HIGH_CHOLESTEROL, HYPERTENSIVE, Quantity, Timeline
from sequela.models.diabetes.cohort.basis.reader import Reader
from sequela.models.diabetes.cohort.disease.glycemia import under_intensive_control


def glycemic_arms(values: Reader, timeline: Timeline) -> list[Arm]:
    if values.choice("glycemic.control") != "intensive":
        return []
    treated = under_intensive_control(values, timeline)
    effects = Effects(
        first_chd_ratio=1 - treated * values.quantity("glycemic.chd_reduction"),
        utility_change=-treated * values.quantity("glycemic.intensive_disutility"),
    )
    return [Arm(1.0, effects)]


def hypertension_arms(values: Reader, timeline: Timeline) -> list[Arm]:
    if values.choice("hypertension.control") != "intensive":
        return []
    treated = HYPERTENSIVE * timeline.treating
    effects = Effects(
        first_chd_ratio=1 - treated * values.quantity("hypertension.intensive_chd_reduction"),
        stroke_ratio=1 - treated * values.quantity("hypertension.intensive_stroke_reduction"),
    )
    return [Arm(1.0, effects)]


def statin_arms(values: Reader, timeline: Timeline) -> list[Arm]:
    usual: Quantity = 0.0
    if values.flag("cholesterol.usual_statin"):
        usual = timeline.treating * values.on_grid("cholesterol.usual_statin_share", timeline.age)
    elif not values.flag("cholesterol.statin"):
        return []
    added = HIGH_CHOLESTEROL * timeline.treating * (1 - usual) if values.flag("cholesterol.statin") else 0.0
    return _cholesterol_arms("statin", values, timeline, usual, added)


def fibrate_arms(values: Reader, timeline: Timeline) -> list[Arm]:
    if not values.flag("cholesterol.fibrate"):
        return []
    return _cholesterol_arms("fibrate", values, timeline, 0.0, HIGH_CHOLESTEROL * timeline.treating)


def _cholesterol_arms(drug: str, values: Reader, timeline: Timeline, usual: Quantity, added: Quantity) -> list[Arm]:
    """`usual` is the share who take it already: it is in their cholesterol levels, and they are past its first year."""
    effects = Effects(
        first_chd_ratio=1 - added * values.quantity(f"cholesterol.{drug}_first_event_reduction"),
        later_chd_ratio=1 - (usual + added) * values.quantity(f"cholesterol.{drug}_later_event_reduction"),
        stroke_ratio=1 - added * values.quantity(f"cholesterol.{drug}_stroke_reduction"),
        cholesterol_price=added * values.price_on_grid(f"costs.{drug}", timeline.treatment_year)
        + usual * values.price_on_grid(f"costs.{drug}")[..., -1:],
    )
    return [Arm(1.0, effects)]
