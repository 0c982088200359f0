"""Published cardiovascular risk equations, as cumulative hazards: the risk is 1 - exp(-hazard).

Risk factors and coefficients may be arrays that broadcast together.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sequela.base.frozen import Array
from sequela.parameters.table import Table

Numbers = Array | float
Coefficients = Mapping[str, Numbers]
DAYS_PER_YEAR = 365.25
CHOLESTEROL_MMOL_L_PER_MG_DL = 0.02586
POOLED_COHORT_AGES = (40, 79)
PREVENT_AGES = (30, 79)


@dataclass(frozen=True)
class RiskFactors:
    """Yes-or-no factors are 1 or 0."""

    age_years: Numbers
    female: Numbers
    systolic_mmhg: Numbers
    total_cholesterol_mg_dl: Numbers
    hdl_mg_dl: Numbers
    smoker: Numbers = 0.0
    diabetes: Numbers = 1.0
    bmi: Numbers = 30.0
    hba1c_percent: Numbers = 7.0
    afro_caribbean: Numbers = 0.0
    lvh: Numbers = 0.0
    atrial_fibrillation: Numbers = 0.0
    pressure_drugs: Numbers = 0.0
    diabetes_drugs: Numbers = 0.0
    statin: Numbers = 0.0
    glucose_mmol_l: Numbers = 8.8
    egfr: Numbers = 90.0

    @property
    def total_cholesterol_mmol_l(self) -> Numbers:
        return self.total_cholesterol_mg_dl * CHOLESTEROL_MMOL_L_PER_MG_DL

    @property
    def hdl_mmol_l(self) -> Numbers:
        return self.hdl_mg_dl * CHOLESTEROL_MMOL_L_PER_MG_DL

    @property
    def lipid_ratio(self) -> Array:
        return np.asarray(self.total_cholesterol_mg_dl / self.hdl_mg_dl)


def risk(hazard: Numbers) -> Array:
    return np.asarray(-np.expm1(-hazard))


def by_column(table: Table) -> list[dict[str, float]]:
    """Each column of a table of coefficients, by term."""
    return [dict(zip(table.axes[0].keys, column, strict=True)) for column in table.array.T.tolist()]


def by_sex(men: Numbers, women: Numbers, person: RiskFactors) -> Array:
    return np.where(person.female, women, men)


def framingham_hazard(terms: Coefficients, person: RiskFactors, first_year: float, last_year: float) -> Array:
    """Anderson et al. 1991, between two times of follow-up."""
    ln_age = np.log(person.age_years)
    women = terms["female"] + terms["diabetes_female"] * person.diabetes
    women = women + (terms["ln_age_female"] + terms["ln_age_squared_female"] * ln_age) * ln_age
    location = (
        (terms["intercept"] + terms["diabetes"] * person.diabetes + terms["lvh"] * person.lvh)
        + terms["ln_age"] * ln_age
        + terms["ln_sbp"] * np.log(person.systolic_mmhg)
        + terms["ln_lipid_ratio"] * np.log(person.lipid_ratio)
        + women * person.female
        + terms["smoker"] * person.smoker
    )
    return _weibull_hazard(location, np.exp(terms["theta0"] + terms["theta1"] * location), first_year, last_year)


def wilson_hazard(terms: Coefficients, shape: float, person: RiskFactors, first_year: float, last_year: float) -> Array:
    """Wilson et al. 2008, between two times of follow-up."""
    location = (
        (terms["intercept"] + terms["diabetes"] * person.diabetes + terms["bmi"] * person.bmi)
        + terms["age"] * person.age_years
        + terms["sbp"] * person.systolic_mmhg
        + terms["lipid_ratio"] * person.lipid_ratio
        + terms["female"] * person.female
        + terms["smoker"] * person.smoker
    )
    return _weibull_hazard(location, shape, first_year * DAYS_PER_YEAR, last_year * DAYS_PER_YEAR)


def _weibull_hazard(location: Numbers, shape: Numbers, start: float, end: float) -> Array:
    def since_zero(time: float) -> Numbers:
        return np.exp((np.log(time) - location) / shape) if time else 0.0

    return np.asarray(since_zero(end) - since_zero(start))


def ukpds_chd_hazard(ratios: Coefficients, person: RiskFactors, duration_years: Numbers, years: int) -> Array:
    """UKPDS 56, over the `years` that follow `duration_years` of diabetes. Age is that at diagnosis."""
    powers = {
        "hba1c": person.hba1c_percent - 6.72,
        "sbp": (person.systolic_mmhg - 135.7) / 10,
        "ln_lipid_ratio": np.log(person.lipid_ratio) - 1.59,
        "afro_caribbean": person.afro_caribbean,
    }
    return _ukpds_hazard(ratios, powers, person, duration_years, years)


def ukpds_stroke_hazard(ratios: Coefficients, person: RiskFactors, duration_years: Numbers, years: int) -> Array:
    """UKPDS 60, with the same conventions."""
    powers = {
        "atrial_fibrillation": person.atrial_fibrillation,
        "sbp": (person.systolic_mmhg - 135.5) / 10,
        "lipid_ratio": person.lipid_ratio - 5.11,
    }
    return _ukpds_hazard(ratios, powers, person, duration_years, years)


def _ukpds_hazard(
    ratios: Coefficients, powers: Coefficients, person: RiskFactors, duration_years: Numbers, years: int
) -> Array:
    hazard = np.asarray(ratios["baseline"] * sum(ratios["duration"] ** year for year in range(years)))
    shared = {"age": person.age_years - 55, "duration": duration_years}
    for term, power in {**shared, **powers, "female": person.female, "smoker": person.smoker}.items():
        hazard = hazard * ratios[term] ** power
    return hazard


def pooled_cohort_hazard(terms: Coefficients, baseline_survival: Numbers, person: RiskFactors) -> Array:
    """Goff et al. 2014, over ten years. The pressure terms given decide whether it counts as treated."""
    ln_age = np.log(person.age_years)

    def with_age(term: str) -> Numbers:
        return terms[term] + terms[f"ln_age_{term}"] * ln_age

    total = (
        (terms["ln_age"] + terms["ln_age_squared"] * ln_age) * ln_age
        + (terms["diabetes"] * person.diabetes - terms["mean"])
        + with_age("ln_total") * np.log(person.total_cholesterol_mg_dl)
        + with_age("ln_hdl") * np.log(person.hdl_mg_dl)
        + with_age("ln_sbp") * np.log(person.systolic_mmhg)
        + with_age("smoker") * person.smoker
    )
    return np.asarray(-np.log(baseline_survival) * np.exp(total))


def prevent_hazard(coefficients: Table, person: RiskFactors) -> Array:
    """Khan et al. 2024, the base equations, over ten years. The table is one outcome's, by term and sex."""
    terms = _prevent_terms(person)
    men, women = (sum(each[name] * terms[name] for name in each) for each in by_column(coefficients))
    # The equations give log odds, and -ln(1 - risk) is ln(1 + odds).
    return np.asarray(np.log1p(np.exp(by_sex(men, women, person))))


def _prevent_terms(person: RiskFactors) -> dict[str, Numbers]:
    age = (person.age_years - 55) / 10
    terms: dict[str, Numbers] = {
        "intercept": 1.0,
        "age": age,
        "non_hdl": person.total_cholesterol_mmol_l - person.hdl_mmol_l - 3.5,
        "hdl": (person.hdl_mmol_l - 1.3) / 0.3,
        "sbp_low": (np.minimum(person.systolic_mmhg, 110) - 110) / 20,
        "sbp_high": (np.maximum(person.systolic_mmhg, 110) - 130) / 20,
        "diabetes": person.diabetes,
        "smoker": person.smoker,
        "bmi_low": (np.minimum(person.bmi, 30) - 25) / 5,
        "bmi_high": (np.maximum(person.bmi, 30) - 30) / 5,
        "egfr_low": (60 - np.minimum(person.egfr, 60)) / 15,
        "egfr_high": (90 - np.maximum(person.egfr, 60)) / 15,
        "pressure_drugs": person.pressure_drugs,
        "statin": person.statin,
    }
    terms["pressure_drugs_sbp_high"] = person.pressure_drugs * terms["sbp_high"]
    terms["statin_non_hdl"] = person.statin * terms["non_hdl"]
    fading_with_age = ("non_hdl", "hdl", "sbp_high", "diabetes", "smoker", "bmi_high", "egfr_low")
    return terms | {f"age_{name}": age * terms[name] for name in fading_with_age}
