import json

import numpy as np
import pytest

from sequela import InputError
from sequela.results.figures import Curves
from tests.models.diabetes.risk_score.cohorts import STUDY, people, plain_hazard

KEYS = {"age": "age", "smoker": "smoker", "bmi": "bmi", "sbp": "systolic_pressure", "bp_drugs": "pressure_drugs"}
KEYS |= {"diabetes_drugs": "diabetes_drugs", "tc": "total_cholesterol_mmol_l", "hdl": "hdl_cholesterol_mmol_l"}
KEYS |= {"glucose": "fasting_glucose_mmol_l"}


def results(**person):
    return STUDY.with_values({f"person.{key}": level for key, level in person.items()}).run()


def risks(**person):
    return {each["key"]: each["risk"] for each in results(**person).findings.fields["risks"]}


@pytest.mark.parametrize("person", people(6).to_dict("records"))
def test_the_score_is_table_3_2(person):
    levels = {key: person[name] for name, key in KEYS.items()}
    risk = risks(units="mmol/L", sex=("male", "female")[person["female"]], **levels)["score"]
    assert risk == pytest.approx(1 - np.exp(-plain_hazard(**person)), abs=5e-5)


def test_both_units_give_the_same_risks():
    metric = {"total_cholesterol_mmol_l": 6.465, "hdl_cholesterol_mmol_l": 1.293, "fasting_glucose_mmol_l": 10}
    customary = {"total_cholesterol_mg_dl": 250, "hdl_cholesterol_mg_dl": 50, "fasting_glucose_mg_dl": 180.16}
    assert risks(units="mmol_l", **metric) == pytest.approx(risks(**customary))


def test_ukpds_counts_age_from_diagnosis():
    # Kothari et al.'s example man, whose five-year hazard is carried on to ten at 1.145 a year.
    man = {"age": 67, "years_since_diagnosis": 12, "systolic_pressure": 147, "total_cholesterol_mg_dl": 254.5}
    risk = risks(hdl_cholesterol_mg_dl=50, **man)["ukpds_stroke"]
    assert risk == pytest.approx(1 - (1 - 0.069273) ** (1 + 1.145**5), abs=1e-5)


def test_a_change_is_the_risk_of_the_changed_person():
    changes = {each["change"]: each["risks"] for each in results(smoker=True).findings.fields["changes"]}
    assert changes["Stop smoking"] == pytest.approx(risks())
    assert changes["Systolic pressure 135 to 125 mmHg"] == pytest.approx(risks(smoker=True, systolic_pressure=125))
    lipids = {"total_cholesterol_mg_dl": 212.7 * 0.8, "hdl_cholesterol_mg_dl": 46.4 * 1.1}
    together = risks(systolic_pressure=125, hba1c=6.5, fasting_glucose_mg_dl=158.5 * 0.8, **lipids)
    assert changes["All together"] == pytest.approx(together)


def test_no_change_takes_hdl_past_total_cholesterol():
    study = STUDY.with_values({"change.total_cholesterol": -0.7, "change.hdl_cholesterol": 0.7})
    assert "All together" not in study.run().tables["changes"].change.tolist()
    assert "not shown together" in study.notes[0]


def test_the_curves_pass_through_the_person_in_their_own_units():
    found = results(units="mmol_l").findings
    curves = [item for page in found.pages for item in page.items if isinstance(item, Curves)]
    assert "HDL cholesterol (mmol/L)" in [curve.x_title for curve in curves]
    at_person = [np.interp(curve.marks[0].x, curve.x, curve.series[0].values) for curve in curves]
    assert at_person == pytest.approx([100 * found.fields["risks"][0]["risk"]] * 6, abs=0.01)


def test_another_strategy_is_another_person():
    table = STUDY.with_strategy("Smoker", {"person.smoker": True}).run().tables["risks"]
    assert table["risk: Smoker"].tolist() == list(risks(smoker=True).values())


@pytest.mark.parametrize(
    ("person", "words"),
    [
        ({"age": 85}, "extrapolations"),
        ({"age": 39}, "extrapolations"),
        ({"prior_cvd": True}, "understate"),
        ({"hba1c": 3.5}, '3.5 to 2.5%" is left out'),
        ({"egfr": 10}, "eGFR outside 15 to 140"),
        ({"total_cholesterol_mmol_l": 7}, "leave it unused"),
    ],
)
def test_cautions(person, words):
    assert [words in note for note in results(**person).notes] == [True]


@pytest.mark.parametrize(
    "person",
    [
        {"total_cholesterol_mg_dl": 5.5},
        {"hdl_cholesterol_mg_dl": 1.2},
        {"fasting_glucose_mg_dl": 8.8},
        {"total_cholesterol_mmol_l": 210},
        {"hdl_cholesterol_mmol_l": 45},
        {"fasting_glucose_mmol_l": 126},
        {"hba1c": 58},
        {"years_since_diagnosis": 60},
        {"hdl_cholesterol_mg_dl": 150, "total_cholesterol_mg_dl": 140},
    ],
)
def test_a_wrong_unit_or_an_impossible_person_is_refused(person):
    with pytest.raises(InputError, match=f"person.{next(iter(person))}"):
        results(**person)


def test_the_command_names_each_outcome_and_says_what_the_tool_is_for(command):
    assert "not for the care of a patient" in command("run", "cvd-risk")[1]
    document = json.loads(command("run", "cvd-risk", "--json")[1])
    assert {each["equation"] for each in document["risks"] if each["outcome"] == "Stroke"} == {
        "PREVENT",
        "UKPDS",
        "Framingham",
    }
    assert document["notes"] == [] and round(document["score"]["hazard_ratios"]["smoker"], 2) == 1.36


def test_every_comparison_with_a_publication_agrees():
    assert [each.agrees for each in STUDY.model.comparisons()] == [True] * 34


@pytest.mark.parametrize(("bmi", "is_said"), [(30, False), (50, True)])
def test_heart_failure_above_all_cvd_is_explained(bmi, is_said):
    assert ("fitted apart" in results(bmi=bmi).findings.pages[0].items[-1]) == is_said
