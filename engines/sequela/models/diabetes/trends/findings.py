"""A study's results: its pages, and the fields of `--json`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from sequela.base.frozen import Array
from sequela.models.diabetes.trends.cautions import warnings
from sequela.models.diabetes.trends.dimensions import BOTH_SEXES
from sequela.models.diabetes.trends.measures import CRUDE, MEASURES, STRATA
from sequela.models.diabetes.trends.pages.common import GROUPS, SEX_KEYS, View
from sequela.models.diabetes.trends.pages.publication import publication_page
from sequela.models.diabetes.trends.pages.quality import quality_page
from sequela.models.diabetes.trends.pages.scenarios import Projections
from sequela.models.diabetes.trends.pages.trends import incidence_page, prevalence_page, surfaces_page
from sequela.models.diabetes.trends.predictive import predictive_checks
from sequela.models.diabetes.trends.stored import Fit, fit_of
from sequela.models.diabetes.trends.surveys import LAST_PUBLISHED_YEAR
from sequela.results.findings import Findings, Page

if TYPE_CHECKING:
    from sequela.study.study import Study

_ESTIMATE_FIELDS = ("value", "low", "high", "annual_change", "annual_change_low", "annual_change_high")


def findings(study: Study, outcomes: object = None) -> Findings:
    view = View.of(fit_of(study), study.values)
    changes, projections = view.history.annual_changes(view.first_year, view.last_year), Projections(study, view)
    pages = [prevalence_page(view, changes), incidence_page(view, changes), surfaces_page(view)]
    pages += [projections.page(), quality_page(view, study.values)]
    if study.values.choice("surveys.source") == "nhanes" and view.fit.setup.last_year >= LAST_PUBLISHED_YEAR:
        pages.append(publication_page(view.history))
    cautions = warnings(study, view)
    undiagnosed, diagnosed = view.estimates[:2, :, BOTH_SEXES, CRUDE, 0].tolist()
    fields = {
        **fit_fields(view.fit, cautions),
        "prevalence": [
            {"year": int(year), "diagnosed": diagnosed[position], "undiagnosed": undiagnosed[position]}
            for position, year in enumerate(view.years)
        ],
        "estimates": _estimate_fields(view, changes),
        "projections": projections.fields(),
    }
    return Findings([_marked(page, cautions, view.fit) for page in pages], fields, view.fit.seed)


def fit_fields(fit: Fit, cautions: list[str]) -> dict[str, object]:
    return {
        "fitted": fit.record is not None,
        "warnings": cautions,
        "fit": {
            "sampler": fit.sampler,
            "draws": fit.size,
            "penalty": fit.setup.values.number("fit.penalty"),
            "effective_sample_size": min(fit.diagnostic("effective_size"), default=None),
            "r_hat": max(fit.diagnostic("r_hat"), default=None),
            "coverage": predictive_checks(fit).fitted_coverage,
        },
    }


def _estimate_fields(view: View, changes: Array) -> list[dict[str, object]]:
    records: list[dict[str, object]] = []
    for measure, values, slopes in zip(MEASURES, view.estimates[:, -1].tolist(), changes.tolist(), strict=True):
        for sex, ages in GROUPS:
            group = {"measure": measure.key, "year": view.last_year, "sex": SEX_KEYS[sex], "ages": STRATA[ages]}
            records.append(group | dict(zip(_ESTIMATE_FIELDS, values[sex][ages] + slopes[sex][ages], strict=True)))
    return records


def _marked(page: Page, cautions: list[str], fit: Fit) -> Page:
    """A preview says so in every title, since a table or a chart is often copied alone."""
    items = [
        item if fit.record or isinstance(item, str) else replace(item, title=f"Not fitted: {item.title}")
        for item in page.items
    ]
    return Page(page.title, [*cautions, *items])
