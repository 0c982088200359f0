"""The whole model as a tree, in the field's symbols: a square decides, a circle is chance and a triangle ends."""

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPolygonF

from sequela.results.colors import STRATEGY_COLORS
from sequela.results.columns import short
from sequela.study.own.definition import Definition
from sequela.study.own.parts import COHORT_MODELS, Node
from sequela_app.window.editor.drawing import tree_layout
from sequela_app.window.editor.drawing.canvas import (
    SMALLEST_LEGIBLE,
    Align,
    Canvas,
    draw_handle,
    ink,
    is_near,
    write,
)
from sequela_app.window.editor.drawing.tree_layout import ABOVE, LINE, WIDEST_ENDING, Branch
from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.widgets.theme import theme

RADIUS = 7
_BLUE, _AMBER, _GREEN, _PINK, _RED = STRATEGY_COLORS[:5]
_FILLS = {"decision": _BLUE, "chance": _GREEN, "end": _RED, "move": _RED, "link": _AMBER}
Key = Qt.Key


class TreeCanvas(Canvas):
    branch_wanted = Signal()
    opened = Signal()
    """The selected cohort model or link was double-clicked."""

    def __init__(self, editing: Editing) -> None:
        super().__init__(editing, "Tree")
        self.folded = tree_layout.folded_at_first(editing.definition)
        self.branches: dict[str, Branch] = {}
        self._laid_out: tuple[Definition, set[str]] | None = None
        self._revealed = ""

    def refresh(self) -> None:
        definition, selected = self.editing.definition, self.selected_id
        self.folded -= {node.id for node in definition.path(selected)[:-1]} if selected else set()
        is_new = self._laid_out is None or self._laid_out[0] is not definition or self._laid_out[1] != self.folded
        if is_new:
            self._laid_out = definition, set(self.folded)
            self.branches, *size = tree_layout.laid_out(definition, self.folded)
            self.set_extent(QSizeF(*size))
        if is_new or selected != self._revealed:
            self._revealed = selected
            self.setAccessibleDescription(self.described(selected))
            self.reveal()
        self.viewport().update()

    def toggle_fold(self) -> None:
        if self.editing.definition.children(self.selected_id):
            self.folded ^= {self.selected_id}
            self.refresh()

    def unfold_all(self) -> None:
        self.folded -= {node.id for node in self.editing.definition.below(self.selected_id)}
        self.refresh()

    def area_of(self, node_id: str) -> QRectF | None:
        if (branch := self.branches.get(node_id)) is None:
            return None
        return QRectF(branch.left + 3, branch.y - ABOVE, branch.right - branch.left - 3, ABOVE + branch.below)

    def node_at(self, point: QPointF) -> str:
        for node_id, branch in self.branches.items():
            right = branch.right + WIDEST_ENDING / 2 * branch.is_leaf
            if branch.left <= point.x() <= right and -ABOVE <= point.y() - branch.y <= branch.below:
                return node_id
        return ""

    def draw(self, painter: QPainter, area: QRectF) -> None:
        colors, definition = theme.colors, self.editing.definition
        top, bottom, left, right = area.top() - 70, area.bottom() + ABOVE, area.left() - WIDEST_ENDING, area.right()
        near = [each for each in self.branches.values() if each.bottom > top and each.top < bottom]
        shown = [each for each in near if top < each.y < bottom and each.right > left and each.left < right]
        for branch in shown if not self.is_picture else ():
            is_selected, is_faulty = branch.node.id == self.selected_id, f"node:{branch.node.id}" in self.editing.faulty
            if (is_selected or is_faulty) and (box := self.area_of(branch.node.id)):
                edge = (colors.accent if self.hasFocus() else colors.outline) if is_selected else "transparent"
                ink(painter, edge, colors.fault if is_faulty else colors.tint)
                painter.drawRoundedRect(box, 5, 5)
        ink(painter, colors.faint)
        joins = [QLineF(each.right, each.top, each.right, each.bottom) for each in near if not each.is_leaf]
        painter.drawLines([*joins, *(QLineF(e.left, e.y, e.right - RADIUS * e.is_leaf, e.y) for e in shown)])
        for branch in shown:
            parent = definition.by_id.get(branch.node.parent)
            value = self.editing.review.values.get(branch.node.id)
            if parent and parent.kind == "decision" and value and value.probability:
                ink(painter, colors.accent, width=3)
                painter.drawLine(QLineF(branch.left + 2, branch.y, branch.right - 2 * RADIUS, branch.y))
            self._draw_symbol(painter, branch)
            if self.zoom >= SMALLEST_LEGIBLE or self.is_picture:
                self._draw_words(painter, branch, parent)
        for sign, center in self._handles().items():
            draw_handle(painter, center, sign)

    def _draw_symbol(self, painter: QPainter, branch: Branch) -> None:
        kind, center = branch.node.kind, self._center(branch)
        ink(painter, theme.colors.surface, _FILLS.get(kind, _PINK), 1)
        box = QRectF(center.x() - RADIUS, center.y() - RADIUS, 2 * RADIUS, 2 * RADIUS)
        corners = {"end": [(-1, 0), (1, -1), (1, 1)], "link": [(-1, 0), (0, -1), (1, 0), (0, 1)]}
        if points := corners.get("end" if kind == "move" else kind):
            painter.drawPolygon(QPolygonF([center + QPointF(x, y) * (RADIUS + 0.5) for x, y in points]))
        elif kind in ("decision", "state"):
            rounding = 1 if kind == "decision" else 5
            painter.drawRoundedRect(box, rounding, rounding)
        else:
            painter.drawEllipse(box if kind == "chance" else box.adjusted(-2, -2, 2, 2))
        if kind in COHORT_MODELS:
            write(painter, box, kind[0].upper(), "#000000", True, Align.AlignHCenter)

    def _draw_words(self, painter: QPainter, branch: Branch, parent: Node | None) -> None:
        colors, node, editing = theme.colors, branch.node, self.editing
        area = QRectF(branch.left + 9, branch.y - ABOVE + 1, branch.right - branch.left - 28, ABOVE - 2)
        write(painter, area, node.title, colors.text, False)
        if parent is None and node is not editing.definition.start:
            write(painter, area.adjusted(0, -LINE - 2, 18, -LINE - 2), "Part, as first linked to", colors.faint, True)
        totals = editing.totals_text(node.id)
        lines = [(node.sets, colors.muted)]
        if parent and parent.kind != "decision":
            lines.insert(0, (self._probability_text(node, parent), colors.muted))
        if not branch.is_leaf:
            lines += [(tree_layout.rewards_text(node), colors.muted), (totals, colors.accent)]
        for position, (text, color) in enumerate(each for each in lines if each[0]):
            line = QRectF(area.left(), branch.y + 3 + position * LINE, area.width() + 8 * bool(position), LINE)
            write(painter, line, text, color, True)
        if branch.is_leaf:
            hidden = sum(1 for _ in editing.definition.below(node.id)) - 1
            ending = f"{hidden} folded away" if hidden else tree_layout.ending_text(node)
            beside = [each for each in ((ending, colors.text), (totals, colors.accent)) if each[0]]
            for position, (text, color) in enumerate(beside):
                top = branch.y + (position - len(beside) / 2) * LINE
                write(painter, QRectF(branch.right + 22, top, WIDEST_ENDING, LINE), text, color, True)

    def _probability_text(self, node: Node, parent: Node) -> str:
        if not node.probability or parent.kind == "survival":
            return node.probability
        reading = self.editing.workings.probability(node.id)
        if reading.number is None or reading.text == node.probability:
            return node.probability
        # The value comes first, so that it is the formula that is cut short.
        return f"{short(reading.number)}{'…' * ('cycle' in reading.text)}  {node.probability}"

    def _center(self, branch: Branch) -> QPointF:
        return QPointF(branch.right - RADIUS - 3, branch.y)

    def _handles(self) -> dict[str, QPointF]:
        """Of the selected node."""
        branch = self.branches.get(self.selected_id)
        if branch is None or branch.node.kind == "link":
            return {}
        if branch.node.kind == "state" and self.editing.definition.by_id[branch.node.parent].kind == "survival":
            return {}
        if branch.node.id in self.folded and self.editing.definition.children(branch.node.id):
            return {"→": QPointF(branch.right + 9, branch.y)}
        return {
            "+": QPointF(branch.right + (10 if branch.is_leaf else -RADIUS - 3), branch.y + 18 * (not branch.is_leaf))
        }

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = self.in_drawing(event.position())
        sign = next((sign for sign, center in self._handles().items() if is_near(point, center, 7)), "")
        if sign and event.button() is Qt.MouseButton.LeftButton:
            self.branch_wanted.emit() if sign == "+" else self.toggle_fold()
        else:
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = self.in_drawing(event.position())
        if (node_id := self.node_at(point)) != self.selected_id or not node_id:
            return
        branch = self.branches[node_id]
        if point.x() > branch.right:
            self.editing.field_wanted.emit("rewards")
        elif not is_near(point, self._center(branch), 2 * RADIUS):
            self.editing.field_wanted.emit("name" if point.y() < branch.y else "probability")
        elif node_id in self.folded:
            self.toggle_fold()
        else:
            (self.opened if branch.node.kind in (*COHORT_MODELS, "link") else self.branch_wanted).emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        branch, key = self.branches.get(self.selected_id), event.key()
        if branch is None or key not in (Key.Key_Left, Key.Key_Right, Key.Key_Up, Key.Key_Down, Key.Key_Home):
            super().keyPressEvent(event)
            return
        if key == Key.Key_Left:
            wanted = [branch.node.parent] * bool(branch.node.parent)
        elif key == Key.Key_Right:
            wanted = [child.id for child in self.editing.definition.children(branch.node.id)]
        elif key == Key.Key_Home:
            wanted = list(self.branches)
        else:
            # The neighbor in the same column, or else an end that stops short of it.
            column = [
                e for e in self.branches.values() if e.depth == branch.depth or (e.is_leaf and e.depth < branch.depth)
            ]
            at = column.index(branch)
            wanted = [each.node.id for each in (column[at + 1 :] if key == Key.Key_Down else column[:at][::-1])]
        if wanted:
            self.editing.select(wanted[0])
