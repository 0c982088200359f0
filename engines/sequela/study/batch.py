"""Many cases of a study, as an analysis hands them to a model that can give their totals quickly."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sequela.base.frozen import Array
from sequela.parameters.table import Table
from sequela.parameters.values import Value, Values


@dataclass(frozen=True, eq=False)
class Batch:
    """Runs of a model, each of which is one strategy with some numbers changed. Those of one case are together.

    Each changed number is within its own limits, and shares add up, but `Model.check` has not seen the runs.
    """

    strategies: Sequence[Values]
    """As the study has them."""
    runs: Sequence[tuple[int, Mapping[str, Value]]]
    """The position of each run's strategy, and its changes by key. A changed table keeps its axes."""

    def __len__(self) -> int:
        return len(self.runs)

    def __iter__(self) -> Iterator[Values]:
        return (self.strategies[strategy].updated(changes) for strategy, changes in self.runs)

    def rows_of(self, strategy: int) -> list[int]:
        return [row for row, (own, _) in enumerate(self.runs) if own == strategy]

    def arrays_of(self, strategy: int) -> dict[str, Array]:
        """Each input that changes in a strategy's runs: shape (its rows,), or (its rows, *axes) for a table."""
        values, runs = self.strategies[strategy], [changes for own, changes in self.runs if own == strategy]
        arrays = {}
        for key in set().union(*runs):
            unchanged = values[key]
            column = [changes.get(key, unchanged) for changes in runs]
            arrays[key] = np.array([each.array if isinstance(each, Table) else each for each in column], dtype=float)
        return arrays

    def one_at_a_time(self, totals_of: Callable[[Values], Sequence[float] | None], width: int) -> Array:
        """Shape (runs, width). `totals_of` gives None for a run that cannot be."""
        totals = np.full((len(self), width), np.nan)
        for row, values in enumerate(self):
            if (numbers := totals_of(values)) is not None:
                totals[row] = numbers
        return totals
