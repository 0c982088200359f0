"""Keeps what is under the pointer where it is, when something above it grows or shrinks."""

from PySide6.QtCore import QEvent, QObject, QPoint
from PySide6.QtWidgets import QScrollArea, QWidget
from shiboken6 import isValid


class Anchoring(QObject):
    """It scrolls by as much as the anchor has moved. `slack` lies at the end of the page, and makes the room."""

    def __init__(self, area: QScrollArea, page: QWidget, slack: QWidget) -> None:
        super().__init__(page)
        self._area, self._bar, self._page, self._slack = area, area.verticalScrollBar(), page, slack
        self._anchor: QWidget | None = None
        self._top = self._height_in_view = 0
        self._is_restoring = False
        slack.hide()
        page.installEventFilter(self)
        self._bar.rangeChanged.connect(self._restore)
        self._bar.valueChanged.connect(self._follow_scrolling)

    def hold(self, anchor: QWidget) -> None:
        self._anchor = anchor
        self._top = anchor.mapTo(self._page, QPoint()).y()
        self._height_in_view = self._top - self._bar.value()
        while anchor is not self._page:
            anchor.installEventFilter(self)
            anchor = anchor.parentWidget() or self._page

    def release(self) -> None:
        self._anchor = None
        self._slack.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is self._page and event.type() is QEvent.Type.Hide:
            self.release()
        elif watched is not self._page and event.type() is QEvent.Type.Move:
            self._restore()
        return False

    def _moved_to(self) -> int | None:
        anchor = self._anchor
        return anchor.mapTo(self._page, QPoint()).y() if anchor is not None and isValid(anchor) else None

    def _follow_scrolling(self, value: int) -> None:
        if not self._is_restoring and self._moved_to() == self._top:
            self._height_in_view = self._top - value

    def _restore(self) -> None:
        if self._is_restoring or (top := self._moved_to()) is None:
            return
        self._is_restoring, self._top = True, top
        wanted = max(top - self._height_in_view, 0)
        if wanted > self._bar.maximum():
            self._bar.setMaximum(wanted)
        self._bar.setValue(wanted)
        self._is_restoring = False
        self._fit_slack(wanted)

    def _fit_slack(self, scrolled: int) -> None:
        layout = self._page.layout()
        assert layout is not None
        taken = 0 if self._slack.isHidden() else self._slack.minimumHeight() + layout.spacing()
        content = max(layout.totalHeightForWidth(self._page.width()), layout.totalMinimumSize().height()) - taken
        missing = scrolled + self._area.viewport().height() - content if scrolled else 0
        if missing > taken:
            self._slack.setFixedHeight(max(missing - layout.spacing(), 0))
            self._slack.show()
