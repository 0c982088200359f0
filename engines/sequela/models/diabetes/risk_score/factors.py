"""What is known about a person."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.equations.cardiovascular import RiskFactors
from sequela.parameters.resources import load_schema
from sequela.parameters.values import Values
from sequela.tabular import Field, Unit
from sequela.tabular import people as columns
from sequela.tabular.people import GLUCOSE_MG_DL_PER_MMOL_L, flag

INPUTS = load_schema("diabetes/risk_score")

Flags = NDArray[np.bool]
People = Mapping[str, Array]
"""By factor, an entry for each person: in the factor's first unit, 1 or 0 for yes or no, and NaN if unknown."""


def _ranged(field: Field, *inputs: str) -> Field:
    """Its first units take the ranges of the person's inputs."""
    ranges = [INPUTS[f"person.{name}"].unit for name in inputs or (field.key,)]
    units = [
        replace(unit, lowest=own.minimum, highest=own.maximum) for unit, own in zip(field.units, ranges, strict=False)
    ]
    return replace(field, units=(*units, *field.units[len(units) :]))


def _blood_test(field: Field) -> Field:
    return _ranged(field, f"{field.key}_mg_dl", f"{field.key}_mmol_l")


SCORE_FACTORS = (
    _ranged(columns.AGE),
    columns.SEX,
    columns.SMOKER,
    _ranged(columns.BMI),
    _ranged(columns.SYSTOLIC_PRESSURE),
    _blood_test(columns.TOTAL_CHOLESTEROL),
    _blood_test(columns.HDL_CHOLESTEROL),
    _blood_test(columns.FASTING_GLUCOSE),
    flag(
        "pressure_drugs",
        "Takes blood pressure drugs",
        "pressure drugs, blood pressure drugs, bp treated, bp drugs, bp meds, bp medication, bp treatment, "
        "blood pressure medication, hypertension treated, hypertension medication, htn meds, antihypertensive, bpq050a",
    ),
    flag(
        "diabetes_drugs",
        "Takes diabetes drugs",
        "diabetes drugs, diabetes treated, diabetes meds, diabetes medication, diabetes treatment, dm meds, dm treated",
    ),
)
OTHER_FACTORS = (
    flag(
        "prior_cvd",
        "Has had CHD or a stroke",
        "prior cvd, previous cvd, cvd history, history of cvd, history cvd, prevalent cvd, baseline cvd, prior ascvd, "
        "history of ascvd, ascvd history",
    ),
    replace(columns.race_flag("black", "race"), label="Race", headings=f"race, {columns.race_flag('black').headings}"),
    _ranged(columns.HBA1C),
    columns.YEARS_SINCE_DIAGNOSIS,
    flag("atrial_fibrillation", "Atrial fibrillation", "atrial fibrillation, afib, af, history of afib, afib history"),
    _ranged(columns.EGFR),
    flag("statin", "Takes a statin", "statin, statins, on statin"),
    flag("lvh", "Left ventricular hypertrophy", "lvh, left ventricular hypertrophy"),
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
    def level(factor: Field) -> Array:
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
        diabetes=people.get("diabetes", 1.0),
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
