"""What the three kinds of chart share: colors, axes, and numbers in words."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import cycle

import numpy as np

from sequela.base.frozen import Array
from sequela.parameters.text import without_exponent
from sequela.results.colors import SERIES_COLORS
from sequela.results.figures import Mark, Series
from sequela_app.window.charts.canvas import Canvas, Range, Scales
from sequela_app.window.charts.legend import Key
from sequela_app.window.widgets.theme import Colors


@dataclass(frozen=True)
class Axis:
    title: str
    limits: Range
    names: Sequence[str] | None = None
    """Of categories, which lie at 0, 1, 2 and so on."""
    least_step: float = 0
    """Between the numbers shown. Years have none between them."""


@dataclass
class Plot:
    """What one kind of chart draws within its axes."""

    x: Axis
    y: Axis
    keys: list[Key] = field(default_factory=list)
    marks: Sequence[Mark] = ()
    least_height: int = 0

    def paint(self, canvas: Canvas) -> None:
        raise NotImplementedError

    def describe(self, x: float, y: float, scales: Scales) -> str:
        """The values at a point, for a tooltip."""
        raise NotImplementedError


def series_colors(all_series: Sequence[Series], strategies: Mapping[str, str], colors: Colors) -> list[str]:
    """Beside strategies, anything else is gray, so that a color always means one strategy."""
    names = [series.color_of or series.label for series in all_series]
    others = [name for name in dict.fromkeys(names) if name not in strategies]
    grays = (colors.muted, colors.faint)
    beside_strategies = any(name in strategies for name in names) and len(others) <= len(grays)
    known = {**dict(zip(others, cycle(grays if beside_strategies else SERIES_COLORS))), **strategies}
    return [known[name] for name in names]


def number_ticks(axis: Axis, most: float) -> dict[float, str]:
    """Round numbers, with separators in place of powers of ten."""
    low, high = sorted(axis.limits)
    step = round_step(max((high - low) / max(most, 2), axis.least_step))
    values = (step * np.arange(math.ceil(low / step), math.floor(high / step) + 1)).tolist()
    if len(values) < 2 and step > axis.least_step:  # One number gives no scale.
        return number_ticks(axis, max(most, 2) * 1.3)
    if step >= 1e6:
        size, word = (1e9, "B") if step >= 1e9 else (1e6, "M")
        return {value: f"{value / size:z,.0f}{word if value else ''}" for value in values}
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    are_years = all(1900 <= value <= 2200 for value in values)
    return {value: f"{value:z{',' * (not are_years)}.{decimals}f}" for value in values}


def round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)


def short_number(number: float) -> str:
    if not math.isfinite(number):
        return "–"
    is_year = float(number).is_integer() and 1900 <= number <= 2200
    return f"{number:z{',' * (not is_year)}.0f}" if abs(number) >= 1000 else without_exponent(f"{number:z.4g}")


def value_text(series: Series, position: int) -> str:
    text = short_number(series.values[position])
    if series.low is None or series.high is None:
        return text
    return f"{text} ({short_number(series.low[position])} to {short_number(series.high[position])})"


def span(parts: Sequence[Array | Sequence[float] | None], padding: float) -> tuple[float, float]:
    """A range that holds all the finite numbers."""
    numbers = np.concatenate([[], *(np.ravel(part) for part in parts if part is not None)])
    numbers = numbers[np.isfinite(numbers)]
    low, high = (float(numbers.min()), float(numbers.max())) if numbers.size else (0.0, 1.0)
    size = max(abs(low), abs(high))
    margin = (high - low) * padding if high - low > 1e-9 * size else (size * 0.1 or 1)
    return low - margin, high + margin
