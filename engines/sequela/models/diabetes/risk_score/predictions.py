"""Each equation's ten-year risk for any number of people, with the outcome that it predicts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array
from sequela.models.diabetes.equations import cardiovascular as equations
from sequela.models.diabetes.equations.cardiovascular import RiskFactors, by_column, risk
from sequela.models.diabetes.equations.li_score import REFITTED, read_score
from sequela.models.diabetes.risk_score.factors import FACTORS, Flags, People, risk_factors
from sequela.parameters.values import Values
from sequela.results.wording import listed

YEARS = 10
HARD_CVD = "MI, CHD death or stroke"
FOR_MODELING = (
    "This is a tool for modeling, not for the care of a patient. The published diabetes risk score is approximate: "
    "its age terms are printed to one or two digits, and its baseline is not printed at all."
)
OWN_OUTCOME = (
    "This score is recalibrated or refitted: if its data counted another kind of event, it predicts that kind."
)
_WIDE_GAP = 1.5
# As the R packages PooledCohort and preventr have them.
_ACCEPTED_LEVELS = {
    "total_cholesterol": ("Pooled Cohort", 130, 320),
    "systolic_pressure": ("Pooled Cohort", 90, 200),
    "egfr": ("PREVENT", 15, 140),
    "bmi": ("PREVENT", 18.5, 39.9),
}


@dataclass(frozen=True)
class Equation:
    key: str
    name: str
    outcome: str
    short_outcome: str
    hazard: Callable[[Values, RiskFactors, People], Array]
    """Over ten years."""
    needs: tuple[str, ...] = ()
    """Factors beyond those of the score."""

    @property
    def is_only_for_diabetes(self) -> bool:
        return self.key == "score" or self.name == "UKPDS"

    @property
    def in_a_sentence(self) -> str:
        return {"score": "the diabetes risk score", "pce": "the Pooled Cohort Equations"}.get(self.key, self.name)

    @property
    def label(self) -> str:
        return f"{self.name}: {self.short_outcome}"


def _score(values: Values, person: RiskFactors, people: People) -> Array:
    return read_score(values).hazard(person)


def _pooled_cohort(values: Values, person: RiskFactors, people: People) -> Array:
    group = 2 * (people["sex"] == 1) + (people["race"] == 1)
    terms = {term: row[group] for term, row in values.table("pce.coefficients").by_key().items()}
    for term, row in values.table("pce.treated_coefficients").by_key().items():
        terms[term] = np.where(person.pressure_drugs, row[group], terms[term])
    return equations.pooled_cohort_hazard(terms, values.table("pce.baseline_survival").array[group], person)


def _prevent(outcome: str, values: Values, person: RiskFactors, people: People) -> Array:
    return equations.prevent_hazard(values.table(f"prevent.{outcome}"), person)


def _ukpds(outcome: str, values: Values, person: RiskFactors, people: People) -> Array:
    duration = people["years_since_diagnosis"]
    at_diagnosis = replace(
        person, age_years=people["age"] - duration, afro_caribbean=people["race"] * values.flag("ukpds.afro_caribbean")
    )
    hazard = equations.ukpds_chd_hazard if outcome == "chd" else equations.ukpds_stroke_hazard
    return hazard(values.table(f"ukpds.{outcome}_ratios").by_key(), at_diagnosis, duration, YEARS)


def _framingham(column: int, values: Values, person: RiskFactors, people: People) -> Array:
    return equations.framingham_hazard(by_column(values.table("framingham.coefficients"))[column], person, 0, YEARS)


def _prevent_equation(key: str, outcome: str, short_outcome: str) -> Equation:
    return Equation(f"prevent_{key}", "PREVENT", outcome, short_outcome, partial(_prevent, key), ("egfr", "statin"))


SCORE = Equation("score", "Diabetes risk score", HARD_CVD, "ASCVD", _score)
EQUATIONS = (
    SCORE,
    Equation("pce", "Pooled Cohort", HARD_CVD, "ASCVD", _pooled_cohort, ("race",)),
    _prevent_equation("ascvd", HARD_CVD, "ASCVD"),
    _prevent_equation("total_cvd", "MI, CHD death, stroke or heart failure", "any CVD"),
    _prevent_equation("heart_failure", "Heart failure", "heart failure"),
    _prevent_equation("chd", "MI or CHD death", "CHD"),
    Equation(
        "ukpds_chd",
        "UKPDS",
        "MI or sudden death",
        "CHD",
        partial(_ukpds, "chd"),
        ("race", "hba1c", "years_since_diagnosis"),
    ),
    Equation("framingham_chd", "Framingham", "MI, CHD death or angina", "CHD", partial(_framingham, 0), ("lvh",)),
    _prevent_equation("stroke", "Stroke", "stroke"),
    Equation(
        "ukpds_stroke",
        "UKPDS",
        "Stroke",
        "stroke",
        partial(_ukpds, "stroke"),
        ("years_since_diagnosis", "atrial_fibrillation"),
    ),
    Equation("framingham_stroke", "Framingham", "Stroke", "stroke", partial(_framingham, 1), ("lvh",)),
)
LIKE_THE_SCORE = tuple(equation for equation in EQUATIONS if equation.outcome == HARD_CVD)


def extrapolations(people: People) -> dict[str, Flags]:
    """Who has a level that an equation's own calculators would refuse, by the words for it."""
    found = {}
    for key, (name, lowest, highest) in _ACCEPTED_LEVELS.items():
        factor = FACTORS[key]
        words = f"{factor.label} outside {lowest} to {highest} {factor.units[0].label} ({name})"
        found[words] = (people[key] < lowest) | (people[key] > highest)
    return {words: flags for words, flags in found.items() if flags.any()}


def is_users_own(values: Values) -> bool:
    return values.choice("score.baseline") == "given" or values.choice("score.variant") == REFITTED


def side_by_side(values: Values, whose: str, risks: Mapping[str, float]) -> str:
    """The headline. It has every equation that predicts the score's outcome, since they can differ severalfold."""
    if is_users_own(values):
        return f"By your own score, {whose} ten-year risk is {risks['score']:.1%}. {OWN_OUTCOME}"
    alike = {each.in_a_sentence: risks[each.key] for each in LIKE_THE_SCORE if each.key in risks}
    text = f"{whose.capitalize()} ten-year risk of {HARD_CVD} (ASCVD) is "
    text += listed([f"{risk:.1%} by {name}" for name, risk in alike.items()]) + "."
    lowest, highest = min(alike.values()), max(alike.values())
    if highest >= _WIDE_GAP * lowest > 0:
        text += f" The highest is {highest / lowest:.1f} times the lowest, so do not quote one alone."
        if "prevent_ascvd" in risks:
            text += " PREVENT has the most recent cohorts, and only it allows for death from other causes."
    return text


def ten_year_risks(values: Values, people: People, wanted: Sequence[Equation] = EQUATIONS) -> dict[str, Array]:
    """By equation. A risk is NaN where something that the equation needs is unknown, or it is not for the person."""
    person, risks = risk_factors(people), {}
    for equation in wanted:
        known = np.isfinite(sum((people[key] for key in equation.needs), people["age"]))
        if equation.is_only_for_diabetes:
            known &= people.get("diabetes", 1.0) == 1
        with np.errstate(all="ignore"):
            risks[equation.key] = np.where(known, risk(equation.hazard(values, person, people)), np.nan)
        if np.isnan(risks[equation.key][known]).any():
            raise InputError(Problem(equation.label, "its coefficients give no probability", "Check them."))
    return risks
