import json
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sequela
from sequela import InputError
from sequela.parameters.uncertainty import Uncertainty
from sequela.study.building import new_study, problems_of, with_definition, with_name_changed, workings
from sequela.study.own import limits
from sequela.study.own.parts import NODE_KINDS, WHENS, Formula, Number, Reward
from tests.models.own import published
from tests.models.own.sketch import defined, formulas, node, rewards, study_of, totals

MARKOV, TREE = sequela.load("own-markov"), sequela.load("own-tree")


def test_a_new_name_reaches_every_use():
    study = MARKOV.with_values({"hr_b": 0.5, "hr_b@Both treatments": 0.4}).with_source("hr_b", "A trial")
    study = study.with_uncertainty("hr_b@Both treatments", Uncertainty("lognormal", 0.1))
    study = replace(study, scenarios={"Weak": {"hr_b": 0.9}}).with_analysis("one-way", {"input": "hr_b"})
    renamed = with_name_changed(with_name_changed(study, "hr_b", "HR_new"), "on_b", "given")
    assert totals(renamed) == totals(study)
    assert totals(renamed.with_scenario("Weak")) == totals(study.with_scenario("Weak"))
    assert (renamed.sources["hr_new"], renamed.analysis("one-way")) == ("A trial", {"input": "hr_new"})
    assert renamed.uncertainty_of("hr_new@Both treatments").standard_error == 0.1
    for name, words in (("c_a", "two things have this name"), ("age", "built in"), ("a b", "cannot be a name")):
        with pytest.raises(InputError, match=words):
            with_name_changed(study, "hr_b", name)


def test_moves_links_and_rewards_follow_new_names():
    definition = MARKOV.definition.with_node("sick", name="Ill")
    definition = definition.with_outcome(replace(definition.outcomes[0], name="Spending"), replacing="Cost")
    assert (
        with_definition(MARKOV, definition).run_strategy("Treatment B").cost == MARKOV.run_strategy("Treatment B").cost
    )
    assert totals(with_definition(TREE, TREE.definition.with_node("attack", name="Migraine"))) == totals(TREE)
    assert totals(with_definition(TREE, TREE.definition.with_subtree_shared("emergency", "Visit")[0])) == totals(TREE)


def test_a_strategys_own_shares_follow_a_new_label():
    study = published.hiv().with_values(
        {"from_c@Mono": [0.5, 0.5], "from_b[b]@Mono": 0.5, "from_b[c]@Mono": 0.25, "from_b[dead]@Mono": 0.25}
    )
    definition = study.definition
    for name in ("from_b", "from_c"):
        row = definition.named[name]
        definition = definition.with_label_changed(name, "Dead", "Dies").with_named(
            replace(row, labels=(*row.labels[:-1], "Dies"))
        )
    assert totals(with_definition(study, definition)) == totals(study)


def test_strategies_follow_the_branches_of_the_first_decision():
    definition = TREE.definition.with_node("caffeine", name="Usual care").with_node("treatment", name="Drug")
    study = with_definition(TREE, definition.with_child("treatment", "end", name="Nothing")[0])
    assert (study.strategy_names, study.comparator) == (("Usual care", "Sumatriptan", "Nothing"), "Usual care")
    assert totals(study)["Usual care"] == totals(TREE)["Caffeine with ergotamine"]
    assert with_definition(study, study.definition.without_node("caffeine")).strategy_names == (
        "Sumatriptan",
        "Nothing",
    )
    assert any("No strategy takes the branch Nothing" in note for note in study.without_strategy("Nothing").notes)


def test_the_hash_follows_the_model_but_not_its_drawing():
    def hash_with(**fields):
        return with_definition(MARKOV, MARKOV.definition.with_node("sicker_dies", **fields)).input_hash

    assert hash_with(x=10.0, notes="Checked") == MARKOV.input_hash != hash_with(probability="0.5")


def test_a_value_that_a_new_unit_cannot_hold_is_not_dropped():
    study = MARKOV.with_values({"hr_b": 1.5})
    with pytest.raises(InputError, match="out of range"):
        with_definition(study, study.definition.with_named(Number("hr_b", 0.6, "probability")))


@pytest.mark.parametrize(
    ("node_id", "fields", "words"),
    [
        ("sick_recovers", {"target": "Helthy"}, "Did you mean Healthy"),
        ("sick_recovers", {"probability": ""}, "no probability"),
        ("sick_recovers", {"kind": "end"}, "cannot stand here"),
        ("sick_stays", {"delay": "1"}, "within a cycle"),
        ("sick", {"rewards": (Reward("Cost", "1"),)}, "cannot be counted on passing"),
        ("sick", {"rewards": (Reward("Costs", "1", "year"),)}, "no outcome named"),
        ("model", {"cycles": "1e9"}, "would run for"),
    ],
)
def test_a_problem_leads_to_its_node_and_the_study_saves(node_id, fields, words, tmp_path):
    study = with_definition(MARKOV, MARKOV.definition.with_node(node_id, **fields))
    assert [(each.address, words in str(each)) for each in problems_of(study)] == [(f"node:{node_id}", True)]
    study.save(tmp_path / "draft.sequela")
    assert sequela.load(tmp_path / "draft.sequela") == study


def test_circles_and_swelling_subtrees_are_problems():
    circle = MARKOV.definition.with_named(Formula("c_a", "c_treatment"))
    assert "depends on itself" in problems_of(with_definition(MARKOV, circle))[0].fault
    assert (
        "leads back" in problems_of(study_of(defined(node("chance", "A", "", node("link", "", target="A")))))[0].fault
    )
    halves = [node("chance", f"L{at}", "", *[node("link", "", 0.5, target=f"L{at + 1}")] * 2) for at in range(40)]
    assert "with its subtrees" in problems_of(study_of(defined(*halves, node("end", "L40"))))[0].fault
    chain = formulas(**{f"f{at}": "(" * 60 + f"f{at + 1}" + ")" * 60 for at in range(90)}, f90="1")
    assert (
        "too deeply"
        in problems_of(study_of(defined(node("end", "E", "", *rewards(Cost="f0")), formulas=chain)))[0].fault
    )
    definition, last = new_study().definition.with_child("", "chance")
    with pytest.raises(InputError, match="deep"):
        for _ in range(limits.DEPTH):
            definition, last = definition.with_child(last, "chance")


TEXTS = st.sampled_from(["", "rest", "0.5", "1", "age", "state_time", "last_cycle", "Sick", "Attack", "os", "c_a = 2"])
FIELDS = st.fixed_dictionaries(
    {},
    optional={
        **dict.fromkeys(("probability", "target", "state", "delay", "sets", "cycles", "weight", "name"), TEXTS),
        "kind": st.sampled_from(list(NODE_KINDS)),
        "is_dead": st.booleans(),
        "rewards": st.tuples(st.builds(Reward, st.just("Cost"), TEXTS, st.sampled_from(list(WHENS)))),
    },
)


@settings(max_examples=80)
@given(st.sampled_from(["own-markov", "own-tree", "own-survival"]), st.integers(0, 99), FIELDS, st.integers(0, 99))
def test_any_edit_gives_results_or_problems(name, position, fields, kept):
    study = sequela.load(name)
    chosen = study.definition.nodes[position % len(study.definition.nodes)].id
    fields = dict([list(fields.items())[kept % len(fields)]]) if fields and kept > 20 else fields
    study = with_definition(study, study.definition.with_node(chosen, **fields))
    assert problems_of(study) or (study.run().outcomes and study.notes is not None)
    view = workings(study)
    assert all(isinstance(view.probability(each.id).text, str) for each in study.definition.nodes)
    assert set(view.node_values()) <= set(study.definition.by_id)


@pytest.mark.parametrize(
    "damage", [{"nodes": [{"id": "a"}]}, {"nodes": 3}, {"numbers": [{"name": "a", "value": "x"}]}, None]
)
def test_a_damaged_definition_is_refused(damage, tmp_path):
    MARKOV.save(path := tmp_path / "study.sequela")
    path.write_text(json.dumps({**json.loads(path.read_text(encoding="utf-8")), "definition": damage}))
    with pytest.raises(InputError, match="not in the form that Sequela writes"):
        sequela.load(path)
