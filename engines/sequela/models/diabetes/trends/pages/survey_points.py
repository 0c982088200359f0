"""The fitted curves over the survey estimates."""

from functools import lru_cache

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.trends.demography import residents
from sequela.models.diabetes.trends.dimensions import AGE_COUNT, FIRST_YEAR, SEX_LABELS, YOUNGEST
from sequela.models.diabetes.trends.likelihood import Likelihood
from sequela.models.diabetes.trends.measures import CRUDE, MEASURES, PREVALENCES, estimate
from sequela.models.diabetes.trends.pages.common import View, band
from sequela.models.diabetes.trends.predictive import presence, with_sum
from sequela.models.diabetes.trends.stored import Fit
from sequela.models.diabetes.trends.surveys import COLUMNS, Surveys, age_label
from sequela.results.figures import Curves, Series

_Z = 1.96
_MOST_AGE_GROUPS = 8


def overall_chart(view: View) -> Curves:
    """Its points are the periods whose age groups cover every age once, weighted by their residents."""
    setup, points = view.fit.setup, []
    people = residents(setup.values, setup.last_year)
    shown = setup.surveys.where(np.isin(setup.surveys.sexes, view.sexes))
    for first, last in np.unique(shown.years, axis=0):
        period = shown.where((shown.years == (first, last)).all(axis=1))
        covered = np.zeros((len(period.rows), len(people), AGE_COUNT))
        for row, (sex, (youngest, oldest)) in enumerate(zip(period.sexes, period.ages - YOUNGEST, strict=True)):
            covered[row, sex, youngest : oldest + 1] = 1
        if (covered.sum(axis=0)[list(view.sexes)] == 1).all() and last >= view.first_year and first <= view.last_year:
            weights = (covered * people[:, last - FIRST_YEAR]).sum(axis=(1, 2))
            weights /= weights.sum()
            means = np.where(presence(period).all(axis=0), weights @ with_sum(period.prevalence), np.nan)
            margins = _Z * np.sqrt(weights**2 @ _variances(period))
            points.append([np.full(PREVALENCES, (first + last) / 2), means, means - margins, means + margins])
    title = f"Prevalence in {view.people}, with the survey estimates"
    curves = view.estimates[:PREVALENCES, :, view.sex, CRUDE]
    return _chart(title, view.years, curves, np.reshape(points, (-1, 4, PREVALENCES)))


@lru_cache(maxsize=8)
def age_charts(fit: Fit, sex: int) -> tuple[Curves, ...]:
    """One for each of the surveys' own age groups, over all the model's years."""
    surveys, years = fit.setup.surveys.of_sex(sex), np.arange(FIRST_YEAR, fit.setup.last_year + 1, dtype=np.float64)
    spans = np.unique(surveys.ages, axis=0)
    spans = spans[np.unique(np.linspace(0, len(spans) - 1, _MOST_AGE_GROUPS).round().astype(int))]
    cells = np.array([[sex, year, year, *span, 0, 0, 0, 0] for span in spans for year in years])
    expected = Likelihood(fit.setup, sex, Surveys(cells.reshape(-1, len(COLUMNS)))).expected(fit.draws(sex))
    curves = estimate(np.ascontiguousarray(with_sum(expected).T)).reshape(PREVALENCES, len(spans), len(years), 3)
    charts = []
    for position, span in enumerate(spans):
        group = surveys.where((surveys.ages == span).all(axis=1))
        middles = np.repeat(group.years.mean(axis=1, keepdims=True), PREVALENCES, axis=1)
        observed = np.where(presence(group), with_sum(group.prevalence), np.nan)
        points = np.stack([middles, observed, *_wilson_limits(group)], axis=1)
        charts.append(_chart(f"{SEX_LABELS[sex]} aged {age_label(*span)}", years, curves[:, position], points))
    return tuple(charts)


def _variances(surveys: Surveys) -> Array:
    return with_sum(surveys.prevalence * (1 - surveys.prevalence) / np.maximum(surveys.sizes, 1))


def _wilson_limits(surveys: Surveys) -> tuple[Array, Array]:
    """They have width even with no cases. For the sum, the two states' margins add in squares."""
    shares, sizes = surveys.prevalence, np.maximum(surveys.sizes, 1)
    center = (shares * sizes + _Z**2 / 2) / (sizes + _Z**2)
    margin = _Z * np.sqrt(shares * (1 - shares) * sizes + _Z**2 / 4) / (sizes + _Z**2)
    below, above = (np.sqrt(with_sum((center + side * margin - shares) ** 2)) for side in (-1, 1))
    return with_sum(shares) - below, with_sum(shares) + above


def _chart(title: str, years: Array, curves: Array, points: Array) -> Curves:
    """Curves are (prevalences, years, 3). Points are (points, 4, prevalences): year, estimate or NaN, low and high."""
    series = []
    for position, measure in reversed(list(enumerate(MEASURES[:PREVALENCES]))):
        series.append(band(measure.label, 100 * curves[position]))
        x, observed, low, high = points[np.isfinite(points[:, 1, position]), :, position].T
        if len(x):
            label = f"{measure.label}, survey"
            series.append(Series(label, 100 * observed, x, 100 * low, 100 * high, "points", measure.label))
    return Curves(title, "Year", "Per 100 adults", years, tuple(series))
