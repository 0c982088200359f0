from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMenu, QPlainTextEdit

from sequela import load
from sequela_app.window.shell.comparing import ComparisonWindow
from tests.window.user import words

STUDY = load("diabetes-current")


def test_the_open_study_is_compared_with_a_file_and_marked_when_it_changes(launch, tmp_path):
    STUDY.save(tmp_path / "before.sequela")
    user = launch(STUDY.with_values({"generic.annual_cost": 2400}))
    user.will_choose(tmp_path / "before.sequela")
    user.pick(next(each for each in user.window.findChildren(QMenu) if each.title() == "&Compare with"), "Another")
    window = user.window.findChild(ComparisonWindow)
    assert "first study is before.sequela" in words(window) and "Shared | 1200 | 2400" in words(window)
    user.click("Swap", window)
    user.wait()
    assert "Shared | 2400 | 1200" in words(window)
    user.click_tab(window.view.tabs, "New drug")
    assert "largest contribution is Annual cost" in words(window)
    user.window.workbench.apply(STUDY, "edit")
    assert window.view.page.is_stale
    user.click("Compare again", window)
    user.wait()
    assert "No input differs" in words(window)
    window.close()
    user.wait()
    user.window.workbench.session.undo()


def test_notes_are_written_shown_as_plain_text_and_undone(launch):
    user = launch(STUDY)

    def type_and_accept():
        dialog = QApplication.activeModalWidget()
        dialog.findChild(QPlainTextEdit).setPlainText(" Check <b>price</b>\nwith pharmacy \n")
        user.click("OK", dialog)

    QTimer.singleShot(0, type_and_accept)
    user.click("Add notes")
    user.wait()
    assert user.study.author_notes == "Check <b>price</b>\nwith pharmacy" and user.study.input_hash == STUDY.input_hash
    assert user.study.author_notes in words(user.inputs) and user.window.isWindowModified()
    user.press("Ctrl+Z")
    assert user.study == STUDY
