"""Where a changed value comes from, out to a workbook and back."""

import pytest

import sequela
from sequela import InputError
from sequela.documents.workbook.changes import Change
from sequela.documents.workbook.importing import import_workbook
from sequela.tabular import Account
from tests.documents.workbook.editing import DISCOUNT, FATALITY, find, input_cell, place

HEADING = "Source of your value"
SOURCES = {
    DISCOUNT: "Results from Sequela 1.0, inputs 1a2b, no seed",
    FATALITY: "=Registry, 2025\r\ntable  2",
    "costs.death.price_year": "2010",
}


@pytest.fixture(scope="module")
def sourced():
    study = sequela.load("diabetes-2017").with_values({"cohorts.age": "55-64", "settings.horizon_years": 2})
    for key, text in SOURCES.items():
        study = study.with_source(key, text)
    return study


def test_both_workbooks_carry_sources_out_and_back(sourced, tmp_path):
    sourced.save(tmp_path / "inputs.xlsx")
    sourced.run().save(tmp_path / "results.xlsx")
    assert dict(sequela.load(tmp_path / "inputs.xlsx").sources) == SOURCES
    assert sequela.load(tmp_path / "results.xlsx") == sourced


def test_a_colleague_can_type_a_source(study, book, imported):
    cell = input_cell(book, DISCOUNT, HEADING)
    cell.value = " Finance office "
    result = imported(book)
    label = f"{study.inputs[DISCOUNT].label}: source"
    assert result.changes == (Change(label, "(none)", "Finance office", place(cell), DISCOUNT),)
    assert result.study == study.with_source(DISCOUNT, "Finance office")


def test_an_empty_cell_removes_a_source_but_a_deleted_column_leaves_it(study, book, some_sheets, tmp_path):
    sourced = study.with_source(DISCOUNT, "Finance office")
    assert import_workbook(sourced, some_sheets, Account({"bring_in": "everything"})).study == study
    book["Settings"].delete_cols(find(book, HEADING, "Settings").column)
    book.save(tmp_path / "edited.xlsx")
    result = import_workbook(sourced, tmp_path / "edited.xlsx", Account({"bring_in": "everything"}))
    assert result.study == sourced and f"sources of {DISCOUNT}" in result.left_alone[-1]


def test_any_row_of_a_tables_cells_can_give_its_source(study, tmp_path):
    def imported(*sources):
        rows = [f"{FATALITY}[75+,male];0.5;{source}" for source in sources]
        (tmp_path / "own.csv").write_text("\n".join([f"Key;Value;{HEADING}", *rows]))
        return import_workbook(study, tmp_path / "own.csv").study

    assert dict(imported("", "Registry", "").sources) == {FATALITY: "Registry"}
    with pytest.raises(InputError, match=f"C3.*the source of {FATALITY} is given a second time"):
        imported("Registry", "Survey")


def test_a_source_too_long_for_a_cell_is_refused_and_not_cut(study, tmp_path):
    with pytest.raises(InputError, match="Shorten it to 32,767"):
        study.with_source(DISCOUNT, "word " * 7000).save(tmp_path / "study.xlsx")
