"""A block of numbers that is saved with a study, such as a calibration's draws."""

import hashlib
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from sequela.base.frozen import Array, read_only


class Dataset:
    def __init__(self, columns: Sequence[str], rows: ArrayLike) -> None:
        self.columns = tuple(columns)
        self.array = read_only(rows)
        names_are_distinct = len({name for name in self.columns if isinstance(name, str)}) == len(self.columns)
        if self.array.shape[1:] != (len(self.columns),) or not names_are_distinct or not np.isfinite(self.array).all():
            raise ValueError("A data set needs distinct column names, and a finite number for each in every row")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Dataset) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __getitem__(self, column: str) -> Array:
        return self.array[:, self.columns.index(column)]

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(repr(self.columns).encode() + (self.array + 0.0).tobytes()).hexdigest()
