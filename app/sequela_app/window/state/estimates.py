"""An estimate typed as a trial publishes it, with its 95% interval: 0.70 (0.58 to 0.85)."""

import re
from typing import NamedTuple

from sequela.base.errors import InputError, Problem
from sequela.parameters.address import owned
from sequela.parameters.declaration import Kind, Parameter
from sequela.parameters.uncertainty import BOUNDED
from sequela.parameters.validation import checked_number
from sequela.study.study import Study

_NUMBER = r"[-−–+]?[$£€]?\.?\d(?:[\d.,]*\d)?%?"
# A dash with a space only before it may be the second limit's sign.
_BETWEEN = r"\s*(?:to|;|,\s)\s*|[-–—]|\s*[-–—]\s+"
_ESTIMATE = re.compile(
    rf"({_NUMBER})\s*[(\[]\s*(?:95\s*%\s*(?:CI|confidence interval)\s*[,:]?\s*)?"
    rf"({_NUMBER})(?:{_BETWEEN})({_NUMBER})\s*[)\]]",
    re.IGNORECASE,
)


class Estimate(NamedTuple):
    value: str
    low: str
    high: str


def typed_estimate(study: Study, address: str, given: object) -> Estimate | None:
    parameter = study.inputs.get(address)
    found = isinstance(given, str) and parameter and parameter.kind is Kind.NUMBER and _ESTIMATE.fullmatch(given)
    return Estimate(*found.groups()) if found else None


def with_interval(study: Study, key: str, strategy: str | None, estimate: Estimate) -> Study:
    """The study, which already has the estimate's value, with its interval as the distribution."""
    from sequela.decision.spreads import typed_uncertainty
    from sequela.decision.uncertain import uncertain_values

    parameter, name = study.inputs[key], owned(key, strategy)
    value, low, high = (checked_number(parameter, text) for text in estimate)
    if not low < value < high:
        fault = f"the interval must run from below {estimate.value} to above it"
        raise InputError(Problem(parameter.place, fault, "Enter the estimate, then its low and high limits.", key))
    if strategy is None and key in study.calibrated_keys:
        raise InputError(Problem(parameter.place, "its draws come from the calibration", "Enter the value alone.", key))
    old = study.uncertainty_of(name)
    family = old.distribution if old and old.distribution not in BOUNDED else _usual_family(parameter)
    study = study.with_uncertainty(name, typed_uncertainty(parameter, family, "interval", estimate[1:]))
    uncertain_values(study, key)
    return study


def _usual_family(parameter: Parameter) -> str:
    unit = parameter.unit
    if unit.minimum < 0:
        return "normal"
    if unit.maximum <= 1:
        return "beta"
    return "lognormal" if unit.label == "ratio" else "gamma"
