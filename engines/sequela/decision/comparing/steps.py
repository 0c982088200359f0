"""Walks from the first study to the second, one change at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sequela.base.errors import InputError
from sequela.base.progress import Progress
from sequela.decision.cases import WILLINGNESS_TO_PAY
from sequela.decision.comparing import chance
from sequela.decision.comparing.differences import Difference, counterparts
from sequela.parameters.declaration import Kind
from sequela.parameters.values import Values
from sequela.results.findings import Findings
from sequela.results.frontier import Increment, difference
from sequela.results.outcome import Outcome
from sequela.results.wording import listed
from sequela.study.study import Results

COMPARATOR, THE_REST = "Comparator", "The model's structure"
DATASETS = "data sets"
_SWITCHES = (Kind.FLAG, Kind.CHOICE)


class Gain(NamedTuple):
    """One strategy against the comparator."""

    increment: Increment
    willingness_to_pay: float
    outcome: Outcome
    base: Outcome

    @property
    def net_benefit(self) -> float:
        return self.willingness_to_pay * self.increment.effect - self.increment.cost

    def error_since(self, before: "Gain") -> float:
        """The Monte Carlo error of the change in net benefit; 0 if nobody was drawn at random."""
        both = (
            chance.of_gain(each.outcome, each.base, each.increment, each.willingness_to_pay) for each in (before, self)
        )
        return chance.errors_of_change(*both).get(chance.NET_BENEFIT, 0.0)


Gains = Mapping[str, Gain]


@dataclass(frozen=True)
class Step:
    label: str
    keys: tuple[str, ...]
    after: Gains
    """With this change and all those before it."""
    alone: Gains | None
    """With this change and no other; None if the model cannot take it so."""


class Walk:
    """Its gains are by the second study's names, for the strategies that both studies have."""

    def __init__(self, first: Results, second: Results, differences: Sequence[Difference], progress: Progress) -> None:
        self._first, self._second, self._progress = first.study, second.study, progress
        self._pairs = counterparts(first.study, second.study)
        self._outcomes = {_identity(first.study.values_for(name)): each for name, each in first.outcomes.items()}
        self.names = [name for name in self._pairs if name != second.comparator]
        self.start = _gains(first, {name: self._pairs[name] for name in self.names})
        self.end = _gains(second, {name: name for name in self.names})
        can_walk = self.names and first.study.model.name == second.study.model.name
        self.steps = self._steps(differences) if can_walk else []

    def _steps(self, differences: Sequence[Difference]) -> list[Step]:
        steps, made, waiting = [], list[str](), list[tuple[str, list[str]]]()
        if self._pairs.get(self._second.comparator) != self._first.comparator and (gains := self._with([])):
            steps.append(Step(COMPARATOR, (), gains, gains))
        changes = self._changes(differences)
        for position, change in enumerate(changes):
            self._progress.report(position / len(changes), f"Change {position + 1} of {len(changes)}")
            # One that the model cannot take without a later one, as with shares that add up, goes with that.
            for together in ([*waiting, change], [change]):
                keys = [key for _, each in together for key in each]
                if gains := self._with([*made, *keys]):
                    steps.append(Step(listed([label for label, _ in together]), tuple(keys), gains, self._with(keys)))
                    made, waiting = [*made, *keys], [each for each in waiting if each not in together]
                    break
            else:
                waiting.append(change)
        reached = steps[-1].after if steps else self.start
        if waiting or any(difference(reached[name].net_benefit, self.end[name].net_benefit) for name in self.names):
            label = listed([label for label, _ in waiting]) if waiting else THE_REST
            steps.append(Step(label, tuple(key for _, each in waiting for key in each), self.end, None))
        return steps

    def _changes(self, differences: Sequence[Difference]) -> list[tuple[str, list[str]]]:
        """Labels and keys. Choices of method come first, since they decide which numbers are used."""
        grouped: dict[str, list[str]] = {}
        for each in sorted(differences, key=lambda each: each.parameter.kind not in _SWITCHES):
            keys = grouped.setdefault(each.parameter.price_year_of or each.parameter.key, [])
            keys += [each.parameter.key] * (each.parameter.key not in keys)
        earlier, later = (each.values_for(each.comparator).datasets for each in (self._first, self._second))
        data = [("Data sets", [DATASETS])] * any(earlier.get(name) != each for name, each in later.items())
        return [*data, *((self._second.inputs[key].label, keys) for key, keys in grouped.items())]

    def _with(self, keys: Sequence[str]) -> Gains | None:
        """The first study's model and values, with these inputs as the second has them."""
        comparator = self._second.comparator
        pairs = {comparator: self._first.comparator, **self._pairs}
        values = {}
        for name, earlier in pairs.items():
            own, wanted = self._first.values_for(earlier), self._second.values_for(name)
            values[name] = Values(
                {**own, **{key: wanted[key] for key in keys if key != DATASETS}},
                {**own.datasets, **wanted.datasets} if DATASETS in keys else own.datasets,
            )
        try:
            outcomes = {name: self._run(each) for name, each in values.items()}
        except InputError:
            return None
        if not np.isfinite([[each.cost, each.qalys] for each in outcomes.values()]).all():
            return None
        results = Results(self._second, outcomes, Findings())
        willingness_to_pay = values[comparator].number(WILLINGNESS_TO_PAY)
        return {
            name: Gain(results.increment(name, comparator), willingness_to_pay, outcomes[name], outcomes[comparator])
            for name in self.names
        }

    def _run(self, values: Values) -> Outcome:
        self._progress.stop_if_cancelled()
        key, model = _identity(values), self._first.model
        if key not in self._outcomes:
            if problems := model.check(values):
                raise InputError(*problems)
            self._outcomes[key] = model.required_run()(values)
        return self._outcomes[key]


def _identity(values: Values) -> tuple[object, ...]:
    return *values.values(), *(each.digest for each in values.datasets.values())


def _gains(results: Results, names: Mapping[str, str]) -> Gains:
    base = results.outcomes[results.comparator]
    return {
        name: Gain(results.increments[own], results.willingness_to_pay, results.outcomes[own], base)
        for name, own in names.items()
    }
