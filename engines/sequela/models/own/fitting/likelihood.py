"""Maximum likelihood for right-censored times, in the parameters that R's flexsurv uses."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from scipy import optimize, special

from sequela.base.frozen import Array, Integers
from sequela.models.own.formulas.families import CUMULATIVE_HAZARDS, NEARLY_LOGNORMAL

_LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)
_STEP = 1e-4
_NEWTON_STEPS = 8
_LARGEST_ERROR = 100.0
IS_LOGGED = {
    "exponential": (True,),
    "weibull": (True, True),
    "weibull_ph": (True, True),
    "gamma": (True, True),
    "gompertz": (False, True),
    "loglogistic": (True, True),
    "lognormal": (False, True),
    "gengamma": (False, True, False),
}
"""Which parameters are fitted, and drawn, as their logarithms."""


@dataclass(frozen=True, eq=False)
class Times:
    times: Array
    events: Array
    arms: Integers
    """From 0. Each later arm has a hazard ratio to the first."""


@dataclass(frozen=True, eq=False)
class Fit:
    family: str
    estimates: Array
    """The family's parameters as in IS_LOGGED, and then the log hazard ratios."""
    covariance: Array
    log_likelihood: float

    @property
    def parameters(self) -> list[float]:
        return _natural(self.family, self.estimates)

    def survival(self, times: Array, arm: int = 0) -> Array:
        ratio = np.exp(self.estimates[len(IS_LOGGED[self.family]) + arm - 1]) if arm else 1.0
        with np.errstate(all="ignore"):
            return np.asarray(np.exp(-ratio * CUMULATIVE_HAZARDS[self.family](times, *self.parameters)))


def _natural(family: str, estimates: Array) -> list[float]:
    return [np.exp(each) if is_logged else each for each, is_logged in zip(estimates, IS_LOGGED[family], strict=False)]


def _lognormal(time: Array, meanlog: float, sdlog: float) -> Array:
    return np.asarray(-0.5 * ((np.log(time) - meanlog) / sdlog) ** 2 - np.log(sdlog * time) - _LOG_ROOT_TWO_PI)


def _generalized_gamma(time: Array, mu: float, sigma: float, q: float) -> Array:
    if abs(q) < NEARLY_LOGNORMAL:
        return _lognormal(time, mu, sigma)
    shape, w = q**-2, q * (np.log(time) - mu) / sigma
    # The large terms cancel as Q nears 0, so Stirling's series stands in for them.
    stirling = special.gammaln(shape) - (shape - 0.5) * np.log(shape) + shape - _LOG_ROOT_TWO_PI
    stirling = 1 / (12 * shape) if shape > 1000 else stirling
    return np.asarray(shape * (w - np.expm1(w)) - stirling - _LOG_ROOT_TWO_PI - np.log(sigma * time))


_LOG_HAZARDS: dict[str, Callable[..., Array]] = {
    "exponential": lambda t, rate: np.log(rate) + 0 * t,
    "weibull": lambda t, shape, scale: np.log(shape / t) + shape * np.log(t / scale),
    "weibull_ph": lambda t, shape, scale: np.log(shape * scale) + (shape - 1) * np.log(t),
    "gompertz": lambda t, shape, rate: np.log(rate) + shape * t,
    "loglogistic": lambda t, shape, scale: np.log(shape / t) - np.logaddexp(0, -shape * np.log(t / scale)),
}
_LOG_DENSITIES: dict[str, Callable[..., Array]] = {
    "gamma": lambda t, shape, rate: shape * np.log(rate * t) - np.log(t) - rate * t - special.gammaln(shape),
    "lognormal": _lognormal,
    "gengamma": _generalized_gamma,
}


def log_likelihood(family: str, estimates: Array, data: Times) -> float:
    parameters, had_event = _natural(family, estimates), data.events == 1
    log_ratios = np.concatenate([[0], estimates[len(parameters) :]])[data.arms]
    cumulative = CUMULATIVE_HAZARDS[family](data.times, *parameters)
    if family in _LOG_HAZARDS:
        log_hazards = _LOG_HAZARDS[family](data.times[had_event], *parameters)
    else:
        log_hazards = _LOG_DENSITIES[family](data.times[had_event], *parameters) + cumulative[had_event]
    total = float(np.sum(log_hazards + log_ratios[had_event]) - np.sum(np.exp(log_ratios) * cumulative))
    return total if np.isfinite(total) else -1e300


def fit_all(data: Times, between: Callable[[], None] = lambda: None) -> dict[str, Fit]:
    """Without the families that the data cannot pin down. Each starts from the fit of one that it contains."""
    arms = range(int(data.arms.max()) + 1)
    log_rates = np.log([data.events[data.arms == arm].sum() / data.times[data.arms == arm].sum() for arm in arms])
    rate, ratios = log_rates[0], log_rates[1:] - log_rates[0]
    starts = {"exponential": [rate], "weibull": [0, -rate], "weibull_ph": [0, rate], "gamma": [0, rate]}
    starts |= {"gompertz": [0, rate], "loglogistic": [0, -rate], "lognormal": [-rate, 0]}
    fits: dict[str, Fit] = {}
    for family in IS_LOGGED:
        between()
        tries = [np.array([*starts[family], *ratios])] if family in starts else _from_those_within(fits)
        with np.errstate(all="ignore"):
            found = [fit for start in tries if (fit := _fit(family, start, data))]
        if found:
            fits[family] = max(found, key=lambda fit: fit.log_likelihood)
    return fits


def _from_those_within(fits: dict[str, Fit]) -> list[Array]:
    """The generalized gamma is a Weibull where Q is 1, and a log-normal where it is 0."""
    starts = []
    if weibull := fits.get("weibull"):
        log_shape, log_scale, *ratios = weibull.estimates
        starts.append(np.array([log_scale, -log_shape, 1, *ratios]))
    if lognormal := fits.get("lognormal"):
        starts.append(np.insert(lognormal.estimates, 2, 0.05))
    return starts


def _fit(family: str, start: Array, data: Times) -> Fit | None:
    # Only a Gompertz's shape has a unit, so it is searched for per typical time.
    scales = np.ones(len(start))
    scales[0] = 1 / data.times.mean() if family == "gompertz" else 1

    def loss(point: Array) -> float:
        return -log_likelihood(family, point * scales, data)

    def per_event(point: Array) -> float:
        return loss(point) / float(data.events.sum())

    point: Array = optimize.minimize(per_event, start / scales, method="BFGS").x
    for _ in range(_NEWTON_STEPS):
        slope, curvature = _derivatives(loss, point)
        if not np.isfinite(curvature).all() or np.linalg.eigvalsh(curvature).min() < _LARGEST_ERROR**-2:
            return None
        step = np.linalg.solve(curvature, slope)
        if step @ slope < 1e-9:
            covariance = np.linalg.inv(curvature) * np.outer(scales, scales)
            return Fit(family, (point - step) * scales, (covariance + covariance.T) / 2, -loss(point - step))
        point = min((point - step * part for part in (1, 0.5, 0.1)), key=loss)
    return None


def _derivatives(loss: Callable[[Array], float], point: Array) -> tuple[Array, Array]:
    steps = _STEP * np.eye(len(point))
    slope = np.array([loss(point + step / 10) - loss(point - step / 10) for step in steps]) / (_STEP / 5)
    curvature = np.empty_like(steps)
    for row, column in combinations_with_replacement(range(len(point)), 2):
        both, apart = steps[row] + steps[column], steps[row] - steps[column]
        change = loss(point + both) + loss(point - both) - loss(point + apart) - loss(point - apart)
        curvature[row, column] = curvature[column, row] = change / (4 * _STEP**2)
    return slope, curvature


def kaplan_meier(times: Array, events: Array) -> tuple[Array, Array]:
    """The corners of the steps, from time 0 to the end of follow-up."""
    at, deaths = np.unique(times[events == 1], return_counts=True)
    at_risk = len(times) - np.searchsorted(np.sort(times), at)
    survival = np.concatenate([[1], np.cumprod(1 - deaths / at_risk)])
    return np.concatenate([[0], np.repeat(at, 2), [times.max()]]), np.repeat(survival, 2)
