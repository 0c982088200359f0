"""Reads .xls, .xlsb and .ods workbooks, through calamine."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, cached_property
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

from sequela.base.errors import InputError, Problem
from sequela.tabular import limits
from sequela.tabular.marks import marks_in
from sequela.tabular.sheet import Percent, Row, Sheet, Unreadable, row_of
from sequela.tabular.source import NumberedRows, Source, encrypted

_ERROR = Unreadable("it holds an error", "Correct the formula, or type the value.")


class OtherWorkbook(Source):
    """A damaged one raises ValueError."""

    def __init__(self, file: str, stream: BinaryIO) -> None:
        self._file, self._stream = file, stream
        stream.seek(0)
        with self._calamine():
            self._book = CalamineWorkbook.from_filelike(stream)
        self.names = [each.name for each in self._book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        self._loaded = cache(self._load)

    def properties(self) -> Mapping[str, str]:
        try:
            return self._book.workbook_properties.custom_properties
        except CalamineError:
            return {}

    def _load(self, name: str) -> CalamineSheet:
        with self._calamine():
            return self._book.get_sheet_by_name(name)

    def _check_size(self, names: Collection[str]) -> None:
        if sum(self._loaded(name).height * self._loaded(name).width for name in names) > limits.FILLED_CELLS:
            count = 0
            for _, row in (each for name in names for each in self._rows(name)):
                count += len(row)
                if count > limits.FILLED_CELLS:
                    raise limits.too_many_cells(self._file)

    def _rows(self, name: str, is_head: bool = False) -> NumberedRows:
        sheet, marks, number = self._loaded(name), self._marks[name], 0
        if sheet.start is not None:
            with self._calamine():
                # It begins with the sheet's first row, but with the first column that is used.
                for number, cells in enumerate(sheet.iter_rows(), 1):
                    if row := _marked(row_of(cells, sheet.start[1] + 1), marks.get(number, {})):
                        yield number, row
        # To calamine, last rows that hold only errors may be blank.
        yield from ((later, row) for later in sorted(marks) if later > number and (row := _marked({}, marks[later])))

    @cached_property
    def _marks(self) -> Mapping[str, Mapping[int, Mapping[int, bool]]]:
        """By sheet, row and column: True for an error, and False for a percentage."""
        marks: dict[str, dict[int, dict[int, bool]]] = defaultdict(lambda: defaultdict(dict))
        try:
            found = list(islice(marks_in(self._stream), limits.FILLED_CELLS + 1))
        except (ValueError, LookupError):
            remedy = "Open it in Excel or LibreOffice, and save it as an Excel Workbook (.xlsx)."
            raise InputError(Problem(self._file, "the formats of its cells could not be read", remedy)) from None
        if len(found) > limits.FILLED_CELLS:
            raise limits.too_many_cells(self._file)
        for mark in found:
            marks[mark.sheet][mark.row][mark.column] = mark.is_error
        return marks

    def _sheet(self, name: str, rows: Mapping[int, Row]) -> Sheet:
        ranges = self._loaded(name).merged_cell_ranges or ()
        merged = tuple((top + 1, left + 1, bottom + 1, right + 1) for (top, left), (bottom, right) in ranges)
        return Sheet(Path(self._file).name, name, rows, merged)

    @contextmanager
    def _calamine(self) -> Iterator[None]:
        try:
            yield
        except PasswordError:
            raise encrypted(self._file) from None
        except BaseException as error:
            # A panic in its Rust code is no Exception, and has no class that can be imported.
            if isinstance(error, CalamineError) or type(error).__name__ == "PanicException":
                raise ValueError(str(error)) from None
            raise


def _marked(row: Row, marks: Mapping[int, bool]) -> Row:
    cells = dict(row)
    for column, is_error in marks.items():
        if is_error:
            cells[column] = _ERROR
        elif isinstance(number := row.get(column), float):
            cells[column] = Percent(number)
    return dict(sorted(cells.items())) if marks else row
