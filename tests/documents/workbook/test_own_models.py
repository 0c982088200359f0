import shutil
import subprocess

import openpyxl
import pytest

import sequela
from sequela import InputError, analyses
from sequela.documents.workbook.importing import import_workbook
from sequela.study.building import problems_of, with_definition
from sequela.study.own.parts import Lookup, Number
from tests.models.own import published
from tests.models.own.sketch import totals

HIV = {
    "Nodes": [
        ["Name", "Parent", "Kind", "Probability", "Leads to", "Dead"],
        ["HIV", None, "Markov model"],
        *(
            row
            for state, later in (("A", ["B", "C", "Dead"]), ("B", ["C", "Dead"]), ("C", ["Dead"]))
            for row in (
                [state, "HIV", "state", int(state == "A")],
                *([None, state, "move", f"from_{state}[{to}] * IF(treated; rr; 1)", to] for to in later),
                [None, state, "move", "rest", state],
            )
        ),
        ["Dead", "HIV", "State", None, None, "yes"],
    ],
    "Rewards": [
        ["Node", "Outcome", "Amount", "Counted"],
        *(
            [state, "Cost", f"LOOKUP(care, {at}) + azt + treated * 2086.5", "per year"]
            for at, state in enumerate("ABC")
        ),
        *([state, "Life years", 1, "Per year"] for state in "ABC"),
    ],
    "Outcomes": [
        ["Outcome", "Role", "Occupancy counted"],
        ["Cost", "cost", "end"],
        ["Life years", "effect", "End of cycle"],
    ],
    "Inputs": [
        ["My inputs"],
        ["Key", "Label", "Value", "Unit", "Source", "Distribution", "Standard error"],
        ["rr", "Relative risk", 0.509, "ratio", "A trial", "lognormal", 0.088],
        ["azt", "Zidovudine", "2,278.00", "cost"],
        ["combination", None, "no", "switch"],
        ["settings.discount_costs", None, "6%"],
        ["settings.discount_outcomes", None, 0],
    ],
    "Formulas": [["Name", "Formula"], ["treated", "AND(combination, cycle <= 2)"]],
    "Counts": [
        ["Row of counts", "Branch", "Count"],
        *(["from_A", to, count] for to, count in (("A", 1251), ("B", 350), ("C", 116), ("Dead", 17))),
        *(["from_B", to, count] for to, count in (("B", 731), ("C", 512), ("Dead", 15))),
        *(["from_C", to, count] for to, count in (("C", 1312), ("Dead", 437))),
    ],
    "Tables": [["Look-up table", "Unit"], ["care", "cost"]],
    "care": [["Costs of care"], ["Stage", "Cost"], [0, 2756], [1, 3052], [2, 9007]],
    "About": [["About the model", "Entry"], ["Currency", "pounds"], ["Currency symbol", "£"]],
    "Strategies": [
        ["Strategy", "Changed key", "New value"],
        ["Mono", "(no changes)"],
        ["Combination", "combination", "yes"],
    ],
}


def built(sheets, path):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


class Editing:
    def __init__(self, study, path):
        study.save(path)
        self.path, self.book = path, openpyxl.load_workbook(path)

    def cell(self, sheet, row_with, heading):
        """In the first row that holds a text, or with None in the first empty row."""
        rows = list(self.book[sheet].iter_rows(min_row=4))
        column = next(each.column for each in rows[0] if each.value == heading)
        for row in rows[1:]:
            if row_with in [each.value for each in row] if row_with else not any(each.value for each in row):
                return self.book[sheet].cell(row[0].row, column)
        return self.book[sheet].cell(len(rows) + 4, column)

    def add(self, sheet, **entries):
        cells = [(self.cell(sheet, None, heading.replace("_", " ")), value) for heading, value in entries.items()]
        for cell, value in cells:
            cell.value = value

    def saved(self):
        self.book.save(self.path)
        return self.path


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_model_built_in_a_workbook_opens_and_runs(tmp_path):
    study = sequela.load(built(HIV, tmp_path / "HIV.xlsx"))
    assert totals(study) == {name: pytest.approx(each, rel=1e-12) for name, each in totals(published.hiv()).items()}
    assert (study.title, study.comparator, study.terms.symbol, study.sources) == ("HIV", "Mono", "£", {"rr": "A trial"})
    assert {"rr", "from_a[b]"} <= set(analyses.sample(study, draws=20).inputs)
    study.save(tmp_path / "again.xlsx")
    assert sequela.load(tmp_path / "again.xlsx") == study
    assert totals(import_workbook(sequela.load("own-tree"), tmp_path / "HIV.xlsx").study)["Mono"]["Cost"] > 0


def test_a_column_that_is_not_read_is_said(tmp_path):
    outcomes = [["Outcome", "Role", "Minimised", "Discount"], ["Cost", "cost"], ["Life years", "effect", "yes", 0]]
    with pytest.warns(UserWarning, match='"Outcomes", these columns were not read: Discount'):
        assert sequela.load(built({**HIV, "Outcomes": outcomes}, tmp_path / "HIV.xlsx")).terms.is_minimized


@pytest.mark.parametrize(
    ("sheet", "row", "message"),
    [
        ("Nodes", ["D", "HIVV", "state"], r'"Nodes", cell B16: there is no node "HIVV". Did you mean hiv'),
        ("Nodes", ["D", "HIV", "stat"], r"cell C16.*Did you mean State"),
        ("Rewards", ["A", "Cost", 5], "does not say how it is counted"),
        ("Inputs", ["p", None, 1.5, "probability"], "cell A8.*out of range"),
        ("Inputs", ["p", None, 0.5], "give it a Unit"),
        ("care", [1, 5], "index goes from 2 to 1"),
    ],
)
def test_a_fault_in_the_sheets_names_its_cell(sheet, row, message, tmp_path):
    with pytest.raises(InputError, match=message):
        sequela.load(built({**HIV, sheet: [*HIV[sheet], row]}, tmp_path / "HIV.xlsx"))


def test_structure_formulas_and_inputs_are_edited_and_brought_back(tmp_path):
    study = sequela.load("own-markov")
    editing = Editing(study, tmp_path / "model.xlsx")
    editing.add("Nodes", Name="Cured", Parent="Sick-Sicker", Kind="State")
    editing.add("Nodes", Parent="sick_lives", Kind="Move", Probability="cure * on_b", Leads_to="Cured")
    editing.add("Rewards", Node="Cured", Outcome="QALYs", Amount="u_healthy", Counted="Per year")
    editing.add("Disease parameters", Key="cure", Value=0.05, Unit="probability", Input="Chance of cure")
    editing.cell("Costs", "c_b", "Value").value = 9000
    imported = import_workbook(study.with_values({"c_a": 1}), editing.saved())
    expected, cured = study.definition.with_child(
        "model", "state", name="Cured", rewards=study.definition.by_id["healthy"].rewards[1:2]
    )
    expected = expected.with_child("sick_lives", "move", probability="0.05 * on_b", target="Cured")[0]
    assert totals(imported.study) == totals(with_definition(study, expected).with_values({"c_a": 1, "c_b": 9000}))
    assert expected.by_id[cured].rewards == imported.study.definition.child_named("model", "Cured").rewards
    assert {each.input: each.new for each in imported.changes} == {
        "Nodes: Sick-Sicker › Cured": "added",
        "Nodes: Sick-Sicker › Sick › Survives › To Cured": "added",
        "Rewards: Sick-Sicker › Cured, QALYs": "u_healthy",
        "Input cure": "0.05",
        "Yearly cost of treatment B": "9000",
    }


def test_sorted_rows_change_nothing_and_a_wrong_formula_is_a_draft(tmp_path):
    study = sequela.load("own-tree")
    editing = Editing(study, tmp_path / "model.xlsx")
    for sheet in (editing.book["Nodes"], editing.book["Rewards"]):
        rows = [[each.value for each in row] for row in sheet.iter_rows(min_row=5) if any(each.value for each in row)]
        for row, values in zip(sheet.iter_rows(min_row=5), reversed(rows), strict=False):
            for cell, value in zip(row, values, strict=True):
                cell.value = value
    assert import_workbook(study, editing.saved()).changes == ()
    editing.cell("Nodes", "admitted", "Probability").value = "p_admited"
    assert [each.address for each in problems_of(sequela.load(editing.saved()))] == ["node:admitted"]


def with_tables_and_covariance():
    study = published.hiv()
    definition = study.definition.with_named(
        Lookup("dose", ("mg", "A", "B"), ((0.5, 1, 2), (2.25, 3, 4)), between="linear")
    )
    definition = definition.with_named(Number("b0", 1 / 3, "coefficient")).with_named(Number("b1", low=-1, high=1))
    return with_definition(study, definition.with_joint_normal(["b0", "b1"], [[0.04, 0.01], [0.01, 1 / 7]]))


def test_a_new_covariance_replaces_the_standard_errors(tmp_path):
    study = with_tables_and_covariance()
    editing = Editing(study, tmp_path / "model.xlsx")
    editing.book["Covariances"]["B5"] = 0.09
    for new in (import_workbook(study, editing.saved()).study, sequela.load(editing.path)):
        assert new.uncertainty_of("b0").standard_error == pytest.approx(0.3)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_a_model_is_unchanged_by_another_spreadsheet_program(tmp_path):
    study = with_tables_and_covariance().with_values({"dose[2.25,b]": 5, "from_c@Combination": [0.8, 0.2]})
    study.save(tmp_path / "model.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    words = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        tmp_path / "out",
        tmp_path / "model.xlsx",
    ]
    subprocess.run(words, check=True, capture_output=True, timeout=180)
    assert sequela.load(tmp_path / "out" / "model.xlsx") == study
