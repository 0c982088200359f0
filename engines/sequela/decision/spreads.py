"""Distributions as people type them, in the window or on the command line."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from sequela.decision.settings import ANY_NUMBER
from sequela.parameters.declaration import Kind, Parameter, Style
from sequela.parameters.uncertainty import Uncertainty
from sequela.parameters.validation import checked_number

SPREADS = {
    "se": ("standard_error",),
    "relative": ("relative_error",),
    "interval": ("low", "high"),
    "size": ("sample_size",),
}
"""The ways of giving a spread, and the fields that each fills."""
FAMILY_LABELS = {
    "beta": "Beta",
    "gamma": "Gamma",
    "lognormal": "Log-normal",
    "normal": "Normal",
    "uniform": "Uniform",
    "dirichlet": "Dirichlet",
}


def typed_uncertainty(parameter: Parameter, family: str, spread: str, texts: Sequence[str]) -> Uncertainty:
    is_a_fraction = spread == "relative" or parameter.kind is Kind.TABLE
    unit = replace(ANY_NUMBER, style=Style.FRACTION if is_a_fraction else parameter.unit.style)
    reader = replace(parameter, label=f"Uncertainty of {parameter.label}", unit=unit)
    numbers: dict[str, Any] = {
        name: checked_number(reader, text) for name, text in zip(SPREADS[spread], texts, strict=True)
    }
    uncertainty = Uncertainty(family, **numbers)
    uncertainty.check(parameter.place)
    return uncertainty
