"""Many cases of a study, as an analysis hands them to a model that can give their totals quickly."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sequela.base.frozen import Array, Integers
from sequela.parameters.table import Table
from sequela.parameters.values import Value, Values


@dataclass(frozen=True, eq=False)
class Batch:
    """Runs of a model, each of which is one strategy with some numbers changed. Those of one case are together.

    Each changed number is within its own limits, and shares add up, but `Model.check` has not seen the runs.
    """

    strategies: Sequence[Values]
    """As the study has them."""
    run_strategies: Integers
    """The position of each run's strategy."""
    arrays: Sequence[Mapping[str, Array]]
    """See `arrays_of`."""
    whole_keys: frozenset[str] = frozenset()
    """The changed inputs that are whole numbers."""

    def __len__(self) -> int:
        return len(self.run_strategies)

    def __iter__(self) -> Iterator[Values]:
        return map(self.values_of, range(len(self)))

    def rows_of(self, strategy: int) -> list[int]:
        return np.flatnonzero(self.run_strategies == strategy).tolist()

    def arrays_of(self, strategy: int) -> Mapping[str, Array]:
        """Each input that changes in a strategy's runs: shape (its rows,), or (its rows, *axes) for a table.

        NaN stands for a word, such as "lifetime".
        """
        return self.arrays[strategy]

    def values_of(self, row: int) -> Values:
        strategy = int(self.run_strategies[row])
        values, changes = self.strategies[strategy], dict[str, Value]()
        for key, array in self.arrays[strategy].items():
            own, numbers = values[key], array[self._places[row]]
            if isinstance(own, Table):
                changes[key] = own if own.array.tobytes() == numbers.tobytes() else Table(own.axes, numbers)
            elif not np.isnan(numbers):
                changes[key] = int(numbers) if key in self.whole_keys else float(numbers)
        return values.updated(changes)

    @cached_property
    def _places(self) -> Integers:
        """Where each run is among those of its strategy."""
        is_own = self.run_strategies[:, np.newaxis] == np.arange(len(self.strategies))
        return np.asarray((is_own.cumsum(axis=0) - 1)[is_own])

    def one_at_a_time(self, totals_of: Callable[[Values], Sequence[float] | None], width: int) -> Array:
        """Shape (runs, width). `totals_of` gives None for a run that cannot be."""
        totals = np.full((len(self), width), np.nan)
        for row, values in enumerate(self):
            if (numbers := totals_of(values)) is not None:
                totals[row] = numbers
        return totals
