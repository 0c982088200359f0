"""A user's own model: a few tables, of which the drawing and the workbook are two views."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from sequela.base.errors import InputError, Problem, did_you_mean
from sequela.parameters.text import folded
from sequela.study.own.parts import (
    Curve,
    Formula,
    JointNormal,
    Lookup,
    Named,
    Node,
    NodeKind,
    OutcomeRule,
)
from sequela.study.own.structure import NODE_FORMULAS, TABLE_OF, Structure
from sequela.study.own.syntax import with_name_changed


@dataclass(frozen=True)
class Definition(Structure):
    """Each edit gives a new one. It raises InputError only for what could not be held at all."""

    def new_ids(self) -> Iterator[str]:
        return (node_id for number in count(len(self.nodes) + 1) if (node_id := f"n{number}") not in self.by_id)

    def with_child(self, parent: str, kind: NodeKind, **fields: Any) -> tuple["Definition", str]:
        """A new last child, and its id. With a parent of "", it is a new part."""
        node = Node(next(self.new_ids()), kind, parent=parent, **fields)
        return replace(self, nodes=(*self.nodes, node)), node.id

    def with_node(self, node_id: str, **fields: Any) -> "Definition":
        """Change any of a node's fields. Moves and links follow a new name, and a new parent takes its subtree."""
        old = self.by_id[node_id]
        new = replace(old, **fields)
        followers = self._followers(old, new.name) if new.name != old.name else {}
        return replace(self, nodes=tuple(new if each is old else followers.get(each.id, each) for each in self.nodes))

    def without_node(self, node_id: str) -> "Definition":
        """Its subtree goes with it. Moves and links that led to it stay, as problems to be mended."""
        gone = {node.id for node in self.below(node_id)}
        return replace(self, nodes=tuple(node for node in self.nodes if node.id not in gone))

    def with_position(self, node_id: str, position: int) -> "Definition":
        """Among its siblings, from 0. The first of the nodes without a parent is where people start."""
        moved = self.by_id[node_id]
        siblings = [node for node in self.children(moved.parent) if node is not moved]
        siblings.insert(max(position, 0), moved)
        order = iter(siblings)
        return replace(self, nodes=tuple(next(order) if node.parent == moved.parent else node for node in self.nodes))

    def with_copy(self, nodes: Sequence[Node], parent: str) -> tuple["Definition", str]:
        """Paste a subtree, as `below` gives it, under new ids. Also gives the id of its top."""
        ids = dict(zip((node.id for node in nodes), self.new_ids(), strict=False))
        copies = (replace(node, id=ids[node.id], parent=ids.get(node.parent, parent)) for node in nodes)
        return replace(self, nodes=(*self.nodes, *copies)), ids[nodes[0].id]

    def with_subtree_shared(self, node_id: str, name: str) -> tuple["Definition", str]:
        """Make what follows a node into a reusable part, and the node into a link to it. Gives the part's id."""
        if self.child_named("", name):
            raise InputError(Problem(name, "another part has this name", "Give this one its own."))
        node, part_id = self.by_id[node_id], next(self.new_ids())
        kept = {key: getattr(node, key) for key in ("probability", "delay", "sets")}
        link = Node(node.id, "link", node.name, node.parent, target=name, **kept)
        part = replace(node, id=part_id, name=name, parent="", probability="", delay="", sets="")
        nodes = (replace(each, parent=part_id) if each.parent == node_id else each for each in self.nodes)
        return replace(self, nodes=(*(link if each is node else each for each in nodes), part)), part_id

    def with_move(self, state_id: str, target: str, probability: str) -> "Definition":
        """Set one cell of a Markov model's matrix. Empty text removes the move."""
        moves = (node for node in self.children(state_id) if node.kind == "move")
        move = next((node for node in moves if folded(node.target) == folded(target)), None)
        if not probability.strip():
            return self.without_node(move.id) if move else self
        if move:
            return self.with_node(move.id, probability=probability)
        return self.with_child(state_id, "move", target=target, probability=probability)[0]

    def with_named(self, item: Named) -> "Definition":
        """Add a number, row of counts, table, formula or curve, or replace whatever has its name."""
        key, table = item.name.lower(), TABLE_OF[type(item)]
        if type(self.named.get(key)) is type(item):
            return self._with_tables(lambda each: item if each.name.lower() == key else each)
        rest = self.without_named(key)
        longer: dict[str, Any] = {table: (*getattr(rest, table), item)}
        return replace(rest, **longer)

    def without_named(self, name: str) -> "Definition":
        key = name.lower()
        joint = (_without(each, key) for each in self.joint)
        rest = replace(self, joint=tuple(each for each in joint if each.names))
        return rest._with_tables(lambda each: None if each.name.lower() == key else each)

    def with_joint_normal(self, names: Sequence[str], covariance: Iterable[Iterable[float]]) -> "Definition":
        """It replaces any block that has one of the names."""
        block = JointNormal(tuple(names), tuple(tuple(map(float, row)) for row in covariance))
        keys = {name.lower() for name in names}
        others = (each for each in self.joint if keys.isdisjoint(map(str.lower, each.names)))
        return replace(self, joint=(*others, block))

    def with_changes_of_names(self, before: "Definition", after: "Definition") -> "Definition":
        """With the named things and joint normals that another edit added, changed or removed."""
        changed = self
        for key in before.named.keys() - after.named.keys():
            changed = changed.without_named(key)
        for item in (item for key, item in after.named.items() if item != before.named.get(key)):
            changed = changed.with_named(item)
        for block in (block for block in after.joint if block not in (*before.joint, *changed.joint)):
            changed = changed.with_joint_normal(block.names, block.covariance)
        return changed

    def with_outcome(self, outcome: OutcomeRule, replacing: str = "") -> "Definition":
        """Add an outcome, or change one. Rewards follow a new name, and a new effect displaces the old."""
        old = self.outcome_named(replacing or outcome.name)
        outcomes = [outcome if each is old else each for each in self.outcomes] + [outcome] * (old is None)
        if outcome.role == "effect":
            outcomes = [replace(e, role="other") if e.role == "effect" and e is not outcome else e for e in outcomes]
        return replace(self, outcomes=tuple(outcomes), nodes=self._rewards_moved(old, outcome.name))

    def without_outcome(self, name: str) -> "Definition":
        """Its rewards go with it."""
        old = self.outcome_named(name)
        outcomes = tuple(each for each in self.outcomes if each is not old)
        return replace(self, outcomes=outcomes, nodes=self._rewards_moved(old, None))

    def renamed(self, old: str, new: str) -> "Definition":
        """Change a name, and every use of it. For a study, use `building.with_name_changed`."""
        if old.lower() not in self.named:
            raise InputError(Problem(old, "nothing has this name", f"{did_you_mean(old, self.named)}Choose another."))
        return self._rewritten(lambda formula: with_name_changed(formula, old, new), old, new)

    def with_label_changed(self, name: str, old: str, new: str) -> "Definition":
        """In the formulas that read a share, or a table's column, by its label."""
        named = rf"(?<![\w.]){re.escape(name)}"
        column = rf'({named}\s*[,;](?:[^"()]|\([^"()]*\))*")([^"]*)'
        reading = re.compile(
            column if isinstance(self.named[name.lower()], Lookup) else rf"({named}\s*\[)([^\]]*)", re.I
        )

        def changed(found: re.Match[str]) -> str:
            return found[1] + new if folded(found[2]) == folded(old) else found[0]

        return self._rewritten(lambda formula: reading.sub(changed, formula))

    def _rewritten(self, text: Callable[[str], str], old: str = "", new: str = "") -> "Definition":
        """With every formula passed through `text`, and whatever is named `old` named `new`."""

        def texts(item: Any, *fields: str, **others: Any) -> Any:
            return replace(item, **{name: text(getattr(item, name)) for name in fields}, **others)

        def node(each: Node) -> Any:
            return texts(each, *NODE_FORMULAS, rewards=tuple(texts(reward, "amount") for reward in each.rewards))

        def named(each: Named) -> Any:
            each = replace(each, name=new) if each.name.lower() == old.lower() else each
            if isinstance(each, Curve):
                return texts(each, "hazard_ratio", "tail", "tail_from", parameters=tuple(map(text, each.parameters)))
            return texts(each, "formula") if isinstance(each, Formula) else each

        return replace(
            self._with_tables(named),
            nodes=tuple(map(node, self.nodes)),
            outcomes=tuple(texts(each, "discount_rate") for each in self.outcomes),
            joint=tuple(replace(each, names=tuple(map(text, each.names))) for each in self.joint),
            population_mortality=text(self.population_mortality),
        )

    def _with_tables(self, changed: Callable[[Named], Named | None]) -> "Definition":
        tables: dict[str, Any] = {
            table: tuple(filter(None, map(changed, getattr(self, table)))) for table in TABLE_OF.values()
        }
        return replace(self, **tables)

    def _rewards_moved(self, old: OutcomeRule | None, name: str | None) -> tuple[Node, ...]:
        if old is None or old.name == name:
            return self.nodes

        def moved(node: Node) -> Node:
            own = [each for each in node.rewards if folded(each.outcome) == folded(old.name)]
            rewards = (replace(each, outcome=name) if name and each in own else each for each in node.rewards)
            return replace(node, rewards=tuple(each for each in rewards if name or each not in own))

        return tuple(map(moved, self.nodes))

    def _followers(self, old: Node, name: str) -> dict[str, Node]:
        """The moves and links that name a node, with its new name."""
        if self.child_named(old.parent, old.name) is not old or not name.strip():
            return {}
        naming = [node for node in self.nodes if folded(old.name) in (folded(node.target), folded(node.state))]
        links = [node for node in naming if node.kind == "link"]
        if not old.parent:
            return {node.id: replace(node, target=name) for node in links if self.child_named("", node.target) is old}
        if old.kind != "state":
            return {}
        model = self.by_id[old.parent]
        within = self.reached_from(model.id)
        moves = {node.id: replace(node, target=name) for node in naming if node.kind == "move" and node.id in within}
        entering = (node for node in links if self.child_named("", node.target) is model)
        return moves | {
            node.id: replace(node, state=name) for node in entering if folded(node.state) == folded(old.name)
        }


def _without(block: JointNormal, key: str) -> JointNormal:
    kept = [position for position, name in enumerate(block.names) if name.lower() != key]
    covariance = tuple(tuple(block.covariance[row][column] for column in kept) for row in kept)
    return JointNormal(tuple(block.names[position] for position in kept), covariance)
