"""The work on users' files. Its libraries load only when a job runs."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from sequela.base.on_use import on_use
from sequela.study.jobs import Job, Question
from sequela.study.study import Study


def _questions(with_follow_up: bool, study: Study, path: Path) -> Sequence[Question]:
    from sequela.models.diabetes.risk_score.mapping import fields_for
    from sequela.models.file_columns import file_questions

    return file_questions(path, fields_for(with_follow_up))


_ROWS = (
    "A workbook or CSV file with a row for each person with diabetes: age, sex, smoking, body mass index, systolic "
    "pressure, total and HDL cholesterol, fasting glucose, and whether they take blood pressure and diabetes drugs."
)
_FOLLOW_UP = ("score.variant", "follow_up.eligible_only", "follow_up.longest_years", "follow_up.horizon_years")
_REFIT = ("strata", "ties", "choose_terms", "cross_validate", "seed")
_follow_up_job = partial(
    Job,
    file_prompt=f"{_ROWS} Also whether each had an event, and the time until it or until they were last seen.",
    needs_file=True,
    questions=partial(_questions, True),
)

JOBS = (
    Job(
        "Score a file",
        "Gives everyone in a file a ten-year risk, by each equation that its columns allow.",
        on_use(__package__, "scoring.score_file"),
        ("score.variant",),
        _ROWS,
        needs_file=True,
        questions=partial(_questions, False),
    ),
    _follow_up_job(
        "Validate the score",
        "Compares the score as it stands, and the other equations, with what happened to your cohort.",
        on_use(__package__, "recalibrating.validate"),
        _FOLLOW_UP,
    ),
    _follow_up_job(
        "Recalibrate the score",
        "Keeps the coefficients, and takes the baseline and the mean risk factors from your cohort.",
        on_use(__package__, "recalibrating.recalibrate"),
        _FOLLOW_UP,
    ),
    _follow_up_job(
        "Refit the score",
        "Fits the stratified Cox model to your cohort, tests proportional hazards and cross-validates it.",
        on_use(__package__, "refitting.refit"),
        (*_FOLLOW_UP, *(f"refit.{name}" for name in _REFIT)),
    ),
)
