"""Asks for one change of a scenario."""

from collections.abc import Mapping

from PySide6.QtWidgets import QLineEdit, QWidget

from sequela.base.errors import InputError, Problem
from sequela.parameters.address import owned
from sequela.parameters.declaration import Kind
from sequela.parameters.table import Table
from sequela.study.study import Study
from sequela_app.window.analyses.input_field import InputField
from sequela_app.window.analyses.offers import distinct_labels, table_cells
from sequela_app.window.state.draft import key_of
from sequela_app.window.widgets.controls import Choice
from sequela_app.window.widgets.layouts import column


class ChangeForm(QWidget):
    """One input or cell, and a value for it. Shares cannot be changed singly, so they are not offered."""

    def __init__(self, study: Study) -> None:
        super().__init__()
        self._study = study
        labels = distinct_labels({key: each.label for key, each in study.inputs.items() if not each.adds_to_one})
        self.input = InputField("Input", lambda: labels, self._cells)
        self.input.show_value(None)
        self.typed, self.picked = QLineEdit(placeholderText="Its value"), Choice("Option")
        self.typed.setAccessibleName("Value")
        self.picked.hide()
        self.owner = Choice("Whose value")
        self.owner.offer({"": "The shared value", **{name: f"Only {name}" for name in study.strategy_names}}, "")
        self.owner.activated.connect(self._show_value)
        self.setLayout(column(self.input, self.owner, self.typed, self.picked))
        self.input.edited.connect(self._follow_input)

    def change(self) -> dict[str, object]:
        address = self.input.entered()
        if key_of(address) not in self._study.inputs or isinstance(self._study.value(address), Table):
            raise InputError(
                Problem("Input", "no single value is chosen", "Pick an input from the list and, for a table, a cell.")
            )
        return {self._name(): self.typed.text() if self.picked.isHidden() else self.picked.currentData()}

    def _cells(self, address: str) -> Mapping[str, str]:
        return table_cells(self._study.values.get(key_of(address)), key_of(address))

    def _name(self) -> str:
        return owned(self.input.entered(), self.owner.currentData() or None)

    def _follow_input(self) -> None:
        """If every strategy that uses the input sets its own value, the shared one would change nothing."""
        study, key = self._study, key_of(self.input.entered())
        users = [
            s for s in study.strategies if key in study.inputs and study.inputs[key].is_used(study.values_for(s.name))
        ]
        if users and all(key in each.changes for each in users) and not self.owner.currentData():
            self.owner.setCurrentIndex(self.owner.findData(users[0].name))
        self._show_value()

    def _show_value(self) -> None:
        try:
            parameter, value = self._study.inputs.find(self.input.entered()), self._study.value(self._name())
        except InputError:
            return  # Adding it says what is wrong.
        options = {option.key: option.label for option in parameter.options if parameter.kind is Kind.CHOICE}
        options = {"yes": "Yes", "no": "No"} if parameter.kind is Kind.FLAG else options
        text = "" if isinstance(value, Table) else parameter.text(value)
        self.picked.offer(options, text)
        self.picked.setVisible(bool(options))
        self.typed.setText(text)
        self.typed.setVisible(not options)
