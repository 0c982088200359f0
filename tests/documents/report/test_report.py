import io
from dataclasses import replace
from zipfile import ZipFile

import docx
import numpy as np
import openpyxl
import pytest
from lxml import etree

import sequela
from sequela import InputError, analyses
from sequela.documents.report.inputs import strategies_table
from sequela.documents.report.word import WordDocument
from sequela.results.figures import Bars, Series

CHART = {"c": "http://schemas.openxmlformats.org/drawingml/2006/chart"}
ODD_NAME = "=Drug <b>& Co</b>"


def tables_of(document):
    captions = [
        each.text for each in document.paragraphs if each.style.name == "Caption" and each.text.startswith("Table")
    ]
    rows = [[[cell.text for cell in row.cells] for row in table.rows] for table in document.tables]
    return {caption.split(". ", 1)[1]: table for caption, table in zip(captions, rows, strict=True)}


@pytest.fixture(scope="module")
def study():
    changes = {"cohorts.age": "55-64", "costs.mi_event": 60_000, "chd.first_mi_fatality[55-64,male]": 0.1}
    study = sequela.load("diabetes-current").with_values(changes).with_strategy(ODD_NAME, {"cholesterol.statin": True})
    study = study.with_strategy(
        "New drug", {"generic.given": True, "generic.hba1c_change": -1, "generic.eye_ratio": 0.9}
    )
    study = study.with_source("costs.mi_event", "State claims").with_source("generic.hba1c_change", "The trial")
    return study.with_analysis("psa", {"draws": 25, "seed": 4}).with_analysis(
        "threshold", {"input": "generic.annual_cost"}
    )


@pytest.fixture(scope="module")
def path(study, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.docx"
    analyses.write_report(replace(study, title="Odd\x0btitle"), path, workers=1, perspective="Medicaid")
    return path


def test_it_has_the_question_methods_and_every_analysis_that_applies(path):
    document = docx.Document(path)
    headings = [each.text for each in document.paragraphs if each.style.name == "Heading 1"]
    assert headings[:4] == ["Summary", "Question", "Methods", "Results"]
    assert any("25 times, with seed 4" in each.text for each in document.paragraphs)
    assert not any("searched from" in each.text for each in document.paragraphs[:12])


def test_its_tables_hold_the_results_and_the_inputs(path, study):
    tables = tables_of(docx.Document(path))
    summary = study.run().summary
    assert [row[:2] for row in tables["Totals"][1:]] == [
        [name, f"${cost:,.0f}"] for name, cost in summary["cost"].items()
    ]
    changed = {row[2]: row for row in tables["Inputs changed from the defaults"][1:]}
    assert set(changed) == {"55-64", "60,000", "0.1"}
    assert changed["60,000"][1] == "50,271" and study.inputs["costs.mi_event"].source in changed["60,000"][3]
    assert [changed[value][4] for value in ("60,000", "0.1")] == ["State claims", "[To write: source]"]
    assert {row[2] for row in tables["Values that the strategies set"][1:]} == {"The trial", "[To write: source]"}
    assumed = " ".join(row[0] for row in tables["Inputs that are assumed"])
    assert study.inputs["generic.annual_cost"].label in assumed and study.inputs["stroke.fatality"].label not in assumed


def test_the_checklist_is_filled_in_where_the_study_knows(path):
    answers = {int(number): text for number, _, text in tables_of(docx.Document(path))["CHEERS 2022"][1:]}
    assert list(answers) == list(range(1, 29))
    assert answers[8] == "Medicaid" and answers[10].startswith("3% a year") and answers[19] == "See Equity."
    assert answers[28].startswith("[To write")


def test_every_figure_is_a_chart_with_its_own_data(path):
    figures = [each for each in docx.Document(path).paragraphs if each.text.startswith("Figure")]
    with ZipFile(path) as archive:
        books = [name for name in archive.namelist() if name.startswith("word/embeddings/")]
        charts = [name for name in archive.namelist() if name.startswith("word/charts/chart")]
        cells = [cell for row in openpyxl.load_workbook(io.BytesIO(archive.read(books[0]))).active for cell in row]
    assert len(figures) == len(books) == len(charts) > 8
    assert {cell.data_type for cell in cells if cell.value == ODD_NAME} == {"s"}


def test_a_missing_bar_is_not_drawn_as_zero():
    document = WordDocument("Title", "", "", ())
    document.add(Bars("Bars", "", "", ("a", "b", "c"), (Series("Low", np.array([4, np.nan, 6])),), base=5))
    with ZipFile(io.BytesIO(document.content())) as archive:
        points = etree.fromstring(archive.read("word/charts/chart1.xml")).findall(".//c:val//c:pt", CHART)
    assert [(point.get("idx"), float(point[0].text)) for point in points] == [("0", 4), ("2", 6)]


def test_a_two_way_map_is_a_shaded_table(command, study, tmp_path):
    axes = {"x_input": "generic.annual_cost", "x_low": 0, "x_high": 50_000, "y_input": "costs.death", "points": 3}
    study.with_analysis("two-way", axes).save(tmp_path / "study.sequela")
    assert command("report", tmp_path / "study.sequela", "--include", "two-way", "-o", tmp_path / "map.docx")[0] == 0
    (table,) = [each for each in docx.Document(tmp_path / "map.docx").tables if each.cell(0, 1).text == ""]
    fills = table._tbl.xpath(".//w:shd/@w:fill")
    assert len(fills) == 9 and len(set(fills)) == 2


def test_a_model_without_strategies_has_a_report_too(tmp_path):
    analyses.write_report(sequela.load("cvd-risk"), tmp_path / "risk.docx", funding="The state")
    paragraphs = docx.Document(tmp_path / "risk.docx").paragraphs
    headings = [each.text for each in paragraphs if each.style.name == "Heading 1"]
    assert "Funding. The state" in [each.text for each in paragraphs]
    assert "Results" in headings and "CHEERS 2022 checklist" not in headings


@pytest.mark.parametrize(
    ("name", "include", "words"),
    [("a.doc", None, ".docx"), ("a.docx", "tornadoe", "Did you mean tornado"), ("a.docx", "scenarios", "has none")],
)
def test_bad_requests_write_nothing(study, tmp_path, name, include, words):
    with pytest.raises(InputError, match=words):
        analyses.write_report(study, tmp_path / name, include=include)
    assert not list(tmp_path.iterdir())


def test_a_strategys_changes_get_a_line_each_and_name_cells_as_the_window_does():
    lines = dict(strategies_table(sequela.load("gonorrhea-screening")).rows)["Guideline adherence"].splitlines()
    assert lines[1].startswith("Screening rate under the policy (tests a year): 1 (MSM, 15-24, Low activity; MSM, ")
    assert len(lines) == 2
