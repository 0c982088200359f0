"""Runs one strategy, or gives the totals of an analysis's many runs."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from sequela.base.errors import InputError
from sequela.base.frozen import Array
from sequela.models.diabetes.cohort.basis.reader import Reader, VariesError
from sequela.models.diabetes.cohort.checks import problems
from sequela.models.diabetes.cohort.kernel.cycles import TOTALS, YEARLY
from sequela.models.diabetes.cohort.simulation.diagnosed import follow_diagnosed
from sequela.models.diabetes.cohort.simulation.ledger import Ledger, start_of
from sequela.models.diabetes.cohort.simulation.prevention import Prevention
from sequela.models.diabetes.cohort.simulation.reporting import outcome
from sequela.parameters.table import Table
from sequela.parameters.values import Values
from sequela.results.outcome import Outcome
from sequela.study.batch import Batch

CASES_AT_ONCE = 64


def simulate(values: Values) -> Outcome:
    reader = Reader(values)
    start = start_of(reader)
    ledger = Ledger(reader, start.people.years, YEARLY)
    if values.flag("prevention.included"):
        _, onset = Prevention(reader, start).follow(ledger, start.entrants)
        return outcome(ledger, start.people, lambda: Prevention(Reader(values), start).by_cohort(), onset)
    totals = follow_diagnosed(reader, start, ledger)
    return outcome(ledger, start.people, lambda: start.by_cohort(totals), None)


def totals(batch: Batch) -> Array:
    """Preparing the inputs takes longer than the kernel does, so it is done for many cases at once where it can be."""
    found = np.full((len(batch), 3), np.nan)
    for strategy, values in enumerate(batch.strategies):
        rows, arrays = batch.rows_of(strategy), batch.arrays_of(strategy)
        if _can_run_together(values, arrays):
            for first in range(0, len(rows), CASES_AT_ONCE):
                some = slice(first, first + CASES_AT_ONCE)
                with suppress(VariesError, InputError):
                    reader = Reader(values, {key: array[some] for key, array in arrays.items()})
                    found[rows[some]] = _totals(reader, len(rows[some]))
    # In the batch's order, since the strategies of one case share most of what is remembered.
    for row in np.flatnonzero(np.isnan(found[:, 0])).tolist():
        with suppress(InputError):
            found[row] = _totals(Reader(batch.values_of(row)), 1)
    return found


def _can_run_together(values: Values, arrays: Mapping[str, Array]) -> bool:
    """With a second stage it would take much memory, and the kernel takes nearly all the time in any case."""
    has_stages = values.flag("prevention.included") or values.choice("surgery.procedure") != "none"
    return not has_stages and all(isinstance(values[key], float | Table) for key in arrays)


def _totals(values: Reader, cases: int) -> Array:
    if faults := problems(values):
        raise InputError(*faults)
    start = start_of(values)
    if values.flag("prevention.included"):
        return Prevention(values, start).totals()
    by_block = follow_diagnosed(values, start, Ledger(values, start.people.years, TOTALS), cases)
    return np.asarray(by_block.reshape(cases, -1, *by_block.shape[1:]).sum(axis=1).sum(axis=-1))
