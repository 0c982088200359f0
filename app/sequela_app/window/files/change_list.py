"""The changes that an import would make, each with a tick."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QHeaderView, QTableView

from sequela_app.window.widgets.controls import button
from sequela_app.window.widgets.data_table import Index, Role
from sequela_app.window.widgets.layouts import column, row
from sequela_app.window.widgets.markup import tip
from sequela_app.window.widgets.theme import theme

if TYPE_CHECKING:
    from sequela.documents.workbook.changes import Change, Part

HEADINGS = ("Input", "In the study", "In the file", "Where")
MOST_ROWS_WRAPPED = 300


class _Model(QAbstractTableModel):
    ticked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.changes: Sequence[Change] = ()
        self.chosen: dict[Part, bool] = {}
        """Where the user has ticked or unticked. Changes that go together share a part."""

    def is_ticked(self, change: Change) -> bool:
        return self.chosen.get(change.part, not change.is_conflict)

    def tick(self, changes: Sequence[Change], is_ticked: bool) -> None:
        self.chosen |= {change.part: is_ticked for change in changes}
        self.dataChanged.emit(self.index(0, 0), self.index(len(self.changes) - 1, 0))
        self.ticked.emit()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.changes)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(HEADINGS)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsUserCheckable if index.column() == 0 else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        change = self.changes[index.row()]
        if role in (Role.DisplayRole, Role.ToolTipRole):
            conflict = f"\nConflict: it was {change.exported or 'otherwise'} at the export" * change.is_conflict
            where = change.cell.rpartition(", ")[2] if not change.cell.startswith("Sheet") else change.cell
            text = (change.input + conflict, *change.shown, where.removeprefix("Sheet "))[index.column()]
            return text if role == Role.DisplayRole else tip(text)
        if role == Role.CheckStateRole and index.column() == 0:
            return Qt.CheckState.Checked if self.is_ticked(change) else Qt.CheckState.Unchecked
        return QColor(theme.colors.caution) if role == Role.BackgroundRole and change.is_conflict else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.tick([self.changes[index.row()]], Qt.CheckState(value) is Qt.CheckState.Checked)
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return HEADINGS[section] if role == Role.DisplayRole and orientation is Qt.Orientation.Horizontal else None


class _Table(QTableView):
    space_pressed = Signal()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self.space_pressed.emit()
        else:
            super().keyPressEvent(event)


class ChangeList(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self._model, self.table = _Model(), _Table()
        self.ticked = self._model.ticked
        self.table.setModel(self._model)
        self.table.setAccessibleName("Changes")
        self.table.setShowGrid(False)
        self.table.setAlternatingRowColors(True)
        self.table.setTabKeyNavigation(False)
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.verticalHeader().hide()
        self.table.space_pressed.connect(self._toggle_selected)
        header = self.table.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setHighlightSections(False)
        header.setDefaultSectionSize(self.fontMetrics().horizontalAdvance("70000 (2025 prices)") + 24)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        every = button("Select all", lambda: self._model.tick(self._model.changes, True), "link")
        none = button("Select none", lambda: self._model.tick(self._model.changes, False), "link")
        self.setLayout(column(row(every, none, None), self.table, spacing=4, margins=(0, 6, 0, 0)))

    def show_changes(self, changes: Sequence[Change]) -> None:
        """Conflicts come first, and start unticked."""
        self._model.beginResetModel()
        self._model.changes = sorted(changes, key=lambda change: not change.is_conflict)
        self._model.endResetModel()
        modes = QHeaderView.ResizeMode
        wraps = len(changes) <= MOST_ROWS_WRAPPED
        self.table.verticalHeader().setSectionResizeMode(modes.ResizeToContents if wraps else modes.Fixed)
        self.table.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 6)

    def chosen(self) -> list[Change]:
        return list(filter(self._model.is_ticked, self._model.changes))

    def _toggle_selected(self) -> None:
        rows = {index.row() for index in (*self.table.selectedIndexes(), self.table.currentIndex()) if index.isValid()}
        if changes := [self._model.changes[each] for each in rows]:
            self._model.tick(changes, not all(map(self._model.is_ticked, changes)))
