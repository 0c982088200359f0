"""Fits men and women side by side, and chooses the penalty by cross-validation."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import TYPE_CHECKING

import numpy as np

from sequela.base import blas
from sequela.base.frozen import Array
from sequela.base.progress import CancelledError, Progress
from sequela.models.diabetes.trends.dimensions import SEXES
from sequela.models.diabetes.trends.likelihood import Likelihood, posterior
from sequela.models.diabetes.trends.setup import Setup
from sequela.models.diabetes.trends.stored import Fit, unfinished_fit, with_fit
from sequela.numerics.samplers import hamiltonian, imis
from sequela.numerics.samplers.posterior import Sample

if TYPE_CHECKING:
    from sequela.results.findings import Findings
    from sequela.study.study import Study

FOLDS = 7
PENALTIES = (0.3, 1, 3, 10, 30, 100, 300, 1000, 10_000)
_SECONDS_BETWEEN_REPORTS = 0.1


def fitted(study: Study, progress: Progress, picture: Callable[[Fit], Findings], done: float = 0) -> Study:
    """The study with a new fit. `done` is the fraction of the whole job that came before."""
    setup, values = Setup.of(study), study.values
    sampler = imis.sample if values.choice("fit.sampler") == "imis" else hamiltonian.sample
    fractions, latest, abandoned = [0.0] * len(SEXES), dict[int, Array](), threading.Event()

    def fit_sex(sex: int) -> Sample:
        def watch(fraction: float, draws: Array) -> None:
            if progress.cancelled or abandoned.is_set():
                raise CancelledError
            fractions[sex], latest[sex] = fraction, draws

        random = np.random.default_rng([values.integer("fit.seed"), sex])
        sample = sampler(posterior(setup, sex), values.integer("fit.draws"), random, watch)
        fractions[sex] = 1
        return sample

    def so_far() -> Findings:
        return picture(unfinished_fit(setup, [latest[sex] for sex in range(len(SEXES))]))

    with ThreadPoolExecutor(len(SEXES) if blas.IS_SAFE_IN_THREADS else 1) as pool:
        try:
            futures = [pool.submit(fit_sex, sex) for sex in range(len(SEXES))]
            while True:
                fraction = done + (1 - done) * sum(fractions) / len(SEXES)
                progress.report(fraction, "Fitting men and women", so_far if len(latest) == len(SEXES) else None)
                finished, running = wait(futures, _SECONDS_BETWEEN_REPORTS, FIRST_EXCEPTION)
                for future in finished:
                    future.result()
                if not running:
                    return with_fit(study, [future.result() for future in futures])
        finally:
            abandoned.set()


def held_out_scores(study: Study, progress: Progress, share: float = 1) -> Array:
    """The log likelihood of each fold at the mode that the others give, summed: shape (penalties, sexes).

    `share` is this work's fraction of the whole job.
    """
    scores = np.zeros((len(PENALTIES), len(SEXES)))
    for row, penalty in enumerate(PENALTIES):
        setup = Setup.of(study.with_values({"fit.penalty": penalty}))
        progress.report(share * row / len(PENALTIES), f"Cross-validating a penalty of {penalty:g}")
        for sex in range(len(SEXES)):
            surveys = setup.surveys.of_sex(sex)
            random = np.random.default_rng([study.values.integer("fit.seed"), sex])
            folds = random.permutation(len(surveys.rows)) % FOLDS
            for fold in np.unique(folds):
                progress.stop_if_cancelled()
                mode = posterior(setup, sex, surveys.where(folds != fold)).mode()
                scores[row, sex] += Likelihood(setup, sex, surveys.where(folds == fold)).values(mode[None])[0]
    return scores
