import math

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sequela import InputError
from sequela.base.errors import Problems
from sequela.tabular import clipboard_text, csv_text, read_records, write_csv


@pytest.fixture
def records(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "table.csv").write_bytes(text.encode(encoding))
        return read_records(tmp_path / "table.csv", **options)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize(("delimiter", "ending"), [(",", "\n"), (";", "\r\n"), ("\t", "\r"), ("|", "\n")])
def test_any_encoding_delimiter_and_title(records, encoding, delimiter, ending):
    lines = ["Clinic data, 2024", "", "Name# Âge ", "Zoë#41", "#", "Name# Âge ", '"a,b;c" # 5.5']
    table = records(ending.join(lines).replace("#", delimiter), encoding)
    assert (table.header, table.row_numbers) == (("Name", "Âge"), (4, 7))
    assert (table.texts("name"), table.numbers("ÂGE", Problems()).tolist()) == (["Zoë", "a,b;c"], [41, 5.5])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a;b\n1,234;0,5\n", 1.234),
        ("a;b\n1.234;0.5\n", 1.234),
        ("a;b\n1,234;0.5\n", 1234),
        ("sep=;\na;b\n1.234,5;1\n", 1234.5),
        ('a,b\n"$1,234",1\n', 1234),
        ("a,b\n1.234,1\n", 1.234),
        ("a,b\n(3%),1\n", -0.03),
        ("a\n1e-05\n", 0.00001),
        ("a;b\n1,234;1\n", None),
        ("a;b\n1.234;0,5\n", None),
        ('a,b\n75.000,"0,5"\n', None),
        ("a,b\ninf,1\n", None),
        ("a,b\n1e999,1\n", None),
        ("a,b\nNA,1\n", None),
    ],
)
def test_numbers_follow_the_files_own_decimal_mark(records, text, expected):
    problems = Problems()
    (number,) = records(text).numbers("a", problems)
    assert (math.isnan(number) and len(problems) == 1) if expected is None else (number, problems) == (expected, [])


def test_a_last_row_of_totals_is_no_record(records):
    table = records("id,n\n1,2\n2,4\nTotal,6\nMean,3\n")
    assert table.texts("n") == ["2", "4"]
    assert [note.partition(", was")[0] for note in table.notes] == ['Row 4, "Total"', 'Row 5, "Mean"']
    assert records("sex,n\nTotal,2\nMen,1\nTotal,6\n").texts("n") == ["2", "1", "6"]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("常规治疗", "gbk"),
        ("男", "gbk"),
        ("通常の治療", "shift_jis"),
        ("치료", "euc_kr"),
        ("Лечение", "cp1251"),
        ("Müller", "cp850"),
        ("ZoÃ« MÃ¼ller, Zoë", "cp1252"),
    ],
)
def test_another_code_page_is_refused_and_not_garbled(records, name, encoding):
    with pytest.raises(InputError, match="CSV UTF-8"):
        records(f"name,n\n{name},1\n", encoding)


@pytest.mark.parametrize("name", ["Prevenção", "Määrä", "Größe", "à", "5 µg/m² ± 1", "———", "“É”", "Þórð"])
def test_western_text_is_not_taken_for_another_code_page(records, name):
    assert records(f"name,n\n{name},1\n", "cp1252").texts("name") == [name]


def test_problems_name_their_cells_and_are_capped(records):
    table, problems = records("id,age\n1,\n" + "2,old\n" * 30), Problems()
    table.numbers("age", problems, allow_missing=True)
    assert str(problems[0]) == 'table.csv, row 3, cell B3 (age): "old" is not a number. Enter a number.'
    assert len(problems) == 21 and problems[-1].fault.startswith("10 more rows")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a,b\n1,2\n3,1,234\n4,5\n", "row 3: the row has more fields"),
        ('a,b\n1,"2\n3,4\n', "row 2: a quoted value"),
        ("1,2\n3,4\n", "no row of headings"),
        ("a,b\n", "holds no table"),
        ("a,A\n1,2\n", "2 columns are headed"),
        ("x,y\n1,2\n", 'no column headed "a"'),
    ],
)
def test_a_doubtful_table_is_refused(records, text, words):
    with pytest.raises(InputError, match=words):
        records(text).texts("a")


def test_a_workbooks_sheet_is_found_by_its_headings(tmp_path):
    book = openpyxl.Workbook()
    for row in (["About", "this"], ["a", "b"]):
        book.active.append(row)
    sheet = book.create_sheet("People")
    for row in (["Title"], ["id", "hba1c"], [1, 0.07], [2, 6.5], [3, "=1+1"]):
        sheet.append(row)
    sheet["B3"].number_format = "0%"
    book.save(tmp_path / "table.xlsx")
    numbers, faults = read_records(tmp_path / "table.xlsx", expected=["HbA1c"]).parsed("hba1c", in_percent=True)
    assert numbers[:2].tolist() == [7, 6.5] and "no stored result" in faults[2].fault
    with pytest.raises(InputError, match="Did you mean People"):
        read_records(tmp_path / "table.xlsx", "Peple")


def test_names_stay_text_and_numbers_stay_numbers():
    row = ["=1+1", "@x", " +cmd", "-5", -0.1, None, math.nan, "a\tb"]
    assert csv_text([row]) == "'=1+1,'@x,' +cmd,-5,-0.1,,,a\tb\r\n"
    assert clipboard_text([row]) == "'=1+1\t'@x\t' +cmd\t-5\t-0.1\t\t\t\"a\tb\"\n"


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=5))
def test_written_numbers_come_back_exactly(tmp_path_factory, numbers):
    path = tmp_path_factory.mktemp("csv") / "table.csv"
    write_csv(path, ["id", "x"], enumerate(numbers))
    assert read_records(path).numbers("x", Problems()).tolist() == numbers


def test_someone_called_max_is_no_summary(records):
    assert len(records("name,sex,age\nAnn,F,50\nBob,M,60\nMax,M,70\nMean,,60\n")) == 3
