"""Cautions beside the inputs and the results, and one strategy's own values in scenarios and distributions."""

from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication, QComboBox

from sequela import load
from sequela.parameters.uncertainty import Uncertainty
from sequela_app.window.analyses.change_form import ChangeForm
from sequela_app.window.analyses.distribution_editor import DistributionEditor
from tests.window.user import named, words

PRICE, UTILITY = "generic.annual_cost", "utilities.baseline"


@pytest.fixture(scope="module")
def study():
    return load("diabetes-current").with_values({"cohorts.age": "55-64", "generic.kidney_ratio": 1})


@pytest.fixture(scope="module")
def two_drugs(study):
    return study.with_strategy("Other drug", {"generic.given": True, PRICE: 3000}).with_values(
        {f"{PRICE}@New drug": 5000}
    )


def choose(box, text):
    box.setCurrentIndex(next(place for place in range(box.count()) if box.itemText(place).startswith(text)))
    box.activated.emit(box.currentIndex())


def test_an_idle_entry_is_cautioned_beside_itself_and_the_results_until_it_is_undone(launch, study):
    user = launch(study)
    row = user.enter("glycemic.hba1c_at_onset", "7.5")
    for place in (row, user.results.notes):
        assert 'moves no health outcome of "Standard care"' in words(place) and "glycemic." not in words(place)
    user.find("settings.price_year")
    user.click("Show the input", user.results.notes)
    user.wait()
    assert row.isVisible() and row.isAncestorOf(QApplication.focusWidget())
    user.press("Ctrl+Z")
    assert "moves no" not in words(user.window)


@pytest.mark.parametrize(
    ("answer", "shared", "own"),
    [("For all strategies", 0.8, 0.8), ("For this one alone", 0.92, 0.8), ("Cancel", 0.92, 0.92)],
)
def test_editing_the_disease_within_a_strategy_asks_first(launch, study, answer, shared, own):
    user = launch(study)
    user.window.workbench.session.set_scope("New drug")
    row = user.find(UTILITY)
    user.will_answer(answer)
    user.write("0.8")
    user.press("Return")
    assert "describes the disease or the method" in user.dialogs_read[0]
    assert (user.study.value(UTILITY), user.study.value(UTILITY, "New drug")) == (shared, own)
    assert row.field.text() == str(own)
    assert ("not like for like" in words(user.results.notes)) == (shared != own)


def test_one_click_moves_it_to_the_shared_inputs(launch, study):
    user = launch(study.with_values({f"{UTILITY}@New drug": 0.8}))
    assert "Dominated" in words(user.results)
    user.click("Move to the shared inputs", user.results.notes)
    user.wait()
    assert user.study == study.with_values({UTILITY: 0.8})
    assert "Dominated" not in words(user.results) and "like for like" not in words(user.window)


def test_many_cautions_are_listed_by_rank(launch, study):
    idle = {"polypill.annual_cost": 5, "influenza.given@New drug": True, "generic.side_effect_cost": 9}
    user = launch(study.with_values({**idle, "cvd.equation": "wilson"}))
    assert words(user.results.notes).startswith("Wilson's equation")
    user.will_answer("Close")
    user.click("All 4 cautions")
    user.wait()
    said = user.dialogs_read[0]
    assert (
        said.index("may change the answer") < said.index("Wilson's") < said.index("do not act") < said.index("polypill")
    )


def test_the_trial_page_follows_the_period(launch, study):
    user = launch(study)
    user.click_tab(user.results.tabs, "As a trial")
    rows = {row[0]: row[3:] for row in user.table("New drug: events per 1,000 person-years, over 5 years")}
    assert rows["Coronary heart disease"] == ["0.88", "0.88"]
    choose(user.results.choice, "2 years")
    assert user.table("New drug: events per 1,000 person-years, over 2 years")


def test_a_scenario_can_set_one_drugs_price_and_be_switched_off(launch, two_drugs):
    form = ChangeForm(two_drugs)
    form.input.choose(PRICE)
    assert (form.owner.currentText(), form.typed.text()) == ("Only New drug", "5000")
    choose(form.owner, "Only Other drug")
    form.typed.setText("900")
    assert form.change() == {f"{PRICE}@Other drug": "900"}

    user = launch(replace(two_drugs, scenarios={"Rebate": two_drugs.inputs.standardized(form.change())}))
    user.pick(user.inputs.scenarios.menu(), "Rebate")
    assert [user.study.value(PRICE, name) for name in ("New drug", "Other drug")] == [5000, 900]
    user.pick(user.inputs.scenarios.menu(), "Rebate")
    assert user.study.strategies == two_drugs.strategies


def test_a_drug_gets_its_own_distribution(launch, two_drugs):
    user = launch(two_drugs)
    editor = DistributionEditor(user.window.workbench)
    editor.show()
    editor.show_input(PRICE)
    choose(named(editor, "Whose distribution", QComboBox), "Only Other drug")
    choose(editor.family, "Fixed")
    assert user.study.own_uncertainty == {f"{PRICE}@Other drug": None}
    assert user.study.uncertainty_of(f"{PRICE}@New drug") == Uncertainty("gamma", relative_error=0.1)
    editor.show_input(PRICE)
    user.click("Use the shared one", editor)
    assert user.study == two_drugs
    editor.close()
