"""Entries that are ignored, or that act differently from what their author meant."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import sequela
from sequela.parameters.values import Values
from sequela.results.caution import Caution, Correction, Rank, ranked
from sequela.study.cautions.entries import entries_of
from sequela.study.examples import example_names
from tests.decision import toy

PRICE = "generic.annual_cost"
STUDY = sequela.load("diabetes-current")
REPORT = sequela.load("diabetes-2017")
RELEASED = Path(__file__).parents[2] / "formats" / "version_1"
TWO_DRUGS = STUDY.with_strategy("B", {"generic.given": True, PRICE: 3000}).with_values({f"{PRICE}@New drug": 5000})


def corrected(study, caution):
    return study.with_values(caution.correction.changes)


@pytest.mark.parametrize(
    ("changes", "key", "fault", "remedy"),
    [
        ({"cohorts.years_since_diagnosis": 10}, "", 'no health outcome of "Standard care"', "baseline prevalence"),
        ({"glycemic.hba1c_at_onset": 9}, "", 'no health outcome of "Standard care"', "baseline HbA1c"),
        ({"generic.hba1c_change": -2}, "", "only 0.8 counts at first, and it is cut short for 6 years", "baseline"),
        ({"influenza.given@New drug": True}, "influenza.given", "moves costs, but no health", "enter yours"),
        ({"heart_failure.mortality": 0}, "", "Nobody dies of heart failure", "saves no life"),
        ({"generic.side_effect_cost": 500}, "", "moves neither costs nor health", "needs a probability"),
        ({"generic.starting_cost.price_year": 2010}, "", "moves neither", "cost that it belongs to is 0"),
    ],
)
def test_an_idle_entry_gets_one_caution_with_its_reason_and_remedy(changes, key, fault, remedy):
    (caution,) = STUDY.with_values(changes).run().cautions
    assert caution.key == (key or next(iter(changes))) and caution.rank is Rank.IGNORED
    assert fault in caution.text and remedy in caution.text and caution.key not in caution.in_words


def test_entries_that_fail_for_one_reason_make_one_caution():
    changes = {"glycemic.hba1c_at_onset": 9, "glycemic.untreated_rise": 0.1, "stroke.fatality": 0.1}
    (caution,) = STUDY.with_values(changes).cautions
    assert caution.keys == ("glycemic.hba1c_at_onset", "glycemic.untreated_rise") and " move no health" in caution.text


def test_a_number_beyond_a_limit_is_found_in_any_model():
    def capped(values):
        return toy.run(values.updated({"gain": min(values["gain"], 0.2)}))

    (note,) = toy.toy_study(run=capped).with_values({"gain": 0.5}).notes
    assert "up to a limit" in note and "0.5 gives the same results as 0.4" in note
    assert not toy.toy_study(run=capped).with_values({"gain": 0.2}).notes


def test_only_a_sketchs_suspects_are_run_in_full():
    sizes = []

    def run(values):
        sizes.append(values["settings.population_size"])
        return toy.run(values if sizes[-1] > 1 else values.updated({"ratio": 1.0}))

    study = toy.toy_study(run=run, sketch=lambda values: values.updated({"settings.population_size": 1.0}))
    assert not study.with_values({"risk": 0.3}).notes and set(sizes) == {1}
    assert not study.with_values({"ratio": 2}).notes and set(sizes) == {1, 1000}


def test_a_shared_price_that_every_drug_overrides_is_cautioned():
    study = TWO_DRUGS.with_values({PRICE: 10})
    (caution,) = study.cautions
    assert '"New drug" and "B"' in caution.text and "moves no result" in caution.text
    assert [corrected(study, caution).value(PRICE, name) for name in ("New drug", "B")] == [10, 10]
    assert not STUDY.with_strategy("B", {"generic.given": True, PRICE: 3000}).with_values({PRICE: 10}).notes


def test_a_shared_cell_is_overridden_only_by_that_cell():
    study = toy.toy_study().with_values({"care[male]@Usual": 1, "care[male]@Drug": 2})
    assert not study.with_values({"care[female]": 5}).notes
    assert "sets its own value" in study.with_values({"care[male]": 5}).notes[0]


def test_an_unused_entry_names_the_choice_that_it_needs():
    study = REPORT.with_strategy("Drug", {PRICE: 900, "generic.stroke_ratio": 0.8})
    (caution,) = study.cautions
    assert (caution.strategy, caution.keys) == ("Drug", (PRICE, "generic.stroke_ratio"))
    assert 'only when "Give the custom intervention" is Yes' in caution.text
    mended = corrected(study, caution)
    assert not mended.notes and not mended.value("generic.given")
    # Switching it on for all would treat the comparator too.
    assert REPORT.with_values({PRICE: 900}).cautions[0].correction is None


def test_heart_failure_in_one_arm_is_cautioned_and_moved_with_its_rates():
    rates = {key: value for key, value in STUDY.values.items() if key.startswith("heart_failure.")}
    drug = {"generic.given": True, PRICE: 500, "generic.first_chd_ratio": 0.8}
    study = REPORT.with_strategy("Drug", drug | rates)
    (caution,) = (results := study.run()).cautions
    assert (caution.key, caution.strategy, caution.rank) == ("heart_failure.included", "Drug", Rank.ANSWER)
    expected = REPORT.with_values(rates).with_strategy("Drug", drug).run()
    mended = corrected(study, caution).run()
    assert mended.increments == expected.increments and not mended.notes
    assert results.increments["Drug"].effect < mended.increments["Drug"].effect / 2


def test_the_comparator_too_can_be_the_odd_one_out():
    study = STUDY.with_values({"utilities.baseline@Standard care": 0.8})
    (caution,) = study.cautions
    assert caution.strategy == "Standard care" and corrected(study, caution) == STUDY.with_values({caution.key: 0.8})


def test_a_treatments_own_price_is_no_difference_in_method():
    assert not STUDY.with_values({"costs.statin@New drug": 20, "care.metformin_price@New drug": 0.1}).notes


def test_cautions_are_ranked_and_said_once():
    one, other = (Caution("Both", rank=Rank.ANSWER, correction=Correction("Mend", {key: 1})) for key in "ab")
    first, second = ranked([Caution("Aside", rank=Rank.BACKGROUND), one, other])
    assert (first.text, first.correction.changes, second.text) == ("Both", {"a": 1, "b": 1}, "Aside")


@pytest.mark.parametrize("name", [name for name in example_names() if not name.startswith("own-")])
def test_an_unchanged_example_is_not_run_again_for_its_cautions(name):
    assert not entries_of(sequela.load(name))


def test_a_released_studys_older_defaults_are_no_entries(tmp_path):
    study = sequela.load(RELEASED / "diabetes-prevention.sequela")
    for suffix in ("sequela", "xlsx"):
        study.save(tmp_path / f"again.{suffix}")
        assert entries_of(sequela.load(tmp_path / f"again.{suffix}")) == entries_of(study)
    assert len(entries_of(study)) < len(entries_of(replace(study, has_older_defaults=False)))
    # The release's own diabetes-current had the report's pressures and no heart failure.
    keys = ("cvd.systolic_pressure", "heart_failure.included", "heart_failure.hazard")
    older = replace(STUDY, values=Values({**STUDY.values, **{key: REPORT.values[key] for key in keys}}))
    assert len(entries_of(older)) == 3 and not entries_of(replace(older, has_older_defaults=True))


def test_the_command_gives_each_cautions_input_and_correction(command):
    words = ("run", "diabetes-current", "--set", "utilities.baseline@new drug=0.8")
    assert '--set "utilities.baseline=0.8"' in command(*words)[1]
    document = json.loads(command(*words, "--json")[1])
    assert document["notes"] == [document["cautions"][0].pop("text")]
    fields = {"rank": "answer", "inputs": ["utilities.baseline"], "strategy": "New drug"}
    assert document["cautions"] == [fields | {"set": ["utilities.baseline=0.8"]}]


def test_an_illustrative_effect_does_not_pass_into_a_users_own_drug():
    own = {"generic.heart_failure_ratio": 0.68, "generic.stroke_ratio": 0.96}
    (caution,) = STUDY.with_values(own).cautions
    assert caution.keys == ("generic.hba1c_change", "generic.first_chd_ratio") and "illustrative" in caution.text
    mended = corrected(STUDY.with_values(own), caution)
    assert not mended.notes and [mended.value(key) for key in caution.keys] == [0, 1]


@pytest.mark.parametrize(
    ("example", "change"),
    [("diabetes-patients", {"pathway.first": "sulfonylurea"}), ("diabetes-current", {"generic.given": True})],
)
def test_a_treatment_switched_on_in_the_shared_inputs_does_not_reach_the_comparator_unsaid(example, change):
    plain = sequela.load(example)
    caution = plain.with_values(change).quick_cautions[0]
    assert f'the comparator, "{plain.comparator}", is treated too' in caution.text
    corrected = plain.with_values(change).with_values(caution.correction.changes)
    assert corrected.values_for(plain.comparator) == plain.values_for(plain.comparator)
    assert caution not in corrected.quick_cautions
