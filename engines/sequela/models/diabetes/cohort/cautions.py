"""Cautions about inputs that are valid, with the correction where there is one."""

from collections.abc import Iterator
from functools import cache, lru_cache

import numpy as np

from sequela.models.diabetes.cohort.against_trials import rate_cautions
from sequela.models.diabetes.cohort.basis.grid import COHORT_SHAPE, LAST_AGE
from sequela.models.diabetes.cohort.basis.population import population, selected_weights, weights_key
from sequela.models.diabetes.cohort.idle import idle_cautions
from sequela.models.diabetes.cohort.interventions.generic import eligible_cohorts
from sequela.models.diabetes.cohort.valuation.utilities import highest_utility
from sequela.models.diabetes.equations import li_score
from sequela.models.price_index import PriceIndex
from sequela.parameters.address import cell_address
from sequela.parameters.resources import load_schema
from sequela.parameters.table import Cell, Table
from sequela.parameters.validation import SHARE_TOLERANCE
from sequela.parameters.values import Values
from sequela.results.caution import Caution, Correction, Rank
from sequela.study.cautions.reductions import typed_reductions
from sequela.study.examples import load_example

SURGICAL_BMI = 35
_TOO_OLD_FOR_SURGERY = 75
_SHORT_HORIZON_YEARS = 10
# Nichols et al., Diabetes Care 2007: 1.34% a year from a fasting glucose of 100-109 mg/dL, and 5.56% from 110-125.
# In NHANES 2005-2008, 19.2% and 7.0% of adults without diabetes were in those bands.
BROAD_PREDIABETES_ONSET = 0.025
_INPUTS = load_schema("diabetes/cohort")
_REPORT = _INPUTS.defaults
_MAJOR_OUTCOMES = ("first_chd", "later_chd", "stroke", "heart_failure", "cvd_death", "esrd", "other_death")
_RISK_FACTORS = (
    *("cvd.systolic_pressure", "cvd.total_cholesterol", "cvd.hdl_cholesterol", "cholesterol.usual_statin"),
    *("hypertension.moderate_chd_reduction", "hypertension.moderate_stroke_reduction"),
)


def cautions(values: Values) -> list[Caution]:
    kinds = (_of_population, _of_prediabetes, _of_era, _of_equation, _of_interventions, idle_cautions, _of_utilities)
    return [
        caution
        for kind in (*kinds, _of_lifestyle, _of_metformin, _of_older_people, rate_cautions)
        for caution in kind(values)
    ]


@cache
def _today() -> Values:
    return load_example("diabetes-current").values


def _of_population(values: Values) -> Iterator[Caution]:
    key = weights_key(values)
    table, weights = values.table(key), selected_weights(values)
    for group, of_group in zip(table.axes[0].keys, weights, strict=True):
        if group in values.selection("cohorts.age") and not of_group.any():
            text = f"Ages {group} are selected but have no weight, so they add nobody."
            yield Caution(text, "cohorts.age", rank=Rank.IGNORED)
    if counts := [cell for cell in _counts_among_shares(table) if weights[cell]]:
        size, share = values.number("settings.population_size"), sum(weights[cell] for cell in counts) / weights.sum()
        text = (
            f"The weights mix counts with shares: {table.array[counts[0]]:,.10g} for "
            f"{', '.join(table.labels_of(counts[0]))} stands among fractions. So {len(counts)} of the "
            f"{np.count_nonzero(weights)} cohorts {'is' if len(counts) == 1 else 'are'} {share:.1%} of the "
            "population. Enter every weight as a count, or every weight as a share."
        )
        shares = {cell_address(key, table, cell): float(table.array[cell]) / size for cell in counts}
        correction = Correction(f"Make them shares of {size:,.0f} people", shares)
        yield Caution(text, key, rank=Rank.ANSWER, correction=correction if sum(shares.values()) < 1 else None)


@lru_cache(maxsize=16)
def _counts_among_shares(weights: Table) -> list[Cell]:
    """The weights of 1 or more, if the others are shares. Counts may be fractions too, but not all tiny ones."""
    fractions = weights.array[(weights.array > 0) & (weights.array < 1)]
    counts = [tuple(cell) for cell in np.argwhere(weights.array >= 1).tolist()]
    return counts if len(fractions) > 1 and fractions.sum() <= 1 + SHARE_TOLERANCE else []


def _of_prediabetes(values: Values) -> Iterator[Caution]:
    key = "prevention.diabetes_onset"
    if values.choice("cohorts.population") not in ("prediabetes", "dpp"):
        return
    if not values.flag("prevention.included"):
        text = "The weights are those of people with prediabetes, but everyone starts with diagnosed diabetes."
        yield Caution(text, "cohorts.population", rank=Rank.ANSWER)
    elif values.choice("cohorts.population") == "prediabetes" and values[key] == _REPORT[key]:
        text = (
            f"Everyone with prediabetes is given the trial's onset of diabetes, {values.table(key).array[0]:.1%} a "
            "year. The trial chose people at high risk. By the broad definition of these weights it is about "
            f"{BROAD_PREDIABETES_ONSET:.1%}, so the early gains from prevention are overstated."
        )
        correction = Correction(f"Use {BROAD_PREDIABETES_ONSET:.1%} a year", {key: BROAD_PREDIABETES_ONSET})
        yield Caution(text, key, rank=Rank.ANSWER, correction=correction)


def _of_lifestyle(values: Values) -> Iterator[Caution]:
    key, horizon = "prevention.lifestyle_utility", values.optional_integer("settings.horizon_years")
    if horizon and horizon <= _SHORT_HORIZON_YEARS and _INPUTS[key].is_used(values) and values[key] == _REPORT[key]:
        text = (
            "Over so short a horizon, much of the lifestyle program's gain is the trial's "
            f"{values.number(key):g} of utility a year from taking part, and not diabetes prevented. Set it to 0 to "
            "see whether the answer rests on it."
        )
        yield Caution(text, key)


def _of_metformin(values: Values) -> Iterator[Caution]:
    branded, generic = "prevention.metformin_cost", "prevention.generic_metformin_cost"
    if _INPUTS[branded].is_used(values) and values[branded] == _REPORT[branded]:
        prices = PriceIndex(values)
        dear, cheap = (values.table(key).array[-1] * prices.inflation(key) for key in (branded, generic))
        text = (
            f"Metformin is priced as the branded drug of the trial, so its program costs ${dear:,.0f} a year. It is "
            f"now a generic, with which the same program costs ${cheap:,.0f}. For a decision today, use the generic."
        )
        correction = Correction("Use generic metformin", {"prevention.program": "generic_metformin"})
        yield Caution(text, "prevention.program", rank=Rank.ANSWER, correction=correction)


def _of_older_people(values: Values) -> Iterator[Caution]:
    key = "prevention.metformin_diabetes_reduction"
    if _INPUTS[key].is_used(values) and values[key] == _REPORT[key] and population(values).start_ages.min() >= 60:
        text = (
            "These people are all 60 or older, and are given metformin's effect in the whole trial. At those ages the "
            "trial found little effect of it, so its gain is overstated. Enter the effect for their age."
        )
        yield Caution(text, key)


def _of_era(values: Values) -> Iterator[Caution]:
    """A life table marks a study as one of today."""
    if values.choice("mortality.source") != "life_table":
        return
    if not values.flag("mortality.race_ratios") and len(values.selection("cohorts.race")) > 1:
        text = (
            "Every race has the same life table, which hides the gap in mortality between Black and White people and "
            "can reverse it. Results by race, and those on equity, will mislead."
        )
        correction = Correction("Keep the differences between races", {"mortality.race_ratios": True})
        yield Caution(text, "mortality.race_ratios", rank=Rank.ANSWER, correction=correction)
    key = "cvd.systolic_pressure"
    if values[key] == _REPORT[key] and values["cohorts.systolic_pressure"] is None:
        text = (
            "Mortality is today's, but blood pressures are the untreated ones of the 1990s: 160 to 174 with "
            "hypertension, where people with diabetes now average 129. That overstates cardiovascular risk, and so "
            "the gain from lowering it."
        )
        unedited = {each: _today()[each] for each in _RISK_FACTORS if values[each] == _REPORT[each]}
        correction = Correction("Use today's pressures, cholesterol and statin use", unedited)
        yield Caution(text, key, rank=Rank.ANSWER, correction=correction)


def _of_equation(values: Values) -> Iterator[Caution]:
    equation = values.choice("cvd.equation")
    has_surgery = values.choice("surgery.procedure") != "none"
    if equation == "wilson":
        text = (
            "Wilson's equation gives far more coronary disease than the others. Over ten years in the 2017 report's "
            "population it gives 58.6 first events per 1,000 a year with our inferred lipid term, and 33.3 with the "
            "printed one, against 16.6 to 24.3 by Framingham, UKPDS, the Pooled Cohort Equations and the diabetes "
            "risk score. Neither term is confirmed, so use it only as a sensitivity analysis."
        )
        correction = Correction("Use Framingham's equation", {"cvd.equation": "framingham"})
        yield Caution(text, "cvd.equation", rank=Rank.ANSWER, correction=correction)
    if equation == "ukpds" and has_surgery and not values.flag(key := "surgery.hba1c_enters_equation"):
        text = "The UKPDS equation is given the pressure and cholesterol that follow surgery, but not the HbA1c."
        yield Caution(text, key, correction=Correction("Count HbA1c after surgery", {key: True}))
    if equation == "score" and (has_surgery or _changes_bmi(values)):
        yield from (Caution(text, "cvd.equation") for text in li_score.bmi_caution(values, li_score.AGES[1]))


def _changes_bmi(values: Values) -> bool:
    return values.flag("generic.given") and values.number("generic.bmi_change") != 0


def _of_interventions(values: Values) -> Iterator[Caution]:
    yield from typed_reductions(_INPUTS, values, (f"generic.{each}_ratio" for each in _MAJOR_OUTCOMES))
    if values.choice("costs.method") == "multiplicative" and values.choice("hypertension.control") == "intensive":
        text = "The multiplicative costs charge nothing more for intensive than for moderate hypertension control."
        yield Caution(text, "costs.method")
    if values.choice("surgery.procedure") != "none":
        yield from _of_surgery(values)
    if values.flag("heart_failure.included") and not values.table("heart_failure.hazard").array.any():
        rates = {key: value for key, value in _today().items() if key.startswith("heart_failure.")}
        correction = Correction("Use today's rates", {key: rates[key] for key in rates if values[key] == _REPORT[key]})
        text = "Heart failure is included, but its hazard is 0, so nobody develops it."
        yield Caution(text, "heart_failure.hazard", rank=Rank.IGNORED, correction=correction)
    if values.flag("generic.given") and not _anyone_is_eligible(values):
        text = "Nobody in the selected cohorts is eligible for the custom intervention, so it has no effect."
        others = tuple(key for key in values if key.startswith("generic.") and key != "generic.given")
        yield Caution(text, "generic.given", rank=Rank.ANSWER, other_keys=others)
    if _changes_bmi(values):
        uses = (values["cvd.equation"], values["utilities.method"], values["costs.method"])
        if not {"wilson", "score", "additive"} & set(uses[:2]) and uses[2] != "multiplicative":
            text = (
                "The change in body mass index has no effect with this risk equation, utilities and costs. Choose the "
                "diabetes risk score or the additive utilities, or enter its effects on risks and utility directly."
            )
            yield Caution(text, "generic.bmi_change", rank=Rank.IGNORED)


def _of_surgery(values: Values) -> Iterator[Caution]:
    if values.number("cvd.bmi") < SURGICAL_BMI:
        text = f"The evidence on surgery is for a body mass index of {SURGICAL_BMI} or more, and this study's is lower."
        yield Caution(text, "cvd.bmi")
    people = population(values)
    if share := people.shares[people.start_ages >= _TOO_OLD_FOR_SURGERY].sum():
        text = (
            f"Everyone selected has surgery, and {share:.0%} of them are {_TOO_OLD_FOR_SURGERY} or older, when it is "
            "seldom offered. They are given the remission and operative risk of younger people. Choose younger ages."
        )
        yield Caution(text, "cohorts.age" if values["cohorts.start_age"] is None else "cohorts.start_age")


def _anyone_is_eligible(values: Values) -> bool:
    people = population(values)
    eligible = np.broadcast_to(eligible_cohorts(values), (*COHORT_SHAPE, 1))[(*people.positions[:, 1:].T, 0)] > 0
    # After prediabetes it starts at any later age.
    oldest = LAST_AGE if values.flag("prevention.included") else people.start_ages
    eligible &= (oldest >= values.integer("generic.youngest_age")) & (
        people.start_ages <= values.integer("generic.oldest_age")
    )
    return bool(eligible.any())


def _of_utilities(values: Values) -> Iterator[Caution]:
    if highest_utility(values) <= 1:
        return
    text = "Some utilities would be above 1, and are held at 1, so the healthiest people get only part of the gain."
    key, correction = "utilities.baseline", None
    if values.choice("utilities.method") == "additive":
        key = "utilities.additive_intercept"
    elif values.number(key) > (usual := _today().number(key)):
        text += f" People with diabetes and no complications have a utility of about {usual:g}."
        correction = Correction(f"Use a baseline utility of {usual:g}", {key: usual})
    yield Caution(text, key, rank=Rank.IGNORED, correction=correction)
