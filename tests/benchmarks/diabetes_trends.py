"""The trend model's speed, and how well it recovers known rates: `python -m tests.benchmarks.diabetes_trends`."""

import os

# The fit's two threads are its two cores.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import itertools
import time
from concurrent.futures import ThreadPoolExecutor

import sequela
from sequela.base.progress import Progress
from sequela.models.diabetes.trends.likelihood import Likelihood
from sequela.models.diabetes.trends.measures import MEASURES
from sequela.models.diabetes.trends.stored import fit_of
from sequela.study.jobs import Request, jobs_of
from tests.benchmarks.timing import best_seconds, print_machine, seconds
from tests.models.diabetes.trends.plain_model import Course, parts_of
from tests.models.diabetes.trends.recovery import recover, summary

STUDY = sequela.load("diabetes-trends")
SIMULATED_SURVEYS = 20


def time_likelihood():
    fit = fit_of(STUDY)
    likelihood, draws = Likelihood(fit.setup, 0), fit.draws(0)
    parts = parts_of(fit.setup, 0, draws[0])
    works = {"plain": lambda: Course(*parts), "kernel": lambda: likelihood.values_and_gradients(draws)}
    best = best_seconds(works, rounds=5)
    print(f"The likelihood with its {draws.shape[1]} derivatives: {1e6 * best['kernel'] / len(draws):.0f} µs")
    print(f"  baseline, one run of the plain model's matrices, without derivatives: {1e6 * best['plain']:,.0f} µs")


def time_fit(label, changes):
    start = time.perf_counter()
    fit = jobs_of(STUDY)[0].run(Request(STUDY.with_values(changes)), Progress()).findings.fields["fit"]
    print(
        f"{label}: {time.perf_counter() - start:.1f} s (target 180), effective sample size "
        f"{fit['effective_sample_size']:.0f} (target 400), {fit['coverage']:.1%} of estimates inside (target 90%)"
    )


def time_edits():
    STUDY.run()
    for label, key in (("a scenario", "projection.incidence_change"), ("the penalty (a preview)", "fit.penalty")):
        values = itertools.count(0.5, 0.1)
        best = min(seconds(STUDY.with_values({key: next(values)}).run) for _ in range(3))
        print(f"Results after editing {label}: {1000 * best:.0f} ms")


def show_recovery():
    with ThreadPoolExecutor(2) as pool:
        results = summary(list(pool.map(recover, range(SIMULATED_SURVEYS))))
    print(f"Known rates from {2 * SIMULATED_SURVEYS} simulated populations, surveyed as NHANES is (target 95% inside):")
    for measure, coverage, bias, error in zip(MEASURES, *results, strict=True):
        print(f"  {measure.label:<22}{coverage:6.1%} inside, bias {bias:+.1%}, root mean square error {error:.1%}")


if __name__ == "__main__":
    print_machine()
    time_likelihood()
    time_edits()
    time_fit("Both sexes fitted", {})
    time_fit("  with the later cycles", {"surveys.later_cycles": True})
    time_fit("  baseline, by IMIS", {"fit.sampler": "imis"})
    show_recovery()
