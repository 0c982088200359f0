"""Refits the stratified Cox model to a user's follow-up data, and validates it as chapter 3 does."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy.special import ndtr

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.models.diabetes.equations import li_score
from sequela.models.diabetes.risk_score.concordance import Z_95, Estimate
from sequela.models.diabetes.risk_score.factors import risk_factors
from sequela.models.diabetes.risk_score.findings import TERM_LABELS, score_fields
from sequela.models.diabetes.risk_score.follow_up import FollowUp, read_follow_up
from sequela.models.diabetes.risk_score.performance import assess, interval_text, performance, performance_table
from sequela.models.diabetes.risk_score.recalibrating import SAME_OUTCOME, baseline_changes
from sequela.models.diabetes.risk_score.survival import CoxFit, NoFitError, fit_cox, proportional_hazards_tests
from sequela.parameters.table import Cell
from sequela.parameters.values import Values
from sequela.results.columns import finite_or_null
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.study.jobs import JobResult, Request
from sequela.study.study import Study

FOLDS, FOLDS_HELD_OUT = 5, 2
EVENTS_PER_TERM = 10
_BASELINES = {"none": "one baseline", "sex": "each sex's baseline", "sex_and_cohort": "each sex and cohort's baseline"}

Fields = dict[str, object]


def refit(request: Request, progress: Progress) -> JobResult:
    progress.report(0, "Reading the file")
    values = request.study.values
    data, file, words = read_follow_up(request)
    terms = values.selection("refit.terms") if values.flag("refit.choose_terms") else _terms_of_variant(values)
    progress.report(0.1, "Fitting")
    try:
        fit = _fit(values, data, terms, progress)
    except NoFitError:
        fault = f"no estimates exist for these {len(terms)} terms from its {data.events.sum():,.0f} events"
        remedy = "Fit fewer terms, leaving out any whose people all had, or all lacked, an event."
        raise InputError(Problem(file.records.sheet.title, fault, remedy)) from None
    study, cautions = _refitted(request.study, data, fit)
    risks, baselines = _risks(values, data, fit)
    basis = f"The refitted score on the data that it was fitted to, with {baselines}."
    parts = [
        _coefficients(fit, [*words, *_cautions(data, terms, fit), *cautions]),
        assess(data, risks, "Internal validation", [basis]),
        _proportional_hazards(fit, data),
    ]
    seed = values.integer("refit.seed") if values.flag("refit.cross_validate") else None
    if seed is not None:
        parts.append(_cross_validation(values, data, fit.terms, seed, progress))
    fields = {key: each for _, of_part in parts for key, each in of_part.items()}
    fields |= {"score": score_fields(li_score.read_score(study.values)), **file.fields()}
    return JobResult(Findings([*(page for page, _ in parts), file.page()], fields, seed), study)


def _terms_of_variant(values: Values) -> tuple[str, ...]:
    return tuple(li_score.coefficients_of(values, values.choice("score.variant")))


def _fit(values: Values, data: FollowUp, terms: Sequence[str], progress: Progress) -> CoxFit:
    person = risk_factors(data.people)
    levels = {term: np.asarray(li_score.TERMS[term](person)) for term in terms}
    strata = data.strata(values.choice("refit.strata"))
    return fit_cox(data.years, data.events, levels, strata, values.choice("refit.ties"), progress)


def _risks(values: Values, data: FollowUp, fit: CoxFit) -> tuple[Array, str]:
    """Recalibrated to these data, and to which of their baselines."""
    kind = values.choice("refit.strata")
    if kind == "sex_and_cohort" and not (data.people["cohort"].any() and data.all_reach_horizon(data.strata(kind))):
        kind = "sex"
    sums = li_score.sum_of_terms(fit.coefficients, risk_factors(data.people))
    return data.recalibrated_risks(sums, data.strata(kind)), _BASELINES[kind]


def _refitted(study: Study, data: FollowUp, fit: CoxFit) -> tuple[Study, list[str]]:
    table = study.values.table("score.coefficients")
    column = table.axes[1].keys.index(li_score.REFITTED)
    cells: dict[Cell, float] = {
        (row, column): fit.coefficients.get(term, 0.0) for row, term in enumerate(table.axes[0].keys)
    }
    new = study.values.updated({"score.coefficients": table.with_cells(cells)})
    # Any baseline that was given for the old coefficients no longer holds, even for a sex that these data lack.
    derived = new.updated({"score.variant": li_score.REFITTED, "score.baseline": "derived"})
    baselines = new.table("score.baseline_survival")
    survival = li_score.read_score(derived).baseline_survival.tolist()
    new = new.updated(
        {"score.baseline_survival": baselines.with_cells({(column, sex): survival[sex] for sex in (0, 1)})}
    )
    changes, cautions = baseline_changes(new, data)
    changes |= {"score.coefficients": new["score.coefficients"], "score.variant": li_score.REFITTED}
    return study.with_values(changes), cautions


def _cautions(data: FollowUp, terms: Sequence[str], fit: CoxFit) -> list[str]:
    cautions = []
    if dropped := [TERM_LABELS[term] for term in terms if term not in fit.terms]:
        cautions.append(
            f"Left out, since these data cannot tell them from other terms or strata: {'; '.join(dropped)}."
        )
    if (per_term := data.events.sum() / len(fit.terms)) < EVENTS_PER_TERM:
        cautions.append(
            f"There are only {per_term:.1f} events for each term, so the fit may follow noise. Fit fewer terms, or "
            "recalibrate the published score instead."
        )
    return cautions


def _coefficients(fit: CoxFit, words: Sequence[str]) -> tuple[Page, Fields]:
    columns = [
        Column("term", "Term", "text"),
        Column("coefficient", "Coefficient", decimals=5),
        Column("standard_error", "Standard error", decimals=5),
        Column("hazard_ratio", "Hazard ratio", decimals=3),
        Column("hazard_ratio_interval", "95% CI"),
        Column("p_value", "p", decimals=3),
    ]
    rows: list[list[Entry]] = []
    records = []
    for term, estimate, error in zip(fit.terms, fit.estimates.tolist(), fit.standard_errors.tolist(), strict=True):
        with np.errstate(over="ignore"):
            ratio = Estimate(*np.exp(estimate + Z_95 * error * np.array([0, -1, 1])).tolist())
        p_value = float(2 * ndtr(-abs(estimate / error)))
        rows.append([TERM_LABELS[term], estimate, error, ratio.value, interval_text(ratio, ".3f"), p_value])
        records.append({"term": term, "coefficient": estimate, "standard_error": error, "p_value": p_value})
    table = DataTable("coefficients", "The refitted Cox model", columns, rows)
    page = Page("Refit", [*words, table, f"Log partial likelihood: {fit.log_likelihood:.4f}.", SAME_OUTCOME])
    return page, {"terms": records, "log_likelihood": fit.log_likelihood}


def _proportional_hazards(fit: CoxFit, data: FollowUp) -> tuple[Page, Fields]:
    each, overall = proportional_hazards_tests(fit, data.years, data.events)
    tests = dict(zip(fit.terms, each, strict=True)) | {"global": overall}
    columns = [
        Column("term", "Term", "text"),
        Column("correlation", "Correlation with time", decimals=3),
        Column("chi_squared", "Chi-squared", decimals=2),
        Column("degrees_of_freedom", "df"),
        Column("p_value", "p", decimals=3),
    ]
    rows: list[list[Entry]] = [
        [TERM_LABELS.get(term, "All terms"), *test, test.p_value] for term, test in tests.items()
    ]
    table = DataTable("proportional_hazards", "Test of proportional hazards", columns, rows)
    records = {
        term: {"chi_squared": finite_or_null(test.chi_squared), "p_value": finite_or_null(test.p_value)}
        for term, test in tests.items()
    }
    words = "A small p suggests that a term's hazard ratio changes over follow-up, which the model does not allow."
    return Page("Proportional hazards", [table, words]), {"proportional_hazards": records}


def _cross_validation(
    values: Values, data: FollowUp, terms: Sequence[str], seed: int, progress: Progress
) -> tuple[Page, Fields]:
    folds = np.random.default_rng(seed).permutation(len(data)) % FOLDS + 1
    splits, results = list(combinations(range(1, FOLDS + 1), FOLDS_HELD_OUT)), {}
    for position, held_out in enumerate(splits):
        progress.report(0.2 + 0.8 * position / len(splits), f"Cross-validating, {position + 1} of {len(splits)}")
        testing = np.isin(folds, held_out)
        try:
            fit = _fit(values, data.some(~testing), terms, progress)
        except NoFitError:
            continue
        test = data.some(testing)
        results[" and ".join(map(str, held_out))] = performance(test, _risks(values, test, fit)[0])
    items: list[str | DataTable] = [
        f"The people are split at random into {FOLDS} folds, held out {FOLDS_HELD_OUT} at a time. The terms are "
        "fitted to the others, and the baseline is recalibrated to those held out."
    ]
    if failed := len(splits) - len(results):
        items.append(f"{failed} of the {len(splits)} fits had no estimates, for lack of events, and are left out.")
    measures = {"Harrell's C": [each.harrell_c.value for each in results.values()]}
    measures["Slope"] = [each.slope.value for each in results.values()]
    for name, found in measures.items():
        if known := [each for each in found if np.isfinite(each)]:
            items.append(f"{name}: median {np.median(known):.2f}, from {min(known):.2f} to {max(known):.2f}.")
    items.append(performance_table("cross_validation", "Each set that was held out", "Folds", results))
    return Page("Cross-validation", items), {"cross_validation": [each.fields() for each in results.values()]}
