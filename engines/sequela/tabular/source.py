"""An open file of either kind, whose rows are read only as they are asked for."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import islice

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

    def batches(self, name: str, header_row: int) -> Iterator[tuple[Sheet, bool]]:
        """A sheet of any length, in parts that each begin with its header, and whether each is the last.

        No part is short, since a part's own numbers have to show its decimal mark.
        """
        rows = self._rows(name)
        header = dict([next(each for each in rows if each[0] == header_row)])
        batch, following = _batch(rows), _batch(rows)
        while third := _batch(rows):
            yield self._sheet(name, header | batch), False
            batch, following = following, third
        yield self._sheet(name, header | batch | following), True

    @abstractmethod
    def _check_size(self, names: Collection[str]) -> None: ...

    @abstractmethod
    def _rows(self, name: str, is_head: bool = False) -> NumberedRows:
        """Those that are not blank. For a head, it may give up early."""

    @abstractmethod
    def _sheet(self, name: str, rows: Mapping[int, Row]) -> Sheet: ...


def _batch(rows: NumberedRows) -> dict[int, Row]:
    batch, cells = {}, 0
    for number, row in rows:
        batch[number] = row
        cells += len(row)
        if cells >= _BATCH_CELLS:
            break
    return batch
