"""Lines, bands and points."""

from collections.abc import Mapping

import numpy as np

from sequela.base.frozen import Array
from sequela.results.figures import Curves, Series
from sequela_app.window.charts.canvas import SYMBOLS, Canvas, Scales, faded, pen, symbol_path
from sequela_app.window.charts.legend import Key
from sequela_app.window.charts.plotting import Axis, Plot, series_colors, short_number, span, value_text
from sequela_app.window.widgets.theme import Colors

FEW_CLOUD_POINTS = 500
MOST_CLOUD_POINTS = 2000
"""More would only overprint. Copying the data gives them all."""
MOST_POINTS_IN_THICK_LINE = 300
REACH_PIXELS = 12


class CurvePlot(Plot):
    def __init__(self, figure: Curves, strategies: Mapping[str, str], colors: Colors) -> None:
        self._figure, self._colors = figure, colors
        keys = _keys(figure, strategies, colors)
        xs = [np.asarray(figure.x if series.x is None else series.x, dtype=float) for series in figure.series]
        self._series = list(zip(figure.series, xs, keys, strict=True))
        has_points = any(series.style == "points" for series in figure.series)
        x_range = span([*xs, [mark.x for mark in figure.marks if mark.x is not None]], 0.05 if has_points else 0.01)
        ys = [part for each in figure.series for part in (each.values, each.low, each.high)]
        y_range = span([*ys, [mark.y for mark in figure.marks if mark.y is not None]], 0.07)
        are_whole = x_range[1] - x_range[0] > 2 and all((x == x.round()).all() for x in xs)
        first_keys = {key.label: key for key in reversed(keys)}
        super().__init__(
            Axis(figure.x_title, x_range, least_step=float(are_whole)),
            Axis(figure.y_title, y_range),
            [key for key in keys if first_keys[key.label] is key],
            figure.marks,
        )

    def paint(self, canvas: Canvas) -> None:
        for name, (low, high) in (("x", self.x.limits), ("y", self.y.limits)):
            if low < 0 < high and -low > 0.02 * high:
                canvas.rule(pen(self._colors.outline), **{name: 0})
        for series, x, key in self._series:
            if series.low is not None and series.high is not None:
                if series.style == "points":
                    canvas.segments((x, series.low), (x, series.high), pen(key.color, 1.2))
                elif series.style != "cloud":
                    canvas.band(x, series.low, series.high, faded(key.color, 0.18))
        # Points lie over lines, and solid ones over hollow ones.
        for series, x, key in sorted(self._series, key=lambda each: (each[0].style == "points", not each[2].hollow)):
            self._paint_series(canvas, series, x, key)

    def _paint_series(self, canvas: Canvas, series: Series, x: Array, key: Key) -> None:
        y = np.asarray(series.values, dtype=float)
        if series.style == "cloud":
            every = -(-len(x) // MOST_CLOUD_POINTS) or 1
            canvas.dots(x[::every], y[::every], 4, faded(key.color, 0.3 if len(x) > FEW_CLOUD_POINTS else 0.55))
        elif series.style == "points":
            outline, fill = (pen(key.color, 1.5), None) if key.hollow else (pen(self._colors.surface), key.color)
            canvas.symbols(canvas.scales.points(x, y), symbol_path(key.shape, 13 if len(x) == 1 else 7), outline, fill)
        else:
            is_dashed = key.shape == "dashed"
            width = 1 if len(x) > MOST_POINTS_IN_THICK_LINE else 1.5 if is_dashed else 2
            canvas.line(x, y, pen(key.color, width, dashed=is_dashed))

    def describe(self, x: float, y: float, scales: Scales) -> str:
        """The point under the pointer if there is one, and otherwise every line's value there."""
        figure, points, lines = self._figure, [], []
        for series, xs, _ in self._series:
            name = series.label or series.color_of
            if not len(xs):
                continue
            across = np.nan_to_num(np.abs(scales.across(xs) - scales.across(x)), nan=np.inf)
            if series.style in ("points", "cloud"):
                distances = np.nan_to_num(np.hypot(across, scales.down(series.values) - scales.down(y)), nan=np.inf)
                at = int(distances.argmin())
                if distances[at] <= REACH_PIXELS:
                    text = (
                        f"{name}\n{figure.x_title}: {short_number(xs[at])}\n{figure.y_title}: {value_text(series, at)}"
                    )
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


def _keys(figure: Curves, strategies: Mapping[str, str], colors: Colors) -> list[Key]:
    """How each series is drawn."""
    with_points: set[str] = set()
    with_lines: set[str] = set()
    keys = []
    for series, color in zip(figure.series, series_colors(figure.series, strategies, colors), strict=True):
        if series.style == "points":
            # Each strategy has a shape as well as a color. A second set of points in one color is hollow.
            names, owner = list(strategies), series.color_of or series.label
            symbol = SYMBOLS[names.index(owner) % len(SYMBOLS) if owner in names else 0]
            keys.append(Key(series.label, color, symbol, hollow=color in with_points))
            with_points.add(color)
        elif series.style == "line" and series.label and not series.color_of:
            # There may be more lines than colors.
            keys.append(Key(series.label, color, "dashed" if color in with_lines else "line"))
            with_lines.add(color)
        else:
            keys.append(Key(series.label, color, "circle" if series.style == "cloud" else series.style))
    return keys
