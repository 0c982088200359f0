"""The editors of single values: numbers, switches, choices and selections."""

import math
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QSlider, QWidget

from sequela.parameters.declaration import Kind, Parameter, Style
from sequela_app.window.inputs.row import InputRow
from sequela_app.window.inputs.wording import number_shown
from sequela_app.window.state.session import Session
from sequela_app.window.widgets.controls import Choice, button, label, set_style
from sequela_app.window.widgets.entry import Entry
from sequela_app.window.widgets.flow import FlowLayout
from sequela_app.window.widgets.layouts import row

FIELD_WIDTH, YEAR_WIDTH, SLIDER_WIDTH, CHOICE_WIDTH = 96, 52, 72, 188
CHIPS_LABEL_WIDTH, MOST_LETTERS_BESIDE_LABEL, DIGITS_AT_REST = 136, 60, 9


class NumberField(Entry):
    """It shows a rounded number, which never alters the value, since only what the user changed is entered."""

    def __init__(self, owner: InputRow, parameter: Parameter, width: int) -> None:
        super().__init__(parameter.label)
        self._owner, self._parameter = owner, parameter
        self.step: Callable[[int], None] = lambda direction: None
        self.setAccessibleDescription(parameter.help)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFixedWidth(width)
        self.entered.connect(self._edit)

    def show_value(self) -> None:
        key = self._parameter.key
        given = self._owner.given(key)
        if isinstance(given, int | float):
            self.show_text(number_shown(self._parameter, given, DIGITS_AT_REST), is_number=True)
        else:
            self.show_text(self._parameter.none_means if given is None else str(given))
        if self.hasFocus():
            self.selectAll()
        set_style(self, "state", self._owner.state(key))

    def _edit(self, text: str) -> None:
        self._owner.edit({self._parameter.key: text or (None if self._parameter.none_means else "")})

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.enter()
            self.step(1 if event.key() == Qt.Key.Key_Up else -1)
        else:
            super().keyPressEvent(event)


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # The wheel scrolls the page.


def slider_scale(parameter: Parameter, value: float) -> tuple[float, float, float]:
    """A low end, a high end and a round step: from zero to twice the default, widened to hold the value."""
    unit = parameter.unit
    no_effect = int(unit.label == "ratio")
    usual = (parameter.default if isinstance(parameter.default, int | float) else 0) or no_effect
    if usual:
        low, high = sorted((0, 2 * usual))
    elif unit.maximum - unit.minimum <= 1000:
        low, high = unit.minimum, unit.maximum
    else:
        low, high = 0, 2000 if unit.style is Style.MONEY else 100
    low, high = max(min(low, value), unit.minimum), min(max(high, value), unit.maximum)
    step = 10.0 ** math.floor(math.log10((high - low) / 20 or 1))
    return low, high, max(step, 1) if parameter.kind is Kind.INTEGER else step


def price_year_field(owner: InputRow) -> NumberField | None:
    key = owner.parameter.price_year_key
    if not key:
        return None
    field = NumberField(owner, owner.session.study.inputs[key], YEAR_WIDTH)
    field.setToolTip("The price year of this cost")
    return field


class NumberRow(InputRow):
    def __init__(self, session: Session, parameter: Parameter) -> None:
        super().__init__(session, parameter)
        self.field = self.editor = NumberField(self, parameter, FIELD_WIDTH)
        self.year = price_year_field(self)
        self.slider = _Slider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName(f"Slider for {parameter.label}")
        self.slider.setFixedWidth(SLIDER_WIDTH)
        self.slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # The arrow keys in the field do the same.
        self._step, self._drag = 1.0, object()
        self.slider.sliderPressed.connect(self._begin_drag)
        self.slider.valueChanged.connect(self._slide)
        self.field.step = self._nudge
        year: list[QWidget] = [label("in", "muted", wrap=False), self.year] if self.year else []
        self.lay_out(row(self.title, self.slider, self.field, *year, self.buttons, spacing=6, grow=0))

    def show_value(self) -> None:
        for field in filter(None, (self.field, self.year)):
            field.show_value()
        value = self.session.values[self.parameter.key]
        self.slider.setVisible(isinstance(value, int | float) and self._has_slider() and not self.asks_first)
        if isinstance(value, int | float) and not self.slider.isSliderDown():
            low, high, self._step = slider_scale(self.parameter, value)
            self.slider.blockSignals(True)
            self.slider.setRange(math.ceil(low / self._step - 1e-9), math.floor(high / self._step + 1e-9))
            self.slider.setValue(round(value / self._step))
            self.slider.blockSignals(False)
        set_style(self.slider, "state", "unused" * (not self.session.is_used(self.parameter)))

    def _has_slider(self) -> bool:
        """Calendar years and seeds have no scale to slide along."""
        unit = self.parameter.unit
        return not 1900 <= unit.minimum <= unit.maximum <= 2200 and not self.parameter.key.endswith("seed")

    def _begin_drag(self) -> None:
        self._drag = object()
        self.field.setFocus()

    def _slide(self, position: int) -> None:
        self._set(position * self._step, self._drag if self.slider.isSliderDown() else None)

    def _nudge(self, direction: int) -> None:
        value, unit = self.session.values[self.parameter.key], self.parameter.unit
        if isinstance(value, int | float):
            step = self._step if self._has_slider() else 1
            self._set(min(max(value + direction * step, unit.minimum), unit.maximum), None)

    def _set(self, number: float, gesture: object) -> None:
        self.edit({self.parameter.key: round(float(f"{number:.12g}"), 14)}, gesture)


class FlagRow(InputRow):
    def __init__(self, session: Session, parameter: Parameter) -> None:
        super().__init__(session, parameter)
        self.box = self.editor = QCheckBox()
        self.box.setAccessibleName(parameter.label)
        self.box.setFixedSize(FIELD_WIDTH, 24)
        self.box.clicked.connect(lambda checked: self.edit({parameter.key: checked}))
        self.lay_out(row(self.title, self.box, self.buttons, spacing=6, grow=0))

    def show_value(self) -> None:
        self.box.setChecked(bool(self.given(self.parameter.key)))
        self.box.setText("Yes" if self.box.isChecked() else "No")
        set_style(self.box, "state", self.state(self.parameter.key))


class ChoiceRow(InputRow):
    def __init__(self, session: Session, parameter: Parameter) -> None:
        super().__init__(session, parameter)
        self.choice = self.editor = Choice(parameter.label)
        self.choice.offer({option.key: option.label for option in parameter.options})
        self.choice.setMinimumWidth(CHOICE_WIDTH)
        self.choice.activated.connect(lambda: self.edit({parameter.key: self.choice.currentData()}))
        self.lay_out(row(self.title, self.choice, self.buttons, spacing=6, grow=0))

    def show_value(self) -> None:
        self.choice.setCurrentIndex(self.choice.findData(self.given(self.parameter.key)))
        set_style(self.choice, "state", self.state(self.parameter.key))


class SelectionRow(InputRow):
    def __init__(self, session: Session, parameter: Parameter) -> None:
        super().__init__(session, parameter)
        self.chips = {option.key: button(option.label, self._pick, "chip") for option in parameter.options}
        flow = FlowLayout()
        for option, chip in zip(parameter.options, self.chips.values(), strict=True):
            chip.setCheckable(True)
            chip.setAccessibleName(f"{parameter.label}: {option.label}")
            flow.addWidget(chip)
        self.editor = next(iter(self.chips.values()))
        if sum(len(option.label) for option in parameter.options) > MOST_LETTERS_BESIDE_LABEL:
            self.lay_out(row(self.title, self.buttons, grow=0), flow)
        else:
            self.title.setFixedWidth(CHIPS_LABEL_WIDTH)
            self.lay_out(row(self.title, flow, self.buttons, spacing=6, grow=1))

    def show_value(self) -> None:
        given = self.given(self.parameter.key)
        for key, chip in self.chips.items():
            chip.setChecked(isinstance(given, tuple) and key in given)
            set_style(chip, "state", self.state(self.parameter.key))

    def _pick(self) -> None:
        self.edit({self.parameter.key: tuple(key for key, chip in self.chips.items() if chip.isChecked())})
