import json

from docs import generate
from sequela.results.comparison import Comparison, within
from sequela.study.validation import MISSES, _items


def test_the_report_s_example_and_the_youth_paper_are_met(command):
    comparisons = json.loads(command("validate", "--json")[1])["comparisons"]
    required = [each for each in comparisons if each["source"].startswith(("Rhodes", "Hoerger et al. 2017, section 7"))]
    assert [each["agrees"] for each in required] == [True] * 7
    assert [each["quantity"] for each in comparisons if not each["agrees"] and not each["reason"]] == []


def test_a_miss_is_shown_with_its_reason():
    table, note = _items("model", [Comparison("A paper", "A figure", 1.2, 1.0, within(1.0, 0.1), "Other data.")])
    assert table.texts() == [["A figure", "1.2", "1", "0.9 to 1.1", MISSES, "1"]]
    assert note == "Note 1: Other data."


def test_the_generated_pages_are_current():
    stale = [name for name, text in generate.PAGES.items() if (generate.DOCS / name).read_text("utf-8") != text()]
    assert stale == [], "run python docs/generate.py"
