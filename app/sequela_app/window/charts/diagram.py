"""States and the arrows between them."""

import math
from collections.abc import Mapping

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPainterPath, QPaintEvent, QPen, QPolygonF

from sequela.results.figures import Arrow, Diagram, Figure, Node
from sequela_app.window.charts.drawing import Drawing
from sequela_app.window.widgets.theme import LIGHT, Colors

NODE_HEIGHT, ROW_HEIGHT, WIDEST_NODE, GAP, MARGIN = 50, 92, 150, 58, 6
NARROWEST_COLUMN = 150
"""A diagram with less room than this is drawn smaller."""
SMALLEST_LETTERS = 7
CENTERED = int(Qt.AlignmentFlag.AlignCenter) | int(Qt.TextFlag.TextWordWrap)


class DiagramView(Drawing):
    _diagram, _colors = Diagram("", "", (), ()), LIGHT

    def draw(self, figure: Figure, strategies: Mapping[str, str], colors: Colors) -> None:
        assert isinstance(figure, Diagram)
        self._diagram, self._colors = figure, colors
        names = {node.key: node.label for node in figure.nodes}
        arrows = (f"{names[arrow.start]} to {names[arrow.end]}: {arrow.label}" for arrow in figure.arrows)
        self.setAccessibleDescription("; ".join(arrows))
        rows = max((node.row for node in figure.nodes), default=0)
        self.setFixedHeight(int(rows * ROW_HEIGHT) + NODE_HEIGHT + 2 * MARGIN)
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(300, self.minimumHeight())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.paint_for_export(painter)

    def paint_for_export(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        font = QFont(self.font())
        font.setPixelSize(12)
        painter.setFont(font)
        columns = max((node.column for node in self._diagram.nodes), default=0) + 1
        scale = min((self.width() + GAP) / (columns * NARROWEST_COLUMN), 1)
        painter.translate(0, self.height() * (1 - scale) / 2)
        painter.scale(scale, scale)
        room = self.width() / scale - 2 * MARGIN
        step = min((room + GAP) / columns, WIDEST_NODE + 2 * GAP)
        width = min(step - GAP, WIDEST_NODE)
        left = MARGIN + (room - (columns - 1) * step - width) / 2
        boxes = {
            node.key: QRectF(left + node.column * step, MARGIN + node.row * ROW_HEIGHT, width, NODE_HEIGHT)
            for node in self._diagram.nodes
        }
        labels = [(arrow.label, self._paint_arrow(painter, arrow, boxes)) for arrow in self._diagram.arrows]
        for node in self._diagram.nodes:
            self._paint_node(painter, node, boxes[node.key])
        for text, middle in labels:
            if text:
                box = QRectF(painter.fontMetrics().boundingRect(text)).adjusted(-2, 0, 3, 0)
                box.moveCenter(middle)
                painter.fillRect(box, QColor(self._colors.surface))
                painter.setPen(QColor(self._colors.accent))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def _paint_node(self, painter: QPainter, node: Node, box: QRectF) -> None:
        colors = self._colors
        fill, edge, radius = {
            "state": (colors.tint, colors.accent, 7),
            "event": (colors.caution, colors.faint, NODE_HEIGHT / 2),
            "death": (colors.canvas, colors.faint, 2),
        }[node.kind]
        painter.setPen(QPen(QColor(edge), 1))
        painter.setBrush(QColor(fill))
        painter.drawRoundedRect(box, radius, radius)
        inside = box.adjusted(3, 0, -3, 0)
        painter.save()
        label_height, note_height = _shrink_to_fit(painter, inside, (node.label, node.note))
        inside.setTop(box.center().y() - (label_height + note_height) / 2)
        for text, height, color in ((node.label, label_height, colors.text), (node.note, note_height, colors.muted)):
            inside.setHeight(height)
            painter.setPen(QColor(color))
            painter.drawText(inside, CENTERED | int(Qt.TextFlag.TextDontClip), text)
            inside.translate(0, height)
        painter.restore()

    def _paint_arrow(self, painter: QPainter, arrow: Arrow, boxes: Mapping[str, QRectF]) -> QPointF:
        """Gives the place for its label."""
        start, end = boxes[arrow.start], boxes[arrow.end]
        direction = QLineF(start.center(), end.center()).unitVector()
        side = QPointF(direction.dy(), -direction.dx())
        has_return = any((each.end, each.start) == (arrow.start, arrow.end) for each in self._diagram.arrows)
        between = (box for key, box in boxes.items() if key not in (arrow.start, arrow.end))
        straight = QLineF(start.center(), end.center())
        is_blocked = any(box.contains(straight.pointAt(part / 12)) for box in between for part in range(12))
        bend = straight.center() - side * (ROW_HEIGHT * is_blocked)
        shift = side * (6 * has_return)
        tail, head = _edge(start, bend) + shift, _edge(end, bend) + shift
        path = QPainterPath(tail)
        path.quadTo(bend if is_blocked else (tail + head) / 2, head)
        color = QColor(self._colors.faint)
        painter.strokePath(path, QPen(color, 1.3))
        angle = math.radians(path.angleAtPercent(1))
        barbs = [head - QPointF(math.cos(angle + turn), -math.sin(angle + turn)) * 9 for turn in (-0.4, 0.4)]
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(color)
        painter.drawPolygon(QPolygonF([head, *barbs]))
        middle = path.pointAtPercent(0.5)
        if has_return:
            return middle + QPointF(side.x() * 24, side.y() * 11)
        return middle - QPointF(0, 11 * (abs(direction.dy()) < 0.01 and not is_blocked))


def _shrink_to_fit(painter: QPainter, room: QRectF, texts: tuple[str, ...]) -> list[float]:
    """Makes the painter's font small enough for them, and gives their heights."""
    font = painter.font()
    while True:
        boxes = [painter.boundingRect(room, CENTERED, text) if text else QRectF() for text in texts]
        fits = sum(box.height() for box in boxes) <= room.height() and all(box.width() <= room.width() for box in boxes)
        if fits or font.pixelSize() <= SMALLEST_LETTERS:
            return [box.height() for box in boxes]
        font.setPixelSize(font.pixelSize() - 1)
        painter.setFont(font)


def _edge(box: QRectF, toward: QPointF) -> QPointF:
    """Where a line from the box's center leaves it."""
    way = toward - box.center()
    reach = max(abs(way.x()) / (box.width() / 2 + 1), abs(way.y()) / (box.height() / 2 + 1))
    return box.center() + way / (reach or 1)
