"""The dimensions of a table: fixed categories such as sex, or bands of ages or years that a user can edit."""

import re
from bisect import bisect_right
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from sequela.base.frozen import Integers
from sequela.parameters.text import folded


@dataclass(frozen=True)
class Option:
    key: str
    label: str
    earlier_label: str = field(default="", compare=False)
    """The one that a release had, which its workbooks hold."""


def find_option(options: tuple[Option, ...], text: str) -> int | None:
    """The position of the option with this key or label, however it is cased or spaced."""
    for position, option in enumerate(options):
        if text == option.key:
            return position
    wanted = folded(text)
    for position, option in enumerate(options):
        if wanted in map(folded, (option.key, option.label, option.earlier_label or option.label)):
            return position
    return None


@dataclass(frozen=True)
class Axis:
    name: str
    label: str
    categories: tuple[Option, ...] = ()
    starts: tuple[int, ...] = ()
    """For a banded axis, where each band begins. A band ends where the next begins; the last is open."""
    single_years: bool = False
    """Whether each row is labelled as one calendar year instead of as a band."""

    @property
    def is_banded(self) -> bool:
        return not self.categories

    @cached_property
    def options(self) -> tuple[Option, ...]:
        if not self.is_banded:
            return self.categories
        if self.single_years:
            return tuple(Option(str(start), str(start)) for start in self.starts)
        closed = [f"{start}" if end == start + 1 else f"{start}-{end - 1}" for start, end in pairwise(self.starts)]
        return tuple(Option(band, band) for band in (*closed, f"{self.starts[-1]}+"))

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return tuple(option.key for option in self.options)

    def __len__(self) -> int:
        return len(self.categories or self.starts)

    def with_starts(self, starts: tuple[int, ...]) -> "Axis":
        return replace(self, starts=starts)

    def find(self, text: str) -> int | None:
        return find_option(self.options, text)

    def band_of(self, point: int) -> int:
        """The band that holds an age or year. The first band also serves everything below it."""
        return max(bisect_right(self.starts, point) - 1, 0)

    def bands_of(self, points: Integers) -> Integers:
        return self._band_by_point.take(points, mode="clip")

    @cached_property
    def _band_by_point(self) -> Integers:
        return np.searchsorted(self.starts[1:], np.arange(self.starts[-1] + 1), side="right")


def band_start(label: str) -> int | None:
    """Where a band such as 35-44, 75+ or 9 begins; None if the text is no band."""
    match = re.fullmatch(r"(\d{1,4})(\+|-\d{1,4})?", folded(label), re.ASCII)
    return int(match[1]) if match else None
