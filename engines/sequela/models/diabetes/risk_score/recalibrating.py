"""Validates the score on a user's follow-up data, and moves its baseline to them."""

import numpy as np

from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.models.diabetes.equations import li_score
from sequela.models.diabetes.risk_score.factors import BLOOD_TESTS, FACTORS, risk_factors
from sequela.models.diabetes.risk_score.findings import score_fields
from sequela.models.diabetes.risk_score.follow_up import SEXES, FollowUp, read_follow_up
from sequela.models.diabetes.risk_score.performance import assess, performance, performance_table
from sequela.models.diabetes.risk_score.predictions import (
    EQUATIONS,
    HARD_CVD,
    SCORE,
    YEARS,
    is_users_own,
    ten_year_risks,
)
from sequela.parameters.table import Table
from sequela.parameters.values import Values
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.study.jobs import JobResult, Request

SAME_OUTCOME = (
    f"The published score predicts a first {HARD_CVD}. If your events are of another kind, such as deaths alone, "
    "predicted and observed risks will differ for that reason, and a score fitted or recalibrated to them predicts "
    "that kind."
)


def _at_horizon(ten_year_risk: Array, data: FollowUp) -> Array:
    return 1 - (1 - ten_year_risk) ** (data.horizon_years / YEARS)


def _score_risks(values: Values, data: FollowUp) -> Array:
    return _at_horizon(ten_year_risks(values, data.people, [SCORE])[SCORE.key], data)


def validate(request: Request, progress: Progress) -> JobResult:
    progress.report(0, "Reading the file")
    data, file, words = read_follow_up(request)
    risks, results = ten_year_risks(request.study.values, data.people), {}
    for position, equation in enumerate(EQUATIONS):
        progress.stop_if_cancelled()
        progress.report(position / len(EQUATIONS), equation.label)
        if (known := np.isfinite(risks[equation.key])).any():
            results[equation] = performance(data.some(known), _at_horizon(risks[equation.key][known], data))
    if is_users_own(request.study.values):
        words.append("The score is your own. If it was fitted or recalibrated to these people, this test flatters it.")
    page, fields = assess(data, _at_horizon(risks[SCORE.key], data), "Validation", [*words, SAME_OUTCOME])
    by_label = {equation.label: each for equation, each in results.items()}
    table = performance_table("equations", "Each equation against your events", "Equation", by_label)
    fields["equations"] = {equation.key: each.fields() for equation, each in results.items()}
    return JobResult(Findings([page, Page("Other equations", [table]), file.page()], fields | file.fields()))


def recalibrate(request: Request, progress: Progress) -> JobResult:
    progress.report(0, "Reading the file")
    data, file, words = read_follow_up(request)
    progress.stop_if_cancelled()
    progress.report(0.6, "Recalibrating")
    changes, cautions = baseline_changes(request.study.values, data)
    study = request.study.with_values(changes)
    before, after = (_score_risks(each.values, data) for each in (request.study, study))
    page, fields = assess(data, after, "After recalibration", [])
    columns = [
        Column("sex", "Sex", "text"),
        *(Column(key, label, "percent", 1) for key, label in (("before", "Before"), ("after", "After"))),
        Column("observed", "Observed", "percent", 1),
        Column("baseline_survival", "New baseline survival", decimals=4),
    ]
    score = li_score.read_score(study.values)
    rows: list[list[Entry]] = []
    for sex, members in data.sexes().items():
        result = performance(data.some(members), after[members])
        survival = float(score.baseline_survival[SEXES.index(sex)])
        rows.append([sex, float(before[members].mean()), result.predicted, result.observed, survival])
    table = DataTable("recalibration", f"Mean {data.horizon_years}-year risk", columns, rows)
    pages = [Page("Recalibration", [*words, *cautions, table, SAME_OUTCOME]), page, file.page()]
    return JobResult(Findings(pages, {"score": score_fields(score)} | fields | file.fields()), study)


def baseline_changes(values: Values, data: FollowUp) -> tuple[dict[str, object], list[str]]:
    """The mean risk factors and baseline survival of these data, for every variant so that any can be chosen later."""
    groups = {SEXES.index(sex): data.some(members) for sex, members in data.sexes().items()}
    groups = {sex: group for sex, group in groups.items() if group.events[group.years <= data.horizon_years].any()}
    means, shares = (
        table.with_cells(
            {
                (row, sex): _mean_level(group, key)
                for row, key in enumerate(table.axes[0].keys)
                for sex, group in groups.items()
            }
        )
        for table in (values.table("score.population_means"), values.table("score.population_shares"))
    )
    table = values.table("score.baseline_survival")
    survival = table.array.copy()
    for row, variant in enumerate(table.axes[0].keys):
        if coefficients := li_score.coefficients_of(values, variant):
            survival[row] = li_score.read_score(values.updated({"score.variant": variant})).baseline_survival
            reference = li_score.reference_sum(coefficients, means, shares)
            for sex, group in groups.items():
                sums = li_score.sum_of_terms(coefficients, risk_factors(group.people))
                hazard = group.baseline_hazard(np.exp(sums - reference[sex]))
                survival[row, sex] = np.exp(-hazard * YEARS / data.horizon_years)
    changes: dict[str, object] = {
        "score.baseline": "given",
        "score.baseline_survival": Table(table.axes, survival),
        "score.population_means": means,
        "score.population_shares": shares,
    }
    cautions = [
        f"The data have no events in {name.lower()}, so their baseline is not from your data."
        for sex, name in enumerate(SEXES)
        if sex not in groups
    ]
    if data.horizon_years < YEARS:
        cautions.append(f"The baseline hazard of the first {data.horizon_years} years is carried on to ten.")
    return changes, cautions


def _mean_level(data: FollowUp, key: str) -> float:
    """Blood tests are in mmol/L, the second of their units."""
    levels, units = data.people[key], FACTORS[key].units
    return float((units[key in BLOOD_TESTS].from_standard(levels) if units else levels).mean())
