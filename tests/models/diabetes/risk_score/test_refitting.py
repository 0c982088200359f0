import json

import numpy as np
import pandas as pd
import pytest

import sequela
from sequela import InputError
from sequela.base.progress import CancelledError, Progress
from sequela.study.jobs import jobs_of
from tests.models.diabetes.risk_score.cohorts import STUDY, followed, plain_hazard, run_job, saved

QUICK = STUDY.with_values({"refit.cross_validate": False})
R_TERMS = {"age": "age", "female": "female", "smoker": "smoker", "bmi": "bmi", "sbp": "sbp"}
R_TERMS |= {"total": "total_cholesterol", "hdl": "hdl_cholesterol", "glucose": "fasting_glucose"}
HALF_THE_RISK = followed(8000, hazard_ratio=0.5)
SCORE_HAZARD = plain_hazard(**HALF_THE_RISK.drop(columns=["time_months", "event"]))


@pytest.fixture(scope="module")
def cohort(tmp_path_factory):
    return saved(HALF_THE_RISK, tmp_path_factory.mktemp("cohort"))


def scored(study, path):
    return run_job("Score a file", path, study=study).findings.frames()["people"].risk_score


@pytest.mark.parametrize("event", ["death", "cvd_death"])
@pytest.mark.parametrize("ties", ["efron", "breslow"])
def test_r_s_fit_of_the_real_cohort(shared_file, command, event, ties):
    reference = pd.read_csv(shared_file("public-data/survival/reference_cox_fit.csv"))
    reference = reference[(reference.event == event) & (reference.ties == ties)].set_index("term")
    settings = {"refit.choose_terms": "yes", "refit.terms": ",".join(R_TERMS), "refit.strata": "none"}
    settings |= {"refit.ties": ties, "refit.cross_validate": "no"}
    settings |= {"follow_up.eligible_only": "no", "follow_up.longest_years": "all"}
    path = shared_file("public-data/survival/nhanes_diabetes_survival.csv")
    words = [f"--set={key}={value}" for key, value in settings.items()]
    document = json.loads(command("refit-score", "cvd-risk", path, "--column", f"event={event}", "--json", *words)[1])
    assert [each["term"] for each in document["terms"]] == list(R_TERMS)
    for each in document["terms"]:
        theirs, per = reference.loc[R_TERMS[each["term"]]], 10 if each["term"] == "sbp" else 1
        assert each["coefficient"] / per == pytest.approx(theirs.coefficient, abs=1e-6)
        assert each["standard_error"] / per == pytest.approx(theirs.se, abs=1e-6)
    assert document["log_likelihood"] == pytest.approx(theirs.log_likelihood, abs=1e-4)
    assert document["performance"]["both"]["harrell_c"]["value"] == pytest.approx(theirs.concordance, abs=1e-5)


def test_validation_finds_that_the_score_predicts_too_much(cohort):
    result = run_job("Validate the score", cohort)
    everyone, deciles = result.findings.fields["performance"]["both"], result.findings.frames()["deciles"]
    assert everyone["predicted"] == pytest.approx(1 - np.exp(-SCORE_HAZARD).mean(), abs=1e-4)
    assert everyone["observed"] == pytest.approx(1 - np.exp(-SCORE_HAZARD / 2).mean(), abs=0.012)
    assert 0.5 < everyone["slope"]["value"] < 0.65 and result.study is None
    assert deciles.people.sum() == 8000 and deciles.decile.tolist() == [*range(1, 11)] * 2
    assert list(result.findings.fields["equations"]) == ["score", "framingham_chd", "framingham_stroke"]


@pytest.mark.parametrize(("variant", "horizon"), [("main", 10), ("main", 5), ("pressure_120", 10)])
def test_recalibration_recovers_the_true_risks_for_any_variant(cohort, variant, horizon):
    result = run_job("Recalibrate the score", cohort, study=STUDY.with_values({"follow_up.horizon_years": horizon}))
    risks = scored(result.study.with_values({"score.variant": variant}), cohort)
    truth = 1 - np.exp(-SCORE_HAZARD / 2)
    by_sex = [each.groupby(HALF_THE_RISK.female).mean().tolist() for each in (risks, truth)]
    assert by_sex[0] == pytest.approx(by_sex[1], rel=0.08)
    _, low, high = result.findings.fields["performance"]["both"]["slope"].values()
    assert low < 1 < high
    assert [each.key for each in result.study.cautions] == ["follow_up.horizon_years"] * (horizon != 10)


def test_a_refit_recovers_table_3_2_and_becomes_the_study_s_score(cohort, tmp_path):
    result = run_job("Refit the score", cohort, study=QUICK)
    for each in result.findings.fields["terms"]:
        truth = STUDY.value(f"score.coefficients[{each['term']},main]")
        assert abs(each["coefficient"] - truth) < 3 * each["standard_error"]
    assert len(result.findings.fields["terms"]) == 14
    assert result.findings.fields["proportional_hazards"]["global"]["p_value"] > 0.01
    result.study.save(tmp_path / "mine.sequela")
    mine = sequela.load(tmp_path / "mine.sequela")
    predicted = result.findings.fields["performance"]["both"]["predicted"]
    assert scored(mine, cohort).mean() == pytest.approx(predicted, abs=1e-6)
    assert (mine.value("score.variant"), mine.value("score.coefficients[smoker,main]")) == ("refitted", 0.3065)
    own = {key: value for key, value in mine.values.items() if key.startswith("score.")}
    assert sequela.load("diabetes-2017").with_values({"cvd.equation": "score", **own}).notes == ()


def test_cross_validation_holds_out_every_two_of_five_folds(command, tmp_path):
    path = saved(followed(250).assign(cohort=["A", "B"] * 125), tmp_path)
    code, out, _ = command("refit-score", "cvd-risk", path, "--json", "--save", tmp_path / "mine.sequela")
    document = json.loads(out)
    assert (
        code == 0
        and document["seed"] == 1
        and sequela.load(tmp_path / "mine.sequela").value("score.baseline") == "given"
    )
    assert [each["people"] for each in document["cross_validation"]] == [100] * 10
    # Fourteen terms follow the noise of so few people, which only data that were held out can show.
    held_out = np.median([each["harrell_c"]["value"] for each in document["cross_validation"]])
    assert held_out < document["performance"]["both"]["harrell_c"]["value"] - 0.02


def test_terms_that_are_chosen_but_not_used_are_noted(command, tmp_path):
    words = ("--set", "refit.terms=age,sbp", "--set", "refit.cross_validate=no")
    assert "(refit.terms) is changed" in command("refit-score", "cvd-risk", saved(followed(250), tmp_path), *words)[1]


def test_a_cohort_of_women_leaves_the_men_s_baseline(tmp_path):
    path = saved(HALF_THE_RISK[HALF_THE_RISK.female == 1].head(1000), tmp_path)
    result = run_job("Recalibrate the score", path)
    assert result.study.run().tables["risks"].risk[0] == pytest.approx(STUDY.run().tables["risks"].risk[0])
    words = " ".join(
        item for item in run_job("Refit the score", path, study=QUICK).findings.pages[0].items if isinstance(item, str)
    )
    assert "no events in men" in words and "Age × female; SBP × female" in words


def test_late_events_and_people_whom_the_score_is_not_for_are_left_out(tmp_path):
    frame = followed(400).assign(prior_cvd=[1, 0, 0, 0] * 100)
    frame.loc[1, "age"] = 85
    counted = frame[(frame.prior_cvd == 0) & (frame.age < 80)]
    everyone = run_job("Validate the score", saved(frame, tmp_path)).findings.fields["performance"]["both"]
    assert everyone["people"] == 299
    assert everyone["events"] == counted.event[counted.time_months <= 180].sum() < counted.event.sum()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda frame: frame.rename(columns={"time_months": "time"}), "unit of time"),
        (lambda frame: frame.rename(columns={"time_months": "time_days"}), "followed for at most"),
        (lambda frame: frame.assign(event=0), "nobody who counts has an event"),
        (lambda frame: frame.assign(event=frame.event + 1), "Recode it"),
        (lambda frame: frame.assign(age=30), "outside ages 40 to 79"),
        (lambda frame: frame.assign(smoker=frame.event), "no estimates exist"),
    ],
)
def test_data_that_cannot_give_an_answer_are_refused(tmp_path, change, words):
    with pytest.raises(InputError, match=words):
        run_job("Refit the score", saved(change(followed(120)), tmp_path), study=QUICK)


@pytest.mark.parametrize("job", jobs_of(STUDY), ids=lambda job: job.title)
def test_a_job_stops_when_asked(job, tmp_path):
    progress = Progress()
    progress.cancel()
    with pytest.raises(CancelledError):
        run_job(job.title, saved(followed(120), tmp_path), progress=progress)


def test_the_commands_recalibrate_a_study_and_check_it(command, tmp_path):
    path, mine = saved(HALF_THE_RISK.head(1500), tmp_path), tmp_path / "mine.sequela"
    assert "is not saved" in command("recalibrate-score", "cvd-risk", path)[1]
    assert command("recalibrate-score", "cvd-risk", path, "--save", mine, "-o", tmp_path / "report.xlsx")[0] == 0
    before, after = (json.loads(command("validate-score", study, path, "--json")[1]) for study in ("cvd-risk", mine))
    assert before["performance"]["male"]["slope"]["high"] < 0.8 < after["performance"]["male"]["slope"]["low"]
    assert "this test flatters it" in " ".join(command("validate-score", mine, path)[1].split())
    assert "recalibrated or refitted" in " ".join(command("run", mine)[1].split())
    assert len(pd.read_excel(tmp_path / "report.xlsx", sheet_name=None)) >= 3
