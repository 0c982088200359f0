"""The same table, saved by other programs."""

import shutil
import subprocess
from datetime import date

import openpyxl
import pandas as pd
import pyreadstat
import pytest
import xlsxwriter

from sequela import InputError, load
from sequela.documents.workbook.importing import import_workbook
from sequela.tabular import limits, people, read_fields, read_records, xlsx
from sequela.tabular.book import read_book
from sequela.tabular.sheet import Percent, Unreadable
from tests.tabular.archives import write_binary_workbook

FIELDS = (people.AGE, people.SEX, people.SMOKER)
CODED = pd.DataFrame({"age": [55.0, 80.0, 999.0], "sex": [2, 1, 1], "smoker": [3, 1, 9]})
LABELS = {
    "age": {80: "80 and over", 999: "Refused"},
    "sex": {1: "Male", 2: "Female"},
    "smoker": {1: "Every day", 3: "Not at all", 9: "Don't know"},
}


def values(path):
    reading = read_fields(path, FIELDS)
    return [str(reading[field.key].tolist()) for field in FIELDS]


@pytest.mark.parametrize(("suffix", "write"), [("dta", pyreadstat.write_dta), ("sav", pyreadstat.write_sav)])
def test_codes_are_read_by_their_labels(tmp_path, suffix, write, monkeypatch):
    write(CODED, path := tmp_path / f"Zoë.{suffix}", variable_value_labels=LABELS)
    assert values(path) == ["[55.0, 80.0, nan]", "[1.0, 0.0, 0.0]", "[0.0, 1.0, nan]"]
    monkeypatch.setattr(limits, "FILLED_CELLS", 8)
    with pytest.raises(InputError, match="limit of 8 cells"):
        values(path)
    path.write_bytes(path.read_bytes()[:200])
    with pytest.raises(InputError, match="could not be read as"):
        values(path)


def test_nhanes_as_it_is_distributed(tmp_path):
    frame = CODED.astype(float).set_axis(["RIDAGEYR", "RIAGENDR", "SMQ040"], axis=1)
    pyreadstat.write_xport(frame, tmp_path / "DEMO.XPT", file_format_version=5)
    assert values(tmp_path / "DEMO.XPT") == ["[55.0, 80.0, nan]", "[1.0, 0.0, 0.0]", "[0.0, 1.0, nan]"]


def test_a_binary_workbook(tmp_path):
    write_binary_workbook(tmp_path / "people.xlsb", [["age", "sex", "smoker"], [55.0, "F", "no"], [61.5, "M", "yes"]])
    assert values(tmp_path / "people.xlsb") == ["[55.0, 61.5]", "[1.0, 0.0]", "[0.0, 1.0]"]


MARKED = [["a", "b", "c"], [Percent(0.07), Percent(0.07), 0.07], [1.0, "#DIV/0!", 2.0], ["#DIV/0!"]]
KINDS = [[str, str, str], [Percent, Percent, float], [float, Unreadable, float], [Unreadable]]


def kinds_in(path):
    return [list(map(type, row.values())) for row in read_book(path).sheets[-1].rows.values()]


def test_its_percentages_and_errors(tmp_path):
    write_binary_workbook(tmp_path / "marked.xlsb", MARKED)
    assert kinds_in(tmp_path / "marked.xlsb") == KINDS


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_workbooks_that_libreoffice_saves(tmp_path, suffix):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    book, study = openpyxl.Workbook(), load("gonorrhea-burden").with_values({"pid.cost": 1234.5})
    for number, row in enumerate([["Clinic"], [], ["age", "seen"], [55, date(2024, 5, 1)], ["=6*10", True]], 2):
        for column, content in enumerate(row, 3):
            book.active.cell(number, column, content)
    marked = book.create_sheet("Marked")
    for number, row in enumerate(MARKED, 4):
        for column, content in enumerate(row, 2):
            cell = marked.cell(number, column, "=1/0" if content == "#DIV/0!" else content)
            cell.number_format = "0.0%" if isinstance(content, Percent) else "General"
    book.save(tmp_path / "people.xlsx")
    study.save(tmp_path / "study.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    words = ["soffice", profile, "--headless", "--convert-to", suffix, "people.xlsx", "study.xlsx"]
    subprocess.run(words, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    assert kinds_in(tmp_path / f"people.{suffix}") == KINDS
    records = read_records(tmp_path / f"people.{suffix}")
    assert (records.contents("age"), records.texts("seen")[0]) == ([55, 60], "2024-05-01")
    assert "cell C5" in records.place(0, "age")
    assert import_workbook(load("gonorrhea-burden"), tmp_path / f"study.{suffix}").study == study
    content = (tmp_path / f"people.{suffix}").read_bytes()
    (tmp_path / f"cut.{suffix}").write_bytes(content[: len(content) // 2])
    with pytest.raises(InputError):
        read_records(tmp_path / f"cut.{suffix}")


@pytest.mark.parametrize("constant_memory", [False, True])
def test_the_quick_way_through_plain_rows_reads_what_the_xml_parser_does(tmp_path, monkeypatch, constant_memory):
    with xlsxwriter.Workbook(tmp_path / "mixed.xlsx", {"constant_memory": constant_memory}) as book:
        sheet, percent = book.add_worksheet(), book.add_format({"num_format": "0%"})
        for row in range(300):
            sheet.write_row(row, 0, [row / 7, f"é{row}", -1e-9 * row, *([True, "a & b_x0041_"] * (row % 40 == 0))])
            sheet.write(row, 6, 0.07 if row % 3 else None, percent)
    monkeypatch.setattr(xlsx, "_CHUNK_BYTES", 1000)
    quick = read_book(tmp_path / "mixed.xlsx").sheets[0].rows
    monkeypatch.setattr(xlsx.Package, "_plain_rows", lambda self, xml: {})
    slow = read_book(tmp_path / "mixed.xlsx").sheets[0].rows
    assert quick == slow and len(quick) == 300 and type(quick[200][7]) is type(slow[200][7]) is not float
