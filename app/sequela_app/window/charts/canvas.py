"""Draws in a figure's own units. The screen, PNG and SVG all go through it, with no clipping and no stretched pens."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF, QTransform

from sequela.base.frozen import Array

Range = tuple[float, float]
SYMBOLS = ("circle", "square", "up", "diamond", "down", "pentagon", "hexagon")
# Corners, the turn of the first in degrees, and the radius that gives each about the same weight.
_POLYGONS = {
    "square": (4, 45, 0.66),
    "up": (3, -90, 0.66),
    "diamond": (4, 0, 0.62),
    "down": (3, 90, 0.66),
    "pentagon": (5, -90, 0.58),
    "hexagon": (6, 0, 0.56),
}
LONGEST_STROKE = 40
"""Qt is slow to outline a long, jagged line, and quick with its parts."""


@dataclass(frozen=True)
class Scales:
    area: QRectF
    x_range: Range
    y_range: Range
    """From the bottom to the top."""

    def across(self, x: ArrayLike) -> Array:
        left, right = self.x_range
        return np.asarray(self.area.left() + (np.asarray(x, float) - left) / (right - left) * self.area.width())

    def down(self, y: ArrayLike) -> Array:
        bottom, top = self.y_range
        return np.asarray(self.area.bottom() - (np.asarray(y, float) - bottom) / (top - bottom) * self.area.height())

    def value_at(self, point: QPointF) -> tuple[float, float]:
        area = self.area
        x = np.interp(point.x(), (area.left(), area.right()), self.x_range)
        return float(x), float(np.interp(point.y(), (area.top(), area.bottom()), self.y_range[::-1]))

    def points(self, x: ArrayLike, y: ArrayLike) -> list[QPointF]:
        """Those that are finite."""
        across, down = np.broadcast_arrays(self.across(x), self.down(y))
        known = np.isfinite(across + down)
        return list(map(QPointF, across[known].tolist(), down[known].tolist()))


def faded(color: str, opacity: float) -> QColor:
    made = QColor(color)
    made.setAlphaF(opacity)
    return made


def pen(color: str, width: float = 1, *, dashed: bool = False) -> QPen:
    made = QPen(QColor(color), width, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.BevelJoin)
    if dashed:
        made.setDashPattern([3, 3])
    return made


@cache
def symbol_path(symbol: str, size: float) -> QPainterPath:
    path = QPainterPath()
    if symbol == "circle":
        path.addEllipse(QPointF(), size / 2, size / 2)
    else:
        corners, turn, radius = _POLYGONS[symbol]
        turns = (QTransform().rotate(turn + 360 * corner / corners) for corner in range(corners))
        path.addPolygon(QPolygonF([each.map(QPointF(radius * size, 0)) for each in turns]))
        path.closeSubpath()
    return path


@dataclass(frozen=True)
class Canvas:
    painter: QPainter
    scales: Scales

    def line(self, x: Array, y: Array, stroke: QPen) -> None:
        """It breaks wherever a value is missing."""
        self.painter.setPen(stroke)
        known = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
            points = self.scales.points(x[run], y[run])
            for start in range(0, len(points) - 1, LONGEST_STROKE):
                self.painter.drawPolyline(points[start : start + LONGEST_STROKE + 1])

    def segments(self, start: tuple[Array, Array], end: tuple[Array, Array], stroke: QPen) -> None:
        known = np.isfinite([*start, *end]).all(axis=0)
        ends = (self.scales.points(x[known], y[known]) for x, y in (start, end))
        self.painter.setPen(stroke)
        for line in map(QLineF, *ends):
            self.painter.drawLine(line)

    def rule(self, stroke: QPen, *, x: float | None = None, y: float | None = None) -> None:
        """A line across the whole plot, on whole pixels so that it is sharp."""
        area = self.scales.area
        self.painter.setPen(stroke)
        if x is not None:
            across = int(self.scales.across(x)) + 0.5
            self.painter.drawLine(QLineF(across, area.top(), across, area.bottom()))
        if y is not None:
            down = int(self.scales.down(y)) + 0.5
            self.painter.drawLine(QLineF(area.left(), down, area.right(), down))

    def band(self, x: Array, low: Array, high: Array, color: QColor) -> None:
        known = np.isfinite(low) & np.isfinite(high)
        self._fill_with(color)
        x, low, high = x[known], low[known], high[known]
        self.painter.drawPolygon([*self.scales.points(x, low), *self.scales.points(x[::-1], high[::-1])])

    def box(self, x: Range, y: Range, color: str | QColor) -> None:
        """On whole pixels, so that neighbors meet without a seam, and never too thin to see."""
        (left, right), (top, bottom) = np.sort(self.scales.across(x)).round(), np.sort(self.scales.down(y)).round()
        self.painter.fillRect(QRectF(left, top, max(right - left, 1), max(bottom - top, 1)), QColor(color))

    def dots(self, x: Array, y: Array, size: float, color: QColor) -> None:
        self._fill_with(color)
        for point in self.scales.points(x, y):
            self.painter.drawEllipse(point, size / 2, size / 2)

    def symbols(self, points: Sequence[QPointF], path: QPainterPath, outline: QPen, fill: str | None) -> None:
        self.painter.setPen(outline)
        self.painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else QColor(fill))
        for point in points:
            self.painter.drawPath(path.translated(point))

    def _fill_with(self, color: QColor) -> None:
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(color)
