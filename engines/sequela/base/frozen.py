"""Containers that cannot be edited, so that a study is safe to hand to another thread."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Integers = NDArray[np.int64]
Item = TypeVar("Item")


class FrozenMap(Mapping[str, Item]):
    def __init__(self, items: Mapping[str, Item] | Iterable[tuple[str, Item]] = ()) -> None:
        self._items: dict[str, Item] = items._items.copy() if isinstance(items, FrozenMap) else dict(items)

    def __getitem__(self, key: str) -> Item:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __eq__(self, other: object) -> bool:
        """As any mapping's, but far quicker: the window compares whole studies on every edit."""
        return self._items == other._items if isinstance(other, FrozenMap) else super().__eq__(other)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._items!r})"


def read_only(numbers: ArrayLike) -> Array:
    """A private copy that refuses writes."""
    array = np.array(numbers, dtype=np.float64, order="C")
    array.flags.writeable = False
    return array
