"""The one preview of a user's file, worked by mouse."""

import openpyxl
import pytest

from sequela import load
from sequela_app.window.files.preview import HEIGHT
from sequela_app.window.files.workbooks import import_workbook
from tests.documents.workbook.test_merging import edited
from tests.tabular.test_cases import case
from tests.window.previews import choose, opened_preview, tick
from tests.window.user import words

FATALITY, COST = "chd.first_mi_fatality", "costs.mi_event"


def test_a_column_and_a_coding_are_corrected(launch, tmp_path):
    text = case("12_").read_text().replace("bmi", "Quetelet").replace("female", "2").replace("male", "1")
    (tmp_path / "people.csv").write_text(text)
    user = launch(load("cvd-risk"))
    user.click_tab(user.window.view.tabs, "Score a file")
    page = user.window.view.page
    user.will_choose(tmp_path / "people.csv")
    user.click("Choose a file")
    preview = opened_preview(user)
    assert "Body mass index" in preview.fault.text.text() and "--column" not in words(preview)
    assert not preview.use_button.isEnabled()
    choose(user, preview, "Body mass index", "Quetelet")
    choose(user, preview, 'Sex: "1" means', "Male")
    choose(user, preview, 'Sex: "2" means', "Female")
    assert "These columns were not read: id." in words(preview)
    user.will_choose(tmp_path / "empty.csv")
    user.click("Save an empty template", preview)
    user.wait()
    assert (tmp_path / "empty.csv").read_text("utf-8-sig").startswith("age (years),sex,")
    user.click("Use this file", preview)
    user.click("Start")
    user.wait()
    assert page.answers == {"bmi": "Quetelet", "sex:1": "male", "sex:2": "female"}
    assert "Scored 5 of the 5 rows" in words(page)


def test_a_table_s_unit_is_asked_for(user, tmp_path):
    (tmp_path / "table.csv").write_text("Age,Men (%),Women (%)\n55-64,0.9,0.8\n")
    user.will_choose(tmp_path / "table.csv")
    user.window.workbench.table_import_wanted.emit(user.study.inputs[FATALITY])
    preview = opened_preview(user)
    assert "no value is over 1" in words(preview)
    choose(user, preview, "Values: Unit", "Percentages")
    user.click("Apply 2 changes", preview)
    assert user.study.value(FATALITY).array[2].tolist() == [0.009, 0.008]


def test_changes_are_ticked_and_a_price_year_is_chosen(user, tmp_path):
    user.study.save(tmp_path / "sent.xlsx")
    theirs = {"settings.discount_costs": 0.05, COST: 70_000, "stroke.fatality": 0.2}
    now = user.study.with_values({"settings.discount_costs": 0.02, "settings.willingness_to_pay": 70_000})
    user.window.workbench.apply(now, "edits")
    import_workbook(user.window.workbench, edited(tmp_path / "sent.xlsx", tmp_path / "back.xlsx", theirs))
    preview = opened_preview(user)
    assert "Conflict: it was 0.03 at the export | 0.02 | 0.05" in words(preview)
    assert preview.use_button.text() == "Apply 2 changes" and not preview.use_button.isEnabled()
    choose(user, preview, preview.form.choices[f"{COST}.price_year"].accessibleName(), "2025")
    assert "70000 (2025 prices)" in words(preview)
    tick(preview, 0)
    tick(preview, 1)
    user.click("Apply 3 changes", preview)
    assert user.study == now.with_values({"settings.discount_costs": 0.05, COST: 70_000, f"{COST}.price_year": 2025})


def test_another_tool_s_draws_are_previewed_and_analyzed(user):
    user.click_tab(user.window.view.tabs, "Import PSA")
    page = user.window.view.page
    user.will_choose(case("01"))
    user.click("Choose a file")
    preview = opened_preview(user)
    assert '"97.5th percentile"' in words(preview)
    user.click("Use this file", preview)
    user.wait()
    assert len(page.draws) == 20 and page.draws.costs[:, 0].mean() == pytest.approx(9841.8)


def test_corrections_leave_the_form_where_it_is_and_serve_the_file_s_other_jobs(launch, tmp_path):
    header, *rows = case("12_").read_text().replace("bmi", "Quetelet").replace("age", "How old", 1).splitlines()
    lines = [f"{header},years,event", *(f"{row},11,{at % 2}" for at, row in enumerate(rows))]
    (tmp_path / "people.csv").write_text("\n".join(lines))
    user = launch(load("cvd-risk"))

    def previewed(job):
        user.click_tab(user.window.view.tabs, job)
        user.will_choose(tmp_path / "people.csv")
        user.click("Choose a file")
        return opened_preview(user)

    preview = previewed("Score a file")
    preview.resize(preview.width(), 500)
    bar, scrolled = preview._questions.verticalScrollBar(), []
    bar.valueChanged.connect(scrolled.append)
    for field, heading in (("age", "How old"), ("bmi", "Quetelet")):
        preview.activateWindow()
        user.qtbot.waitUntil(preview.isActiveWindow)
        (choice := preview.form.choices[field]).setFocus()
        choice.setCurrentText(heading)
        choice.activated.emit(choice.currentIndex())
        user.qtbot.waitUntil(lambda: not user.window.runner.tasks)
        user.qtbot.wait(1)
    assert bar.maximum() > 0 and not scrolled
    user.click("Use this file", preview)
    preview = previewed("Validate the score")
    assert preview.use_button.isEnabled() and preview.form.choices["bmi"].currentText() == "Quetelet"
    preview.reject()


def test_a_job_s_page_does_not_say_that_its_settings_wait_for_the_job(launch):
    user = launch(load("cvd-risk").with_values({"follow_up.horizon_years": 5}))
    user.click_tab(user.window.view.tabs, "Validate the score")
    user.qtbot.waitUntil(lambda: any("by itself" in each.text for each in user.window.workbench.cautions))
    assert "by itself" not in words(user.window.view.page)


def test_a_preview_that_first_asks_for_the_sheet_has_room_for_what_follows(launch, tmp_path):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Other")):
        for cells in (("Age group", "Infections"), ("15-24", 900), ("25-39", 700)):
            sheet.append(cells)
    book.save(tmp_path / "state.xlsx")
    user = launch(load("gonorrhea-burden").with_values({"intervals.draws": 0}))
    user.will_choose(tmp_path / "state.xlsx")
    user.window.workbench.table_import_wanted.emit(user.study.inputs["infections.msm"])
    preview = opened_preview(user)
    assert list(preview.form.choices) == ["sheet"] and "infections.msm" not in words(preview)
    assert preview.height() == min(HEIGHT, preview.screen().availableSize().height() - 80)
    preview.reject()
