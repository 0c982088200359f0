import zipfile

import numpy as np
import openpyxl
import pytest

import sequela
from sequela.documents.workbook.importing import import_workbook, open_workbook
from sequela.documents.workbook.results import write_findings, write_results
from sequela.results.figures import Arrow, Bars, Curves, Diagram, HeatMap, Mark, Node, Series
from sequela.results.findings import Column, DataTable, Findings, Page
from sequela.study.examples import example_names
from sequela.tabular.book import read_book
from tests.documents.workbook.editing import DISCOUNT, convert, find, input_cell, needs_libreoffice, rich_study

X = np.array([1.0, 2.0, 3.0])
FINDINGS = Findings(
    [
        Page(
            "Tornado: a/b?",
            [
                "=SUM(A1)",
                DataTable(
                    "t", "Looks like inputs", [Column("k", "Key", "text"), Column("v", "Value")], [[DISCOUNT, 0.2]]
                ),
                Bars("Swing", "", "$", ("a", "b", "c"), (Series("Low", X), Series("High", X + 4)), False, True, 4.0),
                Bars("Stack", "Group", "People", ("a", "b", "c"), (Series("=1+1", X, low=X - 1, high=X + 1),), True),
                Curves("Fit", "Year", "Rate", X, (Series("Fit", X, low=X - 1, high=X + 1),), (Mark("Now", x=2),)),
                Curves("Cloud", "x", "y", X, (Series("Draws", np.array([1, np.nan]), x=X[:2], style="cloud"),)),
                HeatMap("Best", "x", "y", "Strategy", X, X[:2], np.array([[0, 1], [1, np.nan], [0, 0]]), ("p", "@x")),
                HeatMap("Benefit", "x", "y", "$", X, X[:2], np.arange(6.0).reshape(3, 2)),
                Diagram("States", "", (Node("a", "Well", 0, 0), Node("b", "Ill", 1, 0)), (Arrow("a", "b", "0.1"),)),
                DataTable("d", "Draws", [Column("n", "Draw", "plain")], [[n] for n in range(100)], is_detail=True),
            ],
        )
    ],
    seed=2**60 + 1,
)


@pytest.fixture(scope="module")
def results():
    # With the rich study's own, these reach every quadrant of the plane.
    study = rich_study().with_strategy("Same", {"cholesterol.statin": True})
    study = study.with_strategy("Both", {"cholesterol.statin": True, "glycemic.control": "intensive"})
    return study.with_strategy("Cheaper", {"cholesterol.statin": True, "costs.statin": 0}).run()


@pytest.fixture(scope="module")
def written(results, tmp_path_factory):
    path = tmp_path_factory.mktemp("results") / "results.xlsx"
    write_results(results, path, [FINDINGS])
    return path


def contents(path):
    return {sheet.name: sheet for sheet in read_book(path).sheets}


def row_of(sheet, name, nth=0):
    return [list(row.values())[1:] for row in sheet.rows.values() if row.get(1) == name][nth]


def stored(path):
    """As a viewer that does not calculate sees it."""
    return openpyxl.load_workbook(path, data_only=True, read_only=True)


def values_of(book, sheet, name):
    return next(row[1:] for row in book[sheet].values if row[0] == name)


def test_stored_values_are_the_engines(results, written):
    book = stored(written)
    for name, row in results.summary.iterrows():
        assert values_of(book, "Summary", name)[:4] == pytest.approx(tuple(row), rel=1e-14)
    for name, row in results.incremental.iterrows():
        cost, qalys, icer, verdict, benefit = values_of(book, "Incremental", name)
        expected = (row.incremental_cost, row.incremental_qalys, row.incremental_net_monetary_benefit)
        assert ((cost, qalys, benefit), verdict.lower()) == (pytest.approx(expected), row.verdict)
        assert not isinstance(icer, float) if np.isnan(row.icer) else icer == pytest.approx(row.icer)
    assert len(set(results.incremental.verdict)) == 6
    women = next(row for row in book["Subgroups"].values if row[1:3] == ("Female", "Statin"))
    assert women[3:7] == pytest.approx(tuple(results.subgroups("sex").loc["Statin", "female"]))
    book.close()


def test_it_imports_as_the_study_that_gave_it(results, written):
    opened = open_workbook(written)
    assert (opened.study, opened.left_alone, opened.notes) == (results.study, (), ())


def test_findings_become_sheets_with_native_charts_and_their_seed(tmp_path):
    write_findings(FINDINGS, tmp_path / "findings.xlsx")
    book = openpyxl.load_workbook(tmp_path / "findings.xlsx")
    assert book.sheetnames == ["Contents", "Tornado a b", "Chart data"]
    assert [type(chart).__name__ for chart in book["Tornado a b"]._charts] == 2 * ["BarChart"] + 2 * ["ScatterChart"]
    assert str(FINDINGS.seed) in book["Tornado a b"]["A2"].value and list(book["Tornado a b"].values)[-1][0] == 99
    assert [find(book, text).data_type for text in ("=SUM(A1)", "=1+1", "@x", "Well")] == ["s"] * 4


def test_error_bars_are_drawn_from_cells(tmp_path):
    bars = Bars("Rates", "", "Rate", ("a", "b", "c"), (Series("Rate", X, low=X / 2, high=3 * X),), horizontal=True)
    write_findings(Findings([Page("Rates", [bars])]), tmp_path / "findings.xlsx")
    book = openpyxl.load_workbook(tmp_path / "findings.xlsx")
    drawn = book["Rates"]._charts[0].series[0].errBars
    for side, lengths in ((drawn.plus, 2 * X), (drawn.minus, X / 2)):
        assert [cell.value for (cell,) in book["Chart data"][side.numRef.f.partition("!")[2]]] == lengths.tolist()


def test_printed_pages_break_between_charts(tmp_path):
    write_findings(Findings([Page("Fit", [Curves("Fit", "x", "y", X, (Series("a", X),))] * 5)]), tmp_path / "fit.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "fit.xlsx")["Fit"]
    tops = [chart.anchor._from.row for chart in sheet._charts]
    assert [each.id for each in sheet.row_breaks.brk] == [tops[2], tops[4]]


def test_sheets_have_names_that_read_well(written, tmp_path):
    assert "DPP weights" in stored(written).sheetnames
    pages = [Page(title, ["Text"]) for title in ("What if", "Each survey estimate beside the fit")]
    write_findings(Findings(pages), tmp_path / "findings.xlsx", sequela.load("cvd-risk"))
    assert {"What if", "What if, inputs", "Each survey estimate"} <= set(stored(tmp_path / "findings.xlsx").sheetnames)


@pytest.mark.parametrize("name", example_names())
def test_every_example_has_a_results_workbook(name, tmp_path):
    results = sequela.load(name).run()
    results.save(tmp_path / "results.xlsx")
    sheets = contents(tmp_path / "results.xlsx")
    numbers = {each for sheet in sheets.values() for row in sheet.rows.values() for each in row.values()}
    tables = [item for page in results.findings.pages for item in page.items if isinstance(item, DataTable)]
    entries = {each for table in tables for row in table.rows for each in row if each and each == each}
    assert entries - {np.inf, -np.inf} <= numbers
    assert ("Summary" in sheets) >= bool(results.outcomes) and (tables or results.outcomes)
    assert any(results.input_hash in str(each) for each in numbers)
    with zipfile.ZipFile(tmp_path / "results.xlsx") as archive:
        figures = [item for page in results.findings.pages for item in page.items if isinstance(item, Bars | Curves)]
        assert sum("charts/chart" in part for part in archive.namelist()) >= len(figures)


@needs_libreoffice
def test_libreoffice_recalculates_the_engines_numbers_and_keeps_the_inputs(results, written, tmp_path):
    # openpyxl drops every stored result, so LibreOffice has to calculate.
    book = openpyxl.load_workbook(written)
    formulas = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    book.save(tmp_path / "same.xlsx")
    book["Summary"]["B6"] = 20_000
    book.create_sheet("Mine").append([0.01, 0.035])
    for sheet in book.worksheets[1:]:
        if sheet.title not in ("Summary", "Incremental", "Yearly", "Settings", "Mine"):
            book.remove(sheet)
    input_cell(book, DISCOUNT).value = "=SUM(Mine!A1:B1)"
    book.save(tmp_path / "edited.xlsx")
    same, edited = convert([tmp_path / "same.xlsx", tmp_path / "edited.xlsx"], tmp_path / "out")

    ours, theirs = openpyxl.load_workbook(written, data_only=True), contents(same)
    assert {cell.parent.title for cell in formulas} == {"Summary", "Incremental", "Costs by category", "Yearly"}
    for cell in formulas:
        expected = ours[cell.parent.title][cell.coordinate].value
        expected = expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-9)
        assert theirs[cell.parent.title].at(cell.row, cell.column) == expected, cell
    resaved = import_workbook(results.study, same)
    assert (resaved.changes, resaved.left_alone) == ((), ())

    outcome = results.outcomes["@x"]
    assert row_of(contents(edited)["Summary"], "@x")[3] == pytest.approx(20_000 * outcome.qalys - outcome.cost)
    assert [(each.address, each.new) for each in import_workbook(results.study, edited).changes] == [
        (DISCOUNT, "0.045")
    ]


def test_a_sheets_name_fits_as_excel_counts_it(tmp_path, office_errors):
    titles = ["💊" * 20, "💊" * 20 + "!", "A drug 💊 whose name is 31 long.", "Half \ud83d"]
    write_findings(Findings([Page(title, ["Text"]) for title in titles]), tmp_path / "emoji.xlsx")
    names = stored(tmp_path / "emoji.xlsx").sheetnames[1:]
    assert names == ["💊" * 15, "💊" * 13 + " 2", "A drug 💊 whose name is 31", "Half"]
    assert not office_errors(tmp_path / "emoji.xlsx")
