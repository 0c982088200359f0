"""Changes one input as a user might, and sees for itself what that moves."""

from dataclasses import replace

import numpy as np

from sequela import InputError
from sequela.parameters.declaration import Kind
from sequela.parameters.schema import Schema
from sequela.parameters.table import Table


def with_another_value(study, key):
    """None if the other inputs allow it no value that is tried."""
    parameter, value = study.inputs[key], study.values[key]
    for other in _others(parameter, value):
        try:
            changed = study.with_values({key: other})
        except InputError:
            continue
        if changed.values[key] != value:
            return changed
    return None


def _others(parameter, value):
    unit, options = parameter.unit, [option.key for option in parameter.options]
    if parameter.kind is Kind.FLAG:
        return [not value]
    if parameter.kind is Kind.CHOICE:
        return options
    if parameter.kind is Kind.SELECTION:
        return [value[1:], value[:-1], options]
    small = min((unit.maximum - max(unit.minimum, 0)) / 20, 100)
    if isinstance(value, Table):
        if parameter.adds_to_one:
            return [Table(value.axes, 0.9 * value.array + 0.1 * each) for each in _shares(value.array)]
        uneven = np.linspace(0.7, 0.9, value.array.size).reshape(value.array.shape)
        return [Table(value.axes, each) for each in (value.array * uneven, value.array / uneven, value.array + small)]
    if value is None:
        numbers = [unit.minimum + (unit.maximum - unit.minimum) * share for share in (0.25, 0.1, 0.5)]
    elif unit.minimum >= 1900:
        numbers = [value - 2, value + 1]
    else:
        numbers = [0.7 * value, 1.3 * value, 0.97 * value, value + small, value - small, value + 1]
    return [round(each) for each in numbers] if parameter.kind is Kind.INTEGER else numbers


def _shares(array):
    return np.full_like(array, 1 / array.shape[-1]), np.roll(array, 1, axis=-1)


def sketched(study):
    """Small enough to be run once for each input."""
    small = study.model.sketch(study.values) if study.model.sketch else study.values
    # As defaults, these are not taken for entries.
    inputs = Schema({key: replace(each, default=small[key]) for key, each in study.inputs.items()})
    return replace(study, inputs=inputs, values=small)


def numbers_of(outcome):
    """Its cost with its counts of events, and its totals of health."""
    totals = outcome.totals
    counts = [trace.array[-1] for trace in outcome.traces.values() if trace.is_running_total]
    return np.concatenate([[totals.pop("cost")], *counts]), np.array(list(totals.values()))


def differ(one, other):
    return one.shape != other.shape or not np.allclose(one, other, rtol=1e-11, atol=0, equal_nan=True)


def shown(results):
    """Every number in a model's own findings."""
    numbers = []
    found = []
    for page in results.findings.pages:
        for item in page.items:
            numbers += [getattr(item, "rows", ()), [series.values for series in getattr(item, "series", ())]]
    while numbers:
        each = numbers.pop()
        if isinstance(each, list | tuple | np.ndarray):
            numbers += list(each)
        elif isinstance(each, int | float):
            found.append(each)
    return np.array(found, dtype=float)
