"""What the model adds up, and how."""

from collections.abc import Mapping
from dataclasses import replace

from sequela.study import building
from sequela.study.own.definition import Definition
from sequela.study.own.parts import CHOOSE_ROLES, COUNTINGS, TIMINGS, OutcomeRule
from sequela.study.study import Study
from sequela_app.window.editor.lists.listing import NAME, Listing, ListPage
from sequela_app.window.editor.parts.cells import Cell, choice_cell, chosen_option, text_cell
from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.widgets.controls import Banner, button

ROLE, COUNTED, TIMING, RATE, SINGULAR = "Role", "People are counted", "Discounted at", "Discount rate", "One of them is"
INTRODUCTION = (
    "What the model adds up. Strategies are compared by their costs and by one effect, such as QALYs or DALYs. "
    "Add others, such as deaths or admissions, to have them counted."
)
ROLES = {
    "cost": "A cost",
    "effect": "The effect: more is better",
    "minimized": "The effect: less is better",
    "other": "Only reported",
}


class OutcomesGrid(Listing):
    thing = "outcome"

    def listed(self, study: Study) -> list[str]:
        return [each.name for each in building.definition_of(study).outcomes]

    def columns(self) -> Mapping[str, int]:
        return {NAME: 200, ROLE: 210, COUNTED: 160, TIMING: 160, RATE: 200, SINGULAR: 170}

    def shown(self, name: str, key: str) -> Cell:
        rule = self.editing.definition.outcome_named(name)
        assert rule is not None
        usual = self.editing.study.values.number(f"settings.discount_{'costs' if rule.role == 'cost' else 'outcomes'}")
        counted = "The trapezoid is the mean of a cycle's start and end: the half-cycle correction."
        return {
            NAME: text_cell(name),
            ROLE: choice_cell(ROLES, "minimized" if rule.role == "effect" and rule.minimized else rule.role),
            COUNTED: choice_cell(COUNTINGS, rule.counting, f"{counted} One-off rewards always count in full."),
            TIMING: choice_cell(TIMINGS, rule.discounted_at, "The time within a cycle to which its rewards belong."),
            RATE: replace(text_cell(rule.discount_rate, f"{100 * usual:g}%, from the settings"), formula_at=""),
            SINGULAR: text_cell(rule.singular, self.editing.study.terms.effect * (rule.role == "effect")),
        }[key]

    def with_row(self, study: Study, name: str, texts: Mapping[str, str]) -> Study:
        definition = building.definition_of(study)
        rule = definition.outcome_named(name or texts[NAME]) or OutcomeRule(texts[NAME])
        if texts.get(ROLE):
            definition, role = _without_doubt(definition), chosen_option(ROLES, texts[ROLE], rule.name)
            rule = replace(rule, role="effect" if role == "minimized" else role, minimized=role == "minimized")
        rule = replace(
            rule,
            name=texts.get(NAME, rule.name),
            counting=chosen_option(COUNTINGS, texts.get(COUNTED) or rule.counting, rule.name),
            discounted_at=chosen_option(TIMINGS, texts.get(TIMING) or rule.discounted_at, rule.name),
            discount_rate=texts.get(RATE, rule.discount_rate),
            singular=texts.get(SINGULAR, rule.singular),
        )
        return building.with_definition(study, definition.with_outcome(rule, replacing=name))

    def without(self, study: Study, name: str) -> Study:
        self.editing.workbench.announced.emit(f"Removed {name}, with all its rewards. Undo brings them back.")
        return building.with_definition(study, building.definition_of(study).without_outcome(name))


class OutcomesPage(ListPage):
    def __init__(self, editing: Editing) -> None:
        super().__init__(OutcomesGrid(editing, "Outcomes"), INTRODUCTION)
        self.question = Banner("caution", button("They are right", self._settle))
        self.column.insertWidget(1, self.question)

    def refresh(self) -> None:
        super().refresh()
        self.question.say(doubt_about_roles(self.editing.definition))

    def _settle(self) -> None:
        self.editing.redefine(_without_doubt(self.editing.definition), "confirming of the outcomes")


def doubt_about_roles(definition: Definition) -> str:
    """The note of an import that had to guess them."""
    return next((line for line in definition.notes.splitlines() if line.endswith(CHOOSE_ROLES)), "")


def _without_doubt(definition: Definition) -> Definition:
    lines = definition.notes.splitlines()
    return replace(definition, notes="\n".join(line for line in lines if not line.endswith(CHOOSE_ROLES)))
