"""The model's named numbers, with a column for each strategy that may set its own."""

import re
from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from sequela.base.errors import InputError, Problem
from sequela.decision.spreads import FAMILY_LABELS
from sequela.parameters.address import owned
from sequela.parameters.text import number_text
from sequela.study import building
from sequela.study.own.parts import Number
from sequela.study.strategy import AS_SHARED
from sequela.study.study import Study
from sequela_app.window.analyses.distribution_editor import DistributionEditor
from sequela_app.window.editor.lists.covariance import ask_covariance
from sequela_app.window.editor.lists.listing import NAME, USES, Listing, ListPage, with_renaming
from sequela_app.window.editor.parts import naming
from sequela_app.window.editor.parts.cells import Cell, choice_cell, chosen_option, text_cell
from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.inputs.wording import value_shown
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import button

VALUE, UNIT, ABOUT, DISTRIBUTION, SOURCE, STATUS = "Value", "Unit", "Description", "Distribution", "Source", "Status"
RANGE = "Range"
STATUSES = {"assumed": "Assumed", "published": "Published", "derived": "Derived"}
ANSWERS = {"No": "No", "Yes": "Yes"}
INTRODUCTION = (
    "Formulas use these by name, and analyses vary them. To make a strategy differ, type its own value in its column. "
    "Rows can be pasted from Excel."
)


class NumbersGrid(Listing):
    thing = "number"

    def listed(self, study: Study) -> list[str]:
        """Names that formulas use and nothing defines are listed too, ready for their values."""
        definition = building.definition_of(study)
        missing = naming.undefined(definition, {formula for _, formula in definition.all_formulas()})
        return [*(each.name for each in definition.numbers), *missing]

    def columns(self) -> Mapping[str, int]:
        names = self.editing.study.strategy_names
        measure = self.fontMetrics().horizontalAdvance
        own = {f"@{name}": min(max(measure(name) + 18, 70), 130) for name in names if len(names) > 1}
        return {
            NAME: 170,
            VALUE: 84,
            UNIT: 122,
            ABOUT: 220,
            **own,
            DISTRIBUTION: 104,
            RANGE: 100,
            SOURCE: 150,
            STATUS: 92,
            USES: 70,
        }

    def shown(self, name: str, key: str) -> Cell:
        study, number = self.editing.study, self.editing.definition.named.get(name.lower())
        if not isinstance(number, Number):
            help_text = "A formula uses this name, but it has no value yet."
            return {NAME: Cell(name, tone="fault", help=help_text), VALUE: Cell("", "", tone="fault")}.get(key, Cell())
        parameter = study.inputs[name.lower()]
        is_as_declared = study.values[parameter.key] == parameter.default
        if key == VALUE or key.startswith("@"):
            strategy = next((each for each in study.strategies if f"@{each.name}" == key), None)
            value = study.value(parameter.key, strategy.name if strategy else None)
            text, is_own = value_shown(parameter, value), strategy is None or parameter.key in strategy.changes
            options = ANSWERS if number.unit == "switch" else None
            return Cell(
                value_shown(parameter, value, 8) + "  ▾" * bool(options),
                text.replace(",", "") if is_own else "",
                options,
                tone="" if strategy is None else "changed" if is_own else "faint",
                is_number=True,
                help="" if is_own else "It follows the shared value.",
            )
        if key == DISTRIBUTION:
            return self._distribution(number)
        limits = " to ".join(number_text(each) for each in (number.low, number.high) if each is not None)
        return {
            NAME: text_cell(name),
            UNIT: choice_cell(naming.UNIT_LABELS, number.unit),
            RANGE: text_cell(
                limits, help_text="For a tornado, as in 0.1 to 0.3. Without one, its distribution gives it."
            ),
            ABOUT: text_cell(number.label),
            SOURCE: text_cell(study.sources.get(parameter.key) or number.source * is_as_declared),
            STATUS: choice_cell(STATUSES, number.status if is_as_declared else "assumed"),
        }[key]

    def with_row(self, study: Study, name: str, texts: Mapping[str, str]) -> Study:
        definition = building.definition_of(study)
        if name.lower() in definition.named:
            study, name = with_renaming(study, name, texts)
        else:
            name = name or texts[NAME]
            new = Number(name, unit=naming.likely_unit(name, texts.get(VALUE, "")))
            study = building.with_definition(study, naming.with_new(definition, new))
        study = _with_declaration(study, name, texts)
        for key, text in texts.items():
            if key.startswith("@"):
                number = building.definition_of(study).named[name.lower()]
                assert isinstance(number, Number)
                value = naming.typed_value(study, number, text) if text else study.values[name.lower()]
                own = AS_SHARED if value == study.values[name.lower()] else value
                study = study.with_values({owned(name.lower(), key[1:]): own})
        return study

    def act(self, row: int, column: int) -> None:
        number = self.editing.definition.named.get(self.names[row].lower())
        if self.keys[column] == DISTRIBUTION and isinstance(number, Number):
            if self._block(number.name):
                ask_covariance(self.editing, self._block(number.name))
            elif number.unit != "switch":
                ask_distribution(self.editing, number.name.lower())
        else:
            super().act(row, column)

    def edit_distribution(self) -> None:
        if not self._chosen():
            self.complaint.say("First select a number.")
        for row in self.chosen_rows()[:1]:
            self.act(row, self.keys.index(DISTRIBUTION))

    def draw_together(self) -> None:
        names = list(dict.fromkeys(each for name in self._chosen() for each in self._block(name) or (name,)))
        if len(names) < 2:
            self.complaint.say(
                "First select two or more numbers, such as a regression's coefficients, with Ctrl or Shift."
            )
        else:
            ask_covariance(self.editing, names)

    def _chosen(self) -> list[str]:
        return [
            name for row in self.chosen_rows() if (name := self.names[row]).lower() in self.editing.definition.named
        ]

    def _block(self, name: str) -> tuple[str, ...]:
        blocks = self.editing.definition.joint
        return next((each.names for each in blocks if name.lower() in map(str.lower, each.names)), ())

    def _distribution(self, number: Number) -> Cell:
        uncertainty = self.editing.study.uncertainty_of(number.name.lower())
        text = "Jointly normal" if self._block(number.name) else uncertainty and FAMILY_LABELS[uncertainty.distribution]
        if number.unit == "switch":
            return Cell()
        return Cell(
            f"{text or 'Fixed'}…", tone="" if text else "faint", help="Press Enter or double-click to change it."
        )


def _with_declaration(study: Study, name: str, texts: Mapping[str, str]) -> Study:
    """A source vouches only for the value that it was given with, so another value is a change from that one."""
    definition, key = building.definition_of(study), name.lower()
    number, current = definition.named[key], study.values[key]
    assert isinstance(number, Number) and isinstance(current, int | float)
    number = replace(number, label=texts.get(ABOUT, number.label))
    if texts.get(UNIT):
        number = replace(number, unit=chosen_option(naming.UNIT_LABELS, texts[UNIT], name))
    elif texts.get(VALUE, "").lower() in naming.YES_OR_NO:
        number = replace(number, unit="switch")
    if texts.get(VALUE) == "":
        raise InputError(Problem(name, "it needs a value", "Enter one, or remove the whole row."))
    value = naming.typed_value(study, number, texts[VALUE]) if VALUE in texts else float(current)
    if RANGE in texts:
        number = _with_range(number, texts[RANGE], study)
    if SOURCE in texts or STATUS in texts:
        is_vouched_for = value == number.value
        source = texts.get(SOURCE, study.sources.get(key) or number.source * is_vouched_for)
        status = chosen_option(STATUSES, texts.get(STATUS) or (number.status if is_vouched_for else "assumed"), name)
        number, study = replace(number, value=value, source=source, status=status), study.with_source(key, "")
    elif not number.source:
        number = replace(number, value=value)
    return building.with_definition(study, definition.with_named(number)).with_values({key: value})


def _with_range(number: Number, text: str, study: Study) -> Number:
    if not text:
        return replace(number, low=None, high=None)
    limits = re.split(r"\s*(?:to|;|–|(?<=[\d% ])-(?= )|(?<=[\d%])-)\s*", text)
    if len(limits) != 2:
        raise InputError(Problem(number.name, f'"{text}" is not a range', "Write it as in 0.1 to 0.3."))
    low, high = (naming.typed_value(study, number, each) for each in limits)
    return replace(number, low=low, high=high)


class _InADialog(DistributionEditor):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter must not close the dialog, which may be about to say that the entry is refused."""
        event.setAccepted(event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter))


def ask_distribution(editing: Editing, key: str) -> None:
    editor = _InADialog(editing.workbench)
    editor.setMinimumHeight(min(520, editing.workbench.window.height() - 150))

    def show() -> None:
        editor.show_input(key)

    show()
    editing.workbench.changed.connect(show)
    dialogs.ask(editing.workbench.window, "How uncertain is it?", "", ["Close"], editor, width=820)
    editing.workbench.changed.disconnect(show)


def numbers_page(editing: Editing) -> ListPage:
    grid = NumbersGrid(editing, "Numbers")
    tools = button("Distribution…", grid.edit_distribution), button("Draw together…", grid.draw_together)
    tools[1].setToolTip("Make the selected numbers jointly normal, with a covariance matrix")
    return ListPage(grid, INTRODUCTION, *tools)
