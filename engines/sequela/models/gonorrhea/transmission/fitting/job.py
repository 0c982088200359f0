"""Runs a calibration, and puts what it found into the study."""

import hashlib
from dataclasses import replace

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.models.gonorrhea.transmission.fitting import saved_targets
from sequela.models.gonorrhea.transmission.fitting.entered_targets import with_entered
from sequela.models.gonorrhea.transmission.fitting.posterior import Posterior
from sequela.models.gonorrhea.transmission.fitting.record import TARGETS, with_record
from sequela.models.gonorrhea.transmission.fitting.summary import so_far, summary, unfinished
from sequela.models.gonorrhea.transmission.fitting.target_file import read_targets
from sequela.numerics.samplers.diagnostics import FEWEST_DRAWS
from sequela.numerics.samplers.metropolis import Chains, advance, start
from sequela.parameters.address import split_address
from sequela.study.dataset import Dataset
from sequela.study.jobs import JobResult, Request
from sequela.study.study import Study

KEPT_DRAWS = 1000
LONGEST_WARM_UP = 50_000
_FIGURES = 5


def calibrate(request: Request, progress: Progress) -> JobResult:
    """Chains that were stopped go on to the study's number of iterations; finished ones do that many more."""
    study, account = request.study, request.account()
    targets = read_targets(request.file, account) if request.file else saved_targets.targets_of(study)
    posterior = Posterior(study.values, with_entered(study.values, targets))
    iterations = study.values.integer("calibration.iterations")
    progress.report(0, "Finding the best fit")
    chains = _chains(posterior, request.resume_from, iterations)
    goal = iterations if chains.iterations < iterations else chains.iterations + iterations
    while chains.iterations < goal and not progress.cancelled:
        chains = advance(posterior.log_density, chains)
        message = f"{'Sampling' if chains.is_warm else 'Warming up'}: iteration {chains.iterations:,} of {goal:,}"
        progress.report(min(chains.iterations / goal, 1), message, lambda now=chains: so_far(posterior, now))  # type: ignore[misc]
    if chains.blocks < chains.warm_up_blocks + FEWEST_DRAWS:
        return JobResult(unfinished(posterior, chains), resume_from=chains)
    draws = _rounded(posterior.priors.natural(chains.draws(KEPT_DRAWS // len(chains.positions[0]))))
    findings = account.added_to(summary(posterior, chains, draws))
    study = _calibrated(request, posterior, draws.reshape(-1, draws.shape[-1]))
    if request.file:
        study = study.with_dataset(TARGETS, saved_targets.as_dataset(targets))
    return JobResult(findings, with_record(study, bool(findings.fields["converged"])), chains)


def _calibrated(request: Request, posterior: Posterior, draws: Array) -> Study:
    central = _rounded(posterior.central(draws)).tolist()
    study = request.study.with_values(dict(zip(posterior.addresses, central, strict=True)))
    study = study.with_dataset(study.model.joint_draws, Dataset(posterior.addresses, draws))
    source = request.source("Calibration")
    for key in dict.fromkeys(split_address(address)[0] for address in posterior.addresses):
        study = study.with_source(key, source)
    return study


def _chains(posterior: Posterior, earlier: object, iterations: int) -> Chains:
    count, seed = (posterior.values.integer(f"calibration.{name}") for name in ("chains", "seed"))
    description = repr((posterior.targets, posterior.addresses, posterior.priors.each, count, seed))
    problem = hashlib.sha256(description.encode() + posterior.fixed_inputs.tobytes()).hexdigest()
    if earlier is None:
        warm_up = min(iterations // 2, LONGEST_WARM_UP)
        try:
            return replace(start(posterior.log_density, *posterior.mode(), count, warm_up, seed), problem=problem)
        except ValueError:  # nothing finite or no curvature, which is so at the very edge of extinction
            remedy = "Check their units (reported cases are per 100,000 people), the population and the priors."
            raise InputError(Problem("Calibration targets", "no epidemic comes near them", remedy)) from None
    if not isinstance(earlier, Chains) or earlier.problem != problem:
        fault = "it cannot be resumed, because its targets, priors, seed, number of chains or fixed inputs have changed"
        raise InputError(Problem("Calibration", fault, "Change them back, or start a new calibration."))
    return earlier


def _rounded(numbers: Array) -> Array:
    """Further figures would only lengthen the study's file."""
    return np.array([float(f"{number:.{_FIGURES}g}") for number in numbers.ravel().tolist()]).reshape(numbers.shape)
