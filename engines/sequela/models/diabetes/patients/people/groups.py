"""The subgroups by which results are split, all by what is known of a person at entry."""

import numpy as np
from numpy.typing import NDArray

from sequela.models.diabetes.patients.names import CVD, INPUTS, KIDNEY_DISEASE
from sequela.models.diabetes.patients.people.columns import Columns, has_had, race_positions
from sequela.parameters.axes import Axis, Option


def _axis(name: str, label: str, categories: dict[str, str]) -> Axis:
    return Axis(name, label, tuple(Option(*each) for each in categories.items()))


AXES = (
    _axis(
        "age_group", "Age group", {"18-44": "Under 45", **{each: each for each in ("45-54", "55-64", "65-74", "75+")}}
    ),
    Axis("sex", "Sex", INPUTS["select.sex"].options),
    Axis("race", "Race and ethnicity", INPUTS["select.race"].options),
    _axis("cvd", "Cardiovascular history", {"no": "No cardiovascular disease", "yes": "Cardiovascular disease"}),
    _axis("kidney", "Kidney disease", {"no": "No kidney disease", "yes": "Albuminuria or eGFR below 60"}),
    _axis("hba1c", "HbA1c", {"below_7": "Below 7%", "7_to_9": "7% to below 9%", "9_or_more": "9% or more"}),
    _axis("bmi", "Body mass index", {"below_30": "Below 30", "30_or_more": "30 or more"}),
)
SHAPE = tuple(map(len, AXES))


def cell_of(people: Columns) -> NDArray[np.int16]:
    positions = (
        np.digitize(people["age"], (45, 55, 65, 75)),
        people["female"].astype(int),
        race_positions(people),
        has_had(people, CVD),
        has_had(people, KIDNEY_DISEASE),
        np.digitize(people["hba1c"], (7, 9)),
        people["bmi"] >= 30,
    )
    return np.asarray(np.ravel_multi_index(positions, SHAPE), dtype=np.int16)
