"""Finds a node of a large model by any words of its path or its formulas."""

from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.widgets.suggestions import SearchBox


def node_search(editing: Editing) -> SearchBox:
    def find(query: str) -> dict[str, str]:
        definition, words = editing.definition, query.casefold().split()
        paths, texts = {"": ""}, {}
        for node in (node for top in definition.children("") for node in definition.below(top.id)):
            paths[node.id] = f"{paths[node.parent]} {node.title}".casefold()
            own = " ".join((node.probability, node.sets, *(each.amount for each in node.rewards)))
            texts[node.id] = f"{paths[node.id]} {own.casefold()}"
        found = [node_id for node_id, text in texts.items() if all(word in text for word in words)]
        found.sort(key=lambda node_id: " ".join(words) not in definition.by_id[node_id].title.casefold())
        return {node_id: definition.place(node_id) for node_id in found}

    def go(node_id: str) -> None:
        editing.wanted.emit(f"node:{node_id}")

    return SearchBox("Find a node", "Find a node by its name or its formulas", find, go)
