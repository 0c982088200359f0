"""A picture of an input's distribution, to check it by eye before it is used."""

import numpy as np

from sequela.base.errors import InputError
from sequela.decision.presenting import axis_title, position_text, scaled_text
from sequela.decision.uncertain import UncertainInput, input_notes, uncertain_values
from sequela.parameters.address import split_owner
from sequela.parameters.distributions import CENTRAL_95
from sequela.results.figures import Curves, Mark, Series
from sequela.study.study import Study

# Closer together in the tails, where a step in probability is a long way.
_CHANCES = 0.5 - 0.4995 * np.cos(np.linspace(0, np.pi, 201))
_EVEN_CHANCES = (np.arange(10_000) + 0.5) / 10_000


def preview(study: Study, name: str) -> list[str | Curves]:
    """`name` is a key, or `KEY@STRATEGY`."""
    key, owner = split_owner(name)
    if study.uncertainty_of(name) is None:
        return ["This input is held fixed. Choose a distribution to let it vary."]
    try:
        found = uncertain_values(study, key)
    except InputError as error:
        return [str(error)]
    if owner is not None:
        found = [each for each in found if study.strategy_names.index(owner) in each.dial.strategies][-1:]
    if not found:
        return ["At its present value this input has no room to vary, so it is held fixed."]
    first = found[0]
    low, high = first.distribution.quantile(CENTRAL_95).tolist()
    marks = (Mark("2.5%", x=low), Mark("Mean", x=first.distribution.mean), Mark("97.5%", x=high))
    series = tuple(map(_density, found))
    curves = Curves(
        "The values that will be drawn", axis_title(study, first.dial), "Density", np.array([low, high]), series, marks
    )
    return [*map(_described, found), *([] if owner else input_notes(study, key, found)), curves]


def _density(each: UncertainInput) -> Series:
    values = each.distribution.quantile(_CHANCES)
    steps = np.diff(values)
    kept = steps > 0
    return Series(
        each.dial.owner or "Shared value", np.diff(_CHANCES)[kept] / steps[kept], (values[:-1] + steps / 2)[kept]
    )


def _described(each: UncertainInput) -> str:
    dial = each.dial
    mean, low, high = (
        position_text(dial, x) for x in (each.distribution.mean, *each.distribution.quantile(CENTRAL_95))
    )
    text = f"{dial.label} has a mean of {mean}, and 95% of its draws lie from {low} to {high}."
    if dial.is_factor:
        text += f" Its cells are now {scaled_text(dial, 1)}."
    values = each.distribution.quantile(_EVEN_CHANCES)
    outside = float(np.mean((values < dial.unit.minimum) | (values > dial.unit.maximum)))
    return text + f" {outside:.2%} of them will be out of range, and so impossible." * (outside > 0)
