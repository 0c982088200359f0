"""Trends in undiagnosed and diagnosed diabetes, fitted to surveys; see docs/diabetes-trends.md.

Listing and editing inputs should not wait for numba to load, so each entry point imports its own code.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

from sequela.models.diabetes_trends.checks import notes, problems
from sequela.progress import Progress
from sequela.results.comparison import Comparison
from sequela.results.findings import Findings
from sequela.results.outcome import Outcome
from sequela.study.jobs import Job, JobResult, Question, Request
from sequela.study.model import Model
from sequela.study.study import Study


def _findings(study: Study, outcomes: Mapping[str, Outcome]) -> Findings:
    from sequela.models.diabetes_trends.findings import findings

    return findings(study)


def _comparisons() -> list[Comparison]:
    from sequela.models.diabetes_trends.validation import comparisons

    return comparisons()


def _fit_notes(study: Study) -> list[str]:
    from sequela.models.diabetes_trends.stored import fit_notes

    return fit_notes(study)


def _fit_model(request: Request, progress: Progress) -> JobResult:
    from sequela.models.diabetes_trends.jobs import fit_model

    return fit_model(request, progress)


def _cross_validate(request: Request, progress: Progress) -> JobResult:
    from sequela.models.diabetes_trends.jobs import cross_validate

    return cross_validate(request, progress)


def _fit_own_surveys(request: Request, progress: Progress) -> JobResult:
    from sequela.models.diabetes_trends.jobs import fit_own_surveys

    return fit_own_surveys(request, progress)


def _questions(study: Study, path: Path) -> Sequence[Question]:
    from sequela.models.diabetes_trends.survey_columns import FIELDS
    from sequela.models.file_columns import file_questions

    return file_questions(path, FIELDS)


_JOBS = (
    Job(
        "Fit the model",
        "Fits men and women to the surveys. Do this after changing the surveys, population, mortality or priors.",
        _fit_model,
        ("fit.sampler", "fit.penalty", "fit.draws", "fit.seed"),
    ),
    Job(
        "Choose the penalty",
        "Finds how much smoothing best predicts estimates that are left out, and fits the model with it.",
        _cross_validate,
        ("fit.sampler", "fit.draws", "fit.seed"),
    ),
    Job(
        "Fit your own surveys",
        "Fits the model to your estimates, which are then saved with the study. They replace NHANES, unless the "
        "study is set to use both.",
        _fit_own_surveys,
        ("fit.penalty", "fit.draws", "fit.seed"),
        file_prompt="A workbook or CSV file with a row for each period, sex and age group. It needs the prevalence of "
        "diagnosed or undiagnosed diabetes or both, each with its effective sample size or standard error.",
        needs_file=True,
        questions=_questions,
    ),
)

MODEL = Model(
    "diabetes_trends",
    "Trends in diabetes and its diagnosis",
    findings=_findings,
    check=problems,
    notes=notes,
    jobs=_JOBS,
    comparisons=_comparisons,
    dataset_notes=_fit_notes,
)
