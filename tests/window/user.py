"""Works the window by clicks and keys, and finds controls by their accessible names."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QDialog,
    QFileDialog,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QTableView,
    QWidget,
)

from sequela_app.window.widgets.data_table import ResultGrid

LONG_ENOUGH_TO_COMPILE = 240_000


def named(root, name, kind=QWidget):
    found = [each for each in root.findChildren(kind) if each.accessibleName() == name and each.isVisible()]
    assert found, f"nothing in view is named {name}"
    return found[0]


def grid_texts(grid):
    model = grid.model()
    return [[model.index(r, c).data() for c in range(model.columnCount())] for r in range(model.rowCount())]


def words(root):
    """All the text in view."""
    texts = [each.text() for each in root.findChildren(QLabel) if each.isVisible()]
    texts += [each.toPlainText() for each in root.findChildren(QPlainTextEdit)]
    texts += [" | ".join(row) for each in root.findChildren(ResultGrid) for row in grid_texts(each)]
    lists = [each for each in root.findChildren(QTableView) if each.accessibleName() == "Changes"]
    texts += [" | ".join(row) for each in lists for row in grid_texts(each)]
    return "\n".join(texts).replace("\u2060", "")


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window
        self.dialogs_read = []
        self._replies = []
        self._watch = QTimer(window, interval=5)
        self._watch.timeout.connect(self._reply)
        self._watch.start()

    @property
    def study(self):
        return self.window.workbench.study

    @property
    def inputs(self):
        return self.window.view.inputs

    @property
    def results(self):
        return self.window.view.results

    def wait(self):
        def is_idle():
            return not self.window.runner.tasks and not self._replies

        self.qtbot.waitUntil(is_idle, timeout=10_000 if self._replies else LONG_ENOUGH_TO_COMPILE)
        self.qtbot.wait(1)
        self.window.activateWindow()
        QApplication.processEvents()

    def leave(self):
        self._watch.stop()
        self.window.recovery.close()
        ended = self.window.runner.shut_down(20)
        self.window.hide()
        self.window.deleteLater()
        assert ended, "a thread was left running"

    def will_answer(self, button, typing=None):
        """In the next dialog."""
        self._replies.append((button, typing))

    def will_choose(self, path):
        self._replies.append((None, str(path)))

    def _reply(self):
        dialog = QApplication.activeModalWidget()
        if not isinstance(dialog, QDialog) or not self._replies:
            return
        button, typing = self._replies.pop(0)
        if isinstance(dialog, QFileDialog):
            dialog.findChild(QLineEdit, "fileNameEdit").setText(typing)
            dialog.accept()
            return
        self.dialogs_read.append(words(dialog))
        if typing is not None:
            QTest.keyClicks(dialog.findChild(QLineEdit), typing)
        self.click(button, dialog)

    def click(self, name, root=None):
        QTest.mouseClick(named(root or self.window, name, QAbstractButton), Qt.MouseButton.LeftButton)

    def click_tab(self, bar, title):
        titles = [bar.tabText(each).split(" (")[0] for each in range(bar.count())]
        position = titles.index(title) if title in titles else [each.startswith(title) for each in titles].index(True)
        QTest.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(position).center())
        self.wait()

    def pick(self, menu, text):
        """An item of a menu, by the start of its text."""
        menu.popup(self.window.geometry().center())
        action = next(each for each in menu.actions() if each.text().replace("&", "").startswith(text))
        QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
        menu.hide()
        self.wait()

    def pick_option(self, of, text):
        self.pick(named(self.window, f"Options for {of}").menu(), text)

    def press(self, *all_keys):
        for keys in all_keys:
            QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(keys))
            QApplication.processEvents()
        self.wait()

    def write(self, text):
        for letter in text:
            QTest.keyClick(QApplication.activePopupWidget() or QApplication.focusWidget(), letter)

    def find(self, query):
        """Go to an input through the search box, and give its row."""
        self.press("Ctrl+F")
        self.write(query)
        QApplication.processEvents()
        QTest.keyClick(QApplication.activePopupWidget(), Qt.Key.Key_Return)
        self.wait()
        return next(row for row in self.inputs.page.rows.values() if row.isAncestorOf(QApplication.focusWidget()))

    def enter(self, query, text):
        row = self.find(query)
        self.press("Ctrl+A")
        self.write(text)
        self.press("Return")
        return row

    def click_cell(self, sheet, row, column, modifier=Qt.KeyboardModifier.NoModifier):
        middle = sheet.visualRect(sheet.model().index(row, column)).center()
        QTest.mouseClick(sheet.viewport(), Qt.MouseButton.LeftButton, modifier, middle)

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.press("Ctrl+V")

    def table(self, title):
        return grid_texts(named(self.window, title, QTableView))

    def sees_results_of(self, study):
        """The totals on screen are those that the library gives."""
        summary = study.run().summary
        expected = [[name, f"${row.cost:,.0f}", f"{row.qalys:.4f}"] for name, row in summary.iterrows()]
        assert [row[:3] for row in self.table("Totals")] == expected
        assert not self.results.view.is_stale
