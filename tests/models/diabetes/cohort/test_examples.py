"""Every diabetes example and scenario runs, and what the method page says of their numbers is true."""

import numpy as np
import pytest

from tests.models.diabetes.cohort.studies import EXAMPLES, assert_adds_up, cohort, example, outcome_of, study_with

SCENARIOS = [(name, scenario) for name in EXAMPLES for scenario in example(name).scenarios]


def all_totals(results):
    return [total for outcome in results.outcomes.values() for total in outcome.totals.values()]


@pytest.fixture(scope="module")
def base_results():
    return {name: example(name).run() for name in EXAMPLES}


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_adds_up_and_its_strategies_differ(name, base_results):
    outcomes = base_results[name].outcomes.values()
    for outcome in outcomes:
        assert_adds_up(outcome)
    assert len({outcome.qalys for outcome in outcomes}) == len(outcomes)


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name != "diabetes-mount-hood"])
def test_an_example_has_no_notes(name):
    assert [note for note in example(name).notes if "priced as the branded drug" not in note] == []


@pytest.mark.parametrize(("name", "scenario"), SCENARIOS)
def test_a_scenario_adds_up_and_changes_the_results(name, scenario, base_results):
    results = example(name).with_scenario(scenario).run()
    for outcome in results.outcomes.values():
        assert_adds_up(outcome)
    assert all_totals(results) != pytest.approx(all_totals(base_results[name]), rel=1e-5)


def test_youth_has_80_cohorts_and_each_scenario_of_etables_33_and_34(base_results):
    assert len(base_results["diabetes-youth"].outcomes["Conventional"].cohorts.shares) == 80
    one_way, several_ways, insulin, coronary = 6, 7, 1, 7
    assert len(example("diabetes-youth").scenarios) == one_way + several_ways + insulin + coronary


@pytest.mark.parametrize(
    ("path", "event"), [("nephropathy", "esrd"), ("retinopathy", "blind"), ("neuropathy", "amputation")]
)
def test_faster_and_slower_youth_scenarios_move_their_own_path(path, event):
    study = example("diabetes-youth")
    studies = (study.with_scenario(f"Slower {path}"), study, study.with_scenario(f"Faster {path}"))
    slower, base, faster = (outcome_of(each).traces["incidence"].at_end()[event] for each in studies)
    assert slower < base < faster


def test_youth_has_its_own_report_s_effect_of_intensive_hypertension_control():
    moderate = study_with({"cohorts.hypertension": "yes", "settings.horizon_years": 1}, "diabetes-youth")
    intensive = moderate.with_values({"hypertension.control": "intensive"})
    before, after = (outcome_of(study).traces["incidence"].at_end() for study in (moderate, intensive))
    ratios = [after[event] / before[event] for event in ("chd", "stroke", "photocoagulation")]
    assert ratios == pytest.approx([1 - 0.21, 1 - 0.44, 1])


def test_the_youth_arms_are_alike_for_three_years_but_for_their_cost(base_results):
    conventional, intensive = base_results["diabetes-youth"].outcomes.values()
    gap = np.abs(intensive.traces["incidence"].array - conventional.traces["incidence"].array).max(axis=1)
    assert gap[3] < 1e-15 < 1e-4 < gap[4]
    assert (intensive.costs["glycemic"][:3] > 2 * conventional.costs["glycemic"][:3]).all()


def test_the_statin_costs_about_2550_dollars_a_year():
    outcome = outcome_of(study_with({"cohorts.high_cholesterol": "yes", "cholesterol.statin": True}))
    assert outcome.costs["cholesterol"][1] / outcome.traces["occupancy"]["alive"][1] == pytest.approx(2550, abs=10)


def test_the_worked_example_of_multiplicative_costs():
    """Section 7.2: a white woman with microalbuminuria and angina, on oral drugs and treated for hypertension."""
    changes = cohort("55-64", "female", "white", "yes", "no", "no") | {
        "costs.method": "multiplicative",
        "settings.price_year": 2000,
        "nephropathy.initial": [0, 1, 0, 0],
        "chd.initial": [0, 1, 0],
        "care.conventional_therapy": {"bands": [0], "values": [[0, 1, 0]]},
        "multiplicative.vascular_disease_share": 0,
    }
    no_acute_events = dict.fromkeys(("cvd.stroke_risk_ratio", "chd.mi_after_angina", "neuropathy.amputation_hazard"), 0)
    costs = outcome_of(study_with(changes | no_acute_events)).costs
    assert round(costs["glycemic"][0] + costs["complications"][0]) == 5812


@pytest.mark.parametrize("scenario", ["us", "ukpds"])
@pytest.mark.parametrize("control", ["conventional", "intensive"])
def test_care_from_its_ingredients_is_as_near_table_5_11_as_the_method_page_says(scenario, control):
    def by_year(source):
        changes = {"costs.glycemic_scenario": scenario, "glycemic.control": control, "costs.glycemic_source": source}
        outcome = outcome_of(study_with(changes | {"settings.price_year": 1997, "cohorts.age": "25-34"}))
        occupancy = outcome.traces["occupancy"]
        return outcome.costs["glycemic"][:16] / (occupancy["alive"] - occupancy["esrd"])[:16]

    lowest, highest = np.full(16, -1), np.full(16, 20)
    if control == "conventional":
        lowest[11:], highest[11:] = -32, -30
    elif scenario == "ukpds":
        lowest[15] = highest[15] = -19
    above = np.round(by_year("ingredients") - by_year("printed"))
    assert ((lowest <= above) & (above <= highest)).all(), above


def test_prevention_s_measures_when_nobody_dies_are_those_of_a_constant_risk():
    immortal = dict.fromkeys(("cvd.chd_risk_ratio", "cvd.stroke_risk_ratio", "mortality.other_causes"), 0)
    healthy = {"prevention.initial_chd": [1, 0, 0], "prevention.initial_stroke": [1, 0], "mortality.source": "direct"}
    study = example("diabetes-prevention").with_values({"cohorts.age": "25-34", "settings.horizon_years": 20})
    measures = {
        each.key: each.value for each in study.with_values(immortal | healthy).run().strategy_measures["Lifestyle"]
    }
    placebo, lifestyle = 1 - 0.108, 1 - 0.108 * (1 - 0.553)
    assert measures["diabetes_incidence"] == pytest.approx(100 * (1 - lifestyle**20))
    assert measures["incidence_reduction"] == pytest.approx(100 * (lifestyle**20 - placebo**20))
    assert measures["number_needed_to_treat"] == pytest.approx(1 / (lifestyle**20 - placebo**20))
    assert measures["number_needed_to_treat_3_years"] == pytest.approx(1 / (lifestyle**3 - placebo**3))
    # The model draws a straight line within the year, which is a few days off the curve.
    median, placebo_median = np.log(0.5) / np.log([lifestyle, placebo])
    assert measures["median_years_to_diabetes"] == pytest.approx(median, abs=0.02)
    assert measures["onset_delay_years"] == pytest.approx(median - placebo_median, abs=0.02)


def test_prevention_s_measures_are_blank_where_they_have_no_meaning(base_results):
    results = example("diabetes-prevention").with_values({"cohorts.age": "55-64", "settings.horizon_years": 2}).run()
    blank = {each.key for each in results.strategy_measures["Lifestyle"] if each.value is None}
    assert blank == {"median_years_to_diabetes", "onset_delay_years", "number_needed_to_treat_3_years"}
    assert not any(base_results["diabetes-2017"].strategy_measures.values())
