import json
from dataclasses import replace

from docs import generate
from sequela.base.progress import Progress
from sequela.results.comparison import Comparison, Evidence, within
from sequela.study import validation
from sequela.study.model import Model
from sequela.study.validation import MISSES, _items


def test_the_report_s_example_and_the_youth_paper_are_met(command):
    comparisons = json.loads(command("validate", "--json")[1])["comparisons"]
    required = [each for each in comparisons if each["source"].startswith(("Rhodes", "Hoerger et al. 2017, section 7"))]
    assert [each["agrees"] for each in required] == [True] * 7
    assert [each["quantity"] for each in comparisons if not each["agrees"] and not each["reason"]] == []
    evidence = {each["quantity"]: each["evidence"] for each in comparisons}
    assert evidence["QALYs lost per infection, Women 25-39"] == "inferred"
    assert evidence["Reported rates within 20% of their targets (%)"] == "fitted"
    assert {
        each["evidence"] for each in comparisons if "hazard ratios" in each["source"] and "Li" in each["source"]
    } == {"restated"}


def test_only_independent_checks_are_counted_and_the_rest_are_listed_apart(monkeypatch):
    match = Comparison("A paper", "A figure", 1.0, 1.0, within(1.0, 0.1))
    found = [*(replace(match, evidence=each) for each in reversed(Evidence)), replace(match, ours=2.0)]
    model = Model("model", "A model", comparisons=lambda: found, validation_items=lambda given: [f"{len(given)} rows"])
    monkeypatch.setattr(validation, "example_models", lambda: [model])
    findings = validation.validation_findings(Progress())
    summary, page = findings.pages
    assert summary.items[0].startswith("Of 2 independent checks, 1 agree and 1 miss.")
    assert summary.items[-1].rows == [["A model", 1, 1, 0, 1, 1, 1, 1]]
    assert page.items[0] == "6 rows"
    assert {table.title: [row[4] for row in table.rows] for table in page.items if not isinstance(table, str)} == {
        "A paper": ["Agrees", MISSES],
        "Inferred, not counted. A paper": ["Matches"],
        "Fitted, not counted. A paper": ["Matches"],
        "Restated, not counted. A paper": ["Matches"],
        "Recalled, not counted. A paper": ["For comparison"],
    }


def test_a_miss_is_shown_with_its_reason():
    table, note = _items("model", [Comparison("A paper", "A figure", 1.2, 1.0, within(1.0, 0.1), "Other data.")])
    assert table.texts() == [["A figure", "1.2", "1", "0.9 to 1.1", MISSES, "1"]]
    assert note == "Note 1: Other data."


def test_the_generated_pages_are_current():
    stale = [name for name, text in generate.PAGES.items() if (generate.DOCS / name).read_text("utf-8") != text()]
    assert stale == [], "run python docs/generate.py"
