import json
from contextlib import nullcontext

import numpy as np
import openpyxl
import pytest
from scipy import stats

import sequela
from sequela.base.progress import Progress
from sequela.models.gonorrhea.transmission.fitting.fit import worst_sentence
from sequela.models.gonorrhea.transmission.fitting.posterior import Posterior
from sequela.models.gonorrhea.transmission.fitting.saved_targets import as_dataset, targets_of
from sequela.models.gonorrhea.transmission.fitting.target_file import bundled_targets, read_targets
from sequela.models.gonorrhea.transmission.fitting.targets import Target
from sequela.numerics.samplers.diagnostics import split_r_hat
from sequela.study.dataset import Dataset
from sequela.study.jobs import Request, jobs_of
from tests.models.gonorrhea.transmission.twin import STRATA, Twin

STUDY = sequela.load("gonorrhea-screening")
DRAWS = STUDY.datasets["calibration"]
POSTERIOR = Posterior(STUDY.values, bundled_targets())
CENTRAL = np.array([[STUDY.value(address) for address in POSTERIOR.addresses]])
HEADER = "measure,group,age,race,year,last_year,value,standard_error\n"


def test_each_measure_is_what_its_name_says():
    twin = Twin(STUDY.values)
    flows = twin.run(3, tolerance=1e-7)[0]
    _, infected, _, reported, symptomatic = flows[1:].mean(axis=0)
    young, men, msm = twin.is_young, ~twin.is_woman, twin.is_msm
    black = np.array([each[0] == "black" for each in STRATA]) + 0.1371 * msm
    surveyed = np.where(msm, STUDY.value("survey.msm_sampling"), 1)

    def rate(flow, who):
        return flow @ who / (twin.people @ who)

    expected = {
        ("reported_rate", "men", "15-24", "black"): 1e5 * rate(reported, men * young * black),
        ("rate_ratio", "men", "all", "black"): rate(reported, men * black) / rate(reported, men),
        ("prevalence", "all", "25-39", "all"): rate(infected * surveyed, ~young),
        ("prevalence", "msm", "all", "all"): rate(infected, msm),
        ("msm_share", "men", "all", "all"): reported[msm].sum() / reported[men].sum(),
        ("symptomatic_share", "women", "all", "all"): symptomatic[~men].sum() / reported[~men].sum(),
        ("same_age_share", "men", "15-24", "all"): (
            twin.partnerships[men & young][:, young].sum() / twin.partnerships[men & young].sum()
        ),
    }
    posterior = Posterior(STUDY.values, [Target(*who, 2001, 2002, 0.5, 0.1) for who in expected])
    assert posterior.predicted(CENTRAL)[0] == pytest.approx(list(expected.values()), rel=1e-3)


def test_the_density_is_the_appendixs_likelihood_times_the_priors_and_their_jacobians():
    def by_scipy(natural):
        total = 0
        for target, mean in zip(POSTERIOR.targets, POSTERIOR.predicted(natural[None])[0], strict=True):
            if target.measure == "rate_ratio":
                total += stats.norm.logpdf(target.value, mean, target.standard_error)
            else:
                value, mean, error = np.array([target.value, mean, target.standard_error]) / target.ceiling
                size = mean * (1 - mean) / error**2 - 1
                total += stats.beta.logpdf(value, mean * size, (1 - mean) * size)
        for prior, x in zip(POSTERIOR.priors.each, natural, strict=True):
            if prior.family == "beta":
                total += stats.beta.logpdf(x, prior.first, prior.second) + np.log(x * (1 - x))
            elif prior.family == "gamma":
                total += stats.gamma.logpdf(x, prior.first, scale=1 / prior.second) + np.log(x)
            else:
                total += stats.norm.logpdf(x, prior.first, prior.second) + np.log(x)
        return total

    draws = DRAWS.array[[0, 400, 900]]
    ours = POSTERIOR.log_density(POSTERIOR.priors.unbounded(draws))
    assert np.diff(ours) == pytest.approx(np.diff([by_scipy(each) for each in draws]), abs=1e-6)


def test_the_shipped_chains_agree_and_the_example_stands_for_them():
    assert DRAWS.columns == POSTERIOR.addresses
    predicted = POSTERIOR.predicted(DRAWS.array)
    assert split_r_hat(predicted.reshape(STUDY.value("calibration.chains"), -1, predicted.shape[1])).max() < 1.1
    assert (np.abs(POSTERIOR.predicted(CENTRAL)[0] - predicted.mean(axis=0)) < 0.25 * predicted.std(axis=0)).all()
    assert (np.abs(CENTRAL[0] - DRAWS.array.mean(axis=0)) < 0.5 * DRAWS.array.std(axis=0)).all()


class StopsEarly(Progress):
    def report(self, fraction, message="", so_far=None):
        if so_far and fraction >= 0.2:
            self.pages = [page.title for page in so_far().pages]
            self.cancel()


def test_the_job_can_be_stopped_and_resumed_but_only_on_the_same_problem():
    (job,), progress = jobs_of(STUDY), StopsEarly()
    study = STUDY.with_values({"calibration.chains": 2, "calibration.iterations": 2000})
    stopped = job.run(Request(study), progress)
    assert (stopped.study, stopped.findings.fields["iterations"], progress.pages) == (None, 400, ["Traces", "Fit"])
    resumed = job.run(Request(study, resume_from=stopped.resume_from), Progress())
    assert (resumed.findings.fields["iterations"], resumed.findings.fields["converged"]) == (2000, False)
    assert "do not agree yet" in resumed.findings.pages[0].items[0]
    assert resumed.study.datasets["calibration"].array.shape == (10, 107)
    assert job.run(Request(resumed.study, resume_from=resumed.resume_from), Progress()).resume_from.iterations == 4000
    with pytest.raises(sequela.InputError, match="cannot be resumed"):
        job.run(Request(study.with_values({"population.msm_share": 0.05}), resume_from=resumed.resume_from), Progress())


def test_a_state_calibrates_to_its_own_workbook(command, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["State surveillance"])
    book.active.append(["Measure", "Sex", "Age group", "Year", "Value", "Notes"])
    rates = {("Female", "15–24"): 1100, ("Female", "25-39"): 380, ("Male", "15-24"): 800, ("Male", "25-39"): 600}
    for (sex, age), rate in rates.items():
        for year in range(2018, 2023):
            book.active.append(["Reported rate", sex, age, year, rate, "provisional"])
    book.save(tmp_path / "targets.xlsx")
    words = [
        "calibrate",
        "gonorrhea-screening",
        "--targets",
        tmp_path / "targets.xlsx",
        "--chains=2",
        "--iterations=2000",
    ]
    code, _, error = command(*words)
    assert (code, "make the calibration period cover them" in error) == (2, True)
    years = {"history.first_year": 2018, "history.last_year": 2022, "settings.start_year": 2023}
    words += [f"--set={key}={year}" for key, year in years.items()]
    words += ["--json", "--checkpoint", tmp_path / "chains.npz", "--save", tmp_path / "state.sequela"]
    code, output, _ = command(*words, "-o", tmp_path / "draws.csv")
    assert (code, json.loads(output)["share_of_rates_within_20_percent"]) == (0, 1)
    calibrated = sequela.load(tmp_path / "state.sequela")
    assert targets_of(calibrated) == read_targets(tmp_path / "targets.xlsx")
    assert calibrated.run().tables["fit"]["difference"].abs().max() < 0.2
    saved = np.loadtxt(tmp_path / "draws.csv", delimiter=",", skiprows=1)
    assert np.array_equal(saved, calibrated.datasets["calibration"].array)
    assert calibrated.sources["msm.trend"] == 'Found by "Calibration" in Sequela, from targets.xlsx'
    assert json.loads(command(*words, "-o", tmp_path / "report.xlsx")[1])["iterations"] == 4000
    assert "Traces" in openpyxl.load_workbook(tmp_path / "report.xlsx", read_only=True).sheetnames
    unsettled, _, national, _, settings = sequela.load(tmp_path / "report.xlsx").notes
    assert "still for the nation's 107,246,434 people" in national
    calibrated = calibrated.with_values({"settings.population_size": 950_000})
    assert not any("nation's" in note for note in calibrated.notes)
    assert "chains did not agree" in unsettled and "when the calibration is run" in settings
    assert "other values of: Share of men" in calibrated.with_values({"population.msm_share": 0.05}).notes[1]


def test_a_calibration_stopped_in_its_warm_up_keeps_its_chains_and_saves_no_study(command, tmp_path, monkeypatch):
    monkeypatch.setattr("sequela_app.commands.calibrate.terminal_progress", lambda: nullcontext(StopsEarly()))
    files = ["--checkpoint", tmp_path / "chains.npz", "--save", tmp_path / "a.sequela", "-o", tmp_path / "a.csv"]
    code, output, _ = command("calibrate", "gonorrhea-screening", "--chains=2", "--iterations=2000", *files)
    assert (code, "No study or results were written" in output) == (130, True)
    assert [path.name for path in tmp_path.iterdir()] == ["chains.npz"]


def test_changes_since_the_calibration_are_noted():
    held, fitted = STUDY.with_values({"partners.relative[msm,15-24,low]": 2, "infection.symptomatic[women]": 0.4}).notes
    assert "other values of: Relative rate of partner change (partners.relative). " in held
    assert "changed in: Share of infections with symptoms (infection.symptomatic). " in fitted


def test_a_target_in_the_wrong_unit_is_named():
    targets = [*bundled_targets(), Target("prevalence", "msw", "all", "all", 2010, 2010, 0.2, 0.02)]
    sentence = worst_sentence(targets, Posterior(STUDY.values, targets).predicted(CENTRAL))
    assert '"Prevalence: MSW, 2010". It is 0.2 and the model gives 0.00' in sentence


def test_a_search_that_finds_no_epidemic_is_explained(monkeypatch):
    monkeypatch.setattr(Posterior, "predicted", lambda self, natural: np.zeros((len(natural), len(self.targets))))
    with pytest.raises(sequela.InputError, match="no epidemic comes near"):
        jobs_of(STUDY)[0].run(Request(STUDY), Progress())


def test_the_template_reads_back_as_the_bundled_targets(command, tmp_path):
    assert command("calibrate", "gonorrhea-screening", "--write-targets", tmp_path / "targets.csv")[0] == 0
    assert read_targets(tmp_path / "targets.csv") == bundled_targets()
    # A value typed over the nation's must not inherit its standard error.
    assert (tmp_path / "targets.csv").read_text().splitlines()[1] == "reported_rate,women,15-24,all,2000,,663.9,"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("measure,year,value,county\nreported_rate,2010,5,Cook\nreported_rate,2011,5,Lake", "rows for Cook, Lake"),
        ("Indicator,Year,Rate per 100000\nChlamydia,2010,500", 'about "Chlamydia"'),
        ("measure,year,cases\nreported_rate,2010,5", 'no heading is known for "Value"'),
        ("year,value\n2010,5", "does not say so"),
        (HEADER + "incidence,all,all,all,2010,,5,", '"incidence" is not known'),
        (HEADER + "reported_rate,all,15-19,all,2010,,5,", "Use one of all, 15-24, 25-39"),
        (HEADER + "reported_rate,all,all,all,2010,,0.003,", "not a proportion"),
        (HEADER + "msm_share,men,all,all,2010,,55,", "a share between 0 and 1"),
        (HEADER + "msm_share,men,all,all,2010,,0.55,2.5", "does not suit"),
        (HEADER + "rate_ratio,men,all,all,2010,,3,", "Name the race"),
        (HEADER + "reported_rate,all,all,all,2010,2009,5,", "no span of years"),
        (HEADER + "reported_rate,all,all,all,2010,,5,\nreported_rate,,,,2010,,6,", "an earlier row"),
    ],
)
def test_faulty_targets_are_refused(tmp_path, text, words):
    (tmp_path / "targets.csv").write_text(text)
    with pytest.raises(sequela.InputError, match=words):
        read_targets(tmp_path / "targets.csv")


def test_the_command_finds_slips_before_it_starts(command, tmp_path):
    (tmp_path / "notes.npz").write_text("mine")
    for words, fault in [
        (["diabetes-2017"], "not for its model"),
        (["gonorrhea-screening", "--save", tmp_path / "absent" / "a.sequela"], "folder is missing"),
        (["gonorrhea-screening", "-o", tmp_path / "a.sequela"], "with .xlsx or .csv"),
        (["gonorrhea-screening", "--checkpoint", tmp_path / "notes.npz"], "not a calibration's checkpoint"),
        (["gonorrhea-screening", "--chains", "1"], "from 2 to 16"),
    ]:
        code, _, error = command("calibrate", *words)
        assert (code, fault in error) == (2, True)
    assert (tmp_path / "notes.npz").read_text() == "mine"


def test_targets_as_atlasplus_exports_them(tmp_path):
    lines = ["Title: Gonorrhea", "", "Indicator,Year,Geography,Sex,Age Group,Cases,Rate per 100000,Population"]
    lines += ['Gonorrhea,2020 (COVID-19 Pandemic),Ohio,Female,15-24,"9,000","1,200.5","750,000"']
    lines += [
        "Gonorrhea,2021,Ohio,Male,15-24,Data suppressed,Data suppressed,1",
        "Chlamydia,2021,Ohio,Male,15-24,5,9,1",
    ]
    (tmp_path / "long.csv").write_text("\n".join(lines))
    (tmp_path / "wide.csv").write_text("Measure,Sex,Age,2020,2021\nReported rate,Women,15-24,1200.5,NA\n")
    (target,) = read_targets(tmp_path / "long.csv")
    assert (target.group, target.year, target.value) == ("women", 2020, 1200.5)
    assert read_targets(tmp_path / "wide.csv") == (target,)


@pytest.mark.parametrize(
    ("more", "unfitted"),
    [
        ([], ["is by race", "tells MSM"]),
        ([Target("reported_rate", "women", "all", "black", 2015, 2015, 900, 90)], ["no prevalence", "tells MSM"]),
        ([Target("prevalence", "women", "all", "black", 2015, 2015, 0.02, 0.005)], ["tells MSM"]),
        ([Target("msm_share", "men", "all", "all", 2015, 2015, 0.4, 0.04)], ["is by race"]),
    ],
)
def test_groups_that_a_user_s_targets_leave_unfitted_are_named(more, unfitted):
    targets = [Target("reported_rate", "women", "15-24", "all", 2015, 2015, 600, 60), *more]
    said = " ".join(each.text for each in STUDY.with_dataset("targets", as_dataset(targets)).quick_cautions)
    assert [words for words in ("is by race", "no prevalence", "tells MSM") if words in said] == unfitted


@pytest.mark.parametrize(("column", "number"), [("race", -1), ("group", 1.5), ("value", -600)])
def test_a_saved_target_that_was_edited_into_nonsense_is_refused(column, number):
    saved = as_dataset(bundled_targets())
    edited = saved.array.copy()
    edited[0, saved.columns.index(column)] = number
    with pytest.raises(sequela.InputError, match="damaged"):
        targets_of(STUDY.with_dataset("targets", Dataset(saved.columns, edited)))
