"""The order in which the Tab key visits controls."""

from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QLayout,
    QScrollArea,
    QSplitter,
    QWidget,
)


def tab_through(root: QWidget) -> None:
    """Make the Tab key follow the layouts. Left alone, it follows the order in which widgets were made."""
    for earlier, later in pairwise(_controls(root)):
        QWidget.setTabOrder(earlier, later)


def _controls(part: QWidget | QLayout | None) -> Iterator[QWidget]:
    if isinstance(part, QLayout):
        for item in filter(None, map(part.itemAt, range(part.count()))):
            yield from _controls(item.widget() or item.layout())
    elif isinstance(part, QSplitter):
        for position in range(part.count()):
            yield from _controls(part.widget(position))
    elif part is not None and part.isVisible():
        if part.focusPolicy() & Qt.FocusPolicy.TabFocus:
            yield part
        yield from _controls(part.widget() if isinstance(part, QScrollArea) else part.layout())
