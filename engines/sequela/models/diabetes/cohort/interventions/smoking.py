"""Smoking cessation (the report's section 2.4)."""

import numpy as np

from sequela.models.diabetes.cohort.basis.effects import Arm, Effects
from sequela.models.diabetes.cohort.basis.grid import SMOKER, Timeline
from sequela.models.diabetes.cohort.basis.prices import Prices
from sequela.parameters.values import Values


def smoking_arms(values: Values, prices: Prices, timeline: Timeline) -> list[Arm]:
    program = values.choice("smoking.program")
    if program == "none":
        return []
    quit_rate, relapse_rate = (values.table(f"smoking.{name}_rate").by_key()[program] for name in ("quit", "relapse"))
    quitters = SMOKER * quit_rate * (1 - relapse_rate)
    price = SMOKER * (timeline.treatment_year == 0) * prices.by_key("costs.smoking_program")[program]
    excess = np.interp(
        timeline.treatment_year,
        [0, 1, values.integer("smoking.years_to_no_excess_risk")],
        [1, values.number("smoking.excess_risk_after_a_year"), 0],
    )
    return [
        Arm(1 - quitters, Effects(smoking_price=price)),
        Arm(quitters, Effects(smoking_price=price, smoking_excess_ratio=excess)),
    ]
