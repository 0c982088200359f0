"""Published cardiovascular risk equations, as cumulative hazards: the risk is 1 - exp(-hazard).

Risk factors and coefficients may be arrays that broadcast together.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sequela.frozen import Array

Numbers = Array | float
Coefficients = Mapping[str, Numbers]
DAYS_PER_YEAR = 365.25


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

    @property
    def lipid_ratio(self) -> Array:
        return np.asarray(self.total_cholesterol_mg_dl / self.hdl_mg_dl)


def risk(hazard: Numbers) -> Array:
    return np.asarray(-np.expm1(-hazard))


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
