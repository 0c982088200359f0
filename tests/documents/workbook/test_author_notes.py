import pytest

import sequela
from sequela import InputError
from sequela.documents.workbook.importing import import_workbook
from tests.documents.workbook.editing import find

NOTES = "=Price <r>per pharmacy, 2027\n\n  - check  the rebate ✓"


@pytest.mark.parametrize("name", ["study.sequela", "inputs.xlsx"])
def test_notes_go_out_and_come_back_as_they_were(tmp_path, name):
    study = sequela.load("cvd-risk").with_author_notes(NOTES.replace("\n", " \r\n"))
    study.save(tmp_path / name)
    assert sequela.load(tmp_path / name).author_notes == NOTES


def test_a_colleague_can_write_notes_and_a_workbook_without_the_row_leaves_them(study, book, imported, tmp_path):
    label = find(book, "Author's notes", "Read me")
    label.offset(column=1).value = "Checked by finance"
    result = imported(book)
    assert [(each.input, each.new) for each in result.changes] == [("Author's notes", "Checked by finance")]
    book["Read me"].delete_rows(label.row)
    book.save(tmp_path / "without.xlsx")
    assert import_workbook(result.study, tmp_path / "without.xlsx").study == result.study


def test_notes_written_since_the_export_stay_unless_the_colleague_s_are_taken(study, book, tmp_path):
    later = study.with_author_notes("Ask the pharmacy")
    book.save(tmp_path / "back.xlsx")
    assert import_workbook(later, tmp_path / "back.xlsx").study == later
    find(book, "Author's notes", "Read me").offset(column=1).value = "Checked by finance"
    book.save(tmp_path / "back.xlsx")
    result = import_workbook(later, tmp_path / "back.xlsx")
    assert result.study == later and [each.is_conflict for each in result.changes] == [True]
    assert result.study_with(result.changes).author_notes == "Checked by finance"


def test_notes_that_no_cell_could_hold_are_refused(study):
    with pytest.raises(InputError, match="40,000 characters"):
        study.with_author_notes("x" * 40_000)
