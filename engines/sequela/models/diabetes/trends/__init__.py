"""Trends in undiagnosed and diagnosed diabetes, fitted to surveys; see docs/diabetes-trends.md."""

from sequela.base.on_use import on_use
from sequela.models.diabetes.trends.checks import notes, problems
from sequela.study.jobs import Job
from sequela.study.model import Model
from sequela.study.study import Study

_OF_THE_SAMPLER = ("fit.sampler", "fit.draws", "fit.seed")
JOBS = (
    Job(
        "Fit the model",
        "Fits men and women to the surveys. Do this after changing the surveys, population, mortality or priors.",
        on_use(__name__, "jobs.fit_model"),
        ("fit.sampler", "fit.penalty", "fit.draws", "fit.seed"),
    ),
    Job(
        "Choose the penalty",
        "Finds how much smoothing best predicts estimates that are left out, and fits the model with it.",
        on_use(__name__, "jobs.cross_validate"),
        ("fit.sampler", "fit.draws", "fit.seed"),
    ),
    Job(
        "Fit your own surveys",
        "Fits the model to your estimates, which are then saved with the study. They replace NHANES, unless the "
        "study is set to use both.",
        on_use(__name__, "jobs.fit_own_surveys"),
        ("fit.penalty", "fit.draws", "fit.seed"),
        file_prompt="A workbook or CSV file with a row for each period, sex and age group. It needs the prevalence of "
        "diagnosed or undiagnosed diabetes or both, each with its effective sample size, standard error or 95% limits.",
        needs_file=True,
        reads=on_use(__name__, "survey_file.surveys_in"),
    ),
)

MODEL = Model[Study](
    "diabetes_trends",
    "Trends in diabetes and its diagnosis",
    findings=on_use(__name__, "findings.findings"),
    check=problems,
    notes=notes,
    idle_reason=lambda values, key: "It acts when the model is fitted." if key in _OF_THE_SAMPLER else "",
    job_inputs=_OF_THE_SAMPLER,
    comparisons=on_use(__name__, "validation.comparisons"),
    dataset_notes=on_use(__name__, "stored.fit_notes"),
)
