"""Against the authors' program, worked examples and trials."""

import csv

import numpy as np
import pytest

import sequela
from sequela.models.diabetes.patients.names import INPUTS, PEOPLE_DATASET
from sequela.models.diabetes.patients.simulation.strategy import simulate
from sequela.models.diabetes.patients.validation import equations, other_models, program, trial_pages, trials
from sequela.models.diabetes.patients.validation.studies import evidence, one_person, program_changes, values_with
from sequela.results.comparison import Evidence
from sequela.study.jobs import with_people
from sequela.tabular import Account


def test_every_single_equation_example():
    examples = list(equations.worked_examples())
    assert len(examples) == 82
    for row, ours in examples:
        assert ours == pytest.approx(float(row["expected"]), abs=float(row["tolerance"])), row


def test_the_programs_runs_and_its_default_people():
    comparisons = list(program.comparisons())
    assert len(comparisons) == 31
    assert [each for each in comparisons if not each.agrees] == []


def test_the_programs_run_of_every_nhanes_row(shared_file):
    path = shared_file("public-data/nhanes/nhanes_diabetes.csv")
    study = with_people(sequela.load("diabetes-patients"), path, Account({"weight": "none"}))
    run = next(each for each in evidence("reference_runs") if each["person"] == "nhanes")
    for measure, (ours, theirs, error) in program.reference_run(run, study.datasets[PEOPLE_DATASET]).items():
        assert ours == pytest.approx(theirs, abs=4 * error), measure


def test_risk_factors_follow_the_programs_paths_but_for_its_rounding(shared_file):
    with shared_file("figures/diabetes-patients/rti_reference_trajectories.csv").open() as file:
        rows = list(csv.DictReader(file))
    # Half of the last digit kept, each year, adds up over the years that a level remembers.
    allowed = {"hba1c": 0.02, "bmi": 0.001, "sbp": 1.2, "hdl": 0.02, "ldl": 0.02, "creatinine": 0.002}
    for person in evidence("reference_people"):
        name = person.pop("person")
        people = one_person({key: float(each) for key, each in person.items()})
        paths = simulate(values_with({**program_changes(), "simulation.people": 1000}, people)).traces["risk_factors"]
        for row in (each for each in rows if each["person"] == name and int(each["t"]) <= 20):
            for factor, margin in allowed.items():
                assert paths[factor][int(row["t"]) - 1] == pytest.approx(float(row[factor]), abs=margin), (row, factor)


def test_the_mount_hood_patient_under_ukpds():
    restated = [each for each in other_models.comparisons() if each.evidence is Evidence.RESTATED]
    assert len(restated) == 30
    assert [each for each in restated if not each.agrees] == []


def test_the_default_recalibration_is_the_fit_to_the_published_rates():
    assert len(trials.heart_failure_errors()) == 6
    assert INPUTS[trials.CLOCK].default == pytest.approx(trials.heart_failure_clock(), abs=0.11)
    assert INPUTS[trials.CLOCK].status == "derived"


def test_a_trial_left_out_is_predicted_better_than_by_the_published_equation():
    for each, errors in trials.heart_failure_errors().items():
        left_out = np.log(trials.predictions()[trials.DEFAULT][each] / each.rate)
        assert abs(left_out) < abs(errors[0]) / 2, each


def test_recalled_rates_are_never_scored():
    recalled = [each for each in trials.observed_rates() if each.is_recalled]
    assert {each.trial for each in trials.observed_rates()} == set(trials.TRIAL_NAMES)
    comparisons = list(trial_pages.comparisons())
    assert sum(each.agrees is None for each in comparisons) == len(recalled) > 0
    scores = next(each for each in trial_pages.items() if getattr(each, "key", "") == "patients_scores")
    assert scores.rows[0][:3] == [trials.DEFAULT, "All", len(trials.observed_rates()) - len(recalled)]


def test_scores_of_rates_that_are_all_a_fifth_too_high():
    rates = {
        trials.Observed(trial, "mi", rate, False, False): 1.2 * rate
        for trial, rate in zip("abc", (5, 9, 20), strict=True)
    }
    assert trial_pages.score(rates, ["a"]) == pytest.approx([3, 1.2, 1.2, 0.2, 0.2, 1])
