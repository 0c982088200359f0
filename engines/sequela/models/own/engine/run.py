"""What all parts of one run share: its inputs, its discounting, and the faults that it has met."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from sequela.base.errors import ImpossibleRunError, Problem
from sequela.base.frozen import Array
from sequela.models.own.formulas.functions import Numbers
from sequela.models.own.formulas.scope import Inputs, Point, Scope, at_point
from sequela.models.own.problems import node_problem
from sequela.study.own.definition import Definition
from sequela.study.own.parts import YEARS_IN, Node, Reward
from sequela.study.own.syntax import FormulaError, is_rest, parsed

TOLERANCE = 1e-8
"""Of a sum of probabilities. Within it, nothing is rescaled."""
NO_DEATHS = "check.no_deaths"
"""Among the varied inputs, for a check: 1 in the cases in which those who would die stay where they are."""
_ROUNDING = 1e-12
_MOST_FAULTS = 50
_NUMBERS_AT_ONCE = 3_000_000


class TooManyCasesError(Exception):
    """It holds the number of cases that would fit in memory together."""


@dataclass(frozen=True, eq=False)
class Earning:
    """One reward over time, in a run of one case, for each person who comes to its tree node or cohort model."""

    node: Node
    reward: Reward
    outcome: int
    edges: Array
    """Years from the start, at which each period begins and the last ends. A single one is an instant."""
    amounts: Array
    discounted: Array


@dataclass(eq=False)
class Run:
    definition: Definition
    inputs: Inputs
    keeps_detail: bool = False
    """For a single case: whether earnings, traces and faults in words are kept."""
    faults: list[tuple[Problem, str]] = field(default_factory=list)
    """Each with its words for counting like cases."""

    def __post_init__(self) -> None:
        inputs, outcomes = self.inputs, self.definition.outcomes
        self.is_impossible: NDArray[np.bool] = np.zeros(inputs.cases, dtype=bool)
        self.has_crossing = self.is_impossible.copy()
        unit = YEARS_IN[inputs.values.choice("settings.cycle_unit")]
        clocks = {name: inputs.number(f"settings.{name}") for name in ("discount_costs", "discount_outcomes")}
        clocks |= {"cycle_length": inputs.number("settings.cycle_length") * unit, "time": np.float64(0)}
        self.scope = Scope(self.definition, inputs, clocks | {"age": inputs.number("settings.start_age")})
        self._positions = {each.name: position for position, each in enumerate(outcomes)}
        self._rates: dict[int, Numbers] = {}
        self.no_deaths: Numbers = inputs.number(NO_DEATHS) if NO_DEATHS in inputs.varied else None
        # A large model repeats its formulas. Only what had no fault is kept, since a fault belongs to its node.
        self._values: dict[tuple[Scope, str, int], Numbers] = {}
        self._probabilities: dict[tuple[Scope, tuple[str, ...]], list[Numbers]] = {}
        self._fault_count = 0

    def position_of(self, reward: Reward) -> int:
        if reward.outcome not in self._positions:
            outcome = self.definition.outcome_named(reward.outcome)
            assert outcome is not None
            self._positions[reward.outcome] = self._positions[outcome.name]
        return self._positions[reward.outcome]

    def no_totals(self) -> Array:
        """Shape (outcomes, cases)."""
        return np.zeros((len(self.definition.outcomes), self.inputs.cases))

    def make_room(self, numbers_per_case: int) -> None:
        if self.inputs.cases > (fitting := max(_NUMBERS_AT_ONCE // numbers_per_case, 2)):
            raise TooManyCasesError(fitting)

    def discount_rate(self, outcome: int) -> Numbers:
        if outcome not in self._rates:
            rule = self.definition.outcomes[outcome]
            formula = rule.discount_rate or ("discount_costs" if rule.role == "cost" else "discount_outcomes")
            try:
                timeless = {name: each for name, each in self.scope.clocks.items() if name not in ("time", "age")}
                rate = self._rates[outcome] = self.scope.with_clocks(timeless).value(formula)
                self.is_impossible |= np.ravel(is_wrong := ~((rate > -1) & (rate < 1)))
                if self.keeps_detail and is_wrong.any():
                    raise FormulaError(f"it is {at_point(rate, (0, 0, 0)):g}", "Enter a fraction, such as 0.03 or 3%.")
            except FormulaError as error:
                place = f"The discount rate of {rule.name}"
                raise ImpossibleRunError(Problem(place, error.args[0], error.args[1], f"outcome:{rule.name}")) from None
        return self._rates[outcome]

    def discount(self, outcome: int, years: Numbers) -> Numbers:
        beyond = np.maximum(years - self.inputs.number("settings.discount_from_years"), 0)
        return (1 + self.discount_rate(outcome)) ** -beyond

    def value(self, scope: Scope, node: Node, what: str, formula: str, ahead: int = 0) -> Numbers:
        """A formula's value, which must be finite. With `ahead` of 1, it is also needed at each cycle's end."""
        if (scope, formula, ahead) in self._values:
            return self._values[scope, formula, ahead]
        try:
            value = scope.value(formula)
        except FormulaError as error:
            raise self.refusal(node, f"in its {what}, {error.args[0]}", error.args[1]) from None
        if not value.ndim and math.isfinite(value):
            is_wrong = None
        elif value.ndim and value.shape[1] > 1 and (value.shape[0] > 1 or not np.isfinite(value).all()):
            # Nobody can have been in a state for longer than the model has run.
            is_needed = scope.name("state_cycle") <= scope.name("cycle") + ahead
            is_wrong, value = ~np.isfinite(value) & is_needed, np.where(is_needed, value, 0.0)
        else:
            is_wrong = ~np.isfinite(value)
        if is_wrong is None or not is_wrong.any():
            self._values[scope, formula, ahead] = value
        else:

            def why(point: Point) -> str:
                return f": {scope.cause(parsed(formula), point)}"

            self.fault(is_wrong, node, f"its {what} has no value", why, "Correct the formula, or what it uses.")
        return value

    def probabilities(self, scope: Scope, parent: Node, what: str = "probability") -> list[Numbers]:
        """Of a node's children. They are checked in every cycle and case, and never rescaled."""
        children = self.definition.children(parent.id)
        key = scope, tuple(child.probability for child in children)
        if key in self._probabilities:
            return self._probabilities[key]
        faults_before = self._fault_count
        blank = np.float64(len(children) == 1)
        own = {
            child.id: self.value(scope, child, what, child.probability) if child.probability.strip() else blank
            for child in children
            if not is_rest(child.probability)
        }
        for node_id, value in own.items():
            self.check_range(value, self.definition.by_id[node_id], what, scope)
        total = sum(own.values(), np.float64(0))
        has_rest = len(own) < len(children)
        is_wrong = total > 1 + TOLERANCE if has_rest else np.abs(total - 1) > TOLERANCE
        # A sum that is wrong because of one branch is only that fault's echo.
        if is_wrong.any() and not (self.keeps_detail and self._fault_count > faults_before):
            plural = "starting shares" if parent.kind == "markov" else "probabilities"
            fault = f"its {plural} {'leave less than 0 for the rest' if has_rest else 'do not add up to 1'}"
            remedy = "Lower them." if has_rest else 'Correct them, or enter "rest" for one.'
            self.fault(_possible(is_wrong, scope), parent, fault, _found(total, "they add up to"), remedy)
        found = [own[child.id] if child.id in own else 1 - total for child in children]
        if self._fault_count == faults_before:
            self._probabilities[key] = found
        return found

    def check_range(self, value: Numbers, node: Node, what: str, scope: Scope) -> None:
        if not value.ndim and 0 <= value <= 1:
            return
        for side, is_wrong in (("below 0", value < -_ROUNDING), ("above 1", value > 1 + _ROUNDING)):
            if is_wrong.any():
                remedy = (
                    "Correct it. If it is a rate, or is multiplied by a hazard ratio, use RATE_TO_PROB or APPLY_HR."
                )
                self.fault(_possible(is_wrong, scope), node, f"its {what} is {side}", _found(value, "it is"), remedy)

    def fault(self, where: Numbers, node: Node, fault: str, detail: Callable[[Point], str], remedy: str) -> None:
        if not where.any():
            return
        self._fault_count += 1
        where = where if np.ndim(where) else np.reshape(where, (1, 1, 1))
        self.is_impossible |= where.any(axis=(0, 1))
        if self.keeps_detail and len(self.faults) < _MOST_FAULTS:
            cycle, in_state, case = np.argwhere(where)[0].tolist()
            is_in_cycles = where.shape[0] > 1 or self._is_within_cycle(node)
            fault += f" in cycle {max(cycle, in_state) + 1}" * (is_in_cycles or where.shape[1] > 1)
            fault += f", for those in their cycle {in_state + 1} in the state" * (where.shape[1] > 1)
            problem = node_problem(self.definition, node, fault + detail((cycle, in_state, case)), remedy)
            self.faults.append((problem, f"{problem.place}: {fault}"))

    def refusal(self, node: Node, fault: str, remedy: str) -> ImpossibleRunError:
        problem = node_problem(self.definition, node, fault, remedy)
        return ImpossibleRunError(problem, reason=f"{problem.place}: {fault}")

    def raise_faults(self) -> None:
        if self.faults:
            problems: Sequence[Problem] = list(dict.fromkeys(problem for problem, _ in self.faults))
            raise ImpossibleRunError(*problems, reason=self.faults[0][1])

    def _is_within_cycle(self, node: Node) -> bool:
        return any(each.kind == "state" for each in self.definition.path(node.id))


def _found(value: Numbers, words: str) -> Callable[[Point], str]:
    return lambda point: f" ({words} {at_point(value, point):.10g})"


def _possible(where: Numbers, scope: Scope) -> Numbers:
    if np.ndim(where) and where.shape[1] > 1:
        return where & (scope.name("state_cycle") <= scope.name("cycle"))
    return where
