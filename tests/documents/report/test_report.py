import io
import re
import shutil
import subprocess
from collections import Counter
from dataclasses import replace
from zipfile import ZipFile

import docx
import numpy as np
import openpyxl
import pytest
from lxml import etree

import sequela
from sequela import InputError, analyses
from sequela.base.progress import Progress
from sequela.decision.declared import BUDGET, PRICES
from sequela.decision.dials import find_dial
from sequela.decision.keeping import chances
from sequela.decision.workers import Workers
from sequela.documents.report.drivers import swings
from sequela.documents.report.gathering import gather
from sequela.documents.report.inputs import strategy_tables
from sequela.documents.report.word import WordDocument
from sequela.results.figures import Bars, Series
from sequela.study.about import about
from sequela.study.conclusion import conclusion
from sequela.study.examples import example_names

CHART = {"c": "http://schemas.openxmlformats.org/drawingml/2006/chart"}
ODD_NAME = "=Drug <b>& Co</b>"


def tables_of(document):
    """By caption. The brief's have none, and go by their last heading."""
    tables = {}
    for table in document.tables:
        rows = [[cell.text for cell in row.cells] for row in table.rows]
        before = "".join(table._tbl.getprevious().xpath(".//w:t/text()"))
        tables[before.split(". ", 1)[1] if before.startswith("Table") else rows[0][-1]] = rows
    return tables


def headings_of(document):
    return [each.text.split(". ", 1)[1] for each in document.paragraphs if each.style.name == "Heading 1"]


def brief_of(document):
    paragraphs = document.paragraphs
    return "\n".join(each.text for each in paragraphs[: [each.style.name for each in paragraphs].index("Heading 1")])


def drug(price, ratio):
    return {"generic.given": True, "generic.annual_cost": price, "generic.first_chd_ratio": ratio}


@pytest.fixture(scope="module")
def gathered():
    changes = {"cohorts.age": "55-64,65-74", "costs.mi_event": 60_000, "chd.first_mi_fatality[55-64,male]": 0.1}
    study = sequela.load("diabetes-current").with_values({**changes, "cohorts.race": "white", "cohorts.smoker": "no"})
    study = study.with_strategy("New drug", drug(2000, 0.8)).with_strategy(ODD_NAME, drug(3100, 0.7))
    study = study.with_source("costs.mi_event", "State claims").with_source("generic.annual_cost", "The price list")
    study = replace(study, title="Odd\x0btitle", author_notes="For the board.\nSecond line.").with_analysis(
        "psa", {"draws": 25, "seed": 4}
    )
    for number, name in enumerate(("generic.annual_cost@New drug", "costs.death", "generic.eye_ratio"), 2):
        study = study.with_analysis(f"one-way {number}", {"input": name, "points": 3})
    study = study.with_analysis("threshold", {"input": "generic.annual_cost@New drug"})
    return gather(study.with_analysis("report", {"perspective": "Medicaid"}), Progress(), Workers(1))


@pytest.fixture(scope="module")
def study(gathered):
    return gathered.study


@pytest.fixture(scope="module")
def path(study, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.docx"
    with pytest.MonkeyPatch.context() as patch:
        patch.delattr("sequela.decision.running.answer")  # The kept findings must be used.
        analyses.write_report(study, path)
    return path


def test_the_brief_has_what_a_decision_needs(path, gathered):
    document, results = docx.Document(path), gathered.results
    brief, tables = brief_of(document), tables_of(document)
    assert "Age groups: 55-74." in brief and conclusion(results, chances(gathered.study)) in brief
    assert f"{max(chances(gathered.study).values()):.0%}" in brief and "placeholder" in brief
    assert sum(each.style.name == "List Number" for each in document.paragraphs) == 3
    rows = {row[0]: row for row in tables["ICER against the next best"]}
    assert rows["New drug"][5] == f"${results.increments['New drug'].icer:,.0f}"
    price = gathered.findings[PRICES].fields["strategies"][0]["thresholds"][1]["against_comparator"]["high"]
    assert tables["The best of all the strategies"][1][:3] == ["New drug", "$2,000", f"Up to ${price:,.0f}"]
    total = gathered.findings[BUDGET].fields["strategies"][0]["total"]
    assert f"New drug adds ${total / 1e6:.0f} million" in brief


def test_what_is_said_to_change_the_answer_does(gathered):
    study, best = gathered.study, gathered.results.best[0]
    found = swings(gathered)[:4]
    assert found[0].lead(found[0].worst_end(best), best)[0] < 0
    for swing in (each for each in found if not find_dial(study, each.name).is_factor):
        end = swing.worst_end(best)
        benefits = study.with_values({swing.name: swing.positions[end]}).run().summary["net_monetary_benefit"]
        rivals = benefits.drop(best)
        assert swing.lead(end, best) == (pytest.approx(benefits[best] - rivals.max()), rivals.idxmax())


def test_the_main_text_is_an_assessment_that_says_nothing_twice_and_names_no_key(path, study):
    document = docx.Document(path)
    assert headings_of(document)[:9] == [
        *("Decision problem", "Methods", "Results", "Uncertainty", "Threshold prices", "Budget impact", "Equity"),
        *("Validation", "Limitations"),
    ]
    texts = [each.text for each in document.paragraphs if each.text]
    assert any("25 times, with seed 4" in text for text in texts) and max(Counter(texts).values()) == 1
    assert sum(text.startswith("One-way sensitivity analysis: ") for text in texts) == 3
    assert {"For the board.", "Second line."} <= set(texts)
    everything = " ".join(document.element.xpath(".//w:t/text()"))
    assert not [key for key in study.inputs if key in everything] and "Other interventions" not in everything
    assert "Death from ESRD" in everything and "independent checks" in everything


def test_it_is_valid_and_of_todays_word(path, office_errors):
    with ZipFile(path) as archive:
        assert re.search(r'compatibilityMode"[^>]*w:val="15"', archive.read("word/settings.xml").decode())
    assert not office_errors(path)


@pytest.mark.skipif(not (shutil.which("soffice") and shutil.which("pdftotext")), reason="needs LibreOffice and Poppler")
def test_it_takes_one_page_and_then_at_most_ten(study, tmp_path):
    """The second has more strategies than a page can hold."""
    crowded = study
    for price in range(1000, 3400, 200):
        crowded = crowded.with_strategy(f"A drug with a long name, at ${price}", drug(price, 0.9 - price / 20_000))
    analyses.write_report(study, tmp_path / "plain.docx", appendix="no")
    analyses.write_report(crowded, tmp_path / "crowded.docx", appendix="no", include="prices,budget", workers=1)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "pdf", "plain.docx", "crowded.docx"]
    subprocess.run(convert, cwd=tmp_path, check=True, capture_output=True)
    for name in ("plain.pdf", "crowded.pdf"):
        text = subprocess.run(["pdftotext", name, "-"], cwd=tmp_path, check=True, capture_output=True, text=True).stdout
        pages = text.split("\f")[:-1]
        assert pages[1].startswith("1. Decision problem") and len(pages) <= 11 and "CHEERS" not in text


def test_its_tables_hold_the_results_and_the_inputs(path, study):
    tables = tables_of(docx.Document(path))
    assert [row[:2] for row in tables["Costs, health and net monetary benefit per person"][1:]] == [
        [name, f"${cost:,.0f}"] for name, cost in study.run().summary["cost"].items()
    ]
    changed = {row[2]: row for row in tables["Inputs changed from the model's defaults"][1:]}
    assert set(changed) == {"55-74", "White", "Nonsmoker", "60,000", "0.1"}
    assert [changed["60,000"][1], changed["60,000"][3], changed["0.1"][3]] == ["50,271", "State claims", "None given"]
    differences = [row[1:] for row in tables["How the strategies differ from Standard care"]]
    assert ["2,000", "3,100", "The price list"] in differences and ["0.8", "0.7", "None given"] in differences
    assumed = " ".join(row[0] for row in tables["Inputs that are assumed"])
    assert (
        study.inputs["generic.hba1c_change"].label in assumed and study.inputs["stroke.fatality"].label not in assumed
    )


def test_the_checklist_is_filled_in_where_the_study_knows(path):
    answers = {int(number): text for number, _, text in tables_of(docx.Document(path))["CHEERS 2022"][1:]}
    assert list(answers) == list(range(1, 29))
    assert answers[8] == "Medicaid" and answers[10].startswith("3% a year") and answers[19] == "See Equity."
    assert answers[28].startswith("[To write")


def test_every_figure_but_the_diagram_is_a_chart_with_its_own_data(path):
    figures = [each for each in docx.Document(path).paragraphs if each.text.startswith("Figure")]
    with ZipFile(path) as archive:
        books = [name for name in archive.namelist() if name.startswith("word/embeddings/")]
        charts = [name for name in archive.namelist() if name.startswith("word/charts/chart")]
        cells = [cell for row in openpyxl.load_workbook(io.BytesIO(archive.read(books[0]))).active for cell in row]
    assert len(figures) - 1 == len(books) == len(charts) > 6
    assert {cell.data_type for cell in cells if cell.value == ODD_NAME} == {"s"}


def test_a_missing_bar_is_not_drawn_as_zero():
    document = WordDocument("Title", "", ())
    document.add(Bars("Bars", "", "", ("a", "b", "c"), (Series("Low", np.array([4, np.nan, 6])),), base=5))
    with ZipFile(io.BytesIO(document.content())) as archive:
        points = etree.fromstring(archive.read("word/charts/chart1.xml")).findall(".//c:val//c:pt", CHART)
    assert [(point.get("idx"), float(point[0].text)) for point in points] == [("0", 4), ("2", 6)]


def test_a_two_way_map_is_a_shaded_table(command, study, tmp_path):
    axes = {
        "x_input": "generic.annual_cost@New drug",
        "x_low": 0,
        "x_high": 50_000,
        "y_input": "costs.death",
        "points": 3,
    }
    study.with_analysis("two-way", axes).save(tmp_path / "study.sequela")
    assert command("report", tmp_path / "study.sequela", "--include", "two-way", "-o", tmp_path / "map.docx")[0] == 0
    (table,) = [
        each
        for each in docx.Document(tmp_path / "map.docx").tables
        if each.cell(0, 1).text == "" != each.cell(0, 0).text
    ]
    fills = table._tbl.xpath(".//w:shd/@w:fill")
    assert len(fills) == 9 and len(set(fills)) == 2


@pytest.mark.parametrize("name", ["cvd-risk", "own-tree", "own-markov"])
def test_other_kinds_of_model_have_a_valid_report(name, tmp_path, office_errors):
    path, study = tmp_path / "report.docx", sequela.load(name)
    analyses.write_report(study.with_analysis("psa", {"draws": 30}), path, funding="The state", population="Members")
    document = docx.Document(path)
    assert "The state." in [each.text for each in document.paragraphs] and "Members." in brief_of(document)
    assert {"Methods", "Results", "Validation", "Limitations"} <= set(headings_of(document))
    assert ("CHEERS 2022 checklist" in headings_of(document)) == ("Automatic checks" in tables_of(document))
    assert ("Automatic checks" in tables_of(document)) == name.startswith("own") and not office_errors(path)


@pytest.mark.parametrize("name", example_names())
def test_every_example_describes_itself_by_inputs_and_pages_that_it_has(name):
    study = sequela.load(name)
    words, pages = about(study), {page or tab for tab, own in study.inputs.layout.items() for page in own}
    assert words.limitations and set(words.diagrams) <= pages and set(words.population_inputs) <= set(study.inputs)


@pytest.mark.parametrize(
    ("name", "include", "words"),
    [("a.doc", None, ".docx"), ("a.docx", "tornadoe", "Did you mean tornado"), ("a.docx", "scenarios", "has none")],
)
def test_bad_requests_write_nothing(study, tmp_path, name, include, words):
    with pytest.raises(InputError, match=words):
        analyses.write_report(study, tmp_path / name, include=include)
    assert not list(tmp_path.iterdir())


def test_a_strategys_cells_are_named_as_the_window_names_them():
    (table,) = strategy_tables(sequela.load("gonorrhea-screening"))
    assert any(row[2].startswith("1 (") and "MSM, 15-24, Low activity" in row[2] for row in table.rows)
