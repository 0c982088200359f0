"""An input's table as a grid that is typed into, moved through and pasted into as a spreadsheet is."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent, QKeySequence, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QHeaderView,
    QStyledItemDelegate,
    QTableView,
    QWidget,
)

from sequela.parameters.address import cell_address
from sequela.parameters.axes import Axis
from sequela.parameters.declaration import Parameter
from sequela.parameters.table import Cell, Table
from sequela.results.columns import decimals_for
from sequela_app.window.inputs.wording import number_shown
from sequela_app.window.state.draft import Held
from sequela_app.window.widgets.clipboard import copy_rows, pasted_rows
from sequela_app.window.widgets.controls import label
from sequela_app.window.widgets.data_table import (
    ALIGNMENT,
    DISPLAY,
    RIGHT,
    WRAP,
    Index,
    Role,
    heading_width,
    wrapped_height,
)
from sequela_app.window.widgets.markup import tip
from sequela_app.window.widgets.theme import theme

EDIT, BACKGROUND, FOREGROUND, TOOLTIP = map(
    int, (Role.EditRole, Role.BackgroundRole, Role.ForegroundRole, Role.ToolTipRole)
)
EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
MOST_DECIMALS = 7
WRAPPED_RIGHT = int(RIGHT) | WRAP
DIGITS_AT_REST, NARROWEST_COLUMN, WIDEST_ROW_HEADING, MOST_ROWS_IN_FULL, ROWS_WHEN_SCROLLING = 6, 76, 300, 20, 12


@dataclass(frozen=True)
class Content:
    table: Table
    baseline: Table
    held: Mapping[Cell, Held]
    is_used: bool = True

    @cached_property
    def decimals(self) -> int | None:
        """Small fractions, such as weights, are easier to compare when their places line up."""
        sizes = abs(self.table.array[self.table.array != 0])
        if len(sizes) < 2 or sizes.min() >= 1e-3 or sizes.max() > 1:
            return None
        return min(decimals_for([sizes.min()], 3), MOST_DECIMALS)


def _positions(axes: tuple[Axis, ...]) -> list[Cell]:
    return list(product(*(range(len(axis)) for axis in axes)))


def _headings(axes: tuple[Axis, ...]) -> list[str]:
    return [", ".join(option.label for option in each) or "Value" for each in product(*(a.options for a in axes))]


class SheetModel(QAbstractTableModel):
    entered = Signal(object)
    """With a mapping of addresses to what was entered."""

    def __init__(self, parameter: Parameter, parent: QWidget) -> None:
        super().__init__(parent)
        assert isinstance(parameter.default, Table)
        self.parameter = parameter
        self.content = Content(parameter.default, parameter.default, {})
        self._lay_out()

    def show_content(self, content: Content) -> None:
        if content.table.axes == self.content.table.axes:
            self.content = content
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))
        else:
            self.beginResetModel()
            self.content = content
            self._lay_out()
            self.endResetModel()

    def _lay_out(self) -> None:
        axes, split = self.content.table.axes, self.parameter.row_axes
        self._rows, self._columns = _positions(axes[:split]), _positions(axes[split:])
        self.row_headings, self.column_headings = _headings(axes[:split]), _headings(axes[split:])

    def cell(self, row: int, column: int) -> Cell:
        return self._rows[row] + self._columns[column]

    def given(self, cell: Cell) -> float | str:
        given = self.content.held[cell].given if cell in self.content.held else self.content.table.array[cell]
        return float(given) if isinstance(given, int | float) else str(given)

    def at_rest(self, number: float) -> str:
        decimals = self.content.decimals
        if decimals and (number == 0 or round(number, decimals)):
            return f"{number:.{decimals}f}"
        return number_shown(self.parameter, number, DIGITS_AT_REST)

    def enter(self, entries: Mapping[Cell, object]) -> None:
        table = self.content.table
        self.entered.emit({cell_address(self.parameter.key, table, cell): given for cell, given in entries.items()})

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self._rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self._columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return EDITABLE

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role == ALIGNMENT:
            return RIGHT
        if role == FOREGROUND:
            return None if self.content.is_used else QColor(theme.colors.faint)
        if role not in (DISPLAY, EDIT, BACKGROUND, TOOLTIP):
            return None
        content, cell = self.content, self.cell(index.row(), index.column())
        if role in (DISPLAY, EDIT):
            given = self.given(cell)
            if isinstance(given, str):
                return given
            if role == DISPLAY:
                return self.at_rest(given)
            return number_shown(self.parameter, given).replace(",", "")  # As in a field: see Entry.show_text.
        if cell in content.held:
            return QColor(theme.colors.fault) if role == BACKGROUND else tip("\n".join(content.held[cell].reasons))
        before = content.baseline.array[cell]
        if content.table.array[cell] == before:
            return None
        return QColor(theme.colors.changed) if role == BACKGROUND else f"Was {number_shown(self.parameter, before)}"

    def setData(self, index: Index, text: Any, role: int = EDIT) -> bool:
        if text != self.data(index, EDIT):
            self.enter({self.cell(index.row(), index.column()): text})
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, ALIGNMENT, TOOLTIP):
            return None
        across = orientation is Qt.Orientation.Horizontal
        if role == ALIGNMENT:
            return WRAPPED_RIGHT if across else None
        return (self.column_headings if across else self.row_headings)[section]


class _CellEditing(QStyledItemDelegate):
    """After typing over a cell, the arrows move on. After F2 or a double click, they move within the text."""

    is_typing_over = False

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        key = event.key() if isinstance(event, QKeyEvent) and event.type() is QEvent.Type.KeyPress else None
        if self.is_typing_over and key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            event.ignore()  # It passes to the grid.
            return True
        return super().eventFilter(editor, event)


class Sheet(QTableView):
    refused = Signal(str)

    def __init__(self, parameter: Parameter) -> None:
        super().__init__()
        self.cells = SheetModel(parameter, self)
        self.setModel(self.cells)
        self._editing = _CellEditing(self)
        self.setItemDelegate(self._editing)
        self.setAccessibleName(parameter.label)
        self.setProperty("role", "sheet")
        self.setTabKeyNavigation(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        for header in (self.verticalHeader(), self.horizontalHeader()):
            header.setHighlightSections(False)
        row_axes = parameter.axes[: parameter.row_axes]
        self._corner = label(", ".join(axis.label for axis in row_axes), "muted")
        self._corner.setParent(self)
        self._corner.setContentsMargins(5, 0, 0, 0)
        self._corner.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.full_width = 0
        self.show_content(self.cells.content)
        # A long table may begin with rows that nobody is in.
        first_filled = int(self.cells.content.table.array.reshape(self.cells.rowCount(), -1).any(axis=1).argmax())
        QTimer.singleShot(0, self, lambda: self.verticalScrollBar().setValue(first_filled))

    def show_content(self, content: Content) -> None:
        model, measure = self.cells, self.fontMetrics().horizontalAdvance
        model.show_content(content)
        sizes = sorted(set(content.table.array.ravel().tolist()), key=abs)
        numbers = map(model.at_rest, sizes[:20] + sizes[-20:])
        least = max(NARROWEST_COLUMN, measure(max(numbers, key=len)) + 18)
        widths = [max(least, heading_width(self, heading) + 16) for heading in model.column_headings]
        for position, width in enumerate(widths):
            self.setColumnWidth(position, width)
        corner = self._corner.text()
        side = min(max(measure(corner), 40, *map(measure, model.row_headings)) + 16, WIDEST_ROW_HEADING)
        # A heading loses a pixel to the line beside it.
        top = wrapped_height(self, [corner, *model.column_headings], [side, *(width - 1 for width in widths)])
        self.verticalHeader().setFixedWidth(side)
        self.horizontalHeader().setFixedHeight(top)
        self._corner.setGeometry(1, 1, side, top)
        scrolls, policy = model.rowCount() > MOST_ROWS_IN_FULL, Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(policy.ScrollBarAlwaysOn if scrolls else policy.ScrollBarAlwaysOff)
        self.full_width = side + sum(widths) + 2 + scrolls * self.verticalScrollBar().sizeHint().width()
        self.setMaximumWidth(self.full_width)
        self._fit_height()

    def chosen_cells(self) -> list[Cell]:
        """The selection, or the whole table if there is none."""
        chosen = [self.cells.cell(each.row(), each.column()) for each in self.selectedIndexes()]
        return chosen or list(self.cells.content.table.cells())

    def copy(self) -> None:
        chosen, model = self.selectedIndexes(), self.cells
        rows = sorted({each.row() for each in chosen}) or range(model.rowCount())
        columns = sorted({each.column() for each in chosen}) or range(model.columnCount())
        copy_rows([model.given(model.cell(down, across)) for across in columns] for down in rows)

    def paste(self) -> None:
        """One value fills the selection. A block starts at the selection's first cell, and must fit."""
        block, chosen, model = pasted_rows(), self.selectedIndexes(), self.cells
        top, left = min((each.row() for each in chosen), default=0), min((each.column() for each in chosen), default=0)
        height, width = len(block), max(map(len, block), default=0)
        room = model.rowCount() - top, model.columnCount() - left
        if not block:
            self.refused.emit("Nothing was pasted: the clipboard holds no text.")
        elif height > room[0] or width > room[1]:
            self.refused.emit(
                f"Nothing was pasted: the block is {height} × {width} cells, and from here there is room for "
                f"{room[0]} × {room[1]}. Copy the numbers without their headings, or start at another cell."
            )
        elif (height, width) == (1, 1) and chosen:
            model.enter(dict.fromkeys(self.chosen_cells(), block[0][0]))
        else:
            lines = enumerate(block, top)
            model.enter({model.cell(down, at): text for down, line in lines for at, text in enumerate(line, left)})

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.state() is not self.State.EditingState:
            self._move(self.CursorAction.MoveDown)
        elif event.key() == Qt.Key.Key_Delete:
            self.cells.enter({self.cells.cell(each.row(), each.column()): "" for each in self.selectedIndexes()})
        else:
            self._editing.is_typing_over = bool(event.text())
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        hints = QAbstractItemDelegate.EndEditHint
        self._editing.is_typing_over = False
        super().closeEditor(editor, hints.NoHint)
        moves = {
            hints.SubmitModelCache: self.CursorAction.MoveDown,
            hints.EditNextItem: self.CursorAction.MoveNext,
            hints.EditPreviousItem: self.CursorAction.MovePrevious,
        }
        if hint in moves:
            self._move(moves[hint])

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if not self.selectedIndexes() and event.reason() is not Qt.FocusReason.MouseFocusReason:
            self.setCurrentIndex(self.currentIndex())

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """A selection left behind would hide the marks of its cells. Menus and dialogs act on it, so they keep it."""
        super().focusOutEvent(event)
        is_passing = event.reason() in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason)
        if not is_passing and not self.isAncestorOf(self.window().focusWidget() or self):
            self.clearSelection()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel scrolls the page, until the table is clicked."""
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_height()

    def _move(self, action: QAbstractItemView.CursorAction) -> None:
        self.setCurrentIndex(self.moveCursor(action, Qt.KeyboardModifier.NoModifier))

    def _fit_height(self) -> None:
        rows = self.cells.rowCount()
        height = self.verticalHeader().defaultSectionSize() * (
            ROWS_WHEN_SCROLLING if rows > MOST_ROWS_IN_FULL else rows
        )
        bar = self.horizontalScrollBar().sizeHint().height() * (self.width() < self.full_width)
        self.setFixedHeight(self.horizontalHeader().minimumHeight() + height + bar + 2)
