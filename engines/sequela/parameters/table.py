"""The value of an input that has axes."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import product

from numpy.typing import ArrayLike

from sequela.base.frozen import Array, Integers, read_only
from sequela.parameters.axes import Axis

Cell = tuple[int, ...]


class Table:
    """An immutable array with labelled axes. Only the first axis can be banded."""

    def __init__(self, axes: tuple[Axis, ...], numbers: ArrayLike) -> None:
        self._axes = axes
        self._array = read_only(numbers).reshape([len(axis) for axis in axes])

    @property
    def axes(self) -> tuple[Axis, ...]:
        return self._axes

    @property
    def array(self) -> Array:
        return self._array

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Table) and self._bytes == other._bytes and self.axes == other.axes)

    def __hash__(self) -> int:
        return hash(self._bytes)

    @cached_property
    def _bytes(self) -> bytes:
        """Adding 0 makes -0.0 the same as 0.0."""
        return (self.array + 0.0).tobytes()

    def __repr__(self) -> str:
        return f"Table({' × '.join(axis.name for axis in self.axes)}, {self.array.tolist()})"

    def cells(self) -> Iterator[Cell]:
        return product(*(range(len(axis)) for axis in self.axes))

    def keys_of(self, cell: Cell) -> tuple[str, ...]:
        return tuple(axis.options[position].key for axis, position in zip(self.axes, cell, strict=True))

    def labels_of(self, cell: Cell) -> tuple[str, ...]:
        return tuple(axis.options[position].label for axis, position in zip(self.axes, cell, strict=True))

    def at(self, points: Integers) -> Array:
        """The values at these ages or years, with that axis last: shape (*other axes, points)."""
        by_band = self.array.transpose(*range(1, self.array.ndim), 0)
        return by_band.take(self.axes[0].bands_of(points), axis=-1)

    def by_key(self) -> dict[str, Array]:
        """The rows, by their keys on the first axis."""
        return dict(zip(self.axes[0].keys, self.array, strict=True))

    def with_cells(self, numbers: Mapping[Cell, float]) -> "Table":
        array = self.array.copy()
        for cell, number in numbers.items():
            array[cell] = number
        return Table(self.axes, array)

    def with_bands(self, starts: tuple[int, ...]) -> "Table":
        """The same table on other bands, each taking the values that held at its start."""
        bands = self.axes[0]
        rows = [bands.band_of(start) for start in starts]
        return Table((bands.with_starts(starts), *self.axes[1:]), self.array[rows])
