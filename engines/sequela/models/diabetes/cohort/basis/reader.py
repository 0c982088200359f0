"""Reads a strategy's inputs as quantities on the grid, and remembers what was worked out from them."""

from collections.abc import Callable, Mapping
from functools import cached_property, lru_cache, wraps
from operator import itemgetter
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar

import numpy as np

from sequela.base.frozen import Array, Integers, read_only
from sequela.models.diabetes.cohort.basis.grid import AXES, Quantity, by_band
from sequela.models.price_index import PriceIndex
from sequela.parameters.table import Table
from sequela.parameters.values import Value, Values, Wanted, WatchedValues

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
REMEMBERED = 8
_BY_CASE = (-1, *(1 for _ in AXES), 1)


class VariesError(Exception):
    """An input that differs between cases was asked for as one value, so the cases must be run one at a time."""


class Reader(WatchedValues):
    """It may stand for many cases at once, which differ in the inputs that are `varied`.

    The methods here give those with a leading axis of cases. The ones that it inherits refuse them.
    """

    def __init__(self, values: Values, varied: Mapping[str, Array] | None = None) -> None:
        self._items, self.keys_read = values._items, set()
        self.varied: Mapping[str, Array] = values.varied if isinstance(values, Reader) else varied or {}

    def __getitem__(self, key: str) -> Value:
        if key in self.varied:
            raise VariesError(key)
        return super().__getitem__(key)

    def _typed(self, key: str, wanted: type[Wanted]) -> Wanted:
        if key in self.varied:
            raise VariesError(key)
        return super()._typed(key, wanted)

    def is_given(self, key: str) -> bool:
        return super().__getitem__(key) is not None

    def quantity(self, key: str) -> Quantity:
        number = super()._typed(key, float)
        return self.varied[key].reshape(_BY_CASE) if key in self.varied else number

    def by_case(self, key: str) -> Array:
        """A table's numbers, with a first axis of cases or of length 1."""
        table = super()._typed(key, Table)
        return self.varied[key] if key in self.varied else table.array[np.newaxis]

    def on_grid(self, key: str, points: Integers | None = None) -> Array:
        """A table by any of the cohort axes. If it is banded, `points` are each period's age or year."""
        table = super()._typed(key, Table)
        bands = by_band(table.axes, self.varied[key]) if key in self.varied else _by_band(table)
        if points is None or bands.shape[-1] == 1:
            return bands
        return bands.take(table.axes[0].bands_of(points), axis=-1)

    def rows(self, key: str) -> Mapping[str, Quantity]:
        """A table with one axis, by its keys."""
        table = super()._typed(key, Table)
        varied = self.varied.get(key)
        numbers = table.array.tolist() if varied is None else varied.T.reshape(len(table.array), *_BY_CASE)
        return dict(zip(table.axes[0].keys, numbers, strict=True))

    def columns(self, key: str, points: Integers) -> list[Array]:
        """Each column of a banded table, in each period."""
        table = super()._typed(key, Table)
        bands, numbers = table.axes[0].bands_of(points), self.by_case(key)
        shape = (len(numbers), *_BY_CASE[1:-1], -1) if key in self.varied else (-1,)
        return [numbers[:, bands, column].reshape(shape) for column in range(numbers.shape[-1])]

    def price(self, key: str) -> Quantity:
        """In the study's price year."""
        return self.quantity(key) * self.inflation(key)

    def price_on_grid(self, key: str, points: Integers | None = None) -> Array:
        return self.on_grid(key, points) * self.inflation(key)

    def inflation(self, key: str) -> float:
        return self._prices.inflation(key)

    @cached_property
    def _prices(self) -> PriceIndex:
        return PriceIndex(self)


@lru_cache(maxsize=512)
def _by_band(table: Table) -> Array:
    return read_only(by_band(table.axes, table.array[np.newaxis])[0])


class _Memory(NamedTuple):
    arguments: tuple[object, ...]
    keys: frozenset[str]
    look_up: Callable[[Mapping[str, Value]], object]
    """Gives the values of those keys."""
    read: list[object]
    """What it gave last."""
    result: Any


def remembered(
    function: Callable[Concatenate[Reader, Arguments], Result],
) -> Callable[Concatenate[Values, Arguments], Result]:
    """It is run again only for other arguments, or if an input that it read has changed. Never edit its result."""
    recent: list[_Memory] = []

    @wraps(function)
    def call(values: Values, /, *arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
        given, items = (*arguments, named), values._items
        varied = values.varied if isinstance(values, Reader) else ()
        memories = recent.copy()
        for memory in memories:
            is_apt = memory.arguments == given and memory.keys.isdisjoint(varied)
            if is_apt and (read := [memory.look_up(items)]) == memory.read:
                memory.read[:] = read  # The very same tables are quicker to compare next time.
                break
        else:
            reader = Reader(values)
            result = function(reader, *arguments, **named)
            look_up = itemgetter(*reader.keys_read) if reader.keys_read else _nothing
            memory = _Memory(given, frozenset(reader.keys_read), look_up, [look_up(items)], result)
        if memory.keys.isdisjoint(varied) and not (memories and memory is memories[0]):
            # One assignment, so that threads need no lock.
            recent[:] = [memory, *(each for each in recent.copy() if each is not memory)][:REMEMBERED]
        if isinstance(values, WatchedValues):
            values.keys_read.update(memory.keys)
        known: Result = memory.result
        return known

    return call


def _nothing(items: Mapping[str, Value]) -> None:
    return None
