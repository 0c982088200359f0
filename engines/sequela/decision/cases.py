"""Runs a study with its dials turned. A model may have a faster way to run many cases (`Model.totals`)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from sequela.base.errors import ImpossibleRunError, InputError, Problem, Problems
from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.decision.dials import Dial
from sequela.decision.turning import conflict, turned
from sequela.decision.workers import Workers, in_chunks
from sequela.parameters.axes import Option
from sequela.study.batch import Batch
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
        self._quick_totals = study.model.totals
        self._draw_notes = study.model.draw_notes
        self._values = [study.values_for(name) for name in study.strategy_names]
        self.dials = tuple(dials)
        first = self._run(self._values[0])
        self.effects: tuple[Option, ...] = first.effects.columns
        self.simulates_people = first.deviations is not None
        # By the same path as the cases, so that a dial that moves nothing gives exactly these.
        unchanged = Batch(self._values, np.arange(len(self._values)), [{} for _ in self._values])
        self.base, errors = self._totals(unchanged)
        for error in errors.values():
            raise error

    def run(self, positions: Array) -> Cases:
        """`positions` has a row for each case and a column for each dial. NaN leaves a dial alone."""
        batch, cases, problems = turned(self._values, self.dials, positions)
        totals = np.repeat(self.base[None], len(positions), axis=0)
        if len(batch):
            totals[cases, batch.run_strategies], errors = self._totals(batch)
            for row, error in errors.items():
                problems[cases[row]] = problems[cases[row]] or _reason(error)
        for case in np.flatnonzero(~np.isfinite(totals).all(axis=(1, 2))).tolist():
            problems[case] = problems[case] or "The model gave no finite result"
        totals[[bool(problem) for problem in problems]] = np.nan
        return Cases(totals, tuple(problems))

    def draw_notes(self, strategy: int, positions: Array) -> Sequence[str]:
        if self._draw_notes is None:
            return ()
        varied = turned(self._values, self.dials, positions).batch.arrays_of(strategy)
        return self._draw_notes(self._values[strategy], varied) if varied else ()

    def run_all(self, positions: Array, progress: Progress, workers: Workers) -> Cases:
        parts, done = [], 0
        for part in in_chunks(partial(_run_rows, self, positions), range(len(positions)), progress, workers):
            parts.append(part)
            done += len(part.problems)
            progress.report(done / len(positions), f"{done:,} of {len(positions):,} cases")
        progress.stop_if_cancelled()
        return Cases.joined(parts)

    def _totals(self, batch: Batch) -> tuple[Array, dict[int, InputError]]:
        """Shape (runs, totals); and by row, why a run is refused."""
        totals, errors = np.full((len(batch), QALYS + len(self.effects)), np.nan), {}
        if self._quick_totals is not None:
            totals[:, COST:] = self._quick_totals(batch)
        for row in np.flatnonzero(~np.isfinite(totals[:, COST:]).all(axis=1)).tolist():
            values = batch.values_of(row)
            try:
                Problems(self._check(values)).raise_any()
                totals[row, COST:] = list(self._run(values).totals.values())
            except InputError as error:
                errors[row] = error
        for strategy, values in enumerate(self._values):
            rows, own = batch.rows_of(strategy), values.number(WILLINGNESS_TO_PAY)
            willingness_to_pay = batch.arrays_of(strategy).get(WILLINGNESS_TO_PAY, own)
            totals[rows, NET_BENEFIT] = willingness_to_pay * totals[rows, QALYS] - totals[rows, COST]
        return totals, errors


def _run_rows(runner: Runner, positions: Array, rows: range) -> Cases:
    return runner.run(positions[rows.start : rows.stop])


def _reason(error: InputError) -> str:
    return error.reason if isinstance(error, ImpossibleRunError) else conflict(error.problems[0].place)
