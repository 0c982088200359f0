"""All of the model's comparisons."""

from collections.abc import Sequence

from sequela.models.diabetes.patients.validation import equations, other_models, program, trial_pages
from sequela.results.comparison import Comparison
from sequela.results.figures import Figure
from sequela.results.findings import DataTable


def comparisons() -> list[Comparison]:
    return [each for part in (equations, program, trial_pages, other_models) for each in part.comparisons()]


def items(comparisons: Sequence[Comparison]) -> list[str | DataTable | Figure]:
    return [*trial_pages.items(), other_models.mount_hood_table()]
