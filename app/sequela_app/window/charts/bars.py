"""Bars side by side, stacked, or growing both ways from a base."""

import textwrap
from functools import partial

import numpy as np
import pyqtgraph as pg

from sequela.results.figures import Bars
from sequela_app.window.charts.legend import Key
from sequela_app.window.charts.plotting import Plotting, span, value_text

LETTER_PIXELS, LINE_PIXELS, AXIS_PIXELS = 7, 15, 60


def lies_flat(figure: Bars, width: int) -> bool:
    """Bars are turned on their side if their names would not fit under them."""
    letters = _letters_under_bar(figure, width)
    wrapped = [textwrap.wrap(name, letters, break_long_words=False) for name in figure.categories]
    return figure.horizontal or any(len(lines) > 2 or any(len(line) > letters for line in lines) for lines in wrapped)


def _letters_under_bar(figure: Bars, width: int) -> int:
    return max((width - AXIS_PIXELS) // max(len(figure.categories), 1) // LETTER_PIXELS, 1)


def draw_bars(figure: Bars, plotting: Plotting) -> None:
    flat, count = lies_flat(figure, plotting.width), len(figure.categories)
    lanes = 1 if figure.stacked or figure.base is not None else max(len(figure.series), 1)
    thickness, base = (0.8 if lanes > 1 else 0.66) / lanes, figure.base or 0.0
    above, below, extent = np.zeros(count), np.zeros(count), [np.array([base])]
    colors = plotting.series_colors(figure.series)
    by_category = len(figure.series) == 1 and set(figure.categories) <= set(plotting.strategies)
    for position, (series, color) in enumerate(zip(figure.series, colors, strict=True)):
        values = np.where(np.isfinite(series.values), series.values, base)
        places = np.arange(count) + (position % lanes - (lanes - 1) / 2) * thickness
        starts, ends = np.full(count, base), values
        if figure.stacked:
            starts = np.where(values < 0, below, above)
            ends = starts + values
            above, below = np.maximum(above, ends), np.minimum(below, ends)
        brushes = [plotting.strategies[name] for name in figure.categories] if by_category else None
        shape = _shape(flat, places, thickness, starts, ends)
        plotting.add(pg.BarGraphItem(**shape, brush=color, brushes=brushes, pen=pg.mkPen(None)))
        extent.append(ends)
        if series.low is not None and series.high is not None:
            limits = np.column_stack([series.low, series.high]).ravel() + (ends - values).repeat(2)
            points = (limits, places.repeat(2)) if flat else (places.repeat(2), limits)
            plotting.add(pg.PlotCurveItem(*points, connect="pairs", pen=plotting.pen(plotting.colors.text, 1.2)))
            extent.append(limits)
        if not by_category:
            plotting.keys.append(Key(series.label, color, "s"))
    if figure.base is not None and len(figure.series) > 1 and count:
        _uncover_first_series(figure, flat, thickness, colors[0], plotting)
    low, high = span(extent, 0.05)
    if figure.base is None and all((part >= 0).all() for part in extent):
        low = 0
    plotting.add_line(x=base if flat else None, y=base, color=plotting.colors.faint)
    ranges = ((low, high), (-0.6, count - 0.4))
    plotting.plot.vb.setRange(xRange=ranges[not flat], yRange=ranges[flat], padding=0)
    _name_categories(figure, flat, lanes, plotting)
    plotting.describe = partial(_describe, figure, flat)


def _uncover_first_series(figure: Bars, flat: bool, thickness: float, color: str, plotting: Plotting) -> None:
    """Where both ends of a tornado's bar lie on one side of the base, the shorter goes on top."""
    base = figure.base or 0.0
    first, last = (series.values - base for series in (figure.series[0], figure.series[-1]))
    covered = np.flatnonzero((first * last > 0) & (np.abs(first) < np.abs(last)))
    if covered.size:
        shape = _shape(flat, covered, thickness, base, base + first[covered])
        plotting.add(pg.BarGraphItem(**shape, brush=color, pen=pg.mkPen(None)))


def _shape(flat: bool, *place_thickness_start_end: object) -> dict[str, object]:
    sides = ("y", "height", "x0", "x1") if flat else ("x", "width", "y0", "y1")
    return dict(zip(sides, place_thickness_start_end, strict=True))


def _name_categories(figure: Bars, flat: bool, lanes: int, plotting: Plotting) -> None:
    letters = int(plotting.width * 0.45 / LETTER_PIXELS) if flat else _letters_under_bar(figure, plotting.width)
    names = [textwrap.wrap(name, max(letters, 8), max_lines=3, placeholder="…") for name in figure.categories]
    axis = plotting.plot.getAxis("left" if flat else "bottom")
    axis.setTicks([[(position, "\n".join(lines)) for position, lines in enumerate(names)]])
    axis.setGrid(False)
    most_lines = max(map(len, names), default=1)
    if flat:
        plotting.plot.vb.invertY(True)
        plotting.height = max(AXIS_PIXELS + len(names) * max(most_lines * LINE_PIXELS + 4, 24, lanes * 6 + 6), 150)
    else:
        axis.setHeight(most_lines * LINE_PIXELS + 25)


def _describe(figure: Bars, flat: bool, x: float, y: float) -> str:
    position = round(y if flat else x)
    if not 0 <= position < len(figure.categories):
        return ""
    values = (f"{series.label or figure.value_title}: {value_text(series, position)}" for series in figure.series)
    return "\n".join([figure.categories[position], *values])
