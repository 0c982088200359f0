"""What is said when a study is turned to a question that is not its example."""

import pytest

from sequela import load
from sequela.analyses import run
from sequela.results.caution import Caution
from sequela.study.cautions.gathering import quick_cautions
from tests.models.own.sketch import defined, node, numbers, rewards, study_of


def said(study):
    return " ".join(each.text for each in quick_cautions(study))


@pytest.mark.parametrize(
    "remedy",
    ["Enter your own, or remove it.", "Unless you mean it as one, move it.", "If a trial reports it, enter it.", ""],
)
def test_a_fault_is_given_without_its_remedy(remedy):
    fault = "Use of the drug costs nothing. If that is wrong, it looks too good."
    assert Caution(f"{fault} {remedy}".strip()).fault == fault


def test_a_state_s_infections_need_its_population():
    study = load("gonorrhea-burden")

    def shrunk(study, part):
        keys = [key for key in study.inputs if key.startswith(part) and key != "population.msm_share"]
        return study.with_values({key: study.value(key).array * 0.04 for key in keys})

    assert "numbers of women and numbers of men are still the nation's" in said(shrunk(study, "infections."))
    assert "infections in MSM are still the nation's" in said(shrunk(study, "population."))
    assert "but the infections in MSW, " in said(shrunk(study, "infections.women"))
    assert not said(study.with_values({"infections.msm": 0}))
    assert not said(shrunk(study, ("infections.", "population.")))


def test_screening_long_after_the_calibration():
    study = load("gonorrhea-screening")
    assert "ends in 2015" in said(study.with_values({"settings.start_year": 2027}))
    assert "ends in 2015" not in said(study.with_values({"settings.start_year": 2016}))


def test_a_state_s_population_with_the_nation_s_epidemic():
    study = load("gonorrhea-screening")
    assert "0.9% of the nation's, but the epidemic" in said(study.with_values({"settings.population_size": 950_000}))
    assert "nation's" not in said(study.with_values({"settings.population_size": 112_000_000}))


def test_the_headline_has_every_equation_for_the_outcome():
    lead = load("cvd-risk").run().findings.pages[0].items[0]
    assert "39.7% by the diabetes risk score, 22.3% by the Pooled Cohort Equations and 10.8% by PREVENT" in lead
    assert "3.7 times the lowest" in lead


@pytest.mark.parametrize(("age", "disagree"), [(60, False), (78, True)])
def test_equations_that_disagree_on_a_change(age, disagree):
    study = load("cvd-risk").with_values({"person.age": age, "person.sex": "female", "person.race": "black"})
    items = [item for page in study.run().findings.pages for item in page.items if isinstance(item, str)]
    assert any('disagree on "HDL' in item for item in items) == disagree


def test_a_search_with_no_limits_names_none():
    model = defined(node("end", "End", "", *rewards(Cost="price", QALYs=1)), numbers=numbers("cost", price=10))
    page = run(study_of(model, {"Old": {}, "New": {"price": 20.0}}), "threshold", input="price@New").pages[0]
    assert any("searched over all values" in item for item in page.items if isinstance(item, str))


def test_lifestyle_s_early_gain_is_from_taking_part():
    study = load("diabetes-prevention").with_values({"settings.horizon_years": 10})
    without = study.with_values({"prevention.lifestyle_utility": 0})
    assert "from taking part" in said(study) and "from taking part" not in said(without)
    assert without.run().increments["Lifestyle"].effect < 0.6 * study.run().increments["Lifestyle"].effect


def test_branded_metformin_is_named_until_its_price_is_chosen():
    study = load("diabetes-prevention")
    [caution] = quick_cautions(study)
    generic = study.with_values(caution.correction.changes)
    assert "branded" in caution.text and not said(generic)
    assert generic.values_for("Metformin") == study.with_scenario("Generic metformin").values_for("Metformin")
    assert generic.values_for("Placebo") == study.values_for("Placebo")
    assert "branded drug" not in said(study.with_values({"prevention.metformin_cost": 100}))


def test_a_reason_agrees_with_several_inputs():
    study = load("diabetes-trends")
    first, second = [key for key in study.model.job_inputs if type(study.value(key)) is int][:2]
    one = study.with_values({first: study.value(first) + 1})
    assert "by itself. It acts" in said(one)
    assert "by themselves. Each acts" in said(one.with_values({second: study.value(second) + 1}))


def test_surgery_for_the_very_old():
    study = load("diabetes-current").with_strategy("Bypass", {"surgery.procedure": "bypass"})
    assert "17% of them are 75 or older" in said(study)
    assert "or older" not in said(study.with_values({"cohorts.age": "55-64,65-74"}))


@pytest.mark.parametrize(("ages", "is_said"), [("65-74", True), ("45-54,65-74", False)])
def test_metformin_for_older_people(ages, is_said):
    assert ("60 or older" in said(load("diabetes-prevention").with_values({"cohorts.age": ages}))) == is_said
