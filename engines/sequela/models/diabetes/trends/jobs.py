"""Fitting, cross-validation and fitting a user's own surveys, each with what it shows."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.trends.cautions import warnings
from sequela.models.diabetes.trends.findings import fit_fields
from sequela.models.diabetes.trends.fitting import FOLDS, PENALTIES, fitted, held_out_scores
from sequela.models.diabetes.trends.pages.common import Item, View
from sequela.models.diabetes.trends.pages.quality import quality_page
from sequela.models.diabetes.trends.pages.survey_points import overall_chart
from sequela.models.diabetes.trends.stored import Fit, fit_of
from sequela.models.diabetes.trends.survey_file import surveys_in
from sequela.models.diabetes.trends.surveys import COLUMNS, OWN_SURVEYS
from sequela.results.figures import Curves, Series
from sequela.results.findings import Column, DataTable, Findings, Page
from sequela.study.dataset import Dataset
from sequela.study.jobs import JobResult, Request
from sequela.tabular import Account

if TYPE_CHECKING:
    from sequela.base.progress import Progress
    from sequela.study.study import Study

_CROSS_VALIDATION_SHARE = 0.5


def fit_model(request: Request, progress: Progress) -> JobResult:
    return _fit(request.study, progress, Account())


def cross_validate(request: Request, progress: Progress) -> JobResult:
    account = request.account()
    study = _with_surveys(request, account) if request.file else request.study
    scores = held_out_scores(study, progress, _CROSS_VALIDATION_SHARE)
    best = int(scores.sum(axis=1).argmax())
    result = _fit(study.with_values({"fit.penalty": PENALTIES[best]}), progress, account, _CROSS_VALIDATION_SHARE)
    relative = np.column_stack([scores, scores.sum(axis=1)])
    relative -= relative[best]
    records = [
        {"penalty": each, "score": score} for each, score in zip(PENALTIES, relative[:, -1].tolist(), strict=True)
    ]
    pages = [_penalty_page(relative, PENALTIES[best]), *result.findings.pages]
    fields = {**result.findings.fields, "cross_validation": records}
    return JobResult(Findings(pages, fields, result.findings.seed), result.study)


def fit_own_surveys(request: Request, progress: Progress) -> JobResult:
    account = request.account()
    return _fit(_with_surveys(request, account), progress, account)


def _with_surveys(request: Request, account: Account) -> Study:
    surveys = surveys_in(request.study, request.file, account)
    study = request.study.with_dataset(OWN_SURVEYS, Dataset(COLUMNS, surveys.rows))
    if study.values.choice("surveys.source") == "nhanes":
        study = study.with_values({"surveys.source": "own"})
    if study.values.choice("surveys.source") == "own":
        first_year, last_year = int(surveys.years.min()), study.values.optional_integer("report.last_year")
        if study.values.integer("report.first_year") < first_year < (last_year or surveys.last_year):
            study = study.with_values({"report.first_year": first_year})
            account.note(f"Results are now reported from {first_year}, when these surveys begin.")
    return study


def _fit(study: Study, progress: Progress, account: Account, done: float = 0) -> JobResult:
    def picture(unfinished: Fit) -> Findings:
        return Findings([Page("So far", ["From the draws so far.", overall_chart(View.of(unfinished, study.values))])])

    result = fitted(study, progress, picture, done)
    view = View.of(fit_of(result), result.values)
    cautions = warnings(result, view)
    opening, *rest = quality_page(view, result.values).items
    page = Page("Fit", [*cautions, *account.items(), opening, overall_chart(view), *rest])
    fields = {**fit_fields(view.fit, cautions), **account.fields()}
    return JobResult(Findings([page], fields, view.fit.seed), result)


def _penalty_page(relative: Array, best: float) -> Page:
    """From scores with the shape (penalties, men, women and both), less those of the best penalty."""
    verdict = (
        f"A penalty of {best:g} best predicts the estimates that were left out, in {FOLDS} folds, and the model was "
        "fitted with it. A difference of less than about 2 means that the surveys hardly tell two penalties apart."
    )
    labels = {"male": "Men", "female": "Women", "both": "Both"}
    title = "Log likelihood of the estimates left out, against the best penalty's"
    series = tuple(Series(label, scores) for label, scores in zip(labels.values(), relative.T, strict=True))
    columns = [Column("penalty", "Penalty", "plain"), *(Column(*each, decimals=2) for each in labels.items())]
    rows = [[penalty, *scores] for penalty, scores in zip(PENALTIES, relative.tolist(), strict=True)]
    items: list[Item] = [verdict, Curves(title, "Penalty, as a power of 10", "Difference", np.log10(PENALTIES), series)]
    return Page("Penalty", [*items, DataTable("cross_validation", title, columns, rows)])
