"""The strategies that are compared, with the choices and switches that set them apart."""

from collections.abc import Mapping

from PySide6.QtWidgets import QLineEdit

from sequela.base.errors import InputError, Problem
from sequela.parameters.address import owned
from sequela.parameters.declaration import Kind, Parameter
from sequela.study import building
from sequela.study.own.parts import Number
from sequela.study.strategy import AS_SHARED
from sequela.study.study import Study
from sequela_app.window.editor.lists.listing import NAME, Listing, ListPage
from sequela_app.window.editor.lists.numbers import ANSWERS
from sequela_app.window.editor.parts import naming
from sequela_app.window.editor.parts.cells import Cell, choice_cell, chosen_option, text_cell
from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.inputs.wording import value_shown
from sequela_app.window.state.draft import key_of
from sequela_app.window.widgets.controls import button

COMPARATOR, OTHERS, MOST_CHOICES = "Comparator", "Its own numbers", 12
INTRODUCTION = (
    "Strategies share the model, and differ in a decision's branch or in their numbers. A treatment is a strategy "
    "with a switch of its own, which formulas read as in IF(treated, rr, 1)."
)


class StrategiesGrid(Listing):
    thing = "strategy"

    def listed(self, study: Study) -> list[str]:
        return list(study.strategy_names)

    def columns(self) -> Mapping[str, int]:
        return {NAME: 240, COMPARATOR: 96, **dict.fromkeys(self._choices(self.editing.study), 190), OTHERS: 400}

    def shown(self, name: str, key: str) -> Cell:
        study = self.editing.study
        choices = self._choices(study)
        if key == NAME:
            return text_cell(name)
        if key == COMPARATOR:
            return choice_cell(ANSWERS, "Yes" if name == study.comparator else "No")
        if key in choices:
            shown = value_shown(choices[key], study.value(choices[key].key, name))
            return choice_cell(_options(choices[key]), shown)
        own = next(dict.fromkeys(map(key_of, each.changes)) for each in study.strategies if each.name == name)
        others = [study.inputs[each] for each in own if study.inputs[each] not in choices.values()]
        text = "; ".join(f"{each.label}: {value_shown(each, study.value(each.key, name), 6)}" for each in others)
        return Cell(text or "None. Set them in Numbers…", tone="" if text else "faint", help=text)

    def act(self, row: int, column: int) -> None:
        self.editing.wanted.emit("model:numbers")

    def with_row(self, study: Study, name: str, texts: Mapping[str, str]) -> Study:
        new = texts.get(NAME, name)
        study = study.with_strategy_renamed(name, new) if name else _with_new_strategy(study, new)
        for key, parameter in self._choices(study).items():
            if texts.get(key):
                chosen = chosen_option(_options(parameter), texts[key], new)
                is_shared = chosen == value_shown(parameter, study.values[parameter.key])
                study = study.with_values({owned(parameter.key, new): AS_SHARED if is_shared else chosen})
        return study.with_comparator(new) if texts.get(COMPARATOR, "").lower() == "yes" else study

    def without(self, study: Study, name: str) -> Study:
        return study.without_strategy(name)

    def _choices(self, study: Study) -> dict[str, Parameter]:
        """By their columns' keys."""
        own = (each for key, each in study.inputs.items() if not key.startswith("settings."))
        choices = [each for each in own if each.kind in (Kind.CHOICE, Kind.FLAG)][:MOST_CHOICES]
        labels = [each.label for each in choices]
        return {f"@{each.label if labels.count(each.label) == 1 else each.place}": each for each in choices}


def _options(parameter: Parameter) -> dict[str, str]:
    return {option.label: option.label for option in parameter.options} or ANSWERS


def ask_treatment(editing: Editing) -> None:
    """A new strategy, with a number that is yes in it alone."""
    title, switch = QLineEdit(), QLineEdit(naming.unused("treated", editing.definition.named))

    def take() -> None:
        name, number = title.text().strip(), Number(switch.text().strip(), unit="switch")
        study = building.with_definition(editing.study, naming.with_new(editing.definition, number))
        study = _with_new_strategy(study, name).with_values({owned(number.name.lower(), name): True})
        editing.workbench.apply(study, "new strategy")
        editing.show_strategy(name)

    text = (
        "It shares the model with the other strategies, but a switch is 1 in it and 0 in them. Use the switch wherever "
        "the treatment makes a difference: IF(treated, 0.7, 1) as a ratio, or treated * 1200 as a cost."
    )
    fields = [("Strategy's name", title), ("Switch's name", switch)]
    naming.ask_until_taken(editing.workbench.window, "Add a treatment", text, fields, take)


def _with_new_strategy(study: Study, name: str) -> Study:
    if name in study.strategy_names:
        raise InputError(Problem(name, "another strategy has this name", "Give it its own."))
    return study.with_strategy(name, {})


def strategies_page(editing: Editing) -> ListPage:
    def every_policy() -> None:
        editing.workbench.apply(building.with_every_policy(editing.study), "strategy for every policy")

    policies = button("One for every policy", lambda: editing.attempt(every_policy))
    policies.setToolTip("Replace them with a strategy for each way of taking the tree's decisions")
    return ListPage(
        StrategiesGrid(editing, "Strategies"),
        INTRODUCTION,
        button("Add a treatment…", lambda: ask_treatment(editing)),
        policies,
    )
