"""The page on how well the sampler did, and how the fit meets the surveys."""

import numpy as np

from sequela.models.diabetes.trends.dimensions import SEX_LABELS, SEXES, STATES
from sequela.models.diabetes.trends.measures import MEASURES, PREVALENCES
from sequela.models.diabetes.trends.pages.common import AGES_COLUMN, SEX_COLUMN, Item, View
from sequela.models.diabetes.trends.pages.survey_points import age_charts
from sequela.models.diabetes.trends.predictive import LEVELS, Checks, predictive_checks
from sequela.models.diabetes.trends.stored import Fit
from sequela.models.diabetes.trends.surveys import Surveys, age_label, period_label
from sequela.parameters.values import Values
from sequela.results.figures import Curves, Series
from sequela.results.findings import Column, DataTable, Entry, Page

_SAMPLERS = {"hamiltonian": "Hamiltonian Monte Carlo", "imis": "IMIS"}


def quality_page(view: View, values: Values) -> Page:
    fit, checks = view.fit, predictive_checks(view.fit)
    count = int(checks.present[:, : len(STATES)].sum())
    opening = (
        f"Of {count} survey estimates, {checks.fitted_coverage:.1%} are inside their 95% predictive intervals, which "
        "add each survey's sampling error to the model's uncertainty."
    )
    items: list[Item] = [opening, _coverage_table(fit.setup.surveys, checks)]
    if fit.record:
        made = f"The {fit.size:,} draws were made by {_SAMPLERS[fit.sampler]} with seed {fit.seed}."
        if (fit.sampler, fit.size, fit.seed) != tuple(values[f"fit.{name}"] for name in ("sampler", "draws", "seed")):
            made += " The sampler's settings have changed since, and will apply to the next fit."
        items += [made, _sampler_table(fit)]
    items += [chart for sex in view.sexes for chart in age_charts(fit, sex)]
    return Page("Fit", [*items, _coverage_chart(checks), _estimates_table(fit.setup.surveys, checks)])


def _sampler_table(fit: Fit) -> DataTable:
    known = (
        Column("effective_size", "Effective sample size"),
        Column("r_hat", "Largest R-hat", decimals=3),
        Column("divergent_share", "Divergent", "percent", 1),
    )
    columns = [column for column in known if fit.diagnostic(column.key)]
    rows: list[list[Entry]] = [
        [SEX_LABELS[sex], *(fit.diagnostic(column.key)[sex] for column in columns)] for sex in range(len(SEXES))
    ]
    return DataTable("sampler", "The sampler, before thinning", [SEX_COLUMN, *columns], rows)


def _coverage_table(surveys: Surveys, checks: Checks) -> DataTable:
    columns = [SEX_COLUMN, *(Column(each.key, each.label, "percent", 1) for each in MEASURES[:PREVALENCES])]
    rows = []
    for sex in range(len(SEXES)):
        shares = [checks.coverage(np.outer(surveys.sexes == sex, each))[-1] for each in np.eye(PREVALENCES, dtype=bool)]
        rows.append([SEX_LABELS[sex], *(None if np.isnan(share) else float(share) for share in shares)])
    return DataTable("coverage", "Survey estimates inside their 95% predictive intervals", columns, rows)


def _coverage_chart(checks: Checks) -> Curves:
    series = [
        Series(measure.label, 100 * checks.coverage(np.arange(PREVALENCES) == position))
        for position, measure in reversed(list(enumerate(MEASURES[:PREVALENCES])))
        if checks.present[:, position].any()
    ]
    series.append(Series("Ideal", 100 * LEVELS, style="dashed"))
    title = "Coverage of the predictive intervals"
    return Curves(title, "Interval (%)", "Estimates inside (%)", 100 * LEVELS, tuple(series))


def _estimates_table(surveys: Surveys, checks: Checks) -> DataTable:
    numbers = {"survey": "Survey", "model": "Model", "low": "Predictive 95% low", "high": "Predictive 95% high"}
    columns = [Column("period", "Years", "text"), SEX_COLUMN, AGES_COLUMN, Column("measure", "Measure", "text")]
    columns += [
        *(Column(key, label, "percent", 2) for key, label in numbers.items()),
        Column("inside", "Inside", "text"),
    ]
    figures = np.stack([checks.observed, checks.expected, checks.low[-1], checks.high[-1]], axis=-1).tolist()
    years, sexes, ages, inside = surveys.years.tolist(), surveys.sexes, surveys.ages.tolist(), checks.inside[-1]
    rows = [
        [
            period_label(*years[row]),
            SEX_LABELS[sexes[row]],
            age_label(*ages[row]),
            MEASURES[state].label,
            *figures[row][state],
            "Yes" if inside[row, state] else "No",
        ]
        for row, state in np.argwhere(checks.present).tolist()
    ]
    return DataTable("survey_estimates", "Each survey estimate beside the model's", columns, rows, is_detail=True)
