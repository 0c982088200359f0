"""A user's own model: a few tables, of which the drawing and the workbook are two views."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

from sequela.base.errors import InputError, Problem, Problems, did_you_mean
from sequela.parameters.text import folded
from sequela.results.terms import Terms
from sequela.study.own import limits
from sequela.study.own.parts import (
    COHORT_MODELS,
    NODE_KINDS,
    Counts,
    Curve,
    Formula,
    JointNormal,
    Lookup,
    Named,
    Node,
    NodeKind,
    Number,
    OutcomeRule,
)
from sequela.study.own.syntax import NAME, RESERVED, STATE_CLOCKS, names_in, with_name_changed

TABLE_OF = {Number: "numbers", Counts: "counts", Lookup: "tables", Formula: "formulas", Curve: "curves"}
_NODE_FORMULAS = ("probability", "delay", "sets", "cycles", "weight")


@dataclass(frozen=True)
class Definition:
    """Immutable. Its names are distinct and its nodes form trees, but it need not be finished."""

    nodes: tuple[Node, ...] = ()
    """Siblings are in order. People start at the first that has no parent."""
    outcomes: tuple[OutcomeRule, ...] = (OutcomeRule("Cost", "cost"), OutcomeRule("QALYs", "effect"))
    numbers: tuple[Number, ...] = ()
    counts: tuple[Counts, ...] = ()
    tables: tuple[Lookup, ...] = ()
    formulas: tuple[Formula, ...] = ()
    curves: tuple[Curve, ...] = ()
    joint: tuple[JointNormal, ...] = ()
    currency: str = "dollars"
    currency_symbol: str = "$"
    population_mortality: str = ""
    """A formula for the general population's death rate a year. It is curves' floor, and a check uses it."""
    notes: str = ""
    """What a reader should know, such as what an import left out. Each line is shown with the results."""

    def __post_init__(self) -> None:
        Problems([*self._name_problems(), *self._node_problems()]).raise_any()

    @cached_property
    def by_id(self) -> dict[str, Node]:
        return {node.id: node for node in self.nodes}

    @cached_property
    def named(self) -> dict[str, Named]:
        """By name, in lower case."""
        return {item.name.lower(): item for item in self._all_named()}

    @cached_property
    def _children(self) -> dict[str, list[Node]]:
        children: dict[str, list[Node]] = {}
        for node in self.nodes:
            children.setdefault(node.parent, []).append(node)
        return children

    def children(self, node_id: str) -> Sequence[Node]:
        """With "", the nodes that have no parent."""
        return self._children.get(node_id, ())

    @property
    def start(self) -> Node | None:
        return next(iter(self.children("")), None)

    def child_named(self, node_id: str, name: str) -> Node | None:
        """A model's state; or with "", the part that a link names."""
        return self._by_name.get((node_id, folded(name))) if name.strip() else None

    @cached_property
    def _by_name(self) -> dict[tuple[str, str], Node]:
        return {(node.parent, folded(node.name)): node for node in reversed(self.nodes)}

    def below(self, node_id: str) -> Iterator[Node]:
        """The node and all that descend from it, each before its children."""
        waiting = [self.by_id[node_id]]
        while waiting:
            yield (node := waiting.pop())
            waiting += reversed(self.children(node.id))

    def path(self, node_id: str) -> list[Node]:
        """From the top, to the node itself."""
        path = [self.by_id[node_id]]
        while path[-1].parent:
            path.append(self.by_id[path[-1].parent])
        return path[::-1]

    def model_of(self, node_id: str) -> Node | None:
        """The Markov or partitioned survival model that the node is, or is in."""
        return next((node for node in self.path(node_id) if node.kind in COHORT_MODELS), None)

    def place(self, node_id: str) -> str:
        titles = [node.title for node in self.path(node_id)]
        return " › ".join(titles if len(titles) <= 6 else [*titles[:2], "…", *titles[-3:]])

    def outcome_named(self, name: str) -> OutcomeRule | None:
        return next((each for each in self.outcomes if folded(each.name) == folded(name)), None)

    @property
    def effect(self) -> OutcomeRule | None:
        return next((each for each in self.outcomes if each.role == "effect"), None)

    @cached_property
    def terms(self) -> Terms:
        effect = self.effect or OutcomeRule("effects", singular="unit of effect")
        # "Life years" loses its capital within a sentence, but "QALYs" does not.
        plural = " ".join(word.lower() if word.istitle() else word for word in effect.name.split())
        is_countable = plural.endswith("s") and not plural.endswith(("ss", "us", "is"))
        singular = effect.singular or (re.sub("ies$", "ys", plural)[:-1] if is_countable else f"unit of {plural}")
        return Terms(self.currency_symbol, self.currency, singular, plural, effect.minimized)

    def all_formulas(self) -> Sequence[tuple[str, str]]:
        """Each formula, with the address of what holds it, as a Problem gives it."""
        return self._formulas

    @cached_property
    def _formulas(self) -> list[tuple[str, str]]:
        return list(self._each_formula())

    def _each_formula(self) -> Iterator[tuple[str, str]]:
        for node in self.nodes:
            texts = [*(getattr(node, name) for name in _NODE_FORMULAS), *(each.amount for each in node.rewards)]
            yield from ((f"node:{node.id}", text) for text in texts if text)
        yield from ((f"name:{each.name}", each.formula) for each in self.formulas)
        for curve in self.curves:
            texts = [*curve.parameters, curve.hazard_ratio, curve.tail, curve.tail_from]
            yield from ((f"name:{curve.name}", text) for text in texts if text)
        yield from ((f"outcome:{each.name}", each.discount_rate) for each in self.outcomes if each.discount_rate)
        if self.population_mortality:
            yield "model:population_mortality", self.population_mortality

    @cached_property
    def uses_state_clock(self) -> bool:
        return any(not STATE_CLOCKS.isdisjoint(names_in(text)) for _, text in self.all_formulas() if "_" in text)

    def uses(self, name: str) -> list[str]:
        """The addresses of all that use a name directly."""
        return list(dict.fromkeys(at for at, text in self.all_formulas() if name.lower() in names_in(text)))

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
        return replace(rest, **{table: (*getattr(rest, table), item)})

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
            return texts(each, *_NODE_FORMULAS, rewards=tuple(texts(reward, "amount") for reward in each.rewards))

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

    def _all_named(self) -> list[Named]:
        return [item for table in TABLE_OF.values() for item in getattr(self, table)]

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

    def reached_from(self, node_id: str) -> set[str]:
        """The ids of a node's subtree, and of the parts that its links lead to."""
        if node_id not in self._reached:
            self._reached[node_id] = self._reaching(node_id)
        return self._reached[node_id]

    @cached_property
    def _reached(self) -> dict[str, set[str]]:
        return {}

    def _reaching(self, node_id: str) -> set[str]:
        reached: set[str] = set()
        waiting = [node_id]
        while waiting:
            if (top := waiting.pop()) not in reached:
                nodes = list(self.below(top))
                reached.update(node.id for node in nodes)
                parts = (self.child_named("", node.target) for node in nodes if node.kind == "link")
                waiting += [part.id for part in parts if part]
        return reached

    def _name_problems(self) -> Iterator[Problem]:
        names = [item.name for item in self._all_named()]
        sizes = {"nodes": (self.nodes, limits.NODES), "names": (names, limits.NAMES)}
        for what, (items, most) in {**sizes, "outcomes": (self.outcomes, limits.OUTCOMES)}.items():
            if len(items) > most:
                yield Problem("The model", f"it has {len(items):,} {what}", f"Keep to {most:,}.")
        for name in names:
            if not re.fullmatch(NAME, name.lower()) or len(name) > limits.NAME_CHARACTERS:
                remedy = "Use letters, digits and underscores, beginning with a letter, such as p_relapse."
                yield Problem(f'"{name[:60]}"', "it cannot be a name in formulas", remedy, f"name:{name}")
            elif name.lower() in RESERVED:
                yield Problem(name, "this name is built in", "Choose another.", f"name:{name}")
        for name in _repeated(map(str.lower, names)):
            yield Problem(name, "two things have this name", "Give each its own.", f"name:{name}")
        outcomes = [folded(each.name) for each in self.outcomes]
        if "" in outcomes or _repeated(outcomes):
            yield Problem("Outcomes", "one has no name, or two have the same", "Give each its own name.")
        if sum(each.role == "effect" for each in self.outcomes) > 1:
            yield Problem("Outcomes", "more than one is the effect", "Make all but one into other outcomes.")
        if not self.currency.strip() or len(self.currency_symbol) > 8 or re.search(r'["\\\n]', self.currency_symbol):
            yield Problem("Currency", "it needs a name and a short symbol", "Enter, for example, pounds and £.")

    def _node_problems(self) -> Iterator[Problem]:
        if len(self.by_id) < len(self.nodes) or "" in self.by_id:
            for node_id in _repeated(node.id for node in self.nodes) or [""]:
                yield Problem(f'Node "{node_id}"', "its id is missing or used twice", "Give each node its own.")
            return
        level, placed = list(self.children("")), set()
        for _ in range(limits.DEPTH):
            placed |= {node.id for node in level}
            level = [child for node in level for child in self.children(node.id)]
        lost = [node for node in self.nodes if node.id not in placed or node.kind not in NODE_KINDS]
        for node in [node for node in lost if node.parent not in self.by_id] or lost[:1]:
            fault = f"it lies below itself, or more than {limits.DEPTH} nodes deep"
            if node.parent not in self.by_id:
                fault = f'there is no node "{node.parent}" to be its parent'
            yield Problem(f'Node "{node.title}"', fault, "Give it another parent.", f"node:{node.id}")


def _repeated(words: Iterable[str]) -> list[str]:
    return [word for word, times in Counter(words).items() if times > 1]


def _without(block: JointNormal, key: str) -> JointNormal:
    kept = [position for position, name in enumerate(block.names) if name.lower() != key]
    covariance = tuple(tuple(block.covariance[row][column] for column in kept) for row in kept)
    return JointNormal(tuple(block.names[position] for position in kept), covariance)
