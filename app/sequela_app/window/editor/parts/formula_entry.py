"""A line for a formula, which completes names as they are typed."""

import re

from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QFocusEvent, QHideEvent, QKeyEvent
from PySide6.QtWidgets import QFrame

from sequela.results.columns import short
from sequela.study.own.workings import Name
from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.editor.parts.lines import Lines
from sequela_app.window.widgets.controls import label
from sequela_app.window.widgets.entry import Entry
from sequela_app.window.widgets.layouts import column

LIST_WIDTH, MOST_MATCHES, ROWS_IN_VIEW = 400, 20, 6
_WORD_AT_END = re.compile(r"(?<![\w.])[^\W\d][\w.]*(\[[^\[\]]*)?$")
Key = Qt.Key


def matches(names: list[Name], word: str) -> list[Name]:
    """Those that begin with the word, and then those that hold it."""
    word = word.lower()
    found = [each for each in names if word in each.text.lower()[: None if len(word) > 1 else 1]]
    return sorted(found, key=lambda each: not each.text.lower().startswith(word))[:MOST_MATCHES]


def open_function(text: str) -> str:
    """The innermost function whose bracket has not been closed."""
    calls: list[str] = []
    for part in re.finditer(r"([\w.]*)\s*\(|\)", text):
        calls = calls[:-1] if part[0] == ")" else [*calls, part[1].upper()]
    return next(filter(None, reversed(calls)), "")


class _Hints(QFrame):
    """It lies over the window and never takes the keyboard, so typing goes on."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "hints")
        self.note, self.list = label(role="muted"), Lines("Names that match")
        self.note.setMargin(4)
        self.list.setObjectName("matches")
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setLayout(column(self.note, self.list, spacing=0, margins=1))


class FormulaEntry(Entry):
    """As in Excel, Tab takes the first match, the arrows choose another, and Enter leaves the text as it is."""

    def __init__(self, editing: Editing, name: str) -> None:
        super().__init__(name)
        self._editing, self.node_id = editing, ""
        self.is_formula = True
        """False for text that holds formulas without being one."""
        self._matches: list[Name] = []
        self._hints: _Hints | None = None
        self.textEdited.connect(self._offer)

    def takes(self, event: QEvent) -> bool:
        """Whether the key was for the list of matches."""
        if self._hints is None or not isinstance(event, QKeyEvent) or event.type() is not QEvent.Type.KeyPress:
            return False
        matches, key = self._hints.list, event.key()
        is_whole = any(each.text.lower() == self._word().lower() for each in self._matches if each.kind != "function")
        if key in (Key.Key_Up, Key.Key_Down) and self._matches:
            step = 1 if key == Key.Key_Down else -1
            matches.go_to(max(0, min(matches.position + step, len(self._matches) - 1)))
        elif key in (Key.Key_Tab, Key.Key_Return, Key.Key_Enter) and matches.position >= 0:
            self._complete(matches.position)
        elif key == Key.Key_Tab and self._matches and not is_whole:
            self._complete(0)
        elif key == Key.Key_Escape and self._matches:
            self._withdraw()
        else:
            if key in (Key.Key_Return, Key.Key_Enter, Key.Key_Escape, Key.Key_Left, Key.Key_Right, Key.Key_Home):
                self._withdraw()
            return False
        return True

    def event(self, event: QEvent) -> bool:
        return (event.type() is QEvent.Type.KeyPress and self.takes(event)) or super().event(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._withdraw()
        super().focusOutEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        self._withdraw()

    def _word(self) -> str:
        found = _WORD_AT_END.search(self.text()[: self.cursorPosition()])
        return found[0] if found else ""

    def _offer(self) -> None:
        workings, word = self._editing.workings, self._word()
        names = list(workings.names())
        self._matches = matches(names, word) if word else []
        function = open_function(self.text()[: self.cursorPosition()])
        note = next((each.help for each in names if each.kind == "function" and each.text == function), "")
        if not note and self.is_formula and self.text().strip().lower() != "rest":
            reading = workings.value(self.text(), self.node_id)
            note = f"= {reading.text}" if reading.number is not None and reading.text != self.text() else ""
        if not note and not self._matches:
            self._withdraw()
            return
        if self._hints is None:
            self._hints = _Hints()
            self._hints.setParent(self.window())
            self._hints.list.pressed.connect(lambda index: self._complete(index.row()))
        hints = self._hints
        hints.note.setText(note)
        hints.note.setVisible(bool(note))
        hints.list.show_texts([self._line(each) for each in self._matches])
        hints.list.setVisible(bool(self._matches))
        self._place(hints)

    def _line(self, name: Name) -> str:
        if name.kind == "function":
            return name.help
        has_value = name.kind in ("number", "share", "formula")
        number = self._editing.workings.value(name.text, self.node_id).number if has_value else None
        return "   ".join(filter(None, (name.text, "" if number is None else f"= {short(number, 6)}", name.help)))

    def _place(self, hints: _Hints) -> None:
        hints.ensurePolished()
        window = self.window()
        rows = min(len(self._matches), ROWS_IN_VIEW)
        hints.list.setFixedHeight(rows * hints.list.sizeHintForRow(0) + 4 if rows else 0)
        height = hints.list.height() + 4 + (hints.note.heightForWidth(LIST_WIDTH) if hints.note.text() else 0)
        corner = self.mapTo(window, QPoint(0, self.height()))
        top = corner.y() if corner.y() + height < window.height() else corner.y() - self.height() - height
        hints.setGeometry(max(0, min(corner.x(), window.width() - LIST_WIDTH - 4)), top, LIST_WIDTH, height)
        hints.show()
        hints.raise_()

    def _complete(self, position: int) -> None:
        name, typed, end = self._matches[position], len(self._word()), self.cursorPosition()
        after = re.match(r"[^\[\]]*\]|" if "[" in self._word() else r"[\w.]*", self.text()[end:])
        self.setSelection(end - typed, typed + (after.end() if after else 0))
        self.insert(name.text + "(" * (name.kind == "function"))
        if name.kind != "function":
            self._withdraw()

    def _withdraw(self) -> None:
        if self._hints is not None:
            self._hints.hide()
            self._hints.deleteLater()
        self._hints, self._matches = None, []
