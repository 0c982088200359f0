"""Against the published results that ../shared/public-data/psa/README.md lists, and cases with known answers."""

import csv
from itertools import permutations

import numpy as np
import pytest

from sequela import analyses
from sequela.decision.probabilistic.draws import Draws, decide
from sequela.results.findings import DataTable


def draws_of(costs, effects, names="ABCD"):
    costs, effects = np.array(costs, float), np.array(effects, float)
    return Draws(tuple(names[: costs.shape[1]]), costs, effects, {}, ("",) * len(costs))


def by_name(findings):
    return {each["name"]: each for each in findings.fields["strategies"]}


def test_the_published_icer_table_of_eleven_strategies(shared_file):
    ours = by_name(analyses.analyze(analyses.read_draws(shared_file("public-data/psa/dampack_psa_cdiff.csv")), 20_000))
    statuses = {"ND": "frontier", "D": "dominated", "ED": "extendedly dominated"}
    with shared_file("public-data/psa/dampack_psa_cdiff_expected.csv").open() as file:
        published = list(csv.DictReader(file))
    assert len(published) == len(ours) == 11
    for row in published:
        assert ours[row["strategy"]]["status"] == statuses[row["status"]]
        assert ours[row["strategy"]]["icer"] == (pytest.approx(float(row["icer"]), rel=1e-5) if row["icer"] else None)


def test_the_published_curves_loss_and_evpi(shared_file):
    draws = analyses.read_draws(shared_file("public-data/psa/dampack_example_psa.csv"))
    assert decide(draws, 1000).probability_best == pytest.approx([0.0073, 0.7799, 0.2128])
    # One near tie is broken at random in the source.
    assert decide(draws, 11_000).probability_best == pytest.approx([0.0579, 0.6379, 0.3042], abs=1.01e-4)
    assert decide(draws, 11_000).expected_loss == pytest.approx([13163.617, 2613.132, 9435.351], abs=1e-3)
    evpi = [decide(draws, wtp).evpi for wtp in range(1000, 52_000, 10_000)]
    assert evpi == pytest.approx([1084.833, 2613.132, 5781.220, 10023.211, 13847.286, 15086.647], abs=2e-3)
    assert [draws.strategies[decide(draws, wtp).best] for wtp in (31_000, 41_000)] == ["Radio", "Chemo"]
    assert "Surgery is best more often (37.1%)" in analyses.analyze(draws, 41_000).pages[0].items[0]


def test_the_published_vaccine_results_with_tiny_negative_effects(shared_file):
    findings = analyses.analyze(analyses.read_draws(shared_file("public-data/psa/bcea_vaccine.csv")), 25_000)
    vaccination = by_name(findings)["Vaccination"]
    assert (vaccination["icer"], vaccination["probability_best"]) == pytest.approx((20097.59, 0.529), rel=1e-6)
    assert findings.fields["evpi"] == pytest.approx(2.414467, rel=1e-6)
    assert findings.pages[1].items[0].texts()[1][1:3] == ["$14.69", "-0.000805"]


@pytest.mark.parametrize("order", list(permutations(range(4)))[::5])
def test_ties_share_the_probability_in_any_order(order):
    costs, effects = np.array([[10, 10, 50, 30]] * 2)[:, order], np.array([[-2, -2, -3, -1.9]] * 2)[:, order]
    ours = by_name(analyses.analyze(draws_of(costs, effects, ["ABCD"[place] for place in order]), 100))
    assert [ours[name]["probability_best"] for name in "ABCD"] == [0.5, 0.5, 0, 0]
    assert [ours[name]["status"] for name in "ABCD"] == ["frontier", "frontier", "dominated", "frontier"]
    assert ours["D"]["icer"] == pytest.approx(200)


def test_no_negative_icer_is_shown_when_one_strategy_dominates():
    findings = analyses.analyze(draws_of([[20, 10, 30], [22, 12, 32]], [[2, 3, 1], [2, 3, 1]]), 0)
    assert [each["icer"] for each in findings.fields["strategies"]] == [None] * 3
    tables = {item.key: item for page in findings.pages for item in page.items if isinstance(item, DataTable)}
    assert [row[-1] for row in tables["choice"].texts()] == ["–", "Dominant", "Dominated"]
    assert findings.fields["evpi"] == 0


def test_intervals_and_monte_carlo_error():
    added = np.arange(1001.0)
    findings = analyses.analyze(draws_of(np.column_stack([0 * added, added]), np.ones((1001, 2))), 1)
    expected = {"mean": 500, "low": 25, "high": 975, "monte_carlo_error": added.std(ddof=1) / 1001**0.5}
    assert by_name(findings)["B"]["against_comparator"]["cost"] == pytest.approx(expected)
