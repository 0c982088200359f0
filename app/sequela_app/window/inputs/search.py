"""Finds any input by name."""

from PySide6.QtCore import QModelIndex, QStringListModel, Qt
from PySide6.QtWidgets import QCompleter, QLineEdit, QListView, QStyledItemDelegate

from sequela.parameters.declaration import Parameter
from sequela.parameters.schema import Schema
from sequela.parameters.text import folded
from sequela_app.window.inputs.wording import whereabouts
from sequela_app.window.theme import icon
from sequela_app.window.views.entry import Entry
from sequela_app.window.workbench import Workbench

MOST_MATCHES, LIST_WIDTH = 60, 640


def matches(inputs: Schema, query: str) -> list[Parameter]:
    """Inputs that have every word, in any order: first in the label, then in their place or key, then in the help."""
    words, ranked = folded(query).split(), []
    for each in inputs.values():
        named = f"{each.label} {each.key} {whereabouts(each)} {each.group}"
        described = " ".join([named, each.help, *(option.label for option in each.options)])
        hits = [all(word in folded(text) for word in words) for text in (each.label, named, described)]
        if words and any(hits) and (not each.price_year_of or "year" in words):
            ranked.append((hits.index(True), each))
    return [each for _, each in sorted(ranked, key=lambda pair: pair[0])][:MOST_MATCHES]


class SearchBox(Entry):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__("Find an input", "Find an input")
        self._workbench = workbench
        self._found: list[Parameter] = []
        self.addAction(icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self._lines = QStringListModel(self)
        self._completer = QCompleter(self._lines, self)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setMaxVisibleItems(12)
        self._completer.setWidget(self)
        self._list = QListView()
        self._list.setObjectName("matches")
        self._list.setAccessibleName("Inputs that match")
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._list.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self._completer.setPopup(self._list)
        self._list.setItemDelegate(QStyledItemDelegate(self._list))  # The completer's own ignores the style sheet.
        self._completer.activated[QModelIndex].connect(self._go)  # type: ignore[index]
        self.textEdited.connect(self._search)

    def _search(self, query: str) -> None:
        self._found = matches(self._workbench.study.inputs, query)
        if not query.strip():
            self._list.hide()
            return
        lines = [f"{each.label}   —   {whereabouts(each)}" for each in self._found]
        self._lines.setStringList(lines or ["No input matches"])
        self._completer.complete(self.rect().adjusted(0, 0, LIST_WIDTH - self.width(), 0))
        self._list.setCurrentIndex(self._completer.completionModel().index(0, 0))

    def _go(self, index: QModelIndex) -> None:
        if self._found:
            self.setText("")
            self._workbench.show_input(self._found[index.row()].key, self._workbench.session.scope)
