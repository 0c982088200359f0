"""Reads the labels of a table's rows, and from them its bands."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from sequela.base.errors import Problems, did_you_mean
from sequela.parameters.axes import Axis, band_start
from sequela.parameters.text import folded
from sequela.parameters.validation import LAST_BAND_START
from sequela.tabular.cells import DATE_REMEDY, Spot
from sequela.tabular.vocabulary.spans import bands_behind


def read_label(spot: Spot, axis: Axis) -> str:
    """A category's key, or a band such as 35-44, 75+ or 9."""
    text, bands = spot.text, bands_behind(spot.label)
    if bands or isinstance(spot.label, date):
        bands = [band for band in bands if axis.find(band) is not None] or bands
        if len(bands) != 1:
            raise spot.refusal(f"it holds the date {text}", DATE_REMEDY)
        text = bands[0]
    if (position := axis.find(text)) is not None:
        return axis.keys[position]
    fault = (f'"{text}"' if text else "an empty cell") + f" is not a label under {axis.label.lower()}"
    if not axis.is_banded:
        labels = [option.label for option in axis.options]
        remedy = f"{did_you_mean(text, labels)}Use one of {'; '.join(labels)}."
        raise spot.refusal(fault, remedy)
    start = band_start(text)
    if start is None or start > LAST_BAND_START or (axis.single_years and not folded(text).isdigit()):
        remedy = "Write a year, such as 2020." if axis.single_years else "Write a band such as 35-44, 75+ or 9."
        raise spot.refusal(fault, remedy)
    return folded(text)


def start_of(label: str) -> int:
    return band_start(label) or 0


def read_starts(labels: dict[str, Spot], axis: Axis, is_whole: bool) -> tuple[int, ...]:
    """The bands that these labels stand for. Unless the table `is_whole`, they may be just some of the axis's own."""
    starts = sorted({start_of(label) for label in labels})
    are_starts_alone = all(label.isdigit() for label in labels)
    if not is_whole and (set(labels) <= set(axis.keys) or (are_starts_alone and set(starts) <= set(axis.starts))):
        return axis.starts
    if axis.single_years:
        return tuple(starts if is_whole else sorted({*starts, *axis.starts}))
    if not are_starts_alone:
        _check_joins(sorted(labels.items(), key=lambda pair: start_of(pair[0])))
    elif len(starts) < len(axis.starts) and not is_whole and starts[0] > axis.starts[0]:
        label, spot = next(pair for pair in labels.items() if start_of(pair[0]) not in axis.starts)
        remedy = f"Use its bands ({', '.join(axis.keys)}), or give the whole table in new ones."
        raise spot.refusal(f"the table has no band that starts at {label}", remedy)
    return tuple(starts)


def _check_joins(labels: Sequence[tuple[str, Spot]]) -> None:
    problems = Problems()
    for (label, spot), (later, _) in pairwise(labels):
        end = label.rpartition("-")[2]
        if not end.isdigit() or int(end) + 1 != start_of(later) or start_of(label) == start_of(later):
            remedy = "Make each band end just before the next begins, with no gap and no overlap."
            problems += spot.refusal(f"the band {label} is followed by {later}", remedy).problems
    label, spot = labels[-1]
    if not label.endswith("+"):
        remedy = f"Write it as {start_of(label)}+, or add the bands that follow it."
        problems += spot.refusal(f"the last of the new bands, {label}, is not open-ended", remedy).problems
    problems.raise_any()
