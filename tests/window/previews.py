"""Works the preview of a file by mouse."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sequela_app.window.files.preview import FilePreview
from tests.window.user import named


def choose(user, preview, name, text):
    choice = named(preview, name)
    choice.showPopup()
    view, index = choice.view(), choice.model().index(choice.findText(text), 0)
    view.scrollTo(index)
    # A click that comes at once is taken for the end of the one that opened the list.
    QTest.mousePress(view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualRect(index).center())
    view.setCurrentIndex(index)
    QTest.keyClick(view, Qt.Key.Key_Return)
    QApplication.processEvents()
    user.qtbot.waitUntil(lambda: not user.window.runner.tasks)
    user.qtbot.wait(1)


def opened_preview(user):
    user.qtbot.waitUntil(lambda: isinstance(QApplication.activeModalWidget(), FilePreview), timeout=60_000)
    return QApplication.activeModalWidget()


def tick(preview, position):
    table = preview.changes.table
    cell = table.visualRect(table.model().index(position, 0))
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(cell.left() + 10, cell.center().y()))
