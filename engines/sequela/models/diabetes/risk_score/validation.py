"""The score and the other equations beside their publications."""

from collections.abc import Iterator
from dataclasses import replace
from math import exp

import numpy as np

from sequela.models.diabetes.equations import cardiovascular as equations
from sequela.models.diabetes.equations import li_score
from sequela.models.diabetes.equations.cardiovascular import RiskFactors, risk
from sequela.models.diabetes.risk_score.factors import INPUTS, person_of, risk_factors
from sequela.models.diabetes.risk_score.findings import TERM_LABELS
from sequela.models.diabetes.risk_score.predictions import EQUATIONS
from sequela.results.comparison import Comparison, Evidence, within

_HAZARD_RATIOS = {
    "age": 1.03,
    "age_squared": 1.00,
    "smoker": 1.36,
    "bmi": 1.02,
    "sbp": 1.17,
    "total": 1.14,
    "hdl": 0.60,
    "glucose": 1.00,
    "pressure_drugs": 1.07,
    "treated_glucose": 1.04,
    "age_female": 1.00,
    "sbp_female": 1.07,
    "age_sbp": 1.00,
    "age_bmi": 1.00,
}
_POOLED_COHORT = {("female", "white"): 2.1, ("female", "black"): 3.0, ("male", "white"): 5.3, ("male", "black"): 6.1}
_PREVENT = {
    "total_cvd": (14.68, 16.32),
    "ascvd": (9.20, 10.19),
    "heart_failure": (8.06, 10.59),
    "chd": (4.41, 5.57),
    "stroke": (5.40, 5.21),
}
_EQUATIONS = {equation.key: equation for equation in EQUATIONS}
_PEOPLE_DRAWN = 100_000


def comparisons() -> list[Comparison]:
    return [*_hazard_ratios(), *_mean_risks(), *_pooled_cohort(), *_prevent(), *_older_equations()]


def _hazard_ratios() -> Iterator[Comparison]:
    coefficients = li_score.coefficients_of(INPUTS.defaults, "main")
    for term, printed in _HAZARD_RATIOS.items():
        source, allowed = "Li 2020, Table 3.2: hazard ratios", within(printed, absolute=0.005)
        yield Comparison(
            source, TERM_LABELS[term], exp(coefficients[term]), printed, allowed, evidence=Evidence.RESTATED
        )


def _mean_risks() -> Iterator[Comparison]:
    """In a population drawn afresh, with normal risk factors in place of the log-normal ones of the derivation."""
    values, generator, shape = INPUTS.defaults, np.random.default_rng(2020), (_PEOPLE_DRAWN, 2)
    means, deviations = (values.table(f"score.population_{name}").by_key() for name in ("means", "deviations"))
    levels = {name: generator.normal(mean, deviations[name], shape) for name, mean in means.items()}
    for name, share in values.table("score.population_shares").by_key().items():
        levels[name] = (generator.random(shape) < share).astype(np.float64)
    percents = 100 * risk(li_score.read_score(values).hazard(li_score.population_of(levels))).mean(axis=0)
    source = "Li 2020, chapter 3: observed ten-year risk, against the mean in a random population like Table 3.1's"
    reason = "The baseline is derived from these two figures, so this checks the derivation and not the score."
    for sex, ours, observed in zip(("Men", "Women"), percents.tolist(), (38.4, 21.3), strict=True):
        yield Comparison(source, f"{sex} (%)", ours, observed, within(observed, absolute=0.5), reason, Evidence.FITTED)


def _percent(equation: str, diabetes: float = 1, **person: object) -> float:
    changes = {f"person.{key}": level for key, level in {"pressure_drugs": False, **person}.items()}
    values = INPUTS.apply(INPUTS.defaults, changes)[0]
    people = person_of(values)
    hazard = _EQUATIONS[equation].hazard(values, replace(risk_factors(people), diabetes=diabetes), people)
    return 100 * float(risk(hazard).item())


def _pooled_cohort() -> Iterator[Comparison]:
    source = "Goff et al. 2014: the guideline's example without diabetes, as quoted in the R package PooledCohort"
    person = {"age": 55, "total_cholesterol_mg_dl": 213, "hdl_cholesterol_mg_dl": 50, "systolic_pressure": 120}
    for (sex, race), printed in _POOLED_COHORT.items():
        ours = _percent("pce", 0, sex=sex, race=race, **person)
        yield Comparison(source, f"{race.capitalize()} {sex} (%)", ours, printed, within(printed, absolute=0.1))


def _prevent() -> Iterator[Comparison]:
    source = "Khan et al. 2024: the PREVENT supplement's example, as quoted in the R package PooledCohort"
    person = {"age": 50, "total_cholesterol_mg_dl": 200, "hdl_cholesterol_mg_dl": 45, "systolic_pressure": 160}
    for outcome, by_sex in _PREVENT.items():
        key = f"prevent_{outcome}"
        for sex, printed in zip(("female", "male"), by_sex, strict=True):
            ours = _percent(key, sex=sex, bmi=35, egfr=90, pressure_drugs=True, **person)
            quantity = f"{_EQUATIONS[key].outcome}, {sex} (%)"
            yield Comparison(source, quantity, ours, printed, within(printed, absolute=0.01))


def _older_equations() -> Iterator[Comparison]:
    source = "The Framingham and UKPDS papers' examples, as quoted in public implementations"
    woman = {"sex": "female", "age": 55, "smoker": True, "systolic_pressure": 135}
    ours = _percent("framingham_chd", 1, total_cholesterol_mg_dl=230, hdl_cholesterol_mg_dl=48, **woman)
    yield Comparison(source, "Anderson et al. 1991: CHD in 10 years (%)", ours, 22, within(22, absolute=0.5))
    man = RiskFactors(45, 0, 160, total_cholesterol_mg_dl=4.9 * 50, hdl_mg_dl=50, hba1c_percent=7.5)
    ours = 100 * float(risk(equations.ukpds_chd_hazard(INPUTS.defaults.table("ukpds.chd_ratios").by_key(), man, 0, 20)))
    yield Comparison(source, "UKPDS 56: CHD in 20 years (%)", ours, 33, within(33, absolute=0.5))
    ratios = INPUTS.defaults.table("ukpds.stroke_ratios").by_key()
    for smoker, printed in enumerate((6.9, 10.5)):
        man = RiskFactors(55, 0, 147, total_cholesterol_mg_dl=5.09 * 50, hdl_mg_dl=50, smoker=smoker)
        ours = 100 * float(risk(equations.ukpds_stroke_hazard(ratios, man, 12, 5)))
        quantity = f"UKPDS 60: stroke in 5 years, {('nonsmoker', 'smoker')[smoker]} (%)"
        yield Comparison(source, quantity, ours, printed, within(printed, absolute=0.1))
