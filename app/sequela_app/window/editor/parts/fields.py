"""The labeled fields of the editor's forms. Each calls `put` with what was entered, and shows any refusal."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QWidget

from sequela.base.errors import InputError
from sequela.study.own.definition import Definition
from sequela.study.own.parts import Curve, UnitKey
from sequela.study.own.workings import Reading
from sequela_app.window.editor.parts import naming
from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.editor.parts.formula_entry import FormulaEntry
from sequela_app.window.state.draft import reason
from sequela_app.window.widgets.controls import Choice, Complaint, button, label, set_style
from sequela_app.window.widgets.entry import Entry
from sequela_app.window.widgets.layouts import column, row
from sequela_app.window.widgets.markup import literal, tip

OFFER_KEY = "F4"
_PLAIN_NUMBER = re.compile(r"-?(\d+\.?\d*|\.\d+)%?")


class Field(QWidget):
    def __init__(self, title: str, control: QWidget, put: Callable[[Any], object], help_text: str = "") -> None:
        super().__init__()
        self._put, self._control = put, control
        self.title, self.complaint = label(title, "muted", wrap=False), Complaint()
        self.heading = row(self.title, None, spacing=4)
        self.column = column(self.heading, control, self.complaint, spacing=2)
        self.setLayout(self.column)
        self.setToolTip(tip(help_text))
        control.setAccessibleDescription(help_text)

    def take_keyboard(self) -> None:
        """A focus proxy would be a second stop for the Tab key."""
        self._control.setFocus(Qt.FocusReason.TabFocusReason)

    def retitle(self, title: str) -> None:
        self.title.setText(title)
        self._control.setAccessibleName(title)

    def put(self, value: object) -> None:
        try:
            self._put(value)
        except InputError as error:
            self.complaint.say(f"Not changed. {reason(error.problems[0])}")


class TextField(Field):
    def __init__(
        self, title: str, put: Callable[[str], object], help_text: str = "", entry: Entry | None = None
    ) -> None:
        self.entry, self._shown = entry or Entry(title), ""
        super().__init__(title, self.entry, put, help_text)
        self.entry.entered.connect(self.put)
        self.entry.taken_back.connect(self.complaint.hide)

    def take_keyboard(self) -> None:
        super().take_keyboard()
        self.entry.selectAll()

    def show_text(self, text: str) -> None:
        if not self.entry.isModified():
            self.complaint.hide()
            if (text, text) != (self._shown, self.entry.text()):
                is_just_entered, self._shown = text == self.entry.text() and self.entry.hasFocus(), text
                self.entry.show_text(text)
                if is_just_entered:
                    self.entry.selectAll()


class _WaryChoice(Choice):
    """Keys open its list, since passing through a choice on the way to another could undo work."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Home, Qt.Key.Key_End)
        if event.key() in (*steps, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown) or event.text().isalnum():
            self.showPopup()
        else:
            super().keyPressEvent(event)


class ChoiceField(Field):
    def __init__(self, title: str, put: Callable[[Any], object], help_text: str = "") -> None:
        self.choice = _WaryChoice(title)
        self.choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        super().__init__(title, self.choice, put, help_text)
        self.choice.activated.connect(lambda: self.put(self.choice.currentData()))

    def offer(self, options: Mapping[Any, str], current: object) -> None:
        self.complaint.hide()
        self.choice.offer(options, current)


class FlagField(Field):
    def __init__(self, title: str, put: Callable[[bool], object], help_text: str = "") -> None:
        self.box = QCheckBox(title)
        self.box.setAccessibleName(title)
        super().__init__("", self.box, put, help_text)
        self.title.hide()
        self.box.clicked.connect(self.put)


class FormulaField(TextField):
    """Under it stand its value and one offer: to define a name, to name a number, or to go to what is named."""

    def __init__(
        self, editing: Editing, title: str, changed: Callable[[Definition, str], Definition], help_text: str = ""
    ) -> None:
        self._editing, self._changed = editing, changed
        self.formula = FormulaEntry(editing, title)
        super().__init__(title, self._redefine, help_text, self.formula)
        self.unit: UnitKey | None = None
        self.about, self.is_curve = "", False
        """What a number here would be, the words for its name, and whether a name here would be a curve."""
        self.is_wrong = False
        self._offered: Callable[[], object] | None = None
        self.reading, self.offer = label(role="muted"), button("", self._take_offer, "link")
        self.reading.setMinimumHeight(self.fontMetrics().height() + 6)
        self.offer.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.offer.setToolTip(f"Or press {OFFER_KEY} in the formula")
        self.column.addLayout(row(self.reading, self.offer, spacing=2, grow=0))
        QShortcut(QKeySequence(OFFER_KEY), self.formula, self._take_offer).setContext(Qt.ShortcutContext.WidgetShortcut)

    def show_formula(self, text: str, node_id: str = "", reading: Reading | None = None) -> None:
        editing = self._editing
        self.formula.node_id = node_id
        self.show_text(text)
        reading = reading or editing.workings.value(text, node_id)
        if isinstance(curve := editing.definition.named.get(text.lower()), Curve) and not all(curve.parameters):
            reading = Reading("The curve needs its parameters.")
        words, self._offered = self._offer(text)
        is_wrong = self.is_wrong = reading.number is None and bool(reading.text)
        self.reading.setText(reading.text if is_wrong or not reading.text else f"= {reading.text}")
        set_style(self.reading, "role", "problem" if is_wrong else "muted")
        self.offer.setText(literal(self.fontMetrics().elidedText(words, Qt.TextElideMode.ElideMiddle, 150)))
        self.offer.setAccessibleName(words.removesuffix("…"))
        self.offer.setVisible(bool(words))

    def _offer(self, text: str) -> tuple[str, Callable[[], object] | None]:
        editing, definition = self._editing, self._editing.definition
        if unknown := naming.undefined(definition, [text]):
            is_alone = unknown[0] == text
            define = partial(naming.define, editing, unknown[0], text, self.unit if is_alone else None)
            return f"Define {unknown[0]}…", partial(define, self.is_curve and is_alone)
        if _PLAIN_NUMBER.fullmatch(text) and not self.is_curve:
            name = naming.suggested_name(definition, self.about.lower() or self.title.text().lower(), self.unit)
            return "Name it…", partial(naming.ask_number, editing, name, text, self.unit, self._changed)
        if text.lower() in definition.named:
            return "Go to it", partial(editing.wanted.emit, f"name:{text}")
        return "", None

    def _take_offer(self) -> None:
        self.formula.enter()
        if self._offered:
            self._editing.attempt(self._offered)

    def _redefine(self, text: str) -> None:
        text = naming.as_formula(text, self._editing.study.terms.symbol, is_money=self.unit == "cost")
        self._editing.redefine(self._changed(self._editing.definition, text), f"change of {self.title.text().lower()}")
