"""The base of widgets that show the open study."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame

from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets.theme import theme


class Following(QFrame):
    """A widget that follows the study while it is in view, and catches up when it comes into view."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self.workbench, self.session = workbench, workbench.session
        workbench.changed.connect(self._follow)
        theme.changed.connect(self._follow)

    def refresh(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def _follow(self) -> None:
        if self.isVisible():
            self.refresh()
