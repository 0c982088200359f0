import numpy as np
import pytest

import sequela
from sequela import InputError, analyses
from sequela.decision.equity import Distributed, equally_distributed_equivalent
from sequela.decision.standardizing import confounders, standardized_qalys
from sequela.parameters.axes import Axis, Option
from sequela.results.outcome import Cohorts
from tests.decision.toy import toy_study


@pytest.mark.parametrize(("aversion", "expected"), [(0, 5), (1, 4), (2, 3.2), (0.5, 4.5), (5000, 2)])
def test_the_equivalent_runs_from_the_mean_to_the_worst_off(aversion, expected):
    assert equally_distributed_equivalent(np.array([2.0, 8]), np.ones(2), aversion) == pytest.approx(expected, rel=1e-3)


def test_a_gain_that_favors_the_better_off_has_a_negative_equity_impact():
    # Women have 2.4 QALYs and gain 0.3; men have 0.8 and gain 0.1. The cost is worth 0.1 to each.
    drug = analyses.run(toy_study(), "equity", aversion=2).fields["dimensions"][0]["strategies"][0]
    assert [group["net_health_benefit"] for group in drug["groups"]] == pytest.approx([0.2, 0])
    assert (drug["ede_before"], drug["ede_after"]) == pytest.approx((1.2, 2 / (1 / 2.6 + 1 / 0.8)))
    assert drug["equity_impact"] == pytest.approx(drug["ede_gain"] - 0.1) and drug["equity_impact"] < 0


def test_costs_can_fall_on_everyone_or_on_the_group_treated():
    study = toy_study().with_strategy("Drug", {"care[male]": 1300})
    after = [
        analyses.run(study, "equity", aversion=1, opportunity_cost=who).fields["dimensions"][0]["strategies"][0][
            "ede_after"
        ]
        for who in ("shared", "own")
    ]
    assert after == pytest.approx([(2.3 * 0.7) ** 0.5, (2.4 * 0.6) ** 0.5])


def test_the_groups_agree_with_the_studys_subgroups():
    study = sequela.load("diabetes-current")
    dimensions = analyses.run(study, "equity").fields["dimensions"]
    assert [each["by"][:3] for each in dimensions] == ["rac", "sex", "age"]
    groups = study.run().subgroups("race")
    added = groups.loc["New drug"] - groups.loc["Standard care"]
    ours = {group["group"]: group["net_health_benefit"] for group in dimensions[0]["strategies"][0]["groups"]}
    assert ours == pytest.approx((added["qalys"] - added["cost"] / 100_000).to_dict())


def test_health_below_zero_has_no_equivalent():
    findings = analyses.run(toy_study().with_values({"gain": -0.9}), "equity")
    assert findings.fields["dimensions"][0]["strategies"][0]["ede_after"] is None
    assert "above 0" in findings.pages[0].items[0]


def test_strategies_must_follow_the_same_people():
    with pytest.raises(InputError, match="other people"):
        analyses.run(sequela.load("diabetes-current").with_strategy("Men", {"cohorts.sex": "male"}), "equity")


def test_a_younger_group_does_not_pass_for_a_healthier_one():
    ages, races = (Axis(name, name, tuple(Option(key, key) for key in "ab")) for name in ("age", "race"))
    positions, qalys = np.array([[0, 0], [1, 0], [0, 1], [1, 1]]), np.array([20.0, 10, 18, 9])
    cohorts = Cohorts((ages, races), positions, np.array([0.1, 0.4, 0.4, 0.1]), {"qalys": qalys})
    # Crude means are 12 and 16.2, though the second race is worse off at each age.
    assert standardized_qalys(cohorts, positions[:, 1], confounders(cohorts, 1)) == pytest.approx([15, 13.5])
    # With no old people, it is taken to stand to the old as it does to the young.
    young = Cohorts((ages, races), positions[:3], np.array([0.25, 0.5, 0.25]), {"qalys": qalys[:3]})
    assert standardized_qalys(young, positions[:3, 1], [0]) == pytest.approx([15, (18 + 10 * 18 / 19) / 2])


@pytest.mark.parametrize("name", ["diabetes-current", "diabetes-2017", "gonorrhea-screening"])
def test_the_baseline_is_standardized_for_age_and_sex(name):
    study = sequela.load(name)
    by_race = analyses.run(study, "equity").fields["dimensions"][0]
    race, strata = by_race["by"], by_race["standardized_for"]
    assert [each[:3] for each in strata] == ["age", "sex"]
    table = study.run().cohorts.query("strategy == @study.comparator")
    cells = table.assign(health=table.qalys * table.share).groupby([race, *strata])[["health", "share"]].sum()
    expected = (cells.health / cells.share * table.groupby(strata).share.sum()).groupby(race).sum()
    found = {group["group"]: group["qalys_before"] for group in by_race["strategies"][0]["groups"]}
    assert found == pytest.approx(expected.to_dict())


@pytest.mark.parametrize(("race", "narrows"), [("white", False), ("black", True)])
def test_a_free_drug_for_one_race_narrows_inequality_only_if_it_is_worse_off(race, narrows):
    study = sequela.load("diabetes-current").with_values({"generic.annual_cost": 0, "generic.race": race})
    findings = analyses.run(study, "equity")
    assert (findings.fields["dimensions"][0]["strategies"][0]["equity_impact"] > 0) == narrows
    assert findings.pages[0].items[0].startswith("New drug narrows" if narrows else "No strategy narrows")
    assert ("New drug widens it" in findings.pages[0].items[0]) != narrows


def test_a_negligible_change_neither_narrows_nor_widens():
    headline = analyses.run(sequela.load("diabetes-2017"), "equity").pages[0].items[0]
    assert headline.startswith("Intensive hypertension control narrows the inequality")
    assert "Smoking cessation changes it by less than 1%." in headline


@pytest.mark.parametrize(("error", "is_chance"), [(0.01, False), (0.2, True)])
def test_a_gap_that_could_be_chance_is_not_narrowed(error, is_chance):
    health, errors = np.array([10.0, 10.2]), np.array([[0, 0, error]] * 2)
    spread = Distributed(np.full(2, 0.5), health, health, np.array([0.05, 0]), np.zeros(2), 1e5, True, errors)
    assert spread.equity_impact(10) > 0 and spread.impact_could_be_chance(10) == is_chance


def test_narrowing_by_leaving_everyone_worse_off_is_called_that():
    study = sequela.load("diabetes-current").with_values({"generic.race": "black", "generic.annual_cost": 30_000})
    headline = analyses.run(study, "equity").pages[0].items[0]
    assert headline.startswith("New drug narrows") and "every group loses net health" in headline
