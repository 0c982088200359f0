"""The model's named formulas."""

from collections.abc import Mapping
from dataclasses import replace

from sequela.study import building
from sequela.study.own.parts import Formula
from sequela.study.study import Study
from sequela_app.window.editor.lists.listing import NAME, USES, Listing, ListPage, with_renaming
from sequela_app.window.editor.parts import naming
from sequela_app.window.editor.parts.cells import Cell, text_cell
from sequela_app.window.editor.parts.editing import Editing

FORMULA, VALUE, NOTES = "Formula", "Value", "Notes"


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


def formulas_page(editing: Editing) -> ListPage:
    about = (
        "Name a formula that is long, or is used more than once. Write it as in Excel, with your own names and the "
        "clocks cycle, time, age and state_time. A new name takes effect everywhere."
    )
    return ListPage(FormulasGrid(editing, "Formulas"), about)
