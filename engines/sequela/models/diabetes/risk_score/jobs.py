"""The work on users' files. Its libraries load only when a job runs."""

from functools import partial

from sequela.base.on_use import on_use
from sequela.study.jobs import Job

_read_people = on_use(__package__, "reading.read_people")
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
    reads=lambda study, path, account: _read_people(study, path, account, True),
)

JOBS = (
    Job(
        "Score a file",
        "Gives everyone in a file a ten-year risk, by each equation that its columns allow.",
        on_use(__package__, "scoring.score_file"),
        ("score.variant",),
        _ROWS,
        needs_file=True,
        reads=_read_people,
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
