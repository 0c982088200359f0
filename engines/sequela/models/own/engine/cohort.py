"""What Markov and partitioned survival models share: their cycles, and how rewards are counted over them."""

import math
from dataclasses import dataclass, field

import numpy as np

from sequela.base.frozen import Array
from sequela.models.own.engine.run import Earning, Run
from sequela.models.own.formulas.functions import Numbers
from sequela.models.own.formulas.scope import Scope, same_in_all_cases
from sequela.study.own import limits
from sequela.study.own.parts import Node, Reward

SHARES_COUNTED = {"trapezoid": (0.5, 0.5), "start": (1.0, 0.0), "end": (0.0, 1.0)}
"""Of a cycle's first and last occupancy."""
_POINT_IN_CYCLE = {"start": 0.0, "middle": 0.5, "end": 1.0}
_PART_OF_A_CYCLE_IGNORED = 1e-6


@dataclass(frozen=True, eq=False)
class Course:
    """What becomes of those who enter a cohort model."""

    model: Node
    totals: Array
    """As `Run.no_totals`."""
    edges: Array
    """Years from the start, at which each cycle begins and the last ends."""
    shares: Array
    """Shape (cycles + 1, states, cases)."""
    earnings: list[Earning]
    weights: Numbers
    """Of each cycle's rewards."""
    flows: dict[tuple[int, int], Array] = field(default_factory=dict)
    """With detail: the share that moves in each cycle, by the positions of the two states."""
    capped: dict[int, Numbers] = field(default_factory=dict)
    """By a state's position: at which times, and in which cases, its curve was held down to the next."""


def cycle_count(run: Run, scope: Scope, model: Node, elapsed: float) -> int:
    """The horizon runs from the very start, so those who enter late have fewer cycles."""
    if model.cycles.strip():
        cycles = same_in_all_cases(run.value(scope, model, "cycles", model.cycles))
    else:
        horizon = same_in_all_cases(run.inputs.number("settings.horizon_years"))
        cycles = max(horizon - elapsed, 0) / same_in_all_cases(scope.name("cycle_length"))
    if not 0 <= cycles <= limits.CYCLES:
        remedy = f"Keep to between 0 and {limits.CYCLES:,}, with longer cycles or a shorter time horizon."
        raise run.refusal(model, f"it would run for {cycles:,.0f} cycles", remedy)
    return math.ceil(cycles - _PART_OF_A_CYCLE_IGNORED)


def with_cycles(scope: Scope, cycles: int, points: int | None = None, in_states: bool = False) -> Scope:
    """The scope within a cohort model, from the one at which it is entered. `points` may add the last cycle's end."""
    length = scope.name("cycle_length")
    length = np.float64(same_in_all_cases(length))
    done = np.arange(float(cycles if points is None else points)).reshape(-1, 1, 1)
    clocks = {"cycle": done + 1, "time": done * length, "age": scope.name("age") + done * length}
    clocks |= {"cycle_length": length, "last_cycle": np.float64(cycles)}
    if in_states:
        spent = np.arange(cycles + 1.0).reshape(1, -1, 1)
        clocks |= {"state_cycle": spent + 1, "state_time": spent * length}
    return scope.with_clocks({**scope.clocks, **clocks})


def as_cube(numbers: Numbers) -> Array:
    return np.asarray(numbers) if np.ndim(numbers) else np.reshape(numbers, (1, 1, 1))


def summed_over_time_in_state(people: Array, each: Numbers) -> Array:
    """Shape (cycles, 1, cases). `people` tells times in the state apart whenever `each` does."""
    each = as_cube(each)
    if each.shape[1] > 1:
        return np.asarray(np.einsum("ntc,ntc->nc", people, each)[:, None])
    return np.asarray(people * each)


class Ledger:
    """Adds up one cohort model's rewards."""

    def __init__(self, run: Run, scope: Scope, model: Node, cycles: int, elapsed: float) -> None:
        self._run, self._model = run, model
        self._length = float(scope.name("cycle_length"))
        self.edges = elapsed + self._length * np.arange(cycles + 1.0)
        self.weights = run.value(scope, model, "weight", model.weight) if model.weight.strip() else 1.0
        if as_cube(self.weights).shape[1] > 1:
            raise run.refusal(model, "its weight depends on the time in a state", "Use the model's own clocks.")
        self._factors: dict[tuple[int, float | None], Array] = {}
        self.totals = run.no_totals()
        self.earnings: list[Earning] = []

    def add_for_state(self, scope: Scope, node: Node, people: Array, by_time: Array | None = None) -> None:
        """Rewards at the start and for time spent. `people` has shape (cycles + 1, 1, cases)."""
        for reward in node.rewards:
            if reward.when == "start":
                amount = people[:1] * as_cube(self.amount(scope, node, reward))[:1, :1]
                factor = self._run.discount(self._run.position_of(reward), self.edges[0]) if reward.discounted else 1
                self._record(node, reward, amount, amount * factor, self.edges[:1])
            elif reward.when in ("year", "cycle"):
                each = self.amount(scope, node, reward) * (self._length if reward.when == "year" else 1)
                is_by_time = by_time is not None and as_cube(each).shape[1] > 1
                self._add_occupancy(node, reward, by_time if is_by_time and by_time is not None else people, each)

    def add_for_everyone(self, scope: Scope) -> None:
        self.add_for_state(scope, self._model, np.ones((len(self.edges), 1, 1)))

    def amount(self, scope: Scope, node: Node, reward: Reward) -> Numbers:
        rule = self._run.definition.outcomes[self._run.position_of(reward)]
        ahead = reward.when in ("year", "cycle") and rule.counting != "start"
        return self._run.value(scope, node, reward.outcome, reward.amount, int(ahead))

    def add_events(self, node: Node, reward: Reward, amounts: Array) -> None:
        """One-off rewards in each cycle, which count in full whichever occupancy is counted."""
        self._add(node, reward, [(amounts, 1.0)])

    def _add_occupancy(self, node: Node, reward: Reward, people: Array, each: Numbers) -> None:
        first, last = SHARES_COUNTED[self._run.definition.outcomes[self._run.position_of(reward)].counting]
        ends = ((people[:-1], first, 0.0), (people[1:], last, 1.0))
        if not self._run.keeps_detail and as_cube(each).shape[:2] == (1, 1):
            # An amount that never changes is multiplied once, and not in every cycle.
            years = (share * np.einsum("ntc,ntc->c", n, self._worth(reward, at)) for n, share, at in ends if share)
            self.totals[self._run.position_of(reward)] += np.ravel(each) * sum(years)
            return
        self._add(node, reward, [(summed_over_time_in_state(n, each * share), at) for n, share, at in ends if share])

    def _add(self, node: Node, reward: Reward, parts: list[tuple[Array, float]]) -> None:
        """Each part has its amounts, and the point in the cycle at which they are counted."""
        outcome = self._run.position_of(reward)
        pairs = [(amounts, self._worth(reward, at)) for amounts, at in parts]
        if self._run.keeps_detail:
            undiscounted = sum(amounts * self.weights for amounts, _ in pairs)
            self._record(node, reward, undiscounted, sum(amounts * factor for amounts, factor in pairs), self.edges)
        else:
            for amounts, factor in pairs:
                self.totals[outcome] += np.einsum("ntc,ntc->c", amounts, factor)

    def _worth(self, reward: Reward, counted_at: float) -> Array:
        """Each cycle's weight, with the discount of a reward that is counted at a point in it."""
        outcome = self._run.position_of(reward)
        timing = self._run.definition.outcomes[outcome].discounted_at
        point = _POINT_IN_CYCLE.get(timing, counted_at) if reward.discounted else None
        if (outcome, point) not in self._factors:
            starts = self.edges[:-1].reshape(-1, 1, 1)
            factor = (
                np.ones_like(starts) if point is None else self._run.discount(outcome, starts + point * self._length)
            )
            self._factors[outcome, point] = factor * self.weights
        return self._factors[outcome, point]

    def _record(self, node: Node, reward: Reward, amounts: Numbers, discounted: Numbers, edges: Array) -> None:
        outcome = self._run.position_of(reward)
        self.totals[outcome] += discounted.sum(axis=(0, 1))
        if self._run.keeps_detail:
            self.earnings.append(Earning(node, reward, outcome, edges, amounts.ravel(), discounted.ravel()))
