"""Each equation's yearly risk of a first CHD event and a first stroke, before any treatment."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.basis.effects import ON_RISK_FACTORS, Effects
from sequela.models.diabetes.cohort.basis.grid import (
    BLACK,
    FEMALE,
    RACE_AXIS,
    SMOKER,
    Quantity,
    Timeline,
    varies_in_time,
)
from sequela.models.diabetes.cohort.basis.reader import Reader, remembered
from sequela.models.diabetes.cohort.disease.glycemia import early_hba1c
from sequela.models.diabetes.equations import cardiovascular as equations
from sequela.models.diabetes.equations import li_score
from sequela.models.diabetes.equations.cardiovascular import RiskFactors, risk

DIABETES_ONLY = ("ukpds", "score")
"""Fitted to people with diabetes alone, so they have no term for it to turn off in prediabetes."""


class FirstRisks(NamedTuple):
    mi: Array
    """Cardiac arrest or myocardial infarction."""
    angina: Array
    stroke: Array


@remembered
def untreated_risks(values: Reader, timeline: Timeline, effects: Effects) -> FirstRisks:
    """On the grid, where hypertension stands for the person's status instead of the cohort's."""
    name = values.choice("cvd.equation")
    with np.errstate(all="ignore"):
        if name == "ukpds" or varies_in_time(*(getattr(effects, each) for each in ON_RISK_FACTORS)):
            risks = _EQUATIONS[name](values, timeline, effects)
        else:
            # The others depend on time only through age, which many periods share.
            by_age, _, periods = timeline.clocks["age"]
            risks = FirstRisks(*(each.take(periods, axis=-1) for each in _EQUATIONS[name](values, by_age, effects)))
    if not np.isfinite(sum(part.sum() for part in risks)):
        fault = "its coefficients and the risk factors give no probability"
        remedy = "Check the coefficients, and that no change takes a risk factor to zero or below."
        raise InputError(Problem("Cardiovascular risk equation (cvd.equation)", fault, remedy, "cvd.equation"))
    return risks


def _person(values: Reader, timeline: Timeline, effects: Effects, age: Integers, **others: Quantity) -> RiskFactors:
    def level(name: str) -> Quantity:
        has_own = values.is_given(f"cohorts.{name}")
        return values.quantity(f"cohorts.{name}") if has_own else values.on_grid(f"cvd.{name}", age)

    return RiskFactors(
        **{"age_years": age.astype(np.float64), **others},
        female=FEMALE,
        smoker=SMOKER,
        systolic_mmhg=level("systolic_pressure") * effects.systolic_ratio + effects.systolic_change,
        total_cholesterol_mg_dl=(
            level("total_cholesterol") * effects.total_cholesterol_ratio + effects.total_cholesterol_change
        ),
        hdl_mg_dl=level("hdl_cholesterol") * effects.hdl_ratio + effects.hdl_change,
        bmi=effects.bmi(values.quantity("cvd.bmi")),
        diabetes=float(not timeline.prediabetes),
        lvh=float(values.flag("cvd.lvh")),
        atrial_fibrillation=float(values.flag("cvd.atrial_fibrillation")),
    )


def _mi_share(values: Reader, timeline: Timeline) -> Array:
    arrests, infarctions = (values.on_grid(f"chd.first_event_{kind}", timeline.age) for kind in ("arrest", "mi"))
    return np.minimum(arrests + infarctions, 1)


def _split(values: Reader, timeline: Timeline, chd_hazard: Array, stroke_hazard: Array) -> FirstRisks:
    chd, mi_share = risk(chd_hazard), _mi_share(values, timeline)
    return FirstRisks(chd * mi_share, chd * (1 - mi_share), risk(stroke_hazard))


def _framingham(values: Reader, timeline: Timeline, effects: Effects) -> FirstRisks:
    person, year = _person(values, timeline, effects, timeline.age), values.integer("cvd.follow_up_year")
    chd, stroke = (
        equations.framingham_hazard(terms, person, year - 1, year)
        for terms in equations.by_column(values.table("framingham.coefficients"))
    )
    return _split(values, timeline, chd, stroke)


def _wilson(values: Reader, timeline: Timeline, effects: Effects) -> FirstRisks:
    person, year = _person(values, timeline, effects, timeline.age), values.integer("cvd.follow_up_year")
    chd, stroke = (
        equations.wilson_hazard(terms, shape, person, year - 1, year)
        for terms, shape in zip(
            equations.by_column(values.table("wilson.coefficients")), values.table("wilson.shape").array, strict=True
        )
    )
    return _split(values, timeline, chd, stroke)


def _ukpds(values: Reader, timeline: Timeline, effects: Effects) -> FirstRisks:
    # Before the usual time of diagnosis, people have the risk of someone diagnosed at their present age.
    duration = np.maximum(timeline.duration, 0)
    person = _person(
        values,
        timeline,
        effects,
        timeline.age - duration,
        hba1c_percent=early_hba1c(values, effects),
        afro_caribbean=BLACK if values.flag("ukpds.afro_caribbean") else 0.0,
    )
    years = duration.astype(np.float64)
    mi = risk(equations.ukpds_chd_hazard(values.rows("ukpds.chd_ratios"), person, years, 1))
    stroke = risk(equations.ukpds_stroke_hazard(values.rows("ukpds.stroke_ratios"), person, years, 1))
    mi_share = _mi_share(values, timeline)
    # Where no first event is an MI, the ratio is infinite and angina takes all the rest.
    return FirstRisks(mi, np.fmin(mi * ((1 - mi_share) / mi_share), 1 - mi), stroke)


def _held_within(
    ages: tuple[int, int], values: Reader, timeline: Timeline, effects: Effects, **others: Quantity
) -> RiskFactors:
    """For a ten-year equation, whose age terms are not carried beyond the ages that it was fitted to."""
    held_age = np.clip(timeline.age, *ages).astype(np.float64)
    return _person(values, timeline, effects, timeline.age, age_years=held_age, **others)


def _split_composite(values: Reader, timeline: Timeline, ten_year_hazard: Array) -> FirstRisks:
    either, chd_share = risk(ten_year_hazard / 10), values.on_grid("pce.chd_share", timeline.age)
    return FirstRisks(either * chd_share, np.zeros_like(either), either * (1 - chd_share))


def _pooled_cohort(values: Reader, timeline: Timeline, effects: Effects) -> FirstRisks:
    def by_group(numbers: Array) -> Array:
        """From white men, Black men, white women and Black women."""
        return numbers.reshape(2, 2, 1, 1, 1, 1)

    person = _held_within(equations.POOLED_COHORT_AGES, values, timeline, effects)
    terms = {term: by_group(row) for term, row in values.table("pce.coefficients").by_key().items()}
    hazard = equations.pooled_cohort_hazard(terms, by_group(values.table("pce.baseline_survival").array), person)
    return _split_composite(values, timeline, hazard.take(BLACK.ravel().astype(np.int64), axis=RACE_AXIS))


def _score(values: Reader, timeline: Timeline, effects: Effects) -> FirstRisks:
    glucose, drugs = values.quantity("cvd.fasting_glucose"), values.quantity("cvd.diabetes_drugs")
    person = _held_within(li_score.AGES, values, timeline, effects, glucose_mmol_l=glucose, diabetes_drugs=drugs)
    return _split_composite(values, timeline, li_score.read_score(values).hazard(person))


def _prevent(values: Reader, timeline: Timeline, effects: Effects) -> FirstRisks:
    person = _held_within(equations.PREVENT_AGES, values, timeline, effects, egfr=values.quantity("cvd.egfr"))
    mi, stroke = (
        risk(equations.prevent_hazard(values.table(f"prevent.{outcome}"), person) / 10) for outcome in ("chd", "stroke")
    )
    return FirstRisks(mi, np.zeros_like(mi), stroke)


_EQUATIONS: dict[str, Callable[[Reader, Timeline, Effects], FirstRisks]] = {
    "framingham": _framingham,
    "ukpds": _ukpds,
    "wilson": _wilson,
    "pce": _pooled_cohort,
    "score": _score,
    "prevent": _prevent,
}
