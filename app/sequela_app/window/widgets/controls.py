"""Small makers of widgets, so that each has an accessible name and shows users' text as plain text."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QLabel,
    QListWidget,
    QMenu,
    QPushButton,
    QTabBar,
    QToolButton,
    QWidget,
)

from sequela.base.errors import without_commands
from sequela_app.window.widgets.layouts import column, row
from sequela_app.window.widgets.markup import literal, tip
from sequela_app.window.widgets.theme import icon


class Label(QLabel):
    """Messages reach the screen through it, and so lose what only a command's user needs."""

    def setText(self, text: str) -> None:
        super().setText(without_commands(text))


def label(text: str = "", role: str = "", *, wrap: bool = True, rich: bool = False) -> QLabel:
    """Roles are those of theme.qss. Whoever asks for rich text must pass users' words through `escaped`."""
    made = Label()
    made.setTextFormat(Qt.TextFormat.RichText if rich else Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setProperty("role", role)
    return made


class Button(QPushButton):
    """Enter presses it when it has the keyboard, as Space does."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)


def button(text: str, clicked: Callable[[], object], role: str = "", icon_name: str = "") -> QPushButton:
    made = Button(literal(text))
    made.setAccessibleName(text.removesuffix("…"))
    made.setProperty("role", role)
    made.setAutoDefault(False)
    if icon_name:
        made.setIcon(icon(icon_name))
    if role in ("link", "tile"):
        made.setCursor(Qt.CursorShape.PointingHandCursor)
    made.clicked.connect(lambda: clicked())
    return made


class Tile(Button):
    """A button that is as tall as its wrapped text."""

    def __init__(self, title: str, description: str, clicked: Callable[[], object]) -> None:
        super().__init__()
        self.setAccessibleName(title)
        self.setAccessibleDescription(description)
        self.setProperty("role", "tile")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._column = column(
            label(title, "heading"), label(description, "muted"), None, spacing=3, margins=(12, 9, 12, 9)
        )
        self.setLayout(self._column)
        policy = self.sizePolicy()
        policy.setVerticalPolicy(policy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.clicked.connect(lambda: clicked())

    def sizeHint(self) -> QSize:
        return QSize(240, 60)

    def minimumSizeHint(self) -> QSize:
        return QSize(160, 0)

    def heightForWidth(self, width: int) -> int:
        return self._column.heightForWidth(width)


def tool_button(icon_name: str, name: str, clicked: Callable[[], object] | None = None) -> QToolButton:
    made = QToolButton()
    made.setIcon(icon(icon_name))
    made.setIconSize(QSize(16, 16))
    made.setAccessibleName(name)
    made.setToolTip(tip(name))
    if clicked:
        made.clicked.connect(lambda: clicked())
    return made


def filled_menu(parent: QWidget, fill: Callable[[QMenu], object]) -> QMenu:
    """It is filled afresh each time that it opens."""
    menu = QMenu(parent)
    menu.aboutToShow.connect(menu.clear)
    menu.aboutToShow.connect(lambda: fill(menu))
    return menu


def menu_button(name: str, fill: Callable[[QMenu], object]) -> QToolButton:
    made = tool_button("more", name)
    made.setMenu(filled_menu(made, fill))
    made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return made


def tab_bar(name: str) -> QTabBar:
    bar = QTabBar()
    bar.setAccessibleName(name)
    bar.setDrawBase(False)
    bar.setExpanding(False)
    bar.setUsesScrollButtons(True)
    return bar


def page_list(name: str) -> QListWidget:
    pages = QListWidget()
    pages.setObjectName("pages")
    pages.setAccessibleName(name)
    pages.setWordWrap(True)
    pages.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return pages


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
        bar.updateGeometry()  # A hidden bar does not do this itself, and would keep the height it had with no tabs.


def set_style(widget: QWidget, name: str, value: str) -> None:
    """Set a property that the style sheet selects by."""
    if (widget.property(name) or "") != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


class Choice(QComboBox):
    """A drop-down that scrolling the page cannot change by accident."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(24)

    def offer(self, options: Mapping[str, str], current: object = None) -> None:
        """Labels by key. If `current` is none of the keys, nothing is chosen."""
        self.clear()
        for key, text in options.items():
            self.addItem(text, key)
        self.setCurrentIndex(self.findData(current))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def showPopup(self) -> None:
        """The list is as wide as its longest option, however narrow the box."""
        view = self.view()
        view.setMinimumWidth(view.sizeHintForColumn(0) + view.verticalScrollBar().sizeHint().width())
        super().showPopup()


class Complaint(Label):
    """What is wrong with the entry above it. It is hidden while it has nothing to say."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setProperty("role", "problem")
        self.hide()

    def say(self, text: str) -> None:
        self.setText(text)
        self.setVisible(bool(text))


class Banner(QFrame):
    """A line of information, caution or fault, with any buttons. It is hidden while it has nothing to say."""

    def __init__(self, role: str, *buttons: QWidget) -> None:
        super().__init__()
        self.setProperty("role", role)
        self.text = label()
        self.line = row(self.text, *buttons, margins=(10, 6, 8, 6), grow=0)
        self.setLayout(self.line)
        self.hide()

    def say(self, text: str) -> None:
        self.text.setText(text)
        self.setVisible(bool(text))
