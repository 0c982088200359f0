"""A list under a line of text, of what matches the words typed so far, and the search box that has one."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import QModelIndex, QStringListModel, Qt, Signal
from PySide6.QtWidgets import QCompleter, QLineEdit, QListView, QStyledItemDelegate

from sequela_app.window.widgets.entry import Entry
from sequela_app.window.widgets.theme import icon

LIST_WIDTH, ROWS_IN_VIEW, MOST_MATCHES = 640, 12, 60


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


class SearchBox(Entry):
    """`find` gives a line for each key that matches a query, best first. `go` takes the key that is chosen."""

    def __init__(
        self, name: str, placeholder: str, find: Callable[[str], Mapping[str, str]], go: Callable[[str], object]
    ) -> None:
        super().__init__(name, placeholder)
        self._find, self._go = find, go
        self._keys: list[str] = []
        self.addAction(icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self._suggestions = Suggestions(self)
        self._suggestions.chosen.connect(self._choose)
        self.textEdited.connect(self._search)

    def _search(self, query: str) -> None:
        found = self._find(query) if query.strip() else {}
        self._keys = list(found)[:MOST_MATCHES]
        self._suggestions.offer([found[key] for key in self._keys] or ["Nothing matches"] * bool(query.strip()))

    def _choose(self, position: int) -> None:
        if self._keys:
            self.setText("")
            self._go(self._keys[position])
