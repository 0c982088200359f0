import json
import threading

import numpy as np
import openpyxl
import pytest

import sequela
from sequela.base.progress import CancelledError, Progress
from sequela.models.diabetes.trends import fitting
from sequela.models.diabetes.trends.likelihood import posterior
from sequela.models.diabetes.trends.stored import fit_of, with_fit
from sequela.numerics.samplers import imis
from sequela.numerics.samplers.posterior import Sample
from sequela.study.jobs import Request, jobs_of
from tests.models.diabetes.trends.example_fits import write_fits
from tests.models.diabetes.trends.recovery import recover, summary

STUDY = sequela.load("diabetes-trends")
FIT = jobs_of(STUDY)[0]


def test_known_rates_are_recovered_with_honest_intervals():
    """Six simulated populations are few, so the limits are wide; the benchmark has forty."""
    recoveries = [recover(seed) for seed in range(3)]
    coverage, bias, error = summary(recoveries)
    assert coverage.min() > 0.85
    assert np.abs(bias).max() < 0.1
    # The truths' levels alone vary by 0.25, so the prior could not do this.
    assert error.max() < 0.15


def test_a_new_fit_agrees_with_the_stored_one(command, tmp_path):
    words = ("fit", "diabetes-trends", "--set", "fit.seed=7", "--json", "-o", tmp_path / "fit.xlsx")
    code, output, _ = command(*words, "--save", tmp_path / "new.sequela")
    assert (code, json.loads(output)["warnings"]) == (0, [])
    assert json.loads(output)["fit"]["effective_sample_size"] >= 600
    study = sequela.load(tmp_path / "new.sequela")
    new, stored = fit_of(study).dataset.array, fit_of(STUDY).dataset.array
    assert (fit_of(study).seed, np.array_equal(new, stored)) == (7, False)
    assert np.abs((new.mean(axis=0) - stored.mean(axis=0)) / stored.std(axis=0)).max() < 4.5 * np.sqrt(2 / 500)
    assert "Fit" in openpyxl.load_workbook(tmp_path / "fit.xlsx", read_only=True).sheetnames
    write_fits(study, tmp_path)
    assert np.array_equal(np.loadtxt(tmp_path / "nhanes_draws.csv", delimiter=",", skiprows=1), new)


def test_imis_agrees_with_the_chains():
    stored = fit_of(STUDY)
    sample = imis.sample(
        posterior(stored.setup, 1), 600, np.random.default_rng(0), effort=imis.Effort(2000, 2, 4000, 1)
    )
    errors = (sample.draws.mean(axis=0) - stored.draws(1).mean(axis=0)) / stored.draws(1).std(axis=0)
    assert sample.effective_size > 20
    assert np.sqrt((errors**2).mean()) < 2 * np.sqrt(1 / sample.effective_size + 2 / 600)


@pytest.mark.parametrize(
    ("sampler", "diagnostics", "warning"),
    [("imis", (12,), "only 12"), ("hamiltonian", (700, 1.2), "do not agree"), ("hamiltonian", (700, 1, 0.2), "20%")],
)
def test_a_weak_fit_is_flagged(sampler, diagnostics, warning):
    samples = [Sample(fit_of(STUDY).draws(sex), *diagnostics) for sex in range(2)]
    (found,) = with_fit(STUDY.with_values({"fit.sampler": sampler}), samples).run().findings.fields["warnings"]
    assert warning in found


def test_a_poor_fit_is_flagged():
    samples = [Sample(fit_of(STUDY).draws(1 - sex) + 0.3, 700, 1) for sex in range(2)]
    assert "fits poorly" in with_fit(STUDY, samples).run().findings.fields["warnings"][0]


def test_a_fit_shows_its_draws_so_far_and_can_be_cancelled():
    pictures, threads = [], threading.active_count()

    class Impatient(Progress):
        def report(self, fraction, message="", so_far=None):
            if so_far:
                pictures.append(so_far())
                self.cancel()

    with pytest.raises(CancelledError):
        FIT.run(Request(STUDY), Impatient())
    assert pictures[0].pages[0].items[1].title.startswith("Prevalence in all adults")
    assert threading.active_count() == threads


def test_cross_validation_follows_the_bends_in_the_data(monkeypatch):
    monkeypatch.setattr(fitting, "PENALTIES", (0.3, 1000))
    wave = 1 + 0.5 * np.sin(np.arange(12) * 0.9)[:, None, None]
    wavy = {"surveys.undiagnosed": STUDY.value("surveys.undiagnosed").array.mean(axis=0) * wave}
    wavy["surveys.undiagnosed_size"] = 5000
    assert fitting.held_out_scores(STUDY, Progress()).sum(axis=1).argmax() == 1
    assert fitting.held_out_scores(STUDY.with_values(wavy), Progress()).sum(axis=1).argmax() == 0


def test_the_default_penalty_is_the_one_that_cross_validation_chooses(command):
    result = json.loads(command("fit", "diabetes-trends", "--set", "fit.penalty=1", "--cross-validate", "--json")[1])
    assert (result["fitted"], result["fit"]["penalty"]) == (True, STUDY.value("fit.penalty"))
    assert max(each["score"] for each in result["cross_validation"]) == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("diabetes-2017",), "Use diabetes-trends"),
        (("diabetes-trends", "-o", "fit.sequela"), "End its name with .xlsx"),
        (("diabetes-trends", "--save", "nowhere/fit.sequela"), "folder is missing"),
        (("diabetes-trends", "--column", "sex=Gender"), "no file for it"),
        (("diabetes-trends", "--surveys", "nowhere.csv"), "no such file"),
    ],
)
def test_the_command_refuses_before_it_fits(command, words, message):
    code, output, error = command("fit", *words)
    assert (code, output, message in error) == (2, "", True)
