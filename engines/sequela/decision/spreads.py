"""Distributions as people type them, in the window or on the command line."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from sequela.decision.settings import ANY_NUMBER
from sequela.parameters.declaration import Kind, Parameter, Style
from sequela.parameters.uncertainty import OWN_PARAMETERS, Uncertainty
from sequela.parameters.validation import checked_number

SPREADS = {
    "se": ("standard_error",),
    "relative": ("relative_error",),
    "interval": ("low", "high"),
    "size": ("sample_size",),
    "parameters": ("first", "second", "third"),
}
"""The ways of giving a spread, and the fields that each fills."""
FAMILY_LABELS = {
    "beta": "Beta",
    "gamma": "Gamma",
    "lognormal": "Log-normal",
    "normal": "Normal",
    "uniform": "Uniform",
    "triangular": "Triangular",
    "pert": "PERT",
    "dirichlet": "Dirichlet",
}


def spread_fields(family: str, spread: str) -> tuple[str, ...]:
    """Most families have only two parameters of their own."""
    return SPREADS[spread][: len(OWN_PARAMETERS[family]) if family in OWN_PARAMETERS else 2]


def typed_uncertainty(parameter: Parameter, family: str, spread: str, texts: Sequence[str]) -> Uncertainty:
    is_a_fraction = spread == "relative" or parameter.kind is Kind.TABLE
    unit = replace(ANY_NUMBER, style=Style.FRACTION if is_a_fraction else parameter.unit.style)
    reader = replace(parameter, label=f"Uncertainty of {parameter.label}", unit=unit)
    numbers: dict[str, Any] = {
        name: checked_number(reader, text) for name, text in zip(spread_fields(family, spread), texts, strict=True)
    }
    uncertainty = Uncertainty(family, **numbers)
    uncertainty.check(parameter.place)
    return uncertainty
