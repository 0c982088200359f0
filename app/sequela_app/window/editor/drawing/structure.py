"""Changes to a model's shape, each leaving it as nearly runnable as it can. None of this needs a window."""

from collections.abc import Sequence
from dataclasses import replace

from sequela.base.errors import InputError, Problem
from sequela.study.own.definition import Definition
from sequela.study.own.parts import COHORT_MODELS, Curve, Node, NodeKind, When
from sequela.study.own.syntax import REST, is_rest
from sequela_app.window.editor.parts.naming import unused

Added = tuple[Definition, str]
"""With the id of the node to select."""
Moves = dict[str, dict[str, list[Node]]]
"""By the ids of the states that they leave, and then of those that they lead to."""
_IN_TREE: tuple[NodeKind, ...] = ("end", "chance", "decision", "markov", "survival", "link")
_IN_CYCLE: tuple[NodeKind, ...] = ("move", "chance", "link")
_BRANCHING = ("decision", "chance")
_TOPS = {"decision": "Decision", "chance": "Subtree", "markov": "Markov model", "survival": "Survival model"}


def cohort_of(definition: Definition, node_id: str) -> Node | None:
    """The cohort model that a node is or is in, even by way of a link to its subtree."""
    if model := definition.model_of(node_id):
        return model
    top = definition.path(node_id)[0]
    models = (node for node in definition.nodes if node.kind == "markov")
    is_part = top is not definition.start
    return next((model for model in models if is_part and top.id in definition.reached_from(model.id)), None)


def is_in_cycle(definition: Definition, node: Node) -> bool:
    return node.kind not in COHORT_MODELS and cohort_of(definition, node.id) is not None


def kinds_for(definition: Definition, node: Node) -> tuple[NodeKind, ...]:
    if node.kind == "state":
        return ("state",)
    return _IN_CYCLE if is_in_cycle(definition, node) else _IN_TREE


def whens_for(definition: Definition, node: Node) -> list[When]:
    """The first is the usual one."""
    if node.kind in COHORT_MODELS:
        return ["once", "year", "cycle", "start"]
    if node.kind != "state" or not node.parent:
        return ["once"]
    states, is_markov = definition.children(node.parent), definition.by_id[node.parent].kind == "markov"
    entry: list[When] = ["entry"] * (is_markov or node is states[-1])
    leaving: list[When] = ["exit"] * (is_markov or node is states[0])
    return [*entry, "year", "cycle", "start"] if node.is_dead else ["year", "cycle", "start", *entry, *leaving]


def moves_from(definition: Definition, state: Node) -> dict[str, list[Node]]:
    """By the id of the state that they lead to, through any chance nodes and subtrees."""
    found: dict[str, list[Node]] = {}
    for node in map(definition.by_id.__getitem__, sorted(definition.reached_from(state.id))):
        if node.kind == "move" and (target := definition.child_named(state.parent, node.target)):
            found.setdefault(target.id, []).append(node)
    return found


def moves_within(definition: Definition, model: Node) -> Moves:
    return {state.id: moves_from(definition, state) for state in definition.children(model.id)}


def with_top(definition: Definition, kind: NodeKind) -> Added:
    """The start of an empty model, or else a part for links to lead to."""
    name = unused(_TOPS[kind], (node.name for node in definition.children("")), " ")
    definition, top = definition.with_child("", kind, name=name)
    if kind == "decision":
        for strategy in ("Usual care", "New treatment"):
            definition = definition.with_child(top, "end", name=strategy)[0]
    return _furnished(definition, top), top


def with_kind(definition: Definition, node: Node, kind: NodeKind) -> Definition:
    """What follows it stays if the new kind can have it."""
    if kind == node.kind:
        return definition
    if not (node.kind in _BRANCHING and kind in _BRANCHING):
        definition = _without(definition, [child.id for child in definition.children(node.id)])
    parts = [part.name for part in definition.children("")[1:] if part is not definition.path(node.id)[0]]
    target = parts[0] if kind == "link" and len(parts) == 1 else ""
    rewards = tuple(each for each in node.rewards if kind in COHORT_MODELS or each.when == "once")
    changed = definition.with_node(node.id, kind=kind, target=target, state="", cycles="", weight="", rewards=rewards)
    return _furnished(changed, node.id)


def with_branch(definition: Definition, node: Node) -> Added:
    """An end or a move becomes a chance node with two. The branch that takes the rest stays last."""
    if node.kind in ("end", "move"):
        definition = with_kind(definition, node, "chance").with_node(node.id, name=node.name or "Chance")
        first, second = definition.children(node.id)
        return definition.with_node(second.id, target=node.target), first.id
    others = definition.children(node.id)
    kind: NodeKind = "move" if is_in_cycle(definition, node) else "end"
    name = "" if kind == "move" else unused(f"Branch {len(others) + 1}", (each.name for each in others), " ")
    if node.kind == "state" and not others:
        definition = definition.with_move(node.id, node.name, REST)
    return _before_the_rest(*definition.with_child(node.id, kind, name=name))


def with_node_before(definition: Definition, node: Node) -> Added:
    """A chance node takes its place, and has it as its only branch. Before the start, it is a decision."""
    kind: NodeKind = "decision" if node is definition.start else "chance"
    position = definition.children(node.parent).index(node)
    name = unused("New node", (each.name for each in definition.children(node.parent)), " ")
    is_linked_to = not node.parent and kind == "chance"
    definition, new = definition.with_child(
        node.parent, kind, name=node.name if is_linked_to else name, probability=node.probability
    )
    definition = definition.with_node(node.id, parent=new, probability=REST * (kind == "chance"))
    return definition.with_position(new, position), new


def with_state(definition: Definition, model: Node, x: float | None = None, y: float | None = None) -> Added:
    """It comes before the dead, and keeps its people until it is given moves."""
    states = definition.children(model.id)
    name = unused("New state", (each.name for each in states), " ")
    definition, new = definition.with_child(model.id, "state", name=name, x=x, y=y)
    if model.kind == "markov":
        definition = definition.with_move(new, name, REST)
    living = [position for position, state in enumerate(states, 1) if not state.is_dead]
    return definition.with_position(new, max(living, default=0)), new


def with_arrow(definition: Definition, start: Node, end: Node) -> Added:
    """If there is such a move already, it is given instead."""
    if known := moves_from(definition, start).get(end.id):
        return definition, known[0].id
    if start is not end and not definition.children(start.id):
        definition = definition.with_move(start.id, start.name, REST)
    has_rest = any(is_rest(each.probability) for each in definition.children(start.id))
    probability = "" if has_rest or start is not end else REST
    return _before_the_rest(*definition.with_child(start.id, "move", target=end.name, probability=probability))


def with_cell(definition: Definition, start: Node, end: Node, probability: str) -> Definition:
    """One cell of the matrix."""
    if probability:
        definition, _ = with_arrow(definition, start, end)
    return definition.with_move(start.id, end.name, probability)


def with_death(definition: Definition, state: Node, is_dead: bool) -> Definition:
    """The dead need no move to stay where they are."""
    moves = definition.children(state.id)
    if is_dead and len(moves) == 1 and moves[0].target == state.name and not moves[0].rewards:
        definition = definition.without_node(moves[0].id)
    return definition.with_node(state.id, is_dead=is_dead)


def without(definition: Definition, node: Node) -> Definition:
    """A state takes with it the arrows that lead straight to it. A node that loses its last branch becomes an end."""
    gone, parent = [node.id], definition.by_id.get(node.parent)
    if node.kind == "state":
        moves = (move for each in definition.children(node.parent) for move in definition.children(each.id))
        gone += [move.id for move in moves if definition.child_named(node.parent, move.target) is node]
    definition = _without(definition, gone)
    if parent and parent.kind in _BRANCHING and not definition.children(parent.id):
        return definition.with_node(parent.id, kind="move" if is_in_cycle(definition, parent) else "end")
    return definition


def with_pasted(definition: Definition, nodes: Sequence[Node], at: Node) -> Added:
    """As a branch of the node. At an end, it is the copied node's own branches that are pasted."""
    top = nodes[0]
    if top.kind == "state":
        if (model := definition.model_of(at.id)) is None:
            raise InputError(Problem(top.title, "it is a state", "Select a cohort model to paste it into."))
        at = model
    elif at.kind in COHORT_MODELS:
        raise InputError(Problem(top.title, "only states go straight into a model", "Select another node."))
    elif at.kind in ("end", "move", "link"):
        definition, new = definition.with_copy(nodes, at.parent)
        for child in definition.children(new):
            definition = definition.with_node(child.id, parent=at.id)
        like = {name: getattr(top, name) for name in ("kind", "target", "state", "cycles", "weight")}
        rewards = at.rewards or top.rewards
        return definition.without_node(new).with_node(at.id, rewards=rewards, **like), at.id
    name = top.name and unused(top.name, (each.name for each in definition.children(at.id)), " ")
    if top.kind == "state":
        # Its copy stays in itself, and nobody starts there.
        nodes = [replace(each, target=name) if each.target == top.name else each for each in nodes]
        top = replace(top, probability="", x=None, y=None)
    return _before_the_rest(*definition.with_copy([replace(top, name=name), *nodes[1:]], at.id))


def _without(definition: Definition, ids: Sequence[str]) -> Definition:
    gone = {node.id for each in ids for node in definition.below(each)}
    return replace(definition, nodes=tuple(node for node in definition.nodes if node.id not in gone))


def _before_the_rest(definition: Definition, new: str) -> Added:
    siblings = definition.children(definition.by_id[new].parent)
    if len(siblings) > 1 and is_rest(siblings[-2].probability):
        definition = definition.with_position(new, len(siblings) - 2)
    return definition, new


def _furnished(definition: Definition, node_id: str) -> Definition:
    """Gives a node that has no children the fewest that its kind needs."""
    node = definition.by_id[node_id]
    if definition.children(node_id):
        return definition
    if node.kind in _BRANCHING:
        kind: NodeKind = "move" if is_in_cycle(definition, node) else "end"
        for number, probability in enumerate(("", REST * (node.kind == "chance")), 1):
            name = f"Branch {number}" * (kind == "end")
            definition = definition.with_child(node_id, kind, name=name, probability=probability)[0]
    elif node.kind == "markov":
        definition, well = definition.with_child(node_id, "state", name="Well", probability="1")
        definition = definition.with_move(well, "Well", REST)
    elif node.kind == "survival":
        for name, stem in (("Progression-free", "pfs"), ("Progressed", "os")):
            curve = Curve(unused(stem, definition.named), parameters=("",))
            definition = definition.with_named(curve).with_child(node_id, "state", name=name, probability=curve.name)[0]
    if node.kind in COHORT_MODELS:
        definition = definition.with_child(node_id, "state", name="Dead", is_dead=True)[0]
    return definition
