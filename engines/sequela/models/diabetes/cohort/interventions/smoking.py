"""Smoking cessation (the report's section 2.4)."""

import numpy as np

from sequela.models.diabetes.cohort.basis.effects import Arm, Effects
from sequela.models.diabetes.cohort.basis.grid import SMOKER, Timeline
from sequela.models.diabetes.cohort.basis.reader import Reader


def smoking_arms(values: Reader, timeline: Timeline) -> list[Arm]:
    program = values.choice("smoking.program")
    if program == "none":
        return []
    quit_rate, relapse_rate = (values.rows(f"smoking.{name}_rate")[program] for name in ("quit", "relapse"))
    quitters = SMOKER * quit_rate * (1 - relapse_rate)
    price = SMOKER * (timeline.treatment_year == 0) * values.rows("costs.smoking_program")[program]
    price = price * values.inflation("costs.smoking_program")
    fading = np.interp(timeline.treatment_year, [1, values.integer("smoking.years_to_no_excess_risk")], [1, 0])
    excess = np.where(timeline.treatment_year > 0, fading * values.quantity("smoking.excess_risk_after_a_year"), 1)
    return [
        Arm(1 - quitters, Effects(smoking_price=price)),
        Arm(quitters, Effects(smoking_price=price, smoking_excess_ratio=excess)),
    ]
