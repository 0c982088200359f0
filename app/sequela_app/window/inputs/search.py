"""Finds any input by name."""

from PySide6.QtWidgets import QLineEdit

from sequela.parameters.declaration import Parameter
from sequela.parameters.text import folded
from sequela.study.study import Study
from sequela_app.window.inputs.wording import whereabouts
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets.entry import Entry
from sequela_app.window.widgets.searching import has_words
from sequela_app.window.widgets.suggestions import Suggestions
from sequela_app.window.widgets.theme import icon

MOST_MATCHES = 60


def matches(study: Study, query: str) -> list[Parameter]:
    """Inputs that have every word, in any order: first in the label, then in their place or key, then in the help.

    Among equals, those that a strategy uses come first.
    """
    words, ranked = folded(query).split(), []
    for each in study.inputs.values():
        named = f"{each.label} {each.key} {whereabouts(each)} {each.group}"
        described = " ".join([named, each.help, *(option.label for option in each.options)])
        hits = [has_words(text, query) for text in (each.label, named, described)]
        if words and any(hits) and (not each.price_year_of or "year" in words):
            is_idle = not any(each.is_used(study.values_for(name)) for name in study.strategy_names)
            ranked.append(((hits.index(True), is_idle), each))
    return [each for _, each in sorted(ranked, key=lambda pair: pair[0])][:MOST_MATCHES]


class SearchBox(Entry):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__("Find an input", "Find an input")
        self._workbench = workbench
        self._found: list[Parameter] = []
        self.addAction(icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self._suggestions = Suggestions(self)
        self._suggestions.chosen.connect(self._go)
        self.textEdited.connect(self._search)

    def _search(self, query: str) -> None:
        self._found = matches(self._workbench.study, query)
        lines = [f"{each.label}   —   {whereabouts(each)}" for each in self._found]
        self._suggestions.offer((lines or ["No input matches"]) if query.strip() else [])

    def _go(self, position: int) -> None:
        if self._found:
            self.setText("")
            self._workbench.show_input(self._found[position].key, self._workbench.session.scope)
