"""A user's file as sheets."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from sequela.base.errors import InputError, Problem, did_you_mean
from sequela.base.files import FilePath
from sequela.parameters.text import folded
from sequela.tabular.opening import opened
from sequela.tabular.sheet import Sheet

_TITLE_ROWS = 20


@dataclass(frozen=True)
class Book:
    file: str
    sheets: Sequence[Sheet]
    """A CSV file has one."""
    properties: Mapping[str, str] = field(default_factory=dict)

    def named(self, name: str | None) -> Sequence[Sheet]:
        """The sheet of that name; all of them if there is no name, or if this is a CSV file."""
        found = [sheet for sheet in self.sheets if name is None or folded(sheet.name) in ("", folded(name))]
        if name is not None and not found:
            names = [sheet.name for sheet in self.sheets]
            remedy = f"{did_you_mean(name, names)}Its sheets are {'; '.join(names)}."
            raise InputError(Problem(self.file, f'it has no sheet named "{name}"', remedy))
        return found


def read_book(path: FilePath, skip: Callable[[Sheet], bool] | None = None) -> Book:
    """`skip` is shown each sheet's first rows. A sheet that it picks is left out, and is not held to the limits."""
    with opened(path) as source:
        names = [name for name in source.names if skip is None or not skip(source.head(name, _TITLE_ROWS))]
        return Book(Path(path).name, source.sheets(names), source.properties())


def read_heads(path: FilePath) -> Book:
    """Only the first rows of each sheet, from a file of any length."""
    with opened(path, any_length=True) as source:
        return Book(Path(path).name, [source.head(name) for name in source.names], source.properties())
