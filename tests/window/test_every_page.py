import re

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QScrollArea,
    QSlider,
    QTabBar,
    QWidget,
)

from sequela import load
from sequela.results.findings import Findings, Page
from sequela.study.examples import example_names
from sequela_app.window.shell import main_window
from sequela_app.window.shell.manual import manual_folder

ONE_OF_EACH_MODEL = {load(name).model.name: name for name in reversed(example_names())}.values()
CONTROLS = (QAbstractButton, QAbstractItemView, QComboBox, QLineEdit, QSlider, QTabBar)


def check_what_is_in_view(window):
    for each in window.findChildren(QWidget):
        is_part_of_another = isinstance(each, QHeaderView) or isinstance(each.parent(), CONTROLS)
        if each.isVisible() and isinstance(each, CONTROLS) and not is_part_of_another:
            assert each.accessibleName(), f"{each} in {each.parent()} has no name"
        if each.isVisible() and isinstance(each, QScrollArea):
            assert each.widget().width() <= each.viewport().width(), f"{each.accessibleName()} is too wide"
    assert window.width() == 1366 and window.height() == 700


@pytest.mark.parametrize("name", ONE_OF_EACH_MODEL)
def test_every_input_has_an_editor_and_every_page_fits_a_small_screen(launch, name):
    study = load(name)
    user, editable = launch(study), set()
    inputs, view = user.inputs, user.window.view
    if study.definition:
        for tab in range(view.page.tabs.count()):
            view.page.tabs.setCurrentIndex(tab)
            user.wait()
            check_what_is_in_view(user.window)
        user.click_tab(view.tabs, "Inputs and results")
    for tab in range(inputs.tabs.count()):
        inputs.tabs.setCurrentIndex(tab)
        for page in range(max(inputs.pages.count(), 1)):
            inputs.pages.setCurrentRow(page)
            user.wait()
            check_what_is_in_view(user.window)
            editable |= {key for row in getattr(inputs.page, "rows", {}).values() for key in row.keys}
    assert editable == set(study.inputs)
    for bar in (user.results.tabs, view.tabs):
        for tab in range(bar.count()):
            bar.setCurrentIndex(tab)
            user.wait()
            check_what_is_in_view(user.window)
            assert user.results.view.items
    assert user.study == study and not user.window.isWindowModified(), "looking changes nothing"


def test_the_manual_opens_with_its_pictures_and_follows_links(launch):
    user = launch()
    check_what_is_in_view(user.window)
    user.press("F1")
    manual = user.window.help
    assert manual.contents.count() == len(list(manual_folder().glob("*.md")))
    assert manual.contents.currentRow() == 0 and manual.contents.currentItem().text().startswith("Tutorial")
    pictures = re.findall(r'<img src="([^"]+)"', manual.reader.toHtml())
    assert len(pictures) > 1
    for picture in pictures:
        assert 0 < manual.reader.document().resource(2, QUrl(picture)).width() <= manual.reader.width()
    manual.reader.anchorClicked.emit(QUrl("architecture.md#the-study-file"))
    assert manual.contents.currentItem().text() == "Architecture"
    assert manual.reader.verticalScrollBar().value() > 0


def test_the_manual_fits_the_screen_can_go_behind_the_window_keeps_its_place_and_closes_with_it(launch):
    user = launch()
    user.window.show_help()
    manual = user.window.help
    assert manual.parent() is None and manual.screen().availableGeometry().contains(manual.rect())
    manual.contents.setCurrentRow(1)
    user.window.show_help()
    assert manual.contents.currentItem().text() == "Tutorial: build your own model"
    user.window.close()
    assert not manual.isVisible()


def test_validation_is_run_and_shown(launch, monkeypatch):
    monkeypatch.setattr(main_window, "validation_findings", lambda progress: Findings([Page("Summary", ["All agree"])]))
    user = launch()
    user.will_answer("Close")
    user.pick(user.window.menuBar().actions()[-1].menu(), "Validation")
    assert "All agree" in user.dialogs_read[0]
