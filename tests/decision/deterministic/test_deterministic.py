"""In the toy study, the drug adds 2 × (10,000 × gain − price) of net benefit."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import sequela
from sequela import InputError
from sequela.analyses import Uncertainty, run
from sequela.base.frozen import FrozenMap
from sequela.parameters.values import Values
from sequela.results.figures import Bars
from sequela.study.dataset import Dataset
from tests.decision.toy import toy_study


def bars_of(findings):
    return {bar["input"]: bar for bar in findings.fields["strategies"][0]["bars"]}


def chart_of(findings):
    return next(item for item in findings.pages[0].items if isinstance(item, Bars))


def test_the_tornado_ranks_what_matters_and_leaves_out_the_rest():
    findings = run(toy_study(), "tornado")
    bars = bars_of(findings)
    assert list(bars) == ["gain", "price"]
    assert [bars["gain"][end]["net_monetary_benefit"] for end in ("low", "high")] == pytest.approx([-1400, 3400])
    assert bars["price"]["high"]["value"] == pytest.approx(stats.gamma(25, scale=20).ppf(0.975))
    assert [bar["changes_decision"] for bar in bars.values()] == [True, False]
    assert chart_of(findings).base == pytest.approx(1000)


def test_an_icer_bar_that_changes_quadrant_is_flagged_and_not_drawn():
    findings = run(toy_study(), "tornado", measure="icer")
    chart, gain = chart_of(findings), bars_of(findings)["gain"]
    assert gain["changes_quadrant"] and gain["low"]["icer"] is None and gain["low"]["verdict"] == "dominated"
    assert [label.startswith("⚑") for label in chart.categories] == [True, False]
    assert np.isnan(chart.series[0].values[0]) and chart.series[1].values[0] == pytest.approx(500 / 0.22)
    assert findings.frames()["tornado_Drug"]["icer_low"][0] == "Dominated"


def test_a_dominant_strategy_has_no_icer_tornado():
    study = toy_study().with_strategy("Drug", {"treated": True, "price": 0})
    assert "net benefit" in chart_of(run(study, "tornado", measure="icer")).value_title


def test_an_impossible_end_is_reported():
    findings = run(toy_study().with_uncertainty("risk", Uncertainty("uniform", low=0.1, high=0.95)), "tornado")
    assert bars_of(findings)["risk"]["high"]["net_monetary_benefit"] is None
    assert "high end of Risk is impossible" in findings.fields["notes"][0]


def test_calibrated_inputs_share_one_bar():
    rows = np.column_stack([np.linspace(0, 0.2, 81), np.linspace(0.3, 0.1, 81)])
    findings = run(toy_study(joint_draws="fit").with_dataset("fit", Dataset(["gain", "risk"], rows)), "tornado")
    assert [bars_of(findings)[None][end]["net_monetary_benefit"] for end in ("low", "high")] == pytest.approx(
        [-900, 2900]
    )
    assert findings.frames()["calibrated_Drug"]["correlation"].tolist() == pytest.approx([1, -1])


def test_one_way_on_a_number_a_factor_a_cell_and_a_strategys_own_value():
    def costs(study, name, low, high):
        points = run(study, "one-way", input=name, low=low, high=high, points=2).fields["points"]
        return [each["cost"] for point in points for each in point["strategies"]]

    assert costs(toy_study(), "price", "$0", "1,000") == [400, 400, 400, 2400]
    assert costs(toy_study(), "care", "50%", 2) == [200, 1200, 800, 1800]
    assert costs(toy_study(), "care[male]", 0, 100) == [100, 1100, 200, 1200]
    assert costs(toy_study(), "care[male]@drug", 0, 100) == [400, 1100, 400, 1200]
    assert costs(toy_study().with_strategy("Drug", {"treated": True, "price": 7}), "price", 0, 1) == [
        400,
        400,
        400,
        402,
    ]
    assert costs(toy_study(), "mix[a]", 0, 1) == [400, 1400] * 2


def test_one_way_leaves_impossible_points_blank_and_says_so():
    findings = run(toy_study(), "one-way", input="risk", low=0.8, high=1, points=2)
    assert [point["best"] for point in findings.fields["points"]] == ["Drug", None]
    assert "1 of 2 points are impossible" in findings.pages[0].items[1]


def test_the_two_way_map_shows_the_best_strategy():
    across = {"x_input": "price", "x_low": 100, "x_high": 2100}
    fields = run(
        toy_study(), "two-way", **across, y_input="settings.willingness_to_pay", y_low=0, y_high=30_000, points=3
    ).fields
    assert fields["best"] == [
        ["Drug" if 0.1 * wtp > price else "Usual" for wtp in fields["y"]] for price in fields["x"]
    ]


def thresholds(study, name, **more):
    return [tuple(each.values()) for each in run(study, "threshold", input=name, **more).fields["thresholds"]]


def test_the_highest_price_and_the_least_gain():
    assert thresholds(toy_study(), "price") == [(pytest.approx(1000), "Drug", "Usual", True)]
    assert thresholds(toy_study(), "gain") == [(pytest.approx(0.05), "Usual", "Drug", True)]
    assert thresholds(toy_study(), "visits") == [(9, "Drug", "Usual", True)]
    assert thresholds(toy_study(), "price", high=900) == thresholds(toy_study(), "risk") == []


def test_a_strategy_that_is_best_only_briefly_is_found():
    study = toy_study().with_strategy("More", {"treated": True, "price": 1001, "gain": 0.2})
    found = thresholds(study, "settings.willingness_to_pay")
    assert found == [
        (pytest.approx(5000), "Usual", "Drug", True),
        (pytest.approx(5005), "Usual", "More", False),
        (pytest.approx(5010), "Drug", "More", True),
    ]


def test_at_the_threshold_price_the_icer_is_the_willingness_to_pay():
    study = sequela.load("diabetes-current").with_values({"cohorts.age": "55-64"})
    ((price, *_),) = thresholds(study, "generic.annual_cost")
    assert study.with_values({"generic.annual_cost": price}).run().increments["New drug"].icer == pytest.approx(100_000)


@pytest.mark.parametrize(
    ("name", "settings", "words"),
    [
        ("one-way", {}, "none is chosen"),
        ("one-way", {"input": "unused"}, "no strategy uses it"),
        ("one-way", {"input": "treated"}, "not a number"),
        ("one-way", {"input": "mix"}, r"such as mix\[a\]"),
        ("one-way", {"input": "price@Usual"}, "does not use it"),
        ("one-way", {"input": "risk", "high": 2}, "out of range"),
        ("threshold", {"input": "risk", "low": 0.5, "high": 0.1}, "not below"),
        ("two-way", {"x_input": "care", "y_input": "care[male]"}, "both axes"),
        ("tornado", {"bar": 3}, "Did you mean bars"),
        ("scenarios", {}, "has none"),
        ("tornados", {}, "Did you mean tornado"),
    ],
)
def test_bad_settings_are_refused(name, settings, words):
    with pytest.raises(InputError, match=words):
        run(toy_study(), name, **settings)


def test_scenarios_side_by_side():
    named = {"Dear": Values({"price": 2000.0}), "Broken": Values({"risk": 0.95})}
    findings = run(replace(toy_study(), scenarios=FrozenMap(named)), "scenarios")
    assert [(each["name"], each["best"]) for each in findings.fields["scenarios"]] == [
        ("Base case", ["Drug"]),
        ("Dear", ["Usual"]),
    ]
    assert findings.frames()["scenarios"]["icer"].tolist() == pytest.approx([5000, 20_000])
    assert '"Broken" cannot be run' in findings.fields["notes"][0]
