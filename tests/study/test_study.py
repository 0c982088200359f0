from dataclasses import FrozenInstanceError

import numpy as np
import pytest

import sequela
from sequela.study.examples import example_names

STUDY = sequela.load("diabetes-2017")
FATALITY = "chd.first_mi_fatality"


def test_an_edit_leaves_the_study_as_it_was():
    given = np.full((5, 2), 0.5)
    edited = STUDY.with_values({FATALITY: given})
    given[:] = 0
    assert edited.value(f"{FATALITY}[75+,male]") == 0.5
    assert STUDY.value(f"{FATALITY}[75+,male]") == 0.221475
    with pytest.raises(FrozenInstanceError):
        edited.title = "other"
    with pytest.raises(TypeError):
        edited.values["cvd.bmi"] = 20
    with pytest.raises(ValueError, match="read-only"):
        edited.value(FATALITY).array[0, 0] = 0


def test_a_strategy_keeps_its_own_cells_and_follows_the_shared_ones():
    study = STUDY.with_strategy("Mine", {f"{FATALITY}[75+, Male]": "50%"}).with_values({FATALITY: 0.1})
    assert study.value(f"{FATALITY}[75+,male]", "Mine") == 0.5
    assert study.value(f"{FATALITY}[75+,female]", "Mine") == 0.1
    assert dict(study.strategies[-1].changes) == {f"{FATALITY}[75+,male]": 0.5}


def test_removing_a_band_that_a_strategy_changes_is_refused():
    study = STUDY.with_strategy("Mine", {f"{FATALITY}[75+,male]": 0.5})
    with pytest.raises(sequela.InputError, match=r'Strategy "Mine".*75\+'):
        study.with_values({FATALITY: study.value(FATALITY).with_bands((35,))})


def test_the_model_checks_each_strategy():
    with pytest.raises(sequela.InputError, match=r'Strategy "Nobody".*nobody is in the selection'):
        STUDY.with_strategy("Nobody", {"cohorts.age": "15-24"})
    product = STUDY.with_strategy("Product", {"utilities.method": "product"})
    with pytest.raises(sequela.InputError, match=r'Strategy "Product".*utilities.esrd_decrement'):
        product.with_values({"utilities.baseline": 0.5, "utilities.esrd_decrement": 0.6})


def test_a_strategy_cannot_have_its_own_willingness_to_pay():
    with pytest.raises(sequela.InputError, match="shared inputs"):
        STUDY.with_strategy("Mine", {"settings.willingness_to_pay": 1})


@pytest.mark.parametrize("name", ["", "  ", "a\nb", "x" * 101, " STATIN "])
def test_names_must_be_distinct_and_readable(name):
    with pytest.raises(sequela.InputError, match="Strategies"):
        STUDY.with_strategy(name, {})


def test_the_comparator_is_always_one_of_the_strategies():
    assert STUDY.without_strategy("Standard care").comparator == "Intensive glycemic control"
    assert STUDY.with_comparator("Statin").run().incremental.loc["Statin", "incremental_cost"] == 0
    with pytest.raises(sequela.InputError, match="Did you mean Statin"):
        STUDY.with_comparator("Statins")
    with pytest.raises(sequela.InputError, match="at least one"):
        sequela.load("diabetes-youth").without_strategy("Intensive").without_strategy("Conventional")


def test_the_hash_follows_the_inputs():
    assert STUDY.with_values({"cvd.bmi": "30.0"}).input_hash == STUDY.input_hash
    others = [STUDY.with_values({f"{FATALITY}[75+,male]": 0.2}), STUDY.with_strategy("Statin", {}), STUDY]
    others.append(STUDY.with_uncertainty("stroke.fatality", None))
    assert len({study.input_hash for study in others}) == 4


def test_the_new_drugs_costs_are_entered_in_todays_dollars():
    study = sequela.load("diabetes-current")
    years = {study.value(key) for key in study.inputs if key.startswith("generic.") and key.endswith(".price_year")}
    assert years == {study.value("settings.price_year")}


def test_notes_warn_of_changes_that_do_nothing_and_of_unlike_strategies():
    assert STUDY.with_values({"costs.statin": 100, "costs.statin.price_year": 2016}).notes == ()
    assert "costs.fibrate" in STUDY.with_values({"costs.fibrate": 100}).notes[0]
    assert "not like for like" in STUDY.with_strategy("Short", {"settings.horizon_years": 5}).notes[0]


def test_a_source_says_when_a_scenario_has_replaced_its_value():
    study = STUDY.with_source("costs.glycemic_scenario", "Our clinics").with_source("cvd.bmi", "Our survey")
    sources = study.with_scenario("UKPDS cost scenario").sources
    assert sources["costs.glycemic_scenario"].startswith('The scenario "UKPDS cost scenario"')
    assert sources["cvd.bmi"] == "Our survey"


def test_a_scenario_changes_the_shared_inputs():
    assert STUDY.with_scenario("ukpds cost scenario").value("costs.glycemic_scenario", "Statin") == "ukpds"
    with pytest.raises(sequela.InputError, match="Did you mean UKPDS cost scenario"):
        STUDY.with_scenario("UKPDS costs scenario")


@pytest.mark.parametrize("name", example_names())
def test_every_example_runs_and_draws_its_inputs(name):
    study = sequela.load(name)
    results = study.run()
    assert list(results.outcomes) == list(study.strategy_names) or results.findings.pages
    for tab, pages in study.inputs.layout.items():
        for page in pages:
            assert all(figure.title for figure in study.model.figures(study.values, page or tab))
