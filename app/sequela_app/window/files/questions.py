"""The choices about how a file is read: a row for each field, with its column, its unit and its coding."""

import re
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication, QFrame, QGridLayout, QWidget

from sequela.tabular.account import CODE, Account, Question
from sequela_app.window.widgets.controls import Choice, button, label, set_style
from sequela_app.window.widgets.layouts import clear, column, row
from sequela_app.window.widgets.markup import tip

CHOICE_WIDTH, NOTE_WIDTH = 190, 170


class QuestionForm(QFrame):
    answered = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.choices: dict[str, Choice] = {}
        self._account = Account()
        self._opened: set[str] = set()
        """The fields whose units and codes are shown."""
        self._grid = QGridLayout(horizontalSpacing=10, verticalSpacing=4)
        self._grid.setColumnStretch(0, 1)
        self.setLayout(column(self._grid, None, margins=(0, 0, 8, 0)))

    def show_account(self, account: Account) -> None:
        focused = next((key for key, each in self.choices.items() if each is QApplication.focusWidget()), None)
        self._account, self.choices = account, {}
        clear(self._grid)
        fields: dict[str, list[Question]] = {}
        for question in account.questions.values():
            fields.setdefault(question.field, []).append(question)
        # Price years are a question about the changes, and not about the file's layout.
        for key, (first, *details) in sorted(
            fields.items(), key=lambda pair: not re.search(r"\.price_year|price_years", pair[0])
        ):
            if any(not account.settled.get(each.key) for each in details):
                self._opened.add(key)
            self._add_field(first, details)
        if focused in self.choices:
            self.choices[focused].setFocus()

    def first_unanswered(self) -> QWidget | None:
        return next((choice for choice in self.choices.values() if choice.currentIndex() < 0), None)

    def _add_field(self, question: Question, details: Sequence[Question]) -> None:
        use, is_open = self._account.uses.get(question.key), question.field in self._opened
        has_codes = any(CODE in each.key for each in details)
        read_as = label(use.read_as if use and not use.column.startswith("(") else "", "muted")
        beside = row(read_as, spacing=0, grow=0)
        if details:
            what = "coding" if has_codes else "unit"
            toggle = button(
                "Hide" if is_open else f"{what.capitalize()}…", partial(self._toggle, question.field), "link"
            )
            toggle.setAccessibleName(f"{what.capitalize()} of {question.label}")
            beside.addWidget(toggle)
        line = self._add(question, question.label, question.label)
        self._grid.addLayout(beside, line, 2)
        self._grid.setColumnMinimumWidth(2, NOTE_WIDTH)
        for each in details if is_open else ():
            words = f'"{each.label}" means' if CODE in each.key else each.label.rpartition(": ")[2].capitalize()
            self._add(each, words, f"{question.label}: {words}", indent=18)

    def _add(self, question: Question, words: str, name: str, indent: int = 0) -> int:
        line, caption = self._grid.rowCount(), label(words, "muted" if indent else "")
        caption.setIndent(indent)
        choice = self.choices[question.key] = Choice(name)
        choice.setFixedWidth(CHOICE_WIDTH)
        choice.setPlaceholderText("Choose…")
        choice.offer({option.key: option.label for option in question.options}, self._account.settled.get(question.key))
        choice.view().setMinimumWidth(min(choice.view().sizeHintForColumn(0) + 30, 3 * CHOICE_WIDTH))
        choice.setToolTip(tip(choice.currentText()))
        choice.activated.connect(lambda: self.answered.emit(question.key, choice.currentData()))
        set_style(choice, "state", "held" if choice.currentIndex() < 0 else "")
        self._grid.addWidget(caption, line, 0)
        self._grid.addWidget(choice, line, 1)
        return line

    def _toggle(self, key: str) -> None:
        self._opened ^= {key}
        self.show_account(self._account)
        self.choices.get(key, self).setFocus()
