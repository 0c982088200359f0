from itertools import pairwise

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sequela import load
from sequela_app.window.editor.drawing.tree_layout import laid_out
from tests.benchmarks.editor import large_tree
from tests.window.editor.builder import Builder
from tests.window.user import named, words


def costs(builder):
    return [row[1] for row in builder.results()]


def test_no_two_branches_of_a_large_tree_overlap(qapp):
    branches = laid_out(large_tree(300).definition, ())[0].values()
    for depth in {each.depth for each in branches}:
        column = sorted((each for each in branches if each.depth == depth), key=lambda each: each.y)
        assert all(above.y + above.below + 18 <= below.y for above, below in pairwise(column))


def test_a_dragged_state_stays_put_moves_no_result_and_is_undone_in_one_step(building):
    builder = building("own-markov")
    before, start = builder.user.study, builder.spot("Sick")
    builder.drag(start, start + QPoint(60, 40))
    assert (builder.spot("Sick") - start - QPoint(60, 40)).manhattanLength() <= 10
    assert builder.user.study != before and builder.user.study.input_hash == before.input_hash
    builder.user.press("Ctrl+Z")
    assert builder.user.study == before and builder.spot("Sick") == start


def test_a_state_is_added_renamed_and_deleted_with_its_arrows(building):
    builder = building("own-markov")
    before = costs(builder)
    builder.double_click(450, 200)
    builder.type("sick")
    assert "Another is named" in words(builder.window)
    builder.fill("Name", "Hospice")
    builder.join("Sicker", "Hospice")
    assert "To Hospice: it has no probability" in builder.problems[0]
    builder.type("0,2")
    assert builder.editor.page.matrix.grid.matrix[2, 3] == 0.2 and costs(builder) != before
    builder.select("Hospice")
    builder.user.press("Del")
    assert costs(builder) == before


def test_the_matrix_takes_a_pasted_block_and_leaves_chance_nodes_alone(building):
    builder = building()
    builder.begin("Markov model")
    builder.click_cell("Transition matrix", 0, 0)
    builder.user.paste("0.75\t0.25\n0\t1")
    assert builder.editor.page.matrix.grid.matrix.tolist() == [[0.75, 0.25], [0, 1]]
    builder.put("Transition matrix", "Well", "To Dead", "0.1 * cycle")
    assert "cycle 1" in builder.problems[0]
    builder = building("own-markov")
    builder.click_cell("Transition matrix", 0, 0)
    builder.user.paste("0.9\t0.1")
    assert "by way of a chance node" in words(builder.window) and not builder.window.isWindowModified()
    builder.user.press("Return")
    assert builder.editor.page.tree.isVisible() and builder.editor.editing.selected.id == "healthy_stays"


def test_a_name_completes_by_key_or_by_click_and_shows_its_value(building):
    builder = building("own-tree")
    builder.select("Admitted")
    builder.user.press("Return")
    builder.user.write("emerg")
    assert named(builder.window, "Names that match").texts[0].startswith("p_emergency   = 0.08")
    builder.click_first_line("Names that match")
    builder.type(" * sqr", "Tab")
    builder.user.write("0.25)")
    assert "= 0.04" in words(builder.window)
    builder.user.press("Return")
    assert builder.node("Admitted").probability == "p_emergency * SQRT(0.25)"


def test_a_typed_number_becomes_an_input_in_one_step(building):
    builder = building("own-tree")
    builder.select("Relieved")
    builder.fill("Cost", "C$1,200")
    before = builder.user.study
    builder.answer(lambda: builder.user.click("Name it"), {})
    assert (
        builder.user.study.values["c_relieved"] == 1200 and builder.node("Relieved").rewards[0].amount == "c_relieved"
    )
    assert costs(builder) == [each.cost for each in before.run().outcomes.values()]
    builder.user.press("Ctrl+Z")
    assert builder.user.study == before


def test_sharing_a_subtree_or_pasting_it_keeps_its_results(building):
    builder = building("own-tree")
    before = costs(builder)
    builder.select("Emergency department")
    builder.user.press("Ctrl+C")
    builder.user.pick(named(builder.window, "More commands").menu(), "Make it a reusable part")
    assert builder.node("Emergency department").kind == "link" and costs(builder) == pytest.approx(before)
    builder.select("Emergency department")
    builder.user.press("Ctrl+V")
    assert builder.node("Emergency department").kind == "chance" and costs(builder) == pytest.approx(before)


def test_an_unfinished_model_saves_and_its_problem_leads_to_the_field(building, tmp_path):
    builder = building("own-tree")
    builder.select("Admitted")
    builder.fill("Cost", "c_admission * (")
    builder.user.will_choose(tmp_path / "Draft.sequela")
    builder.user.press("Ctrl+S")
    builder.window.show_study(load(tmp_path / "Draft.sequela"))
    assert len(builder.problems) == 1
    builder.go("Settings")
    builder.click_first_line("Problems")
    assert builder.editor.editing.selected.name == "Admitted" and named(builder.window, "Cost").hasFocus()


def test_a_node_of_a_large_tree_is_found_and_unfolded(launch):
    builder = Builder(launch(large_tree(200)))
    tree = builder.editor.page.tree
    assert "177" not in tree.branches
    builder.user.press("Ctrl+G")
    builder.user.write("event 177")
    QTest.keyClick(QApplication.activePopupWidget(), Qt.Key.Key_Return)
    builder.user.wait()
    assert builder.editor.editing.selected.id == "177" and tree.viewport().rect().contains(builder.spot("Event 177"))


def test_an_amua_file_opens_from_the_open_dialog(building, shared_file):
    builder = building()
    builder.user.will_choose(shared_file("public-data/amua/real/screening_tree.amua"))
    builder.user.press("Ctrl+O")
    assert sorted(row[1] for row in builder.results()) == pytest.approx([39.22, 39.545, 40.06], abs=0.005)


def test_a_reusable_part_shows_the_values_of_the_chosen_strategy(building):
    builder = building("own-tree")
    builder.select("Relief")
    for strategy, share in (("Sumatriptan", 0.558), ("Caffeine with ergotamine", 0.379)):
        builder.choose("Whose values are shown", strategy)
        assert f"= {share}" in words(builder.window)
        assert builder.editor.editing.review.values["relief"].probability == share
