"""The faster paths give what a whole run gives: totals alone, many cases at once, and what is remembered."""

import copy
from dataclasses import replace

import numpy as np
import pytest

from sequela.decision.cases import Runner
from sequela.decision.dials import all_dials, find_dial
from sequela.decision.probabilistic.sampling import Sampler
from sequela.decision.uncertain import uncertain_inputs
from sequela.models.diabetes.cohort.basis.reader import Reader, VariesError, remembered
from sequela.models.diabetes.cohort.kernel.cycles import run_cycles
from sequela.models.diabetes.cohort.simulation import strategy
from sequela.parameters.values import WatchedValues
from tests.models.diabetes.cohort.random_inputs import random_changes
from tests.models.diabetes.cohort.studies import EXAMPLES, cohort, example, outcome_of, study_with

FEW = cohort("45-54,75-84", "male,female", "white,black", "no,yes", "no,yes", "no,yes")


def assert_same_cases(study, dials, positions):
    fast = Runner(study, dials).run(positions)
    plain = Runner(replace(study, model=replace(study.model, totals=None)), dials).run(positions)
    assert fast.problems == plain.problems
    np.testing.assert_allclose(fast.totals[..., 1:], plain.totals[..., 1:], rtol=1e-12)
    return fast


def drawn(study, count):
    sampler = Sampler(uncertain_inputs(study), seed=1)
    return sampler.dials, sampler.draw(range(count))


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_draws_of_an_example(name):
    assert not any(assert_same_cases(example(name), *drawn(example(name), 3)).problems)


@pytest.mark.parametrize("seed", range(16))
def test_the_draws_of_random_studies(seed):
    changes = random_changes(seed, surgery=seed == 0, prevention=seed == 1, heart_failure=seed % 3 == 0, longest=None)
    if seed > 13:
        changes["cvd.equation"] = ("score", "prevent")[seed - 14]
    study = study_with(changes).with_strategy("Other", {"generic.given": not changes["generic.given"]})
    assert_same_cases(study, *drawn(study, 4))


@pytest.mark.parametrize("name", ["diabetes-2017", "diabetes-current", "diabetes-youth", "diabetes-mount-hood"])
def test_draws_are_prepared_together_and_do_not_depend_on_each_other(name, monkeypatch):
    study, sizes, totals = example(name), [], strategy._totals
    dials, positions = drawn(study, 5)
    runner = Runner(study, dials)
    monkeypatch.setattr(strategy, "_totals", lambda values, cases: sizes.append(cases) or totals(values, cases))
    together = runner.run(positions).totals
    assert sizes == [5] * len(study.strategies)
    assert (together[[3]] == runner.run(positions[[3]]).totals).all()


@pytest.mark.parametrize("method", ["additive", "multiplicative"])
def test_every_number_can_be_turned(method):
    changes = random_changes(3, heart_failure=True, longest=5) | {"costs.method": method, "generic.given": True}
    study = study_with(changes).with_strategy("Statin", {"cholesterol.statin": not changes["cholesterol.statin"]})
    dials = list({dial.parameter.key: dial for dial in all_dials(study)}.values())
    for first in range(0, len(dials), 4):
        some = dials[first : first + 4]
        assert_same_cases(study, some, np.where(np.eye(len(some)), [0.8 * (dial.base or 5) for dial in some], np.nan))


def test_a_case_that_conflicts_is_refused_alone():
    study = example("diabetes-current").with_values(FEW)
    dials = [find_dial(study, name) for name in ("mortality.life_table", "mortality.diabetes_ratio")]
    cases = assert_same_cases(study, dials, np.array([[1, 3], [3.9, 20], [1.1, 2]]))
    assert [bool(problem) for problem in cases.problems] == [False, True, False]


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"settings.discount_costs": 0},
        {"settings.discount_costs": 0.05, "settings.half_cycle_correction": True},
        {"settings.discount_costs": 0, "settings.discount_outcomes": 0},
        {"settings.horizon_years": 30},
        {"prevention.hazards[neuropathy]": 0.02},
        {"prevention.hazards[photocoagulation]": 0.02, "prevention.initial_retinopathy": [0.8, 0.1, 0.1]},
        {"prevention.initial_neuropathy": [0.8, 0.1, 0.1]},
        {"heart_failure.included": True, "heart_failure.hazard": 0.02, "heart_failure.mortality": 0.1},
        {"smoking.program": "patch", "generic.given": True, "generic.stroke_ratio": 0.5, "generic.youngest_age": 70},
        {"cohorts.start_age": 94},
        {"cohorts.start_age": 93},
    ],
    ids=str,
)
def test_new_cases_of_diabetes_valued_by_age_at_onset(changes):
    study = example("diabetes-prevention").with_values(FEW | changes)
    assert_same_cases(study, [find_dial(study, "prevention.diabetes_onset")], np.array([[0.5]]))


def test_the_kernel_is_compiled_for_one_kind_of_arguments():
    for name in EXAMPLES:
        Runner(example(name).with_strategy("Statin", {"cholesterol.statin": True}), [])
    outcome_of(study_with({"surgery.procedure": "bypass", "smoking.program": "gum"}))
    assert len(run_cycles.signatures) == 1


def test_a_copy_of_an_outcome_has_its_cohorts_totals():
    outcome = outcome_of(study_with(FEW, "diabetes-prevention"))
    assert (copy.deepcopy(outcome).cohorts.totals["cost"] == outcome.cohorts.totals["cost"]).all()


def test_work_is_done_again_only_when_something_that_it_read_changes():
    calls = []

    @remembered
    def inner(values):
        calls.append("inner")
        return values.quantity("stroke.fatality")

    @remembered
    def outer(values, factor):
        calls.append("outer")
        return factor * inner(values) * values.quantity("stroke.mortality")

    values = example("diabetes-2017").values.updated({"stroke.fatality": 0.5, "stroke.mortality": 0.5})
    assert outer(values, 1) == outer(watched := WatchedValues(values.updated({"cvd.bmi": 40.0})), 1) == 0.25
    assert watched.keys_read == {"stroke.fatality", "stroke.mortality"}
    assert outer(values, 2) == outer(values.updated({"stroke.mortality": 1.0}), 1) == 0.5
    assert calls == ["outer", "inner", "outer", "outer"]
    assert outer(values.updated({"stroke.fatality": 1.0}), 2) == 1
    varied = Reader(values, {"stroke.fatality": np.array([0.0, 1.0])})
    assert (outer(varied, 1).ravel().tolist(), outer(values, 1)) == ([0, 0.5], 0.25)
    with pytest.raises(VariesError):
        varied.number("stroke.fatality")
