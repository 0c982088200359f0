"""A workbook being written: its sheets, its styles and its contents page. Rows and columns count from 0."""

import io
import math
import re
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_rowcol_to_cell

from sequela.base.errors import InputError, Problem
from sequela.base.files import FilePath, write_atomically
from sequela.documents.workbook.writing.bulk import BulkRows, with_bulk_rows
from sequela.documents.workbook.writing.printing import page_breaks

Style = Mapping[str, object]
_NAVY = "#1F3A5F"
PLAIN: Style = {}
BOLD: Style = {"bold": True}
WRAPPED: Style = {"text_wrap": True}
QUIET: Style = {"font_color": "#595959", "font_size": 9}
TITLE: Style = {"bold": True, "font_size": 15, "font_color": _NAVY}
SUBTITLE: Style = {"bold": True, "font_size": 12, "font_color": _NAVY}
HEADING: Style = {"bold": True, "font_color": "#FFFFFF", "bg_color": _NAVY, "text_wrap": True}
BAND: Style = {"bold": True, "font_color": _NAVY, "bg_color": "#DDE6F1"}
EDITABLE: Style = {"bg_color": "#FFF9E0", "font_color": "#0033CC", "border": 1, "border_color": "#D9D2B0"}
LINK: Style = {"font_color": "#0563C1", "underline": 1}
RIGHT: Style = {"align": "right"}
INDENTED: Style = {"align": "left", "indent": 1}
AS_TEXT: Style = {"num_format": "@"}
"""Keeps Excel from turning 5-14 into a date."""

HEADER_ROW = 3
"""Below a sheet's title, its line of explanation and a gap."""
CHART_PIXELS, ROW_PIXELS = 720, 20
_LINE_POINTS, _TALLEST_POINTS = 15, 400
_LONGEST_NAME = 31
_LOOSE_END = re.compile(r"(,? (a|against|and|at|beside|by|for|from|in|of|on|or|per|the|to|under|with))+$")
_LAST_ROW, _LAST_COLUMN, _LONGEST_TEXT = 1_048_575, 16_383, 32_767


@dataclass(frozen=True)
class Formula:
    text: str
    result: float | str
    """Stored with it, for viewers that do not calculate."""


class _Exact(float):
    """XlsxWriter formats numbers to 16 digits, and some need 17 to come back unchanged."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0")


class Tab:
    """One sheet. `put` never takes text for a formula, a number or a link."""

    def __init__(self, document: "Document", name: str) -> None:
        self.document, self.name = document, name
        self.sheet: Any = document.book.add_worksheet(name)
        self._widths: Sequence[float] = ()
        self._heights: dict[int, float] = {}
        self._chart_rows: dict[int, int] = {}
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        self.sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})

    def put(self, row: int, column: int, content: object, *styles: Style, span: int = 1) -> None:
        if row > _LAST_ROW or column > _LAST_COLUMN:
            fault = "it needs more rows or columns than Excel has"
            raise InputError(Problem(f'Sheet "{self.name}"', fault, "Use fewer draws, or save as CSV."))
        style = self.document.style(*styles)
        if isinstance(content, str):
            if len(content) > _LONGEST_TEXT:
                fault = f'the text that begins "{content[:40]}" is longer than a cell of Excel can hold'
                raise InputError(Problem(f'Sheet "{self.name}"', fault, f"Shorten it to {_LONGEST_TEXT:,} characters."))
            self._make_room(row, content, style, sum(self._widths[column : column + span]))
        if isinstance(content, Formula):
            self.sheet.write_formula(row, column, content.text, style, content.result)
        elif isinstance(content, str) and content.startswith("<r>"):
            # XlsxWriter would pass this on as XML.
            self.sheet.write_rich_string(row, column, content[0], self.document.style(), content[1:], style)
        elif isinstance(content, str) and content:
            self.sheet.write_string(row, column, content.encode(errors="replace").decode(), style)
        elif content is None or content == "" or not math.isfinite(number := _Exact(content)):  # type: ignore[arg-type]
            self.sheet.write_blank(row, column, None, style)
        else:
            self.sheet.write_number(row, column, number, style)

    def put_row(self, row: int, column: int, contents: Sequence[object], *styles: Style) -> None:
        for offset, content in enumerate(contents):
            self.put(row, column + offset, content, *styles)

    def put_in_bulk(self, row: int, rows: Sequence[Sequence[object]]) -> None:
        """The rest of the sheet, as rows of numbers and text with no style. It is many times quicker than `put`."""
        if len(rows) > 1:
            self.document.bulk_rows[self.sheet.index] = BulkRows(row, rows[:-1])
        if rows:
            # By the last row XlsxWriter knows the sheet's size. The style makes it write even a blank one.
            self.put_row(row + len(rows) - 1, 0, rows[-1])

    def headings(self, row: int, labels: Sequence[str], text_columns: int = 1, column: int = 0) -> None:
        self.put_row(row, column, labels[:text_columns], HEADING)
        self.put_row(row, column + text_columns, labels[text_columns:], HEADING, RIGHT)

    def paragraph(self, row: int, text: str, last_column: int) -> None:
        self.sheet.merge_range(row, 0, row, last_column, "", self.document.style(WRAPPED))
        self.put(row, 0, text, WRAPPED, span=last_column + 1)

    def link(self, row: int, column: int, text: str, target: str, *styles: Style) -> None:
        self.sheet.write_url(row, column, f"internal:{target}", self.document.style(LINK, *styles), text)

    def chart(self, row: int, chart: Any, description: str) -> None:
        self.sheet.insert_chart(row, 0, chart, {"description": description, "object_position": 2})
        self._chart_rows[row] = math.ceil(chart.height / ROW_PIXELS)

    def break_pages(self) -> None:
        """Call it when the sheet is written."""
        if self._chart_rows:
            end = max(row + rows for row, rows in self._chart_rows.items())
            heights = [self._heights.get(row, _LINE_POINTS) for row in range(end)]
            self.sheet.set_portrait()
            self.sheet.set_h_pagebreaks(page_breaks(heights, 0.75 * CHART_PIXELS, self._chart_rows))

    def reference(self, row: int, column: int) -> str:
        return "'{}'!{}".format(self.name.replace("'", "''"), cell(row, column))

    def widths(self, widths: Sequence[float]) -> None:
        """Set them before writing text that wraps."""
        self._widths = widths
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)

    def freeze(self, header_row: int, columns: int = 1) -> None:
        self.sheet.freeze_panes(header_row + 1, columns)
        self.sheet.repeat_rows(header_row)

    def _make_room(self, row: int, text: str, style: Any, width: float) -> None:
        """Only Excel fits rows to their text on opening, and even it leaves out merged cells."""
        scale = style.font_size / 11
        characters = int((width - 1 - style.indent) / scale)
        lines = len(textwrap.wrap(text, characters)) if style.text_wrap and 0 < characters < len(text) else 1
        height = min(lines * scale * _LINE_POINTS + 1, _TALLEST_POINTS)
        if height > self._heights.get(row, _LINE_POINTS + 1):
            self._heights[row] = height
            self.sheet.set_row(row, height)


class Document:
    def __init__(self, path: FilePath, front_name: str = "Read me") -> None:
        if Path(path).suffix.lower() != ".xlsx":
            fault = "a workbook's name must end in .xlsx"
            raise InputError(Problem(str(path) or '""', fault, f'Save it as "{Path(path).stem or "study"}.xlsx".'))
        self._path, self._content = path, io.BytesIO()
        self.book: Any = Workbook(self._content, {"in_memory": True})
        self._styles: dict[tuple[tuple[str, object], ...], Any] = {}
        self._names = {"history"}  # Excel keeps it for itself
        self.contents: list[tuple[Tab, str]] = []
        self.bulk_rows: dict[int, BulkRows] = {}
        self.front = self.bare_tab(front_name)

    def style(self, *styles: Style) -> Any:
        fields = tuple(field for style in styles for field in style.items())
        if fields not in self._styles:
            self._styles[fields] = self.book.add_format({"valign": "top", **dict(fields)})
        return self._styles[fields]

    def bare_tab(self, name: str) -> Tab:
        """Under the nearest name that Excel allows."""
        stem = " ".join(re.sub(r"[\[\]:*?/\\'!\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", name).split()) or "Sheet"
        name, count = _shortened(stem, _LONGEST_NAME), 1
        while name.lower() in self._names:
            count += 1
            name = f"{_shortened(stem, _LONGEST_NAME - 4)} {count}"
        self._names.add(name.lower())
        return Tab(self, name)

    def tab(self, title: str, description: str, explanation: str, color: str, column: int = 0, name: str = "") -> Tab:
        """A sheet with a title and a line below it, which the contents list with their description.

        `name` stands in for a title that is too long for a tab, or is another tab's.
        """
        is_unfit = _length(title) > _LONGEST_NAME or title.lower() in self._names
        tab = self.bare_tab(name if name and is_unfit else title)
        tab.put(0, column, title, TITLE)
        tab.put(1, column, explanation, QUIET)
        tab.sheet.set_tab_color(color)
        self.contents.append((tab, description))
        return tab

    def finish(self) -> bytes:
        for tab, _ in self.contents:
            tab.break_pages()
        self.book.close()
        content = self._content.getvalue()
        return with_bulk_rows(content, self.bulk_rows) if self.bulk_rows else content

    def save(self) -> None:
        write_atomically(self._path, self.finish())


def cell(row: int, column: int, *, fixed: bool = False) -> str:
    return str(xl_rowcol_to_cell(row, column, fixed, fixed))


def _length(text: str) -> int:
    """As Excel counts: an emoji takes two UTF-16 units."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def _shortened(name: str, length: int) -> str:
    if _length(name) <= length:
        return name
    fitting = max(end for end in range(length + 1) if _length(name[:end]) <= length)
    return _LOOSE_END.sub("", name[: fitting + 1].rsplit(" ", 1)[0][:fitting].rstrip(", "))
