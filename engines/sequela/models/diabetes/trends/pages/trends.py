"""Prevalence, incidence and diagnosis over the years of the surveys."""

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.trends.dimensions import AGE_GROUPS, AGES, BOTH_SEXES, SEX_LABELS
from sequela.models.diabetes.trends.measures import CRUDE, MEASURES, PREVALENCES, STANDARDIZED
from sequela.models.diabetes.trends.pages.common import (
    AGES_COLUMN,
    GROUPS,
    SEX_COLUMN,
    STRATUM_LABELS,
    YEAR_COLUMN,
    Item,
    View,
    band,
    interval_columns,
    interval_text,
)
from sequela.models.diabetes.trends.pages.survey_points import overall_chart
from sequela.results.figures import Curves, HeatMap
from sequela.results.findings import DataTable, Page


def prevalence_page(view: View, changes: Array) -> Page:
    undiagnosed, diagnosed, everyone = (
        interval_text(100 * each, unit="%") for each in view.estimates[:PREVALENCES, -1, BOTH_SEXES, CRUDE]
    )
    headline = (
        f"In {view.last_year}, {everyone} of adults had diabetes: {diagnosed} diagnosed and {undiagnosed} "
        "undiagnosed. Ranges and bands are 95% intervals."
    )
    items: list[Item] = [headline, overall_chart(view)]
    for measure in reversed(range(PREVALENCES)):
        items += _measure_items(view, changes, measure)
    return Page("Prevalence", items)


def incidence_page(view: View, changes: Array) -> Page:
    incidence, diagnosis, _ = 1000 * view.estimates[PREVALENCES:, -1, BOTH_SEXES, CRUDE]
    headline = (
        f"In {view.last_year}, {interval_text(incidence)} of every 1,000 adults without diabetes developed it, and "
        f"{interval_text(diagnosis, 0)} of every 1,000 with undiagnosed diabetes were diagnosed. No survey measures "
        "these rates: they are inferred from prevalence, and so are less certain."
    )
    items: list[Item] = [headline]
    for measure in range(PREVALENCES, len(MEASURES)):
        items += _measure_items(view, changes, measure)
    return Page("Incidence", [*items, _yearly_table(view)])


def surfaces_page(view: View) -> Page:
    maps = [
        HeatMap(
            f"{measure.label} in {SEX_LABELS[sex].lower()}, posterior mean",
            "Year",
            "Age",
            "Per 1,000 a year",
            view.years,
            AGES.astype(np.float64),
            1000 * view.history.surfaces[sex, view.span, rate],
        )
        for rate, measure in enumerate(MEASURES[PREVALENCES : PREVALENCES + 2])
        for sex in view.sexes
    ]
    caution = "Within an age group, and above all past 80, the shape owes more to the priors than to the surveys."
    return Page("Surfaces", [caution, *maps])


def _measure_items(view: View, changes: Array, position: int) -> list[Item]:
    measure = MEASURES[position]
    estimates, axis_title = measure.per * view.estimates[position], f"Per {measure.per:,}"
    axis_title += " adults" if position < PREVALENCES else " a year"
    by_sex = tuple(band(SEX_LABELS[sex], estimates[:, sex, STANDARDIZED]) for sex in (BOTH_SEXES, 0, 1))
    by_age = tuple(band(ages, estimates[:, view.sex, group]) for group, ages in enumerate(AGE_GROUPS))
    columns = [
        SEX_COLUMN,
        AGES_COLUMN,
        *interval_columns("value", str(view.last_year), measure.decimals),
        *interval_columns("annual_change", "Annual change", 1, "percent"),
    ]
    rows = [
        [
            SEX_LABELS[sex],
            STRATUM_LABELS[ages],
            *estimates[-1, sex, ages].tolist(),
            *changes[position, sex, ages].tolist(),
        ]
        for sex, ages in GROUPS
    ]
    title = f"{measure.label} {measure.unit}, and its annual change over {view.first_year}-{view.last_year}"
    return [
        Curves(f"{measure.label} by sex, age-standardized", "Year", axis_title, view.years, by_sex),
        Curves(f"{measure.label} by age, in {view.people}", "Year", axis_title, view.years, by_age),
        DataTable(measure.key, title, columns, rows),
    ]


def _yearly_table(view: View) -> DataTable:
    columns = [SEX_COLUMN, AGES_COLUMN, YEAR_COLUMN]
    for measure in MEASURES:
        columns += interval_columns(measure.key, f"{measure.label} per {measure.per:,}", measure.decimals)
    scaled = view.estimates.transpose(2, 3, 1, 0, 4) * np.array([[measure.per] for measure in MEASURES])
    rows = [
        [SEX_LABELS[sex], STRATUM_LABELS[ages], year, *numbers]
        for sex, ages in GROUPS
        for year, numbers in enumerate(scaled[sex, ages].reshape(len(view.years), -1).tolist(), view.first_year)
    ]
    return DataTable("yearly", "Every measure in every year", columns, rows, is_detail=True)
