"""Values for an editor to show beside formulas and nodes, even while the model is unfinished."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import numpy as np

from sequela.base.errors import InputError
from sequela.base.frozen import Array
from sequela.models.own.engine.cohort import as_cube, cycle_count, with_cycles
from sequela.models.own.engine.markov import exits_of, followed
from sequela.models.own.engine.run import Run
from sequela.models.own.engine.tree import after_delay, rolled_back
from sequela.models.own.formulas.checking import check
from sequela.models.own.formulas.functions import FUNCTIONS, Numbers
from sequela.models.own.formulas.scope import Inputs, Scope, at_point
from sequela.parameters.values import Values
from sequela.results.columns import short
from sequela.study.own import limits
from sequela.study.own.declaring import decisions
from sequela.study.own.definition import Definition
from sequela.study.own.parts import COHORT_MODELS, FAMILIES, Node
from sequela.study.own.syntax import CLOCKS, REST, FormulaError, is_rest, parsed
from sequela.study.own.workings import Name, NodeValue, Reading

# A model with problems may break any of the engine's assumptions.
_UNFINISHED = (InputError, FormulaError, LookupError, AssertionError, TypeError, ValueError, RecursionError)


class OwnWorkings:
    def __init__(self, definition: Definition, values: Values, can_run: Callable[[], bool]) -> None:
        self._definition, self._values, self._can_run = definition, values, can_run
        self._run = Run(definition, Inputs(values))
        self._scopes: dict[str, Scope] = {}

    def names(self) -> Sequence[Name]:
        own = self._definition
        return [
            *(Name(each.name, "number", each.label) for each in own.numbers),
            *(Name(f"{each.name}[{label}]", "share", each.label) for each in own.counts for label in each.labels),
            *(Name(each.name, "table", each.label) for each in own.tables),
            *(Name(each.name, "formula", each.formula) for each in own.formulas),
            *(Name(each.name, "curve", FAMILIES.get(each.family, ("",))[0]) for each in own.curves),
            Name(REST, "clock", "What the other branches leave"),
            *(Name(name, "clock", words) for name, words in CLOCKS.items()),
            *(Name(name, "function", f"{name}({each.arguments}). {each.help}") for name, each in FUNCTIONS.items()),
        ]

    def value(self, formula: str, node_id: str = "") -> Reading:
        if is_rest(formula) and node_id:
            return self.probability(node_id)
        return self._reading(lambda: self._scope(node_id), formula, [formula])

    def probability(self, node_id: str) -> Reading:
        node = self._definition.by_id[node_id]
        siblings = [each.probability for each in self._definition.children(node.parent) if each is not node]
        parent = self._definition.by_id.get(node.parent)
        if parent is None or parent.kind == "decision" or (parent.kind == "survival" and not node.probability):
            return Reading("")
        formula, used = node.probability.strip() or ("0" if node.kind == "state" else "" if siblings else "1"), []
        if is_rest(formula) and parent.kind != "survival":
            used = [each.strip().removeprefix("=") for each in siblings if each.strip()]
            formula = "".join(["1", *(f" - ({each})" for each in used)])
        return self._reading(lambda: self._scope(node.parent), formula, [*used, formula])

    def by_cycle(self, formula: str, node_id: str) -> Array:
        try:
            check(self._definition, formula)
            with np.errstate(all="ignore"):
                scope = self._scope(node_id)
                return np.asarray((as_cube(scope.value(formula)) + 0 * scope.name("cycle"))[:, 0, 0])
        except _UNFINISHED:
            return np.empty(0)

    def trace(self, model_id: str) -> Array | None:
        try:
            with np.errstate(all="ignore"):
                scope, model = self._scope(model_id), self._definition.by_id[model_id]
                starting = self._run.probabilities(scope, model)
                exits = exits_of(self._run, scope, model)
                return followed(starting, exits, int(scope.name("last_cycle")), 1)[0][:, :, 0]
        except _UNFINISHED:
            return None

    def node_values(self) -> Mapping[str, NodeValue]:
        return self._node_values

    @cached_property
    def _node_values(self) -> dict[str, NodeValue]:
        found: dict[str, NodeValue] = {}
        names = [each.name for each in self._definition.outcomes]
        try:
            with np.errstate(all="ignore"):
                run = Run(self._definition, self._run.inputs)
                visits = list(rolled_back(run).walk()) if self._can_run() else []
        except InputError:
            return found
        for visit, probability, reach in () if run.is_impossible.any() else visits:
            totals = dict(zip(names, visit.totals[:, 0].tolist(), strict=True))
            found.setdefault(visit.node.id, NodeValue(probability, reach, totals))
        return found

    def matrix(self, model_id: str, cycle: int = 1, state_cycle: int = 1) -> Array | None:
        try:
            with np.errstate(all="ignore"):
                exits = exits_of(self._run, self._scope(model_id), self._definition.by_id[model_id])
        except _UNFINISHED:
            return None
        point = (cycle - 1, state_cycle - 1, 0)
        return np.array([[at_point(each.moves.get(to, 0.0), point) for to in range(len(exits))] for each in exits])

    def _reading(self, scope_of: Callable[[], Scope], formula: str, checked: list[str]) -> Reading:
        if not formula.strip():
            return Reading("")
        try:
            for each in checked:
                check(self._definition, each)
        except FormulaError as error:
            return Reading(_sentence(error) if checked[0] == formula else "Another branch has a problem.")
        try:
            with np.errstate(all="ignore"):
                scope = scope_of()
                return _described(scope, formula, scope.value(formula))
        except _UNFINISHED:
            return Reading(
                "It has no value until what it uses is corrected, or it uses a clock that does not run here."
            )

    def _scope(self, node_id: str) -> Scope:
        """For a part, as the strategy's first link to it has it. Without a node, that of the first cohort model."""
        if node_id not in self._scopes:
            self._scopes[node_id] = self._run.scope  # links may go in a circle
            self._scopes[node_id] = self._worked_out_scope(node_id)
        return self._scopes[node_id]

    def _worked_out_scope(self, node_id: str) -> Scope:
        definition = self._definition
        if not node_id:
            model = next((node for node in definition.nodes if node.kind in COHORT_MODELS), None)
            return self._with_cycles(self._run.scope, model) if model else self._run.scope
        node = definition.by_id[node_id]
        links = (
            each for each in definition.nodes if each.kind == "link" and definition.child_named("", each.target) is node
        )
        above = node.parent or next((each.id for each in sorted(links, key=self._is_passed_over)), "")
        scope = after_delay(self._run, (self._scope(above) if above else self._run.scope).setting(node.sets), node)
        return self._with_cycles(scope, node) if node.kind in COHORT_MODELS else scope

    def _is_passed_over(self, node: Node) -> bool:
        """Whether a decision on the way to it is set to another branch."""
        known, path = decisions(self._definition), self._definition.path(node.id)
        steps = ((known[each.parent], each) for each in path if each.parent in known)
        return any(at.branches.get(str(self._values[at.key]), branch).id != branch.id for at, branch in steps)

    def _with_cycles(self, scope: Scope, model: Node) -> Scope:
        cycles = max(cycle_count(self._run, scope, model, float(scope.name("time"))), 1)
        return with_cycles(scope, cycles, in_states=model.kind == "markov" and cycles <= limits.CYCLES_WITH_STATE_CLOCK)


def _sentence(error: FormulaError) -> str:
    return f"{error.args[0][:1].upper()}{error.args[0][1:]}. {error.args[1]}"


def _described(scope: Scope, formula: str, value: Numbers) -> Reading:
    cube = as_cube(value)[:, :, 0]
    cycles, spent = cube.shape
    # The longest stay is the one that began with the first cycle.
    last = (max(cycles, spent - 1) - 1, max(spent - 2, 0), 0)
    for point in ((0, 0, 0), last):
        if not np.isfinite(at_point(value, point)):
            when = f" in cycle {point[0] + 1}" * (cube.size > 1)
            return Reading(f"It has no value{when}: {scope.cause(parsed(formula), point)}.")
    first, final = at_point(value, (0, 0, 0)), at_point(value, last)
    if cube.size == 1 or (cube == first).all():
        return Reading(short(first, 6), first)
    clock = "cycle {}" if spent == 1 else "cycle {} of a stay"
    return Reading(f"{short(first)} in {clock.format(1)}, and {short(final)} in {clock.format(last[0] + 1)}", first)
