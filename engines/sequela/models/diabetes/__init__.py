"""The CDC-RTI type 2 diabetes model, with its youth and prevention modules; see docs/diabetes.md."""

from sequela.models.diabetes.checks import notes, problems
from sequela.models.diabetes.figures import figures
from sequela.models.diabetes.measures import prevention_measures
from sequela.parameters.values import Values
from sequela.results.comparison import Comparison
from sequela.results.outcome import Outcome
from sequela.study.model import Model


def _run(values: Values) -> Outcome:
    # Listing and editing inputs should not wait for numba to load.
    from sequela.models.diabetes.simulation import simulate

    return simulate(values)


def _comparisons() -> list[Comparison]:
    from sequela.models.diabetes.validation import comparisons

    return comparisons()


MODEL = Model(
    "diabetes",
    "CDC-RTI type 2 diabetes model",
    run=_run,
    check=problems,
    notes=notes,
    figures=figures,
    measures=prevention_measures,
    comparisons=_comparisons,
)
