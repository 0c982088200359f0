"""What people do to a workbook."""

import datetime
import json

import openpyxl
import pytest
from openpyxl.styles import PatternFill

import sequela
from sequela import InputError
from sequela.documents.workbook.changes import Change
from sequela.documents.workbook.importing import import_workbook
from sequela.parameters.uncertainty import Uncertainty
from sequela.study.examples import example_names
from tests.documents.workbook.editing import DISCOUNT, FATALITY, beside, find, input_cell, place, table_rows

WILLINGNESS = "settings.willingness_to_pay"


def test_the_preview_gives_input_old_new_and_cell(study, book, imported):
    cell, table_cell = input_cell(book, "settings.horizon_years"), table_rows(book, "costs.statin")[2][2]
    cell.value, table_cell.value = "Lifetime", 950
    result = imported(book)
    label = study.inputs["costs.statin"].label
    assert result.changes == (
        Change("Time horizon", "20", "lifetime", place(cell), "settings.horizon_years"),
        Change(f"{label} (3-9)", "900", "950", place(table_cell), "costs.statin[3-9]"),
    )
    assert result.study == study.with_values({"settings.horizon_years": None, "costs.statin[3-9]": 950})


def test_deleted_sheets_and_rows_are_left_alone(book, imported):
    book["Settings"].delete_rows(find(book, DISCOUNT).row)
    book["Costs tables"].delete_rows(table_rows(book, "costs.statin")[2][0].row)
    book.remove(book["Data, posterior"])
    result = imported(book)
    said = "\n".join(result.left_alone)
    assert result.changes == ()
    for part in (f"Under Settings: {DISCOUNT}", "Every input under Utilities", "1 of the 3 cells", '"posterior"'):
        assert part in said


def test_hiding_filtering_merging_and_sheets_of_ones_own_change_nothing(book, imported):
    sheet, cell = book["Settings"], input_cell(book, DISCOUNT)
    cell.value = 0.04
    sheet.row_dimensions[cell.row].hidden = sheet.column_dimensions["B"].hidden = True
    sheet.auto_filter.add_filter_column(0, ["Time horizon"])
    sheet.insert_cols(3)
    sheet.merge_cells("B4:C4")
    sheet.merge_cells("A1:F1")
    sheet.sheet_state = "hidden"
    for row in range(40, 60):
        sheet.cell(row, 2).fill = PatternFill("solid", fgColor="FFFF00")
    own = book.create_sheet("Mine", 0)
    for row in (["Key", "Value"], ["my.rate", "=1/0"], ["Study title", None]):
        own.append(row)
    result = imported(book)
    assert [(change.address, change.new) for change in result.changes] == [(DISCOUNT, "0.04")]
    assert result.notes == ('Sheet "Mine" holds no inputs, so it was not read.',)


def test_numbers_and_words_as_people_type_them(book, imported):
    typed = {
        DISCOUNT: ("3%", 0.03),
        "settings.discount_outcomes": ("0,035", 0.035),
        WILLINGNESS: ("$1,234", 1234),
        "settings.population_size": ("12\u00a0500", 12500),
        "settings.half_cycle_correction": (True, True),
        "cohorts.age": ("55–64", ("55-64",)),
        "cohorts.smoker": (1, ("yes",)),
        "cohorts.hypertension": ("TRUE", ("yes",)),
        "cohorts.hba1c": ("8.5%", 8.5),
    }
    for key, (text, _) in typed.items():
        input_cell(book, key).value = text
    own = book.create_sheet("More")
    for row in (["Value", "Key"], ["(0.05)", "generic.hba1c_change"], ["−5", "generic.systolic_change"]):
        own.append(row)
    study = imported(book).study
    assert {key: study.value(key) for key in typed} == {key: value for key, (_, value) in typed.items()}
    assert (study.value("generic.hba1c_change"), study.value("generic.systolic_change")) == (-0.05, -5)


def test_a_percent_format_means_what_it_shows(book, imported):
    for key, number, code in (("cohorts.hba1c", 0.081, "0.0%"), (DISCOUNT, 0.04, "0%"), (WILLINGNESS, 7, '0"%"')):
        cell = input_cell(book, key)
        cell.value, cell.number_format = number, code
    study = imported(book).study
    assert [study.value(key) for key in ("cohorts.hba1c", DISCOUNT, WILLINGNESS)] == [8.1, 0.04, 7]


def test_bands_that_excel_made_into_dates_are_recovered(book, imported):
    for cell, day in (
        (table_rows(book, "costs.statin")[2][1], datetime.date(2026, 9, 3)),
        (table_rows(book, "nephropathy.esrd_hazard")[2][2], datetime.date(2014, 5, 1)),
    ):
        cell.value, cell.number_format = day, "d-mmm"
    assert imported(book).changes == ()


def test_a_choice_that_excel_made_into_a_date_is_recovered(imported):
    book = openpyxl.Workbook()
    for row in (["Scenario", "Changed key", "New value"], ["Children", "cohorts.age", datetime.date(2026, 5, 14)]):
        book.active.append(row)
    assert imported(book).study.scenarios["Children"]["cohorts.age"] == ("5-14",)


def test_all_problems_are_listed_with_their_cells(book, problems):
    faults = {
        input_cell(book, DISCOUNT): (None, "the cell is empty"),
        input_cell(book, "settings.discount_outcomes"): (3, "For 3 percent, write 3% or 0.03"),
        input_cell(book, WILLINGNESS): ("=2*3", "no stored result"),
        input_cell(book, "settings.population_size"): ("#REF!", "the error #REF!"),
        input_cell(book, "settings.horizon_years"): (datetime.date(2026, 1, 2), "the date 2026-01-02"),
        input_cell(book, "cohorts.total_cholesterol"): ("1,234", "could mean 1.234 or 1234"),
        input_cell(book, "cohorts.sex"): ("femal", "Did you mean female"),
        find(book, "cohorts.race"): ("cohorts.rase", "Did you mean cohorts.race"),
        find(book, "cohorts.smoker"): (None, "has no key"),
        table_rows(book, "costs.statin")[1][2]: (None, "the cell is empty"),
        table_rows(book, "costs.statin")[2][2]: ("lots", '"lots" is not a number'),
        table_rows(book, "costs.death")[1][1]: ("young", '"young" is not a label'),
        beside(find(book, "cholesterol.statin", "Strategies"), "New value"): ("maybe", "neither yes nor no"),
        input_cell(book, "cohorts.hba1c", "Distribution"): ("beta", "exactly one way"),
        book["Data, posterior"]["B5"]: (None, "it is empty"),
    }
    for cell, (content, _) in faults.items():
        cell.value = content
        cell.number_format = "d-mmm" if isinstance(content, datetime.date) else "General"
    found = problems(book)
    assert len(found) == len(faults)
    for cell, (_, words) in faults.items():
        assert any(each.startswith(place(cell)) and words in each for each in found), words


def test_formatting_hba1c_as_a_percentage_is_questioned(book, problems):
    input_cell(book, "cohorts.hba1c").number_format = "0%"
    assert "shows that as 725%" in problems(book)[0]


def test_a_value_given_twice_must_agree(book, problems):
    book.copy_worksheet(book["Settings"])
    cell = input_cell(book, DISCOUNT)
    cell.value = 0.01
    (problem,) = problems(book)
    assert "Settings Copy" in problem and place(cell) in problem


def test_lost_and_repeated_headings_are_problems(book, problems):
    find(book, "Value", "Settings").value = "Amount"
    find(book, "Default", "Cohorts").value = "value"
    found = "\n".join(problems(book))
    assert 'Sheet "Settings": its headings are missing' in found and 'a second column is headed "value"' in found


def test_bands_can_be_split_by_inserting_a_row(book, imported):
    sheet, last = book["Costs tables"], table_rows(book, "costs.statin")[-1]
    last[1].value = "10-19"
    sheet.insert_rows(last[0].row + 1)
    sheet.cell(last[0].row + 1, 2, "20 +"), sheet.cell(last[0].row + 1, 3, 5)
    result = imported(book)
    table = result.study.value("costs.statin")
    assert (table.axes[0].starts, table.array.tolist()) == ((0, 3, 10, 20), [1234.5, 900, 2000 / 3, 5])
    assert [change.new for change in result.changes] == ["bands 0-2, 3-9, 10-19, 20+", "5"]


def test_bands_with_a_gap_are_refused(book, problems):
    cell = table_rows(book, "costs.statin")[2][1]
    cell.value = "3-7"
    (problem,) = problems(book)
    assert problem.startswith(f"{place(cell)}: the band 3-7 is followed by 10+")


def test_strategies_can_be_added_renamed_changed_and_removed(study, book, imported):
    sheet = book["Strategies"]
    find(book, "Statin", "Strategies").value = "Statins for all"
    table_rows(book, "nephropathy.esrd_hazard")[1][3].value = 0.5
    sheet.delete_rows(find(book, "Smoking cessation", "Strategies").row)
    sheet.append([None, "New", f"{FATALITY}[55–64, Male]", "10%"])
    sheet.append([None, None, "cholesterol.statin", "Yes"])
    sheet.merge_cells(start_row=sheet.max_row - 1, end_row=sheet.max_row, start_column=2, end_column=2)
    sheet.cell(sheet.max_row + 2, 2, "Ask about these")
    result = imported(book)
    new = result.study
    assert new.strategy_names == (*study.strategy_names[:3], "Statins for all", "=1+1", "@x", "New")
    assert new.comparator == "Statins for all"
    assert dict(new.strategies[-1].changes) == {f"{FATALITY}[55-64,male]": 0.1, "cholesterol.statin": True}
    assert new.value("nephropathy.esrd_hazard[0-4]", "=1+1") == 0.5
    assert Change('Strategy "Smoking cessation"', "present", "removed", "") in result.changes
    assert "taken for a note" in result.notes[0]


def test_a_strategys_fault_that_only_the_study_can_see_names_its_cell(book, problems):
    sheet = book["Strategies"]
    sheet.append([None, "New", WILLINGNESS, 5])
    (problem,) = problems(book)
    assert f'Sheet "Strategies", cell D{sheet.max_row}' in problem and "the whole comparison" in problem


def test_two_comparators_are_refused(book, problems):
    beside(find(book, "Standard care", "Strategies"), "Comparator").value = "yes"
    assert "2 strategies are marked as the comparator" in problems(book)[0]


def test_title_uncertainty_and_data_can_be_edited(book, imported):
    book["Read me"]["B4"] = "Second draft"
    input_cell(book, DISCOUNT, "Distribution").value = "Fixed"
    for heading, content in (("Distribution", "Normal"), ("95% low", "6.5%"), ("95% high", 8)):
        input_cell(book, "cohorts.hba1c", heading).value = content
    book["Data, posterior"]["B5"] = 9
    result = imported(book)
    study = result.study
    assert (study.title, study.uncertainty_of(DISCOUNT), study.datasets["posterior"]["a"][0]) == (
        "Second draft",
        None,
        9,
    )
    assert study.uncertainty_of("cohorts.hba1c") == Uncertainty("normal", low=6.5, high=8)
    assert len(result.changes) == 4


def test_a_price_year_is_edited_beside_its_cost(study, tmp_path):
    (tmp_path / "own.csv").write_text("Key,Value,Price year\ncosts.death,See table,2015\n")
    assert import_workbook(study, tmp_path / "own.csv").study == study.with_values({"costs.death.price_year": 2015})


@pytest.mark.parametrize("where", ["record", "property"])
def test_a_newer_format_is_refused(book, problems, where):
    if where == "record":
        book["Record"].delete_rows(3, 99)
        book["Record"]["B2"] = json.dumps({"format_version": 3, "something": "new"})
    else:
        book.custom_doc_props["Sequela format"].value = "3"
    assert "written by a newer Sequela, in format 3" in problems(book)[0]


def test_an_edited_record_is_refused(book, problems):
    book["Record"]["B2"] = book["Record"]["B2"].value.replace('"names":[', '"names":[1,')
    assert "own record has been edited" in problems(book)[0]


def test_another_models_workbook_is_refused(some_sheets):
    other = next(each for each in map(sequela.load, example_names()) if each.model.name != "diabetes")
    with pytest.raises(InputError, match="holds inputs of the CDC-RTI"):
        import_workbook(other, some_sheets)
