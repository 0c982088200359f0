"""Faults that lie between inputs are refused with their place and value, and doubtful studies get a note."""

import pytest

from sequela import InputError
from sequela.parameters.table import Table
from tests.models.diabetes.cohort.studies import assert_agrees_with_twin, cohort, outcome_of, study_with

PREVENTION = {"prevention.included": True}
GENERIC = {"generic.given": True}
# The changes, the input that is blamed, and words of the message.
FAULTS = [
    ({"cohorts.age": "15-24"}, "cohorts.diagnosed_weights", "nobody is in the selection"),
    ({"cohorts.age": "5-14"}, "cohorts.diagnosed_weights", "Age groups: 5-14"),
    ({"cohorts.population": "dpp", "cohorts.dpp_weights": 0}, "cohorts.dpp_weights", "nobody is in the selection"),
    ({"cohorts.years_since_diagnosis": 30}, "cohorts.years_since_diagnosis", "youngest starting age, 30"),
    ({"settings.price_year": 1985}, "settings.price_year", "no row for 1985"),
    ({"costs.statin.price_year": 2050}, "costs.statin.price_year", "no row for 2050"),
    ({"mortality.cardiovascular[60-64,female,asian]": 0.5}, "mortality.cardiovascular", "Asian females aged 60"),
    ({"mortality.cardiovascular": 0.2, "mortality.all_causes": 0.1}, "mortality.cardiovascular", "0.2 is above"),
    ({"mortality.all_causes[85+,male,black]": 0.9}, "mortality.diabetes_ratio", "Black males aged 85"),
    (
        {"mortality.source": "life_table", "mortality.life_table": 0.9},
        "mortality.diabetes_ratio",
        "probability of death",
    ),
    ({"chd.first_event_mi[55-64,female]": 0.95}, "chd.first_event_mi", "1.0352 for females aged 55"),
    ({"bypass.remission": 0.95}, "bypass.remission", "adds up to 1.035"),
    ({"banding.improvement": 0.3}, "banding.remission", "adds up to 1.081"),
    ({"utilities.method": "product", "utilities.baseline": 0.165}, "utilities.amputation_decrement", "0.17 is above"),
    (PREVENTION | {"surgery.procedure": "bypass"}, "surgery.procedure", "bypass cannot be used"),
    (PREVENTION | {"cohorts.years_since_diagnosis": 2}, "cohorts.years_since_diagnosis", "2 cannot be used"),
    (PREVENTION | {"cohorts.hba1c": 7}, "cohorts.hba1c", "7 cannot be used"),
    (PREVENTION | {"cohorts.systolic_pressure": 130}, "cohorts.systolic_pressure", "130 cannot be used"),
    (GENERIC | {"generic.youngest_age": 70, "generic.oldest_age": 60}, "generic.youngest_age", "70 is above"),
    (GENERIC | {"cohorts.hdl_cholesterol": 25, "generic.hdl_change": -25}, "generic.hdl_change", "zero or below"),
    (
        GENERIC | {"cohorts.total_cholesterol": 120, "generic.total_cholesterol_change": -130},
        "generic.total_cholesterol_change",
        "a level of 120",
    ),
    (
        GENERIC | {"generic.total_cholesterol_change": -150, "surgery.procedure": "bypass", "cvd.equation": "wilson"},
        "generic.total_cholesterol_change",
        "zero or below",
    ),
]
NOTES = [
    ({"cohorts.age": "15-24,25-34"}, "Ages 15-24 are selected but have no weight"),
    ({"costs.method": "multiplicative", "hypertension.control": "intensive"}, "charge nothing more"),
    ({"surgery.procedure": "banding", "utilities.baseline": 0.9, "cohorts.age": "45-54"}, "index of 35 or more"),
    ({"heart_failure.included": True}, "nobody develops it"),
    (GENERIC | {"generic.bmi_change": -2}, "body mass index has no effect"),
    ({"generic.annual_cost": 100}, "leave it unused"),
]


def problems_of(changes):
    with pytest.raises(InputError) as refusal:
        study_with(changes)
    return refusal.value.problems


@pytest.mark.parametrize(("changes", "key", "words"), FAULTS, ids=[f"{key}: {words}" for _, key, words in FAULTS])
def test_a_fault_is_refused_with_its_place_value_and_remedy(changes, key, words):
    [problem] = problems_of(changes)
    assert problem.address == key
    assert key in problem.place
    assert words in problem.fault
    assert problem.remedy


def test_all_faults_are_reported_together():
    problems = problems_of({"cohorts.age": "15-24", "settings.price_year": 1985, "bypass.remission": 0.95})
    assert len(problems) == 3


def test_a_fault_that_only_a_strategy_has_names_the_strategy():
    with pytest.raises(InputError, match=r'Strategy "Surgery".*cannot be used for people who start with prediabetes'):
        study_with({}, "diabetes-prevention").with_strategy("Surgery", {"surgery.procedure": "bypass"})


def test_coefficients_that_give_no_probability_are_refused():
    study = study_with({"framingham.coefficients[theta0,chd]": -200, "framingham.coefficients[intercept,chd]": -200})
    with pytest.raises(InputError, match="give no probability"):
        outcome_of(study)


def test_children_run_only_once_every_age_table_in_use_has_a_band_for_them():
    children = cohort("5-14", "female", "black", "no", "yes", "no") | {"cohorts.diagnosed_weights": 1}
    lacking = {problem.address for problem in problems_of(children)}
    assert {"chd.age_ratio", "chd.first_event_mi", "cvd.systolic_pressure", "cvd.total_cholesterol"} <= lacking
    assert not any(key.startswith("mortality.") for key in lacking)
    adult, bands = study_with({}).values, {}
    for key in lacking:
        table: Table = adult[key]
        bands[key] = {
            "bands": [5, *table.axes[0].starts],
            "values": [(0.8 * table.array[0]).tolist(), *table.array.tolist()],
        }
    for key in lacking:
        [problem] = problems_of(children | {other: band for other, band in bands.items() if other != key})
        assert (problem.address, "a cohort starts at 10" in problem.fault) == (key, True)
    study = study_with(children | bands)
    assert_agrees_with_twin(study.values, outcome_of(study))


def test_a_single_starting_age_counts_as_a_child_s_up_to_14():
    assert "a cohort starts at 14" in problems_of({"cohorts.start_age": 14})[0].fault
    assert len(outcome_of(study_with({"cohorts.start_age": 15, "cohorts.age": "25-34"})).costs.array) == 80


@pytest.mark.parametrize(("changes", "words"), NOTES, ids=[words for _, words in NOTES])
def test_a_doubtful_study_gets_one_note(changes, words):
    [note] = study_with(changes).notes
    assert words in note


@pytest.mark.parametrize(
    "use", [{"cvd.equation": "wilson"}, {"utilities.method": "additive"}, {"costs.method": "multiplicative"}]
)
def test_a_change_in_body_mass_index_that_has_an_effect_gets_no_note(use):
    untreated = study_with(use | {"cvd.bmi": 31, "cohorts.age": "55-64"})
    treated = untreated.with_values(GENERIC | {"generic.bmi_change": -2})
    assert not any("has no effect" in note or "bmi_change) moves neither" in note for note in treated.notes)
    assert outcome_of(treated).totals != pytest.approx(outcome_of(untreated).totals, rel=1e-4)


@pytest.mark.parametrize("rule", [{"generic.sex": "male"}, {"generic.youngest_age": 61}, {"generic.oldest_age": 59}])
def test_an_intervention_that_reaches_nobody_gets_a_note(rule):
    women = GENERIC | {"generic.stroke_ratio": 0.8, "cohorts.age": "55-64", "cohorts.sex": "female"}
    assert study_with(women).notes == ()
    [note] = study_with(women | rule).notes
    assert "Nobody in the selected cohorts is eligible" in note
