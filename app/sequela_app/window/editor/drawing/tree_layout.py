"""Where a tree's branches go: ends take successive rows, and each other node is centered on its branches."""

from collections.abc import Container
from dataclasses import dataclass
from itertools import accumulate

from sequela.study.own.definition import Definition
from sequela.study.own.parts import COHORT_MODELS, WHENS, Node
from sequela_app.window.editor.drawing.canvas import text_width

MARGIN, PART_GAP, LINE, ABOVE = 18, 34, 13, 20
NARROWEST, WIDEST, PADDING, ROOM_FOR_VALUE, WIDEST_ENDING = 112, 250, 44, 48, 330
ROOM_FOR_TOTALS, MOST_NODES_UNFOLDED, NODES_AT_FIRST = 124, 100, 40


@dataclass(slots=True)
class Branch:
    """A level line, with its node at the right end."""

    node: Node
    depth: int
    is_leaf: bool
    y: float = 0.0
    left: float = 0.0
    right: float = 0.0
    top: float = 0.0
    """Where the line that joins its own branches begins, and `bottom` where it ends."""
    bottom: float = 0.0
    below: float = LINE
    """The height of the words under its line."""


def rewards_text(node: Node) -> str:
    return " · ".join(
        f"{each.outcome}{'' if each.when == 'once' else ' ' + WHENS[each.when].lower()}: {each.amount}"
        for each in node.rewards
    )


def ending_text(node: Node) -> str:
    """What stands to the right of a node that has no branches."""
    leads = f"→ {' › '.join(filter(None, (node.target, node.state))) or '?'}" if node.kind in ("move", "link") else ""
    return "   ".join(filter(None, (leads, rewards_text(node))))


def folded_at_first(definition: Definition) -> set[str]:
    """A large tree opens with its cohort models folded, or else with as many levels as can be taken in."""
    level, shown = list(definition.children("")), 0
    models = {node.id for node in definition.nodes if node.kind in COHORT_MODELS and node is not definition.start}
    if models and len(definition.nodes) > NODES_AT_FIRST:
        return models
    while level and len(definition.nodes) > MOST_NODES_UNFOLDED:
        below, shown = [child for node in level for child in definition.children(node.id)], shown + len(level)
        if shown > 1 and shown + len(below) > NODES_AT_FIRST:
            return {node.id for node in level if definition.children(node.id)}
        level = below
    return set()


def laid_out(definition: Definition, folded: Container[str]) -> tuple[dict[str, Branch], float, float]:
    """The branches in reading order, and the drawing's width and height."""
    branches: dict[str, Branch] = {}
    widths: list[float] = []

    def place(node: Node, depth: int, top: float) -> float:
        """Gives the bottom of the subtree."""
        children = () if node.id in folded else definition.children(node.id)
        branch = branches[node.id] = Branch(node, depth, not children)
        needed = max(
            text_width(node.title), text_width(node.probability, True) + ROOM_FOR_VALUE * bool(node.probability)
        )
        needed = max(needed, ROOM_FOR_TOTALS * bool(children))
        widths.extend([NARROWEST] * (depth + 1 - len(widths)))
        widths[depth] = max(widths[depth], min(needed + PADDING, WIDEST))
        lines = bool(node.probability) + bool(node.sets) + (1 + bool(node.rewards)) * bool(children)
        branch.below, bottom = max(lines, 1) * LINE + 5, top
        for child in children:
            bottom = place(child, depth + 1, bottom)
        branch.top = branches[children[0].id].y if children else top + ABOVE
        branch.bottom = branches[children[-1].id].y if children else top + ABOVE
        branch.y = (branch.top + branch.bottom) / 2
        return max(bottom, branch.y + branch.below + 2)

    bottom: float = MARGIN - PART_GAP
    for part in definition.children(""):
        bottom = place(part, 0, bottom + PART_GAP)
    edges, width = list(accumulate(widths, initial=MARGIN)), 0.0
    for branch in branches.values():
        branch.left, branch.right = edges[branch.depth], edges[branch.depth + 1]
        if branch.is_leaf and branch.right + WIDEST_ENDING > width:
            width = max(width, branch.right + min(max(text_width(ending_text(branch.node), True), 150), WIDEST_ENDING))
    return branches, width + 2 * MARGIN, bottom + MARGIN
