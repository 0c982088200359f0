"""Rows, columns, cards and scrolling areas."""

from collections.abc import Sequence
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLayout,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

Box = TypeVar("Box", bound=QBoxLayout)
Part = QWidget | QLayout | None
"""None is a stretch."""
Margins = int | tuple[int, int, int, int]


def _filled(box: Box, parts: Sequence[Part], spacing: int, margins: Margins, grow: int | None) -> Box:
    box.setSpacing(spacing)
    box.setContentsMargins(*((margins,) * 4 if isinstance(margins, int) else margins))
    for part in parts:
        if part is None:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part)
        else:
            box.addWidget(part)
    if grow is not None:
        box.setStretch(grow, 1)
    return box


def row(*parts: Part, spacing: int = 8, margins: Margins = 0, grow: int | None = None) -> QHBoxLayout:
    """`grow` is the position of the part that takes the spare room."""
    return _filled(QHBoxLayout(), parts, spacing, margins, grow)


def column(*parts: Part, spacing: int = 8, margins: Margins = 0, grow: int | None = None) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, spacing, margins, grow)


def framed(layout: QLayout, role: str = "") -> QFrame:
    made = QFrame()
    made.setProperty("role", role)
    made.setLayout(layout)
    return made


def card(*parts: Part, spacing: int = 8) -> QFrame:
    return framed(column(*parts, spacing=spacing, margins=(12, 10, 12, 10)), "card")


def scrolling(content: QWidget, name: str) -> QScrollArea:
    area = QScrollArea()
    area.setAccessibleName(name)
    area.setWidgetResizable(True)
    area.setWidget(content)
    return area


def keep_room_for_scroll_bar(area: QScrollArea) -> None:
    """So that the content is not laid out again when it grows. The bar shows only if there is more to see."""
    area.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
    bar = area.verticalScrollBar()
    bar.setEnabled(False)
    bar.rangeChanged.connect(lambda low, high: bar.setEnabled(high > low))


def discard(widget: QWidget) -> None:
    widget.hide()
    widget.deleteLater()


def clear(layout: QLayout) -> None:
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            discard(widget)
        elif (inner := item.layout()) is not None:
            clear(inner)


def fit_to_screen(window: QWidget, width: int, height: int) -> None:
    """That size, or as much of it as leaves room for the window's frame."""
    window.resize((window.screen().availableSize() - QSize(16, 48)).boundedTo(QSize(width, height)))
