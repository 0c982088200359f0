"""What a chart and a diagram have in common."""

from collections.abc import Mapping

from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QWidget

from sequela.results.figures import Figure
from sequela_app.window.widgets.theme import Colors


class Drawing(QWidget):
    """A chart or a diagram."""

    def draw(self, figure: Figure, strategies: Mapping[str, str], colors: Colors) -> None:
        raise NotImplementedError

    def paint_for_export(self, painter: QPainter) -> None:
        raise NotImplementedError
