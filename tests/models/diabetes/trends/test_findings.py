import csv
import json
from dataclasses import replace

import numpy as np
import pytest

import sequela
from sequela.base.frozen import FrozenMap
from sequela.models.diabetes.trends.stored import fit_of
from sequela.models.diabetes.trends.surveys import surveys_of
from sequela.study.dataset import Dataset

STUDY = sequela.load("diabetes-trends")


def test_the_example_is_fitted_and_meets_its_surveys(command):
    result = json.loads(command("run", "diabetes-trends", "--json")[1])
    assert (result["fitted"], result["warnings"], result["notes"]) == (True, [], [])
    assert result["fit"]["effective_sample_size"] >= 400
    assert result["fit"]["coverage"] >= 0.9
    assert [each["year"] for each in result["prevalence"]] == list(range(2000, 2017))
    # The 2015-2016 survey gives 11.1% and 2.5%, with standard errors of about 0.6 and 0.4 points.
    last = result["prevalence"][-1]
    assert last == {
        "year": 2016,
        "diagnosed": pytest.approx(0.111, abs=0.012),
        "undiagnosed": pytest.approx(0.025, abs=0.008),
    }
    assert result["projections"][-1]["year"] == 2040


def test_the_later_cycles_have_their_own_stored_fit():
    fields = STUDY.with_values({"surveys.later_cycles": True}).run().findings.fields
    assert (fields["fitted"], fields["warnings"], fields["prevalence"][-1]["year"]) == (True, [], 2023)
    assert fields["fit"]["effective_sample_size"] >= 400
    assert fields["fit"]["coverage"] >= 0.9


def test_the_default_surveys_are_the_source_s(shared_file):
    with shared_file("figures/us/trend_targets.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["cycle"] != "2017-2018"]
    keys = ("year_start", "year_end", "undiagnosed", "diagnosed", "undiagnosed_n_eff", "diagnosed_n_eff")
    expected = [[row["sex"] == "female", int(row["age_group"][:2]), *(float(row[key]) for key in keys)] for row in rows]
    ours = surveys_of(STUDY.with_values({"surveys.later_cycles": True})).rows
    assert ours[:, [0, 3, 1, 2, 5, 6, 7, 8]].tolist() == expected


@pytest.mark.parametrize(
    ("key", "value", "part"),
    [
        ("surveys.diagnosed_size[2005-2006,male,65+]", 0, "survey estimates"),
        ("population.residents[2000,female,50]", 1000, "residents"),
        ("mortality.life_tables[2015,male,70]", 0.05, "life tables"),
        ("mortality.diagnosed_ratio", {"bands": [1990], "values": [[[2] * 3] * 2]}, "mortality ratios"),
        ("priors.trend_spread", 0.05, "priors"),
        ("fit.penalty", 31, "penalty"),
    ],
)
def test_a_change_to_what_was_fitted_is_noticed(key, value, part):
    study = STUDY.with_values({key: value})
    assert study.notes[0].startswith(f"NOT FITTED. The {part} changed after")
    assert fit_of(study).record is None


def test_every_input_of_the_prior_is_in_the_fingerprint():
    setup = fit_of(STUDY).setup
    for key, value in STUDY.values.items():
        if key.startswith("priors.") or "ratio" in key:
            changed = STUDY.with_values({key: 0.9 * getattr(value, "array", value)})
            assert replace(setup, values=changed.values) != setup, key


def test_a_preview_follows_the_new_inputs_and_says_what_it_is_everywhere():
    halved = STUDY.with_values({"surveys.diagnosed": STUDY.value("surveys.diagnosed").array / 2})
    findings = halved.run().findings
    before = STUDY.run().findings.fields["prevalence"][-1]["diagnosed"]
    assert findings.fields["prevalence"][-1]["diagnosed"] == pytest.approx(before / 2, rel=0.1)
    assert (findings.fields["fitted"], findings.fields["fit"]["effective_sample_size"]) == (False, None)
    assert "NOT FITTED" in repr(halved.run())
    for page in findings.pages:
        assert page.items[0].startswith("NOT FITTED")
        assert all(item.title.startswith("Not fitted: ") for item in page.items if not isinstance(item, str))


def test_what_the_fit_never_read_can_change_freely(tmp_path):
    changes = {"surveys.diagnosed[2021-2023,male,65+]": 0.3, "population.residents[2024,male,5]": 5, "fit.seed": 9}
    STUDY.with_values({**changes, "mortality.later_year": 2020}).save(tmp_path / "saved.sequela")
    assert fit_of(sequela.load(tmp_path / "saved.sequela")) == fit_of(STUDY)


def test_damaged_draws_or_surveys_never_reach_the_kernel():
    draws = STUDY.datasets["nhanes_draws"]
    assert fit_of(STUDY.with_dataset("nhanes_draws", Dataset(draws.columns[:9], draws.array[:, :9]))).record is None
    assert "edited" in STUDY.with_dataset("nhanes_draws", Dataset(draws.columns, draws.array + 0.001)).notes[0]
    assert "no fit" in replace(STUDY, datasets=FrozenMap()).notes[0]
    own = STUDY.with_values({"surveys.source": "own"})
    with pytest.raises(sequela.InputError, match="no estimates of your own"):
        own.run()
    with pytest.raises(sequela.InputError, match="damaged"):
        own.with_dataset("own_surveys", Dataset(["sex"], [[7]])).run()


def test_strategies_are_scenarios_and_differences_are_paired():
    tables = STUDY.with_values({"projection.incidence_change": "-100%", "projection.phase_in_years": 1}).run().tables
    yearly = tables["projection_yearly"].set_index(["scenario", "year"])
    assert yearly.loc["Your changes"].loc[:2026].equals(yearly.loc["No change"].loc[:2026])
    assert yearly.loc["Your changes"].loc[2027:, "new_cases"].eq(0).all()
    assert yearly.loc[("Your changes", 2040), "adults"] > yearly.loc[("No change", 2040), "adults"]
    assert yearly.loc[("No change", 2024), "adults"] == pytest.approx(
        STUDY.value("population.residents").array[-1, :, 20:].sum()
    )
    difference = tables["projection_differences"].set_index(["scenario", "quantity"])
    prevented = difference.loc[("Your changes", "New cases over 2017-2040"), "difference"]
    assert prevented == pytest.approx(-yearly.loc["No change"].loc[2027:, "new_cases"].sum())
    assert difference.loc[("Incidence falls 20%", "People with diabetes in 2040"), "difference_high"] < 0
    assert tables["scenarios"]["changes"][1] == "incidence -100%, from 2027"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"projection.start_year": 2041}, '"Incidence falls 20%" begins after 2040'),
        ({"projection.diagnosis_change": "400%"}, 'In "Your changes", a rate would pass'),
        ({"projection.end_year": 2020, "surveys.later_cycles": True}, "the projection runs to 2024"),
    ],
)
def test_a_projection_that_is_not_what_was_asked_for_says_so(changes, words):
    assert words in projection_words(STUDY.with_values(changes))
    assert words not in projection_words(STUDY)


def projection_words(study):
    [page] = [page for page in study.run().findings.pages if page.title == "Projection"]
    return " ".join(item for item in page.items if isinstance(item, str))


def test_reported_years_beyond_the_surveys_are_cut_and_it_says_so():
    fields = STUDY.with_values({"report.first_year": 2010, "report.last_year": 2030}).run().findings.fields
    assert fields["warnings"] == ["The surveys end in 2016, so the years reported are 2010-2016."]


@pytest.mark.parametrize(
    "changes",
    [
        {"report.last_year": 2000},
        {"projection.growth_to": 2030},
        {"mortality.later_year": 2021},
        {"surveys.diagnosed[1999-2000,male,65+]": 1},
    ],
)
def test_inputs_that_clash_are_refused(changes):
    with pytest.raises(sequela.InputError):
        STUDY.with_values(changes)


def test_the_overall_survey_points_are_the_population_weighted_estimates():
    chart = STUDY.run().findings.pages[0].items[1]
    points = next(series for series in chart.series if series.label == "Diagnosed diabetes, survey")
    residents = STUDY.value("population.residents").array[26, :, 20:]
    weights = np.add.reduceat(residents, [0, 15, 30, 45], axis=1)
    expected = np.average(STUDY.value("surveys.diagnosed").array[9], weights=weights)
    assert (points.x[-1], points.values[-1]) == pytest.approx((2015.5, 100 * expected))


def test_both_published_tables_stand_beside_ours():
    comparisons = {each.quantity: each for each in STUDY.model.comparisons()}
    assert [each.agrees for each in comparisons.values() if each.allowed] == [True, True]
    assert comparisons["Diagnosed diabetes, men, 65+ (per 100)"].theirs == 26.7
    assert comparisons["Diagnosis rate, women, standardized (% a year)"].theirs == -1.3
    tables = STUDY.run().tables
    assert comparisons["True incidence, all adults, crude (per 1,000)"].ours == tables["incidence"]["value"][0]
    assert sum(len(table) for key, table in tables.items() if key.startswith("published_")) == 84


def test_extreme_inputs_give_finite_results_or_a_clear_error():
    runaway = {f"projection.{key}": 0.2 for key in ("incidence_trend", "diagnosis_trend")}
    study = STUDY.with_values({**runaway, "projection.incidence_change": 4, "projection.end_year": 2060})
    assert np.isfinite(study.run().tables["projection_yearly"].select_dtypes("number")).all(axis=None)
    with pytest.raises(sequela.InputError, match="nobody with diabetes survives"):
        STUDY.with_values({"mortality.life_tables": 0.9, "mortality.diagnosed_ratio": 30}).run()


@pytest.mark.parametrize(("source", "is_said"), [("nhanes", True), ("own", False)])
def test_a_state_s_residents_with_the_nation_s_surveys(source, is_said):
    state = {"population.residents": STUDY.value("population.residents").array * 0.01, "surveys.source": source}
    assert any("1.0% of the nation's" in each.text for each in STUDY.with_values(state).quick_cautions) == is_said


def test_a_projection_says_how_much_the_population_grows():
    findings = STUDY.run().findings
    first, *_, last = (each["adults"] for each in findings.fields["projections"] if each["name"] == STUDY.comparator)
    said = " ".join(item for page in findings.pages for item in page.items if isinstance(item, str))
    assert f"adults changes by +{last / first - 1:.0%} from 2016 to 2040" in said and "linked" not in said
