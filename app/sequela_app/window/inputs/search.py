"""Finds any input by name."""

from sequela.parameters.declaration import Parameter
from sequela.parameters.text import folded
from sequela.study.study import Study
from sequela_app.window.inputs.wording import whereabouts
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets.searching import has_words, words_lacking
from sequela_app.window.widgets.suggestions import SearchBox


def matches(study: Study, query: str) -> list[Parameter]:
    """Inputs that have every word, in any order: first in the label, then in their place or key, then in the help.

    A whole label or key leads. Among equals, those that a strategy uses come first, and then those in the words typed.
    """
    words, ranked = folded(query).split(), []
    for each in study.inputs.values():
        named = f"{each.label} {each.key} {whereabouts(each)} {each.group}"
        described = " ".join([named, each.help, *(option.label for option in each.options)])
        hits = [has_words(text, query) for text in (each.label, named, described)]
        if words and any(hits) and (not each.price_year_of or "year" in words):
            is_idle = not any(each.is_used(study.values_for(name)) for name in study.strategy_names)
            is_exact = folded(query) in (folded(each.label), folded(each.key))
            ranked.append(((not is_exact, hits.index(True), is_idle, words_lacking(each.label, query)), each))
    return [each for _, each in sorted(ranked, key=lambda pair: pair[0])]


def input_search(workbench: Workbench) -> SearchBox:
    def find(query: str) -> dict[str, str]:
        return {each.key: f"{each.label}   —   {whereabouts(each)}" for each in matches(workbench.study, query)}

    return SearchBox(
        "Find an input", "Find an input", find, lambda key: workbench.show_input(key, workbench.session.scope)
    )
