"""The tables of a user's own model, what can be asked of them, and what must always hold of them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from sequela.base.errors import Problem, Problems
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
    Number,
    OutcomeRule,
)
from sequela.study.own.syntax import NAME, RESERVED, STATE_CLOCKS, names_in

TABLE_OF = {Number: "numbers", Counts: "counts", Lookup: "tables", Formula: "formulas", Curve: "curves"}
NODE_FORMULAS = ("probability", "delay", "sets", "cycles", "weight")


@dataclass(frozen=True)
class Structure:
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

    @property
    def has_time(self) -> bool:
        """False for a tree in which everything happens at once."""
        return any(node.delay or node.kind in COHORT_MODELS for node in self.nodes)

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
            texts = [*(getattr(node, name) for name in NODE_FORMULAS), *(each.amount for each in node.rewards)]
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

    def _all_named(self) -> list[Named]:
        return [item for table in TABLE_OF.values() for item in getattr(self, table)]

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
