"""Tabs, with a menu of them all while some are out of sight."""

from functools import partial

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QFrame, QMenu, QTabBar

from sequela_app.window.widgets.controls import button, filled_menu
from sequela_app.window.widgets.layouts import row

MARGIN = 8


class TabStrip(QFrame):
    def __init__(self, tabs: QTabBar) -> None:
        super().__init__()
        self._tabs, self._all = tabs, button("All pages", lambda: None, "menu")
        self._all.setMenu(filled_menu(self._all, self._fill))
        self._all.hide()
        self.setLayout(row(tabs, self._all, spacing=4, margins=(MARGIN, 0, MARGIN, 0), grow=0))

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self._all.setVisible(self._tabs.sizeHint().width() > self.width() - 2 * MARGIN)
        return super().event(event)

    def _fill(self, menu: QMenu) -> None:
        for position in range(self._tabs.count()):
            menu.addAction(self._tabs.tabText(position), partial(self._tabs.setCurrentIndex, position))
