"""A line of text whose edits go into the study."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QLineEdit,
)


class Entry(QLineEdit):
    """A line of text that leaves Undo and Redo to the study, except while something is being typed in it."""

    entered = Signal(str)
    """On Enter or on leaving, and only if the user changed the text."""
    taken_back = Signal()

    def __init__(self, name: str, placeholder: str = "") -> None:
        super().__init__(placeholderText=placeholder)
        self.setAccessibleName(name)
        self.setAcceptDrops(False)
        self._shown = self._editable = ""
        self.editingFinished.connect(self.enter)

    def show_text(self, text: str, is_number: bool = False) -> None:
        """Esc comes back to it. A number is edited without its commas, since 1,200 with one more zero reads as 1.2."""
        self._shown, self._editable = text, text.replace(",", "") if is_number else text
        self._restore()

    def _restore(self) -> None:
        self.setText(self._editable if self.hasFocus() else self._shown)
        self.setCursorPosition(0)

    def _swap(self, old: str, new: str) -> None:
        if self.text() == old != new and not self.isModified():
            self.setText(new)

    def enter(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.entered.emit(self.text().strip())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._restore()
            self.selectAll()
            self.taken_back.emit()
        super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._swap(self._shown, self._editable)
        super().focusInEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        # Qt does not finish the edit when a menu takes the keyboard, and the menu may be about to save.
        self.enter()
        # The keyboard comes back from a menu or another program, perhaps to paste over what is selected.
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self._swap(self._editable, self._shown)
        super().focusOutEvent(event)

    def event(self, event: QEvent) -> bool:
        if event.type() is QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and not self.isModified():
            keys = QKeySequence.StandardKey
            if event.matches(keys.Undo) or event.matches(keys.Redo):
                return False
        return super().event(event)


def finish_typing() -> None:
    """Enter what is being typed, as leaving its field would."""
    field = QApplication.focusWidget()
    if isinstance(field, QLineEdit) and field.isModified():
        field.clearFocus()
