"""Finds a node of a large model by any words of its path or its formulas."""

from PySide6.QtWidgets import QLineEdit

from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.widgets.entry import Entry
from sequela_app.window.widgets.suggestions import Suggestions
from sequela_app.window.widgets.theme import icon

MOST_MATCHES = 50


class Finder(Entry):
    def __init__(self, editing: Editing) -> None:
        super().__init__("Find a node", "Find a node by its name or its formulas")
        self._editing = editing
        self._found: list[str] = []
        self.addAction(icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self._suggestions = Suggestions(self)
        self._suggestions.chosen.connect(self._go)
        self.textEdited.connect(self._search)

    def _search(self, query: str) -> None:
        definition, words = self._editing.definition, query.casefold().split()
        paths, texts = {"": ""}, {}
        for node in (node for top in definition.children("") for node in definition.below(top.id)):
            paths[node.id] = f"{paths[node.parent]} {node.title}".casefold()
            own = " ".join((node.probability, node.sets, *(each.amount for each in node.rewards)))
            texts[node.id] = f"{paths[node.id]} {own.casefold()}"
        found = [node_id for node_id, text in texts.items() if words and all(word in text for word in words)]
        found.sort(key=lambda node_id: " ".join(words) not in definition.by_id[node_id].title.casefold())
        self._found = found[:MOST_MATCHES]
        self._suggestions.offer([*map(definition.place, self._found)] or ["No node matches"] * bool(words))

    def _go(self, position: int) -> None:
        if self._found:
            self.setText("")
            self._editing.wanted.emit(f"node:{self._found[position]}")
