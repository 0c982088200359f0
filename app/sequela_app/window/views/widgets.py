"""Small makers of widgets, so that each has an accessible name and shows users' text as plain text."""

import html
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import TypeVar

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMenu,
    QPushButton,
    QScrollArea,
    QSplitter,
    QTabBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from sequela_app.window.theme import icon

Box = TypeVar("Box", bound=QBoxLayout)
Part = QWidget | QLayout | None
"""None is a stretch."""
Margins = int | tuple[int, int, int, int]


def label(text: str = "", role: str = "", *, wrap: bool = True, rich: bool = False) -> QLabel:
    """Roles are those of theme.qss. Whoever asks for rich text must pass users' words through `escaped`."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.RichText if rich else Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setProperty("role", role)
    return made


def escaped(text: str, color: str = "") -> str:
    markup = html.escape(text).replace("\n", "<br>")
    return f'<span style="color:{color}">{markup}</span>' if color else markup


def fine_print(markup: str) -> str:
    return f'<span style="font-size:12px">{markup}</span>'


def tip(text: str) -> str:
    """A tooltip that wraps, and is never taken for markup."""
    return f"<qt>{escaped(text)}</qt>" if text else ""


def literal(text: str) -> str:
    """For buttons, tabs and menus, which read an ampersand as the mark of a shortcut."""
    return text.replace("&", "&&")


def button(text: str, clicked: Callable[[], object], role: str = "", icon_name: str = "") -> QPushButton:
    made = QPushButton(literal(text))
    made.setAccessibleName(text.removesuffix("…"))
    made.setProperty("role", role)
    made.setAutoDefault(False)
    if icon_name:
        made.setIcon(icon(icon_name))
    if role in ("link", "tile"):
        made.setCursor(Qt.CursorShape.PointingHandCursor)
    made.clicked.connect(lambda: clicked())
    return made


def tool_button(icon_name: str, name: str, clicked: Callable[[], object] | None = None) -> QToolButton:
    made = QToolButton()
    made.setIcon(icon(icon_name))
    made.setIconSize(QSize(16, 16))
    made.setAccessibleName(name)
    made.setToolTip(tip(name))
    if clicked:
        made.clicked.connect(lambda: clicked())
    return made


def menu_button(name: str, fill: Callable[[QMenu], object]) -> QToolButton:
    """Its menu is filled afresh each time that it opens."""
    made = tool_button("more", name)
    menu = QMenu(made)
    menu.aboutToShow.connect(menu.clear)
    menu.aboutToShow.connect(lambda: fill(menu))
    made.setMenu(menu)
    made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return made


def _filled(box: Box, parts: Sequence[Part], spacing: int, margins: Margins) -> Box:
    box.setSpacing(spacing)
    box.setContentsMargins(*((margins,) * 4 if isinstance(margins, int) else margins))
    for part in parts:
        if part is None:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part)
        else:
            box.addWidget(part)
    return box


def row(*parts: Part, spacing: int = 8, margins: Margins = 0, grow: int | None = None) -> QHBoxLayout:
    """`grow` is the position of the part that takes the spare room."""
    box = _filled(QHBoxLayout(), parts, spacing, margins)
    if grow is not None:
        box.setStretch(grow, 1)
    return box


def column(*parts: Part, spacing: int = 8, margins: Margins = 0, grow: int | None = None) -> QVBoxLayout:
    box = _filled(QVBoxLayout(), parts, spacing, margins)
    if grow is not None:
        box.setStretch(grow, 1)
    return box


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


def tab_bar(name: str) -> QTabBar:
    bar = QTabBar()
    bar.setAccessibleName(name)
    bar.setDrawBase(False)
    bar.setExpanding(False)
    bar.setUsesScrollButtons(True)
    return bar


def set_tabs(bar: QTabBar, titles: Sequence[str]) -> None:
    """Keeps the current tab if it is still there, and emits nothing."""
    texts = [literal(title) for title in titles]
    if texts != [bar.tabText(position) for position in range(bar.count())]:
        current = bar.tabText(bar.currentIndex())
        bar.blockSignals(True)
        while bar.count():
            bar.removeTab(0)
        for text in texts:
            bar.addTab(text)
        bar.setCurrentIndex(texts.index(current) if current in texts else 0)
        bar.blockSignals(False)


def set_style(widget: QWidget, name: str, value: str) -> None:
    """Set a property that the style sheet selects by."""
    if (widget.property(name) or "") != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def finish_typing() -> None:
    """Enter what is being typed, as leaving its field would."""
    field = QApplication.focusWidget()
    if isinstance(field, QLineEdit) and field.isModified():
        field.clearFocus()


def discard(widget: QWidget) -> None:
    widget.hide()
    widget.deleteLater()


def clear(layout: QLayout) -> None:
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            discard(widget)
        elif (inner := item.layout()) is not None:
            clear(inner)


class Choice(QComboBox):
    """A drop-down that scrolling the page cannot change by accident."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(24)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Entry(QLineEdit):
    """A line of text that leaves Undo and Redo to the study, except while something is being typed in it."""

    entered = Signal(str)
    """On Enter or on leaving, and only if the user changed the text."""

    def __init__(self, name: str, placeholder: str = "") -> None:
        super().__init__(placeholderText=placeholder)
        self.setAccessibleName(name)
        self.setAcceptDrops(False)
        self._shown = ""
        self.editingFinished.connect(self.enter)

    def show_text(self, text: str) -> None:
        """Esc comes back to it."""
        self._shown = text
        self.setText(text)
        self.setCursorPosition(0)

    def enter(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.entered.emit(self.text().strip())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.show_text(self._shown)
            self.selectAll()
        super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        # Qt does not finish the edit when a menu takes the keyboard, and the menu may be about to save.
        self.enter()
        super().focusOutEvent(event)

    def event(self, event: QEvent) -> bool:
        if event.type() is QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and not self.isModified():
            keys = QKeySequence.StandardKey
            if event.matches(keys.Undo) or event.matches(keys.Redo):
                return False
        return super().event(event)


class Banner(QFrame):
    """A line of information, caution or fault, with any buttons. It is hidden while it has nothing to say."""

    def __init__(self, role: str, *buttons: QWidget) -> None:
        super().__init__()
        self.setProperty("role", role)
        self.text = label()
        self.setLayout(row(self.text, *buttons, margins=(10, 6, 8, 6), grow=0))
        self.hide()

    def say(self, text: str) -> None:
        self.text.setText(text)
        self.setVisible(bool(text))
