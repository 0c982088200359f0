"""Lines, bands, points and clouds."""

from dataclasses import replace
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainterPath, QPolygonF
from PySide6.QtWidgets import QGraphicsPathItem

from sequela.base.frozen import Array
from sequela.results.figures import Curves, Mark, Series
from sequela_app.window.charts.legend import Key
from sequela_app.window.charts.plotting import Plotting, faded, short_number, span, value_text

SYMBOLS = ("o", "s", "t1", "d", "t", "p", "h")
FEW_CLOUD_POINTS = 500
MOST_CLOUD_POINTS = 2000
"""More would only overprint. Copying the data gives them all."""
MOST_POINTS_IN_THICK_LINE = 300
"""Qt is slow to draw a long, jagged line that is more than a pixel wide."""
REACH_PIXELS = 12


def draw_curves(figure: Curves, plotting: Plotting) -> None:
    with_points: set[str] = set()
    with_lines: set[str] = set()
    for series, color in zip(figure.series, plotting.series_colors(figure.series), strict=True):
        x = _x(figure, series)
        if series.style == "line" and series.label and not series.color_of:
            if color in with_lines:  # There are more lines than colors.
                series = replace(series, style="dashed")
            with_lines.add(color)
        if series.style in ("line", "dashed"):
            _draw_line(series, x, color, plotting)
            key = Key(series.label, color, series.style)
        elif series.style == "cloud":
            every = -(-len(x) // MOST_CLOUD_POINTS) or 1
            plotting.add(
                pg.ScatterPlotItem(
                    x[::every],
                    series.values[::every],
                    size=4,
                    pen=None,
                    brush=faded(color, 0.3 if len(x) > FEW_CLOUD_POINTS else 0.55),
                )
            )
            key = Key(series.label, color, "o")
        else:
            # Each strategy has a shape as well as a color. A second set of points in one color is hollow.
            names, owner = list(plotting.strategies), series.color_of or series.label
            symbol = SYMBOLS[names.index(owner) % len(SYMBOLS)] if owner in names else "o"
            key = Key(series.label, color, symbol, hollow=color in with_points)
            with_points.add(color)
            _draw_points(series, x, key, plotting)
        if key.label and key.label not in [each.label for each in plotting.keys]:
            plotting.keys.append(key)
    xs: list[Array | list[float]] = [
        *(_x(figure, each) for each in figure.series),
        [mark.x for mark in figure.marks if mark.x is not None],
    ]
    ys = [part for each in figure.series for part in (each.values, each.low, each.high)]
    x_range = span(xs, 0.05 if with_points else 0.01)
    y_range = span([*ys, [mark.y for mark in figure.marks if mark.y is not None]], 0.07)
    plotting.plot.vb.setRange(xRange=x_range, yRange=y_range, padding=0)
    for axis, (low, high) in (("x", x_range), ("y", y_range)):
        if low < 0 < high and -low > 0.02 * high:
            plotting.add_line(**{axis: 0}, color=plotting.colors.outline).setZValue(-2)  # type: ignore[arg-type]
    for position, mark in enumerate(figure.marks):
        _draw_mark(mark, position, sum(x_range) / 2, plotting)
    plotting.describe = partial(_describe, figure, plotting)


def _x(figure: Curves, series: Series) -> Array:
    return np.asarray(figure.x if series.x is None else series.x, dtype=float)


def _draw_line(series: Series, x: Array, color: str, plotting: Plotting) -> None:
    if series.low is not None and series.high is not None:
        known = np.isfinite(series.low) & np.isfinite(series.high)
        outline = zip(np.r_[x[known], x[known][::-1]], np.r_[series.low[known], series.high[known][::-1]], strict=True)
        path = QPainterPath()
        path.addPolygon(QPolygonF([QPointF(*point) for point in outline]))
        band = QGraphicsPathItem(path)
        band.setPen(pg.mkPen(None))
        band.setBrush(faded(color, 0.18))
        band.setZValue(-1)
        plotting.add(band)
    width = 1 if len(x) > MOST_POINTS_IN_THICK_LINE else 1.5 if series.style == "dashed" else 2
    pen = plotting.pen(color, width, dashed=series.style == "dashed")
    plotting.add(pg.PlotCurveItem(x, np.asarray(series.values, dtype=float), pen=pen, antialias=True, connect="finite"))


def _draw_points(series: Series, x: Array, key: Key, plotting: Plotting) -> None:
    y = np.asarray(series.values, dtype=float)
    if series.low is not None and series.high is not None:
        ends = np.column_stack([series.low, series.high]).ravel()
        plotting.add(pg.PlotCurveItem(x.repeat(2), ends, connect="pairs", pen=plotting.pen(key.color, 1.2)))
    pen = pg.mkPen(key.color, width=1.5) if key.hollow else pg.mkPen(plotting.colors.surface)
    brush, size = None if key.hollow else key.color, 13 if len(x) == 1 else 7
    known = np.isfinite(x) & np.isfinite(y)
    points = pg.ScatterPlotItem(x[known], y[known], symbol=key.shape, size=size, pen=pen, brush=brush, antialias=True)
    points.setZValue(1 if key.hollow else 2)
    plotting.add(points)


def _draw_mark(mark: Mark, position: int, middle_x: float, plotting: Plotting) -> None:
    line = plotting.add_line(x=mark.x, y=mark.y, color=plotting.colors.muted, dashed=True)
    if mark.x is None:
        along, anchor = 0.99, (1, 1)
    else:
        along, anchor = 1 - 0.08 * position, (int(mark.x > middle_x), 0)
    text = mark.label.replace("{", "{{").replace("}", "}}")
    pg.InfLineLabel(line, text, position=along, anchors=[anchor, anchor], color=plotting.colors.muted)


def _describe(figure: Curves, plotting: Plotting, x: float, y: float) -> str:
    """The point under the pointer if there is one, and otherwise every line's value there."""
    pixel_width, pixel_height = plotting.plot.vb.viewPixelSize()
    points, lines = [], []
    for series in figure.series:
        xs, name = _x(figure, series), series.label or series.color_of
        if not len(xs):
            continue
        across = np.nan_to_num(np.abs(xs - x) / pixel_width, nan=np.inf)
        if series.style in ("points", "cloud"):
            distances = np.nan_to_num(np.hypot(across, (series.values - y) / pixel_height), nan=np.inf)
            at = int(distances.argmin())
            if distances[at] <= REACH_PIXELS:
                text = f"{name}\n{figure.x_title}: {short_number(xs[at])}\n{figure.y_title}: {value_text(series, at)}"
                points.append((series.style == "cloud", distances[at], text))
        elif series.label and (series.x is None or across.min() <= REACH_PIXELS):
            at = int(across.argmin())
            lines.append((xs[at], f"{name}: {value_text(series, at)}"))
    if points:
        return min(points)[2]
    if not lines:
        return ""
    nearest = min((place for place, _ in lines), key=lambda place: abs(place - x))
    return "\n".join([f"{figure.x_title}: {short_number(nearest)}", *(text for at, text in lines if at == nearest)])
