"""A chart on the screen, with the values under the pointer."""

from collections.abc import Mapping

from PySide6.QtCore import QSize
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QToolTip

from sequela.results.figures import Bars, Curves, Figure, HeatMap
from sequela_app.window.charts.bars import BarPlot
from sequela_app.window.charts.curves import CurvePlot
from sequela_app.window.charts.drawing import Drawing
from sequela_app.window.charts.heat_map import HeatPlot
from sequela_app.window.charts.lettering import Lettering
from sequela_app.window.charts.picture import Picture
from sequela_app.window.charts.plotting import Plot
from sequela_app.window.widgets.markup import escaped
from sequela_app.window.widgets.theme import Colors

NARROWEST = 240


class Chart(Drawing):
    def __init__(self) -> None:
        super().__init__()
        self.setMouseTracking(True)
        self.picture: Picture | None = None
        self._drawn: tuple[Figure, Mapping[str, str], Colors] | None = None
        self._pixels = QPixmap()
        """So that scrolling past thousands of points does not draw them again."""

    def draw(self, figure: Figure, strategies: Mapping[str, str], colors: Colors) -> None:
        self.ensurePolished()
        lettering, width = Lettering(self.font()), max(self.width(), NARROWEST)
        plot: Plot
        if isinstance(figure, Bars):
            plot = BarPlot(figure, strategies, colors, lettering, width)
        elif isinstance(figure, Curves):
            plot = CurvePlot(figure, strategies, colors)
        else:
            assert isinstance(figure, HeatMap)
            plot = HeatPlot(figure, strategies, colors)
        self._drawn, self._pixels = (figure, strategies, colors), QPixmap()
        self.picture = Picture(plot, lettering, colors, width)
        self.setFixedHeight(self.picture.height)
        self.update()

    def describe(self, x: float, y: float) -> str:
        return self.picture.plot.describe(x, y, self.picture.scales) if self.picture else ""

    def paint_for_export(self, painter: QPainter) -> None:
        if self.picture:
            self.picture.paint(painter)

    def sizeHint(self) -> QSize:
        return QSize(NARROWEST, self.minimumHeight())

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._drawn and self.picture and self.picture.width != max(self.width(), NARROWEST):
            self.draw(*self._drawn)

    def paintEvent(self, event: QPaintEvent) -> None:
        ratio = self.devicePixelRatioF()
        if self._drawn and self._pixels.size() != self.size() * ratio:
            self._pixels = QPixmap(self.size() * ratio)
            self._pixels.setDevicePixelRatio(ratio)
            self._pixels.fill(QColor(self._drawn[2].surface))
            with QPainter(self._pixels) as painter:
                self.paint_for_export(painter)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._pixels)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        scales, text = self.picture.scales if self.picture else None, ""
        if scales and scales.area.contains(event.position()):
            text = self.describe(*scales.value_at(event.position()))
        markup = text and f"<p style='white-space:pre'>{escaped(text)}</p>"
        QToolTip.showText(event.globalPosition().toPoint(), markup, self)
        self.setToolTip(markup)  # Otherwise Qt hides it again once the pointer rests.
