"""An editor for each kind of setting. Each gives what the user entered, and leaves judging it to the form."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCompleter, QLineEdit, QListWidget, QListWidgetItem, QWidget

from sequela.analysis.settings import Setting
from sequela.errors import InputError
from sequela.parameters.declaration import Style
from sequela_app.window.views import dialogs
from sequela_app.window.views.layouts import clear, column, row
from sequela_app.window.views.markup import tip
from sequela_app.window.views.widgets import Choice, button, label

Offers = Callable[[], Mapping[str, str]]
"""The names that can be chosen, with their labels."""
ENTRY_WIDTH, MOST_ROWS_IN_VIEW = 190, 9


class Field(QWidget):
    edited = Signal()
    is_wide = False
    """Whether it goes below its label instead of beside it."""

    def show_value(self, value: Any) -> None:
        raise NotImplementedError

    def entered(self) -> object:
        raise NotImplementedError


class TextField(Field):
    def __init__(self, setting: Setting) -> None:
        super().__init__()
        self._setting, self.is_wide = setting, setting.kind in ("text", "numbers")
        self.entry = QLineEdit(placeholderText=setting.blank_means)
        self.entry.setAccessibleName(setting.label)
        self.entry.editingFinished.connect(self.edited)
        self.setLayout(row(self.entry))
        self.setFocusProxy(self.entry)

    def show_value(self, value: Any) -> None:
        numbers = value if isinstance(value, list | tuple) else [value]
        if self._setting.unit.style is Style.FRACTION and all(isinstance(each, int | float) for each in numbers):
            self.entry.setText(", ".join(f"{100 * each:.12g}%" for each in numbers))
        else:
            self.entry.setText(self._setting.text(value))

    def entered(self) -> object:
        return self.entry.text()


class ChoiceField(Field):
    def __init__(self, setting: Setting) -> None:
        super().__init__()
        self.choice = Choice(setting.label)
        for option in setting.options:
            self.choice.addItem(option.label, option.key)
        self.choice.activated.connect(self.edited)
        self.setLayout(row(self.choice))
        self.setFocusProxy(self.choice)

    def show_value(self, value: Any) -> None:
        self.choice.setCurrentIndex(self.choice.findData(value))

    def entered(self) -> object:
        return self.choice.currentData()


class InputField(Field):
    """Type any part of an input's label to find it. A key or a cell's address can be typed as it is."""

    is_wide = True

    def __init__(self, name: str, offers: Offers) -> None:
        super().__init__()
        self._offers = offers
        self._shown: Mapping[str, str] = {}
        self.choice = Choice(name)
        self.choice.setEditable(True)
        self.choice.setInsertPolicy(Choice.InsertPolicy.NoInsert)
        self.choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        entry, completer = self.choice.lineEdit(), self.choice.completer()
        assert entry is not None and completer is not None
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        entry.setPlaceholderText("Type to search the inputs")
        entry.editingFinished.connect(self.edited)
        self._entry = entry
        self.choice.activated.connect(self.edited)
        self.setLayout(row(self.choice))
        self.setFocusProxy(self.choice)

    def show_value(self, value: Any) -> None:
        if (offers := self._offers()) != self._shown:
            self._shown = offers
            self.choice.clear()
            for name, text in offers.items():
                self.choice.addItem(text, name)
        self.choice.setCurrentIndex(self.choice.findData(value))
        self.choice.setEditText(offers.get(str(value), str(value or "")))
        self._entry.setCursorPosition(0)

    def entered(self) -> str:
        text = self.choice.currentText().strip()
        return next((name for name, shown in self._shown.items() if shown == text), text)


class NamesField(Field):
    is_wide = True

    def __init__(self, setting: Setting, offers: Offers, blank_ticks_all: bool = False) -> None:
        super().__init__()
        self._offers, self._blank_ticks_all = offers, blank_ticks_all
        self._shown: dict[str, str] = {}
        self.list = QListWidget()
        self.list.setAccessibleName(setting.label)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemChanged.connect(self.edited)
        self.setLayout(column(self.list))
        self.setFocusProxy(self.list)

    def show_value(self, value: Any) -> None:
        offers = dict(self._offers())
        ticked = list(offers) if value is None and self._blank_ticks_all else value if isinstance(value, list) else []
        offers |= {name: name for name in ticked if name not in offers and not self._blank_ticks_all}
        self.list.blockSignals(True)
        if offers != self._shown:
            self._shown = offers
            self.list.clear()
            for text in offers.values():
                QListWidgetItem(text, self.list).setToolTip(tip(text))
        for position, name in enumerate(offers):
            self.list.item(position).setCheckState(Qt.CheckState.Checked if name in ticked else Qt.CheckState.Unchecked)
        self.list.blockSignals(False)
        rows = min(max(len(offers), 2), MOST_ROWS_IN_VIEW)
        self.list.setFixedHeight(rows * max(self.list.sizeHintForRow(0), self.fontMetrics().height()) + 8)

    def entered(self) -> object:
        states = (self.list.item(position).checkState() for position in range(self.list.count()))
        ticked = [name for name, state in zip(self._shown, states, strict=True) if state is Qt.CheckState.Checked]
        if self._blank_ticks_all:
            return None if len(ticked) == len(self._shown) else ticked
        return ticked or None


class CorrelationsField(Field):
    is_wide = True

    def __init__(self, setting: Setting, offers: Offers) -> None:
        super().__init__()
        self._setting, self._offers = setting, offers
        self._pairs: list[Any] = []
        self._rows = column(spacing=2)
        self.setLayout(column(self._rows, row(button("Add a correlation…", self._ask), None)))

    def show_value(self, value: Any) -> None:
        self._pairs = (
            [pair for pair in value if isinstance(pair, list) and len(pair) == 3] if isinstance(value, list) else []
        )
        clear(self._rows)
        labels = self._offers() if self._pairs else {}
        for position, (first, second, strength) in enumerate(self._pairs):
            text = f"{labels.get(str(first), first)} with {labels.get(str(second), second)}: {strength}"
            remove = button("Remove", partial(self._remove, position), "link")
            self._rows.addLayout(row(label(text), remove, grow=0))

    def entered(self) -> object:
        return self._pairs

    def _remove(self, position: int) -> None:
        self._pairs = self._pairs[:position] + self._pairs[position + 1 :]
        self.edited.emit()

    def _ask(self) -> None:
        pickers = [InputField(name, self._offers) for name in ("First input", "Second input")]
        for picker in pickers:
            picker.show_value(None)
        strength = QLineEdit("0.5")
        strength.setAccessibleName("Rank correlation")
        text = "Choose two inputs that tend to move together, or in opposite directions."
        parts = (*pickers, label("Rank correlation, from -1 to 1"), strength)
        while dialogs.ask(self, "Add a correlation", text, ["Add", "Cancel"], *parts, width=560):
            pair = [picker.entered() for picker in pickers]
            text = self._fault(pair, strength.text())
            if not text:
                others = [each for each in self._pairs if set(each[:2]) != set(pair)]
                self._pairs = [*others, [*pair, self._setting.read_one(strength.text())]]
                self.edited.emit()
                return

    def _fault(self, pair: list[str], strength: str) -> str:
        if pair[0] == pair[1] or not set(pair) <= set(self._offers()):
            return "Choose two different inputs from the lists."
        try:
            self._setting.read_one(strength)
        except InputError as error:
            return str(error)
        return ""
