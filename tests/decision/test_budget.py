import numpy as np
import pytest

import sequela
from sequela import InputError, analyses
from sequela.decision.budget import Course, impact
from tests.decision.toy import toy_study

SURVIVAL = np.array([0.9, 0.45, 0.225])
USUAL, TREATED = Course(np.array([[10.0], [9], [4.5]]), SURVIVAL), Course(np.array([[110.0], [18], [9]]), SURVIVAL)


def test_entrants_run_on_their_own_clock():
    result = impact(USUAL, TREATED, joining=np.full(3, 100.0), uptake=np.ones(3))
    assert result.alive_with == pytest.approx([90, 135, 157.5])
    assert result.cost_without == pytest.approx([1000, 1900, 2350])
    assert result.added == pytest.approx([10_000, 10_900, 11_350])


def test_when_uptake_rises_survivors_switch_and_pay_the_starting_cost():
    result = impact(USUAL, TREATED, joining=np.array([100.0, 0, 0]), uptake=np.array([0.2, 0.5, 0.5]))
    assert result.starting == pytest.approx([20, 27, 0])
    assert result.added == pytest.approx([2000, 20 * 9 + 2700, 20 * 4.5 + 27 * 9])


def test_it_is_the_models_undiscounted_costs_even_past_the_studys_horizon():
    study = sequela.load("diabetes-current")
    findings = analyses.run(study.with_values({"settings.horizon_years": 2}), "budget", years=10, uptake="50%")
    years, yearly = findings.fields["strategies"][0]["years"], study.run().yearly["cost"]
    expected = 50_000 * (yearly["New drug"] - yearly["Standard care"])[:10]
    assert [year["impact"] for year in years] == pytest.approx(expected.tolist())
    assert years[0]["alive_without"] == pytest.approx(100_000 * study.run().occupancy["alive"]["Standard care", 1])


def test_nobody_outlives_the_model():
    study = sequela.load("diabetes-current").with_values({"cohorts.start_age": 92})
    last = analyses.run(study, "budget").fields["strategies"][0]["years"][-1]
    assert last["impact"] == last["alive_with"] == 0


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"years": 11}, "out of range"),
        ({"years": 3}, "only 2 years"),
        ({"uptake": "0.5, 0.2"}, "falls"),
        ({"uptake": 20}, "20%"),
    ],
)
def test_bad_settings_are_refused(settings, words):
    with pytest.raises(InputError, match=words):
        analyses.run(toy_study(), "budget", **settings)
