"""A legend that lies outside its plot, so that it hides no data."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QResizeEvent, QTransform
from PySide6.QtWidgets import QWidget

SWATCH_WIDTH, GAP = 24, 14


@dataclass(frozen=True)
class Key:
    label: str
    color: str
    shape: str
    """line, dashed, or one of pyqtgraph's symbols."""
    hollow: bool = False


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.keys: Sequence[Key] = ()
        self._text_color = QColor()
        self._corners: list[QPointF] = []

    def show_keys(self, keys: Sequence[Key], text_color: str) -> None:
        self.keys, self._text_color = keys, QColor(text_color)
        self._arrange()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.paint(painter)

    def paint(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        height = self._line_height()
        for key, corner in zip(self.keys, self._corners, strict=True):
            middle, color = corner + QPointF(10, height / 2), QColor(key.color)
            if key.shape in ("line", "dashed"):
                painter.setPen(QPen(color, 2, Qt.PenStyle.SolidLine if key.shape == "line" else Qt.PenStyle.DotLine))
                painter.drawLine(middle - QPointF(8, 0), middle + QPointF(8, 0))
            else:
                painter.setPen(QPen(color, 1.5))
                painter.setBrush(Qt.BrushStyle.NoBrush if key.hollow else color)
                painter.drawPath(QTransform(9, 0, 0, 9, middle.x(), middle.y()).map(Symbols[key.shape]))
            painter.setPen(self._text_color)
            box = QRectF(corner.x() + SWATCH_WIDTH, corner.y(), self.width(), height)
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, key.label)

    def _line_height(self) -> int:
        return self.fontMetrics().height() + 4

    def _arrange(self) -> None:
        self._corners, across, down = [], 0, 0
        for key in self.keys:
            width = SWATCH_WIDTH + self.fontMetrics().horizontalAdvance(key.label)
            if across and across + width > self.width():
                across, down = 0, down + self._line_height()
            self._corners.append(QPointF(across, down))
            across += width + GAP
        self.setFixedHeight(down + self._line_height() if self.keys else 0)
