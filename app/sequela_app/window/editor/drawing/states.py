"""A cohort model's states, which are dragged about and joined by arrows."""

from dataclasses import dataclass
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPainterPath, QPainterPathStroker

from sequela.base.frozen import Array
from sequela.results.columns import short
from sequela.study.own.parts import Node
from sequela_app.window.editor.drawing import state_layout, structure
from sequela_app.window.editor.drawing.canvas import Align, Canvas, draw_handle, ink, is_near, text_width, write
from sequela_app.window.editor.drawing.state_layout import HEIGHT, MARGIN, WIDTH, box_at
from sequela_app.window.editor.drawing.structure import Moves
from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.widgets.theme import theme

GRID, LEAST_DRAG, MOST_LABELED_ARROWS, LONG_ARROW = 10, 4, 30, 135
MOST_CLEAR_ARROWS = 60
_WAYS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}


@dataclass(frozen=True)
class Arrow:
    start: Node
    end: Node
    moves: list[Node]
    """Empty in a partitioned survival model."""
    path: QPainterPath
    cell: tuple[int, int]


class StatesCanvas(Canvas):
    def __init__(self, editing: Editing) -> None:
        super().__init__(editing, "States")
        self.model_id = ""
        self.matrix: Array | None = None
        self.centers: dict[str, QPointF] = {}
        self.arrows: list[Arrow] = []
        self._moves: Moves = {}
        self._pointer, self._hovered = QPointF(), ""
        self._joining = self._dragged = self._revealed = ""
        self._grip, self._has_moved = QPointF(), False

    @property
    def model(self) -> Node:
        return self.editing.definition.by_id[self.model_id]

    def show_model(self, model: Node, moves: Moves, matrix: Array | None) -> None:
        is_another, self.model_id, self.matrix = model.id != self.model_id, model.id, matrix
        if moves is not self._moves:
            self._moves, self.centers = moves, state_layout.centers(self.editing.definition.children(model.id))
            self._route()
        self.setAccessibleDescription(self.described(self.selected_id))
        if is_another:
            self.fit_soon()
        elif not self._dragged and self.selected_id != self._revealed:
            self.reveal()
        self._revealed = self.selected_id
        self.viewport().update()

    def _route(self) -> None:
        nodes, centers, self.arrows = self.editing.definition.by_id, self.centers, []
        places = {state: position for position, state in enumerate(centers)}
        middle = sum(each.y() for each in centers.values()) / max(len(centers), 1)
        spots = tuple((each.x(), each.y()) for each in centers.values())
        onward = {start: {end: list[Node]() for end in list(centers)[at + 1 :]} for start, at in places.items()}
        for start, targets in (self._moves if self.model.kind == "markov" else onward).items():
            for end, moves in targets.items():
                cell = places[start], places[end]
                if start == end:
                    path = state_layout.loop(centers[start], centers[start].y() > middle + 1)
                else:
                    path = _routed(spots, *cell, start in self._moves[end])
                self.arrows.append(Arrow(nodes[start], nodes[end], moves, path, cell))
        right, bottom = (max((spot[way] for spot in spots), default=0) for way in (0, 1))
        self.set_extent(QSizeF(right + WIDTH / 2 + 28, bottom + HEIGHT / 2 + MARGIN))

    def area_of(self, node_id: str) -> QRectF | None:
        """That of the state that it is, or is in."""
        state = self._state_of(node_id)
        return box_at(self.centers[state]) if state else None

    def _state_of(self, node_id: str) -> str:
        path = self.editing.definition.path(node_id) if node_id else []
        return next((node.id for node in path if node.id in self.centers), "")

    def node_at(self, point: QPointF) -> str:
        if state := self._state_at(point):
            return state
        stroker = QPainterPathStroker()
        stroker.setWidth(14)
        near = (each for each in self.arrows if each.path.controlPointRect().adjusted(-9, -9, 9, 9).contains(point))
        return next((e.moves[0].id for e in near if e.moves and stroker.createStroke(e.path).contains(point)), "")

    def handle_of(self, state_id: str) -> QPointF:
        return self.centers[state_id] + QPointF(WIDTH / 2, 0)

    def draw(self, painter: QPainter, area: QRectF) -> None:
        colors, selected = theme.colors, self.selected_id
        labeled, in_hand, arrows = [], self._state_of(selected), self.arrows
        if len(arrows) > MOST_CLEAR_ARROWS and not self.is_picture:
            # Those of the state in hand stand out from a web of the others.
            ink(painter, colors.line, width=0)
            for arrow in arrows:
                painter.drawPath(arrow.path)
            arrows = [each for each in arrows if in_hand in (each.start.id, each.end.id)]
        for arrow in arrows:
            is_selected = any(move.id == selected for move in arrow.moves)
            is_faulty = any(f"node:{move.id}" in self.editing.faulty for move in arrow.moves)
            is_near_selection = is_selected or arrow.start.id == in_hand
            color = colors.danger if is_faulty else colors.accent if is_near_selection else colors.faint
            is_indirect = any(move.parent != arrow.start.id for move in arrow.moves)
            ink(painter, color, width=2.6 if is_selected else 1.3, is_dashed=is_indirect)
            painter.drawPath(arrow.path)
            ink(painter, color, color, 1)
            painter.drawPolygon(state_layout.arrowhead(arrow.path))
            if arrow.moves and (is_near_selection or len(self.arrows) <= MOST_LABELED_ARROWS):
                labeled.append((arrow, colors.muted if color == colors.faint else color))
        for arrow, color in labeled:
            text = self._label(arrow)
            box = QRectF(0, 0, text_width(text, True) + 6, 14)
            box.moveCenter(arrow.path.pointAtPercent(0.5 if arrow.path.length() < LONG_ARROW else 0.27))
            ink(painter, "transparent", colors.surface)
            painter.drawRoundedRect(box, 4, 4)
            write(painter, box, text, color, True, Align.AlignHCenter)
        for state_id, center in self.centers.items():
            if area.intersects(box_at(center)):
                self._draw_state(painter, self.editing.definition.by_id[state_id])
        if self._joining:
            ink(painter, colors.accent, width=2, is_dashed=True)
            painter.drawLine(self.handle_of(self._joining), self._pointer)
        for state_id in self._with_handles():
            draw_handle(painter, self.handle_of(state_id), "→")

    def _label(self, arrow: Arrow) -> str:
        if self.matrix is not None and not any(f"node:{move.id}" in self.editing.faulty for move in arrow.moves):
            return short(self.matrix[arrow.cell], 3)
        is_direct = len(arrow.moves) == 1 and arrow.moves[0].parent == arrow.start.id
        number = self.editing.workings.probability(arrow.moves[0].id).number if is_direct else None
        return "?" if number is None else short(number, 3)

    def _draw_state(self, painter: QPainter, state: Node) -> None:
        colors, box = theme.colors, box_at(self.centers[state.id])
        is_marked = state.id == self.selected_id or (bool(self._joining) and state.id == self._hovered)
        is_faulty = f"node:{state.id}" in self.editing.faulty
        fill = colors.fault if is_faulty else colors.line if state.is_dead else colors.tint
        ink(
            painter, colors.accent if is_marked else colors.outline, fill, 2.4 if is_marked and self.hasFocus() else 1.3
        )
        painter.drawRoundedRect(box, 14, 14)
        note = state.probability * (state.probability != "0")
        if note and self.model.kind == "markov":
            note = "All start here" if note == "1" else f"Starting share: {note}"
        if self._lacks_effect(state):
            note = f"No {self.editing.study.terms.effects}"
        words = box.adjusted(7, 5, -7, -18 if note else -5)
        write(painter, words, state.title, colors.text, text_width(state.title) > words.width(), Align.AlignHCenter)
        write(painter, box.adjusted(7, 25, -7, -5), note, colors.muted, True, Align.AlignHCenter)

    def _lacks_effect(self, state: Node) -> bool:
        """Where other living states have some, this is most often an oversight."""
        definition = self.editing.definition

        def has_effect(node: Node) -> bool:
            return any(definition.outcome_named(each.outcome) is definition.effect for each in node.rewards)

        others = (each for each in definition.children(self.model_id) if not each.is_dead)
        return not (state.is_dead or has_effect(state) or has_effect(self.model)) and any(map(has_effect, others))

    def _with_handles(self) -> set[str]:
        is_joinable = self.model.kind == "markov" and not (self.is_picture or self._has_moved)
        states = {self._joining or self._hovered, self.selected_id} & self.centers.keys() if is_joinable else set()
        return {each for each in states if not self.editing.definition.by_id[each].is_dead}

    def _state_at(self, point: QPointF) -> str:
        boxes = ((state, box_at(at).adjusted(0, 0, 9, 0)) for state, at in reversed(self.centers.items()))
        return next((state for state, box in boxes if box.contains(point)), "")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = self._pointer = self.in_drawing(event.position())
        state = self._state_at(point)
        if state and event.button() is Qt.MouseButton.LeftButton:
            self._hovered = state
            if state in self._with_handles() and is_near(point, self.handle_of(state)):
                self._joining = state
            else:
                self._dragged, self._grip = state, point - self.centers[state]
        elif not self.node_at(point):
            self.editing.select(self.model_id)
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = self._pointer = self.in_drawing(event.position())
        hovered, self._hovered = self._hovered, self._state_at(point)
        if self._dragged:
            to = point - self._grip
            self._has_moved |= (to - self.centers[self._dragged]).manhattanLength() > LEAST_DRAG
            if self._has_moved:
                self.centers[self._dragged] = state_layout.kept_in(*(GRID * round(e / GRID) for e in (to.x(), to.y())))
                self._route()
        elif self._joining or hovered != self._hovered:
            self.viewport().update()
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        editing, point = self.editing, self.in_drawing(event.position())
        start, end, has_moved = self._joining, self._state_at(point), self._has_moved
        self._joining, self._dragged, self._has_moved = "", "", False
        if has_moved:
            editing.redefine(state_layout.with_places(editing.definition, self.centers), "move of a state")
        elif start and end and not is_near(point, self.handle_of(start)):
            nodes = editing.definition.by_id
            definition, move = structure.with_arrow(editing.definition, nodes[start], nodes[end])
            editing.redefine(definition, "new transition", move, "probability")
        self.viewport().update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point, editing = self.in_drawing(event.position()), self.editing
        if node_id := self.node_at(point):
            editing.select(node_id, "name" if node_id in self.centers else "probability")
        else:
            placed = state_layout.with_places(editing.definition, self.centers)
            definition, state = structure.with_state(placed, self.model, round(point.x()), round(point.y()))
            editing.redefine(definition, "new state", state, "name")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrows step through the model and its states, and with Shift they move the selected state."""
        way, editing = _WAYS.get(Qt.Key(event.key())), self.editing
        current = self._state_of(self.selected_id) or self.model_id
        if way is None:
            super().keyPressEvent(event)
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier and current in self.centers:
            to = self.centers[current] + QPointF(*way) * 2 * GRID
            places = {**self.centers, current: state_layout.kept_in(to.x(), to.y())}
            editing.redefine(state_layout.with_places(editing.definition, places), "move of a state")
        else:
            order = [self.model_id, *self.centers]
            editing.select(order[(order.index(current) + sum(way)) % len(order)])


@lru_cache(maxsize=2048)
def _routed(spots: tuple[tuple[float, float], ...], start: int, end: int, is_returned: bool) -> QPainterPath:
    others = [QPointF(*spot) for position, spot in enumerate(spots) if position not in (start, end)]
    return state_layout.arrow(QPointF(*spots[start]), QPointF(*spots[end]), others, is_returned)
