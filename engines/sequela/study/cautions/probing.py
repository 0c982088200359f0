"""Finds the entries that move no result, or not the results that they should, by running the model without each."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from sequela.base.errors import InputError
from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.parameters.declaration import Kind
from sequela.parameters.table import Table
from sequela.parameters.text import number_text
from sequela.parameters.values import Value, Values
from sequela.results.findings import DataTable, Findings
from sequela.results.outcome import Outcome
from sequela.study.cautions.entries import Entry, Examined, Finding, reached_by

ROUNDING = 1e-12
"""A smaller share of a result is no movement."""
NEARER = 0.25
"""How far a number is first taken back. If that moves nothing, it is either idle or beyond some limit."""
NO_REASON = "With the other inputs as they are, nothing follows from it. Check those beside it, or take it back."
_OF_THE_COMPARISON = ("settings.willingness_to_pay", "settings.population_size")
_IN_PART = "{moves} results only up to a limit, or in steps"
_PAST_A_LIMIT = "The model goes no further than some limit. Check the inputs beside it."


@dataclass(frozen=True)
class Moved:
    costs: bool
    health: bool
    others: bool
    """Counts of events, and the further outcomes of a user's own model."""

    @property
    def anything(self) -> bool:
        return self.costs or self.health or self.others


def idle(study: Examined, entries: Iterable[Entry], progress: Progress) -> Iterator[tuple[Entry, Finding]]:
    """Of the entries that reach some strategy."""
    full, sketch = _Probe(study, is_sketch=False), _Probe(study, is_sketch=True)
    for entry in entries:
        progress.stop_if_cancelled()
        if acts_elsewhere(study, entry) or not any(reached_by(study, entry)):
            continue
        if study.model.sketch and not sketch.fault(entry):
            continue
        if fault := full.fault(entry):
            yield entry, Finding(fault, _reason(study, entry, fault))


def acts_elsewhere(study: Examined, entry: Entry) -> bool:
    """Whether it is read by a job or by the comparison itself, and not by a run; or was fitted to data by a job."""
    is_fitted = entry.strategy is None and entry.key in study.calibrated_keys
    return is_fitted or entry.key.startswith(study.model.job_inputs) or entry.key in _OF_THE_COMPARISON


def _reason(study: Examined, entry: Entry, fault: str) -> str:
    values, cost = study.values_for(next(reached_by(study, entry))), entry.parameter.price_year_of
    if cost and not np.any(amount.array if isinstance(amount := values[cost], Table) else amount):
        return "The cost that it belongs to is 0."
    return study.model.idle_reason(values, entry.key) or (_PAST_A_LIMIT if fault.startswith(_IN_PART) else NO_REASON)


class _Probe:
    def __init__(self, study: Examined, is_sketch: bool) -> None:
        self._study, self._is_sketch = study, is_sketch
        self._base: dict[str | None, Any] = {}

    def fault(self, entry: Entry) -> str:
        """In the words of a `Finding`; empty if the entry acts as it should, or cannot be taken back to find out."""
        now = self._study.values_for(entry.strategy)[entry.key]
        try:
            if entry.parameter.kind is Kind.NUMBER and isinstance(now, float) and isinstance(entry.before, float):
                nearer = float(f"{now + NEARER * (entry.before - now):.12g}")
                if not self._fault_against(entry, nearer):
                    return ""
                limit = f"{_IN_PART}: {number_text(now)} gives the same results as {number_text(nearer)}"
                return self._fault_against(entry, entry.before) or limit
            return self._fault_against(entry, entry.before)
        except InputError:
            return ""

    def _fault_against(self, entry: Entry, value: Value) -> str:
        study, other = self._study, self._study.with_values({entry.name: value})
        if study.model.run is None:
            return "" if self._findings_differ(other) else "{moves} no result"
        wants_health, unmoved, moves = entry.parameter.moves_health, "", []
        for name in reached_by(study, entry):
            if name not in self._base:
                self._base[name] = self._outcome(study.values_for(name))
            moves.append(moved := movement(self._base[name], self._outcome(other.values_for(name))))
            if moved.health or (moved.anything and not wants_health):
                return unmoved
            if wants_health and name == study.comparator:
                unmoved = f'{{moves}} no health outcome of "{name.replace("{", "{{").replace("}", "}}")}"'
        if any(each.costs for each in moves):
            return "{moves} costs, but no health outcome"
        if any(each.others for each in moves):
            return "{moves} the counts of events, but neither costs nor health"
        return "{moves} neither costs nor health"

    def _outcome(self, values: Values) -> Outcome:
        model = self._study.model
        return model.required_run()(model.sketch(values) if self._is_sketch and model.sketch else values)

    def _findings_differ(self, other: Examined) -> bool:
        if None not in self._base:
            self._base[None] = self._findings(self._study)
        return findings_differ(self._base[None], self._findings(other))

    def _findings(self, study: Examined) -> Findings:
        if self._is_sketch and study.model.sketch:
            small = study.model.sketch(study.values)
            study = study.with_values({key: value for key, value in small.items() if value != study.values[key]})
        return study.run().findings


def movement(one: Outcome, other: Outcome) -> Moved:
    """By totals, since further years in which nothing happens are no movement."""
    return Moved(*map(_differ, _totals(one), _totals(other)))


def _totals(outcome: Outcome) -> tuple[Array, Array, Array]:
    health = outcome.totals
    cost = health.pop("cost")
    counts = [trace.array[-1] for trace in outcome.traces.values() if trace.is_running_total]
    return np.array([cost]), np.array(list(health.values())), np.hstack([0, *counts, *outcome.named_totals.values()])


def findings_differ(one: Findings, other: Findings) -> bool:
    """By their tables and figures. Their paragraphs may only repeat an input."""
    ours, theirs = _entries(one), _entries(other)
    return len(ours) != len(theirs) or any(map(_entries_differ, ours, theirs))


def _entries(findings: Findings) -> list[object]:
    entries: list[object] = []
    for item in (item for page in findings.pages for item in page.items):
        if isinstance(item, DataTable):
            entries += [entry for row in item.rows for entry in row]
        else:
            entries += [series.values for series in getattr(item, "series", ())]
    return entries


def _entries_differ(one: object, other: object) -> bool:
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return _differ(np.asarray(one), np.asarray(other))
    if isinstance(one, float) and isinstance(other, float):
        return not (math.isclose(one, other, rel_tol=ROUNDING) or (math.isnan(one) and math.isnan(other)))
    return one != other


def _differ(one: Array, other: Array) -> bool:
    if one.shape != other.shape:
        return True
    scale = np.abs(one[np.isfinite(one)]).max(initial=0)
    return not np.allclose(one, other, rtol=0, atol=ROUNDING * scale, equal_nan=True)
