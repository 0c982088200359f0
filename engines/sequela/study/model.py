"""What a study needs from a model. Each package in `sequela.models` has one of these as its `MODEL`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module

from sequela.errors import Problem
from sequela.parameters.values import Values
from sequela.results.figures import Figure
from sequela.results.outcome import Measure, Outcome


@dataclass(frozen=True)
class Model:
    name: str
    """Also the name of its package, and of its folder in the resources."""
    title: str
    run: Callable[[Values], Outcome]
    check: Callable[[Values], Sequence[Problem]]
    """Faults that lie between inputs, each of which is valid alone."""
    notes: Callable[[Values], Sequence[str]]
    """Cautions about inputs that are valid."""
    figures: Callable[[Values, str], Sequence[Figure]]
    """Pictures of the inputs, for a page (or for a tab that has no pages), by its title."""
    measures: Callable[[Outcome, Outcome], Sequence[Measure]]
    """Further figures for a strategy, given its outcome and the comparator's."""


def find_model(name: str) -> Model:
    model: Model = import_module(f"sequela.models.{name}").MODEL
    return model
