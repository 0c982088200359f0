"""The model's named formulas, and its outcomes."""

from collections.abc import Mapping
from dataclasses import replace

from sequela.study import building
from sequela.study.own.parts import COUNTINGS, TIMINGS, Formula, OutcomeRule
from sequela.study.study import Study
from sequela_app.window.editor.lists.listing import NAME, USES, Listing, ListPage, with_renaming
from sequela_app.window.editor.parts import naming
from sequela_app.window.editor.parts.cells import Cell, choice_cell, chosen_option, text_cell
from sequela_app.window.editor.parts.editing import Editing

FORMULA, VALUE, NOTES = "Formula", "Value", "Notes"
ROLE, COUNTED, TIMING, RATE, SINGULAR = "Role", "People are counted", "Discounted at", "Discount rate", "One of them is"
ROLES = {
    "cost": "A cost",
    "effect": "The effect: more is better",
    "minimized": "The effect: less is better",
    "other": "Only reported",
}


class FormulasGrid(Listing):
    thing = "formula"

    def listed(self, study: Study) -> list[str]:
        return [each.name for each in building.definition_of(study).formulas]

    def columns(self) -> Mapping[str, int]:
        return {NAME: 170, FORMULA: 420, VALUE: 350, NOTES: 280, USES: 70}

    def shown(self, name: str, key: str) -> Cell:
        item = self.editing.definition.named[name.lower()]
        assert isinstance(item, Formula)
        if key == VALUE:
            reading = self.editing.workings.value(item.formula)
            return Cell(reading.text, tone="fault" if reading.number is None else "", help=reading.text)
        return {
            NAME: text_cell(name),
            FORMULA: replace(text_cell(item.formula), formula_at=""),
            NOTES: text_cell(item.notes),
        }[key]

    def with_row(self, study: Study, name: str, texts: Mapping[str, str]) -> Study:
        if name:
            study, name = with_renaming(study, name, texts)
            definition = building.definition_of(study)
        else:
            definition = naming.with_new(building.definition_of(study), Formula(name := texts[NAME]))
        item = definition.named[name.lower()]
        assert isinstance(item, Formula)
        item = replace(item, formula=texts.get(FORMULA, item.formula), notes=texts.get(NOTES, item.notes))
        return building.with_definition(study, definition.with_named(item))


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
            role = chosen_option(ROLES, texts[ROLE], rule.name)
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


def formulas_page(editing: Editing) -> ListPage:
    about = (
        "Name a formula that is long, or is used more than once. Write it as in Excel, with your own names and the "
        "clocks cycle, time, age and state_time. A new name takes effect everywhere."
    )
    return ListPage(FormulasGrid(editing, "Formulas"), about)


def outcomes_page(editing: Editing) -> ListPage:
    about = (
        "What the model adds up. Strategies are compared by their costs and by one effect, such as QALYs or DALYs. "
        "Add others, such as deaths or admissions, to have them counted."
    )
    return ListPage(OutcomesGrid(editing, "Outcomes"), about)
