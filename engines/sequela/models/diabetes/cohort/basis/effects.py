"""What an intervention does to the people who get it, in terms that all interventions share."""

from dataclasses import dataclass, fields

import numpy as np

from sequela.models.diabetes.cohort.basis.grid import Quantity


@dataclass(frozen=True, eq=False)
class Effects:
    """Quantities on the grid. The defaults change nothing. In combination, ratios multiply and the rest add."""

    first_chd_ratio: Quantity = 1.0
    later_chd_ratio: Quantity = 1.0
    stroke_ratio: Quantity = 1.0
    heart_failure_ratio: Quantity = 1.0
    cvd_death_ratio: Quantity = 1.0
    kidney_ratio: Quantity = 1.0
    esrd_ratio: Quantity = 1.0
    nerve_ratio: Quantity = 1.0
    eye_ratio: Quantity = 1.0
    other_death_ratio: Quantity = 1.0
    survival_ratio: Quantity = 1.0
    """The chance of surviving the intervention itself."""
    smoking_excess_ratio: Quantity = 1.0
    """What is left of a smoker's risk above a nonsmoker's."""

    hba1c_change: Quantity = 0.0
    surgical_hba1c_change: Quantity = 0.0
    active_diabetes_ratio: Quantity = 1.0
    """0 while in remission."""
    systolic_change: Quantity = 0.0
    systolic_ratio: Quantity = 1.0
    total_cholesterol_change: Quantity = 0.0
    total_cholesterol_ratio: Quantity = 1.0
    hdl_change: Quantity = 0.0
    hdl_ratio: Quantity = 1.0
    bmi_change: Quantity = 0.0
    bmi_ratio: Quantity = 1.0

    utility_change: Quantity = 0.0
    glycemic_care_ratio: Quantity = 1.0
    cholesterol_price: Quantity = 0.0
    smoking_price: Quantity = 0.0
    annual_price: Quantity = 0.0
    event_price: Quantity = 0.0

    def __and__(self, other: "Effects") -> "Effects":
        combined = {}
        for name in _NAMES:
            mine, theirs = getattr(self, name), getattr(other, name)
            combined[name] = mine * theirs if name.endswith("_ratio") else mine + theirs
        return Effects(**combined)

    def differences(self, other: "Effects") -> set[str]:
        """The names of the effects in which the two differ."""
        pairs = ((name, getattr(self, name), getattr(other, name)) for name in _NAMES)
        return {name for name, mine, theirs in pairs if not _equal(mine, theirs)}

    @property
    def risk_factor_changes(self) -> list[Quantity]:
        factors = ("systolic", "total_cholesterol", "hdl", "bmi")
        return [getattr(self, f"{factor}_{kind}") for factor in factors for kind in ("change", "ratio")]

    def bmi(self, untreated: float) -> Quantity:
        return untreated * self.bmi_ratio + self.bmi_change


@dataclass(frozen=True, eq=False)
class Arm:
    """A part of each cohort that shares one course of treatment, and is followed on its own."""

    share: Quantity
    effects: Effects


_NAMES = tuple(field.name for field in fields(Effects))


def _equal(first: Quantity, second: Quantity) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return first == second
    return np.array_equal(first, second)
