"""An editor for a setting that has a share, or a share in each year, for each strategy."""

from collections.abc import Callable, Sequence
from typing import Any

from sequela.decision.settings import Setting
from sequela_app.window.analyses.fields import ENTRY_WIDTH, Field, TextField
from sequela_app.window.widgets.controls import label
from sequela_app.window.widgets.layouts import clear, column, row


class SharesField(Field):
    is_wide = True

    def __init__(self, setting: Setting, strategies: Callable[[], Sequence[str]]) -> None:
        super().__init__()
        self._setting, self._strategies = setting, strategies
        self.rows: dict[str, TextField] = {}
        self._lines = column(spacing=4, margins=(12, 0, 0, 0))
        self.setLayout(self._lines)

    def show_value(self, value: Any) -> None:
        given = value if isinstance(value, dict) else {}
        # A strategy that has gone keeps its row until its share is cleared.
        names = list(dict.fromkeys([*self._strategies(), *given]))
        if names != list(self.rows):
            self._lay_out(names)
        for name, field in self.rows.items():
            field.show_value(given.get(name))

    def entered(self) -> object:
        return {name: field.entered() for name, field in self.rows.items()}

    def _lay_out(self, names: list[str]) -> None:
        clear(self._lines)
        self.rows = {name: TextField(self._setting) for name in names}
        for name, field in self.rows.items():
            field.entry.setAccessibleName(f"{self._setting.label}: {name}")
            field.edited.connect(self.edited)
            field.setFixedWidth(ENTRY_WIDTH)
            self._lines.addLayout(row(label(name), field, grow=0))
        self.setFocusProxy(self.rows[names[0]])
