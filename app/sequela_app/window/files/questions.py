"""The choices about how a file is read: a row for each field, with its column, its unit and its coding."""

import re
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from sequela.tabular.account import CODE, NO_COLUMN, Account, Question
from sequela_app.window.widgets.controls import Choice, button, label, set_style
from sequela_app.window.widgets.layouts import clear, column, row
from sequela_app.window.widgets.markup import tip

LABEL_WIDTH, CHOICE_WIDTH, NOTE_WIDTH = 160, 190, 170


class QuestionForm(QFrame):
    answered = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.choices: dict[str, Choice] = {}
        self._account = Account()
        self._opened: set[str] = set()
        """The fields whose units and codes are shown."""
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(10)
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(0, 1)
        self._grid.setColumnMinimumWidth(0, LABEL_WIDTH)
        self.setLayout(column(self._grid, None, margins=(0, 0, 8, 0)))

    def show_account(self, account: Account) -> None:
        holder = self.window().focusWidget()
        focused = next((key for key, each in self.choices.items() if each is holder), None)
        if self.isAncestorOf(holder):
            # Or else each control that goes would hand the keyboard to the next, and the form would scroll to its end.
            self.setFocus()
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
        read_as = use.read_as if use and (use.column == NO_COLUMN or use.column[:1] != "(") else ""
        line = self._add(question, question.label, question.label, is_wide=not (details or read_as))
        if not (details or read_as):
            return
        beside = row(label(read_as, "muted"), spacing=0, grow=0)
        if details:
            what = "coding" if has_codes else "unit"
            toggle = button(
                "Hide" if is_open else f"{what.capitalize()}…", partial(self._toggle, question.field), "link"
            )
            toggle.setAccessibleName(f"{what.capitalize()} of {question.label}")
            beside.addWidget(toggle)
        self._grid.addLayout(beside, line, 2)
        self._grid.setColumnMinimumWidth(2, NOTE_WIDTH)
        for each in details if is_open else ():
            words = f'"{each.label}" means' if CODE in each.key else each.label.rpartition(": ")[2].capitalize()
            self._add(each, words, f"{question.label}: {words}", indent=18, is_wide=CODE not in each.key)

    def _add(self, question: Question, words: str, name: str, indent: int = 0, is_wide: bool = False) -> int:
        line, caption = self._grid.rowCount(), label(words, "muted" if indent else "")
        caption.setIndent(indent)
        choice = self.choices[question.key] = Choice(name)
        choice.setFixedWidth(CHOICE_WIDTH + NOTE_WIDTH * is_wide)
        choice.setPlaceholderText("Choose…")
        # What it means that a column is absent is said beside it.
        labels = {
            each.key: each.label.partition(": ")[0] if each.key == NO_COLUMN else each.label
            for each in question.options
        }
        choice.offer(labels, self._account.settled.get(question.key))
        choice.view().setMinimumWidth(min(choice.view().sizeHintForColumn(0) + 30, 3 * CHOICE_WIDTH))
        choice.setToolTip(tip(choice.currentText()))
        choice.activated.connect(lambda: self.answered.emit(question.key, choice.currentData()))
        set_style(choice, "state", "held" if choice.currentIndex() < 0 else "")
        self._grid.addWidget(caption, line, 0)
        self._grid.addWidget(choice, line, 1, 1, 1 + is_wide)
        return line

    def _toggle(self, key: str) -> None:
        self._opened ^= {key}
        self.show_account(self._account)
        self.choices.get(key, self).setFocus()
