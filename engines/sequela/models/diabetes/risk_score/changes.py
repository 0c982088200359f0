"""The person with one risk factor changed."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.risk_score.factors import BLOOD_TESTS, FACTORS, People, typed_unit
from sequela.parameters.values import Values

CHANGEABLE = ("systolic_pressure", *BLOOD_TESTS, "hba1c", "bmi")


class Change(NamedTuple):
    key: str
    label: str
    level: Array


def changes(values: Values, person: People) -> Iterator[Change]:
    """Those that the study asks for and that alter something."""
    if values.flag("change.stop_smoking") and person["smoker"].item():
        yield Change("smoker", "Stop smoking", np.zeros(1))
    for key in CHANGEABLE:
        if amount := values.number(f"change.{key}"):
            level = person[key] * (1 + amount) if key in BLOOD_TESTS else person[key] + amount
            unit = typed_unit(values, key)
            before, after = (f"{unit.from_standard(each).item():.3g}" for each in (person[key], level))
            yield Change(key, f"{FACTORS[key].label} {before} to {after} {unit.label}".replace(" %", "%"), level)


def is_possible(person: People, *together: Change) -> bool:
    after = {**person, **{change.key: change.level for change in together}}
    is_in_range = all(unit.holds(after[change.key]) for change in together for unit in FACTORS[change.key].units[:1])
    return is_in_range and bool(after["hdl_cholesterol"] < after["total_cholesterol"])
