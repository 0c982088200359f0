import csv
import re
import xml.etree.ElementTree as ET

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sequela
from sequela import InputError, analyses
from sequela.study.building import problems_of

REAL = [
    *("biopsy_tree", "screening_tree", "silicosis_screening"),
    *(f"fireworks_{name}" for name in ("tree", "alive_dead", "injury", "by_age", "sequelae", "exact_lookup")),
]
CONSTRUCTED = [
    *("nested_decision_wtp100000", "nested_decision_wtp20000", "sick_sicker_distributions", "tables"),
    *("timing_discount_start0", "timing_discount_start1_half_cycle", "timing_monthly_start3_max4", "timing_plain"),
    "tree_then_markov",
]
# Amua's 32-bit overflow is a fault, and the rest are not numbers.
NOT_COPIED = {"100000*100000": 1e10, "2000000000+2000000000": 4e9, "2^31": 2.0**31, "Geom(0.25,~)": 3.0}


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def assert_as_amua(study, rows):
    outcomes = study.run().outcomes
    assert rows
    for row in rows:
        outcome = outcomes[row["strategy"]]
        position = list(outcome.named_totals).index(row["outcome"])
        expected = row["discounted_per_person"] or row["undiscounted_per_person"]
        assert outcome.named_totals[row["outcome"]] == pytest.approx(float(expected), rel=1e-9, abs=0), row
        assert outcome.undiscounted[position] == pytest.approx(float(row["undiscounted_per_person"]), rel=1e-9), row


@pytest.mark.parametrize("name", [*(f"real/{each}" for each in REAL), *(f"constructed/{each}" for each in CONSTRUCTED)])
def test_a_file_gives_amuas_results_as_opened_and_as_saved(name, shared_file, tmp_path):
    path = shared_file(f"public-data/amua/{name}.amua")
    rows = [row for row in rows_of(path.with_name("expected.csv")) if row["file"] == path.name]
    study = sequela.load(path)
    assert_as_amua(study, rows)
    for suffix in (".sequela", ".xlsx"):
        study.save(tmp_path / f"study{suffix}")
        assert sequela.load(tmp_path / f"study{suffix}") == study


def test_an_update_on_a_branch_is_refused_by_its_node_and_a_chains_own_is_converted(shared_file, tmp_path):
    path = shared_file("public-data/amua/constructed/variable_updates.amua")
    with pytest.raises(InputError, match=r"Update on a branch › Alive › Dead.*updates a variable on a branch"):
        sequela.load(path)
    (tmp_path / "ageing.amua").write_text(path.read_text(encoding="utf-8").replace("age+=2", ""), encoding="utf-8")
    rows = [row for row in rows_of(path.with_name("expected.csv")) if row["strategy"] == "Ageing"]
    assert_as_amua(sequela.load(tmp_path / "ageing.amua"), rows)


@pytest.mark.parametrize("name", ["unfinished_tree", "unfinished_markov"])
def test_an_unfinished_file_opens_as_a_draft(name, shared_file, tmp_path):
    study = sequela.load(shared_file(f"public-data/amua/real/{name}.amua"))
    assert problems_of(study)
    assert all(each.address.removeprefix("node:") in study.definition.by_id for each in problems_of(study))
    for suffix in (".sequela", ".xlsx"):
        study.save(tmp_path / f"draft{suffix}")
        assert sequela.load(tmp_path / f"draft{suffix}") == study


def test_distributions_are_drawn_from(shared_file):
    draws = analyses.sample(
        sequela.load(shared_file("public-data/amua/constructed/sick_sicker_distributions.amua")), draws=2000
    )
    assert len(draws.inputs) == 16
    assert draws.costs[:, 0].std() == pytest.approx(15983, rel=0.06)


def test_every_expression_has_amuas_value_or_is_refused(shared_file, tmp_path):
    path = shared_file("public-data/amua/constructed/tables.amua")
    document = ET.parse(path)
    payoff = document.findall("tree/Node")[1].find("payoff")
    refused = []
    for row in rows_of(path.with_name("expressions.csv")):
        payoff.text, expected = (
            row["expression"],
            {"true": "1", "false": "0"}.get(row["amua_result"], row["amua_result"]),
        )
        if expected == "error" or payoff.text == "lin[15,1.0]":
            continue
        document.write(tmp_path / "one.amua")
        try:
            found = sequela.load(tmp_path / "one.amua").run_strategy("Exact and truncate").cost
        except InputError:
            refused.append(payoff.text)
        else:
            assert found == pytest.approx(NOT_COPIED.get(payoff.text) or float(expected), rel=1e-9), row
    assert refused == ["1/0", "MvNorm([[1],[2]],[[1,0.5],[0.5,2]],~)", "mat*mat", "tru[-1,1]"]


SMALL = """<Model><name>Small</name><type>1</type><simType>0</simType><cohortSize>10</cohortSize>
<DimInfo><dimNames>Cost</dimNames><dimNames>DALYs</dimNames><dimSymbols>£</dimSymbols><dimSymbols>D</dimSymbols>
<analysisType>1</analysisType><objective>1</objective><costDim>0</costDim><effectDim>1</effectDim><WTP>100</WTP></DimInfo>
<Parameter><name>p</name><expression>Beta(2,8,~)</expression><sensMin>0.1</sensMin><sensMax>0.4</sensMax></Parameter>
<Parameter><name>P</name><expression>2*Gamma(4,5,~)</expression></Parameter>
<Parameter><name>b</name><expression>MvNorm([[1],[2]],[[1,0.5],[0.5,2]],~)</expression></Parameter>
<Parameter><name>last</name><expression>2</expression></Parameter>
<Variable><name>age</name><expression>t+b[1,0]</expression></Variable>
<Scenario><name>Longer</name><objectUpdates>last=3</objectUpdates></Scenario>
<markov><Node><type>0</type><name>Root</name><childIndices>1</childIndices></Node>
<Node><type>1</type><name>Only</name><childIndices>2</childIndices><childIndices>3</childIndices>
<terminationCondition>t==last</terminationCondition></Node>
<Node><type>2</type><name>Alive</name><prob>1</prob><rewards>P</rewards><rewards>age</rewards>
<childIndices>4</childIndices><childIndices>5</childIndices></Node>
<Node><type>2</type><name>Dead</name><prob>0</prob><childIndices>6</childIndices></Node>
<Node><type>4</type><name>Die</name><prob>p</prob><transition>Dead</transition></Node>
<Node><type>4</type><name>Live</name><prob>C</prob><transition>Alive</transition></Node>
<Node><type>4</type><name>Stay</name><prob>1</prob><transition>Dead</transition></Node>
<maxCycles>50</maxCycles><cyclesPerYear>1</cyclesPerYear></markov></Model>"""


def opened(text, folder, name="model.amua"):
    (folder / name).write_text(text, encoding="utf-8")
    return sequela.load(folder / name)


def test_names_ranges_scenarios_and_terms_are_carried_over(tmp_path):
    study = opened(SMALL, tmp_path)
    assert study.run().outcomes["Only"].named_totals == pytest.approx({"Cost": 40 * 2.44, "DALYs": 2 + 2.4 + 2.56})
    assert study.with_scenario("Longer").run().outcomes["Only"].cost == pytest.approx(40 * 2.952)
    assert study.terms.per_effect(100) == "£100 per DALY averted"
    assert (study.definition.named["p"].low, study.definition.named["p"].unit) == (0.1, "probability")
    assert study.definition.joint[0].covariance == ((1, 0.5), (0.5, 2))
    assert [node.name for node in study.definition.nodes if node.is_dead] == ["Dead"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<simType>0", "<simType>1", "simulates individuals"),
        ("<rewards>P<", '<rewards>trace[t,"Dead"]<', "Only › Alive.*trace outside a stopping rule"),
        ("<prob>p<", "<prob>det([[1,2],[3,4]])<", "Only › Alive › Die.*matrix algebra"),
        ("<childIndices>6", "<childIndices>2", "damaged"),
        ("<Model>", '<!DOCTYPE Model [<!ENTITY a "b">]><Model>', "document type"),
        ("</Model>", "", "cut short"),
    ],
)
def test_what_cannot_be_carried_over_is_refused(old, new, message, tmp_path):
    with pytest.raises(InputError, match=message):
        opened(SMALL.replace(old, new), tmp_path)


def test_a_treeage_file_is_refused_by_name(tmp_path):
    with pytest.raises(InputError, match="TreeAge"):
        opened("<tree/>", tmp_path, "model.trex")


PIECES = [
    "t",
    "p",
    "age",
    "b",
    "last",
    "trace",
    "Beta",
    "Dir",
    "MvNorm",
    "if",
    "~",
    "F",
    '"Dead"',
    "0",
    "1",
    "-1",
    "9e999",
]
CONTENTS = st.lists(st.sampled_from([*PIECES, *"()[],+-*/^%<&;=", "==", "1e9", "true", "é"]), max_size=9).map("".join)


@settings(max_examples=150)
@given(st.lists(st.tuples(st.integers(0, 10**6), CONTENTS), min_size=1, max_size=2))
def test_any_damage_gives_a_study_or_a_clear_error(tmp_path_factory, damages):
    parts = re.split(r"(?<=>)([^<>\n]+)(?=<)", SMALL)
    for position, content in damages:
        parts[1 + 2 * (position % (len(parts) // 2))] = content.replace("&", "&amp;").replace("<", "&lt;")
    try:
        assert opened("".join(parts), tmp_path_factory.getbasetemp()).run().outcomes
    except InputError as error:
        assert all(each.place and each.fault and each.remedy for each in error.problems)


@pytest.mark.parametrize(("name", "has_cost"), [("silicosis_screening", True), ("fireworks_by_age", False)])
def test_the_price_year_is_said_not_to_be_the_file_s(name, has_cost, shared_file):
    assert (
        "no price year" in sequela.load(shared_file(f"public-data/amua/real/{name}.amua")).definition.notes
    ) == has_cost
