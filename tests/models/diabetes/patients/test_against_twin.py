import numpy as np
import pytest

from sequela.models.diabetes.patients.kernel.layout import TOTAL_ROWS
from sequela.models.diabetes.patients.names import pathway
from sequela.models.diabetes.patients.people.sample import sample_of
from sequela.models.diabetes.patients.simulation.calibration import Trial
from sequela.models.diabetes.patients.simulation.running import run
from sequela.models.diabetes.patients.simulation.strategy import draft_of
from sequela.models.diabetes.patients.validation.studies import program_changes, values_with
from tests.models.diabetes.patients.twin.lives import follow, people_of

EVERY_RULE = {
    "pathway.first": "metformin",
    "pathway.first_highest_age": 75,
    "metformin.stop_first_year": 0.3,
    "metformin.stop_later": 0.1,
    "metformin.start_cost": 120,
    "pathway.second": "glp1",
    "pathway.second_start": "after_stopping",
    "pathway.second_lowest_bmi": 30,
    "glp1.full_years": 3,
    "glp1.fade_years": 4,
    "glp1.ratio_years": 6,
    "glp1.rebate": 0.4,
    "glp1.years_to_generic": 8,
    "glp1.disutility": 0.02,
    "pathway.third": "own_a",
    "pathway.third_eligible": "cvd_or_kidney",
    "own_a.ldl_change": -60,
    "own_a.hdl_change": 5,
    "own_a.triglyceride_change": -0.3,
    "own_a.hba1c_change": -1.5,
    "own_a.most_years": 7,
    "own_a.kidney_limit": "egfr_30",
    "pathway.fourth": "insulin",
    "pathway.fourth_start": "threshold",
    "pathway.fourth_threshold": 7.2,
    "pathway.fourth_replaces": True,
    "settings.perspective": "societal",
    "settings.discount_first_year": False,
    "settings.discount_costs": 0.05,
    "utilities.bmi_threshold": 25,
    "risk.stroke": 1.5,
    "risk.death": 0.9,
    "risk.hba1c_strength": 0.7,
}
CASES = {
    "usual care": {},
    "the program, half as in ACCORD": {**program_changes(), "program.shares[accord]": 0.5, "pathway.first": "insulin"},
    "every rule": EVERY_RULE,
    "UKPDS with every rule": {**EVERY_RULE, "equations.set": "ukpds_om2", "people.shares[pvd]": 0.2},
    "UKPDS held": {"equations.set": "ukpds_om2", "ukpds.moving_factors": "held", "people.shares[ulcer_history]": 0.2},
    "those without disease": {"pathway.first": "sglt2", "pathway.first_eligible": "no_cvd", "costs.payer": "medicare"},
}


@pytest.mark.parametrize("case", CASES)
def test_each_person_has_the_same_life(case):
    values = values_with({**CASES[case], "simulation.people": 1003})
    sample = sample_of(values)
    multipliers = {treatment: Trial(values).multipliers(treatment) for treatment in pathway(values).values()}
    expected, _ = follow(values, people_of(sample), multipliers)
    sums = run(draft_of(values, sample).plan(values["simulation.seed"]), sample, TOTAL_ROWS)
    # Single precision may put a draw on the other side of its chance, a few times in a million.
    assert np.isclose(sums.by_person, expected, rtol=2e-5, atol=1e-5).all(axis=1).mean() > 0.995
    assert sums.by_person.mean(axis=0) == pytest.approx(expected.mean(axis=0), rel=1e-3)
