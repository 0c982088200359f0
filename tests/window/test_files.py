import csv
import json

import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from sequela import load
from sequela.results.findings import Findings, Page
from tests.window.previews import opened_preview
from tests.window.user import words

EXAMPLE = load("diabetes-2017")
EDITED = EXAMPLE.with_values({"settings.discount_costs": 0.05})


def drop(user, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    details = QPointF(9, 9), Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    for kind in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(user.window, kind(*details))
    QApplication.processEvents()
    user.wait()


def set_values(path, values):
    book = openpyxl.load_workbook(path)
    rows = list(book["Settings"].rows)
    headings = next([cell.value for cell in row] for row in rows if "Key" in [cell.value for cell in row])
    for row in rows:
        if row[headings.index("Key")].value in values:
            row[headings.index("Value")].value = values[row[headings.index("Key")].value]
    book.save(path)


def test_start_edit_save_and_reopen(launch, tmp_path):
    user = launch()
    user.click(EXAMPLE.title)
    user.wait()
    user.find("discount rate for costs")
    user.write("0.05")
    user.will_choose(tmp_path / "Plan 2.1")
    user.press("Ctrl+S")
    assert load(tmp_path / "Plan 2.1.sequela") == EDITED, "what was still being typed is saved too"
    assert user.window.close()

    user = launch()
    user.click("Plan 2.1.sequela")
    user.wait()
    user.sees_results_of(EDITED)
    assert user.window.windowTitle().startswith("Plan 2.1.sequela")


def test_unsaved_work_is_dropped_only_when_the_user_says_so(user, tmp_path):
    user.enter("discount rate for costs", "0.05")
    user.will_answer("Cancel")
    assert not user.window.close()

    user.will_answer("Save")
    user.will_choose(tmp_path / "kept.sequela")
    user.window.open("diabetes-youth")
    user.wait()
    assert load(tmp_path / "kept.sequela") == EDITED
    assert user.study.example == "diabetes-youth"


def test_a_failed_save_keeps_the_window_open(user, tmp_path):
    user.window.workbench.session.path = tmp_path / "gone" / "study.sequela"
    user.enter("discount rate for costs", "0.05")
    user.will_answer("Save")
    assert not user.window.close()
    assert "Create the folder" in words(QApplication.activeModalWidget())


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:900], "cut short"),
        (lambda text: json.dumps(json.loads(text) | {"format_version": 99}), "newer"),
    ],
)
def test_a_bad_file_is_named_and_nothing_is_touched(user, tmp_path, damage, message):
    path = tmp_path / "bad.sequela"
    EDITED.save(path)
    path.write_text(content := damage(path.read_text("utf-8")), "utf-8")
    user.will_answer("Close")
    drop(user, path)
    assert message in user.dialogs_read[0]
    assert (user.study, path.read_text("utf-8")) == (EXAMPLE, content)


def test_a_bad_argument_exits_2_before_any_window(command):
    code, _, error = command("missing.sequela")
    assert code == 2
    assert "there is no such file" in error


def test_a_workbook_goes_out_and_comes_back_with_a_preview(user, tmp_path):
    path, menus = tmp_path / "inputs.xlsx", user.window.menus.by_name
    user.will_choose(path)
    user.pick(menus["Export"], "Inputs")

    set_values(path, {"settings.discount_costs": "lots", "settings.willingness_to_pay": -1})
    user.will_choose(path)
    user.will_answer("Close")
    user.pick(menus["Import"], "Inputs")
    assert all(part in user.dialogs_read[0] for part in ("2 problems", "lots", "-1"))

    set_values(path, {"settings.discount_costs": "5%", "settings.willingness_to_pay": 70000})
    for answer in ("Cancel", "Apply 2 changes"):
        assert user.study == EXAMPLE
        user.will_answer("Import")
        user.will_answer(answer)
        drop(user, path)
    assert "Discount rate for costs | 0.03 | 0.05 | " in user.dialogs_read[-1]
    imported = EDITED.with_values({"settings.willingness_to_pay": 70000})
    user.sees_results_of(imported)
    user.press("Ctrl+Z")
    assert user.study == EXAMPLE

    user.will_choose(path)
    user.press("Ctrl+O")
    assert user.study == imported
    assert user.window.workbench.session.path is None, "Save must never write over a workbook"


def test_one_table_is_imported_into_the_strategy_being_edited(user, tmp_path):
    path, key = tmp_path / "table.csv", "chd.first_mi_fatality"
    bands = EXAMPLE.value(key).axes[0].keys
    with path.open("w", newline="", encoding="utf-16") as file:
        csv.writer(file, delimiter=";").writerows(
            [["Age", "Female", "Male"], *([band, "0,2", "10%"] for band in bands)]
        )
    user.click("Edit the inputs of Statin")
    row = user.find(key)
    user.will_choose(path)
    user.will_answer("Apply 10 changes")
    user.pick(row.options.menu(), "Import")
    assert user.study.value(key, "Statin").array.tolist() == [[0.1, 0.2]] * 5
    assert user.study.values == EXAMPLE.values


def test_the_results_workbook_has_the_inputs_and_only_current_analyses(user, tmp_path):
    user.enter("discount rate for costs", "0.05")
    user.window.workbench.publish("New", Findings([Page("Fresh page", ["Words"])]), lambda: True)
    user.window.workbench.publish("Old", Findings([Page("Stale page", ["Words"])]), lambda: False)
    user.will_answer("Export")
    user.will_choose(tmp_path / "results.xlsx")
    user.pick(user.window.menus.by_name["Export"], "Results")
    sheets = openpyxl.load_workbook(tmp_path / "results.xlsx", read_only=True).sheetnames
    assert "Old. The study has changed" in user.dialogs_read[0]
    assert "Fresh page" in sheets and "Stale page" not in sheets
    assert load(tmp_path / "results.xlsx") == EDITED


def test_one_question_leaves_an_import_s_changes_the_whole_width(launch, tmp_path):
    study = load("diabetes-current").with_values({"cohorts.age": "55-64"})
    study.save(path := tmp_path / "inputs.xlsx")
    set_values(path, {"settings.willingness_to_pay": 50_000})
    user = launch(study.with_values({"generic.annual_cost": 600}))
    user.will_choose(path)
    user.pick(user.window.menus.by_name["Import"], "Inputs")
    preview = opened_preview(user)
    user.wait()
    assert len(preview.form.choices) == 1 and preview.form.isVisible()
    assert preview._stack.width() > 0.9 * preview.width()
    preview.reject()
