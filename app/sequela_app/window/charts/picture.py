"""A plot laid out at one width, with its axes, their titles and its legend."""

import math

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter

from sequela_app.window.charts.canvas import Canvas, Scales, pen
from sequela_app.window.charts.legend import Legend
from sequela_app.window.charts.lettering import Lettering, Text
from sequela_app.window.charts.plotting import Plot, number_ticks
from sequela_app.window.widgets.theme import Colors

SHORTEST, TALLEST, HEIGHT_TO_WIDTH = 170, 370, 0.32
GAP, RIGHT_MARGIN, TICKS_ACROSS_PIXELS, TICKS_DOWN_PIXELS = 6, 18, 72, 31
NAMES_SHARE_OF_WIDTH, LEAST_ROW_HEIGHT, LEAST_ROWS_HEIGHT = 0.45, 24, 90


class Picture:
    def __init__(self, plot: Plot, lettering: Lettering, colors: Colors, width: int) -> None:
        self.plot, self.width, self._lettering, self._colors = plot, width, lettering, colors
        self.texts: list[Text] = []
        height, side_labels = self._side()
        title = lettering.balanced(plot.y.title, height)
        title_width = len(title) * lettering.line_height
        left = math.ceil(
            title_width + GAP * bool(title) + max(map(self._widest, side_labels.values()), default=0) + GAP
        )
        self.scales = Scales(QRectF(left, 0, max(width - left - RIGHT_MARGIN, 1), height), plot.x.limits, plot.y.limits)
        self._legend, area = Legend(plot.keys, lettering, width, colors.text), self.scales.area
        # Below a long list of bars, the legend would be out of sight.
        legend_leads = plot.y.names is not None and height > 1.5 * SHORTEST
        top = self._name_upright_marks(self._legend.height + GAP if legend_leads else 0)
        area.moveTop(math.ceil(top + lettering.line_height / 2 if plot.y.names is None else top + 2))
        self.texts.append(Text(title, QRectF(0, area.top(), title_width, height), colors.muted, is_upright=True))
        for value, lines in side_labels.items():
            self._place(lines, QPointF(left - GAP, float(self.scales.down(value))), 1, 0.5)
        self._name_level_marks()
        bottom_labels = self._bottom()
        self._grid = (
            (() if plot.x.names is not None else bottom_labels),
            (() if plot.y.names is not None else side_labels),
        )
        reached = -math.inf
        for value, lines in bottom_labels.items():
            box = self._place(lines, QPointF(float(self.scales.across(value)), area.bottom() + GAP + 2), 0.5, 0)
            if plot.x.names is None and box.left() < reached + GAP:
                self.texts.pop()  # Its grid line stays.
            else:
                reached = box.right()
        below = QPointF(area.center().x(), self._lowest() + 4)
        self._place(lettering.wrapped(plot.x.title, width), below, 0.5, 0)
        if not legend_leads:
            self._legend.move_down(self._lowest())
        self.texts += self._legend.texts
        self.height = math.ceil(self._lowest()) + 2

    def paint(self, painter: QPainter) -> None:
        canvas, area, colors = Canvas(painter, self.scales), self.scales.area, self._colors
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for x in self._grid[0]:
            canvas.rule(pen(colors.line), x=x)
        for y in self._grid[1]:
            canvas.rule(pen(colors.line), y=y)
        painter.setPen(pen(colors.outline))
        edge = area.adjusted(-0.5, 0, 0, 0.5)
        for end in (edge.topLeft(), edge.bottomRight()):
            painter.drawLine(QLineF(edge.bottomLeft(), end))
        self.plot.paint(canvas)
        for mark in self.plot.marks:
            canvas.rule(pen(colors.muted, dashed=True), x=mark.x, y=mark.y)
        self._legend.paint_swatches(canvas)
        for text in self.texts:
            self._lettering.paint(painter, text)

    def _widest(self, lines: list[str]) -> float:
        return self._lettering.width(*lines)

    def _lowest(self) -> float:
        return max(self.scales.area.bottom(), *(text.box.bottom() for text in self.texts))

    def _side(self) -> tuple[int, dict[float, list[str]]]:
        """The plot's height, and the labels down its side."""
        axis, lettering = self.plot.y, self._lettering
        if axis.names is None:
            height = max(min(max(int(self.width * HEIGHT_TO_WIDTH), SHORTEST), TALLEST), self.plot.least_height)
            return height, {value: [text] for value, text in number_ticks(axis, height / TICKS_DOWN_PIXELS).items()}
        names = [lettering.balanced(name, self.width * NAMES_SHARE_OF_WIDTH) for name in axis.names]
        row = max(max(map(len, names), default=1) * lettering.line_height + 4, LEAST_ROW_HEIGHT)
        rows = abs(axis.limits[1] - axis.limits[0])
        return max(math.ceil(rows * row), self.plot.least_height, LEAST_ROWS_HEIGHT), dict(enumerate(names))

    def _bottom(self) -> dict[float, list[str]]:
        axis, width = self.plot.x, self.scales.area.width()
        if axis.names is not None:
            room = width / (axis.limits[1] - axis.limits[0]) - GAP
            return {place: self._lettering.wrapped(name, room) for place, name in enumerate(axis.names)}
        ticks = number_ticks(axis, width / TICKS_ACROSS_PIXELS)
        needed = 1.5 * self._lettering.width(*ticks.values()) + GAP
        if needed > TICKS_ACROSS_PIXELS:
            ticks = number_ticks(axis, width / needed)
        return {value: [text] for value, text in ticks.items()}

    def _place(self, lines: list[str], at: QPointF, across: float, down: float) -> QRectF:
        """With these shares of its width and height before the point, unless that would cross an edge."""
        box = self._lettering.block(lines)
        left = min(at.x() - across * box.width(), self.width - box.width())
        box.moveTo(max(left, 0), round(at.y() - down * box.height()))
        self.texts.append(Text(lines, box, self._colors.muted, across))
        return box

    def _name_upright_marks(self, top: float) -> float:
        """Above the plot, where they hide nothing. Gives the lowest point that they reach."""
        boxes: list[QRectF] = []
        for mark in self.plot.marks:
            if mark.x is not None and mark.label:
                lines = self._lettering.wrapped(mark.label, self.width)
                boxes.append(
                    _clear_of(self._place(lines, QPointF(float(self.scales.across(mark.x)), top), 0.5, 0), boxes)
                )
        return max([top, *(box.bottom() - self._lettering.line_height / 2 + 2 for box in boxes)])

    def _name_level_marks(self) -> None:
        boxes: list[QRectF] = []
        area = self.scales.area
        for mark in self.plot.marks:
            if mark.y is not None and mark.label:
                lines, down = self._lettering.wrapped(mark.label, area.width()), float(self.scales.down(mark.y))
                is_above = down - len(lines) * self._lettering.line_height > area.top()
                boxes.append(_clear_of(self._place(lines, QPointF(area.right() - 2, down), 1, is_above), boxes))


def _clear_of(box: QRectF, others: list[QRectF]) -> QRectF:
    """Moves it down until it covers none of them."""
    while covered := [other for other in others if other.adjusted(-GAP, 0, GAP, 0).intersects(box)]:
        box.moveTop(covered[0].bottom())
    return box
