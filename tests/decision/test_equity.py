import numpy as np
import pytest

import sequela
from sequela import InputError, analyses
from sequela.decision.equity import equally_distributed_equivalent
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
