import pytest
from scipy import stats

import sequela
from sequela.base.progress import Progress
from sequela.models.gonorrhea.transmission.fitting.posterior import Posterior
from sequela.models.gonorrhea.transmission.fitting.priors import PRIOR_KEYS, calibrated_inputs
from sequela.models.gonorrhea.transmission.fitting.saved_targets import targets_of
from sequela.models.gonorrhea.transmission.fitting.target_file import bundled_targets
from sequela.study.jobs import Request, jobs_of

STUDY = sequela.load("gonorrhea-screening")


def moments(prior):
    first, second = prior.first, prior.second
    by_family = {"beta": (stats.beta, first, second), "gamma": (stats.gamma, first, 0, 1 / second)}
    family, *parameters = by_family.get(prior.family, (stats.norm, first, second))
    return [family.mean(*parameters), family.std(*parameters)]


@pytest.mark.parametrize(("factor", "tolerance"), [(1, 5e-4), (0.9, 1e-9)])
def test_every_prior_has_the_mean_and_deviation_that_the_study_shows(factor, tolerance):
    values = STUDY.with_values({key: factor * STUDY.value(key).array for key in PRIOR_KEYS}).values
    for each, prior in zip(calibrated_inputs(), Posterior(values, bundled_targets()).priors.each, strict=True):
        assert moments(prior) == pytest.approx(each.moments(values), rel=tolerance), each.address
    assert sum(values.table(key).array.size for key in PRIOR_KEYS) == 2 * len(calibrated_inputs())


def test_a_calibration_follows_the_studys_priors_and_shares_with_symptoms(tmp_path):
    changes = {
        "priors.infection.asymptomatic_days[women,mean]": 150,
        "priors.infection.asymptomatic_days[women,sd]": 5,
        "targets.symptomatic_share[women,15-24,share]": 0.3,
        "targets.symptomatic_share[women,15-24,standard_error]": 0.01,
    }
    study = STUDY.with_values({"calibration.chains": 2, "calibration.iterations": 2000, **changes})
    waiting = {"priors.infection.asymptomatic_days", "targets.symptomatic_share"}

    def cautioned(study):
        return {caution.key for caution in study.cautions if "until you calibrate" in caution.text}

    def share_fitted(study):
        return study.run().tables["fit"].set_index("measure").loc["Share of reported cases with symptoms"]

    assert (cautioned(study), share_fitted(study)["years"]) == (waiting, "2010-2015")
    assert abs(share_fitted(study)["model"] - 0.3) > 0.1
    assert STUDY.value("infection.asymptomatic_days[women]") > 200
    jobs_of(study)[0].run(Request(study), Progress()).study.save(tmp_path / "mine.sequela")
    calibrated = sequela.load(tmp_path / "mine.sequela")
    assert calibrated.value("infection.asymptomatic_days[women]") == pytest.approx(150, abs=15)
    assert share_fitted(calibrated)["model"] == pytest.approx(0.3, abs=0.03)
    assert (cautioned(calibrated), targets_of(calibrated)) == (set(), bundled_targets())
    assert cautioned(calibrated.with_values({key: STUDY.value(key) for key in waiting})) == waiting


@pytest.mark.parametrize(
    ("address", "number", "words"),
    [
        ("priors.infection.symptomatic[msw,mean]", 0.99, "for MSW, no beta .* deviation below 0.0995"),
        ("priors.msm.trend[mean]", 0, "above 0 and below 1"),
        ("priors.screening.curves[msm,25-39,end,sd]", 0, "for MSM, 25-39, End, a standard deviation of 0"),
        ("targets.symptomatic_share[msm,15-24,share]", 1, "for MSM, 15-24, 1 is out of range"),
    ],
)
def test_impossible_priors_and_shares_are_refused(address, number, words):
    with pytest.raises(sequela.InputError, match=words):
        STUDY.with_values({address: number})


def test_a_share_that_is_also_in_the_file_is_refused(tmp_path):
    (tmp_path / "targets.csv").write_text("measure,group,age,year,value\nsymptomatic_share,msw,15-24,2014,0.7")
    study = STUDY.with_values({"targets.symptomatic_share[msw,15-24,share]": 0.6})
    with pytest.raises(sequela.InputError, match="also gives it for MSW, 15-24"):
        jobs_of(study)[0].run(Request(study, tmp_path / "targets.csv"), Progress())
