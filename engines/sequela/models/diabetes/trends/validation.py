"""The example's fit beside the dissertation's."""

import numpy as np

from sequela.models.diabetes.trends.cautions import LEAST_COVERAGE
from sequela.models.diabetes.trends.dimensions import FIRST_YEAR, SEX_LABELS
from sequela.models.diabetes.trends.measures import CRUDE, MEASURES, PREVALENCES, STRATA, history
from sequela.models.diabetes.trends.predictive import predictive_checks
from sequela.models.diabetes.trends.published import FIRST_REPORTED_YEAR, PREVALENCE_GAP, RATE_GAP, published
from sequela.models.diabetes.trends.stored import fit_of
from sequela.models.diabetes.trends.surveys import LAST_PUBLISHED_YEAR
from sequela.results.comparison import Comparison, Evidence
from sequela.study.examples import load_example

_PUBLISHED_COVERAGE = {"men": 96.8, "women": 98.4}
_CHECKS = "Li 2020, chapter 2, model checking: survey estimates inside their 95% predictive intervals"


def comparisons() -> list[Comparison]:
    study = load_example("diabetes-trends")
    fit = fit_of(study)
    found = []
    for sex, (people, theirs) in enumerate(_PUBLISHED_COVERAGE.items()):
        wanted = np.outer(fit.setup.surveys.sexes == sex, np.arange(PREVALENCES) < PREVALENCES - 1)
        ours = 100 * float(predictive_checks(fit).coverage(wanted)[-1])
        quantity, allowed = f"Of the estimates for {people} (%)", (100 * LEAST_COVERAGE, 100)
        found.append(Comparison(_CHECKS, quantity, ours, theirs, allowed, evidence=Evidence.FITTED))
    past = history(fit, study.values.table("report.standard_population"))
    values = past.estimates[:, LAST_PUBLISHED_YEAR - FIRST_YEAR, :, :, 0]
    changes = 100 * past.annual_changes(FIRST_REPORTED_YEAR, LAST_PUBLISHED_YEAR)[..., 0]
    for each in published():
        measure, cell = MEASURES[each.measure], (each.measure, each.sex, each.stratum)
        table, gap = ("2.1", PREVALENCE_GAP) if each.measure < PREVALENCES else ("2.2", RATE_GAP)
        source = f"Li 2020, Table {table}, against `diabetes-trends`: 2016, and the annual change over 2000-2016"
        name = f"{measure.label}, {SEX_LABELS[each.sex].lower()}, {STRATA[each.stratum]}"
        ours = measure.per * float(values[cell])
        found.append(Comparison(source, f"{name} (per {measure.per:,})", ours, float(each.value[0]), reason=gap))
        # The example's Published page has the changes by age group too.
        if each.stratum >= CRUDE:
            theirs = float(each.annual_change[0])
            found.append(Comparison(source, f"{name} (% a year)", float(changes[cell]), theirs, reason=gap))
    return found
