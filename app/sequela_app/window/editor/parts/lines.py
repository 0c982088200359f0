"""A list of lines of text."""

from collections.abc import Sequence

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtWidgets import QListView


class Lines(QListView):
    """It has no item objects, since PySide can crash in clearing a QListWidget that is refilled often."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._texts = QStringListModel(self)
        self.setModel(self._texts)
        self.setAccessibleName(name)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    @property
    def texts(self) -> list[str]:
        return self._texts.stringList()

    @property
    def position(self) -> int:
        """That of the current line, or -1."""
        return self.currentIndex().row()

    def show_texts(self, texts: Sequence[str]) -> None:
        self._texts.setStringList(texts)

    def go_to(self, position: int) -> None:
        self.setCurrentIndex(self._texts.index(position))
