"""The yearly chances of a first angina, arrest or MI, and stroke, before treatment (sections 1.2.1 to 1.2.5)."""

from dataclasses import dataclass
from math import exp, expm1, log


@dataclass(frozen=True)
class RiskFactors:
    age: int
    sex: str
    race: str
    smoker: bool
    diabetes: bool
    sbp: float
    total: float
    hdl: float
    bmi: float
    hba1c: float
    years_since_diagnosis: int


def chance(hazard):
    return -expm1(-hazard)


def conditional(cumulative_hazard, year):
    """(F(t) - F(t - 1)) / (1 - F(t - 1)), where F = 1 - exp(-cumulative hazard)."""
    return chance(cumulative_hazard(year) - (cumulative_hazard(year - 1) if year > 1 else 0))


def framingham(inputs, x, outcome):
    female, ln_age = x.sex == "female", log(x.age)
    terms = {
        "intercept": 1,
        "female": female,
        "ln_age": ln_age,
        "ln_age_female": ln_age * female,
        "ln_age_squared_female": ln_age**2 * female,
        "ln_sbp": log(x.sbp),
        "smoker": x.smoker,
        "ln_lipid_ratio": log(x.total / x.hdl),
        "diabetes": x.diabetes,
        "diabetes_female": x.diabetes * female,
        "lvh": inputs("cvd.lvh"),
    }
    mu = sum(inputs("framingham.coefficients", term, outcome) * value for term, value in terms.items())
    theta0, theta1 = (inputs("framingham.coefficients", term, outcome) for term in ("theta0", "theta1"))
    sigma = exp(theta0 + theta1 * mu)
    return conditional(lambda t: exp((log(t) - mu) / sigma), inputs("cvd.follow_up_year"))


def wilson(inputs, x, outcome):
    terms = {
        "intercept": 1,
        "bmi": x.bmi,
        "age": x.age,
        "smoker": x.smoker,
        "sbp": x.sbp,
        "lipid_ratio": x.total / x.hdl,
        "diabetes": x.diabetes,
        "female": x.sex == "female",
    }
    scale = sum(inputs("wilson.coefficients", term, outcome) * value for term, value in terms.items())
    shape = inputs("wilson.shape", outcome)
    return conditional(lambda t: (t * 365.25 * exp(-scale)) ** (1 / shape), inputs("cvd.follow_up_year"))


def ukpds(inputs, x, outcome):
    powers = {"baseline": 1, "age": x.age - 55, "female": x.sex == "female", "smoker": x.smoker}
    powers["duration"] = x.years_since_diagnosis
    if outcome == "chd":
        powers["afro_caribbean"] = x.race == "black" and inputs("ukpds.afro_caribbean")
        powers["hba1c"] = x.hba1c - 6.72
        powers["sbp"] = (x.sbp - 135.7) / 10
        powers["ln_lipid_ratio"] = log(x.total / x.hdl) - 1.59
    else:
        powers["atrial_fibrillation"] = inputs("cvd.atrial_fibrillation")
        powers["sbp"] = (x.sbp - 135.5) / 10
        powers["lipid_ratio"] = x.total / x.hdl - 5.11
    hazard = 1
    for term, power in powers.items():
        hazard *= inputs(f"ukpds.{outcome}_ratios", term) ** power
    return chance(hazard)


def pooled_cohort(inputs, x):
    group = f"{'black' if x.race == 'black' else 'white'}_{x.sex}"
    ln_age = log(min(max(x.age, 40), 79))
    terms = {"ln_age": ln_age, "ln_age_squared": ln_age**2, "diabetes": x.diabetes, "mean": -1}
    for term, value in {
        "ln_total": log(x.total),
        "ln_hdl": log(x.hdl),
        "ln_sbp": log(x.sbp),
        "smoker": x.smoker,
    }.items():
        terms[term], terms[f"ln_age_{term}"] = value, ln_age * value
    excess = sum(inputs("pce.coefficients", term, group) * value for term, value in terms.items())
    return 1 - inputs("pce.baseline_survival", group) ** (exp(excess) / 10)


def first_events(inputs, x, current_age):
    """The chances of angina, of an arrest or MI, and of a stroke."""
    equation = inputs("cvd.equation")
    if equation == "pce":
        either, share = pooled_cohort(inputs, x), inputs("pce.chd_share", current_age, x.sex)
        return 0, either * share, either * (1 - share)
    p3 = inputs("chd.first_event_arrest", current_age, x.sex) + inputs("chd.first_event_mi", current_age, x.sex)
    if equation == "ukpds":
        p = ukpds(inputs, x, "chd")
        return min(p * (1 - p3) / p3, 1 - p) if p3 > 0 else 1 - p, p, ukpds(inputs, x, "stroke")
    risk = {"framingham": framingham, "wilson": wilson}[equation]
    p1 = risk(inputs, x, "chd")
    return p1 * (1 - p3), p1 * p3, risk(inputs, x, "stroke")
