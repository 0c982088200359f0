"""Picks one of the study's inputs, or one cell of it."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtWidgets import QLineEdit

from sequela_app.window.analyses.fields import Field, Offers
from sequela_app.window.analyses.offers import whole_input
from sequela_app.window.widgets.controls import Choice
from sequela_app.window.widgets.entry import Entry
from sequela_app.window.widgets.layouts import column
from sequela_app.window.widgets.searching import has_words, words_lacking
from sequela_app.window.widgets.suggestions import Suggestions
from sequela_app.window.widgets.theme import icon


class InputField(Field):
    """Type any words of an input's label to find it. A key or a cell's address can be typed as it is."""

    is_wide = True

    def __init__(self, name: str, offers: Offers, parts: Callable[[str], Mapping[str, str]] = lambda name: {}) -> None:
        """`parts` gives what else can be chosen within the same table as a name, if it lies in one."""
        super().__init__()
        self._offers, self._parts = offers, parts
        self._labels: Mapping[str, str] = {}
        self._suggested: list[str] = []
        self._name = self._shown = ""
        self.entry, self.part = Entry(name, "Type to search the inputs"), Choice(f"Cell of {name}")
        self.part.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.part.setPlaceholderText("Choose a cell…")
        self.part.hide()
        self._suggestions = Suggestions(self.entry)
        browse = self.entry.addAction(icon("down"), QLineEdit.ActionPosition.TrailingPosition)
        browse.triggered.connect(lambda: self._suggest(""))
        self.entry.textEdited.connect(self._follow_typing)
        self.entry.entered.connect(self._take_typed)
        self.entry.taken_back.connect(lambda: self._take(self._shown))
        self._suggestions.chosen.connect(lambda position: self.choose(self._suggested[position]))
        self.part.activated.connect(lambda: self._take(self.part.currentData()))
        self.setLayout(column(self.entry, self.part, spacing=4))
        self.setFocusProxy(self.entry)

    def show_value(self, value: Any) -> None:
        self._labels, name = self._offers(), str(value or "")
        parts = self._parts(name) if name else {}
        whole = whole_input(name) if parts else name
        self.entry.show_text(self._labels.get(whole, whole))
        self.part.offer(parts, name)
        self.part.setVisible(bool(parts))
        self._name = self._shown = name

    def entered(self) -> str:
        return self._name

    def choose(self, name: str) -> None:
        self.show_value(name)
        self.edited.emit()

    def _follow_typing(self, text: str) -> None:
        self._name = text.strip()
        if self._name:
            self._suggest(self._name)
        else:
            self._suggestions.offer([])

    def _suggest(self, query: str) -> None:
        def rank(name: str) -> tuple[bool, bool, int, int]:
            text, typed = self._labels[name].casefold(), query.casefold()
            is_exact, length = typed in (name.casefold(), text), len(text) * bool(typed)
            return not is_exact, not has_words(text, query), words_lacking(text, query), length

        self.entry.setFocus()
        found = [name for name, text in self._labels.items() if has_words(f"{text} {name}", query)]
        self._suggested = sorted(found, key=rank)
        self._suggestions.offer([self._labels[name] for name in self._suggested])

    def _take_typed(self, text: str) -> None:
        # Enter reaches the text first, and then the open list, which has the last word.
        if not self._suggestions.list.isVisible():
            self._take(next((name for name, shown in self._labels.items() if shown == text), text))

    def _take(self, name: str) -> None:
        self._name = name
        self.edited.emit()
