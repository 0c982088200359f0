"""The one preview of a user's file: how it was read, what was not, and the means to correct it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QDialog, QScrollArea, QStackedWidget, QWidget

from sequela.base.errors import InputError, Problem
from sequela.base.progress import Progress
from sequela.results.findings import Column, DataTable
from sequela.tabular.account import Account
from sequela.tabular.sheet import column_letters, text_of
from sequela.tabular.writing import write_csv
from sequela_app.window.files.questions import QuestionForm
from sequela_app.window.pages.findings_view import PageView
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import Banner, button, label, set_tabs, tab_bar
from sequela_app.window.widgets.layouts import column, row, scrolling

Read = TypeVar("Read")
WIDTH, HEIGHT, QUESTIONS_WIDTH, NOTES_HEIGHT = 1280, 640, 590, 150
MOST_QUESTIONS_ABOVE, QUESTION_HEIGHT = 2, 40
ROWS_SHOWN, COLUMNS_SHOWN, LONGEST_CELL = 30, 80, 40


@dataclass(frozen=True)
class Attempt(Generic[Read]):
    account: Account
    result: Read | None
    problems: tuple[Problem, ...] = ()


class _Notes(QScrollArea):
    """What was left out or converted. It is always in view, and scrolls if it is long."""

    def __init__(self) -> None:
        super().__init__()
        self._banner = Banner("info")
        self._banner.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setAccessibleName("What was left out or converted")
        self.setWidgetResizable(True)
        self.setWidget(self._banner)

    def say(self, text: str) -> None:
        self._banner.say(text)
        self.setVisible(bool(text))
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        self.setFixedHeight(min(max(self._banner.heightForWidth(self.width()), 0), NOTES_HEIGHT))


class FilePreview(QDialog, Generic[Read]):
    """`read` runs in a worker, first as it is and again after each correction. `use` gets what the user accepts."""

    def __init__(
        self,
        workbench: Workbench,
        path: Path,
        read: Callable[[Account], Read],
        use: Callable[[Read, Account], None],
        answers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(workbench.window.window())
        self.workbench, self.path, self._read, self._use = workbench, path, read, use
        self.attempt: Attempt[Read] = Attempt(Account(), None)
        self._answers, self._task = dict(answers or {}), f"preview of {path}"
        self.setWindowTitle(f"Read {path.name}")
        self.form = QuestionForm()
        self.form.answered.connect(self._answer)
        self._questions = scrolling(self.form, "How the file is read")
        self._questions.setFixedWidth(QUESTIONS_WIDTH)
        self._questions.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.tabs, self._stack = tab_bar("Preview"), QStackedWidget()
        self._pages: dict[str, QWidget] = {}
        self._views: dict[str, PageView] = {}
        self.tabs.currentChanged.connect(self._show_tab)
        self.lead, self.fault, self._notes = label(), Banner("fault"), _Notes()
        self.use_button = button("Use this file", self._accept, "primary")
        self.use_button.setDefault(True)
        self._template = button("Save an empty template…", self._save_template)
        self._close = button("Cancel", self.reject)
        body = row(self._questions, column(self._notes, self.tabs, self._stack, spacing=4, grow=2), spacing=14, grow=1)
        self._body = body
        buttons = row(self._template, None, self.use_button, self._close)
        self.setLayout(column(label(path.name, "title"), self.lead, self.fault, body, buttons, margins=18, grow=3))
        self.finished.connect(self._end)

    def start(self) -> None:
        """The dialog opens once the file has been read."""
        account = Account(dict(self._answers), opened=self.attempt.account.opened, checks_answers=False)

        def work(progress: Progress) -> Attempt[Read]:
            try:
                return Attempt(account, self._read(account))
            except InputError as error:
                return Attempt(account, None, error.problems)

        self.use_button.setEnabled(False)
        self.workbench.runner.start(self._task, work, self._show, title=f"Reading {self.path.name}")

    def first_pages(self) -> dict[str, QWidget]:
        """For a kind of file that has more to show, by their tabs' titles."""
        return {}

    def is_stale(self) -> bool:
        """Whether what was read is already out of date, and must be read again."""
        return False

    def is_ready(self) -> bool:
        return self.attempt.result is not None and self._task not in self.workbench.runner.tasks

    def show_state(self) -> None:
        self.lead.setText("Check how each column is read. Nothing has been used yet.")
        self.use_button.setEnabled(self.is_ready())

    def page(self, name: str, items: list[str | DataTable]) -> PageView:
        view = self._views[name] = self._views.get(name) or PageView()
        view.show_items(items)
        return view

    def _show(self, attempt: Attempt[Read]) -> None:
        had_problems, self.attempt = bool(self.attempt.problems), attempt
        if self.is_stale():
            self.start()
            return
        account, problems = attempt.account, attempt.problems
        self.form.show_account(account)
        self._place_questions(len(account.questions))
        self._template.setVisible(bool(account.template))
        self.fault.say(
            str(problems[0]) if len(problems) == 1 else f"There are {len(problems)} problems." * bool(problems)
        )
        pages: dict[str, QWidget] = {}
        if len(problems) > 1:
            pages["Problems"] = self.page("problems", list(map(str, problems)))
        pages |= self.first_pages()
        if account.sheet:
            pages["The file"] = self.page("file", [*_first_rows(account)])
        self._notes.say("\n".join(account.notes))
        self._set_pages(pages, to_first=had_problems != bool(problems))
        is_open = bool(account.questions) or attempt.result is not None
        self.use_button.setVisible(is_open)
        self._close.setText("Cancel" if is_open else "Close")
        self._close.setAccessibleName(self._close.text())
        self.show_state()
        if not self.isVisible():
            # Even a lone question leads on to pages, once it is answered.
            room, is_full = self.screen().availableSize(), bool(pages or account.questions)
            self.resize(min(WIDTH if is_full else 700, room.width() - 40), min(HEIGHT * is_full, room.height() - 80))
            self.open()
        if unanswered := self.form.first_unanswered():
            unanswered.setFocus()
            # Once it has been laid out.
            QTimer.singleShot(0, unanswered, lambda: self._questions.ensureWidgetVisible(unanswered, 0, 90))

    def _place_questions(self, count: int) -> None:
        """One or two stand above the rest, which then has the dialog's whole width."""
        is_above = count <= MOST_QUESTIONS_ABOVE
        self._body.setDirection(QBoxLayout.Direction.TopToBottom if is_above else QBoxLayout.Direction.LeftToRight)
        self._questions.setMaximumHeight(count * QUESTION_HEIGHT if is_above else self.maximumHeight())
        self._questions.setVisible(bool(count))

    def _set_pages(self, pages: dict[str, QWidget], to_first: bool) -> None:
        self._pages = pages
        for page in pages.values():
            if self._stack.indexOf(page) < 0:
                self._stack.addWidget(page)
        set_tabs(self.tabs, list(pages))
        self._stack.setVisible(bool(pages))
        self.tabs.setVisible(len(pages) > 1)
        if to_first:
            self.tabs.setCurrentIndex(0)
        self._show_tab()

    def _show_tab(self) -> None:
        if self._pages:
            self._stack.setCurrentWidget(list(self._pages.values())[max(self.tabs.currentIndex(), 0)])

    def _answer(self, key: str, answer: str) -> None:
        """What was said of one column or sheet does not hold for another."""
        own = {each.key for each in self.attempt.account.questions.values() if each.field == key}
        self._answers = {each: given for each, given in self._answers.items() if each not in own and key != "sheet"}
        self._answers[key] = answer
        self.start()

    def _accept(self) -> None:
        result, account = self.attempt.result, self.attempt.account
        assert result is not None
        account.answers = {key: answer for key, answer in self._answers.items() if key in account.questions}
        self.accept()
        self._use(result, account)

    def _save_template(self) -> None:
        header, *rows = self.attempt.account.template
        if path := dialogs.file_to_save(self, "Save an empty template", "CSV file", "Template.csv"):
            self.workbench.write_file(path, lambda _: write_csv(path, map(str, header), rows))

    def _end(self) -> None:
        self.workbench.runner.drop(self._task)
        self.deleteLater()


def _first_rows(account: Account) -> list[DataTable]:
    if account.sheet is None:
        return []
    rows = dict(islice(account.sheet.rows.items(), ROWS_SHOWN))
    columns = sorted(set().union(*rows.values()))[:COLUMNS_SHOWN]
    header = [Column("", each, "text") for each in ("Row", *map(column_letters, columns))]
    texts = [[f"{number}", *(text_of(row.get(at))[:LONGEST_CELL] for at in columns)] for number, row in rows.items()]
    return [DataTable("rows", "Its first rows", header, texts, is_detail=True)]
