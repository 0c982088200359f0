"""Cox models and Kaplan-Meier estimates, from statsmodels."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc
from statsmodels.duration.hazard_regression import PHReg
from statsmodels.duration.survfunc import SurvfuncRight
from statsmodels.tools.sm_exceptions import ModelWarning

from sequela.base.frozen import Array, Integers
from sequela.base.progress import Progress
from sequela.models.diabetes.risk_score.concordance import Z_95, Estimate


class NoFitError(Exception):
    """The likelihood has no maximum, as when a term separates those with events from the rest."""


@dataclass(frozen=True, eq=False)
class CoxFit:
    terms: tuple[str, ...]
    """Those that could be estimated."""
    estimates: Array
    covariance: Array
    log_likelihood: float
    schoenfeld_residuals: Array
    """A row for each event, in the order of the people."""

    @property
    def coefficients(self) -> dict[str, float]:
        return dict(zip(self.terms, self.estimates.tolist(), strict=True))

    @property
    def standard_errors(self) -> Array:
        return np.sqrt(self.covariance.diagonal())


class TrendTest(NamedTuple):
    correlation: float
    chi_squared: float
    degrees_of_freedom: int

    @property
    def p_value(self) -> float:
        return float(chdtrc(self.degrees_of_freedom, self.chi_squared))


def fit_cox(
    years: Array, events: Array, terms: Mapping[str, Array], strata: Integers, ties: str, progress: Progress
) -> CoxFit:
    names = _estimable(terms, strata)
    if not names or events.sum() <= len(names):
        raise NoFitError
    design = np.column_stack([terms[name] for name in names])
    # Squares and products differ in size by thousands, which Newton's method would feel.
    scale = design.std(axis=0)
    model = PHReg(years, (design - design.mean(axis=0)) / scale, status=events, strata=strata, ties=ties)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", ModelWarning)
        fit = _maximize(model, progress)
        return CoxFit(
            names,
            fit.params / scale,
            fit.cov_params() / np.outer(scale, scale),
            float(fit.llf),
            fit.schoenfeld_residuals[events == 1] * scale,
        )


def _maximize(model: PHReg, progress: Progress) -> PHReg:
    # Plain Newton steps can overshoot from zero when a term is skewed; BFGS searches along each of its steps.
    for methods in (("newton",), ("bfgs", "newton")):
        start = None
        try:
            for method in methods:
                fit = model.fit(method=method, start_params=start, callback=lambda _: progress.stop_if_cancelled())
                start = fit.params
        except (np.linalg.LinAlgError, ValueError):
            continue
        # A coefficient on its way to infinity has a flat likelihood, and so a huge standard error.
        if np.abs(model.score(fit.params)).max() < 1e-4 and fit.bse.max() < 50:
            return fit
    raise NoFitError


def _estimable(terms: Mapping[str, Array], strata: Integers) -> tuple[str, ...]:
    """Each term that varies within strata in a way that the terms before it do not."""
    stratum = np.unique(strata, return_inverse=True)[1]
    directions: dict[str, Array] = {}
    for name, levels in terms.items():
        left = levels - (np.bincount(stratum, levels) / np.bincount(stratum))[stratum]
        for direction in directions.values():
            left = left - (left @ direction) * direction
        if np.linalg.norm(left) > 1e-8 * np.linalg.norm(levels):
            directions[name] = left / np.linalg.norm(left)
    return tuple(directions)


def proportional_hazards_tests(fit: CoxFit, years: Array, events: Array) -> tuple[list[TrendTest], TrendTest]:
    """Grambsch and Therneau's test of a trend in the Schoenfeld residuals, for each term and for all at once.

    Time is on the Kaplan-Meier scale, as in `cox.zph` of the R release that the chapter used.
    """
    curve = SurvfuncRight(years, events)
    time = 1 - np.append(1, curve.surv_prob)[np.searchsorted(curve.surv_times, years[events == 1])]
    time -= time.mean()
    scaled = fit.schoenfeld_residuals @ fit.covariance
    with np.errstate(all="ignore"):
        weight = len(time) / (time @ time)
        statistics = weight * (time @ scaled) ** 2 / fit.covariance.diagonal()
        correlations = [np.corrcoef(time, column)[0, 1] for column in scaled.T]
        overall = weight * (time @ scaled) @ (time @ fit.schoenfeld_residuals)
    each = [TrendTest(float(rho), float(statistic), 1) for rho, statistic in zip(correlations, statistics, strict=True)]
    return each, TrendTest(np.nan, float(overall), len(each))


def baseline_hazard(years: Array, events: Array, relative_hazards: Array, horizon_years: float) -> float:
    """Breslow's cumulative hazard for someone whose relative hazard is 1.

    statsmodels gives it only for coefficients that it fitted, and without the events at each time itself.
    """
    order = np.argsort(years)
    at_risk = np.cumsum(relative_hazards[order][::-1])[::-1]
    event_years = years[(events == 1) & (years <= horizon_years)]
    return float((1 / at_risk[np.searchsorted(years[order], event_years)]).sum())


def observed_risk(years: Array, events: Array, horizon_years: float) -> Estimate:
    """One less the Kaplan-Meier estimate, with Greenwood's interval on the log-log scale."""
    if not events[years <= horizon_years].any():
        return Estimate(0.0, np.nan, np.nan)
    with np.errstate(all="ignore"):
        curve = SurvfuncRight(years, events)
        last = np.searchsorted(curve.surv_times, horizon_years, side="right") - 1
        survival = curve.surv_prob[last]
        power = np.exp(Z_95 * curve.surv_prob_se[last] / (survival * np.log(survival)))
        return Estimate(float(1 - survival), float(1 - survival**power), float(1 - survival ** (1 / power)))
