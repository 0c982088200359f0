"""A list under a line of text, of what matches the words typed so far."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QStringListModel, Qt, Signal
from PySide6.QtWidgets import QCompleter, QLineEdit, QListView, QStyledItemDelegate

LIST_WIDTH, ROWS_IN_VIEW = 640, 12


class Suggestions(QCompleter):
    chosen = Signal(int)
    """With the line's position. Enter chooses the first, unless the arrows have moved on."""

    def __init__(self, entry: QLineEdit) -> None:
        super().__init__(entry)
        self._entry, self._lines, self.list = entry, QStringListModel(self), QListView()
        self.setModel(self._lines)
        self.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.setMaxVisibleItems(ROWS_IN_VIEW)
        self.setWidget(entry)
        self.list.setObjectName("matches")
        self.list.setAccessibleName("Inputs that match")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self.setPopup(self.list)
        self.list.setItemDelegate(QStyledItemDelegate(self.list))  # The completer's own ignores the style sheet.
        self.activated[QModelIndex].connect(self._choose)  # type: ignore[index]

    def offer(self, lines: Sequence[str]) -> None:
        self._lines.setStringList(lines)
        if lines:
            self.complete(self._entry.rect().adjusted(0, 0, max(LIST_WIDTH - self._entry.width(), 0), 0))
            self.list.setCurrentIndex(self.completionModel().index(0, 0))
        else:
            self.list.hide()

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(index.row())
