"""A legend that lies outside its plot, so that it hides no data."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF

from sequela_app.window.charts.canvas import Canvas, pen, symbol_path
from sequela_app.window.charts.lettering import Lettering, Text

SWATCH_WIDTH, GAP, LINE_GAP = 24, 14, 4


@dataclass(frozen=True)
class Key:
    label: str
    color: str
    shape: str
    """line, dashed, one of the symbols, or empty for words alone."""
    hollow: bool = False


class Legend:
    def __init__(self, keys: Sequence[Key], lettering: Lettering, width: float, text_color: str) -> None:
        self._keys, self._line_height = [key for key in keys if key.label], lettering.line_height
        self.texts: list[Text] = []
        self.height, across, down = 0.0, 0.0, 0.0
        for key in self._keys:
            lines = lettering.wrapped(key.label, width - SWATCH_WIDTH)
            box = lettering.block(lines)
            if across and across + SWATCH_WIDTH + box.width() > width:
                across, down = 0, self.height
            box.moveTo(across + SWATCH_WIDTH, down + LINE_GAP)
            self.texts.append(Text(lines, box, text_color, align=0))
            self.height, across = max(self.height, box.bottom()), box.right() + GAP

    def move_down(self, distance: float) -> None:
        for text in self.texts:
            text.box.translate(0, distance)

    def paint_swatches(self, canvas: Canvas) -> None:
        for key, text in zip(self._keys, self.texts, strict=True):
            middle = text.box.topLeft() + QPointF(10 - SWATCH_WIDTH, self._line_height / 2)
            if key.shape in ("line", "dashed"):
                is_dashed = key.shape == "dashed"
                canvas.painter.setPen(pen(key.color, 1.5 if is_dashed else 2, dashed=is_dashed))
                canvas.painter.drawLine(middle - QPointF(8, 0), middle + QPointF(8, 0))
            elif key.shape:
                fill = None if key.hollow else key.color
                canvas.symbols([middle], symbol_path(key.shape, 9), pen(key.color, 1.5), fill)
