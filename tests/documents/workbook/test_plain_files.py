"""Users' own lists and tables, which Sequela did not write."""

import openpyxl
import pytest
import xlsxwriter

from sequela import InputError, load
from sequela.documents.workbook.importing import import_table, import_workbook
from tests.documents.workbook.editing import DISCOUNT, FATALITY


@pytest.fixture
def csv(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "own.csv").write_bytes(text.encode(encoding))
        return tmp_path / "own.csv"

    return write


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_list_with_semicolons_and_decimal_commas(study, csv, encoding):
    text = f"Révision\r\n\r\nKEY; value\r\n{DISCOUNT};0,04\r\ncohorts.hba1c;7,125\r\ncohorts.age;55–64\r\n"
    result = import_workbook(study, csv(text, encoding))
    assert result.study == study.with_values({DISCOUNT: 0.04, "cohorts.hba1c": 7.125, "cohorts.age": "55-64"})
    assert "the strategies" in result.left_alone[-1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"Key,Value\n{DISCOUNT},0,04\n", "more fields than the header"),
        (f"Key;Value\n{DISCOUNT};0,04\nsettings.willingness_to_pay;50.000\n", "could mean 50000 or 50.000"),
        ("Key,Value\nsettings.discount,0.04\n", "no such input"),
        ("Key,Value\ncosts.statin[4-5],1\n", 'it has no "4-5"'),
        ("Name,Age\nA,3\n", "holds no inputs"),
    ],
)
def test_a_doubtful_list_is_refused(study, csv, text, words):
    with pytest.raises(InputError, match=words):
        import_workbook(study, csv(text))


def test_a_minimal_macro_workbook_with_formulas(study, tmp_path):
    def write(result):
        with xlsxwriter.Workbook(tmp_path / "own.xlsm") as book:
            sheet = book.add_worksheet()
            sheet.write_row(2, 1, ["Key", "Value"])
            sheet.write(3, 1, DISCOUNT)
            sheet.write_formula(3, 2, "=1/50", None, result)
        return tmp_path / "own.xlsm"

    assert import_workbook(study, write(0.02)).study == study.with_values({DISCOUNT: 0.02})
    with pytest.raises(InputError, match="does not say which model"):
        load(write(0.02))
    with pytest.raises(InputError, match=r"cell C4.*no stored result"):
        import_workbook(study, write(0))  # what a program that cannot calculate stores


@pytest.mark.parametrize(
    "text",
    [
        "Fatality\n\nAge,Female,Male,Note\n75+,0.4,30%,new\n55–64,0.2,0.1,\nTotal,0.6,0.4,\nSource: ours\n",
        "sex;age;value\nmale;55-64;0,1\nfemale;55-64;0,2\nMale;75+;0,3\nFemale;75+;0,4\n",
        "Age band\tmale\tfemale\n55\t0.1\t0.2\n75\t0.3\t0.4\n",
    ],
)
def test_some_rows_of_a_table_in_any_layout(study, csv, text):
    cells = {"55-64,male": 0.1, "55-64,female": 0.2, "75+,male": 0.3, "75+,female": 0.4}
    result = import_table(study, FATALITY, csv(text))
    assert result.study == study.with_values({f"{FATALITY}[{cell}]": number for cell, number in cells.items()})
    assert len(result.changes) == 4 and result.left_alone[0].startswith("6 of the 10 cells")


@pytest.mark.parametrize("text", ["Years,Cost\n0-4,$1\n14-May,2\n15+,3\n", "year,value\n0,1\n5,2\n15,3\n"])
def test_a_table_in_new_bands(study, csv, text):
    expected = study.with_values({"costs.statin": {"bands": [0, 5, 15], "values": [1, 2, 3]}})
    assert import_table(study, "costs.statin", csv(text)).study == expected


def test_a_year_is_added_to_a_table_of_years(study, csv):
    before = study.value("costs.price_index").axes[0].starts
    after = import_table(study, "costs.price_index", csv("Year,Value\n2040,900\n")).study.value("costs.price_index")
    assert (after.axes[0].starts, after.array[-1]) == ((*before, 2040), 900)


def test_a_table_for_one_strategy(study, csv):
    result = import_table(study, FATALITY, csv("Age,Male\n75+,0.9\n"), strategy="=1+1")
    changes = {**study.strategies[5].changes, f"{FATALITY}[75+,male]": 0.9}
    assert result.study == study.with_strategy("=1+1", changes)
    assert [change.cell for change in result.changes] == ["own.csv, row 2, cell B2"]


def test_a_sheet_with_merged_headings_on_two_rows(study, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Costs")
    for row in (["Age", "Male", None, "Female"], [None, "White", "Black", "Asian"], ["0+", 1, 2, 3]):
        sheet.append(row)
    sheet.merge_cells("A1:A2")
    sheet.merge_cells("B1:C1")
    book.save(tmp_path / "own.xlsx")
    changes = import_table(study, "costs.normal_medical", tmp_path / "own.xlsx").changes
    cells = ["male,white", "male,black", "female,asian"]
    assert [(each.address, each.new) for each in changes] == [
        (f"costs.normal_medical[0+,{cell}]", number) for cell, number in zip(cells, "123", strict=True)
    ]


def test_one_table_out_of_an_exported_workbook(study, some_sheets):
    result = import_table(load("diabetes-2017"), "costs.statin", some_sheets)
    assert result.study.value("costs.statin").array == pytest.approx(study.value("costs.statin").array, rel=1e-15)
    assert result.study.value(DISCOUNT) == 0.03


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        (FATALITY, "Years,Hommes,Femmes\n75+,0.1,0.2\n", 'nothing in it gives "Sex"'),
        (FATALITY, "Age,Male\n75+,0.1\n75+,0.2\n", "given a second time"),
        (FATALITY, "Age,Male,Female\n60,0.1,0.2\n", "no band that starts at 60"),
        (FATALITY, "Age,Male,Female\n0-49,0.1,0.2\n55-59,0.1,0.2\n", "0-49 is followed by 55-59"),
        ("costs.statin", "0-2,5\n3-9,6\n", "it has no table"),
        ("nephropathy.initial", "State,Value\nNormal,0.5\n", r"cell A1.*add up to 0.605"),
        (DISCOUNT, "a,b\n1,2\n", "is not a table"),
    ],
)
def test_a_doubtful_table_is_refused(study, csv, key, text, words):
    with pytest.raises(InputError, match=words):
        import_table(study, key, csv(text))


def test_points_for_thousands_in_a_workbooks_text_are_not_read_as_decimals(study, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Key", "Value"], [DISCOUNT, "0,035"], ["settings.willingness_to_pay", "75.000"]):
        book.active.append(row)
    book.save(tmp_path / "own.xlsx")
    with pytest.raises(InputError, match=r"cell B3.*could mean 75000"):
        import_workbook(study, tmp_path / "own.xlsx")


def test_one_cell_cannot_have_its_own_price_year_or_distribution(study, tmp_path):
    def imported(rows):
        (tmp_path / "own.csv").write_text(f"Key,Value,Price year,Distribution\n{rows}")
        return import_workbook(study, tmp_path / "own.csv").study

    with pytest.raises(InputError, match=r"C2.*in dollars of 2010"):
        imported("costs.death[0-64],5000,2020,")
    with pytest.raises(InputError, match=r"D2.*its own distribution"):
        imported("costs.death[0-64],5000,2010,gamma")
    changes = {"costs.death.price_year": 2020, "costs.death[0-64]": 5000}
    assert imported("costs.death.price_year,2020,,\ncosts.death[0-64],5000,2020,") == study.with_values(changes)


@pytest.mark.parametrize(
    ("key", "wrong", "right", "expected"),
    [
        ("costs.mi_event", "70,$ thousands", "70000,US$", 70_000),
        ("stroke.fatality", "0.5,%", "0.5%,%", 0.005),
        ("stroke.fatality", "0.5,per 1000", "0.5,probability (95% CI)", 0.5),
        ("settings.horizon_years", "60,months", "5,years", 5),
    ],
)
def test_a_list_s_own_unit_is_not_passed_over(tmp_path, key, wrong, right, expected):
    study, path = load("diabetes-current"), tmp_path / "list.csv"
    path.write_text(f"Parameter,Base case,Unit\n{key},{wrong}")
    with pytest.raises(InputError, match="it is given as"):
        import_workbook(study, path)
    path.write_text(f"Parameter,Base case,Unit\n{key},{right}")
    assert import_workbook(study, path).study.value(key) == expected
