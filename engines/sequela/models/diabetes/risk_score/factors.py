"""What is known about a person, and the units that it may come in."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.equations.cardiovascular import CHOLESTEROL_MMOL_L_PER_MG_DL, DAYS_PER_YEAR, RiskFactors
from sequela.parameters.resources import load_schema
from sequela.parameters.values import Values

INPUTS = load_schema("diabetes/risk_score")
GLUCOSE_MG_DL_PER_MMOL_L = 18.016

Flags = NDArray[np.bool]
People = Mapping[str, Array]
"""By factor, an entry for each person: in the factor's first unit, 1 or 0 for yes or no, and NaN if unknown."""


@dataclass(frozen=True)
class Unit:
    label: str
    lowest: float
    highest: float
    scale: float = 1.0
    offset: float = 0.0

    def holds(self, level: Array) -> Flags:
        return (self.lowest <= level) & (level <= self.highest)

    def to_standard(self, level: Array) -> Array:
        # Rounded, so that 120 months is exactly ten years.
        return np.round(level * self.scale + self.offset, 12)

    def from_standard(self, level: Array) -> Array:
        return (level - self.offset) / self.scale


@dataclass(frozen=True)
class Factor:
    key: str
    label: str
    headings: str
    """What its column is usually called, the likeliest first, with commas between."""
    units: tuple[Unit, ...] = ()
    """None for a yes-or-no factor or a category."""


def _declared(name: str, label: str, scale: float = 1.0) -> Unit:
    """With the range of the person's input."""
    unit = INPUTS[f"person.{name}"].unit
    return Unit(label, unit.minimum, unit.maximum, scale)


def _blood_test(key: str, mg_dl_per_mmol_l: float) -> tuple[Unit, Unit]:
    return _declared(f"{key}_mg_dl", "mg/dL"), _declared(f"{key}_mmol_l", "mmol/L", mg_dl_per_mmol_l)


TIME_UNITS = tuple(
    Unit(label, 0, 100 * in_a_year, 1 / in_a_year)
    for label, in_a_year in (("years", 1), ("months", 12), ("days", DAYS_PER_YEAR))
)
SCORE_FACTORS = (
    Factor("age", "Age", "age, baseline age, age at baseline, age at exam", (_declared("age", "years"),)),
    Factor("sex", "Sex", "sex, gender, female, male, is female, is male"),
    Factor("smoker", "Current smoker", "current smoker, smoker, current smoking, smoking, smokes, smoke"),
    Factor("bmi", "Body mass index", "bmi, body mass index", (_declared("bmi", "kg/m²"),)),
    Factor(
        "systolic_pressure",
        "Systolic pressure",
        "sbp, systolic pressure, systolic blood pressure, systolic bp, systolic, sys bp",
        (_declared("systolic_pressure", "mmHg"),),
    ),
    Factor(
        "total_cholesterol",
        "Total cholesterol",
        "total cholesterol, tc, total chol, tot chol, cholesterol, chol",
        _blood_test("total_cholesterol", 1 / CHOLESTEROL_MMOL_L_PER_MG_DL),
    ),
    Factor(
        "hdl_cholesterol",
        "HDL cholesterol",
        "hdl cholesterol, hdl, hdl c, hdl chol",
        _blood_test("hdl_cholesterol", 1 / CHOLESTEROL_MMOL_L_PER_MG_DL),
    ),
    Factor(
        "fasting_glucose",
        "Fasting glucose",
        "fasting glucose, fasting plasma glucose, fpg, fasting blood glucose, fbg, glucose",
        _blood_test("fasting_glucose", GLUCOSE_MG_DL_PER_MMOL_L),
    ),
    Factor(
        "pressure_drugs",
        "Takes blood pressure drugs",
        "pressure drugs, blood pressure drugs, bp treated, bp drugs, bp meds, bp medication, bp treatment, "
        "blood pressure medication, hypertension treated, hypertension medication, htn meds, antihypertensive",
    ),
    Factor(
        "diabetes_drugs",
        "Takes diabetes drugs",
        "diabetes drugs, diabetes treated, diabetes meds, diabetes medication, diabetes treatment, dm meds, dm treated",
    ),
)
OTHER_FACTORS = (
    Factor("prior_cvd", "Has had CHD or a stroke", "prior cvd, previous cvd, cvd history, history of cvd"),
    Factor("race", "Race", "race, black, race ethnicity, african american"),
    Factor(
        "hba1c",
        "HbA1c",
        "hba1c, a1c, hemoglobin a1c",
        # The equation that relates the NGSP and IFCC scales.
        (_declared("hba1c", "%"), Unit("mmol/mol", 20, 195, 0.09148, 2.152)),
    ),
    Factor(
        "years_since_diagnosis",
        "Years since diagnosis",
        "years since diagnosis, diabetes duration, duration of diabetes, dm duration",
        TIME_UNITS,
    ),
    Factor("atrial_fibrillation", "Atrial fibrillation", "atrial fibrillation, afib, af"),
    Factor("egfr", "eGFR", "egfr, gfr, estimated glomerular filtration rate", (_declared("egfr", "mL/min/1.73 m²"),)),
    Factor("statin", "Takes a statin", "statin, statins, on statin"),
    Factor("lvh", "Left ventricular hypertrophy", "lvh, left ventricular hypertrophy"),
)
FOLLOW_UP_FACTORS = (
    Factor(
        "time",
        "Time followed",
        "time, follow up time, follow up, time to event, survival time, fu time, years, months, days",
        TIME_UNITS,
    ),
    Factor("event", "Had the event", "event, cvd event, incident cvd"),
    Factor("cohort", "Cohort", "cohort, study"),
)
FACTORS = {factor.key: factor for factor in (*SCORE_FACTORS, *OTHER_FACTORS)}
BLOOD_TESTS = ("total_cholesterol", "hdl_cholesterol", "fasting_glucose")
# What a 1 stands for in the two categories.
ONE_MEANS = {"sex": "female", "race": "black"}


def typed_unit(values: Values, key: str) -> Unit:
    """The unit in which the study's person has this measurement."""
    return FACTORS[key].units[key in BLOOD_TESTS and values.choice("person.units") == "mmol_l"]


def input_key(values: Values, key: str) -> str:
    return f"person.{key}_{values.choice('person.units')}" if key in BLOOD_TESTS else f"person.{key}"


def person_of(values: Values) -> dict[str, Array]:
    def level(factor: Factor) -> Array:
        key = input_key(values, factor.key)
        if factor.units:
            return typed_unit(values, factor.key).to_standard(np.array([values.number(key)]))
        return np.array([values.choice(key) == ONE_MEANS[factor.key] if factor.key in ONE_MEANS else values.flag(key)])

    return {key: level(factor).astype(np.float64) for key, factor in FACTORS.items()}


def some_of(people: People, chosen: Flags | Integers) -> dict[str, Array]:
    return {key: levels[chosen] for key, levels in people.items()}


def risk_factors(people: People) -> RiskFactors:
    return RiskFactors(
        age_years=people["age"],
        female=people["sex"],
        systolic_mmhg=people["systolic_pressure"],
        total_cholesterol_mg_dl=people["total_cholesterol"],
        hdl_mg_dl=people["hdl_cholesterol"],
        smoker=people["smoker"],
        bmi=people["bmi"],
        hba1c_percent=people["hba1c"],
        lvh=people["lvh"],
        atrial_fibrillation=people["atrial_fibrillation"],
        pressure_drugs=people["pressure_drugs"],
        diabetes_drugs=people["diabetes_drugs"],
        statin=people["statin"],
        glucose_mmol_l=people["fasting_glucose"] / GLUCOSE_MG_DL_PER_MMOL_L,
        egfr=people["egfr"],
    )
