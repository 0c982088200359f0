"""One strategy's results, in the form that every analysis takes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from sequela.base.frozen import Array
from sequela.models.own.engine.cohort import Course
from sequela.models.own.engine.run import Earning, Run
from sequela.models.own.engine.tree import Visit, health_and_cost, rolled_back
from sequela.models.own.formulas.scope import Inputs
from sequela.parameters.axes import Option
from sequela.parameters.text import folded
from sequela.parameters.values import Values
from sequela.results.endpoint import Endpoint
from sequela.results.outcome import Cohorts, Outcome, Trace
from sequela.study.own.declaring import distinct_keys
from sequela.study.own.definition import Definition
from sequela.study.own.parts import COHORT_MODELS, Node, Reward

_MOST_CATEGORIES = 24
_SHARE = "share of the starting population"
_TAKEN_KEYS = (
    *("cost", "qalys", "name", "net_monetary_benefit", "status", "icer", "against_comparator", "costs", "measures"),
    *("outcomes", "deaths", "cost_discount", "qaly_discount", "share", "strategy"),
)
"""Those that stand beside an outcome's key in JSON and in tables."""


@dataclass(frozen=True, eq=False, kw_only=True)
class OwnOutcome(Outcome):
    """Its totals are discounted cycle by cycle, so each year's factor is only their average."""

    visit: Visit
    undiscounted: Array
    """By outcome."""
    discounted_costs: Array
    courses: list[tuple[Course, float]] = field(default_factory=list)
    """Each with the share of everyone who take it."""

    @property
    def cost_by_category(self) -> Array:
        return self.discounted_costs

    @property
    def cost(self) -> float:
        return self.totals["cost"]

    @property
    def qalys(self) -> float:
        return self.totals["qalys"]

    @property
    def totals(self) -> dict[str, float]:
        return {key: float(each[0]) for key, each in self.cohorts.totals.items()}


class Layout:
    """The columns of a definition's results, which are the same for every strategy."""

    def __init__(self, definition: Definition) -> None:
        self.definition = definition
        self.others = [position for position, each in enumerate(definition.outcomes) if each.role == "other"]
        names = [definition.outcomes[position].name for position in self.others]
        keys = distinct_keys([*_TAKEN_KEYS, *names])[len(_TAKEN_KEYS) :]
        self.effects = (
            Option("qalys", definition.effect.name if definition.effect else "Effect"),
            *map(Option, keys, names),
        )
        states = {folded(node.name): node for node in definition.nodes if node.kind == "state"}
        self.states = list(states.values())
        self.state_positions = {name: position for position, name in enumerate(states)}
        self.state_keys = distinct_keys(["alive", *(state.name for state in self.states)])[1:]

    def standard(self, totals: Array) -> Array:
        """From totals by outcome to those of `Outcome.totals`, along the first axis."""
        health, cost = health_and_cost(self.definition, totals)
        return np.array([cost, health, *totals[self.others]])

    @cached_property
    def categories(self) -> dict[tuple[str, Reward], str]:
        """For each cost, by its node's id."""
        costs = {folded(each.name): each.name for each in self.definition.outcomes if each.role == "cost"}
        rewards = [
            (node, each) for node in self.definition.nodes for each in node.rewards if folded(each.outcome) in costs
        ]
        by_node = (
            len(costs) == 1 and len({node.title for node, each in rewards if not each.category}) <= _MOST_CATEGORIES
        )
        return {
            (node.id, each): each.category or (node.title if by_node else costs[folded(each.outcome)])
            for node, each in rewards
        }

    @cached_property
    def cost_columns(self) -> tuple[Option, ...]:
        labels = list(dict.fromkeys(self.categories.values())) or ["Cost"]
        return tuple(map(Option, distinct_keys(labels), labels))


def outcome_of(layout: Layout, values: Values) -> OwnOutcome:
    definition = layout.definition
    with np.errstate(all="ignore"):
        run = Run(definition, Inputs(values), keeps_detail=True)
        top = rolled_back(run)
        run.raise_faults()
        if not np.isfinite(top.totals).all():
            raise run.refusal(top.node, "its totals are too large to be numbers", "Check the largest amounts.")
        reaches = _reaches(top)
        earnings = list(_earnings(reaches))
        last = max((earning.edges[-1] + 1e-6 * (len(earning.edges) == 1) for earning, _ in earnings), default=0)
        has_courses = any(visit.course for visit in reaches)
        span = max((visit.course.edges[-1] for visit in reaches if visit.course), default=0)
        years = max(math.ceil(max(last, span, 0 if has_courses else values.number("settings.horizon_years")) - 1e-7), 1)
        by_outcome = np.zeros((2, len(definition.outcomes), years))
        positions = {column.label: position for position, column in enumerate(layout.cost_columns)}
        by_category = np.zeros((2, len(positions), years))
        for earning, reach in earnings:
            yearly = reach * _by_year(earning, years)
            by_outcome[:, earning.outcome] += yearly
            if category := layout.categories.get((earning.node.id, earning.reward)):
                by_category[:, positions[category]] += yearly
        plain, discounted = map(layout.standard, by_outcome)
        factors = np.where(plain[:2] != 0, discounted[:2] / plain[:2], 1.0)
    keys = ("cost", *(column.key for column in layout.effects))
    totals = dict(zip(keys, layout.standard(top.totals), strict=True))
    courses = [(visit.course, reach) for visit, reach in reaches.items() if visit.course]
    return OwnOutcome(
        Trace("Costs", f"{definition.currency} per person", layout.cost_columns, by_category[0].T),
        Trace("Effects", "per person", layout.effects, np.column_stack([definition.terms.level(plain[1]), *plain[2:]])),
        factors[0],
        factors[1],
        Cohorts((), np.zeros((1, 0), dtype=np.int64), np.ones(1), totals),
        _traces(layout, reaches, years),
        named_totals={
            each.name: float(total) for each, total in zip(definition.outcomes, top.totals[:, 0], strict=True)
        },
        visit=top,
        undiscounted=by_outcome[0].sum(axis=1),
        discounted_costs=by_category[1].sum(axis=1),
        courses=courses,
    )


def _reaches(top: Visit) -> dict[Visit, float]:
    reaches: dict[Visit, float] = {}
    for visit, _, reach in top.walk():
        reaches[visit] = reaches.get(visit, 0) + reach
    return reaches


def _earnings(reaches: dict[Visit, float]) -> Iterator[tuple[Earning, float]]:
    for visit, reach in reaches.items():
        yield from ((earning, reach) for earning in (*visit.earnings, *(visit.course.earnings if visit.course else ())))


def all_earnings(outcome: OwnOutcome) -> list[tuple[Earning, float]]:
    """Each with the share of everyone to whom it applies."""
    return list(_earnings(_reaches(outcome.visit)))


def _by_year(earning: Earning, years: int) -> Array:
    """Undiscounted and discounted."""
    yearly = np.zeros((2, years))
    for row, amounts in zip(yearly, (earning.amounts, earning.discounted), strict=True):
        if len(earning.edges) == 1:
            row[min(int(earning.edges[0] + 1e-9), years - 1)] = amounts[0]
        else:
            row[:] = _spread(amounts, earning.edges, years)
    return yearly


def _traces(layout: Layout, reaches: dict[Visit, float], years: int) -> dict[str, Trace]:
    times = np.arange(years + 1.0)
    shares, dead = np.zeros((years + 1, len(layout.states))), np.zeros(years + 1)
    for visit, reach in reaches.items():
        if visit.node.kind == "end" and visit.node.is_dead:
            dead += reach * (times > visit.scope.name("time"))
        for position, state in enumerate(_states_of(layout.definition, visit)):
            assert visit.course
            share = reach * np.interp(times, visit.course.edges, visit.course.shares[:, position, 0], left=0)
            shares[:, layout.state_positions[folded(state.name)]] += share
            dead += share * state.is_dead
    columns = (Option("alive", "Alive"), *map(Option, layout.state_keys, (state.name for state in layout.states)))
    traces = {"occupancy": Trace("States", _SHARE, columns, np.column_stack([1 - dead, shares]))}
    if causes := [position for position, state in enumerate(layout.states) if state.is_dead]:
        traces["deaths"] = Trace("Deaths", _SHARE, tuple(columns[1 + at] for at in causes), shares[:, causes], True)
    return traces


def endpoints_of(layout: Layout, outcome: OwnOutcome) -> list[Endpoint]:
    """Entries into each state, per year lived outside it. Curves tell only who leaves the first, and who dies."""
    years = len(outcome.traces["occupancy"]["alive"]) - 1
    titles = {
        f"entry.{key}": f"Entering {state.name}" for key, state in zip(layout.state_keys, layout.states, strict=True)
    }
    events: dict[str, Array] = {}
    at_risk: dict[str, Array] = {}
    for model in (node for node in layout.definition.nodes if node.kind in COHORT_MODELS):
        states = layout.definition.children(model.id)
        keys = [layout.state_keys[layout.state_positions[folded(state.name)]] for state in states]
        names = [f"entry.{key}" for key in keys] if model.kind == "markov" else [f"exit.{keys[0]}", f"entry.{keys[-1]}"]
        titles[f"exit.{keys[0]}"] = f"Leaving {states[0].name}"
        for totals in (events, at_risk):
            totals |= {name: np.zeros(years) for name in names if name not in totals}
        is_alive, is_in = np.array([not state.is_dead for state in states]), np.eye(len(states), dtype=bool)
        exposed = is_alive & (~is_in if model.kind == "markov" else np.array([is_in[0], ~is_in[-1]]))
        for course, reach in (each for each in outcome.courses if each[0].model is model):
            moves = [(names[target], flow) for (_, target), flow in course.flows.items()]
            if model.kind == "survival":
                moves = list(zip(names, np.abs(np.diff(course.shares[:, [0, -1], 0], axis=0)).T, strict=True))
            for name, flow in moves:
                events[name] += reach * _spread(flow, course.edges, years)
            lived = (course.shares[1:, :, 0] + course.shares[:-1, :, 0]) / 2 * np.diff(course.edges)[:, None]
            for name, each in zip(names, exposed @ lived.T, strict=True):
                at_risk[name] += reach * _spread(each, course.edges, years)
    return [Endpoint(name, titles[name], each, at_risk[name]) for name, each in events.items()]


def _spread(amounts: Array, edges: Array, years: int) -> Array:
    """From cycles to years. A cycle that spans two years is shared between them."""
    so_far = np.interp(np.arange(years + 1), edges, np.concatenate([[0], amounts.cumsum()]))
    so_far[-1] = amounts.sum()
    return np.asarray(so_far[1:] - so_far[:-1])


def _states_of(definition: Definition, visit: Visit) -> list[Node]:
    return list(definition.children(visit.node.id)) if visit.course else []
