"""Runs a study with its dials turned. Only what a dial can break is checked again."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from sequela.base.errors import ImpossibleRunError, InputError, Problem
from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.decision.columns import turned_columns
from sequela.decision.dials import Dial, ImpossibleError
from sequela.decision.workers import Workers, in_chunks
from sequela.parameters.axes import Option
from sequela.parameters.table import Table
from sequela.parameters.validation import check_shares
from sequela.parameters.values import Value, Values
from sequela.study.batch import Batch
from sequela.study.study import Study

WILLINGNESS_TO_PAY = "settings.willingness_to_pay"
NET_BENEFIT, COST, QALYS = range(3)
_MOST_AT_ONCE = 2000
_SECONDS_IF_ONE_BY_ONE = 20
"""Cases that would take this long one by one take about a second at once."""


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
        self._quick_totals = study.model.totals
        self._at_once, self._draw_notes = study.model.at_once, study.model.draw_notes
        self._values = [study.values_for(name) for name in study.strategy_names]
        self.dials = tuple(dials)
        by_cell = (dial.parameter for dial in dials if dial.cell)
        self._shares = {parameter.key: parameter for parameter in by_cell if parameter.adds_to_one}
        self.effects: tuple[Option, ...] = self._run(self._values[0]).effects.columns
        started = time.perf_counter()
        # By the same path as the cases, so that a dial that moves nothing gives exactly these.
        self.base = self._totals(Batch(self._values, [(strategy, {}) for strategy in range(len(self._values))]))[0]
        fitting = int(_SECONDS_IF_ONE_BY_ONE / max(time.perf_counter() - started, 1e-6))
        self.fewest = min(max(fitting, 1), _MOST_AT_ONCE) if self._at_once else 1
        """The number of cases that are worth running together."""

    def run(self, positions: Array) -> Cases:
        """`positions` has a row for each case and a column for each dial. NaN leaves a dial alone."""
        if self._at_once is None:
            return self._run_each(positions)
        totals = np.repeat(self.base[None], len(positions), axis=0)
        for strategy, values in enumerate(self._values):
            columns, is_allowed = turned_columns(values, strategy, self.dials, positions)
            if columns:
                own = totals[:, strategy]
                own[:, COST:] = np.where(is_allowed[:, None], self._at_once(values, columns), np.nan)
                worth = columns.get(WILLINGNESS_TO_PAY, values.number(WILLINGNESS_TO_PAY))
                own[:, NET_BENEFIT] = worth * own[:, QALYS] - own[:, COST]
        # Only a run by itself can say why it is impossible.
        failed = np.flatnonzero(~np.isfinite(totals).all(axis=(1, 2)))
        again, problems = self._run_each(positions[failed]), np.full(len(positions), "", dtype=object)
        totals[failed], problems[failed] = again.totals, again.problems
        return Cases(totals, tuple(problems))

    def draw_notes(self, strategy: int, positions: Array) -> Sequence[str]:
        values = self._values[strategy]
        columns = turned_columns(values, strategy, self.dials, positions)[0] if self._at_once else {}
        return self._draw_notes(values, columns) if columns else ()

    def _run_each(self, positions: Array) -> Cases:
        problems, cases, runs = [""] * len(positions), [], []
        for case, numbers in enumerate(positions.tolist()):
            try:
                changed = [run for run in enumerate(self._changes(numbers)) if run[1]]
            except (ImpossibleError, InputError) as error:
                problems[case] = _reason(error)
            else:
                cases += [case] * len(changed)
                runs += changed
        totals = np.repeat(self.base[None], len(positions), axis=0)
        if runs:
            totals[cases, [strategy for strategy, _ in runs]], reasons = self._totals(Batch(self._values, runs))
            for row, reason in reasons.items():
                problems[cases[row]] = problems[cases[row]] or reason
        totals[[bool(problem) for problem in problems]] = np.nan
        return Cases(totals, tuple(problems))

    def run_all(self, positions: Array, progress: Progress, workers: Workers) -> Cases:
        parts, done = [], 0
        work = partial(_run_rows, self, positions)
        for part in in_chunks(work, range(len(positions)), progress, workers, self.fewest):
            parts.append(part)
            done += len(part.problems)
            progress.report(done / len(positions), f"{done:,} of {len(positions):,} cases")
        progress.stop_if_cancelled()
        return Cases.joined(parts)

    def _changes(self, numbers: list[float]) -> list[dict[str, Value]]:
        """For each strategy."""
        changes: list[dict[str, Value]] = [{} for _ in self._values]
        for dial, number in zip(self.dials, numbers, strict=True):
            if not math.isnan(number):
                self._turn(dial, number, changes)
        for key, parameter in self._shares.items():
            for changed in changes:
                if isinstance(table := changed.get(key), Table):
                    check_shares(parameter, table)
        return changes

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

    def _totals(self, batch: Batch) -> tuple[Array, dict[int, str]]:
        """Shape (runs, totals); and by row, why a run is impossible."""
        totals, reasons = np.full((len(batch), QALYS + len(self.effects)), np.nan), {}
        if self._quick_totals is not None:
            totals[:, COST:] = self._quick_totals(batch)
        for row in np.flatnonzero(~np.isfinite(totals[:, COST:]).all(axis=1)).tolist():
            strategy, changes = batch.runs[row]
            try:
                totals[row, COST:] = self._checked_totals(self._values[strategy].updated(changes))
            except (ImpossibleError, InputError) as error:
                reasons[row] = _reason(error)
        own = [values.number(WILLINGNESS_TO_PAY) for values in self._values]
        willingness_to_pay = np.array([changes.get(WILLINGNESS_TO_PAY, own[at]) for at, changes in batch.runs])
        totals[:, NET_BENEFIT] = willingness_to_pay * totals[:, QALYS] - totals[:, COST]
        return totals, reasons

    def _checked_totals(self, values: Values) -> list[float]:
        if problems := self._check(values):
            raise InputError(*problems)
        totals = list(self._run(values).totals.values())
        if not np.isfinite(totals).all():
            raise ImpossibleError("The model gave no finite result")
        return totals


def _run_rows(runner: Runner, positions: Array, rows: range) -> Cases:
    return runner.run(positions[rows.start : rows.stop])


def _reason(error: ImpossibleError | InputError) -> str:
    if isinstance(error, ImpossibleRunError):
        return error.reason
    return f"{error.problems[0].place} conflicts with other inputs" if isinstance(error, InputError) else str(error)
