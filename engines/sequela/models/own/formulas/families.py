"""Cumulative hazards of the parametric families, in the parameters that R's flexsurv uses."""

from collections.abc import Callable

import numpy as np

from sequela.models.own.formulas.functions import Numbers, only, special

NEARLY_LOGNORMAL = 1e-5


def _gompertz(time: Numbers, shape: Numbers, rate: Numbers) -> Numbers:
    return only(rate >= 0, np.where(shape == 0, rate * time, rate * np.expm1(shape * time) / shape))


def _lognormal(time: Numbers, meanlog: Numbers, sdlog: Numbers) -> Numbers:
    return only(sdlog > 0, -special("log_ndtr")((meanlog - np.log(time)) / sdlog))


def _generalized_gamma(time: Numbers, mu: Numbers, sigma: Numbers, q: Numbers) -> Numbers:
    shape = 1 / (q * q)
    point = shape * np.exp(q * (np.log(time) - mu) / sigma)
    survival = np.where(q > 0, special("gammaincc")(shape, point), special("gammainc")(shape, point))
    return np.where(np.abs(q) < NEARLY_LOGNORMAL, _lognormal(time, mu, sigma), only(sigma > 0, -np.log(survival)))


def _positive(hazard: Callable[..., Numbers]) -> Callable[..., Numbers]:
    return lambda time, first, second: only((first > 0) & (second > 0), hazard(time, first, second))


CUMULATIVE_HAZARDS: dict[str, Callable[..., Numbers]] = {
    "exponential": lambda time, rate: only(rate >= 0, rate * time),
    "weibull": _positive(lambda time, shape, scale: (time / scale) ** shape),
    "weibull_ph": _positive(lambda time, shape, scale: scale * time**shape),
    "gompertz": _gompertz,
    "lognormal": _lognormal,
    "loglogistic": _positive(lambda time, shape, scale: np.log1p((time / scale) ** shape)),
    "gamma": _positive(lambda time, shape, rate: -np.log(special("gammaincc")(shape, rate * time))),
    "gengamma": _generalized_gamma,
}
