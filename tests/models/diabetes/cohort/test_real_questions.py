"""Questions that a user would bring, each of which has one believable answer."""

import csv

import numpy as np
import pytest

from sequela.models.diabetes.cohort.basis.reader import Reader
from sequela.models.diabetes.cohort.disease.mortality import other_cause_mortality
from sequela.models.diabetes.cohort.validation import comparisons
from sequela.results.comparison import Evidence
from tests.models.diabetes.cohort.studies import (
    HEART_FAILURE,
    assert_same_outcome,
    cohort,
    example,
    outcome_of,
    study_with,
)

DRUG = {"generic.given": True}
PEOPLE_OF_60 = {"cohorts.age": "55-64"}
FIRST_YEAR = PEOPLE_OF_60 | {"settings.horizon_years": 1}
TODAY, REPORT = example("diabetes-current"), example("diabetes-2017")


def life_years(study):
    return outcome_of(study).totals["life_years"]


def corrected(study, key):
    """The study after the correction of its one caution about an input, which must then be gone."""
    [caution] = (each for each in study.cautions if each.key == key)
    mended = study.with_values(caution.correction.changes)
    assert caution.text not in mended.notes
    return mended


def test_today_s_life_table_keeps_the_gap_between_black_and_white_men():
    def gap(changes):
        men = (cohort("55-64", "male", race, "no", "no", "no") | changes for race in ("white", "black"))
        white, black = (life_years(study_with(each, "diabetes-current")) for each in men)
        return white - black

    assert gap({}) == pytest.approx(gap({"mortality.source": "report"}), abs=0.15)
    assert gap({}) > 1.5 > 0 > gap({"mortality.race_ratios": False})
    assert corrected(TODAY.with_values({"mortality.race_ratios": False}), "mortality.race_ratios") == TODAY


def test_the_races_have_the_report_s_ratios_and_average_to_the_life_table():
    values = TODAY.with_values({"mortality.cardiovascular": 0, "mortality.diabetes_ratio": 1}).values
    men = other_cause_mortality(Reader(values), np.array([62]))[0].ravel()
    assert men[1] / men[0] == pytest.approx(0.023744 / 0.013437)
    shares = values["mortality.race_shares"].at(np.array([62])).ravel()
    assert shares @ men == pytest.approx(TODAY.value("mortality.life_table[62,male]"))


@pytest.mark.parametrize("equation", ["ukpds", "framingham"])
@pytest.mark.parametrize(("change", "level", "rise"), [(-0.5, 7, 0), (1, 8.5, 0), (-3, 6, 0), (-1, 6.5, 0.05)])
def test_one_course_of_hba1c_gives_one_answer(equation, change, level, rise):
    study = study_with({"cvd.equation": equation, "cohorts.hba1c_rise": rise}, "diabetes-mount-hood")
    by_drug = study.with_values(DRUG | {"generic.hba1c_change": change})
    assert_same_outcome(outcome_of(by_drug), outcome_of(study.with_values({"cohorts.hba1c": level})))


def test_half_a_point_of_hba1c_gains_the_mount_hood_patient_two_months():
    outcomes = example("diabetes-mount-hood").run().outcomes
    gain = outcomes["HbA1c 0.5 lower"].totals["life_years"] - outcomes["Control"].totals["life_years"]
    assert gain == pytest.approx(0.186, abs=0.0005)


def test_lasting_remission_gives_the_life_years_of_its_hba1c():
    surgery = {"surgery.procedure": "bypass", "bypass.remission": 1, "bypass.improvement": 0, "bypass.relapse": 0}
    surgery |= {"surgery.lasting_share": 0, "bypass.operative_mortality": 0}
    study = study_with(surgery, "diabetes-mount-hood")
    expected = life_years(study_with({"cohorts.hba1c": 6}, "diabetes-mount-hood"))
    older = study.with_values({"surgery.hba1c_enters_equation": False})
    assert life_years(older) + 0.4 < life_years(study) == pytest.approx(expected)
    assert corrected(older, "surgery.hba1c_enters_equation") == study


def test_a_drug_lowers_later_coronary_events_as_a_statin_does():
    study = study_with(PEOPLE_OF_60 | {"chd.initial": [0, 0, 1], "cohorts.high_cholesterol": "yes"})
    drug = study.with_values(DRUG | {"generic.later_chd_ratio": 0.7})
    statin = {"cholesterol.statin": True, "cholesterol.statin_later_event_reduction": 0.3, "costs.statin": 0}
    assert_same_outcome(outcome_of(drug), outcome_of(study.with_values(statin)))
    assert life_years(drug) > life_years(study) + 1


def first_year_ratios(start, effect, trace):
    study = study_with(FIRST_YEAR | start)
    before, after = (outcome_of(each).traces[trace].at_end() for each in (study, study.with_values(DRUG | effect)))
    return {key: after[key] / before[key] for key in before if before[key]}


def test_the_ratio_for_cardiovascular_death_acts_on_each_of_its_causes():
    start = HEART_FAILURE | {"chd.initial": [0.8, 0.1, 0.1], "stroke.initial": [0.9, 0.1]}
    ratios = first_year_ratios(start, {"generic.cvd_death_ratio": 0.8}, "deaths")
    # Those who are spared one cause may die of the next.
    expected = {"chd": 0.8, "stroke": 0.8, "heart_failure": 0.8, "other": 1}
    assert {cause: ratios[cause] for cause in expected} == pytest.approx(expected, abs=0.01)


def test_the_ratio_for_kidney_failure_acts_on_that_step_alone():
    ratios = first_year_ratios({"nephropathy.initial": [0.4, 0.3, 0.3, 0]}, {"generic.esrd_ratio": 0.62}, "incidence")
    assert ratios.pop("esrd") == pytest.approx(0.62, abs=0.005)
    assert ratios == pytest.approx(dict.fromkeys(ratios, 1))


@pytest.mark.parametrize(
    ("key", "column", "allowed"),
    [
        ("cvd.systolic_pressure", "sbp", 0.51),
        ("cvd.total_cholesterol", "tc", 0.51),
        ("cvd.hdl_cholesterol", "hdl", 0.51),
        ("cholesterol.usual_statin_share", "statin", 0.0051),
    ],
)
def test_today_s_risk_factors_are_those_of_nhanes(key, column, allowed, shared_file):
    with shared_file("public-data/nhanes/nhanes_diabetes.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    people = {name: np.array([float(row[name]) for row in rows]) for name in (column, "age", "weight", "sbp", "tc")}
    takes_drugs = np.array([row["bp_drugs"] == "1" for row in rows])
    is_high = (people["sbp"] >= 160) | takes_drugs if column == "sbp" else people["tc"] >= 200
    table = TODAY.value(key)
    bands = table.axes[0].bands_of(people["age"].astype(int))
    for band, group in table.cells():
        who = (bands == band) & (is_high == group)
        mean = np.average(people[column][who], weights=people["weight"][who])
        assert table.array[band, group] == pytest.approx(mean, abs=allowed)


def test_today_s_standard_care_has_statins_and_heart_failure_like_that_of_recent_trials():
    outcome = TODAY.run_strategy("Standard care")
    years = outcome.effects["life_years"][:5].sum()
    assert outcome.costs["cholesterol"][:5].sum() / years / 330 == pytest.approx(0.58, abs=0.04)
    # The control arms of ACCORD and of TECOS had 7.5 and 10.9, in people who had been ill for longer.
    assert 5 < 1000 * outcome.traces["incidence"]["heart_failure"][5] / years < 10.9


def test_a_statin_is_not_given_twice():
    study = study_with({"cholesterol.usual_statin_share": 1}, "diabetes-current")
    assert_same_outcome(outcome_of(study.with_values({"cholesterol.statin": True})), outcome_of(study))


def test_today_s_mortality_with_the_report_s_pressures_is_offered_today_s():
    mended = corrected(study_with({"mortality.source": "life_table"}), "cvd.systolic_pressure")
    for key in ("cvd.systolic_pressure", "cvd.total_cholesterol", "hypertension.moderate_chd_reduction"):
        assert mended.value(key) == TODAY.value(key)


def test_heart_failure_without_a_hazard_is_offered_today_s_rates():
    mended = corrected(study_with({"heart_failure.included": True}), "heart_failure.hazard")
    assert mended.value("heart_failure.mortality") == TODAY.value("heart_failure.mortality")


def test_everyone_with_prediabetes_is_offered_their_own_rate_of_onset():
    prevention = example("diabetes-prevention")
    mended = corrected(prevention.with_values({"cohorts.population": "prediabetes"}), "prevention.diabetes_onset")
    assert mended == prevention.with_scenario("All US adults with prediabetes, at their own rate of onset")
    assert mended.value("prevention.diabetes_onset[0+]") == round((19.2 * 0.0134 + 7 * 0.0556) / 26.2, 3)


def test_one_count_among_shares_is_cautioned_and_can_be_made_a_share():
    cell = "cohorts.diagnosed_weights[55-64,male,black,yes,no,no]"
    study = study_with({cell: 5000})
    assert "5,000 for 55-64, Male, Black" in study.notes[0]
    assert "1 of the 560 cohorts is 100.0% of the population" in study.notes[0]
    assert corrected(study, "cohorts.diagnosed_weights").value(cell) == 0.05


@pytest.mark.parametrize("people", [1, 100, 5000, 3e7])
def test_weights_of_one_kind_are_not_cautioned(people):
    counts = people * REPORT.value("cohorts.diagnosed_weights").array
    assert study_with({"cohorts.diagnosed_weights": counts.tolist()}).quick_cautions == ()


def test_the_caution_about_wilson_s_equation_gives_the_model_s_own_rates():
    def rate(equation, **changes):
        traces = outcome_of(study_with({"cvd.equation": equation, "settings.horizon_years": 10} | changes)).traces
        return 1000 * traces["incidence"]["chd"][10] / traces["occupancy"]["no_chd"][:10].sum()

    others = [rate(equation) for equation in ("framingham", "ukpds", "pce", "score")]
    printed = rate("wilson", **{"wilson.coefficients[lipid_ratio,chd]": -0.01432})
    [note] = study_with({"cvd.equation": "wilson"}).notes
    for words in (f"{rate('wilson'):.1f} first", f"{printed:.1f} with", f"{min(others):.1f} to {max(others):.1f}"):
        assert words in note


def test_validation_says_how_prevention_s_settings_were_chosen_and_gives_the_report_s_too():
    herman = [each for each in comparisons() if each.source.startswith("Herman")]
    ours, report = herman[:6], herman[6:]
    assert all(each.evidence is Evidence.INFERRED and "chosen after" in each.reason for each in ours)
    assert [each.quantity for each in report] == [each.quantity for each in ours]
    assert all(each.evidence is Evidence.INDEPENDENT and "diabetes-2017" in each.source for each in report)


@pytest.mark.parametrize(
    ("key", "form"),
    [
        *((f"chd.{name}", "line") for name in ("age_ratio", "arrest_survival_to_admission")),
        *((f"chd.{name}", "parabola") for name in ("angina_mortality", "past_mi_mortality")),
        ("chd.arrest_survival_to_discharge", "parabola"),
        *((f"chd.{name}_mi_fatality", "exponential") for name in ("first", "repeat")),
    ],
)
def test_the_youth_coronary_scenarios_extend_the_adult_values(key, form):
    youth, middles = example("diabetes-youth"), np.array([40, 50, 60, 70, 80])
    table = youth.with_scenario("Extrapolated to ages 15-34: all coronary values (eTables 9-15)").value(key)
    adults = youth.value(key).at(middles)
    assert (table.at(middles) == adults).all()
    scale, back = (np.log, np.exp) if form == "exponential" else (np.array, np.array)
    curve = np.polynomial.polynomial.polyfit(middles[:4], scale(adults.T[:4]), 2 if form == "parabola" else 1)
    expected = np.maximum(back(np.polynomial.polynomial.polyval(np.array([20, 30]), curve)), 0)
    assert table.at(np.array([20, 30])) == pytest.approx(expected, abs=0.00005)


def test_generic_metformin_has_the_same_effects_for_less():
    study = example("diabetes-prevention").with_values(PEOPLE_OF_60)
    branded, generic = study.run().outcomes, study.with_scenario("Generic metformin").run().outcomes
    assert generic["Metformin"].qalys == branded["Metformin"].qalys
    assert generic["Metformin"].cost < branded["Metformin"].cost - 1000
    assert generic["Lifestyle"].cost == branded["Lifestyle"].cost


GAINS = {
    "weight loss": {"surgery.procedure": "bypass", "cvd.bmi": 45},
    "a drug": DRUG | {"generic.disutility": -0.2},
    "a negative decrement": {"utilities.method": "product", "utilities.neuropathy_decrement": -0.5},
    "an additive term": {"utilities.method": "additive", "utilities.additive_terms[obesity]": 0.6},
    "a prevention program": {"prevention.included": True, "utilities.method": "additive"}
    | {"prevention.program": "lifestyle", "prevention.lifestyle_utility": 0.5},
}


@pytest.mark.parametrize("changes", GAINS.values(), ids=GAINS)
def test_no_utility_exceeds_1(changes):
    study = study_with(PEOPLE_OF_60 | changes)
    outcome = outcome_of(study)
    assert (outcome.effects["qalys"] <= outcome.effects["life_years"] * (1 + 1e-12)).all()
    assert outcome.effects["qalys"][0] == pytest.approx(1, abs=0.01)
    assert any("held at 1" in note for note in study.notes)


def test_the_limit_on_utility_holds_for_each_state_and_not_just_for_their_mean():
    gain = FIRST_YEAR | DRUG | {"generic.disutility": -0.02, "stroke.initial": [0.5, 0.5]}
    with_stroke = 1 - REPORT.value("utilities.stroke_decrement") + 0.02
    study = study_with(gain | {"neuropathy.initial": [1, 0, 0], "nephropathy.initial": [1, 0, 0, 0]})
    assert outcome_of(study).qalys == pytest.approx((1 + with_stroke) / 2)
    assert corrected(study, "utilities.baseline").value("utilities.baseline") == 0.92


def test_foot_ulcers_and_repeat_events_are_counted():
    men = cohort("55-64", "male", "white", "no", "no", "no") | {"chd.initial": [0, 0, 1]}
    study = study_with(FIRST_YEAR | men | {"neuropathy.initial": [0.5, 0.3, 0.2]})
    first, repeat = (study.value(f"neuropathy.{key}").array[0] for key in ("amputation_hazard", "repeat_amputation"))
    repeat_mi = (0.01432 + 0.0573) * 2
    assert outcome_of(study).traces["events"].at_end() == pytest.approx(
        {
            "mi": repeat_mi,
            "repeat_mi": repeat_mi,
            "amputation": 0.3 * -np.expm1(-first) + 0.2 * repeat,
            "repeat_amputation": 0.2 * repeat,
            "foot_ulcer": 0.5 * 0.04,
        }
    )
