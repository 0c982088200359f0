"""Pictures of a model's trees and states."""

from collections import Counter

from sequela.results import figures
from sequela.results.figures import Arrow, Diagram
from sequela.study.own.definition import Definition
from sequela.study.own.parts import COHORT_MODELS, NODE_KINDS, Node

_COLUMNS, _ROWS, _LABEL_CHARACTERS = 5, 12, 40
_MOST_DIAGRAMS = 8
_ROW_STEP = 0.7


def diagrams(definition: Definition) -> list[Diagram]:
    """Cohort models that differ only in their numbers are drawn once."""
    found: dict[object, Diagram] = {}
    for top in definition.children(""):
        if top.kind not in COHORT_MODELS and definition.children(top.id):
            found[top.id] = _tree(definition, top)
    for model in definition.nodes:
        if model.kind in COHORT_MODELS and definition.children(model.id):
            diagram = _states(definition, model)
            found.setdefault((diagram.nodes, diagram.arrows), diagram)
    return list(found.values())[:_MOST_DIAGRAMS]


def _cut(text: str) -> str:
    return text if len(text) <= _LABEL_CHARACTERS else text[: _LABEL_CHARACTERS - 1] + "…"


def _tree(definition: Definition, top: Node) -> Diagram:
    level, ends, depth = [top], 0, 0
    while depth < _COLUMNS - 1:
        ends += sum(not definition.children(node.id) for node in level)
        level = [child for node in level for child in definition.children(node.id)]
        if depth and ends + len(level) > _ROWS:
            break
        depth += 1
    nodes: list[figures.Node] = []
    arrows: list[Arrow] = []
    rows = iter(range(len(definition.nodes)))

    def place(node: Node, column: int) -> float:
        children = definition.children(node.id)
        shown = children if column < depth else ()
        below = [place(child, column + 1) for child in shown]
        row = (below[0] + below[-1]) / 2 if below else next(rows) * _ROW_STEP
        note = f"Then {node.target}" if node.kind in ("link", "move") and node.name else ""
        note = f"{len(list(definition.below(node.id))) - 1} more nodes" if children and not shown else note
        kind = "event" if node.kind == "chance" else "death" if node.kind == "end" else "state"
        nodes.append(figures.Node(node.id, _cut(node.title), column, row, kind, _cut(note)))  # type: ignore[arg-type]
        arrows.extend(Arrow(node.id, child.id, "") for child in shown)
        return row

    place(top, 0)
    title = "Decision tree" if top is definition.start else f"Subtree: {top.title}"
    return Diagram(title, "Chance nodes are rounded, and terminal nodes are square.", tuple(nodes), tuple(arrows))


def _states(definition: Definition, model: Node) -> Diagram:
    states = definition.children(model.id)
    leads_to = {state.name: _next_states(definition, model, state) for state in states}
    living = [state for state in states if not state.is_dead] or list(states)
    distance = {state.name: 0 for state in living if state.probability.strip() not in ("", "0")}
    if model.kind == "survival" or not distance:
        distance = {living[0].name: 0}
    for name in (queue := list(distance)):
        for other in living:
            if other.name in leads_to[name] and other.name not in distance:
                distance[other.name] = distance[name] + 1
                queue.append(other.name)
    filled: Counter[int] = Counter()
    places: dict[str, tuple[float, float]] = {}
    for state in living:
        column = distance.get(state.name, max(distance.values()) + 1) % _COLUMNS
        places[state.name] = column, filled[column]
        filled[column] += 1
    dead = [state for state in states if state.name not in places]
    for position, state in enumerate(dead):
        places[state.name] = max((max(filled) - len(dead) + 1) / 2, 0) + position, max(filled.values()) + 0.3
    nodes = tuple(
        figures.Node(state.name, _cut(state.name), *places[state.name], "death" if state.is_dead else "state")
        for state in states
    )
    arrows = tuple(Arrow(name, other, "") for name, others in leads_to.items() for other in others if other != name)
    caption = "The arrows are the transitions that can happen in one cycle. Staying in a state is not drawn."
    if model.kind == "survival":
        caption = "The share in each state is read from the survival curves, not from transitions between states."
    return Diagram(f"{NODE_KINDS[model.kind]}: {model.title}", caption, nodes, arrows)


def _next_states(definition: Definition, model: Node, state: Node) -> list[str]:
    states = list(definition.children(model.id))
    if model.kind == "survival":
        return [each.name for each in states[states.index(state) + 1 :]]
    moves = (
        node for node_id in definition.reached_from(state.id) if (node := definition.by_id[node_id]).kind == "move"
    )
    targets = {target.id for move in moves if (target := definition.child_named(model.id, move.target))}
    return [each.name for each in states if each.id in targets]
