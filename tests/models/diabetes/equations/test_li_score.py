import numpy as np
import pytest
from scipy import stats

import sequela
from sequela import InputError
from sequela.models.diabetes.cohort.basis.effects import Effects
from sequela.models.diabetes.cohort.basis.grid import Timeline
from sequela.models.diabetes.cohort.basis.reader import Reader
from sequela.models.diabetes.cohort.disease.first_events import first_event_probabilities
from sequela.models.diabetes.cohort.disease.untreated_risk import untreated_risks
from sequela.models.diabetes.cohort.interventions.generic import generic_arms
from sequela.models.diabetes.equations import li_score
from sequela.models.diabetes.equations.cardiovascular import RiskFactors, risk
from tests.models.diabetes.risk_score.cohorts import STUDY, plain_hazard

VARIANTS = ("main", "by_sex", "pressure_140", "pressure_120", "lipid_ratio")
PROGRESSION = sequela.load("diabetes-2017")
AT_60 = Timeline.of(np.array([60]), 3)
# A woman who smokes, with normal pressure and cholesterol, in her first year. Tables 2-3 and 2-7 give her levels.
WOMAN = (1, 0, 0, 0, 1, 0)
LEVELS = {"age": 60, "female": 1, "smoker": 1, "bmi": 30, "sbp": 128, "tc": 175 * 0.02586, "hdl": 47 * 0.02586}
LEVELS |= {"glucose": 8.8, "bp_drugs": 0, "diabetes_drugs": 0.499}


def score_of(changes):
    return li_score.read_score(STUDY.with_values(changes).values)


def of_woman(quantity, period=0):
    return np.broadcast_to(quantity, (2, 5, 2, 2, 2, len(AT_60.age)))[(*WOMAN[:-1], period)]


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_derived_baseline_gives_a_population_its_risk(variant):
    changes = {"score.population_risk[male]": 0.2, "score.population_means[age,female]": 66}
    study = STUDY.with_values({"score.variant": variant, **changes})
    means, deviations, shares = (
        study.values.table(f"score.population_{name}").by_key() for name in ("means", "deviations", "shares")
    )
    quantiles = iter(stats.qmc.Sobol(9, seed=1).random(2**15).T[..., np.newaxis])
    levels = {"age": stats.norm.ppf(next(quantiles), means["age"], deviations["age"])}
    for name in list(means)[1:]:
        spread = 1 + (deviations[name] / means[name]) ** 2
        levels[name] = stats.lognorm.ppf(next(quantiles), np.log(spread) ** 0.5, scale=means[name] / spread**0.5)
    levels |= {name: 1.0 * (next(quantiles) < share) for name, share in shares.items()}
    risks = risk(li_score.read_score(study.values).hazard(li_score.population_of(levels)))
    assert risks.mean(axis=0) == pytest.approx([0.2, 0.213], abs=5e-4)


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_given_baseline_starts_as_the_derived_one(variant):
    given, derived = (score_of({"score.variant": variant, "score.baseline": each}) for each in ("given", "derived"))
    assert given.baseline_survival == pytest.approx(derived.baseline_survival, abs=5e-5)


@pytest.mark.parametrize(
    ("variant", "sbp", "treated", "group"),
    [
        ("pressure_140", 139, 1, -0.0225),
        ("pressure_140", 140, 0, 0.0844),
        ("pressure_140", 140, 1, -0.0653),
        ("pressure_120", 119, 1, 0.3054),
        ("pressure_120", 120, 0, 0.1131),
        ("pressure_120", 120, 1, 0.2472),
    ],
)
def test_each_pressure_group_has_its_own_ratio(variant, sbp, treated, group):
    score, slope = (
        score_of({"score.variant": variant}),
        {"pressure_140": 0.1822 - 0.108, "pressure_120": 0.1077 - 0.078},
    )
    ratio = score.hazard(RiskFactors(60, 0, sbp, 200, 50, pressure_drugs=treated)) / score.hazard(
        RiskFactors(60, 0, 110, 200, 50)
    )
    assert np.log(ratio) == pytest.approx(group + slope[variant] * (sbp - 110) / 10)


@pytest.mark.parametrize("study", [STUDY, PROGRESSION.with_values({"cvd.equation": "score"})])
@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"score.variant": "refitted"}, "has no coefficients"),
        ({"score.population_means[total_cholesterol,male]": 210}, "not a plausible mean"),
        ({"score.population_deviations[fasting_glucose,female]": 60}, "larger than the mean"),
        ({"score.coefficients[age_squared,main]": 3}, "misplaced decimal point"),
    ],
)
def test_an_impossible_score_is_refused(study, changes, words):
    with pytest.raises(InputError, match=words):
        study.with_values(changes)


def test_the_progression_model_spreads_the_score_over_ten_years():
    values = PROGRESSION.with_values({"cvd.equation": "score", "cvd.fasting_glucose": 11, "pce.chd_share": 0.7}).values
    mi, angina, stroke = map(of_woman, untreated_risks(values, AT_60, Effects()))
    yearly = risk(plain_hazard(**LEVELS | {"glucose": 11}) / 10)
    assert (mi, angina, stroke) == pytest.approx((0.7 * yearly, 0, 0.3 * yearly), rel=1e-4)


def test_the_progression_model_and_the_calculator_agree_on_prevent():
    values = PROGRESSION.with_values({"cvd.equation": "prevent", "cvd.egfr": 50}).values
    mi, angina, stroke = map(of_woman, untreated_risks(values, AT_60, Effects()))
    person = {"sex": "female", "smoker": True, "systolic_pressure": 128, "pressure_drugs": False, "egfr": 50}
    person |= {"total_cholesterol_mg_dl": 175, "hdl_cholesterol_mg_dl": 47}
    fields = STUDY.with_values({f"person.{key}": level for key, level in person.items()}).run().findings.fields
    risks = {each["key"]: each["risk"] for each in fields["risks"]}
    assert angina == 0
    assert 1 - (1 - np.array([mi, stroke])) ** 10 == pytest.approx([risks["prevent_chd"], risks["prevent_stroke"]])


@pytest.mark.parametrize("equation", ["score", "prevent"])
def test_age_is_held_within_an_equation_s_range(equation):
    own = {"cohorts.systolic_pressure": 140, "cohorts.total_cholesterol": 200, "cohorts.hdl_cholesterol": 50}
    values = PROGRESSION.with_values({"cvd.equation": equation, **own}).values
    stroke = untreated_risks(values, Timeline.of(np.array([78]), 3), Effects()).stroke
    assert of_woman(stroke, 0) < of_woman(stroke, 1) == of_woman(stroke, 2)


def test_prediabetes_takes_the_factor_that_suits_each_equation():
    def ratio(equation):
        values = Reader(PROGRESSION.with_values({"cvd.equation": equation}).values)
        before = AT_60.in_prediabetes
        strokes = [first_event_probabilities(values, each, Effects())["first_stroke"][0] for each in (before, AT_60)]
        return of_woman(strokes[0]) / of_woman(strokes[1])

    assert ratio("score") == pytest.approx(0.56)
    terms = STUDY.values.table("prevent.stroke").by_key()
    odds_ratio = np.exp(terms["diabetes"][1] + 0.5 * terms["age_diabetes"][1])
    assert ratio("prevent") == pytest.approx(1.5 / odds_ratio, rel=0.03)


def test_the_generic_intervention_enters_the_score_while_it_lasts():
    changes = {"systolic_change": -10, "total_cholesterol_change": -25, "hdl_change": 3, "bmi_change": -2}
    changes |= {"given": True, "years": 2}
    study = PROGRESSION.with_values({"cvd.equation": "score"} | {f"generic.{key}": changes[key] for key in changes})
    effects = generic_arms(Reader(study.values), AT_60)[1].effects
    stroke = untreated_risks(study.values, AT_60, effects).stroke
    treated = LEVELS | {"sbp": 118, "tc": 150 * 0.02586, "hdl": 50 * 0.02586, "bmi": 28}
    assert of_woman(stroke, 0) == pytest.approx(risk(plain_hazard(**treated) / 10) / 2, rel=1e-4)
    assert of_woman(stroke, 2) == pytest.approx(risk(plain_hazard(**LEVELS | {"age": 62}) / 10) / 2, rel=1e-4)
    assert any("lower body mass index" in note for note in study.notes)


@pytest.mark.parametrize("equation", ["score", "prevent"])
def test_whole_runs_gain_from_lower_pressure_and_from_prevention(equation):
    changes = {"cvd.equation": equation, "cohorts.age": "55-64"}
    lower = {"generic.given": True, "generic.systolic_change": -10}
    study = PROGRESSION.with_values(changes).with_strategy("Lower", lower)
    assert study.run_strategy("Lower").qalys > study.run_strategy("Standard care").qalys
    prevention = sequela.load("diabetes-prevention").with_values(changes)
    assert prevention.run_strategy("Lifestyle").qalys > prevention.run_strategy("Placebo").qalys
