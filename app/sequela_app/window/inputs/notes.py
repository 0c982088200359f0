"""The author's notes on a study."""

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from sequela.base.errors import InputError
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import button, label
from sequela_app.window.widgets.layouts import card, row

TITLE = "Author's notes"
PURPOSE = "Your assumptions, decisions and what is left to check. They go with the study, its workbooks and its report."


def edit_notes(workbench: Workbench) -> None:
    box = QPlainTextEdit(workbench.study.author_notes)
    box.setAccessibleName(TITLE)
    box.setTabChangesFocus(True)
    box.setMinimumHeight(280)
    text = PURPOSE
    while dialogs.ask(workbench.window, TITLE, text, ["OK", "Cancel"], box, width=640):
        try:
            workbench.apply(workbench.study.with_author_notes(box.toPlainText()), "change of notes")
            return
        except InputError as error:
            text = str(error)
            box.setParent(None)  # The dialog goes, but not what was typed.


def notes_card(workbench: Workbench) -> QWidget:
    notes = workbench.study.author_notes
    edit = button("Edit notes…" if notes else "Add notes…", lambda: edit_notes(workbench), "link")
    return card(
        row(label(TITLE, "heading"), edit, grow=0), label(notes or PURPOSE, "" if notes else "muted"), spacing=4
    )
