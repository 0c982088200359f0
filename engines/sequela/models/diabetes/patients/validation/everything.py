"""All of the model's comparisons."""

from sequela.models.diabetes.patients.validation import equations, other_models, program, trial_pages
from sequela.results.comparison import Comparison


def comparisons() -> list[Comparison]:
    return [each for part in (equations, program, trial_pages, other_models) for each in part.comparisons()]
