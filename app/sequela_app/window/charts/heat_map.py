"""A grid of colored cells."""

from collections.abc import Mapping
from itertools import groupby

import numpy as np
from PySide6.QtGui import QColor

from sequela.base.frozen import Array
from sequela.results.figures import HeatMap, Series
from sequela_app.window.charts.canvas import Canvas, Range, Scales
from sequela_app.window.charts.legend import Key
from sequela_app.window.charts.plotting import Axis, Plot, round_step, series_colors, short_number, span
from sequela_app.window.widgets.theme import Colors

STEPS_IN_LEGEND, HEIGHT = 8, 290
VIRIDIS = ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725")


class HeatPlot(Plot):
    def __init__(self, figure: HeatMap, strategies: Mapping[str, str], colors: Colors) -> None:
        self._figure = figure
        known = np.isfinite(figure.values)
        values = np.where(known, figure.values, 0)
        if figure.categories:
            fills = series_colors([Series(name, figure.x) for name in figure.categories], strategies, colors)
            cells = np.array(fills)[values.astype(int)]
            keys = [Key(name, color, "square") for name, color in zip(figure.categories, fills, strict=True)]
        else:
            low, high = limits = span([figure.values], 0)
            cells, step = (
                np.reshape(_shades(values.ravel(), limits), values.shape),
                round_step((high - low) / STEPS_IN_LEGEND),
            )
            levels = step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)
            shades = zip(levels, _shades(levels, limits), strict=True)
            keys = [
                Key(f"{figure.value_title}:", "", ""),
                *(Key(short_number(at), fill, "square") for at, fill in shades),
            ]
        self._cells: list[list[str]] = np.where(known, cells, "").tolist()
        self._edges = _edges(figure.x), _edges(figure.y)
        x, y = ((float(edges.min()), float(edges.max())) for edges in self._edges)
        super().__init__(Axis(figure.x_title, x), Axis(figure.y_title, y), keys, least_height=HEIGHT)

    def paint(self, canvas: Canvas) -> None:
        x, y = self._edges
        for across, cells in enumerate(self._cells):
            start = 0
            for color, run in groupby(cells):
                end = start + len(list(run))
                if color:
                    canvas.box((x[across], x[across + 1]), (y[start], y[end]), color)
                start = end

    def describe(self, x: float, y: float, scales: Scales) -> str:
        figure = self._figure
        across, up = np.abs(figure.x - x).argmin(), np.abs(figure.y - y).argmin()
        value = figure.values[across, up]
        text = figure.categories[int(value)] if figure.categories and np.isfinite(value) else short_number(value)
        return (
            f"{figure.x_title}: {short_number(figure.x[across])}\n{figure.y_title}: {short_number(figure.y[up])}\n"
            f"{figure.value_title}: {text}"
        )


def _shades(values: Array, limits: Range) -> list[str]:
    stops = np.array([[color.red(), color.green(), color.blue()] for color in map(QColor, VIRIDIS)])
    channels = (np.interp(values, np.linspace(*limits, len(stops)), each).round().astype(int) for each in stops.T)
    return [f"#{red:02x}{green:02x}{blue:02x}" for red, green, blue in zip(*channels, strict=True)]


def _edges(centers: Array) -> Array:
    half = ((centers[-1] - centers[0]) / max(len(centers) - 1, 1) or 1) / 2
    return np.linspace(centers[0] - half, centers[-1] + half, len(centers) + 1, dtype=np.float64)
