"""An open file of any kind, whose rows are read only as they are asked for."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import islice

from sequela.base.errors import InputError, Problem
from sequela.tabular.sheet import Row, Sheet

HEAD_ROWS = 100
_BATCH_CELLS = 500_000
NumberedRows = Iterator[tuple[int, Row]]


class Source(ABC):
    names: Sequence[str]
    """Of its sheets. A CSV file has one, whose name is empty."""

    def properties(self) -> Mapping[str, str]:
        return {}

    def sheets(self, names: Collection[str]) -> list[Sheet]:
        """Whole, unless together they are beyond the limits."""
        self._check_size(names)
        return [self._sheet(name, dict(self._rows(name))) for name in names]

    def head(self, name: str, rows: int = HEAD_ROWS) -> Sheet:
        """The first rows, which are enough to tell what the sheet holds."""
        return self._sheet(name, _batch(islice(self._rows(name, is_head=True), rows)))

    def batches(self, name: str, header_row: int) -> Iterator[Sheet]:
        """A sheet of any length, in parts that each begin with its headings and the rows above them.

        No part is short, since a part's own numbers have to show its decimal mark.
        """
        rows, header = self._rows(name), {}
        for number, row in rows:
            header[number] = row
            if number >= header_row:
                break
        batch, following = _batch(rows), _batch(rows)
        while third := _batch(rows):
            yield self._sheet(name, header | batch)
            batch, following = following, third
        yield self._sheet(name, header | batch | following)

    @abstractmethod
    def _check_size(self, names: Collection[str]) -> None: ...

    @abstractmethod
    def _rows(self, name: str, is_head: bool = False) -> NumberedRows:
        """Those that are not blank. For a head, it may give up early."""

    @abstractmethod
    def _sheet(self, name: str, rows: Mapping[int, Row]) -> Sheet: ...


def encrypted(file: str) -> InputError:
    remedy = "Open it in Excel, remove the password or the sensitivity label, and save a copy."
    return InputError(Problem(file, "it is encrypted", remedy))


def _batch(rows: NumberedRows) -> dict[int, Row]:
    batch, cells = {}, 0
    for number, row in rows:
        batch[number] = row
        cells += len(row)
        if cells >= _BATCH_CELLS:
            break
    return batch
