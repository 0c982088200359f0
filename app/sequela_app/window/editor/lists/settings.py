"""The model's time, discounting and currency."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from sequela.parameters.declaration import Parameter
from sequela.study.own.definition import Definition
from sequela_app.window.editor.parts.editing import Editing, Pane
from sequela_app.window.editor.parts.fields import FormulaField, TextField
from sequela_app.window.inputs.page import InputGroups, row_holding
from sequela_app.window.widgets.controls import button, label
from sequela_app.window.widgets.layouts import card, clear, column, discard, framed, row, scrolling

MORTALITY = "A death rate a year, such as LOOKUP(life_table, age). Curves can use it as a floor, and a check uses it."


class SettingsPage(Pane):
    def __init__(self, editing: Editing) -> None:
        super().__init__(editing)
        self.title = TextField("Title", self._retitle)
        self.texts = {
            name: TextField(title, partial(self._set, name))
            for name, title in (("currency", "Currency"), ("currency_symbol", "Its symbol"))
        }
        self.mortality = FormulaField(editing, "General population's mortality", self._with_mortality, MORTALITY)
        self._notes, self._notes_shown = column(spacing=4), ""
        self._notes_card = card(label("Notes that are shown with the results", "heading"), self._notes)
        own = column(
            card(label("The study", "heading"), self.title, row(*self.texts.values())),
            card(self.mortality, label(f"Optional. {MORTALITY}", "muted"), spacing=0),
            self._notes_card,
            None,
            spacing=10,
        )
        self._settings: list[Parameter] = []
        self._inputs, self._holder = QWidget(), column(None)
        body = row(self._holder, own, spacing=10, margins=(12, 10, 12, 8))
        body.setStretch(0, 5)
        body.setStretch(1, 4)
        self.setLayout(column(scrolling(framed(body), "Settings")))

    def refresh(self) -> None:
        study, definition = self.editing.study, self.editing.definition
        self.title.show_text(study.title)
        for name, field in self.texts.items():
            field.show_text(getattr(definition, name))
        self.mortality.show_formula(definition.population_mortality)
        self._show_notes(definition.notes)
        if [each.key for each in self._declared()] != [each.key for each in self._settings]:
            self._lay_out_settings()
        elif self._declared() != self._settings:
            # The click that ended the edit of a currency may be on its way to one of these fields.
            QTimer.singleShot(0, self, self._lay_out_settings)

    def _declared(self) -> list[Parameter]:
        return [each for key, each in self.editing.study.inputs.items() if key.startswith("settings.")]

    def _lay_out_settings(self) -> None:
        settings, in_hand = self._declared(), row_holding(QApplication.focusWidget())
        groups = {each.group: [other for other in settings if other.group == each.group] for each in settings}
        discard(self._inputs)
        inputs = InputGroups(self.editing.workbench, groups)
        self._settings, self._inputs = settings, inputs
        self._holder.insertWidget(0, inputs)
        if in_hand and in_hand.parameter.key in inputs.rows:
            inputs.show()
            inputs.rows[in_hand.parameter.key].editor.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def take_keyboard(self) -> None:
        self.title.take_keyboard()

    def go_to(self, name: str) -> None:
        self.mortality.take_keyboard()

    def _show_notes(self, notes: str) -> None:
        """Such as what an import left out. Each can be dismissed once it has been dealt with."""
        self._notes_card.setVisible(bool(notes))
        if notes != self._notes_shown:
            self._notes_shown, lines = notes, notes.splitlines()
            clear(self._notes)
            for line in lines:
                dismiss = partial(self._set, "notes", "\n".join(each for each in lines if each != line))
                self._notes.addLayout(row(label(line), button("Dismiss", dismiss, "link"), grow=0))

    def _retitle(self, title: str) -> None:
        self.editing.workbench.apply(
            replace(self.editing.study, title=title or self.editing.study.title), "change of title"
        )

    def _set(self, name: str, text: str) -> None:
        self.editing.redefine(replace(self.editing.definition, **{name: text}), f"change of {name.replace('_', ' ')}")  # type: ignore[arg-type]

    def _with_mortality(self, definition: Definition, formula: str) -> Definition:
        return replace(definition, population_mortality=formula)
