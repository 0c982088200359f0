"""Runs a study with its dials turned. Only what a dial can break is checked again."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.decision.dials import Dial, ImpossibleError
from sequela.decision.workers import Workers, in_chunks
from sequela.parameters.axes import Option
from sequela.parameters.validation import check_shares
from sequela.parameters.values import Value, Values
from sequela.results.outcome import Outcome
from sequela.study.study import Study

WILLINGNESS_TO_PAY = "settings.willingness_to_pay"
NET_BENEFIT, COST, QALYS = range(3)


def require_comparison(study: Study) -> None:
    study.model.required_run()
    if len(study.strategies) < 2:
        raise InputError(Problem("Strategies", "there is only one", "Add another to make a comparison."))


def comparator_of(study: Study) -> int:
    return study.strategy_names.index(study.comparator)


def challengers_of(study: Study) -> list[tuple[int, str]]:
    """Every strategy but the comparator, with its position."""
    return [(position, name) for position, name in enumerate(study.strategy_names) if name != study.comparator]


@dataclass(frozen=True, eq=False)
class Cases:
    totals: Array
    """Shape (cases, strategies, totals): net benefit, cost, QALYs and the model's other effects. NaN if impossible."""
    problems: tuple[str, ...]
    """Why each case is impossible; empty if it is not."""

    @staticmethod
    def joined(parts: Sequence["Cases"]) -> "Cases":
        problems = tuple(problem for part in parts for problem in part.problems)
        return Cases(np.concatenate([part.totals for part in parts]), problems)


class Runner:
    """Small enough to send to another process: it holds the model's functions, not the study."""

    def __init__(self, study: Study, dials: Sequence[Dial]) -> None:
        require_comparison(study)
        self._run = study.model.required_run()
        self._check = study.model.check
        self._values = [study.values_for(name) for name in study.strategy_names]
        self.dials = tuple(dials)
        outcomes = [self._run(values) for values in self._values]
        self.effects: tuple[Option, ...] = outcomes[0].effects.columns
        self.base = np.array([_totals(*each) for each in zip(outcomes, self._values, strict=True)])

    def run(self, positions: Array) -> Cases:
        """`positions` has a row for each case and a column for each dial. NaN leaves a dial alone."""
        totals, problems = np.full((len(positions), *self.base.shape), np.nan), []
        for case, numbers in enumerate(positions.tolist()):
            try:
                totals[case] = self._case(numbers)
                problems.append("")
            except ImpossibleError as error:
                problems.append(str(error))
            except InputError as error:
                problems.append(f"{error.problems[0].place} conflicts with other inputs")
        return Cases(totals, tuple(problems))

    def run_all(self, positions: Array, progress: Progress, workers: Workers) -> Cases:
        parts, done = [], 0
        for part in in_chunks(partial(_run_rows, self, positions), range(len(positions)), progress, workers):
            parts.append(part)
            done += len(part.problems)
            progress.report(done / len(positions), f"{done:,} of {len(positions):,} cases")
        progress.stop_if_cancelled()
        return Cases.joined(parts)

    def _case(self, numbers: list[float]) -> Array:
        changes: list[dict[str, Value]] = [{} for _ in self._values]
        for dial, number in zip(self.dials, numbers, strict=True):
            if not math.isnan(number):
                self._turn(dial, number, changes)
        totals = self.base.copy()
        for strategy, changed in enumerate(changes):
            if changed:
                values = self._values[strategy].updated(changed)
                self._validate(values, changed)
                totals[strategy] = _totals(self._run(values), values)
        if not np.isfinite(totals).all():
            raise ImpossibleError("The model gave no finite result")
        return totals

    def _turn(self, dial: Dial, number: float, changes: list[dict[str, Value]]) -> None:
        key = dial.parameter.key
        before: object = ()
        after: Value = None
        for strategy in dial.strategies:
            current = changes[strategy].get(key, self._values[strategy][key])
            # Strategies that share a table go on sharing it, which saves work here and in the model.
            if current is not before or dial.scaled_cells:
                before, after = current, dial.turned(current, number, strategy)
            changes[strategy][key] = after

    def _validate(self, values: Values, changed: dict[str, Value]) -> None:
        for parameter in {dial.parameter.key: dial.parameter for dial in self.dials if dial.cell}.values():
            if parameter.adds_to_one and parameter.key in changed:
                check_shares(parameter, values.table(parameter.key))
        if problems := self._check(values):
            raise InputError(*problems)


def _run_rows(runner: Runner, positions: Array, rows: range) -> Cases:
    return runner.run(positions[rows.start : rows.stop])


def _totals(outcome: Outcome, values: Values) -> list[float]:
    totals = outcome.totals
    return [values.number(WILLINGNESS_TO_PAY) * totals["qalys"] - totals["cost"], *totals.values()]
