"""A drawing that scrolls and zooms. Only what is in view is painted."""

from functools import lru_cache, partial

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSizeF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFocusEvent,
    QFont,
    QFontMetricsF,
    QHelpEvent,
    QImage,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QToolTip

from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.widgets.markup import tip
from sequela_app.window.widgets.theme import theme

LEAST_ZOOM, MOST_ZOOM, ZOOM_STEP, SMALLEST_LEGIBLE = 0.1, 2.0, 1.25, 0.35
PICTURE_SCALE, MOST_PICTURE_PIXELS = 2, 16_000
HANDLE_RADIUS, LEAST_OPENING_ZOOM = 8, 0.6
Align = Qt.AlignmentFlag


@lru_cache(maxsize=2)
def lettering(is_small: bool) -> tuple[QFont, QFontMetricsF]:
    font = QFont(QApplication.font())
    font.setPixelSize(11 if is_small else 13)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # Widths must not change with the zoom.
    return font, QFontMetricsF(font)


@lru_cache(maxsize=1 << 14)
def text_width(text: str, is_small: bool = False) -> float:
    return lettering(is_small)[1].horizontalAdvance(text) + 1


def write(
    painter: QPainter, area: QRectF, text: str, color: str, is_small: bool, align: Align = Align.AlignLeft
) -> None:
    font, metrics = lettering(is_small)
    if text_width(text, is_small) > area.width() + 1:
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, area.width())
    painter.setFont(font)
    painter.setPen(QColor(color))
    painter.drawText(area, align | Align.AlignVCenter, text)


def ink(painter: QPainter, line: str, fill: str = "transparent", width: float = 1.3, is_dashed: bool = False) -> None:
    painter.setPen(QPen(QColor(line), width, Qt.PenStyle.DashLine if is_dashed else Qt.PenStyle.SolidLine))
    painter.setBrush(QColor(fill))


def draw_handle(painter: QPainter, center: QPointF, sign: str) -> None:
    """A small round button: "+", "−" or "→"."""
    ink(painter, theme.colors.accent, theme.colors.accent)
    painter.drawEllipse(center, HANDLE_RADIUS - 1, HANDLE_RADIUS - 1)
    ink(painter, theme.colors.on_accent, width=1.6)
    strokes = {"+": [(0, -4, 0, 4)], "→": [(1, -3, 4, 0), (1, 3, 4, 0)]}.get(sign, [])
    for x1, y1, x2, y2 in ((-4, 0, 4, 0), *strokes):
        painter.drawLine(center + QPointF(x1, y1), center + QPointF(x2, y2))


def is_near(point: QPointF, center: QPointF, reach: float = HANDLE_RADIUS + 2) -> bool:
    return abs(point.x() - center.x()) <= reach and abs(point.y() - center.y()) <= reach


class Canvas(QAbstractScrollArea):
    menu_wanted = Signal(QPoint)

    def __init__(self, editing: Editing, name: str) -> None:
        super().__init__()
        self.editing, self.zoom, self.extent = editing, 1.0, QSizeF(0, 0)
        self.is_picture = False
        """While true, it draws no selection and no handles."""
        self._panned_from: QPointF | None = None
        self.setAccessibleName(name)
        self.setFrameShape(self.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.viewport().setMouseTracking(True)
        for bar in (self.horizontalScrollBar(), self.verticalScrollBar()):
            bar.setSingleStep(24)
        editing.reviewed.connect(self.viewport().update)

    def draw(self, painter: QPainter, area: QRectF) -> None:
        raise NotImplementedError

    def node_at(self, point: QPointF) -> str:
        """Its id, or nothing."""
        raise NotImplementedError

    def area_of(self, node_id: str) -> QRectF | None:
        raise NotImplementedError

    @property
    def selected_id(self) -> str:
        selected = self.editing.selected
        return selected.id if selected and not self.is_picture else ""

    @property
    def _offset(self) -> QPointF:
        return QPointF(self.horizontalScrollBar().value(), self.verticalScrollBar().value())

    def in_drawing(self, position: QPointF) -> QPointF:
        return (position + self._offset) / self.zoom

    def on_screen(self, point: QPointF) -> QPoint:
        return (point * self.zoom - self._offset).toPoint()

    def set_extent(self, extent: QSizeF) -> None:
        self.extent, view = extent, self.viewport().size()
        for bar, whole, shown in (
            (self.horizontalScrollBar(), extent.width(), view.width()),
            (self.verticalScrollBar(), extent.height(), view.height()),
        ):
            bar.setRange(0, max(0, int(whole * self.zoom) - shown))
            bar.setPageStep(shown)
        self.viewport().update()

    def set_zoom(self, zoom: float, about: QPointF | None = None) -> None:
        """It keeps a position in place, or else the selection in view."""
        held = self.in_drawing(about or QPointF())
        self.zoom = min(max(zoom, LEAST_ZOOM), MOST_ZOOM)
        self.set_extent(self.extent)
        self._scroll_to(held * self.zoom - (about or QPointF()))
        if about is None:
            self.reveal()

    def fit(self, least: float = 0) -> None:
        room = self.maximumViewportSize()
        ratios = room.width() / (self.extent.width() or 1), room.height() / (self.extent.height() or 1)
        self.set_zoom(min(*ratios, 1.0) if min(ratios) >= least else 1.0)

    def reveal(self) -> None:
        if (area := self.area_of(self.selected_id)) is not None:
            area, view, offset = area.adjusted(-24, -16, 40, 16), self.viewport().size(), self._offset
            x = min(max(offset.x(), area.right() * self.zoom - view.width()), area.left() * self.zoom)
            y = min(max(offset.y(), area.bottom() * self.zoom - view.height()), area.top() * self.zoom)
            self._scroll_to(QPointF(x, y))

    def picture(self) -> QImage:
        """All of it, for pasting into a document."""
        scale = min(PICTURE_SCALE, MOST_PICTURE_PIXELS / max(self.extent.width(), self.extent.height(), 1))
        image = QImage((self.extent * scale).toSize(), QImage.Format.Format_RGB32)
        image.fill(QColor(theme.colors.surface))
        self.is_picture = True
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(scale, scale)
            self.draw(painter, QRectF(QPointF(), self.extent))
        self.is_picture = False
        return image

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), QColor(theme.colors.surface))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(-self._offset)
            painter.scale(self.zoom, self.zoom)
            self.draw(painter, QRectF(self.in_drawing(QPointF()), QSizeF(self.viewport().size()) / self.zoom))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.set_extent(self.extent)

    def fit_soon(self) -> None:
        """Once it has been laid out, and only if it stays legible."""
        QTimer.singleShot(0, self, partial(self.fit, LEAST_OPENING_ZOOM))

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.viewport().update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.set_zoom(self.zoom * ZOOM_STEP ** (event.angleDelta().y() / 120), event.position())
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if node_id := self.node_at(self.in_drawing(event.position())):
            self.editing.select(node_id)
        elif event.button() is not Qt.MouseButton.RightButton:
            self._panned_from = event.position() + self._offset

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._panned_from is not None:
            self._scroll_to(self._panned_from - event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._panned_from = None

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        area = self.area_of(self.selected_id)
        is_by_key = event.reason() is QContextMenuEvent.Reason.Keyboard and area is not None
        where = self.viewport().mapToGlobal(self.on_screen(area.center())) if is_by_key and area else event.globalPos()
        self.menu_wanted.emit(where)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            QToolTip.showText(
                event.globalPos(), tip(self.described(self.node_at(self.in_drawing(QPointF(event.pos())))))
            )
            return True
        return super().viewportEvent(event)

    def described(self, node_id: str) -> str:
        """In full, for a tooltip and for screen readers."""
        if (node := self.editing.definition.by_id.get(node_id)) is None:
            return ""
        rewards = (f"{each.outcome}: {each.amount}" for each in node.rewards)
        problems = (each.fault for each in self.editing.review.problems if each.address == f"node:{node_id}")
        lines = (node.title, node.probability, node.sets, *rewards, node.notes, *(f"Problem: {e}" for e in problems))
        return "\n".join(filter(None, lines))

    def _scroll_to(self, offset: QPointF) -> None:
        self.horizontalScrollBar().setValue(round(offset.x()))
        self.verticalScrollBar().setValue(round(offset.y()))
