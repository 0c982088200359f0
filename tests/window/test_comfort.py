"""Nothing moves, hides or resists where the user is working."""

import time

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QEnterEvent, QFont, QWheelEvent
from PySide6.QtWidgets import QApplication, QTableView

from sequela import load
from sequela.parameters.resources import read_toml
from sequela.study.examples import example_names
from sequela_app.window.application import create_window
from sequela_app.window.shell.manual import manual_folder, picture_path
from sequela_app.window.shell.start_page import by_question
from sequela_app.window.widgets.controls import Choice
from sequela_app.window.widgets.theme import choose_font
from tests.window.user import User, grid_texts, named, words


def place(widget):
    return widget.mapTo(widget.window(), QPoint())


def takes_the_wheel(sheet):
    turn, nowhere = QPoint(0, -120), QPointF(20, 20)
    buttons, keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    event = QWheelEvent(nowhere, nowhere, QPoint(), turn, buttons, keys, Qt.ScrollPhase.NoScrollPhase, False)
    before = sheet.verticalScrollBar().value()
    QApplication.sendEvent(sheet.viewport(), event)
    return sheet.verticalScrollBar().value() != before


def test_only_the_weights_in_use_are_laid_out_and_they_leave_the_wheel_to_the_page(user):
    user.click_tab(user.inputs.tabs, "Cohorts")
    rows = user.inputs.page.rows
    used, idle = rows["cohorts.diagnosed_weights"], rows["cohorts.dpp_weights"]
    assert used.sheet.isVisible() and not idle.sheet.isVisible() and idle.height() < 60
    assert not any("e-" in text for line in grid_texts(used.sheet) for text in line)
    assert not takes_the_wheel(used.sheet)
    used.sheet.setFocus()
    assert takes_the_wheel(used.sheet)
    assert user.find("cohorts.dpp_weights").sheet.isVisible()
    user.click(f"Show {rows['cohorts.recent_weights'].parameter.label}")
    assert rows["cohorts.recent_weights"].sheet.isVisible()


def test_an_edit_moves_no_field_and_a_complaint_leaves_the_one_under_the_pointer(user):
    row = user.find("settings.discount_costs")
    rows = list(user.inputs.page.rows.values())
    before = [place(each.editor) for each in rows]
    user.write("4%")
    user.press("Return")
    assert user.study.values["settings.discount_costs"] == 0.04
    assert [place(each.editor) for each in rows] == before
    below = rows[rows.index(row) + 1]
    QApplication.sendEvent(below, QEnterEvent(QPointF(), QPointF(), QPointF()))
    for text in ("abc", "3%"):
        user.write(text)
        user.press("Return")
        assert row.problem.isVisible() == (text == "abc")
        assert place(below.editor) == before[rows.index(below)]


def test_word_of_a_held_entry_takes_the_help_strips_room_and_no_more(user):
    sheet = user.find("cohorts.diagnosed_weights").sheet
    strip, room = user.inputs.help, user.inputs.page.parentWidget().size()
    assert strip.height() < 768 / 15
    user.write("abc")
    user.press("Return")
    assert strip.held.isVisible() and '"abc"' in words(strip)
    assert user.inputs.page.parentWidget().size() == room and not sheet.visibleRegion().isEmpty()
    user.click("Discard")
    user.click("Show more or less help")
    assert strip.height() > 768 / 10


def test_the_top_tabs_show_that_they_have_the_keyboard(user):
    tabs = user.window.view.tabs

    def dark_pixels():
        image = tabs.grab(tabs.tabRect(0)).toImage()
        return sum(image.pixelColor(x, y).lightness() < 60 for x in range(image.width()) for y in range(image.height()))

    user.inputs.search.setFocus()
    without = dark_pixels()
    tabs.setFocus(Qt.FocusReason.TabFocusReason)
    assert dark_pixels() > without + 2 * tabs.tabRect(0).width()


def test_enter_opens_an_example_and_each_example_answers_a_question(launch):
    user = launch()
    named(user.window, load("diabetes-current").title).setFocus()
    user.press("Return")
    assert user.study.example == "diabetes-current"
    assert set(by_question()) <= set(read_toml("questions.toml"))
    assert sorted(each.name for group in by_question().values() for each in group) == list(example_names())


def test_tables_get_the_font_that_their_headings_are_measured_in(qapp):
    qapp.setFont(QFont(qapp.font().family(), 7), "QAbstractItemView")  # As Windows does.
    choose_font(qapp)
    assert QTableView().font().pointSizeF() == qapp.font().pointSizeF()


def test_the_manual_finds_a_picture_by_either_kind_of_address():
    file = manual_folder() / "images" / "window.png"
    assert picture_path(QUrl("images/window.png")) == picture_path(QUrl.fromLocalFile(file)) == file


def test_recovered_work_keeps_its_file(launch, tmp_path):
    file = tmp_path / "State plan.sequela"
    load("own-tree").save(file)
    crashed = launch()
    crashed.window.open(str(file))
    crashed.wait()
    crashed.window.workbench.apply(crashed.study.with_author_notes("Unsaved"), "edit")
    crashed.window.recovery.write().result()
    crashed.window.recovery._lock.unlock()
    user = launch()
    user.click("Recover")
    user.wait()
    assert "State plan.sequela" in user.window.windowTitle() and user.window.isWindowModified()
    user.press("Ctrl+S")
    assert load(file).author_notes == "Unsaved"


@pytest.mark.parametrize("example", ["own-survival", "gonorrhea-screening", "diabetes-patients", "cvd-risk"])
def test_every_top_tab_is_in_view_on_a_small_screen(launch, example):
    tabs = launch(load(example)).window.view.tabs
    assert tabs.tabRect(tabs.count() - 1).right() <= tabs.width()


@pytest.mark.parametrize("head_start_seconds", [0, 0.3])
def test_a_page_that_is_reached_by_search_shows_its_picture(user, monkeypatch, head_start_seconds):
    start = user.window.runner.start

    def start_early(*arguments, **options):
        start(*arguments, **options)
        time.sleep(head_start_seconds)

    monkeypatch.setattr(user.window.runner, "start", start_early)
    user.find("stroke.fatality")
    user.wait()
    [picture] = user.inputs.page.figures
    assert picture.visibleRegion().boundingRect().height() > picture.height() / 2


def test_a_list_of_options_is_wide_enough_to_read_in_a_narrow_box(qtbot):
    qtbot.addWidget(choice := Choice("History"))
    choice.offer({"kidney": (text := "Kidney disease (albuminuria or eGFR below 60)")})
    choice.setFixedWidth(100)
    choice.show()
    choice.showPopup()
    assert choice.view().viewport().width() > choice.fontMetrics().horizontalAdvance(text)
    choice.hidePopup()


def test_pages_of_results_that_do_not_fit_are_in_a_menu(launch):
    user = launch(load("diabetes-patients").with_values({"simulation.people": 300}))
    user.pick(named(user.window, "All pages").menu(), "People")
    assert user.results.tabs.tabText(user.results.tabs.currentIndex()) == "People"
    everything = named(user.window, "All pages")
    user.window.resize(2600, 700)
    user.qtbot.waitUntil(everything.isHidden)


def test_results_that_arrive_behind_another_page_have_their_tabs(launch):
    user = launch(load("own-markov"))
    tabs = user.results.tabs
    assert tabs.count() > 1 and not tabs.isVisible()
    user.click_tab(user.window.view.tabs, "Inputs and results")
    user.qtbot.waitUntil(lambda: tabs.visibleRegion().boundingRect().height() >= tabs.tabRect(0).height() > 0)


def test_a_window_from_a_larger_screen_leaves_room_for_its_frame(launch, tmp_path):
    larger = launch().window
    larger.resize(3000, 2000)
    larger.close()
    window = create_window(tmp_path / "again")
    assert window.width() <= window.screen().availableSize().width() - 16
    User(None, window).leave()
