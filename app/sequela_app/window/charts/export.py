"""A figure as a picture for a document: always on white, at one size, under its title."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from PySide6.QtCore import QBuffer, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPaintDevice, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from sequela.results.figures import Diagram, Figure
from sequela_app.window.theme import LIGHT, Colors

WIDTH, MARGIN, TITLE_HEIGHT, PNG_SCALE = 760, 14, 44, 2.5


class Drawing(QWidget):
    """A chart or a diagram."""

    def draw(self, figure: Figure, strategies: Mapping[str, str], colors: Colors) -> None:
        raise NotImplementedError

    def paint_for_export(self, painter: QPainter) -> None:
        raise NotImplementedError


def new_drawing(figure: Figure) -> Drawing:
    # pyqtgraph takes a while to load, and the start page does without it.
    from sequela_app.window.charts.chart import Chart
    from sequela_app.window.charts.diagram import DiagramView

    return DiagramView() if isinstance(figure, Diagram) else Chart()


def png_bytes(figure: Figure, strategies: Mapping[str, str]) -> bytes:
    """`strategies` gives their colors, as `theme.strategy_colors` does."""
    buffer = QBuffer()
    with _laid_out(figure, strategies) as (drawing, size):
        image = QImage(size * PNG_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(PNG_SCALE)
        _paint(image, figure, drawing, size)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def svg_bytes(figure: Figure, strategies: Mapping[str, str]) -> bytes:
    """pyqtgraph's own exporter cannot read the paths that Qt now writes, so the scene is painted directly."""
    buffer, generator = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    with _laid_out(figure, strategies) as (drawing, size):
        generator.setOutputDevice(buffer)
        generator.setTitle(figure.title)
        generator.setSize(size)
        generator.setViewBox(QRect(0, 0, size.width(), size.height()))
        # Axes are recorded at the screen's resolution, and would be out of line at any other.
        generator.setResolution(drawing.logicalDpiX())
        _paint(generator, figure, drawing, size)
    return bytes(buffer.data().data())


@contextmanager
def _laid_out(figure: Figure, strategies: Mapping[str, str]) -> Iterator[tuple[Drawing, QSize]]:
    drawing = new_drawing(figure)
    drawing.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    drawing.setFixedWidth(WIDTH)
    drawing.show()
    try:
        drawing.draw(figure, strategies, LIGHT)
        drawing.resize(WIDTH, drawing.sizeHint().height())
        drawing.grab()  # Axes find their widths when they are first painted.
        yield drawing, QSize(WIDTH + 2 * MARGIN, drawing.height() + TITLE_HEIGHT + MARGIN)
    finally:
        drawing.close()
        drawing.deleteLater()


def _paint(device: QPaintDevice, figure: Figure, drawing: Drawing, size: QSize) -> None:
    with QPainter(device) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(0, 0, size.width(), size.height(), QColor(LIGHT.surface))
        bold = QFont(drawing.font())
        bold.setBold(True)
        painter.setFont(bold)
        painter.setPen(QColor(LIGHT.text))
        flags = int(Qt.AlignmentFlag.AlignVCenter) | int(Qt.TextFlag.TextWordWrap)
        painter.drawText(QRect(MARGIN, 0, WIDTH, TITLE_HEIGHT), flags, figure.title)
        painter.setFont(drawing.font())
        painter.translate(MARGIN, TITLE_HEIGHT)
        drawing.paint_for_export(painter)
