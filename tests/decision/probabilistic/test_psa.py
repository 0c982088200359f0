from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import sequela
from sequela import InputError, analyses
from sequela.analyses import Uncertainty
from sequela.base.progress import Progress
from sequela.decision.declared import PSA
from sequela.decision.running import answer
from sequela.decision.uncertain import uncertain_inputs
from sequela.decision.workers import Workers
from sequela.study.dataset import Dataset
from sequela.study.examples import example_names
from tests.decision.toy import HIGHEST_RISK, toy_study


def sample(study, draws=300, **more):
    return analyses.sample(study, draws=draws, workers=1, **more)


def test_a_draw_is_shared_by_all_strategies_and_unused_inputs_are_not_drawn():
    draws = sample(toy_study())
    assert list(draws.inputs) == ["price", "gain", "risk"]
    assert draws.effects[:, 0] == pytest.approx(2 * (1 - draws.inputs["risk"]))
    assert draws.effects[:, 1] - draws.effects[:, 0] == pytest.approx(2 * draws.inputs["gain"])
    assert draws.costs[:, 1] == pytest.approx(400 + 2 * draws.inputs["price"])


def test_adding_an_uncertain_input_or_more_draws_leaves_the_others_alone():
    before = sample(toy_study(), 50)
    after = sample(toy_study().with_uncertainty("care", Uncertainty("gamma", 0.1)), 80)
    assert all(np.array_equal(column, after.inputs[name][:50]) for name, column in before.inputs.items())
    assert not np.array_equal(before.inputs["risk"], sample(toy_study(), 50, seed=2).inputs["risk"])


def test_a_table_varies_by_one_factor_and_shares_by_a_dirichlet():
    study = toy_study().with_uncertainty("care", Uncertainty("lognormal", relative_error=0.1))
    draws = sample(study.with_uncertainty("mix", Uncertainty("dirichlet", sample_size=20)), 1500)
    assert draws.costs[:, 0] == pytest.approx(400 * draws.inputs["care"])
    assert draws.inputs["mix[a]"] + draws.inputs["mix[b]"] == pytest.approx(1)
    assert stats.kstest(draws.inputs["mix[a]"], stats.beta(14, 6).cdf).pvalue > 0.01
    assert "mix[c]" not in draws.inputs and not draws.impossible


def test_rank_correlations_are_met_without_changing_the_margins():
    alone, draws = sample(toy_study(), 2000), sample(toy_study(), 2000, correlations=[["price", "gain", -0.7]])
    assert stats.spearmanr(draws.inputs["price"], draws.inputs["gain"]).statistic == pytest.approx(-0.7, abs=0.03)
    assert stats.kstest(draws.inputs["gain"], stats.norm(0.1, 0.24 / 3.92).cdf).pvalue > 0.01
    assert np.array_equal(draws.inputs["risk"], alone.inputs["risk"])


@pytest.mark.parametrize(
    ("correlations", "words"),
    [
        ([["price", "gain", 0.9], ["gain", "risk", 0.9], ["price", "risk", -0.9]], "cannot all hold"),
        ([["price", "gian", 0.5]], "Did you mean gain"),
        ([["price", "gain", 0.5], ["gain", "price", 0.1]], "paired twice"),
        ([["price", "gain", 2]], "out of range"),
    ],
)
def test_bad_correlations_are_refused(correlations, words):
    with pytest.raises(InputError, match=words):
        sample(toy_study(), correlations=correlations)


def test_a_strategy_that_sets_a_relative_risk_keeps_its_uncertainty():
    study = toy_study().with_strategy("Drug", {"ratio": 0.8})
    assert "treated as certain: Ratio" in sample(study, 5).notes[0]
    draws = sample(study.with_uncertainty("ratio", Uncertainty("lognormal", relative_error=0.1)), 1000)
    ratio = (2 - draws.effects[:, 1]) / (2 - draws.effects[:, 0])
    assert ratio == pytest.approx(draws.inputs["ratio@Drug"])
    assert (ratio.mean(), ratio.std()) == pytest.approx((0.8, 0.08), abs=0.006)
    assert "stands for no effect" in draws.notes[0]


def test_a_changed_input_without_a_distribution_is_pointed_out():
    assert "treated as certain: Ratio" in sample(toy_study().with_values({"ratio": 0.7}), 5).notes[0]
    assert not sample(toy_study(), 5).notes


def test_own_values_are_drawn_apart_and_equal_ones_together():
    study = toy_study().with_strategy("Drug", {"risk": 0.1}).with_strategy("Twin", {"risk": 0.1})
    draws = sample(study)
    assert list(draws.inputs) == ["risk", "risk@Drug"]
    assert np.array_equal(draws.effects[:, 1], draws.effects[:, 2])
    assert abs(np.corrcoef(*draws.inputs.values())[0, 1]) < 0.15


def test_a_cell_that_a_strategy_sets_has_its_own_factor_and_the_rest_follow_the_shared_one():
    study = toy_study().with_strategy("Drug", {"care[male]": 50}).with_uncertainty("care", Uncertainty("gamma", 0.1))
    draws = sample(study, 20)
    assert draws.costs[:, 1] == pytest.approx(100 * draws.inputs["care"] + 50 * draws.inputs["care@Drug"])


def test_impossible_draws_are_counted_by_reason_and_kept_in_the_file(tmp_path):
    study = toy_study().with_values({"risk": 0.5}).with_uncertainty("risk", Uncertainty("normal", 0.3))
    draws = sample(study)
    risk = draws.inputs["risk"]
    assert draws.impossible == {
        "Risk (risk) is below 0": (risk < 0).sum(),
        "Risk (risk) is above 1": (risk > 1).sum(),
        "Risk conflicts with other inputs": ((risk > HIGHEST_RISK) & (risk <= 1)).sum(),
    }
    analyses.write_draws(draws, tmp_path / "draws.csv")
    findings = analyses.analyze(analyses.read_draws(tmp_path / "draws.csv"), 10_000)
    count = ((risk < 0) | (risk > HIGHEST_RISK)).sum()
    assert (findings.fields["draws"], findings.fields["impossible_draws"]) == (300, count)
    assert findings.pages[0].items[1].startswith(f"{count} of 300 draws")
    assert findings.fields["strategies"][0]["effect"] == pytest.approx(np.nanmean(draws.effects[:, 0]))


def test_joint_draws_are_taken_by_whole_rows():
    rows = [[0.1, 10], [0.3, 30], [0.5, 50]]
    study = toy_study(joint_draws="fit").with_dataset("fit", Dataset(["risk", "care[male]"], rows))
    draws = sample(study)
    assert {*zip(draws.inputs["risk"], draws.inputs["care[male]"], strict=True)} == {*map(tuple, rows)}
    assert draws.costs[:, 0] == pytest.approx(100 + draws.inputs["care[male]"])
    assert "take its place" in draws.notes[0]
    assert analyses.run(study, "psa", draws=5).fields["strategies"][0]["infections"] == 6


class StopAfterSomeDraws(Progress):
    def report(self, fraction, message="", so_far=None):
        if so_far:
            self.picture = so_far()
            self.cancel()


def test_a_cancelled_run_keeps_its_draws_and_continues_to_the_same_result():
    study, progress = PSA.configured(toy_study(), {"draws": 1200}), StopAfterSomeDraws()
    stopped = answer(study, PSA, progress, Workers(1))
    assert not stopped.is_complete and len(stopped.draws) == progress.picture.fields["draws"] < 1200
    assert sample(study, 1200, resume=stopped.draws).frame().equals(sample(study, 1200).frame())
    for other in (study.with_values({"care[male]": 301}), PSA.configured(study, {"seed": 5})):
        with pytest.raises(InputError, match="came from other inputs"):
            sample(other, resume=stopped.draws)
    other_wtp = study.with_values({"settings.willingness_to_pay": 5})
    assert len(sample(other_wtp, 10, resume=stopped.draws)) == 10


@pytest.mark.parametrize(
    ("key", "uncertainty", "words"),
    [
        ("mix", Uncertainty("gamma", 0.1), "Dirichlet"),
        ("treated", Uncertainty("gamma", 0.1), "a choice"),
        ("risk", Uncertainty("beta", 0.45), "standard error below 0.4"),
    ],
)
def test_a_distribution_that_does_not_suit_its_input_is_refused(key, uncertainty, words):
    with pytest.raises(InputError, match=words):
        sample(toy_study().with_uncertainty(key, uncertainty))


def test_a_study_without_uncertainty_or_a_comparison_is_refused():
    with pytest.raises(InputError, match="no input is uncertain"):
        sample(toy_study().with_strategy("Drug", {}).with_uncertainty("risk", None))
    with pytest.raises(InputError, match="only one"):
        sample(toy_study().without_strategy("Drug"))
    with pytest.raises(InputError, match="no costs and effects"):
        sample(replace(toy_study(), model=replace(toy_study().model, run=None)))


@pytest.mark.parametrize("name", example_names())
def test_every_example_and_scenario_has_usable_distributions(name):
    study = sequela.load(name)
    if study.model.run:
        for each in (study, *map(study.with_scenario, study.scenarios)):
            inputs = uncertain_inputs(each)
            assert inputs.separate or inputs.joint


def test_a_diabetes_draw_is_what_the_study_gives_with_those_values():
    study = sequela.load("diabetes-2017").with_values({"cohorts.age": "55-64"})
    draws = sample(study, 3)
    changes = {}
    for name, column in draws.inputs.items():
        value = study.value(name)
        changes[name] = column[2] if isinstance(value, float) else value.array * column[2]
    summary = study.with_values(changes).run().summary
    assert draws.costs[2] == pytest.approx(summary["cost"].to_numpy(), rel=1e-12)
    assert draws.other_totals["life_years"][2] == pytest.approx(summary["life_years"].to_numpy(), rel=1e-12)
