import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sequela import load
from sequela_app.window.inputs.fields import slider_scale
from sequela_app.window.inputs.wording import number_shown
from sequela_app.window.widgets.theme import theme
from tests.window.user import grid_texts, named, words

EXAMPLE = load("diabetes-2017")
BANDED = "chd.first_mi_fatality"
COSTS = "bypass.cost"


def test_an_edit_moves_the_results_and_is_undone_and_redone(user):
    row = user.enter("discount rate for costs", "5%")
    edited = EXAMPLE.with_values({"settings.discount_costs": 0.05})
    assert user.study == edited
    user.sees_results_of(edited)
    assert (row.field.text(), row.field.property("state")) == ("0.05", "changed")
    assert user.window.isWindowModified()

    user.press("Ctrl+Z")
    user.sees_results_of(EXAMPLE)
    assert row.field.text() == "0.03"
    assert not user.window.isWindowModified()
    user.press("Ctrl+Y")
    user.sees_results_of(edited)

    user.click_tab(user.inputs.tabs, "Changes")
    assert "0.03 → 0.05" in words(user.inputs)
    user.click("Reset Discount rate for costs")
    assert user.study == EXAMPLE


def test_an_invalid_entry_is_marked_with_its_reason_and_holds_nothing_else_up(user):
    row = user.enter("discount rate for costs", "3")
    assert user.study == EXAMPLE
    assert (row.field.text(), row.field.property("state")) == ("3", "held")
    assert "write 3% or 0.03" in row.problem.text()

    user.enter("willingness", "$50,000")
    assert user.study == EXAMPLE.with_values({"settings.willingness_to_pay": 50000})
    assert "At $50,000 per QALY" in user.results.headline.text()
    assert row.field.text() == "3"
    user.click("Discard")
    assert row.field.text() == "0.03"
    assert not row.problem.isVisible()


def test_a_digit_added_to_an_amount_does_not_make_its_comma_a_decimal_mark(user):
    row = user.enter("willingness", "50,000")
    user.press("Ctrl+F")
    assert row.field.text() == "50,000"
    user.find("willingness")
    user.press("End", "0", "Return")
    assert user.study.value("settings.willingness_to_pay") == 500_000
    user.press("End", "Backspace", "Backspace", "Return")
    assert user.study.value("settings.willingness_to_pay") == 5000

    user.find(COSTS)
    user.press("F2", "End", "0", "Return")
    assert user.study.value(COSTS).array.flat[0] == 10 * EXAMPLE.value(COSTS).array.flat[0]


def test_shares_are_held_until_they_add_up(user):
    row = user.find("nephropathy.initial")
    user.write("0.8")
    user.press("Return")
    assert user.study == EXAMPLE
    assert "add up to 0.905" in row.problem.text()
    assert row.sheet.model().index(0, 0).data(Qt.ItemDataRole.BackgroundRole).name() == theme.colors.fault

    user.write("20%")
    user.press("Return")
    assert not user.inputs.help.held.isVisible()
    user.sees_results_of(EXAMPLE.with_values({"nephropathy.initial": [0.8, 0.2, 0, 0]}))


def test_arrow_keys_enter_a_cell_and_move_on(user):
    user.find(BANDED)
    for text, key in (("0.11", "Right"), ("0.22", "Down"), ("0.33", "Left")):
        user.write(text)
        user.press(key)
    table = user.study.value(BANDED).array
    assert (table[0, 0], table[0, 1], table[1, 1]) == (0.11, 0.22, 0.33)


def test_a_block_is_pasted_as_one_step_and_copied_back(user):
    sheet = user.find(BANDED).sheet
    user.click_cell(sheet, 1, 0)
    user.paste("10%\t0.123456789012\r\n30 %\t0,4\r\n")
    expected = EXAMPLE.value(BANDED).array.copy()
    expected[1:3] = [[0.1, 0.123456789012], [0.3, 0.4]]
    user.sees_results_of(EXAMPLE.with_values({BANDED: expected}))

    user.click_cell(sheet, 2, 1, Qt.KeyboardModifier.ShiftModifier)
    user.press("Ctrl+C")
    assert QApplication.clipboard().text() == "0.1\t0.123456789012\n0.3\t0.4\n"
    user.press("Ctrl+Z")
    assert user.study == EXAMPLE


def test_pasting_money_a_bad_cell_and_too_much(user):
    key = next(k for k, p in EXAMPLE.inputs.items() if p.price_year_key and p.axes and p.page == "Complications")
    row = user.find(key)
    user.paste("$1,234.50\nn/a\n12,000")
    before = EXAMPLE.value(key).array
    assert list(user.study.value(key).array[:3]) == [1234.5, before[1], 12000]
    assert grid_texts(row.sheet)[:3] == [["1,234.5"], ["n/a"], ["12,000"]]
    assert '"n/a" is not a number' in row.problem.text()

    pasted = user.study
    user.paste("1\t2\n3\t4")
    assert user.study is pasted
    assert "Nothing was pasted" in row.problem.text()


def test_scaling_a_selection_and_changing_bands(user):
    row, table = user.find(BANDED), EXAMPLE.value(BANDED)
    user.click_cell(row.sheet, 1, 0, Qt.KeyboardModifier.ShiftModifier)
    user.will_answer("OK", "50%")
    user.pick(row.options.menu(), "Scale selection")
    expected = table.array.copy()
    expected[:2, 0] /= 2
    assert np.array_equal(user.study.value(BANDED).array, expected)

    user.will_answer("OK", "90")
    user.click(f"Add a band to {row.parameter.label}")
    assert user.study.value(BANDED).axes[0].starts == (*table.axes[0].starts, 90)
    user.click_cell(row.sheet, 1, 0)
    user.pick(row.options.menu(), "Remove the selected band")
    first, _, *rest = table.axes[0].starts
    assert user.study.value(BANDED).axes[0].starts == (first, *rest, 90)
    assert np.array_equal(user.study.value(BANDED).array, expected[[0, 2, 3, 4, 4]])


def test_results_follow_a_drag_which_is_undone_at_once(user):
    slider = user.find("discount rate for QALYs").slider
    middle = slider.rect().center()
    QTest.mousePress(slider, Qt.MouseButton.LeftButton, pos=middle)
    seen = set()
    for pixels in (10, 20, 30):
        QTest.mouseMove(slider, middle + QPoint(pixels, 0))
        user.wait()
        user.sees_results_of(user.study)
        seen.add(user.study.value("settings.discount_outcomes"))
    QTest.mouseRelease(slider, Qt.MouseButton.LeftButton, pos=middle + QPoint(30, 0))
    assert len(seen) == 3
    user.press("Ctrl+Z")
    assert user.study == EXAMPLE


def test_cohort_pickers_and_dimming(user):
    user.click_tab(user.inputs.tabs, "Cohorts")
    user.click("Sexes: Male")
    user.wait()
    user.sees_results_of(EXAMPLE.with_values({"cohorts.sex": "female"}))
    user.click("Sexes: Female")
    assert "leaves nobody" in user.inputs.page.rows["cohorts.sex"].problem.text()

    row = user.find("CHD risk reduction from a statin first")
    assert not row.field.property("state")
    user.inputs.scope.setFocus()
    user.press("Down")
    assert row.field.property("state") == "unused"


def test_a_new_strategy_takes_the_edits_and_the_shared_inputs_do_not(user):
    user.will_answer("OK", "statin")
    user.will_answer("OK", "<b>R&D</b>")
    user.click("Add strategy")
    user.wait()
    assert 'two are named "statin"' in user.dialogs_read[1]
    assert user.inputs.scope.currentText() == "Only <b>R&D</b>"
    row = user.find("stroke.fatality")
    user.will_answer("For this one alone")
    user.write("0.02")
    user.press("Return")
    expected = EXAMPLE.with_strategy("<b>R&D</b>", {"stroke.fatality": 0.02})
    assert user.study == expected
    user.sees_results_of(expected)

    user.click("Done")
    assert row.field.text() == "0.0852"
    assert "&lt;b&gt;R&amp;D" in row.title.text()


def test_strategies_are_duplicated_renamed_moved_compared_and_removed(user):
    user.will_answer("OK")
    user.pick_option("Statin", "Duplicate")
    user.will_answer("OK", "Generic statin")
    user.pick_option("Statin 2", "Rename")
    assert user.inputs.scope.currentText() == "Only Generic statin"
    user.pick_option("Generic statin", "Move up")
    user.pick_option("Generic statin", "Use as the comparator")
    user.pick_option("Standard care", "Remove")
    assert user.study.strategy_names[2:] == ("Statin", "Generic statin", "Smoking cessation")
    assert user.table("Against Generic statin")[2][:4] == ["Statin", "$0", "0.0000", "No difference"]
    user.press(*["Ctrl+Z"] * 5)
    assert user.study == EXAMPLE


def test_a_scenario_is_switched_on_and_off_and_notes_are_shown(user):
    user.pick(user.inputs.scenarios.menu(), "UKPDS cost scenario")
    user.sees_results_of(EXAMPLE.with_scenario("UKPDS cost scenario"))
    user.pick(user.inputs.scenarios.menu(), "UKPDS cost scenario")
    assert user.study == EXAMPLE
    user.enter("CHD risk reduction from a fibrate", "0.5")
    assert "leave it unused" in words(user.results.notes)


def test_switching_a_scenario_off_brings_back_the_source(launch):
    study = EXAMPLE.with_source("costs.glycemic_scenario", "Our clinics")
    user = launch(study)
    user.pick(user.inputs.scenarios.menu(), "UKPDS cost scenario")
    assert "The scenario" in user.study.sources["costs.glycemic_scenario"]
    user.pick(user.inputs.scenarios.menu(), "UKPDS cost scenario")
    assert user.study == study


def test_tab_goes_down_the_page_in_reading_order(user):
    user.find("time horizon")
    names = []
    for _ in range(3):
        user.press("Tab")
        names.append(QApplication.focusWidget().accessibleName())
    assert names == ["Discount rate for costs", "Discount rate for QALYs", "Half-cycle correction"]
    user.press("Space")
    assert named(user.window, names[-1]).text() == "Yes"
    user.sees_results_of(user.study)


def test_what_is_shown_can_be_typed_back_and_is_on_its_slider():
    numbers = {key: value for key, value in EXAMPLE.values.items() if type(value) in (int, float)}
    typed = {key: number_shown(EXAMPLE.inputs[key], value) for key, value in numbers.items()}
    assert dict(EXAMPLE.inputs.standardized(typed)) == pytest.approx(numbers, rel=1e-14)
    for key, value in numbers.items():
        low, high, step = slider_scale(EXAMPLE.inputs[key], value)
        assert low <= value <= high and 0 < step <= high - low, key


def test_a_ratio_without_a_default_slides_about_one():
    assert slider_scale(load("diabetes-patients").inputs["own_a.death_ratio"], 0.8) == (0, 2, 0.1)


def test_a_changed_input_asks_for_its_source_which_is_undone_and_reset_with_it(user):
    row = user.enter("stroke.fatality", "0.1")
    entry = named(row, f"Source of {row.parameter.label}")
    user.will_answer("OK", "Registry <2025>")
    user.click(entry.accessibleName())
    user.wait()
    assert user.study == EXAMPLE.with_values({"stroke.fatality": 0.1}).with_source("stroke.fatality", "Registry <2025>")
    user.press("Ctrl+Z")
    assert not user.study.sources and "Registry" not in entry.toolTip()
    user.press("Ctrl+Y")
    assert "Registry &lt;2025&gt;" in entry.toolTip() and "Registry &lt;2025&gt;" in words(user.inputs.help)
    user.click(f"Reset {row.parameter.label}")
    assert user.study == EXAMPLE and not entry.isVisible()


def test_a_strategys_change_takes_a_source_which_outlasts_a_reset_of_the_shared_value(launch):
    key = "stroke.fatality"
    user = launch(EXAMPLE.with_strategy("Stroke unit", {key: 0.05}).with_values({key: 0.1}))
    name = EXAMPLE.inputs[key].label
    user.will_answer("OK", "A <b>trial</b>")
    named(user.inputs, f"Source of {name}").linkActivated.emit(key)
    user.wait()
    assert "Source: A &lt;b&gt;trial" in words(user.inputs)
    user.click_tab(user.inputs.tabs, "Changes")
    user.click(f"Reset {name}")
    assert user.study.values == EXAMPLE.values and user.study.sources == {key: "A <b>trial</b>"}
