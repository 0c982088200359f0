import json

import numpy as np
import pytest
from scipy import stats

import sequela
from sequela import InputError, analyses
from sequela.base.progress import Progress
from sequela.models.own.fitting.likelihood import Times, fit_all, kaplan_meier
from sequela.study.jobs import Request, jobs_of

STUDY = sequela.load("own-survival")


def fitted(path, study=STUDY, **answers):
    return jobs_of(study)[0].run(Request(study, path, answers), Progress())


@pytest.fixture(scope="module")
def trial(tmp_path_factory):
    """Weibull, with shape 1.5 and a scale of 20 months; the drug's hazard ratio is 0.6."""
    draw = np.random.default_rng(4)
    treated = np.arange(1200) % 2
    months = 20 * (draw.exponential(size=1200) / 0.6**treated) ** (1 / 1.5)
    rows = (
        f"{('Placebo', 'Drug')[arm]};{min(t, 30):.3f};{int(t < 30)}".replace(".", ",")
        for arm, t in zip(treated, months, strict=True)
    )
    path = tmp_path_factory.mktemp("trial") / "trial.csv"
    path.write_text("\n".join(["Treatment;Months;Died", *rows]))
    return path


def test_the_log_likelihoods_are_scipys_and_the_largest_family_fits_best(shared_file, command):
    path = shared_file("public-data/survival/nhanes_diabetes_survival.csv")
    fits = json.loads(command("fit-survival", "own-survival", path, "--curve", "os", "--json")[1])["fits"]
    expected = {"exponential": -2660.526, "weibull": -2612.927, "weibull_ph": -2612.927, "gamma": -2615.357}
    expected |= {"gompertz": -2616.194, "loglogistic": -2619.113, "lognormal": -2640.698}
    assert {key: fits[key]["log_likelihood"] for key in expected} == pytest.approx(expected, abs=6e-4)
    assert fits["gengamma"]["log_likelihood"] > expected["weibull"]


def test_a_trial_gives_the_model_its_curve_hazard_ratio_and_joint_uncertainty(trial):
    result = fitted(trial, curve="os", family="weibull")
    found = result.findings.fields["fits"]["weibull"]["parameters"]
    weeks = 20 * 365.25 / 12 / 7
    assert found == pytest.approx({"shape": 1.5, "scale": weeks, "hazard ratio of Drug": 0.6}, rel=0.08)
    alive = result.study.run().occupancy["alive"]
    untreated = np.exp(-((2 * 365.25 / 7 / found["scale"]) ** found["shape"]))
    assert alive["Standard care"][2] == pytest.approx(untreated, rel=1e-3)
    assert alive["New treatment"][2] == pytest.approx(untreated ** found["hazard ratio of Drug"], rel=1e-3)
    assert "os_meanlog" not in result.study.inputs
    draws = analyses.sample(result.study, draws=1000).inputs
    assert np.corrcoef(draws["os_ln_scale"], draws["os_drug_ln_hr"])[0, 1] > 0.5
    again = fitted(trial, result.study, curve="os", family="gamma").study
    assert "os_ln_scale" not in again.inputs and len(again.definition.joint) == 1


def test_arms_can_have_curves_of_their_own(trial):
    study = fitted(trial, curve="os", family="lognormal", arms="separate").study
    assert study.value("os_drug_meanlog") > study.value("os_meanlog")
    with pytest.raises(InputError, match="several"):
        fitted(trial)


def test_errors_a_falling_hazard_and_kaplan_meier():
    draw = np.random.default_rng(1)
    with np.errstate(invalid="ignore"):
        times = np.nan_to_num(np.log1p(-0.5 * draw.exponential(size=3000) / 0.4) / -0.5, nan=99)
    data = Times(np.minimum(times, 8), (times < 8) * 1.0, np.zeros(3000, dtype=int))
    fits = fit_all(data)
    assert fits["gompertz"].parameters == pytest.approx([-0.5, 0.4], rel=0.08)
    assert fits["exponential"].covariance[0, 0] == pytest.approx(1 / data.events.sum(), rel=1e-4)
    rounded = data.times.round(1)
    theirs = stats.ecdf(stats.CensoredData.right_censored(rounded, data.events == 0)).sf
    corners, survival = kaplan_meier(rounded, data.events)
    assert survival[2::2] == pytest.approx(theirs.evaluate(corners[2::2]))
