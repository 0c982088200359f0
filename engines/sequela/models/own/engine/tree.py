"""Rolls a tree back. A model that is only a cohort model is a tree of one node."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from sequela.base.frozen import Array
from sequela.models.own.engine.cohort import Course, cycle_count
from sequela.models.own.engine.markov import markov_course
from sequela.models.own.engine.partitioned import partitioned_course
from sequela.models.own.engine.run import Earning, Run
from sequela.models.own.formulas.functions import Numbers
from sequela.models.own.formulas.scope import Scope, at_point, same_in_all_cases
from sequela.study.own.declaring import BEST, decisions
from sequela.study.own.definition import Definition
from sequela.study.own.parts import COHORT_MODELS, Node

_LONGEST_DELAY_YEARS = 1000
_TIE = 1e-12


@dataclass(eq=False)
class Visit:
    """A node, as one path comes to it."""

    node: Node
    scope: Scope
    totals: Array
    """Shape (outcomes, cases), discounted to the start, for each person who comes here."""
    earnings: list[Earning] = field(default_factory=list)
    branches: list[tuple[Numbers, "Visit"]] = field(default_factory=list)
    course: Course | None = None

    def walk(self) -> Iterator[tuple["Visit", float, float]]:
        """For one case: each visit from here on, with its probability and the share of everyone who come to it."""
        waiting = [(self, 1.0, 1.0)]
        while waiting:
            yield (found := waiting.pop())
            chances = ((visit, at_point(chance, (0, 0, 0))) for chance, visit in reversed(found[0].branches))
            waiting += [(visit, chance, chance * found[2]) for visit, chance in chances]


def health_and_cost(definition: Definition, totals: Array) -> tuple[Array, Array]:
    """From totals by outcome. Health is the effect, negated if it is minimized."""
    signs = [(each.role == "effect") * (-1.0 if each.minimized else 1.0) for each in definition.outcomes]
    is_cost = [each.role == "cost" for each in definition.outcomes]
    return np.dot(signs, totals) + 0.0, totals[is_cost].sum(axis=0)


def rolled_back(run: Run) -> Visit:
    start = run.definition.start
    assert start is not None
    try:
        return _Tree(run).visit(start, run.scope, None)
    except RecursionError:
        raise run.refusal(start, "its formulas and subtrees are nested too deeply", "Simplify the deepest.") from None


class _Tree:
    def __init__(self, run: Run) -> None:
        self._run, self._definition = run, run.definition
        self._decisions = decisions(run.definition)
        self._parts: dict[tuple[str, str, Scope], Visit] = {}

    def visit(self, node: Node, scope: Scope, first: Node | None) -> Visit:
        run = self._run
        scope = after_delay(run, scope.setting(node.sets), node)
        visit = Visit(node, scope, run.no_totals())
        for reward in node.rewards:
            if reward.when == "once":
                outcome, amount = run.position_of(reward), run.value(scope, node, reward.outcome, reward.amount)
                years = scope.name("time")
                discounted = amount * run.discount(outcome, years) if reward.discounted and years.any() else amount
                visit.totals[outcome] += np.ravel(discounted)
                if run.keeps_detail:
                    visit.earnings.append(Earning(node, reward, outcome, *map(np.ravel, (years, amount, discounted))))
        children = self._definition.children(node.id)
        if node.kind in COHORT_MODELS:
            visit.course = self._course(node, scope, first)
            visit.totals += visit.course.totals if visit.course else 0
        elif node.kind == "link":
            visit.branches = [(1.0, self._linked(node, scope))]
        elif node.kind == "decision":
            visit.branches = self._decided(node, scope)
        elif children:
            visits = [self.visit(child, scope, None) for child in children]
            visit.branches = list(zip(run.probabilities(scope, node), visits, strict=True))
        for probability, branch in visit.branches:
            visit.totals += np.ravel(probability) * branch.totals
        return visit

    def _linked(self, link: Node, scope: Scope) -> Visit:
        part = self._definition.child_named("", link.target)
        assert part is not None
        first = self._definition.child_named(part.id, link.state)
        key = part.id, first.id if first else "", scope
        if key not in self._parts:
            self._parts[key] = self.visit(part, scope, first)
        return self._parts[key]

    def _decided(self, node: Node, scope: Scope) -> list[tuple[Numbers, Visit]]:
        decision, inputs = self._decisions[node.id], self._run.inputs
        choice = inputs.values.choice(decision.key)
        if choice != BEST:
            return [(1.0, self.visit(decision.branches[choice], scope, None))]
        visits = [self.visit(branch, scope, None) for branch in decision.branches.values()]
        worth = np.ravel(inputs.number("settings.willingness_to_pay"))
        planes = (health_and_cost(self._definition, visit.totals) for visit in visits)
        benefits = np.array([worth * health - cost for health, cost in planes])
        highest = benefits.max(axis=0)
        best = np.argmax(benefits >= highest - _TIE * np.abs(highest), axis=0)
        return [((best == position).reshape(1, 1, -1) * 1.0, visit) for position, visit in enumerate(visits)]

    def _course(self, model: Node, scope: Scope, first: Node | None) -> Course | None:
        elapsed = same_in_all_cases(scope.name("time"))
        cycles = cycle_count(self._run, scope, model, elapsed)
        if not cycles:
            return None
        if model.kind == "markov":
            return markov_course(self._run, scope, model, cycles, elapsed, first)
        return partitioned_course(self._run, scope, model, cycles, elapsed)


def after_delay(run: Run, scope: Scope, node: Node) -> Scope:
    if not node.delay.strip():
        return scope
    delay = run.value(scope, node, "delay", node.delay)
    is_wrong = (delay < 0) | (delay > _LONGEST_DELAY_YEARS)
    remedy = f"Enter from 0 to {_LONGEST_DELAY_YEARS:,} years."
    run.fault(is_wrong, node, "its delay is out of range", lambda point: f" ({at_point(delay, point):g})", remedy)
    delay = np.where(is_wrong | np.isnan(delay), 0, delay)
    return scope.with_clocks({**scope.clocks, "time": scope.name("time") + delay, "age": scope.name("age") + delay})
