"""A figure as a picture for a document: as on the screen, but always on white."""

from collections.abc import Mapping

from PySide6.QtCore import QBuffer, QRect, QSize
from PySide6.QtGui import QColor, QFont, QImage, QPaintDevice, QPainter
from PySide6.QtSvg import QSvgGenerator

from sequela.results.figures import Diagram, Figure
from sequela_app.window.charts.chart import Chart
from sequela_app.window.charts.diagram import DiagramView
from sequela_app.window.charts.drawing import Drawing
from sequela_app.window.charts.lettering import Lettering, Text
from sequela_app.window.widgets.theme import LIGHT

WIDTH, MARGIN, PNG_SCALE = 760, 14, 3


def new_drawing(figure: Figure) -> Drawing:
    return DiagramView() if isinstance(figure, Diagram) else Chart()


def png_bytes(figure: Figure, strategies: Mapping[str, str], width: int = WIDTH) -> bytes:
    """`strategies` gives their colors, as `strategy_colors` does."""
    buffer, sheet = QBuffer(), _Sheet(figure, strategies, width)
    image = QImage(sheet.size * PNG_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(PNG_SCALE)
    sheet.paint(image)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def svg_bytes(figure: Figure, strategies: Mapping[str, str], width: int = WIDTH) -> bytes:
    buffer, generator, sheet = (
        QBuffer(),
        QSvgGenerator(QSvgGenerator.SvgVersion.Svg11),
        _Sheet(figure, strategies, width),
    )
    generator.setOutputDevice(buffer)
    generator.setTitle(figure.title)
    generator.setDescription("")
    generator.setSize(sheet.size)
    generator.setViewBox(QRect(0, 0, sheet.size.width(), sheet.size.height()))
    generator.setResolution(96)
    sheet.paint(generator)
    return bytes(buffer.data().data())


class _Sheet:
    """The drawing, under its title and over any caption."""

    def __init__(self, figure: Figure, strategies: Mapping[str, str], width: int) -> None:
        self._drawing = new_drawing(figure)
        self._drawing.setFixedWidth(width)
        self._drawing.draw(figure, strategies, LIGHT)
        bold = QFont(self._drawing.font())
        bold.setBold(True)
        self._texts: list[tuple[Lettering, Text]] = []
        self._top = self._write(figure.title, bold, LIGHT.text, MARGIN) + MARGIN // 2
        caption = figure.caption if isinstance(figure, Diagram) else ""
        bottom = self._write(caption, self._drawing.font(), LIGHT.muted, self._top + self._drawing.height())
        self.size = QSize(width + 2 * MARGIN, bottom + MARGIN)

    def _write(self, words: str, font: QFont, color: str, top: int) -> int:
        lettering = Lettering(font)
        lines = lettering.wrapped(words, self._drawing.width())
        box = lettering.block(lines).translated(MARGIN, top)
        self._texts.append((lettering, Text(lines, box, color, align=0)))
        return round(box.bottom())

    def paint(self, device: QPaintDevice) -> None:
        with QPainter(device) as painter:
            painter.fillRect(0, 0, self.size.width(), self.size.height(), QColor(LIGHT.surface))
            for lettering, text in self._texts:
                lettering.paint(painter, text)
            painter.translate(MARGIN, self._top)
            self._drawing.paint_for_export(painter)
