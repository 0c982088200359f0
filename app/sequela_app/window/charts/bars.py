"""Bars side by side, stacked, growing both ways from a base, or floating as in a waterfall."""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from sequela.base.frozen import Array
from sequela.results.figures import Bars
from sequela_app.window.charts.canvas import Canvas, Scales, pen
from sequela_app.window.charts.legend import Key
from sequela_app.window.charts.lettering import Lettering
from sequela_app.window.charts.plotting import Axis, Plot, series_colors, span, value_text
from sequela_app.window.widgets.theme import Colors

AXIS_PIXELS, LANE_PIXELS = 110, 6
Item = TypeVar("Item")


class _Bar(NamedTuple):
    place: float
    start: float
    end: float
    color: str


class BarPlot(Plot):
    def __init__(
        self, figure: Bars, strategies: Mapping[str, str], colors: Colors, lettering: Lettering, width: int
    ) -> None:
        self._figure, self._colors, count = figure, colors, len(figure.categories)
        self._is_flat = figure.horizontal or not _names_fit_below(figure, lettering, width)
        shares_row = figure.stacked or figure.base is not None or figure.starts is not None
        self._lanes = 1 if shares_row else max(len(figure.series), 1)
        self._thickness = (0.8 if self._lanes > 1 else 0.66) / self._lanes
        self._bars: list[_Bar] = []
        self._intervals: list[tuple[Array, Array, Array]] = []
        keys = self._lay_out(strategies)
        extent = np.concatenate(
            [
                [figure.base or 0.0],
                *([bar.start, bar.end] for bar in self._bars),
                *(limit for _, *limits in self._intervals for limit in limits),
            ]
        )
        low, high = span([extent], 0.05)
        values = Axis(figure.value_title, (0 if figure.base is None and not (extent < 0).any() else low, high))
        ends = (-0.6, count - 0.4)
        names = Axis(figure.category_title, ends[::-1] if self._is_flat else ends, figure.categories)
        least_height = count * (self._lanes + 1) * LANE_PIXELS * self._is_flat
        super().__init__(*self._oriented(names, values), keys, least_height=least_height)

    def _oriented(self, place: Item, value: Item) -> tuple[Item, Item]:
        return (value, place) if self._is_flat else (place, value)

    def _lay_out(self, strategies: Mapping[str, str]) -> list[Key]:
        figure, count, keys = self._figure, len(self._figure.categories), []
        by_category = len(figure.series) == 1 and set(figure.categories) <= set(strategies)
        above, below = np.zeros(count), np.zeros(count)
        colors = series_colors(figure.series, strategies, self._colors)
        for position, (series, color) in enumerate(zip(figure.series, colors, strict=True)):
            values = np.where(np.isfinite(series.values), series.values, figure.base or 0.0)
            places = (
                np.arange(count, dtype=np.float64) + (position % self._lanes - (self._lanes - 1) / 2) * self._thickness
            )
            starts, ends = np.full(count, figure.base or 0.0), values
            if figure.stacked or figure.starts is not None:
                starts = np.where(values < 0, below, above) if figure.starts is None else figure.starts
                ends = starts + values
                above, below = np.maximum(above, ends), np.minimum(below, ends)
            fills = [strategies[name] for name in figure.categories] if by_category else [color] * count
            self._bars += [bar for bar in map(_Bar, places, starts, ends, fills) if bar.start != bar.end]
            if series.low is not None and series.high is not None:
                self._intervals.append((places, series.low + ends - values, series.high + ends - values))
            if not by_category:
                keys.append(Key(series.label, color, "square"))
        if figure.base is not None:  # Where both ends of a tornado's bar lie on one side, the shorter goes on top.
            self._bars.sort(key=lambda bar: -abs(bar.end - bar.start))
        return keys

    def paint(self, canvas: Canvas) -> None:
        half, figure, faint = self._thickness / 2, self._figure, pen(self._colors.faint)
        for bar in self._bars:
            canvas.box(*self._oriented((bar.place - half, bar.place + half), (bar.start, bar.end)), bar.color)
        for places, low, high in self._intervals:
            canvas.segments(self._oriented(places, low), self._oriented(places, high), pen(self._colors.text, 1.2))
        if figure.starts is not None:
            reached = (figure.starts + np.nansum([series.values for series in figure.series], axis=0))[:-1]
            places = np.arange(len(reached), dtype=np.float64)
            canvas.segments(self._oriented(places + half, reached), self._oriented(places + 1 - half, reached), faint)
        x, y = self._oriented(None, figure.base or 0.0)
        canvas.rule(faint, x=x, y=y)

    def describe(self, x: float, y: float, scales: Scales) -> str:
        figure, position = self._figure, round(y if self._is_flat else x)
        if not 0 <= position < len(figure.categories):
            return ""
        shown = (each for each in figure.series if figure.starts is None or np.isfinite(each.values[position]))
        values = (f"{series.label or figure.value_title}: {value_text(series, position)}" for series in shown)
        return "\n".join([figure.categories[position], *values])


def _names_fit_below(figure: Bars, lettering: Lettering, width: int) -> bool:
    """In two lines, without breaking a word."""
    room = (width - AXIS_PIXELS) / (len(figure.categories) + 0.2) - 6
    return all(
        lettering.width(*name.split()) <= room and len(lettering.wrapped(name, room)) <= 2 for name in figure.categories
    )
