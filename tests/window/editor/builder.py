"""Works the model editor by clicks and keys."""

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QTableView

from tests.window.user import named, words

LEFT = Qt.MouseButton.LeftButton


class Builder:
    def __init__(self, user):
        self.user, self.window = user, user.window

    @property
    def editor(self):
        return self.window.view.page

    @property
    def definition(self):
        return self.user.study.definition

    @property
    def problems(self):
        self.user.wait()
        return self.editor.verdict.list.texts

    def begin(self, kind):
        self.user.click("Start a blank model")
        self.user.wait()
        self.click(kind)

    def click(self, name):
        self.user.click(name)
        self.user.wait()

    def go(self, page):
        self.user.click_tab(self.editor.tabs, page)

    def type(self, text, then="Return"):
        """Over whatever has the keyboard."""
        for letter in text:
            if letter.isascii():
                self.user.write(letter)
            else:
                QApplication.focusWidget().insert(letter)
        self.user.press(then)

    def fill(self, field, text):
        QTest.mouseClick(entry := named(self.window, field, QLineEdit), LEFT)
        assert entry.hasFocus()
        self.user.press("Ctrl+A", "Del")
        self.type(text)

    def choose(self, field, text):
        choice = named(self.window, field, QComboBox)
        QTest.mouseClick(choice, LEFT)
        assert choice.findText(text) >= 0, text
        choice.view().setCurrentIndex(choice.model().index(choice.findText(text), 0))
        QTest.keyClick(choice.view(), Qt.Key.Key_Return)
        self.user.wait()

    def pick(self, text):
        """From the menu that is open."""
        menu = QApplication.activePopupWidget()
        action = next(each for each in menu.actions() if each.text().startswith(text))
        QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        self.user.wait()

    def answer(self, open_dialog, *attempts):
        """Each attempt is a function that fills in the dialog, or texts by field. OK follows each."""
        waiting, read = list(attempts), []

        def reply():
            dialog, attempt = QApplication.activeModalWidget(), waiting.pop(0)
            try:
                read.append(words(dialog))
                for field, text in {}.items() if callable(attempt) else attempt.items():
                    (entry := named(dialog, field, QLineEdit)).selectAll()
                    QTest.keyClicks(entry, text)
                if callable(attempt):
                    attempt(dialog)
            except BaseException:
                dialog.reject()
                raise
            self.user.click("OK", dialog)

        timer = QTimer(interval=5)
        timer.timeout.connect(lambda: waiting and QApplication.activeModalWidget() and reply())
        timer.start()
        open_dialog()
        timer.stop()
        assert not waiting
        self.user.wait()
        return read

    def node(self, *path):
        """By the last titles of its path."""
        definition = self.definition
        titles = {node.id: tuple(each.title for each in definition.path(node.id)) for node in definition.nodes}
        return next(node for node in definition.nodes if titles[node.id][-len(path) :] == path)

    def spot(self, *path):
        canvas = self.editor.page.canvas
        return canvas.on_screen(canvas.area_of(self.node(*path).id).center())

    def select(self, *path):
        QTest.mouseClick(self.editor.page.canvas.viewport(), LEFT, pos=self.spot(*path))
        self.user.wait()
        assert self.editor.editing.selected == self.node(*path)

    def drag(self, start, end):
        viewport = self.editor.page.canvas.viewport()
        QTest.mousePress(viewport, LEFT, pos=start)
        QTest.mouseMove(viewport, (start + end) / 2)
        QTest.mouseMove(viewport, end)
        QTest.mouseRelease(viewport, LEFT, pos=end)
        self.user.wait()

    def join(self, start, end):
        states = self.editor.page.states
        self.drag(states.on_screen(states.handle_of(self.node(start).id)), self.spot(end))

    def double_click(self, x, y):
        QTest.mouseDClick(self.editor.page.canvas.viewport(), LEFT, pos=QPoint(x, y))
        self.user.wait()

    def click_cell(self, grid, row, column):
        """Rows and columns go by their headings, or by their positions. A last, empty row is ""."""
        grid = named(self.window, grid, QTableView)
        row = row if isinstance(row, int) else list(grid.cells.down).index(row)
        column = column if isinstance(column, int) else list(grid.cells.across).index(column)
        grid.scrollTo(grid.cells.index(row, column))
        self.user.click_cell(grid, row, column)

    def click_first_line(self, name):
        lines = named(self.window, name)
        QTest.mouseClick(lines.viewport(), LEFT, pos=lines.visualRect(lines.model().index(0)).center())

    def put(self, grid, row, column, text):
        self.click_cell(grid, row, column)
        self.pick(text) if QApplication.activePopupWidget() else self.type(text)

    def add_row(self, grid, *texts):
        self.click_cell(grid, "", 0)
        for text in texts[:-1]:
            self.type(text, "Tab")
        self.type(texts[-1])

    def results(self):
        assert self.problems == []
        return self.editor.verdict.table.model().table.rows
