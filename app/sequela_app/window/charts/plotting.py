"""What the three kinds of chart share: colors, axes, and numbers in words."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import cycle
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from sequela.base.frozen import Array
from sequela.results.colors import SERIES_COLORS
from sequela.results.figures import Series
from sequela_app.window.charts.legend import Key
from sequela_app.window.widgets.theme import Colors

USUAL_HEIGHT, TITLE_GAP = 220, 8


@dataclass
class Plotting:
    """One figure being drawn: what to draw on and with, and what the chart needs to know afterward."""

    plot: Any
    strategies: Mapping[str, str]
    colors: Colors
    width: int
    line_scale: float
    """Device pixels to a point. Qt does not thicken a chart's lines on a fine screen."""
    items: list[object] = field(default_factory=list)
    keys: list[Key] = field(default_factory=list)
    height: int = USUAL_HEIGHT
    describe: Callable[[float, float], str] = lambda x, y: ""
    """The values at a point, for a tooltip."""

    @property
    def look(self) -> tuple[Colors, float]:
        return self.colors, self.line_scale

    def series_colors(self, all_series: Sequence[Series]) -> list[str]:
        """Beside strategies, anything else is gray, so that a color always means one strategy."""
        names = [series.color_of or series.label for series in all_series]
        others = [name for name in dict.fromkeys(names) if name not in self.strategies]
        grays = (self.colors.muted, self.colors.faint)
        beside_strategies = any(name in self.strategies for name in names) and len(others) <= len(grays)
        known = dict(zip(others, cycle(grays if beside_strategies else SERIES_COLORS)), **self.strategies)
        return [known[name] for name in names]

    def pen(self, color: str, width: float = 1, *, dashed: bool = False) -> Any:
        return pg.mkPen(color, width=width * self.line_scale, dash=[3, 3] if dashed else None)

    def add(self, item: object) -> None:
        self.items.append(item)
        self.plot.vb.addItem(item, ignoreBounds=True)

    def add_line(self, *, x: float | None = None, y: float | None = None, color: str, dashed: bool = False) -> Any:
        line = pg.InfiniteLine(y if x is None else x, angle=0 if x is None else 90, pen=self.pen(color, dashed=dashed))
        self.add(line)
        return line


class NumberAxis(pg.AxisItem):  # type: ignore[misc]
    """Whole numbers with separators in place of powers of ten, and one level of ticks."""

    def boundingRect(self) -> QRectF:
        """With room for half a label beyond each end. pyqtgraph leaves out any label that does not fit."""
        box: QRectF = super().boundingRect()
        return box.adjusted(-30, -10, 30, 10)

    def setMinimumWidth(self, width: float) -> None:
        """With a gap between the title and the numbers."""
        super().setMinimumWidth(width + TITLE_GAP)

    def setMaximumWidth(self, width: float) -> None:
        super().setMaximumWidth(width + TITLE_GAP)

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        pixels_apart = 80 if self.orientation == "bottom" else 34
        least = abs(high - low) * pixels_apart / max(size, pixels_apart)
        return [(round_step(0.9 * least), 0)] if least else []

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        decimals = max(0, -math.floor(math.log10(spacing) + 1e-9))
        are_years = all(1900 <= value <= 2200 for value in values)
        if spacing >= 1e6:
            size, word = (1e9, "B") if spacing >= 1e9 else (1e6, "M")
            return [f"{value / size:z,.0f}{word if value else ''}" for value in values]
        return [f"{value:z{',' * (not are_years)}.{decimals}f}" for value in values]


def round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)


def faded(color: str, opacity: float) -> QColor:
    made = QColor(color)
    made.setAlphaF(opacity)
    return made


def short_number(number: float) -> str:
    if not math.isfinite(number):
        return "–"
    is_year = float(number).is_integer() and 1900 <= number <= 2200
    return f"{number:z{',' * (not is_year)}.0f}" if abs(number) >= 1000 else f"{number:z.4g}"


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
