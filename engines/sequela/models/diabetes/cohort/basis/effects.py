"""What an intervention does to the people who get it, in terms that all interventions share."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import cached_property

from sequela.models.diabetes.cohort.basis.grid import Quantity

ON_HBA1C = ("hba1c_change", "surgical_hba1c_change", "active_diabetes_ratio")
ON_BMI = ("bmi_change", "bmi_ratio")
ON_RISK_FACTORS = (
    *ON_BMI,
    *(f"{factor}_{kind}" for factor in ("systolic", "total_cholesterol", "hdl") for kind in ("change", "ratio")),
)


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

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Effects) and self._contents == other._contents

    def __hash__(self) -> int:
        return hash(self._contents)

    @cached_property
    def _contents(self) -> tuple[object, ...]:
        quantities = vars(self)
        return tuple(_contents(quantities[name]) for name in _NAMES)

    def only(self, names: Iterable[str]) -> "Effects":
        return Effects(**{name: getattr(self, name) for name in names})

    def bmi(self, untreated: Quantity) -> Quantity:
        return untreated * self.bmi_ratio + self.bmi_change


@dataclass(frozen=True, eq=False)
class Arm:
    """A part of each cohort that shares one course of treatment, and is followed on its own."""

    share: Quantity
    effects: Effects
    relapse: float | None = None
    """If it begins in remission, the yearly chance that this ends. It has `effects` from then on."""

    @property
    def first_effects(self) -> Effects:
        if self.relapse is None:
            return self.effects
        return self.effects & Effects(active_diabetes_ratio=0.0, glycemic_care_ratio=0.0)

    def __and__(self, other: "Arm") -> "Arm":
        relapse = other.relapse if self.relapse is None else self.relapse
        return Arm(self.share * other.share, self.effects & other.effects, relapse)


_NAMES = tuple(field.name for field in fields(Effects))


def _contents(quantity: Quantity) -> object:
    if isinstance(quantity, float):
        return quantity
    return quantity.item() if quantity.size == 1 else (quantity.shape, quantity.tobytes())
