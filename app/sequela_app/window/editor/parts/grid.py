"""A table that is typed and pasted into as a spreadsheet is, where each entry is an edit of the study."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QObject, QRect, Qt
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent, QKeySequence, QPainter
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QLineEdit,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from sequela.base.errors import InputError
from sequela_app.window.editor.parts.cells import Cell, Cells
from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.editor.parts.formula_entry import FormulaEntry
from sequela_app.window.state.draft import reason
from sequela_app.window.widgets.clipboard import copy_rows, pasted_rows
from sequela_app.window.widgets.controls import Complaint
from sequela_app.window.widgets.data_table import Index
from sequela_app.window.widgets.markup import literal
from sequela_app.window.widgets.theme import theme

FORMULA_WIDTH = 340
Key = Qt.Key
Entries = Mapping[int, Mapping[int, str]]
"""By row, and then by column."""


class _Typing(QStyledItemDelegate):
    def __init__(self, grid: "Grid") -> None:
        super().__init__(grid)
        self._grid = grid

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if note := self._grid.cells.cell(index).note:
            area, font = self._grid.visualRect(index).adjusted(3, 0, -3, -3), self._grid.font()
            font.setPixelSize(11)
            painter.save()
            painter.setFont(font)
            painter.setPen(QColor(theme.colors.muted))
            note = painter.fontMetrics().elidedText(note, Qt.TextElideMode.ElideMiddle, area.width())
            painter.drawText(area, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom, note)
            painter.restore()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        cell, heading = self._grid.cells.cell(index), self._grid.cells.across[index.column()]
        editor = QLineEdit() if cell.formula_at is None else FormulaEntry(self._grid.editing, heading)
        if isinstance(editor, FormulaEntry):
            editor.node_id = cell.formula_at or ""
        editor.setParent(parent)
        editor.setText(cell.typed or "")
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """It was given its text when it was made."""

    def setModelData(self, editor: QWidget, model: object, index: Index) -> None:
        if isinstance(editor, QLineEdit) and editor.text().strip() != self._grid.cells.cell(index).typed:
            self._grid.enter({index.row(): {index.column(): editor.text().strip()}})

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        area, room = QRect(self._grid.visualRect(index)), self._grid.viewport().width()
        if isinstance(editor, FormulaEntry):
            area.setWidth(min(max(area.width(), FORMULA_WIDTH), room))
            area.moveLeft(max(0, min(area.left(), room - area.width())))
        editor.setGeometry(area)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        return (isinstance(editor, FormulaEntry) and editor.takes(event)) or super().eventFilter(editor, event)


class Grid(QTableView):
    """A subclass gives `cell` and `take`, and calls `lay_out` whenever the study changes."""

    grows = False
    """Whether a paste may run past the last row."""

    def __init__(self, editing: Editing, name: str) -> None:
        super().__init__()
        self.editing, self.cells, self.complaint = editing, Cells(self, self.cell), Complaint()
        self.landing: int | None = None
        """The row in which an entry ended up, if that is not where it was typed."""
        self.setModel(self.cells)
        self.setItemDelegate(_Typing(self))
        self.setAccessibleName(name)
        self.setProperty("role", "sheet")
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.verticalHeader().hide()
        for header in (self.verticalHeader(), self.horizontalHeader()):
            header.setHighlightSections(False)
            header.setTextElideMode(Qt.TextElideMode.ElideRight)
        self.clicked.connect(self._choose)

    def cell(self, row: int, column: int) -> Cell:
        raise NotImplementedError

    def take(self, entries: Entries) -> None:
        """As one undoable step, or else raise InputError."""
        raise NotImplementedError

    def act(self, row: int, column: int) -> None:
        """Enter or a double click, on a cell that cannot be typed in."""

    def lay_out(self, down: Sequence[str], across: Sequence[str], widths: Sequence[int]) -> None:
        is_new = list(across) != list(self.cells.across)
        self.cells.lay_out(down, across)
        for position, width in enumerate(widths if is_new else ()):
            self.setColumnWidth(position, width)
        self.complaint.say("")
        self.viewport().update()

    def go_to(self, row: int, column: int, edit: bool = False) -> None:
        self.setFocus()
        self.setCurrentIndex(index := self.cells.index(row, column))
        if edit:
            self.edit(index)

    def chosen_rows(self) -> list[int]:
        return sorted({each.row() for each in self.selectedIndexes()})

    def enter(self, entries: Entries) -> None:
        self.attempt(partial(self.take, entries))

    def attempt(self, change: Callable[[], object]) -> None:
        try:
            change()
        except InputError as error:
            problem = error.problems[0]
            self.complaint.say(f"Not changed. {problem.place.split(' (')[0]}: {reason(problem)}")

    def paste(self, block: list[list[str]]) -> None:
        top, left = (min(getattr(each, way)() for each in self.selectedIndexes()) for way in ("row", "column"))
        if left + max(map(len, block)) > len(self.cells.across) or (
            top + len(block) > len(self.cells.down) and not self.grows
        ):
            self.complaint.say("Nothing was pasted: the block does not fit here. Start at another cell.")
            return
        lines = enumerate(block, top)
        self.enter({row: {at: text.strip() for at, text in enumerate(line, left)} for row, line in lines})

    def edit(self, index: Index, *how: Any) -> Any:
        """Qt asks this for every click and key, with its trigger and its event."""
        cell = self.cells.cell(index)
        if cell.typed is not None and cell.options is None:
            return super().edit(index, *how)
        if not how or how[0] in (self.EditTrigger.EditKeyPressed, self.EditTrigger.AnyKeyPressed):
            self._choose(index)
        if cell.typed is None and (not how or how[0] is self.EditTrigger.DoubleClicked):
            self.editing.attempt(partial(self.act, index.row(), index.column()))
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        chosen = self.selectedIndexes()
        if self.state() is self.State.EditingState and event.key() in (Key.Key_Return, Key.Key_Enter):
            return
        if event.matches(QKeySequence.StandardKey.Copy):
            columns = sorted({each.column() for each in chosen})
            lines = ([self.cells.cell(self.cells.index(row, at)) for at in columns] for row in self.chosen_rows())
            copy_rows([cell.text if cell.typed is None else cell.typed for cell in line] for line in lines)
        elif event.matches(QKeySequence.StandardKey.Paste):
            if chosen and (block := pasted_rows()):
                self.paste(block)
        elif event.key() in (Key.Key_Return, Key.Key_Enter):
            self.edit(self.currentIndex())
        elif event.key() == Key.Key_Delete:
            cleared: dict[int, dict[int, str]] = {}
            for each in chosen:
                if (cell := self.cells.cell(each)).typed and not cell.options:
                    cleared.setdefault(each.row(), {})[each.column()] = ""
            if cleared:
                self.enter(cleared)
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        """Tab runs along the row, and then leaves the table."""
        if isinstance(event, QKeyEvent) and event.type() is QEvent.Type.KeyPress and self.hasFocus():
            step, now = {Key.Key_Tab: 1, Key.Key_Backtab: -1}.get(Key(event.key()), 0), self.currentIndex()
            if step and self.cells.hasIndex(now.row(), now.column() + step):
                self.setCurrentIndex(now.siblingAtColumn(now.column() + step))
                return True
        return super().event(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        hints, now = QAbstractItemDelegate.EndEditHint, self.currentIndex()
        super().closeEditor(editor, hints.NoHint)
        steps = {hints.SubmitModelCache: (1, 0), hints.EditNextItem: (0, 1), hints.EditPreviousItem: (0, -1)}
        down, across = steps.get(hint, (0, 0))
        if self.landing is not None and hint in steps:
            now = now.siblingAtRow(self.landing)
        self.landing = None
        if self.complaint.isHidden() and self.cells.hasIndex(now.row() + down, now.column() + across):
            self.setCurrentIndex(now.sibling(now.row() + down, now.column() + across))

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if not self.selectedIndexes() and event.reason() is not Qt.FocusReason.MouseFocusReason:
            self.setCurrentIndex(self.currentIndex())

    def _choose(self, index: Index) -> None:
        if options := self.cells.cell(index).options:
            menu = QMenu(self)
            menu.aboutToHide.connect(menu.deleteLater)
            for key, text in options.items():
                menu.addAction(literal(text), partial(self.enter, {index.row(): {index.column(): key}}))
            menu.popup(self.viewport().mapToGlobal(self.visualRect(index).bottomLeft()))
