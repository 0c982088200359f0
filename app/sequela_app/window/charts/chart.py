"""A plot with its legend, and values under the pointer."""

from collections.abc import Mapping

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QCursor, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QBoxLayout, QGraphicsScene, QToolTip

from sequela.results.figures import Bars, Curves, Figure, HeatMap
from sequela_app.window.charts.bars import draw_bars, lies_flat
from sequela_app.window.charts.curves import draw_curves
from sequela_app.window.charts.drawing import Drawing
from sequela_app.window.charts.heat_map import draw_heat_map
from sequela_app.window.charts.legend import Legend
from sequela_app.window.charts.plotting import USUAL_HEIGHT, NumberAxis, Plotting
from sequela_app.window.widgets.layouts import column
from sequela_app.window.widgets.markup import escaped
from sequela_app.window.widgets.theme import Colors

TALLEST, HEIGHT_TO_WIDTH = 420, 0.39


class _Canvas(pg.GraphicsView):  # type: ignore[misc]
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # The wheel scrolls the page.


def _two_lines(title: str) -> str:
    spaces = [position for position, letter in enumerate(title) if letter == " "]
    middle = min(spaces, key=lambda position: abs(position - len(title) / 2), default=len(title))
    return f"{title[:middle]}\n{title[middle + 1 :]}".strip()


class Chart(Drawing):
    def __init__(self) -> None:
        super().__init__()
        axes = {side: NumberAxis(side) for side in ("left", "bottom")}
        self.plot = pg.PlotItem(axisItems=axes, enableMenu=False)
        self.plot.hideButtons()
        self.plot.vb.setMouseEnabled(False, False)
        self.plot.vb.disableAutoRange()
        self.plot.layout.setContentsMargins(0, 8, 18, 4)
        for axis in axes.values():
            axis.enableAutoSIPrefix(False)
            axis.setZValue(-1000)
            axis.setStyle(tickLength=0, tickTextOffset=5, hideOverlappingLabels=False, textFillLimits=[(0, 2)])
        self.canvas, self.legend = _Canvas(), Legend()
        # pyqtgraph's items change size without telling Qt, whose index would then keep pointers to removed ones.
        self.canvas.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.canvas.setCentralItem(self.plot)
        self.canvas.setAntialiasing(True)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.canvas.setAcceptDrops(False)
        self.canvas.scene().sigMouseMoved.connect(self._hover)
        self._column = column(self.canvas, self.legend, spacing=4)
        self.setLayout(self._column)
        self._titles = "", ""
        self._drawn: tuple[Figure, Plotting] | None = None

    def draw(self, figure: Figure, strategies: Mapping[str, str], colors: Colors) -> None:
        for item in self._drawn[1].items if self._drawn else ():
            self.plot.vb.removeItem(item)
        plotting = Plotting(self.plot, strategies, colors, self.width(), self.line_scale or self.devicePixelRatioF())
        if isinstance(figure, Bars):
            titles = (figure.category_title, figure.value_title)
            self._reset_axes(plotting, *(titles[::-1] if lies_flat(figure, self.width()) else titles))
            draw_bars(figure, plotting)
        elif isinstance(figure, Curves):
            self._reset_axes(plotting, figure.x_title, figure.y_title)
            draw_curves(figure, plotting)
        elif isinstance(figure, HeatMap):
            self._reset_axes(plotting, figure.x_title, figure.y_title)
            draw_heat_map(figure, plotting)
        self._drawn = figure, plotting
        self.legend.show_keys([key for key in plotting.keys if key.label], colors.text)
        self._fit_height(plotting)

    def describe(self, x: float, y: float) -> str:
        return self._drawn[1].describe(x, y) if self._drawn else ""

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._drawn and self._drawn[1].width != self.width():
            figure, plotting = self._drawn
            if isinstance(figure, Bars):
                self.draw(figure, plotting.strategies, plotting.colors)
            else:
                self._fit_height(plotting)

    def paint_for_export(self, painter: QPainter) -> None:
        for item in self._drawn[1].items if self._drawn else ():
            if isinstance(item, pg.ScatterPlotItem):
                item.setExportMode(True, {"antialias": True})  # Shapes, in place of cached bitmaps.
        area = QRectF(self.canvas.rect())
        self.canvas.scene().render(painter, QRectF(self.canvas.geometry()), area)
        painter.translate(self.legend.pos())
        self.legend.paint(painter)

    def _fit_height(self, plotting: Plotting) -> None:
        grown = min(max(int(self.width() * HEIGHT_TO_WIDTH), USUAL_HEIGHT), TALLEST)
        height = grown if plotting.height == USUAL_HEIGHT else plotting.height
        self.canvas.setFixedHeight(height)
        # Below a long list of bars, the legend would be out of sight.
        upward = isinstance(self._drawn and self._drawn[0], Bars) and plotting.height > 1.5 * USUAL_HEIGHT
        self._column.setDirection(QBoxLayout.Direction.BottomToTop if upward else QBoxLayout.Direction.TopToBottom)
        x_title, y_title = self._titles
        if self.fontMetrics().horizontalAdvance(y_title) > height - 36:
            y_title = _two_lines(y_title)
        for side, title in (("bottom", x_title), ("left", y_title)):
            if self.plot.getAxis(side).labelText != escaped(title):
                self.plot.getAxis(side).setLabel(escaped(title))

    def _reset_axes(self, plotting: Plotting, x_title: str, y_title: str) -> None:
        colors = plotting.colors
        self._titles = x_title, y_title
        if self._drawn and isinstance(self._drawn[0], Curves) and self._drawn[1].look == plotting.look:
            return  # They are as they should be, and touching them has the whole chart laid out again.
        self.canvas.setBackground(colors.surface)
        self.plot.vb.invertY(False)
        for side in ("bottom", "left"):
            axis = self.plot.getAxis(side)
            axis.setTicks(None)
            axis.setPen(plotting.pen(colors.outline))
            axis.setTickPen(plotting.pen(colors.line))
            axis.setTextPen(colors.muted)
            axis.setGrid(200)
        self.plot.getAxis("bottom").setHeight(2 * self.fontMetrics().height() + 10)

    def _hover(self, position: QPointF) -> None:
        box, text = self.plot.vb, ""
        if box.sceneBoundingRect().contains(position):
            point = box.mapSceneToView(position)
            text = self.describe(point.x(), point.y())
        markup = text and f"<p style='white-space:pre'>{escaped(text)}</p>"
        QToolTip.showText(QCursor.pos(), markup, self)
        self.plot.setToolTip(markup)  # Otherwise Qt hides it again once the pointer rests.
