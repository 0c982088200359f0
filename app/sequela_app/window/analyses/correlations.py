"""The editor of correlations between inputs."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QLineEdit

from sequela.base.errors import InputError
from sequela.decision.settings import Setting
from sequela_app.window.analyses.fields import Field, Offers
from sequela_app.window.analyses.input_field import InputField
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import button, label
from sequela_app.window.widgets.layouts import clear, column, row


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
