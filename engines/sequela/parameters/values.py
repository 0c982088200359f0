"""A set of input values, by key."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from sequela.base.frozen import FrozenMap
from sequela.parameters.table import Table

Value = float | int | bool | str | tuple[str, ...] | Table | None
Wanted = TypeVar("Wanted")


class Values(FrozenMap[Value]):
    """Validated values. The accessors give a model each one as the type that it was declared with."""

    datasets: Mapping[str, Any] = FrozenMap()
    """Those of the study's data sets that its model reads in a run, such as a user's own people."""

    def __init__(self, items: Mapping[str, Value] = FrozenMap(), datasets: Mapping[str, Any] | None = None) -> None:
        super().__init__(items)
        if datasets:
            self.datasets = datasets

    def updated(self, changed: Mapping[str, Value]) -> "Values":
        values = Values(self, self.datasets)
        values._items.update(changed)
        return values

    def number(self, key: str) -> float:
        return self._typed(key, float)

    def integer(self, key: str) -> int:
        return self._typed(key, int)

    def optional_integer(self, key: str) -> int | None:
        return None if self[key] is None else self.integer(key)

    def flag(self, key: str) -> bool:
        return self._typed(key, bool)

    def choice(self, key: str) -> str:
        return self._typed(key, str)

    def selection(self, key: str) -> tuple[str, ...]:
        return self._typed(key, tuple)

    def table(self, key: str) -> Table:
        return self._typed(key, Table)

    def _typed(self, key: str, wanted: type[Wanted]) -> Wanted:
        value = self._items[key]
        if not isinstance(value, wanted):
            raise TypeError(f"{key} holds {value!r}, not a {wanted.__name__}")
        return value


class SomeValues(Values):
    """Only those that a piece of work reads, so that they can be its cache's key."""

    def __init__(self, values: Values, keys: Iterable[str]) -> None:
        self._items, self.datasets = {key: values._items[key] for key in keys}, values.datasets

    def __hash__(self) -> int:
        return hash(tuple(self._items.values()))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Values) and self._items == other._items and self.datasets == other.datasets


class WatchedValues(Values):
    """Notes which keys are read, and so which changes could alter what was worked out from them."""

    def __init__(self, values: Values) -> None:
        self._items, self.datasets = values._items, values.datasets
        self.keys_read: set[str] = set()

    def __getitem__(self, key: str) -> Value:
        self.keys_read.add(key)
        return self._items[key]

    def _typed(self, key: str, wanted: type[Wanted]) -> Wanted:
        self.keys_read.add(key)
        return super()._typed(key, wanted)
