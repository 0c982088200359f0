"""The ten-year cardiovascular risk score for people with diabetes (Li 2020, chapter 3); see docs/cvd-risk.md."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from statistics import NormalDist

import numpy as np

from sequela.base.errors import Problem
from sequela.base.frozen import Array
from sequela.models.diabetes.equations.cardiovascular import (
    CHOLESTEROL_MMOL_L_PER_MG_DL,
    Numbers,
    RiskFactors,
    by_column,
    by_sex,
    risk,
)
from sequela.parameters.schema import Schema
from sequela.parameters.table import Table
from sequela.parameters.values import Values

AGES = (40, 79)
REFITTED = "refitted"
_POPULATION_SIZE = 8192
# Wide enough for any real population, and narrow enough to catch mg/dL.
_PLAUSIBLE_MEANS = {
    "age": (18, 100),
    "bmi": (15, 60),
    "systolic_pressure": (90, 220),
    "total_cholesterol": (2, 12),
    "hdl_cholesterol": (0.4, 3),
    "fasting_glucose": (3, 25),
}

Term = Callable[[RiskFactors], Numbers]


def _product(first: str, second: str) -> Term:
    return lambda person: TERMS[first](person) * TERMS[second](person)


def _pressure_groups(cut_mmhg: int) -> dict[str, Term]:
    return {
        f"treated_under_{cut_mmhg}": lambda person: person.pressure_drugs * (person.systolic_mmhg < cut_mmhg),
        f"untreated_from_{cut_mmhg}": lambda person: (1 - person.pressure_drugs) * (person.systolic_mmhg >= cut_mmhg),
        f"treated_from_{cut_mmhg}": lambda person: person.pressure_drugs * (person.systolic_mmhg >= cut_mmhg),
    }


_BY_SEX = ("age", "smoker", "bmi", "sbp", "total", "hdl", "glucose", "pressure_drugs", "treated_glucose")
TERMS: dict[str, Term] = {
    "age": lambda person: person.age_years,
    "age_squared": _product("age", "age"),
    "female": lambda person: person.female,
    "smoker": lambda person: person.smoker,
    "bmi": lambda person: person.bmi,
    "sbp": lambda person: person.systolic_mmhg / 10,
    "total": lambda person: person.total_cholesterol_mmol_l,
    "hdl": lambda person: person.hdl_mmol_l,
    "lipid_ratio": lambda person: person.lipid_ratio,
    "glucose": lambda person: person.glucose_mmol_l,
    "pressure_drugs": lambda person: person.pressure_drugs,
    **_pressure_groups(140),
    **_pressure_groups(120),
    "treated_glucose": lambda person: person.diabetes_drugs * person.glucose_mmol_l,
    "age_sbp": _product("age", "sbp"),
    "age_bmi": _product("age", "bmi"),
    **{f"{name}_female": _product(name, "female") for name in _BY_SEX},
}


def sum_of_terms(coefficients: Mapping[str, float], person: RiskFactors) -> Array:
    return np.asarray(sum(coefficient * TERMS[name](person) for name, coefficient in coefficients.items()))


@dataclass(frozen=True, eq=False)
class Score:
    """risk = 1 - S0^exp(L - L0), where L is the sum of the terms."""

    coefficients: Mapping[str, float]
    baseline_survival: Array
    """S0, for men and for women."""
    reference_sum: Array
    """L0, for men and for women."""

    def hazard(self, person: RiskFactors) -> Array:
        """Over ten years."""
        men, women = self.reference_sum
        relative = np.exp(sum_of_terms(self.coefficients, person) - by_sex(men, women, person))
        men, women = -np.log(self.baseline_survival)
        return np.asarray(by_sex(men, women, person) * relative)


def coefficients_of(values: Values, variant: str) -> dict[str, float]:
    """The terms that a variant has."""
    return _coefficients(values.table("score.coefficients"), variant)


def _coefficients(table: Table, variant: str) -> dict[str, float]:
    column = by_column(table)[table.axes[1].keys.index(variant)]
    return {name: coefficient for name, coefficient in column.items() if coefficient}


def read_score(values: Values) -> Score:
    variant = values.choice("score.variant")
    coefficients = coefficients_of(values, variant)
    means, shares = values.table("score.population_means"), values.table("score.population_shares")
    if values.choice("score.baseline") == "given":
        survival = values.table("score.baseline_survival").by_key()[variant]
    else:
        deviations, observed = values.table("score.population_deviations"), values.table("score.population_risk")
        survival = _derived_survival(tuple(coefficients.items()), means, deviations, shares, observed)
    return Score(coefficients, survival, reference_sum(coefficients, means, shares))


def reference_sum(coefficients: Mapping[str, float], means: Table, shares: Table) -> Array:
    """For a man and a woman with the population's means and shares."""
    return sum_of_terms(coefficients, population_of(means.by_key() | shares.by_key())) + np.zeros(2)


def population_of(levels: Mapping[str, Numbers]) -> RiskFactors:
    """From levels in the keys and units of the population's tables. Their last axis is men and women."""
    return RiskFactors(
        age_years=levels["age"],
        female=np.arange(2.0),
        systolic_mmhg=levels["systolic_pressure"],
        total_cholesterol_mg_dl=levels["total_cholesterol"] / CHOLESTEROL_MMOL_L_PER_MG_DL,
        hdl_mg_dl=levels["hdl_cholesterol"] / CHOLESTEROL_MMOL_L_PER_MG_DL,
        smoker=levels["smoker"],
        bmi=levels["bmi"],
        glucose_mmol_l=levels["fasting_glucose"],
        pressure_drugs=levels["pressure_drugs"],
        diabetes_drugs=levels["diabetes_drugs"],
    )


@lru_cache(maxsize=32)
def _derived_survival(
    terms: tuple[tuple[str, float], ...], means: Table, deviations: Table, shares: Table, observed: Table
) -> Array:
    """The baseline at which the population's mean risk is the observed one."""
    coefficients = dict(terms)
    sums = sum_of_terms(coefficients, _stand_in_population(means, deviations, shares))
    relative = np.exp(sums - reference_sum(coefficients, means, shares)) * np.ones((_POPULATION_SIZE, 2))
    # Mean risk is concave in the baseline hazard, so Newton's method climbs to it from zero without overshooting.
    hazard = np.zeros(2)
    for _ in range(100):
        risks = risk(hazard * relative)
        shortfall = observed.array - risks.mean(axis=0)
        if (np.abs(shortfall) < 1e-12).all():
            return np.exp(-hazard)
        hazard = hazard + shortfall / (relative * (1 - risks)).mean(axis=0)
    return np.full(2, np.nan)


def _stand_in_population(means: Table, deviations: Table, shares: Table) -> RiskFactors:
    """Independent risk factors: age is normal, and the measurements are log-normal so that none is negative."""
    quantiles, normal_scores = _even_spread()
    levels: dict[str, Numbers] = {}
    for (name, mean), deviation, scores in zip(means.by_key().items(), deviations.array, normal_scores, strict=False):
        sigma = np.sqrt(np.log1p((deviation / mean) ** 2))
        levels[name] = mean + deviation * scores if name == "age" else mean * np.exp(sigma * scores - sigma**2 / 2)
    for (name, share), places in zip(shares.by_key().items(), quantiles[len(levels) :], strict=True):
        levels[name] = (places < share).astype(np.float64)
    return population_of(levels)


@cache
def _even_spread() -> tuple[Array, Array]:
    """Quantiles and their normal scores, shaped (risk factor, person, 1), in a fixed order that is not random.

    Multiples of the square roots of primes fill the unit cube evenly. SciPy's sequences would do, but importing
    them takes longer than a whole run.
    """
    fractions = np.outer(np.sqrt([2, 3, 5, 7, 11, 13, 17, 19, 23]), np.arange(1, _POPULATION_SIZE + 1)) % 1
    ranks = fractions.argsort().argsort()[..., np.newaxis]
    quantiles = (np.arange(_POPULATION_SIZE) + 0.5) / _POPULATION_SIZE
    return quantiles[ranks], np.array(list(map(NormalDist().inv_cdf, quantiles.tolist())))[ranks]


def problems(values: Values, inputs: Schema) -> list[Problem]:
    """Faults that lie between the score's inputs."""
    found = [Problem(inputs[key].place, fault, remedy, key) for key, fault, remedy in _faults(values)]
    if not found:
        with np.errstate(all="ignore"):
            survival = read_score(values).baseline_survival
        if not (survival > 0).all():
            fault = "with these coefficients, no baseline gives the population its ten-year risk"
            key = "score.coefficients"
            found.append(Problem(inputs[key].place, fault, "Check them for a misplaced decimal point.", key))
    return found


def _faults(values: Values) -> Iterator[tuple[str, str, str]]:
    variant = values.choice("score.variant")
    if not coefficients_of(values, variant):
        remedy = "Refit the score to your follow-up data, enter its coefficients, or choose another variant."
        yield "score.variant", f'"{variant}" has no coefficients', remedy
    means, deviations = values.table("score.population_means"), values.table("score.population_deviations")
    for factor, of_factor, spreads in zip(means.axes[0].options, means.array, deviations.array, strict=True):
        lowest, highest = _PLAUSIBLE_MEANS[factor.key]
        if implausible := [mean for mean in of_factor if not lowest <= mean <= highest]:
            fault = f'{implausible[0]:g} is not a plausible mean of "{factor.label}"'
            yield "score.population_means", fault, f"Check its unit, and enter {lowest} to {highest}."
        elif (spreads > of_factor).any() and values.choice("score.baseline") == "derived":
            fault = f'{spreads.max():g} for "{factor.label}" is larger than the mean'
            yield "score.population_deviations", fault, "Check its unit."


def bmi_caution(values: Values, age_years: float) -> Iterator[str]:
    """Something to say if, at this age, the score counts weight loss as harmful."""
    terms = coefficients_of(values, values.choice("score.variant"))
    slope = terms.get("bmi", 0) + terms.get("age_bmi", 0) * age_years
    if min(slope, slope + terms.get("bmi_female", 0)) < 0:
        yield (
            "In the diabetes risk score, a lower body mass index can mean a slightly higher risk, as it does in the "
            "main score from age 49. That is an association within sampling error, not an effect of losing weight."
        )
