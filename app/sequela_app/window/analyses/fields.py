"""An editor for each kind of setting. Each gives what the user entered, and leaves judging it to the form."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QWidget

from sequela.decision.settings import Setting
from sequela.parameters.declaration import Style
from sequela_app.window.widgets.controls import Choice, label
from sequela_app.window.widgets.entry import Entry
from sequela_app.window.widgets.layouts import column, row
from sequela_app.window.widgets.markup import tip
from sequela_app.window.widgets.searching import has_words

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
        self.entry = Entry(setting.label, setting.blank_means)
        self.entry.entered.connect(self.edited)
        self.entry.taken_back.connect(self.edited)
        self.setLayout(row(self.entry))
        self.setFocusProxy(self.entry)

    def show_value(self, value: Any) -> None:
        numbers = value if isinstance(value, list | tuple) else [value]
        if self._setting.unit.style is Style.FRACTION and all(isinstance(each, int | float) for each in numbers):
            self.entry.show_text(", ".join(f"{100 * each:.12g}%" for each in numbers))
        elif self._setting.unit.style is Style.MONEY and isinstance(value, int | float):
            self.entry.show_text(f"{value:,.15g}", is_number=True)
        else:
            self.entry.show_text(self._setting.text(value))

    def entered(self) -> object:
        return self.entry.text()


class ChoiceField(Field):
    def __init__(self, setting: Setting) -> None:
        super().__init__()
        self.choice = Choice(setting.label)
        self.choice.offer({option.key: option.label for option in setting.options})
        self.choice.activated.connect(self.edited)
        self.setLayout(row(self.choice))
        self.setFocusProxy(self.choice)

    def show_value(self, value: Any) -> None:
        self.choice.setCurrentIndex(self.choice.findData(value))

    def entered(self) -> object:
        return self.choice.currentData()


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
        self.search = QLineEdit(placeholderText="Search the list", clearButtonEnabled=True)
        self.search.setAccessibleName(f"Search {setting.label}")
        self.search.textChanged.connect(self._filter)
        self._ticked, self._blank_means = label(), setting.blank_means
        self.setLayout(column(self.search, self.list, self._ticked, spacing=4))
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
        # In a long list, what is ticked may be out of sight.
        names = "; ".join(offers[name] for name in ticked if name in offers)
        self._ticked.setText(f"Selected: {names}" if names else f"None is selected, which means {self._blank_means}.")
        self._ticked.setVisible(not self._blank_ticks_all)
        self.search.setVisible(len(offers) > MOST_ROWS_IN_VIEW or bool(self.search.text()))
        self._filter()
        rows = min(max(len(offers), 2), MOST_ROWS_IN_VIEW)
        self.list.setFixedHeight(rows * max(self.list.sizeHintForRow(0), self.fontMetrics().height()) + 8)

    def entered(self) -> object:
        states = (self.list.item(position).checkState() for position in range(self.list.count()))
        ticked = [name for name, state in zip(self._shown, states, strict=True) if state is Qt.CheckState.Checked]
        if self._blank_ticks_all:
            return None if len(ticked) == len(self._shown) else ticked
        return ticked or None

    def _filter(self) -> None:
        for position, text in enumerate(self._shown.values()):
            self.list.setRowHidden(position, not has_words(text, self.search.text()))
