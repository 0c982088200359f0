"""A figure as a picture for a document: always on white, at one size, under its title."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from xml.etree import ElementTree

from PySide6.QtCore import QBuffer, QPointF, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPaintDevice, QPainter, QTransform
from PySide6.QtSvg import QSvgGenerator

from sequela.results.figures import Diagram, Figure
from sequela_app.window.charts.drawing import Drawing
from sequela_app.window.widgets.theme import LIGHT

WIDTH, MARGIN, TITLE_HEIGHT, PNG_SCALE = 760, 14, 44, 2.5
_POINT = re.compile(r"([-+\d.e]+),([-+\d.e]+)")


def new_drawing(figure: Figure) -> Drawing:
    # pyqtgraph takes a while to load, and the start page does without it.
    from sequela_app.window.charts.chart import Chart
    from sequela_app.window.charts.diagram import DiagramView

    return DiagramView() if isinstance(figure, Diagram) else Chart()


def png_bytes(figure: Figure, strategies: Mapping[str, str]) -> bytes:
    """`strategies` gives their colors, as `strategy_colors` does."""
    buffer = QBuffer()
    with _laid_out(figure, strategies, PNG_SCALE) as (drawing, size):
        image = QImage(size * PNG_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(PNG_SCALE)
        _paint(image, figure, drawing, size)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def svg_bytes(figure: Figure, strategies: Mapping[str, str]) -> bytes:
    """pyqtgraph's own exporter cannot read the paths that Qt now writes, so the scene is painted directly."""
    buffer, generator = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    with _laid_out(figure, strategies, 1) as (drawing, size):
        generator.setOutputDevice(buffer)
        generator.setTitle(figure.title)
        generator.setSize(size)
        generator.setViewBox(QRect(0, 0, size.width(), size.height()))
        # Axes are recorded at the screen's resolution, and would be out of line at any other.
        generator.setResolution(drawing.logicalDpiX())
        _paint(generator, figure, drawing, size)
    return _with_plain_strokes(bytes(buffer.data().data()))


def _with_plain_strokes(svg: bytes) -> bytes:
    """Qt keeps lines thin on stretched axes by an effect that Office ignores. So their points are moved instead."""
    ElementTree.register_namespace("", "http://www.w3.org/2000/svg")
    ElementTree.register_namespace("xlink", "http://www.w3.org/1999/xlink")
    root = ElementTree.fromstring(svg)
    for group in root.iter():
        thin = [shape for shape in group if shape.attrib.pop("vector-effect", "") == "non-scaling-stroke"]
        outlines = [(shape, name) for shape in thin for name in ("d", "points") if name in shape.attrib]
        if outlines and len(outlines) == len(group) and "transform" in group.attrib:
            matrix = QTransform(*map(float, group.attrib.pop("transform").removeprefix("matrix(")[:-1].split(",")))
            for shape, name in outlines:
                shape.set(name, _POINT.sub(partial(_moved, matrix), shape.attrib[name]))
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))


def _moved(matrix: QTransform, written: re.Match[str]) -> str:
    point = matrix.map(QPointF(float(written[1]), float(written[2])))
    return f"{point.x():.2f},{point.y():.2f}"


@contextmanager
def _laid_out(figure: Figure, strategies: Mapping[str, str], scale: float) -> Iterator[tuple[Drawing, QSize]]:
    drawing = new_drawing(figure)
    drawing.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    drawing.line_scale = scale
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
