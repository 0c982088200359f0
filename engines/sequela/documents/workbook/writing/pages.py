"""Any pages of findings as sheets."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from sequela.documents.workbook.writing.charts import Charts, chart_rows
from sequela.documents.workbook.writing.document import (
    BAND,
    HEADER_ROW,
    HEADING,
    INDENTED,
    QUIET,
    RIGHT,
    SUBTITLE,
    WRAPPED,
    Document,
    Style,
    Tab,
)
from sequela.results.colors import strategy_colors
from sequela.results.columns import decimals_for
from sequela.results.figures import Bars, Curves, Diagram, Figure, HeatMap
from sequela.results.findings import Column, DataTable, Page
from sequela.results.terms import Terms

Item = str | DataTable | Figure
_RESULT_COLOR = "#1F3A5F"
_LONG_TABLE_ROWS = 45
_PARAGRAPH_CHARACTERS = 110
_MOST_TITLES = 3
_NARROWEST, _WIDEST = 14, 60


class Pages:
    """The sheets of results in one workbook."""

    def __init__(self, document: Document, stamp: str, strategies: Sequence[str]) -> None:
        self.document, self.stamp = document, stamp
        self._strategies = strategies
        self._figures: list[tuple[Tab, int, Curves | Bars]] = []

    def tab(self, title: str, description: str, name: str = "") -> Tab:
        return self.document.tab(title, description, self.stamp, _RESULT_COLOR, name=name)

    def add(self, page: Page) -> None:
        self.add_together(page.title, [page])

    def add_together(self, title: str, pages: Sequence[Page], description: str = "", name: str = "") -> None:
        """On one sheet, which opens with links to its parts and ends with its long tables."""
        items = [item for page in pages for item in page.items]
        tables = [item for item in items if isinstance(item, DataTable)]
        if len(items) == len(tables) == 1:
            self._long_table(title, tables[0], description)
            return
        long = [table for table in tables if len(table.rows) > _LONG_TABLE_ROWS or table.is_detail]
        parts = [Page(page.title, [item for item in page.items if not _is_among(item, long)]) for page in pages]
        parts = [part for part in parts if part.items] + [Page(table.title, [table]) for table in long]
        tab = self.tab(title, description or _description(items), name)
        tab.link(HEADER_ROW - 1, 0, "Back to the contents", self.document.front.reference(0, 0))
        # The long tables' text can wrap, and so need not spread out the others' columns.
        near = _widths([table for table in tables if not _is_among(table, long)])
        far = [min(width, _WIDEST // 2) if place else width for place, width in enumerate(_widths(long))]
        widths = [max(pair) for pair in zip_longest(near, far, fillvalue=0)]
        widths += [_NARROWEST] * (8 - len(widths))
        tab.widths(widths)
        last_text_column = int(np.searchsorted(np.cumsum(widths), _PARAGRAPH_CHARACTERS).clip(1, len(widths) - 1))
        has_parts = len(parts) > 1
        row = HEADER_ROW + len(parts) * has_parts + 1
        for line, part in enumerate(parts, HEADER_ROW):
            if has_parts:
                tab.link(line, 0, part.title, tab.reference(row, 0), INDENTED)
            if has_parts and part.title not in (title, *(table.title for table in long)):
                tab.put_row(row, 0, [part.title, *[None] * last_text_column], BAND)
                row += 2
            for item in part.items:
                row = self._put(tab, row, item, last_text_column)

    def _put(self, tab: Tab, row: int, item: Item, last_text_column: int) -> int:
        """Returns the row at which the next item can begin."""
        if isinstance(item, str):
            tab.paragraph(row, item, last_text_column)
            return row + 2
        if isinstance(item, DataTable | Diagram):
            return titled_table(tab, row, _arrows(item) if isinstance(item, Diagram) else item)
        if isinstance(item, HeatMap):
            return _heat_map(tab, row, item, self._strategies)
        if not any(np.isfinite(series.values).any() for series in item.series):
            return row
        self._figures.append((tab, row, item))
        return row + chart_rows(item)

    def _long_table(self, title: str, table: DataTable, description: str) -> None:
        tab = self.tab(title, description or table.title)
        if title != table.title:
            tab.put(HEADER_ROW - 1, 0, table.title, QUIET)
        tab.widths(_widths([table]))
        if len(table.rows) > _LONG_TABLE_ROWS and table.is_detail and _is_unformatted(table):
            _table(tab, HEADER_ROW, replace(table, rows=[]))
            tab.put_in_bulk(HEADER_ROW + 1, table.rows)
        else:
            _table(tab, HEADER_ROW, table)
        tab.freeze(HEADER_ROW)
        if len(table.rows) > _LONG_TABLE_ROWS:
            tab.sheet.autofilter(HEADER_ROW, 0, HEADER_ROW + len(table.rows), len(table.columns) - 1)

    def finish(self) -> None:
        """The charts are drawn last, so that the sheet of their data follows the pages."""
        if self._figures:
            charts = Charts(self.tab("Chart data", "The numbers behind the charts"), self._strategies)
            for tab, row, figure in self._figures:
                charts.place(tab, row, figure)


def _is_among(item: Item, tables: Sequence[DataTable]) -> bool:
    return any(item is table for table in tables)


def _description(items: Sequence[Item]) -> str:
    titles = list(dict.fromkeys(item.title for item in items if not isinstance(item, str)))
    rest = len(titles) - _MOST_TITLES
    return "; ".join([*titles[:_MOST_TITLES], f"and {rest} more"] if rest > 1 else titles)


def _column_style(column: Column) -> Style:
    decimals = "." + "0" * column.decimals if column.decimals else ""
    formats = {
        "number": f"#,##0{decimals}",
        "dollars": Terms(column.symbol).excel_format(f"#,##0{decimals}"),
        "percent": f"0{decimals}%",
    }
    return {"num_format": formats.get(column.style, "General"), **RIGHT}


def titled_table(tab: Tab, row: int, table: DataTable) -> int:
    """Returns the row at which the next item can begin."""
    tab.put(row, 0, table.title, SUBTITLE)
    _table(tab, row + 1, table)
    return row + len(table.rows) + 3


def _table(tab: Tab, row: int, table: DataTable) -> None:
    for position, column in enumerate(table.columns):
        style = {**WRAPPED, **(INDENTED if position else {})} if column.style == "text" else _column_style(column)
        tab.put(row, position, column.label, HEADING, style if column.style == "text" else RIGHT)
        for line, entries in enumerate(table.rows, row + 1):
            tab.put(line, position, entries[position], style)


def _is_unformatted(table: DataTable) -> bool:
    """Plain numbers, as draws are, with at most a remark after them."""
    return {column.style for column in table.columns[:-1]} <= {"plain"} and table.columns[-1].style in ("plain", "text")


def _widths(tables: Sequence[DataTable]) -> list[int]:
    widths: dict[int, int] = {}
    for table in tables:
        sample = table.rows[:: max(1, len(table.rows) // 200)]
        for position, column in enumerate(table.columns):
            # Labels repeat in a cycle, so a sample could miss the longest every time.
            entries = {row[position] for row in (table.rows if column.style == "text" else sample)}
            lengths = [len(column.text(entry)) for entry in entries]
            longest = max([len(column.label) // 2, *map(len, column.label.split()), *lengths]) + 3
            widths[position] = min(max(widths.get(position, _NARROWEST), longest), _WIDEST)
    return list(widths.values())


def _arrows(diagram: Diagram) -> DataTable:
    labels = {node.key: node.label for node in diagram.nodes}
    columns = [Column(heading.lower(), heading, "text") for heading in ("From", "To", "Transition")]
    rows = [[labels[arrow.start], labels[arrow.end], arrow.label] for arrow in diagram.arrows]
    return DataTable("arrows", diagram.title, columns, rows)


def _heat_map(tab: Tab, row: int, figure: HeatMap, strategies: Sequence[str]) -> int:
    """Excel has no such chart, so the cells themselves are colored."""
    tab.put(row, 0, figure.title, SUBTITLE)
    tab.put(row + 1, 0, f"{figure.value_title}. Across: {figure.x_title}. Down: {figure.y_title}.", QUIET)
    tab.put_row(row + 2, 0, [None, *figure.x], BAND)
    first, colors = row + 3, strategy_colors([*strategies, *figure.categories])
    largest = np.abs(figure.values[np.isfinite(figure.values)]).max(initial=0) or 1
    digits = _column_style(Column("value", "", decimals=decimals_for([largest], digits=4)))
    for line, (y, values) in enumerate(zip(figure.y[::-1], figure.values.T[::-1], strict=True), first):
        tab.put(line, 0, y, BAND)
        for column, value in enumerate(values, 1):
            if figure.categories and np.isfinite(value):
                name = figure.categories[int(value)]
                tab.put(line, column, name, {"bg_color": _tint(colors[name]), "shrink": True})
            else:
                tab.put(line, column, value, digits)
    if not figure.categories:
        scale = {"type": "2_color_scale", "min_color": "#FFFFFF", "max_color": "#6BAED6"}
        tab.sheet.conditional_format(first, 1, first + len(figure.y) - 1, len(figure.x), scale)
    return first + len(figure.y) + 1


def _tint(color: str) -> str:
    """Halfway to white, so that black text shows on it."""
    return "#" + bytes((part + 255) // 2 for part in bytes.fromhex(color[1:])).hex()
