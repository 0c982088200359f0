"""What must hold of any study, checked without the twin."""

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests.models.diabetes.cohort.random_inputs import random_changes
from tests.models.diabetes.cohort.studies import (
    HEART_FAILURE,
    TRAITS,
    assert_adds_up,
    assert_close,
    assert_same_outcome,
    cohort,
    example,
    outcome_of,
    series_of,
    study_with,
    totals_by_cohort,
)

INPUTS = example("diabetes-2017").inputs
EVERYONE = {f"cohorts.{trait}": INPUTS[f"cohorts.{trait}"].default for trait in TRAITS}
SOME = cohort("45-54,75-84", "male,female", "black", "no,yes", "no,yes", "no,yes")
KINDS = [{}, {"extreme": True}, {"surgery": True, "heart_failure": True}, {"prevention": True, "heart_failure": True}]
EQUATIONS = [option.key for option in INPUTS["cvd.equation"].options]
seeds = st.integers(0, 2**32)


@settings(max_examples=20, phases=[Phase.generate])
@given(seeds, st.sampled_from(KINDS), st.sampled_from(EQUATIONS))
def test_people_deaths_costs_and_cohorts_add_up(seed, kind, equation):
    changes = random_changes(seed, **kind, longest=None) | SOME | {"cvd.equation": equation}
    outcome = outcome_of(study_with(changes))
    assert_adds_up(outcome)
    assert outcome.traces["occupancy"].at_end()["alive"] == 0


@pytest.mark.parametrize(
    "options", [{}, {"prevention.included": True}, {"surgery.procedure": "bypass"} | HEART_FAILURE]
)
def test_a_population_equals_its_cohorts_run_one_by_one(options):
    study = study_with((SOME if options else EVERYONE) | {"smoking.program": "patch"} | options)
    whole = outcome_of(study)
    summed = {name: np.zeros_like(numbers) for name, numbers in series_of(whole).items()}
    for share, (labels, totals) in zip(whole.cohorts.shares, totals_by_cohort(whole).items(), strict=True):
        alone = outcome_of(study.with_values(cohort(*labels)))
        assert alone.totals == pytest.approx(totals, rel=1e-11)
        for (family, key), numbers in series_of(alone).items():
            years_after_the_last = (0, len(summed[family, key]) - len(numbers))
            mode = "constant" if family in ("costs", "effects") else "edge"
            summed[family, key] += share * np.pad(numbers, years_after_the_last, mode)
    for name, numbers in series_of(whole).items():
        assert_close(numbers, summed[name], name)


def zero(*keys):
    return dict.fromkeys(keys, 0)


def null_drug(drug):
    reductions = (f"cholesterol.{drug}_{event}_reduction" for event in ("first_event", "later_event", "stroke"))
    return {f"cholesterol.{drug}": True} | zero(*reductions, f"costs.{drug}")


def null_surgery(procedure):
    effects = ("remission", "improvement", "operative_mortality", "weight_loss", "systolic_reduction")
    effects += ("total_cholesterol_reduction", "hdl_increase", "cost")
    return {"surgery.procedure": procedure} | zero(*(f"{procedure}.{effect}" for effect in effects))


def like(*pairs):
    return {key: INPUTS[other].default for key, other in pairs}


NULL_INTERVENTIONS = {
    "glycemic control": {"glycemic.control": "intensive", "care.insulin_first_share": 1}
    | like(
        ("glycemic.intensive_drop", "glycemic.conventional_drop"),
        ("glycemic.intensive_maximum", "glycemic.conventional_maximum"),
        ("costs.intensive_glycemic_care", "costs.conventional_glycemic_care"),
        ("care.insulin_first_therapy", "care.conventional_therapy"),
    ),
    "hypertension control": {"hypertension.control": "intensive", "hypertension.intensive_stroke_reduction": 0}
    | {"hypertension.intensive_photocoagulation_hazard": 0.0166}
    | like(("costs.intensive_hypertension_control", "costs.moderate_hypertension_control")),
    "statin": null_drug("statin"),
    "fibrate": null_drug("fibrate"),
    "smoking cessation": {"smoking.program": "patch"} | zero("smoking.quit_rate", "costs.smoking_program"),
    "polypill": {"polypill.given": True, "polypill.adherence": 0.6}
    | zero("polypill.chd_reduction", "polypill.stroke_reduction", "polypill.annual_cost"),
    "polypill that nobody takes": {"polypill.given": True, "polypill.adherence": 0},
    "influenza vaccination": {"influenza.given": True, "influenza.uptake": 0.4, "influenza.annual_cost": 0},
    "generic": {"generic.given": True, "generic.adherence": 0.7, "generic.years": 5, "generic.smoker": ["yes"]},
    "generic for nobody": {
        "generic.given": True,
        "generic.race": ["white"],
        "generic.annual_cost": 900,
        "generic.stroke_ratio": 0.5,
    },
    "bypass": null_surgery("bypass"),
    "banding": null_surgery("banding"),
    "heart failure with no hazard": {"heart_failure.included": True, "heart_failure.mortality": 0.3},
}
BACKGROUNDS = {
    "the report's": {},
    "other methods": {"costs.method": "multiplicative", "utilities.method": "additive", "cvd.equation": "wilson"}
    | {"settings.half_cycle_correction": True, "cohorts.years_since_diagnosis": 4, "cohorts.hba1c": 9},
    "prevention": {"prevention.included": True, "cvd.equation": "ukpds", "cohorts.age": ["65-74"]},
}


@pytest.mark.parametrize(
    ("name", "background"),
    [
        (name, background)
        for name, changes in NULL_INTERVENTIONS.items()
        for background in BACKGROUNDS
        if background != "prevention" or "surgery.procedure" not in changes
    ],
)
def test_an_intervention_with_no_effect_and_no_cost_changes_nothing(name, background):
    study = study_with(SOME | BACKGROUNDS[background])
    assert_same_outcome(outcome_of(study.with_values(NULL_INTERVENTIONS[name])), outcome_of(study))


@pytest.mark.parametrize("program", ["metformin", "generic_metformin", "lifestyle", "group_lifestyle"])
def test_a_prevention_program_with_the_effects_and_costs_of_placebo_changes_nothing(program):
    arm, study = program.split("_")[-1], study_with(SOME, "diabetes-prevention")
    names = ("diabetes_reduction", "hypertension_reduction", "cholesterol_reduction", "utility", "outside_care_cost")
    changes = like(*((f"prevention.{arm}_{name}", f"prevention.placebo_{name}") for name in names))
    changes |= like((f"prevention.{program}_cost", "prevention.placebo_cost")) | {"prevention.program": program}
    assert_same_outcome(outcome_of(study.with_values(changes)), outcome_of(study))


@settings(max_examples=60, phases=[Phase.generate])
@given(seeds, st.sampled_from(KINDS), st.sampled_from(EQUATIONS))
def test_an_input_that_is_declared_unused_has_no_effect(seed, kind, equation):
    """The window dims such inputs and the sensitivity analyses skip them."""
    study = study_with(random_changes(seed, **kind, longest=12) | {"cvd.equation": equation})
    others = random_changes(seed + 1, **kind)
    unused = {key: value for key, value in others.items() if not INPUTS[key].is_used(study.values)}
    assert len(unused) > 20
    assert_same_outcome(outcome_of(study.with_values(unused)), outcome_of(study))
