"""The engine gives the mean of many simulated lives, within Monte Carlo error."""

import numpy as np
import pytest

from tests.models.diabetes.cohort.studies import HEART_FAILURE, cohort, outcome_of, study_with
from tests.models.diabetes.cohort.twin.microsimulation import simulate

PEOPLE = 200_000
# Each case has about 50 comparisons, so chance alone would fail about one seed in 300.
STANDARD_ERRORS = 4

CASES = {
    "prevention, as in the example": (
        "diabetes-prevention",
        cohort("55-64", "female", "black", "no", "no", "no") | {"prevention.program": "metformin"},
    ),
    "prevention, with additive costs and later interventions": (
        "diabetes-2017",
        cohort("65-74", "male", "white", "no", "no", "yes")
        | {"prevention.included": True, "glycemic.years_to_diagnosis": 4, "smoking.program": "patch"}
        | {"cholesterol.statin": True, "hypertension.control": "intensive", "costs.include_normal_medical": True},
    ),
    "surgery": (
        "diabetes-2017",
        cohort("55-64", "female", "hispanic", "yes", "yes", "no")
        | {"surgery.procedure": "banding", "cvd.equation": "wilson", "cvd.bmi": 42, "banding.operative_mortality": 0.02}
        | {"cohorts.years_since_diagnosis": 3},
    ),
    "heart failure": (
        "diabetes-2017",
        cohort("55-64", "male", "black", "no", "yes", "yes") | HEART_FAILURE | {"utilities.method": "product"},
    ),
}


def engine_means(outcome):
    means = {("total", name): total for name, total in outcome.totals.items()}
    categories = [column.key for column in outcome.costs.columns]
    means |= {("costs", name): cost for name, cost in zip(categories, outcome.cost_by_category, strict=True)}
    for family in ("incidence", "deaths", "events"):
        means |= {(family, name): share for name, share in outcome.traces[family].at_end().items()}
    occupancy = outcome.traces["occupancy"]
    states = {column.key for column in occupancy.columns} - {"alive", "prediabetes", "diabetes"}
    return means | {("years_with", name): occupancy[name][:-1].sum() for name in states}


@pytest.mark.parametrize(("name", "changes"), CASES.values(), ids=CASES)
def test_engine_gives_the_mean_of_simulated_lives(name, changes):
    study = study_with(changes, name)
    lives, expected = simulate(study.values, PEOPLE, seed=1), engine_means(outcome_of(study))
    errors = {result: lives[result].std() / np.sqrt(PEOPLE) for result in expected}
    too_far = {
        result: (mean, lives[result].mean(), errors[result])
        for result, mean in expected.items()
        if abs(mean - lives[result].mean()) > STANDARD_ERRORS * errors[result] + 1e-9 * abs(mean)
    }
    assert not too_far
    for total in ("cost", "qalys", "life_years"):
        assert STANDARD_ERRORS * errors["total", total] < 0.01 * expected["total", total], "too few people to tell"
