"""A chart's words. They are measured and wrapped before anything is drawn, so that none is ever cut off."""

import math
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontInfo, QFontMetricsF, QPainter


@dataclass(frozen=True)
class Text:
    lines: list[str]
    box: QRectF
    color: str
    align: float = 0.5
    """From 0 for the left to 1 for the right."""
    is_upright: bool = False
    """Whether it reads from the bottom up."""


class Lettering:
    def __init__(self, font: QFont) -> None:
        self.font = QFont(font)
        # Then words keep their widths at every scale, and in other programs.
        self.font.setPixelSize(QFontInfo(font).pixelSize())
        self.font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
        self._metrics = QFontMetricsF(self.font)
        self.line_height = round(self._metrics.height())

    def width(self, *lines: str) -> float:
        return max(map(self._metrics.horizontalAdvance, lines), default=0)

    def wrapped(self, text: str, room: float) -> list[str]:
        """A word is broken only if it is too long for a line of its own."""
        lines: list[str] = []
        for word in text.split():
            if lines and self.width(f"{lines[-1]} {word}") <= room:
                lines[-1] += f" {word}"
                continue
            while len(word) > 1 and self.width(word) > room:
                fits = next(size for size in range(1, len(word)) if self.width(word[: size + 1]) > room)
                lines.append(word[:fits])
                word = word[fits:]
            lines.append(word)
        return lines

    def balanced(self, text: str, room: float) -> list[str]:
        """In as few lines, but of about one length, so that no word is left alone on the last."""
        lines = self.wrapped(text, room)
        least = max(self.width(text) / max(len(lines), 1), self.width(*text.split()))
        for narrower in range(math.ceil(least), int(room), self.line_height) if len(lines) > 1 else ():
            if len(even := self.wrapped(text, narrower)) == len(lines):
                return even
        return lines

    def block(self, lines: list[str]) -> QRectF:
        return QRectF(0, 0, self.width(*lines), len(lines) * self.line_height)

    def paint(self, painter: QPainter, text: Text) -> None:
        painter.save()
        painter.setFont(self.font)
        painter.setPen(QColor(text.color))
        painter.translate(text.box.bottomLeft() if text.is_upright else text.box.topLeft())
        painter.rotate(-90 * text.is_upright)
        room = text.box.height() if text.is_upright else text.box.width()
        for position, line in enumerate(text.lines):
            baseline = round(self._metrics.ascent()) + position * self.line_height
            painter.drawText(QPointF(text.align * (room - self.width(line)), baseline), line)
        painter.restore()
