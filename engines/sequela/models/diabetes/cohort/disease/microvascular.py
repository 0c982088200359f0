"""The kidney, nerve and eye paths (the report's sections 1.1, 4 and 10.6)."""

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.cohort.basis.effects import ON_HBA1C, Effects
from sequela.models.diabetes.cohort.basis.grid import (
    HYPERTENSIVE,
    Quantities,
    Quantity,
    Timeline,
    if_hypertensive,
    indicator,
)
from sequela.models.diabetes.cohort.basis.reader import Reader, remembered
from sequela.models.diabetes.cohort.disease.glycemia import hba1c, standard_curve, under_intensive_control
from sequela.models.diabetes.equations.cardiovascular import risk

_FOLLOWING_HBA1C = ("microalbuminuria", "nephropathy", "neuropathy", "photocoagulation")


@remembered
def _relative_hba1c(values: Reader, timeline: Timeline, effects: Effects) -> Array:
    """g(t) / G(t)."""
    level = hba1c(values, timeline, under_intensive_control(values, timeline), effects)
    control = level / standard_curve(values, "conventional", timeline.duration)
    return np.ones(1) if timeline.prediabetes or (control == 1).all() else control


def microvascular_probabilities(values: Reader, timeline: Timeline, effects: Effects) -> Quantities:
    def by_year(key: str) -> Array:
        return values.on_grid(key, timeline.duration)

    diagnosed = indicator(timeline.duration >= 0)
    control = _relative_hba1c(values, timeline, effects.only(ON_HBA1C))
    # The hazards before diagnosis were fitted to the prevalence at diagnosis, which is the same in every race.
    race = (values.on_grid("glycemic.race_levels") * values.quantity("glycemic.white_level")) ** diagnosed
    stage = "prevention" if timeline.prediabetes else "early_diabetes"
    undiagnosed = None if diagnosed.all() else values.rows(f"{stage}.hazards")

    def probability(step: str, hazard: Array, ratio: Quantity) -> Array:
        if undiagnosed:
            hazard = np.where(diagnosed, hazard, undiagnosed[step])
        if step in _FOLLOWING_HBA1C:
            exponent = values.quantity(f"glycemic.{step}_exponent")
            ratio = ratio * race**exponent * control**exponent
        return risk(hazard * ratio)

    def path_step(path: str, step: str, ratio: Quantity) -> Array:
        return probability(step, by_year(f"{path}.{step}_hazard"), ratio)

    eye_hazard = by_year("retinopathy.photocoagulation_hazard")
    eye_hazards = [eye_hazard, if_hypertensive(eye_hazard)]
    if values.choice("hypertension.control") == "intensive":
        intensive = by_year("hypertension.intensive_photocoagulation_hazard")
        eye_hazards = [np.where(HYPERTENSIVE, intensive, hazard) for hazard in eye_hazards]
    return {
        "kidney_worsens": (
            path_step("nephropathy", "microalbuminuria", effects.kidney_ratio),
            path_step("nephropathy", "nephropathy", effects.kidney_ratio),
            path_step("nephropathy", "esrd", effects.kidney_ratio * effects.esrd_ratio),
        ),
        "nerve_worsens": (
            path_step("neuropathy", "neuropathy", effects.nerve_ratio),
            path_step("neuropathy", "amputation", effects.nerve_ratio),
            by_year("neuropathy.repeat_amputation"),
        ),
        "amputation_fatality": by_year("neuropathy.amputation_fatality"),
        "foot_ulcer": by_year("neuropathy.foot_ulcer"),
        "photocoagulation": tuple(probability("photocoagulation", each, effects.eye_ratio) for each in eye_hazards),
        "blindness": path_step("retinopathy", "blindness", effects.eye_ratio),
    }
