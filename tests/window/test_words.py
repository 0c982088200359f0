import ast
import re
from pathlib import Path

import pytest
from PySide6.QtWidgets import QApplication

from sequela import InputError, load
from sequela_app.window.inputs.search import matches
from sequela_app.window.results.pages import result_pages
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.searching import has_words
from tests.window.user import words

ROOT = Path(__file__).parents[2]
COMMAND = re.compile(r"(?<![\w./-])(sequela [a-z][a-z-]+|--[a-z]{2,})")


def sentences(node):
    """Every text in the code, but docstrings and what is marked as being for a command's user."""
    is_marked = isinstance(node, ast.Call) and getattr(node.func, "id", "") == "in_a_command"
    if is_marked or (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        return
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    for child in ast.iter_child_nodes(node):
        yield from sentences(child)


def test_no_message_that_the_window_can_show_names_a_command_or_a_flag():
    files = [*(ROOT / "engines").rglob("*.py"), *(ROOT / "app/sequela_app/window").rglob("*.py")]
    texts = [(file.name, text) for file in files for text in sentences(ast.parse(file.read_text(encoding="utf-8")))]
    assert len(texts) > 5000
    assert [(name, text) for name, text in texts if COMMAND.search(text)] == []


@pytest.mark.parametrize("changes", [{"no.such": 1}, {"no.such": 1, "nor.this": 2}])
def test_an_error_offers_a_command_only_in_the_terminal(launch, changes):
    window = launch().window
    with pytest.raises(InputError, match="sequela list STUDY") as caught:
        load("own-tree").with_values(changes)
    dialogs.show_error(window, caught.value)
    said = words(QApplication.activeModalWidget())
    assert "Look it up among the inputs." in said and not COMMAND.search(said)


def test_an_error_names_an_input_without_its_key(launch):
    with pytest.raises(InputError) as caught:
        load("diabetes-2017").with_values({"stroke.fatality": 7, "chd.first_mi_fatality[55-64,male]": 7})
    dialogs.show_error(launch().window, caught.value)
    said = words(QApplication.activeModalWidget())
    assert "dying from a stroke: 7" in said and "first MI (55-64, male): 7" in said


def test_an_analysis_names_inputs_without_their_keys(launch):
    user = launch(
        load("diabetes-current").with_values(
            {"cohorts.age": "55-64", "generic.starting_cost": 50, "generic.adherence": 0.8}
        )
    )
    user.click_tab(user.window.view.tabs, "Probabilistic")
    user.window.workbench.apply(user.study.with_analysis("psa", {"draws": 10}), "settings")
    user.click("Run")
    user.wait()
    pages = user.window.view.page.currentWidget().view.findings.pages
    said = " ".join(item for page in pages for item in page.items if isinstance(item, str))
    assert "treated as certain" in said and "Adherence to the intervention" in said and "generic." not in said


def test_a_word_in_brackets_is_not_taken_for_a_key():
    inputs = load("own-markov").inputs
    assert inputs.without_keys(f"{inputs['c_a'].place} and Drug (c_b)") == "Yearly cost of treatment A and Drug (c_b)"


def test_an_option_is_still_known_by_its_earlier_label():
    study = load("diabetes-current").with_values({"mortality.source": "US mortality in 2004, as in the report"})
    assert study.values["mortality.source"] == "report"


@pytest.mark.parametrize(
    ("example", "query", "key"),
    [
        ("diabetes-current", "MACE", "generic.first_chd_ratio"),
        ("diabetes-current", "prior CVD", "chd.initial"),
        ("diabetes-current", "A1c change", "generic.hba1c_change"),
        ("diabetes-current", "weight", "generic.bmi_change"),
        ("diabetes-current", "generic intervention", "generic.given"),
        ("diabetes-current", "WTP", "settings.willingness_to_pay"),
        ("diabetes-current", "HR CKD", "generic.kidney_ratio"),
        ("diabetes-patients", "MACE", "sglt2.mi_ratio"),
        ("diabetes-patients", "prior CVD", "select.history"),
        ("diabetes-patients", "empagliflozin price", "sglt2.price"),
        ("cvd-risk", "weight", "person.bmi"),
    ],
)
def test_search_knows_the_fields_other_words(example, query, key):
    assert key in [each.key for each in matches(load(example), query)[:10]]


def test_an_abbreviation_is_a_whole_word_and_anything_else_may_be_part_of_one():
    assert has_words("Dying from a first MI", "heart attack") and has_words("Microalbuminuria", "album")
    assert not has_words("Minimum", "mi") and not has_words("Threshold", "hr")
    assert has_words("Drug A: price", "drug a price") and not has_words("Drug B: rebate price", "drug a price")
    assert has_words("a (b) [c]", "(b) [") and has_words("anything", "")


def test_the_very_words_come_before_their_synonyms():
    assert matches(load("diabetes-current"), "body mass index")[0].key == "cvd.bmi"


def test_a_whole_key_leads():
    assert matches(load("own-tree"), "c_emergency")[0].key == "c_emergency"


@pytest.mark.parametrize(("example", "has_time"), [("own-tree", False), ("own-markov", True)])
def test_a_tree_in_which_no_time_passes_has_no_page_over_time(example, has_time):
    assert ("Over time" in [page.title for page in result_pages(load(example).run())]) == has_time
