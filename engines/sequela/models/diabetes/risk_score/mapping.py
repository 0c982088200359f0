"""What may be chosen for each factor of a user's file."""

from sequela.models.diabetes.risk_score.factors import FACTORS, FOLLOW_UP_FACTORS, SCORE_FACTORS, Factor
from sequela.models.file_columns import AUTOMATIC, DETECT, NO_COLUMN, NOT_IN_FILE, Field
from sequela.parameters.axes import Option

AS_IN_STUDY = "(study)"
ABSENT_MEANS_NO = ("prior_cvd", "atrial_fibrillation", "lvh")
REQUIRED = (*(factor.key for factor in SCORE_FACTORS), "time", "event")
SEX_CODES: dict[str, tuple[str, dict[float, int]]] = {
    "female=1": ("1 is female, 0 is male", {1: 1, 0: 0}),
    "male=1": ("1 is male, 0 is female", {1: 0, 0: 1}),
    "female=2": ("1 is male, 2 is female", {1: 0, 2: 1}),
    "male=2": ("1 is female, 2 is male", {1: 1, 2: 0}),
}


def factors_for(with_follow_up: bool) -> tuple[Factor, ...]:
    return (*(FOLLOW_UP_FACTORS if with_follow_up else ()), *FACTORS.values())


def fields_for(with_follow_up: bool) -> list[Field]:
    return [_field(factor) for factor in factors_for(with_follow_up)]


def _field(factor: Factor) -> Field:
    stand_ins = []
    if factor.key in ABSENT_MEANS_NO:
        stand_ins.append(Option(NO_COLUMN, f"{NOT_IN_FILE.label}: no for everyone"))
    elif factor.key not in REQUIRED:
        stand_ins.append(NOT_IN_FILE)
    if factor.key in FACTORS:
        stand_ins.append(Option(AS_IN_STUDY, "Everyone as on the Person tab"))
    column = factor.key, factor.label, factor.headings.split(", "), tuple(stand_ins)
    if factor.key == "sex":
        codes = (Option(key, label) for key, (label, _) in SEX_CODES.items())
        return Field(*column, (Option(AUTOMATIC, "Words, or as headed"), *codes), "coding")
    units = tuple(Option(unit.label, unit.label) for unit in factor.units)
    return Field(*column, (DETECT, *units) if len(units) > 1 else ())
