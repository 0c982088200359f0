"""A table of results, sized to its content."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRect, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QMenu, QTableView

from sequela.results.findings import DataTable
from sequela_app.window.widgets.clipboard import copy_rows, copy_table
from sequela_app.window.widgets.controls import label, menu_button
from sequela_app.window.widgets.layouts import column, row
from sequela_app.window.widgets.theme import dot

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
# Qt asks for data several times for each cell, and looking up a member of its enumerations is slow.
DISPLAY, ALIGNMENT, DECORATION = int(Role.DisplayRole), int(Role.TextAlignmentRole), int(Role.DecorationRole)
WRAP = int(Qt.TextFlag.TextWordWrap)
ROWS_MEASURED, MOST_ROWS_IN_FULL, ROWS_WHEN_SCROLLING = 200, 40, 14
LONGEST_CENTERED = 20
PADDING, SPARE_PADDING, DOT_WIDTH, NARROWEST_TEXT = 16, 6, 22, 130


def wrapped_height(view: QTableView, texts: Sequence[str], widths: Sequence[int]) -> int:
    """The height of a row or header in which each text wraps within its column."""
    font = view.fontMetrics()
    boxes = (
        font.boundingRect(QRect(0, 0, width - 8, 0), WRAP, text)
        for text, width in zip(texts, widths, strict=True)
        if " " in text
    )
    return max((box.height() for box in boxes), default=font.height()) + 9


def heading_width(view: QTableView, heading: str) -> int:
    """Room for a heading on two or three lines."""
    measure = view.fontMetrics().horizontalAdvance
    return max(0, *map(measure, heading.split() or [""]), int(measure(heading) / 2.4))


def _alignment(table: DataTable, position: int, strategies: Mapping[str, str]) -> Qt.AlignmentFlag:
    """A short word after a number is centered, or the two would read as one entry. A strategy's dot parts them."""
    if table.columns[position].style != "text":
        return RIGHT
    follows_number = position > 0 and table.columns[position - 1].style != "text"
    texts = [str(each[position]) for each in table.rows[:ROWS_MEASURED]]
    is_short = all(len(text) <= LONGEST_CENTERED and text not in strategies for text in texts)
    return Qt.AlignmentFlag.AlignCenter if follows_number and is_short else LEFT


class _Model(QAbstractTableModel):
    table = DataTable("", "", (), ())
    strategies: Mapping[str, str] = {}
    alignments: Sequence[Qt.AlignmentFlag] = ()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.table.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.table.columns)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role == DISPLAY:
            return self.table.columns[index.column()].text(self.table.rows[index.row()][index.column()])
        if role == ALIGNMENT:
            return self.alignments[index.column()]
        if role == DECORATION and (entry := self.table.rows[index.row()][index.column()]) in self.strategies:
            return dot(self.strategies[str(entry)])
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, ALIGNMENT) or orientation is Qt.Orientation.Vertical:
            return None
        return self.table.columns[section].label if role == DISPLAY else int(self.alignments[section]) | WRAP


class ResultGrid(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self._model = _Model(self)
        self._natural_widths: list[int] = []
        self._texts: list[list[str]] = []
        self.setModel(self._model)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.horizontalHeader().setHighlightSections(False)

    def show_table(self, table: DataTable, strategies: Mapping[str, str]) -> None:
        self._model.beginResetModel()
        self._model.table, self._model.strategies = table, strategies
        self._model.alignments = [_alignment(table, position, strategies) for position in range(len(table.columns))]
        self._model.endResetModel()
        self.setAccessibleName(table.title or "Table")
        self._texts = DataTable("", "", table.columns, table.rows[:ROWS_MEASURED]).texts()
        measure = self.fontMetrics().horizontalAdvance

        def width(position: int, heading: str) -> int:
            cells = (measure(each[position]) + DOT_WIDTH * (each[position] in strategies) for each in self._texts)
            return PADDING + max([heading_width(self, heading), *cells])

        self._natural_widths = [width(position, each.label) for position, each in enumerate(table.columns)]
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        chosen = self.selectedIndexes()
        rows, columns = sorted({each.row() for each in chosen}), sorted({each.column() for each in chosen})
        copy_rows([self._model.table.rows[down][across] for across in columns] for down in rows)

    def _fit(self) -> None:
        table = self._model.table
        scrolls = len(table.rows) > (ROWS_WHEN_SCROLLING if table.is_detail else MOST_ROWS_IN_FULL)
        policy = Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(policy.ScrollBarAlwaysOn if scrolls else policy.ScrollBarAlwaysOff)
        room = self.width() - scrolls * self.verticalScrollBar().sizeHint().width()
        widths = self._widths(room)
        for position, width in enumerate(widths):
            self.setColumnWidth(position, width)
        header = wrapped_height(self, [each.label for each in table.columns], widths)
        self.horizontalHeader().setFixedHeight(header)
        heights = [self.verticalHeader().defaultSectionSize()] * len(self._texts)
        if any(width < natural for width, natural in zip(widths, self._natural_widths, strict=True)):
            for position, texts in enumerate(self._texts):
                dots = [DOT_WIDTH * (text in self._model.strategies) for text in texts]
                rooms = [width - taken for width, taken in zip(widths, dots, strict=True)]
                heights[position] = wrapped_height(self, texts, rooms)
        for position, height in enumerate(heights):
            self.setRowHeight(position, height)
        bar = self.horizontalScrollBar().sizeHint().height() * (sum(widths) > room)
        self.setFixedHeight(header + sum(heights[:ROWS_WHEN_SCROLLING] if scrolls else heights) + bar + 1)

    def _widths(self, room: int) -> list[int]:
        """Spare room is shared out. Without enough, the widest columns of words wrap; numbers never do."""
        widths = list(self._natural_widths)
        if sum(widths) <= room:
            return [width + (room - sum(widths)) // len(widths) for width in widths]
        while sum(widths) > room and max(widths) > NARROWEST_TEXT:
            widths[widths.index(max(widths))] -= 2
        squeeze = math.ceil((sum(widths) - room) / len(widths))
        return [width - squeeze for width in widths] if 0 < squeeze <= SPARE_PADDING else widths


class TableCard(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.table = _Model.table
        self.grid, self._title = ResultGrid(), label(role="heading")
        heading = row(self._title, menu_button("Table options", self._fill_menu), grow=0)
        self.setLayout(column(heading, self.grid, spacing=0, margins=(12, 6, 12, 8)))

    def show_item(self, table: DataTable, strategies: Mapping[str, str]) -> None:
        self.table = table
        self._title.setText(table.title)
        self.grid.show_table(table, strategies)

    def _fill_menu(self, menu: QMenu) -> None:
        menu.addAction("Copy table", lambda: copy_table(self.table))
