"""What names mean at one place in a model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from sequela.base.errors import did_you_mean
from sequela.base.frozen import Array
from sequela.models.own.formulas.families import CUMULATIVE_HAZARDS
from sequela.models.own.formulas.functions import FUNCTIONS, OPERATORS, Numbers, only
from sequela.models.own.formulas.lookup import looked_up
from sequela.parameters.table import Table
from sequela.parameters.text import folded
from sequela.parameters.values import Values
from sequela.study.own import limits
from sequela.study.own.definition import Definition
from sequela.study.own.parts import YEARS_IN, Counts, Curve, Formula, Lookup
from sequela.study.own.syntax import FormulaError, Term, parsed, parsed_sets

Point = tuple[int, int, int]
"""A cycle, a cycle in a state and a case, each from 0."""


class CasesDifferError(Exception):
    """The cases differ in their cycles, and so cannot be run together."""


@dataclass(frozen=True, eq=False)
class Inputs:
    values: Values
    varied: Mapping[str, Array] = field(default_factory=dict)
    """In place of some values: shape (cases,), or (cases, *axes) for a table."""

    @property
    def cases(self) -> int:
        return max(map(len, self.varied.values()), default=1)

    def number(self, key: str) -> Numbers:
        return self.varied[key].reshape(1, 1, -1) if key in self.varied else np.float64(self.values[key])  # type: ignore[arg-type]

    def cells(self, key: str) -> Array:
        """Shape (rows, columns, cases)."""
        cells = self.varied[key] if key in self.varied else self.values.table(key).array[None]
        return cells.reshape(*cells.shape[:2], -1).transpose(1, 2, 0)


def same_in_all_cases(numbers: Numbers) -> float:
    first = float(np.ravel(numbers)[0])
    if np.size(numbers) > 1 and not (numbers == first).all():
        raise CasesDifferError
    return first


def at_point(numbers: Numbers, point: Point) -> float:
    shape = np.shape(numbers)
    return float(numbers[tuple(min(at, size - 1) for at, size in zip(point, shape, strict=True))] if shape else numbers)


def position_of(label: str, labels: tuple[str, ...], name: str) -> int:
    known = [folded(each) for each in labels]
    if folded(label) not in known:
        remedy = f"{did_you_mean(label, labels)}Use {', '.join(labels[:12])}."
        raise FormulaError(f'there is no "{label}" in {name}', remedy)
    return known.index(folded(label))


class Scope:
    """Formulas must have passed `checking.check`. NumPy's warnings must be off, since NaN marks a fault."""

    def __init__(
        self,
        definition: Definition,
        inputs: Inputs,
        clocks: Mapping[str, Numbers],
        outer: "Scope | None" = None,
        own: tuple[str, Term] | None = None,
    ) -> None:
        self.definition, self.inputs, self.clocks = definition, inputs, clocks
        self._known: dict[str, Numbers] = dict(clocks)
        self._within: dict[str, Scope] = {}
        # What a node sets is worked out with the names as they stood before it, so that "p = p * 2" means something.
        self._set: dict[str, tuple[Term, Scope]] = {**outer._set, own[0]: (own[1], outer)} if outer and own else {}
        self._settings: tuple[tuple[str, Term], ...] = (*outer._settings, own) if outer and own else ()

    def setting(self, sets: str) -> "Scope":
        if sets and sets not in self._within:
            self._within[sets] = self._with(parsed_sets(sets))
        return self._within[sets] if sets else self

    def with_clocks(self, clocks: Mapping[str, Numbers]) -> "Scope":
        return Scope(self.definition, self.inputs, clocks)._with(self._settings)

    def _with(self, settings: tuple[tuple[str, Term], ...]) -> "Scope":
        scope = self
        for own in settings:
            scope = Scope(self.definition, self.inputs, self.clocks, scope, own)
        return scope

    def value(self, formula: str) -> Numbers:
        return self.of(parsed(formula))

    def of(self, term: Term) -> Numbers:
        match term.kind:
            case "name":
                return self.name(term.word)
            case "number":
                return np.float64(term.number)
            case "chain":
                value = self.of(term.parts[0])
                for operator, part in zip(term.operators, term.parts[1:], strict=True):
                    value = OPERATORS[operator](value, self.of(part))
                return value
            case "call":
                return self._call(term)
            case "power":
                return OPERATORS["^"](*map(self.of, term.parts))
            case "negative":
                return -self.of(term.parts[0])
            case "share":
                counts = self.definition.named[term.word]
                assert isinstance(counts, Counts)
                return self.inputs.cells(term.word)[position_of(term.parts[0].word, counts.labels, counts.name)][None]
        return self.of(term.parts[0])

    def name(self, name: str) -> Numbers:
        if name not in self._known:
            item = self.definition.named.get(name)
            if source := self._source(name):
                self._known[name] = source[1].of(source[0])
            elif isinstance(item, Curve):
                self._known[name] = self._survival(item, self.name("time"))
            elif item is not None:
                self._known[name] = self.inputs.number(name)
            else:
                raise FormulaError(f"{name} has no meaning here", _WHERE.get(name, _WHERE["cycle"]))
        return self._known[name]

    def cause(self, term: Term, point: Point) -> str:
        """Why a formula has no finite value at a point: the innermost part that has none."""

        def is_faulty(part: Term) -> bool:
            is_a_number = part.kind != "text" and not isinstance(self.definition.named.get(part.word), Lookup)
            return (is_a_number or part.kind == "call") and not np.isfinite(at_point(self.of(part), point))

        parts = term.parts if term.kind != "share" else ()
        if term.word == "IF" and not is_faulty(parts[0]):
            parts = parts[1:2] if at_point(self.of(parts[0]), point) else parts[2:]
        if faulty := next(filter(is_faulty, parts), None):
            return self.cause(faulty, point)
        item = self.definition.named.get(parts[0].word if term.kind == "call" and parts else term.word)
        if term.kind == "name" and (source := self._source(term.word)):
            return f"in {term.word}, {source[1].cause(source[0], point)}"
        if isinstance(item, Lookup):
            return f"the table {item.name} has no value at {at_point(self.of(parts[1]), point):g}"
        if isinstance(item, Curve):
            return f"the curve {item.name} has parameters or a time that it cannot take"
        if term.kind == "call":
            return f"{term.word} cannot take {', '.join(f'{at_point(self.of(part), point):g}' for part in parts)}"
        return "it divides by 0" if "/" in term.operators else "its arithmetic has no result"

    def _source(self, name: str) -> "tuple[Term, Scope] | None":
        item = self.definition.named.get(name)
        return self._set.get(name) or ((parsed(item.formula), self) if isinstance(item, Formula) else None)

    def _call(self, term: Term) -> Numbers:
        function = FUNCTIONS[term.word]
        if function.apply is not None:
            arguments = [self.of(part) for part in term.parts]
            if function.takes_cycle_length and len(arguments) < function.counts[-1]:
                arguments.append(self.name("cycle_length"))
            return function.apply(*arguments)
        item, parts = self.definition.named[term.parts[0].word], term.parts[1:]
        at = self.of(parts[0]) if parts else self.name("time")
        if isinstance(item, Lookup):
            column: Numbers = np.float64(0)
            if parts[1:] and parts[1].kind == "text":
                column += position_of(parts[1].word, item.columns[1:], item.name)
            elif parts[1:]:
                column = self.of(parts[1]) - 1
            return self._look_up(item, at, column)
        assert isinstance(item, Curve)
        return self._survival(item, at) if term.word == "SURVIVAL" else -np.expm1(-self._hazard_in_cycle(item, at))

    def _look_up(self, item: Lookup, at: Numbers, column: Numbers) -> Numbers:
        table: Table = self.inputs.values.table(item.name.lower())
        index = np.array(table.axes[0].starts or [row[0] for row in item.rows], dtype=float)
        return looked_up(item, index, self.inputs.cells(item.name.lower()), at, column)

    def _survival(self, curve: Curve, years: Numbers) -> Numbers:
        return np.exp(-self._hazard_of(curve, years))

    def _hazard_in_cycle(self, curve: Curve, years: Numbers) -> Numbers:
        hazard = self._own_hazard_in_cycle(curve, years)
        return np.maximum(hazard, self._population_hazard_in_cycle()) if curve.floored else hazard

    def _own_hazard_in_cycle(self, curve: Curve, years: Numbers) -> Numbers:
        base = self.definition.named.get(parsed(curve.parameters[0]).word) if curve.family == "curve" else None
        if isinstance(base, Curve) and base.floored and not curve.tail:
            # The other curve's floor is that of the age now, which only the model's own clock tells.
            ratio = self.value(curve.hazard_ratio or "1")
            return self._hazard_in_cycle(base, years) * only(ratio >= 0, ratio)
        by_its_end = self._cumulative_hazard(curve, years + self.name("cycle_length"))
        return np.where(np.isinf(by_its_end), np.inf, by_its_end - self._cumulative_hazard(curve, years))

    def _population_hazard_in_cycle(self) -> Numbers:
        return self.value(self.definition.population_mortality) * self.name("cycle_length")

    def _on_cycles(self, cycles: int) -> "Scope":
        """With every clock running from when a curve begins."""
        done = np.arange(float(cycles)).reshape(-1, 1, 1)
        times, first_age = done * same_in_all_cases(self.name("cycle_length")), self.name("age") - self.name("time")
        clocks = {"cycle": done + 1, "state_cycle": done + 1, "time": times, "state_time": times}
        return self.with_clocks(
            {**self.clocks, **clocks, "age": (first_age[:1] if first_age.ndim else first_age) + times}
        )

    def _hazard_by_cycles(self, curve: Curve, years: Numbers) -> Numbers:
        """For a curve whose floor or ratio changes with time: each cycle's hazard is worked out with its own clocks."""
        if curve.floored and np.ndim(years) > 1 and years.shape[1] > 1:
            fault = f"the floor of {curve.name} needs each cycle's age, which time in a state does not give"
            raise FormulaError(fault, "Use EVENT_PROB(curve, state_time), and put the floor on that curve itself.")
        position = only(years >= 0, years / same_in_all_cases(self.name("cycle_length")))
        known = np.nan_to_num(position).clip(0, limits.CYCLES)
        grid = self._on_cycles(max(math.ceil(np.max(known) - 1e-9), 1))
        each = grid._hazard_in_cycle(curve, grid.name("time"))[:, 0]
        row, case = np.minimum(known.astype(int), len(each) - 1), np.arange(each.shape[1]).reshape(1, 1, -1)
        before = np.concatenate([np.zeros_like(each[:1]), each.cumsum(axis=0)])
        return before[row, case] + np.where(position <= row, 0, (position - row) * each[row, case])

    def _cumulative_hazard(self, curve: Curve, years: Numbers) -> Numbers:
        unit = YEARS_IN[curve.time_unit]
        join = self.value(curve.tail_from) * unit if curve.tail else np.inf
        within = np.minimum(only(years >= 0, years), join)
        if curve.family in CUMULATIVE_HAZARDS:
            hazard = CUMULATIVE_HAZARDS[curve.family](within / unit, *map(self.value, curve.parameters))
        elif isinstance(base := self.definition.named[parsed(curve.parameters[0]).word], Lookup):
            hazard = -np.log(self._look_up(base, within / unit, np.float64(0)))
        else:
            hazard = self._hazard_of(base, within)
        if curve.tail:
            tail = self.definition.named[parsed(curve.tail).word]
            hazard = hazard + self._hazard_of(tail, np.maximum(years, join)) - self._hazard_of(tail, join)
        if curve.hazard_ratio:
            hazard = hazard * only((ratio := self.value(curve.hazard_ratio)) >= 0, ratio)
        return hazard

    def _hazard_of(self, curve: object, years: Numbers) -> Numbers:
        """Cumulative, with its floor."""
        assert isinstance(curve, Curve)
        texts = filter(None, (curve.hazard_ratio, *curve.parameters * (curve.family in CUMULATIVE_HAZARDS)))
        two_cycles = self._on_cycles(2)
        is_changing = curve.floored or any(np.shape(two_cycles.value(text))[:1] == (2,) for text in texts)
        return self._hazard_by_cycles(curve, years) if is_changing else self._cumulative_hazard(curve, years)


_IN_A_STATE = "Use it within a state of a Markov model."
_WHERE = {
    "cycle": "Use it within a Markov or partitioned survival model.",
    "time": "Use one rate for all years.",
    "age": "Use one rate for all ages.",
    "state_time": _IN_A_STATE,
    "state_cycle": _IN_A_STATE,
}
