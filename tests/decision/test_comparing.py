import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import sequela
from sequela import analyses
from sequela.parameters.uncertainty import Uncertainty
from sequela.results.figures import Bars
from sequela.study import building
from tests.decision.toy import toy_study

TOY = toy_study()


def steps(first, second, strategy=0):
    return analyses.compare(first, second).fields["waterfall"][strategy]["steps"]


def contributions(first, second):
    return {step["label"]: step["net_monetary_benefit"] for step in steps(first, second)}


def net_benefit(study, name):
    return study.run().incremental.loc[name, "incremental_net_monetary_benefit"]


def test_each_change_contributes_what_it_does_by_hand():
    changes = {"settings.willingness_to_pay": 20_000, "price@Drug": 800, "gain": 0.15, "care[male]": 400}
    findings = analyses.compare(TOY, TOY.with_values(changes))
    assert [(each["key"], each["strategy"], each["first"], each["second"]) for each in findings.fields["inputs"]] == [
        ("settings.willingness_to_pay", None, 10_000, 20_000),
        ("price", "Drug", 500, 800),
        ("gain", None, 0.1, 0.15),
        ("care[male]", None, 300, 400),
    ]
    walked = findings.fields["waterfall"][0]["steps"]
    assert [step["net_monetary_benefit"] for step in walked] == pytest.approx([2000, -600, 2000, 0])
    assert [step["net_monetary_benefit_alone"] for step in walked] == pytest.approx([2000, -600, 1000, 0])
    assert [step["after"]["icer"] for step in walked[:3]] == pytest.approx([5000, 8000, 16_000 / 3])
    usual, drug = findings.fields["results"]
    assert usual["change"]["cost"] == pytest.approx(100) and drug["change"]["incremental_cost"] == pytest.approx(600)
    [chart] = [item for item in findings.pages[1].items if isinstance(item, Bars)]
    ends = chart.starts + np.nansum([series.values for series in chart.series], axis=0)
    assert chart.starts == pytest.approx([0, 1000, 3000, 2400, 0])
    assert ends == pytest.approx([1000, 3000, 2400, 4400, 4400])


def test_a_change_that_the_model_cannot_take_alone_goes_with_the_one_that_it_needs():
    first = TOY.with_values({"ratio": 4})
    walked = steps(first, first.with_values({"risk": 0.8, "ratio": 1, "visits": 1}))
    assert [step["keys"] for step in walked] == [("risk", "ratio"), ("visits",)]


def test_a_new_comparator_is_the_first_step_and_a_lone_new_name_is_a_renaming():
    three = TOY.with_strategy("Dear", {"treated": True, "price": 900})
    found = analyses.compare(three, three.with_comparator("Drug")).fields["waterfall"][1]
    assert found["name"] == "Dear"
    assert [(each["label"], each["net_monetary_benefit"]) for each in found["steps"]] == [
        ("Comparator", pytest.approx(-1000))
    ]
    renamed = TOY.without_strategy("Drug").with_strategy("Pill", {"treated": True, "price": 400})
    assert contributions(TOY, renamed) == pytest.approx({"Price": 200})


def test_what_moves_no_result_is_still_said():
    other = (
        TOY.with_strategy("A", {}).with_uncertainty("price", Uncertainty("gamma", 5)).with_analysis("psa", {"draws": 5})
    )
    said = " ".join(analyses.compare(TOY, other).fields["other_differences"])
    assert 'second study has "A"' in said and 'distributions differ for "Price"' in said and "Probabilistic" in said
    same = analyses.compare(TOY, TOY.with_analysis("budget", {"uptake": [1]})).fields
    assert same["inputs"] == same["other_differences"] == same["waterfall"] == []


def test_the_walk_between_two_examples_leaves_nothing_unexplained():
    second = sequela.load("diabetes-current")
    first = replace(sequela.load("diabetes-2017"), strategies=second.strategies)
    found = contributions(first, second)
    assert len(found) > 15 and "The model's structure" not in found
    assert sum(found.values()) == pytest.approx(net_benefit(second, "New drug") - net_benefit(first, "New drug"))


def test_a_changed_structure_is_the_last_step():
    first = sequela.load("own-markov")
    node = next(each for each in first.definition.nodes if each.name == "Sicker" and each.kind == "state")
    second = building.with_definition(first, first.definition.with_node(node.id, rewards=()))
    found = contributions(first, second.with_values({"settings.discount_costs": 0}))
    assert list(found)[1:] == ["The model's structure"] and all(found.values())


@pytest.mark.parametrize("second", ["gonorrhea-screening", "own-tree", "cvd-risk"])
def test_studies_of_different_models_are_set_side_by_side(command, second):
    code, out, _ = command("compare", "diabetes-current", second, "--json")
    found = json.loads(out)
    assert code == 0 and found["inputs"] == found["waterfall"] == [] and "uses the" in found["other_differences"][0]


def test_a_model_without_costs_gives_the_changes_in_its_own_tables():
    first = sequela.load("cvd-risk")
    tables = analyses.compare(first, first.with_values({"person.age": 70})).frames()
    assert any(key.endswith("_change") for key in tables) and len(tables["inputs"]) == 1


def test_the_command_prints_it_and_writes_a_workbook(command, tmp_path):
    file, book = tmp_path / "dearer.sequela", tmp_path / "comparison.xlsx"
    sequela.load("diabetes-current").with_values({"generic.annual_cost": 9000}).with_author_notes("List price").save(
        file
    )
    code, out, _ = command("compare", "diabetes-current", file, "-o", book)
    assert code == 0 and "One input differs" in out and "List price" in out
    assert sum(len(sheet._charts) for sheet in openpyxl.load_workbook(book)) == 1
