"""Finds which columns of a sheet hold a table's labels and which its numbers."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import product

from sequela.documents.workbook import layout
from sequela.documents.workbook.reading.lines import distinct_columns
from sequela.parameters.axes import Axis, band_start
from sequela.parameters.declaration import Parameter
from sequela.parameters.table import Cell
from sequela.parameters.text import folded
from sequela.tabular.cells import Spot
from sequela.tabular.sheet import Content, Sheet, text_of
from sequela.tabular.vocabulary.spans import bands_behind


@dataclass(frozen=True)
class TableHeader:
    row: int
    label_columns: Sequence[int]
    """For the first axes, in order."""
    number_columns: dict[Cell, int]
    """By position on the other axes."""


class HeaderFinder:
    """Any number of a table's axes may run down the page: one, as many as on screen, or all of them."""

    def __init__(self, sheet: Sheet, parameter: Parameter, skipped_columns: Collection[int] = ()) -> None:
        self._sheet, self._parameter, self._skipped = sheet, parameter, skipped_columns
        self._headings = {down: self._number_headings(down) for down in range(len(parameter.axes), 0, -1)}

    def named(self, row: int) -> TableHeader | None:
        """The header in this row, if it names each axis that runs down."""
        for down in self._headings:
            texts = self._texts(row)
            found = [
                (axis.name, column)
                for axis in self._parameter.axes[:down]
                for column, text in texts.items()
                if text in (_plain(axis.label), _plain(axis.name))
            ]
            if len(dict(found)) == down and (numbers := self._number_columns(row, down, [each for _, each in found])):
                return TableHeader(row, list(distinct_columns(self._sheet, row, found).values()), numbers)
        return None

    def expected(self) -> str:
        down = max(self._parameter.row_axes, 1)
        across = product(*([each.label for each in axis.options] for axis in self._parameter.axes[down:]))
        headings = [axis.label for axis in self._parameter.axes[:down]]
        return ", ".join([*headings, *(" / ".join(labels) or layout.VALUE for labels in across)])

    def _texts(self, row: int) -> dict[int, str]:
        """By column. A heading that is merged down from a row above counts too."""
        merged = {left for top, left, bottom, _ in self._sheet.merged if top < row <= bottom}
        columns = sorted({*self._sheet.rows[row], *merged}.difference(self._skipped))
        return {column: _heading(self._sheet.label_at(row, column)) for column in columns}

    def _number_columns(self, row: int, down: int, label_columns: Collection[int]) -> dict[Cell, int]:
        headings, levels = self._headings[down], len(self._parameter.axes) - down
        columns: dict[Cell, int] = {}
        for column, text in self._texts(row).items():
            if text not in headings and levels > 1:
                stacked = (_heading(self._sheet.label_at(above, column)) for above in range(row - levels + 1, row + 1))
                text = " ".join(stacked)
            if (
                text in headings
                and column not in label_columns
                and columns.setdefault(headings[text], column) != column
            ):
                fault = f'a second column of {self._parameter.place} is headed "{text}"'
                raise Spot(self._sheet, row, column).refusal(fault, "Give the one that is your own another heading.")
        return columns

    def _number_headings(self, down: int) -> dict[str, Cell]:
        parameter, across = self._parameter, self._parameter.axes[down:]
        if not across:
            return {_plain(text): () for text in (layout.VALUE, parameter.label, parameter.key, parameter.unit.label)}
        return {
            _plain(" ".join(getattr(axis.options[at], spelling) for axis, at in zip(across, cell, strict=True))): cell
            for spelling in ("key", "label")
            for cell in product(*(range(len(axis)) for axis in across))
        }


def is_label(axis: Axis, content: Content) -> bool:
    if bands_behind(content):
        return True
    return (band_start(text_of(content)) if axis.is_banded else axis.find(text_of(content))) is not None


def _heading(content: Content) -> str:
    bands = bands_behind(content)
    return bands[0] if len(bands) == 1 else _plain(text_of(content))


def _plain(text: str) -> str:
    return " ".join(re.split("[/, ]+", folded(text))).strip()
