"""Yearly traces: one of them across the strategies, or all of a family under one strategy."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from sequela.base.frozen import Array
from sequela.parameters.axes import Option
from sequela.results.figures import Curves, Series
from sequela.results.outcome import Outcome, Trace
from sequela.study.study import Results
from sequela_app.window.pages.findings_view import Item

YEARS = "Years from the start"


def trace_choices(results: Results) -> dict[str, Callable[[Results], Sequence[Item]]]:
    choices: dict[str, Callable[[Results], Sequence[Item]]] = {}
    everyone = [_traces(outcome) for outcome in results.outcomes.values()]
    for key, trace in _traces(results.outcomes[results.study.comparator]).items():
        in_use = {own[key].columns[at].key for own in everyone for at in np.flatnonzero(own[key].array.any(axis=0))}
        for column in trace.columns:
            if column.key in in_use:
                choices[f"{trace.title}: {column.label}"] = partial(_across_strategies, key, column)
        if len(trace.columns) > 2:
            choices[f"{trace.title}: all together"] = partial(_all_together, key)
    return choices


def _traces(outcome: Outcome) -> dict[str, Trace]:
    return {**outcome.traces, "yearly effects": outcome.effects, "yearly costs": outcome.costs}


def _scale(trace: Trace) -> tuple[float, str]:
    """Shares are shown as percentages."""
    is_share = trace.is_share
    return (100, trace.unit.replace("share", "%", 1)) if is_share else (1, trace.unit[:1].upper() + trace.unit[1:])


def _curves(title: str, unit: str, lines: dict[str, Array]) -> Curves:
    """Strategies may have horizons of their own."""
    years = np.arange(max(map(len, lines.values()), default=0), dtype=float)
    series = (
        Series(name, each, None if len(each) == len(years) else years[: len(each)]) for name, each in lines.items()
    )
    return Curves(title, YEARS, unit, years, tuple(series))


def _across_strategies(key: str, column: Option, results: Results) -> list[Item]:
    comparator = results.study.comparator
    trace = _traces(results.outcomes[comparator])[key]
    scale, unit = _scale(trace)
    lines = {name: scale * _traces(outcome)[key][column.key] for name, outcome in results.outcomes.items()}
    base = lines[comparator]
    changes = {name: each[: len(base)] - base[: len(each)] for name, each in lines.items() if name != comparator}
    difference = _curves(f"Difference from {comparator}", "Percentage points" if scale == 100 else unit, changes)
    return [_curves(f"{trace.title}: {column.label}", unit, lines), *[difference] * bool(changes)]


def _all_together(key: str, results: Results) -> list[Item]:
    charts: list[Item] = []
    for name, outcome in results.outcomes.items():
        trace = _traces(outcome)[key]
        scale, unit = _scale(trace)
        lines = {column.label: scale * trace[column.key] for column in trace.columns if trace[column.key].any()}
        charts.append(_curves(f"{trace.title} under {name}", unit, lines))
    return charts
