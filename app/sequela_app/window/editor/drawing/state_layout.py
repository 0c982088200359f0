"""Where states and their arrows go."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainterPath, QPolygonF

from sequela.study.own.definition import Definition
from sequela.study.own.parts import Node

WIDTH, HEIGHT, MARGIN, GAP = 124, 46, 50, 46
LEAST_X, LEAST_Y, FARTHEST = WIDTH / 2 + 8, HEIGHT / 2 + MARGIN - 8, 20_000
MOST_IN_A_RING = 10


def box_at(center: QPointF) -> QRectF:
    return QRectF(center.x() - WIDTH / 2, center.y() - HEIGHT / 2, WIDTH, HEIGHT)


def kept_in(x: float, y: float) -> QPointF:
    return QPointF(min(max(x, LEAST_X), FARTHEST), min(max(y, LEAST_Y), FARTHEST))


def centers(states: Sequence[Node]) -> dict[str, QPointF]:
    """Where they were dragged to. If none was, in a ring, which keeps arrows clear, or if they are many in rows."""
    placed = {each.id: kept_in(each.x, each.y) for each in states if each.x is not None and each.y is not None}
    if not placed:
        return dict(zip((each.id for each in states), _ring(len(states)), strict=True))
    for state in states:
        placed[state.id] = placed.get(state.id) or _free_place(list(placed.values()))
    return {state.id: placed[state.id] for state in states}


def with_places(definition: Definition, places: Mapping[str, QPointF | None]) -> Definition:
    def placed(node: Node) -> Node:
        at = places[node.id]
        return replace(node, x=None, y=None) if at is None else replace(node, x=round(at.x()), y=round(at.y()))

    return replace(definition, nodes=tuple(placed(node) if node.id in places else node for node in definition.nodes))


def _ring(count: int) -> list[QPointF]:
    if count > MOST_IN_A_RING:
        return [_slot(position, math.ceil(math.sqrt(count * 0.8))) for position in range(count)]
    half = math.pi / max(count, 2)
    across = max((WIDTH + GAP) / 2 / math.sin(half) * (1 if count > 4 else 1.3), 140)
    down = across * (0.62 if count > 4 else 0.7)
    # Clockwise from the top left, with the first two level.
    angles = [-math.pi / 2 - half + 2 * half * position for position in range(count)]
    points = [(across * math.cos(angle), down * math.sin(angle)) for angle in angles]
    left, top = (min((point[way] for point in points), default=0) for way in (0, 1))
    return [QPointF(x - left + LEAST_X + 28, y - top + LEAST_Y + 16) for x, y in points]


def _slot(position: int, columns: int) -> QPointF:
    row, column = divmod(position, columns)
    return kept_in(90 + column * (WIDTH + GAP), 80 + row * (HEIGHT + 1.4 * GAP))


def _free_place(taken: list[QPointF]) -> QPointF:
    spots = (_slot(position, 3) for position in range(9 * len(taken) + 9))
    return next(
        spot
        for spot in spots
        if not any(box_at(spot).adjusted(-16, -GAP, 16, GAP).intersects(box_at(each)) for each in taken)
    )


def arrow(start: QPointF, end: QPointF, others: Sequence[QPointF], is_returned: bool) -> QPainterPath:
    """From edge to edge. It bends to keep clear of one that comes back, and of any state in its way."""
    line = QLineF(start, end)
    side = QPointF(line.dy(), -line.dx()) / (line.length() or 1)
    span = QRectF(start, end).normalized().adjusted(-WIDTH, -WIDTH, WIDTH, WIDTH)
    boxes = [box_at(each).adjusted(-6, -6, 6, 6) for each in others if span.contains(each)]

    def at(share: float, control: QPointF) -> QPointF:
        return start * (1 - share) ** 2 + control * 2 * share * (1 - share) + end * share**2

    controls = [line.center() + side * bend for bend in ((34, 130, 220) if is_returned else (0, 130, -130, 220, -220))]
    # With many states there is no clear way, and looking for one is slow.
    control = next(
        (
            c
            for c in controls * (len(boxes) < 8)
            if not any(b.contains(at(n / 10, c)) for b in boxes for n in range(1, 10))
        ),
        controls[0],
    )
    path = QPainterPath(_edge(start, control))
    path.quadTo(control, _edge(end, control))
    return path


def loop(center: QPointF, is_below: bool) -> QPainterPath:
    way = 1 if is_below else -1
    foot = center + QPointF(0, way * HEIGHT / 2)
    path = QPainterPath(foot + QPointF(-13, 0))
    path.cubicTo(foot + QPointF(-30, way * 36), foot + QPointF(30, way * 36), foot + QPointF(13, way * 2))
    return path


def arrowhead(path: QPainterPath) -> QPolygonF:
    tip, angle = path.pointAtPercent(1), path.angleAtPercent(0.97)
    return QPolygonF([tip, *(tip + QLineF.fromPolar(9, angle + turn).p2() for turn in (156, -156))])


def _edge(center: QPointF, toward: QPointF) -> QPointF:
    way = toward - center
    reach = max(abs(way.x()) / (WIDTH / 2 + 2), abs(way.y()) / (HEIGHT / 2 + 2), 1)
    return center + way / reach
