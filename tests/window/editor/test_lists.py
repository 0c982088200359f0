import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit, QTableView

from sequela.study.own.parts import Counts
from tests.window.user import named, words


def test_renaming_changes_every_use_and_no_result(building):
    builder = building("own-markov")
    before = builder.results()
    builder.go("Numbers")
    builder.put("Numbers", "on_a", "Name", "on_b")
    assert "Two things have this name" in words(builder.window)
    builder.put("Numbers", "on_a", "Name", "takes_a")
    assert builder.definition.named["c_treatment"].formula == "takes_a * c_a + on_b * c_b"
    assert builder.results() == before


def test_rows_are_typed_one_after_another(building):
    builder = building("own-markov")
    builder.go("Formulas")
    builder.add_row("Formulas", "first", "1 + 1")
    builder.type("second", "Tab")
    builder.type("2 + 2")
    assert [builder.definition.named[name].formula for name in ("first", "second")] == ["1 + 1", "2 + 2"]


def test_the_click_that_ends_an_edit_of_the_currency_still_reaches_its_field(building):
    builder = building("own-markov")
    builder.go("Settings")
    (currency := named(builder.window, "Currency", QLineEdit)).setFocus()
    currency.selectAll()
    builder.user.write("pounds")
    QTest.mouseClick(named(builder.window, "Discount rate for costs", QLineEdit), Qt.MouseButton.LeftButton)
    builder.user.wait()
    builder.type("6%")
    assert builder.user.study.value("settings.discount_costs") == 0.06 and "pounds" in words(builder.window)


def test_a_source_does_not_vouch_for_another_value(building):
    builder = building("own-markov")
    builder.go("Numbers")
    builder.put("Numbers", "c_sick", "Value", "5000")
    grid = builder.editor.page.grid
    row = grid.names.index("c_sick")
    assert [grid.cell(row, grid.keys.index(key)).typed for key in ("Source", "Status")] == ["", "Assumed"]
    builder.put("Numbers", "c_sick", "Source", "Claims, 2024")
    number = builder.definition.named["c_sick"]
    assert (number.value, number.source, number.status) == (5000, "Claims, 2024", "assumed")


def test_numbers_are_pasted_from_excel_and_a_strategy_sets_its_own(building):
    builder = building("own-markov")
    builder.go("Numbers")
    builder.click_cell("Numbers", "", "Name")
    builder.user.paste("p_fall\t12%\tProbability\tChance of a fall\r\ncFall\t$1,250.50\r\n")
    study = builder.user.study
    assert (study.values["p_fall"], study.values["cfall"], study.inputs["cfall"].tab) == (0.12, 1250.5, "Costs")
    builder.put("Numbers", "p_fall", "Treatment A", "1.2")
    assert "out of range" in words(builder.window) and builder.user.study == study
    builder.put("Numbers", "p_fall", "Treatment A", "0.06")
    assert [builder.user.study.value("p_fall", name) for name in study.strategy_names] == [0.12, 0.06, 0.12, 0.12]
    builder.click_cell("Numbers", "p_fall", "Treatment A")
    builder.user.press("Del")
    assert builder.user.study == study


def test_coefficients_are_made_jointly_normal(building):
    builder = building("own-survival")
    builder.go("Numbers")
    builder.click_cell("Numbers", "os_meanlog", "Name")
    builder.user.press("Shift+Down")

    def pasting(text):
        def paste(dialog):
            named(dialog, "Covariance", QTableView).go_to(0, 0)
            named(dialog, "Covariance", QTableView).paste([line.split() for line in text.splitlines()])

        return paste

    attempts = pasting("0.01\n0.5 0.04"), pasting("0.01\n0.005 0.04")
    read = builder.answer(lambda: builder.user.click("Draw together"), *attempts)
    assert "No numbers can vary together" in read[1]
    assert builder.definition.joint[0].covariance == ((0.01, 0.005), (0.005, 0.04))
    assert builder.user.study.uncertainty_of("os_sdlog").standard_error == pytest.approx(0.2)


def test_a_life_table_is_pasted_and_a_column_is_renamed_in_formulas(building):
    builder = building("own-markov")
    builder.go("Formulas")
    builder.add_row("Formulas", "r_age", 'LOOKUP(life, MAX(age, 1), "Men")')
    builder.user.wait()
    builder.go("Tables")
    builder.click("Add a look-up table")
    builder.type("life")
    builder.click_cell("Cells", 0, 0)
    builder.user.paste("Age\tMen\tWomen\n50\t0,02\t0,01\n0\t0,002\t0,001")
    assert builder.definition.named["life"].rows == ((0, 0.002, 0.001), (50, 0.02, 0.01))
    builder.put("Cells", 0, 1, "Male")
    builder.put("Cells", 3, 0, "70")
    builder.put("Cells", 3, 1, "0.1")
    assert builder.definition.named["r_age"].formula == 'LOOKUP(life, MAX(age, 1), "Male")'
    assert builder.editor.editing.workings.value("r_age").text == "0.002 in cycle 1, and 0.1 in cycle 75"


def test_a_row_of_counts_is_edited_and_its_label_is_followed(building):
    builder = building()
    builder.begin("Markov model")
    builder.select("Well")
    builder.answer(lambda: builder.user.click("From counts"), {"Still in Well": "1,251", "To Dead": "49"})
    builder.go("Tables")
    builder.put("Cells", 1, "Label", "Died")
    builder.put("Cells", 1, "Count", "749")
    assert builder.definition.counts == (
        Counts("from_Well", ("Well", "Died"), (1251, 749), label="Transitions from Well"),
    )
    assert builder.editor.editing.workings.probability(builder.node("To Dead").id).number == 749 / 2000
    for pasted in ("30\t10", "30\n10", "Well\tDied\n30\t10", "Well\t30\nDied\t10", "30\t10\t5"):
        builder.click_cell("Cells", 0, 0)
        builder.user.paste(pasted)
        assert (builder.definition.counts[0].labels, builder.definition.counts[0].counts) == (
            ("Well", "Died"),
            (30, 10),
        )
    assert "do not fit" in words(builder.window)


def test_an_effect_to_be_minimized_turns_the_choice_around(building):
    builder = building("own-tree")
    builder.go("Outcomes")
    builder.put("Outcomes", "QALYs", "Name", "DALYs")
    builder.put("Outcomes", "DALYs", "Role", "The effect: less")
    assert "per DALY averted, Caffeine with ergotamine is the best" in words(builder.editor.verdict)


def test_the_inputs_and_the_analyses_follow_inputs_that_come_and_go(building):
    builder = building("own-tree")
    user, tabs = builder.user, builder.window.view.tabs
    user.enter("c_admission", "abc")
    for tab in range(tabs.count()):
        tabs.setCurrentIndex(tab)
    user.click_tab(tabs, "Model")
    builder.go("Numbers")
    builder.put("Numbers", "c_admission", "Name", "c_stay")
    builder.add_row("Numbers", "rr_new", "0.8")
    assert not builder.window.workbench.session.draft.held
    for tab in range(tabs.count()):
        tabs.setCurrentIndex(tab)
    assert user.enter("rr_new", "0.7").parameter.tab == "Interventions" and user.study.values["rr_new"] == 0.7
    user.press(*["Ctrl+Z"] * 4)
    assert "rr_new" not in user.study.inputs and "c_admission" in user.study.inputs
    assert "rr_new" not in words(user.inputs) and user.find("c_admission").field.text() == "abc"


def test_a_range_is_typed_in_any_usual_way(building):
    builder = building("own-tree")
    builder.go("Numbers")
    for text, limits in (("-0.4 to -0.1", (-0.4, -0.1)), ("1e-2-0.5", (0.01, 0.5)), ("0.2", (0.01, 0.5))):
        builder.put("Numbers", "u_attack", "Range", text)
        number = builder.definition.named["u_attack"]
        assert (number.low, number.high) == limits
    assert "is not a range" in words(builder.window)


def test_an_amua_file_that_names_no_cost_and_effect_asks_for_them(building, shared_file):
    builder = building(shared_file("public-data/amua/real/fireworks_sequelae.amua"))
    assert "does not say which outcomes" in words(builder.editor.page)
    builder.put("Outcomes", "Cost", "Role", "A cost")
    assert "does not say" not in words(builder.editor.page) + builder.definition.notes
    assert builder.editor.verdict.table.model().table.columns[1].label == "Cost"
