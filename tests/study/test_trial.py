import json
import math

import numpy as np
import pytest

import sequela
from sequela import InputError
from sequela.results.endpoint import Endpoint
from tests.decision.toy import toy_study

STUDY = sequela.load("diabetes-current")
KIDNEY, FAILURE = "generic.kidney_ratio", "generic.esrd_ratio"


def row(study, event, years=5, strategy="New drug"):
    return study.run().as_a_trial(years).set_index(["strategy", "event"]).loc[strategy, event]


def toy(power, people=None):
    """Its events go with the ratio to some power, and only in the first year."""

    def endpoints(values, outcome):
        events = np.array([0.02 * values["ratio"] ** power, 0.02])
        return [Endpoint("event", "Event", events, np.array([1, 0.5]), ["ratio"], people=people)]

    return toy_study(endpoints=endpoints).with_values({"ratio@Drug": 0.5})


def test_rates_are_events_over_years_at_risk():
    first, both = (row(toy(1), "event", years, "Drug") for years in (1, 2))
    assert first.iloc[1:].tolist() == pytest.approx([20, 10, 0.5, 0.5])
    assert both.iloc[1:].tolist() == pytest.approx([40 / 1.5, 20, 0.75, 0.5])
    with pytest.raises(InputError, match="from 1 to 2"):
        toy(1).run().as_a_trial(3)


def test_an_overshoot_is_cautioned_only_beyond_chance():
    def cautions(people):
        return list(toy(6, people).with_values({"ratio@Drug": 0.8}).run().trial.cautions())

    assert cautions(None) and cautions(10**6) and not cautions(1000)


@pytest.mark.parametrize(
    ("key", "event"),
    [
        ("generic.first_chd_ratio", "chd"),
        ("generic.stroke_ratio", "stroke"),
        ("generic.heart_failure_ratio", "heart_failure"),
        (FAILURE, "esrd"),
        ("generic.other_death_ratio", "other_death"),
    ],
)
def test_a_ratio_that_acts_once_comes_back(key, event):
    # In one age group, since among all ages a treatment keeps more of the oldest alive.
    study = STUDY.with_values({"generic.hba1c_change": 0, "cohorts.age": "55-64", key: 0.7})
    found = row(study, event)
    assert found.entered_ratio == 0.7 and found.rate_ratio == pytest.approx(0.7, abs=0.015)
    assert not list(study.run().trial.cautions())


def test_a_constant_hazard_comes_back_as_the_rate():
    hazard = {"heart_failure.hazard": 0.02}
    hazard |= {f"heart_failure.{each}_ratio": 1 for each in ("diabetes", "hypertension", "angina", "past_mi")}
    # It falls a little short, since a year's other deaths come first.
    assert math.isclose(row(STUDY.with_values(hazard), "heart_failure").comparator_rate, 20, rel_tol=0.03)


def test_a_kidney_ratio_on_three_steps_is_cautioned_and_corrected_for_its_drug_alone():
    study = STUDY.with_values({KIDNEY: 0.62, "generic.hba1c_change": 0}).with_strategy("B", {"generic.given": True})
    study = study.with_values({"generic.annual_cost@B": 10})
    caution = study.run().cautions[0]
    assert row(study, "esrd").rate_ratio < 0.4 and "where 0.62 was entered" in caution.text and caution.key == KIDNEY
    mended = study.with_values(caution.correction.changes)
    assert row(mended, "esrd").rate_ratio == pytest.approx(0.62, abs=0.015)
    assert mended.values_for("B") == study.values_for("B")


def test_the_command_shows_it(command):
    assert "over 3 years" in command("run", "diabetes-current", "--trial", 3)[1]
    trial = json.loads(command("run", "gonorrhea-screening", "--trial", 3, "--json")[1])["as_a_trial"]
    tests = next(each for each in trial["events"] if (each["strategy"], each["event"]) == ("No screening", "tests"))
    assert trial["years"] == 3 and tests["rate"] == 0 < tests["comparator_rate"]
    assert "no events" in command("run", "cvd-risk", "--trial", 3)[2]
