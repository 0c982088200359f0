"""The cautions about rates that trials do not bear out quote true figures, and the true direction of the error."""

import csv

import pytest

import sequela
from sequela.results.caution import Rank

REPEAT, KIDNEYS = "chd.diabetes_repeat_ratio", "nephropathy.initial"
STUDY = sequela.load("diabetes-current")
PAST_MI = STUDY.with_values({"chd.initial": [0, 0, 1]})


def about(study, key):
    return [each for each in study.quick_cautions if each.key == key]


def gain(study, effect=None):
    return study.with_values({f"generic.{effect}_ratio@New drug": 0.7} if effect else {}).run().increments["New drug"]


@pytest.mark.parametrize(
    ("effect", "key"), [("later_chd", REPEAT), ("cvd_death", REPEAT), ("esrd", KIDNEYS), ("kidney", KIDNEYS)]
)
def test_a_ratio_on_such_a_rate_is_cautioned_until_the_rate_is_changed(effect, key):
    study = STUDY.with_values({f"generic.{effect}_ratio@New drug": 0.7})
    assert about(study, key) and not about(STUDY, key)
    assert not about(study.with_values({REPEAT: 0.4, KIDNEYS: [0.6, 0.29, 0.11, 0]}), key)


def test_the_rates_after_an_mi_are_as_quoted(shared_file):
    [caution] = about(PAST_MI, REPEAT)
    rates = {row.endpoint.key: row.comparator_rate for row in PAST_MI.run().trial.rows(5)}
    assert caution.rank is Rank.ANSWER and "about 115" in caution.text
    assert [rates["repeat_mi"], rates["cardiovascular_death"]] == pytest.approx([115, 115], abs=1)
    with shared_file("figures/diabetes-patients/trial_outcomes.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if (row["trial"], row["status"]) == ("empa_reg", "opened")]
    seen = {row["outcome"]: row["control"] for row in rows if row["unit"] == "per 1000 person-years"}
    assert f"{seen['nonfatal_mi']} nonfatal MIs and {seen['cvd_death']} such deaths" in caution.text


def test_the_errors_run_the_way_that_the_cautions_say():
    death = "chd.diabetes_mortality_ratio"
    lower = PAST_MI.with_values({key: PAST_MI.value(key).array / 5 for key in (REPEAT, death)})
    assert gain(lower).effect > gain(PAST_MI).effect
    assert all(gain(lower, each).effect < gain(PAST_MI, each).effect for each in ("later_chd", "cvd_death"))
    sicker = STUDY.with_values({KIDNEYS: [0.6, 0.29, 0.11, 0]})
    assert gain(sicker, "esrd").effect - gain(sicker).effect > 2 * (gain(STUDY, "esrd").effect - gain(STUDY).effect)
