"""The engine agrees with the literal twin in every yearly series, total and cohort, to a relative 1e-9."""

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests.models.diabetes.cohort.random_inputs import ORIGINAL_EQUATIONS, random_changes
from tests.models.diabetes.cohort.studies import (
    EXAMPLES,
    HEART_FAILURE,
    assert_agrees_with_twin,
    cohort,
    example,
    outcome_of,
    study_with,
)

# How many studies to draw, and of what kind. The twin's time grows with the years and the groups that it follows.
KINDS = {
    "plain": (50, {}),
    "extreme": (40, {"extreme": True, "longest": 6}),
    "lifetime": (6, {"longest": None}),
    "surgery": (20, {"surgery": True, "longest": 5}),
    "prevention": (25, {"prevention": True, "longest": 8}),
    "heart failure": (15, {"heart_failure": True, "longest": 5}),
    "extreme surgery with heart failure": (8, {"extreme": True, "surgery": True, "heart_failure": True, "longest": 3}),
    "extreme prevention with heart failure": (
        8,
        {"extreme": True, "prevention": True, "heart_failure": True, "longest": 5},
    ),
}
EVERY_TREATMENT = {
    "glycemic.control": "intensive",
    "hypertension.control": "intensive",
    "cholesterol.statin": True,
    "cholesterol.fibrate": True,
    "smoking.program": "gum",
    "polypill.given": True,
    "influenza.given": True,
    "generic.given": True,
}


def check(changes, name="diabetes-2017"):
    study = study_with(changes, name)
    assert_agrees_with_twin(study.values, outcome_of(study))


@pytest.mark.parametrize("kind", KINDS)
def test_random_studies(kind):
    count, options = KINDS[kind]

    # A smaller seed is no simpler a case, so there is nothing to shrink.
    @settings(max_examples=count, phases=[Phase.generate])
    @given(st.integers(0, 2**32))
    def agrees(seed):
        check(random_changes([seed, list(KINDS).index(kind)], **options))

    agrees()


@pytest.mark.parametrize("equation", ORIGINAL_EQUATIONS)
@pytest.mark.parametrize(("years", "own_hba1c"), [(0, 8.4), (1, 5.2), (7, 12.5), (3, "standard")])
def test_every_treatment_at_once_in_a_cohort_with_its_own_start(equation, years, own_hba1c):
    start = {"cohorts.years_since_diagnosis": years, "cohorts.hba1c": own_hba1c, "cvd.equation": equation}
    who = cohort("55-64", "female", "black", "yes", "yes", "yes") | {"settings.horizon_years": 4}
    check(random_changes(years, surgery=years == 3) | EVERY_TREATMENT | start | who)


@pytest.mark.parametrize("method", ["additive", "multiplicative"])
@pytest.mark.parametrize(
    "rule", [{"start_rule": "years", "start_years": 1}, {"start_rule": "hba1c", "start_hba1c": 6.4}]
)
def test_intensive_control_that_starts_in_early_diabetes(rule, method):
    changes = {"glycemic.years_to_diagnosis": 4, "glycemic.hba1c_at_onset": 8.2, "settings.horizon_years": 7}
    changes |= {f"glycemic.{key}": value for key, value in rule.items()} | {"costs.method": method}
    check(cohort("45-54", "male", "hispanic", "yes", "no", "no") | changes, "diabetes-prevention")


@pytest.mark.parametrize("options", [{}, {"prevention.included": True}, {"surgery.procedure": "bypass"}, HEART_FAILURE])
@pytest.mark.parametrize("age", [93, 94])
def test_cohorts_that_start_at_the_end_of_life(age, options):
    check(cohort("85-94", "male", "asian", "no", "no", "no") | {"cohorts.start_age": age} | options)


@pytest.mark.parametrize("options", [{}, {"prevention.included": True, "glycemic.years_to_diagnosis": 1}])
def test_more_cohorts_than_the_kernel_takes_at_once(options):
    who = cohort("35-44,85-94", "male,female", "white,black,native_american", "no,yes", "yes", "no")
    check(who | options | {"settings.horizon_years": 4 if options else 7, "settings.half_cycle_correction": True})


@pytest.mark.parametrize("name", EXAMPLES)
def test_one_cohort_of_each_example_for_life(name):
    ages = {"diabetes-youth": "15-24"}.get(name, "65-74")
    study = example(name).with_values(cohort(ages, "female", "hispanic", "yes", "no", "yes"))
    last = study.strategy_names[-1]
    assert_agrees_with_twin(study.values_for(last), study.run_strategy(last))
