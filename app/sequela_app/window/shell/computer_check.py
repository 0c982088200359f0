"""Help → Check this computer."""

from PySide6.QtWidgets import QApplication, QWidget

from sequela.base.errors import InputError
from sequela.base.files import write_atomically
from sequela_app.doctor import Diagnosis, diagnose
from sequela_app.window.state.runner import Runner
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import button
from sequela_app.window.widgets.layouts import row

TITLE = "Check this computer"


def check_computer(parent: QWidget, runner: Runner) -> None:
    runner.start(TITLE, diagnose, lambda diagnosis: _show(parent, diagnosis), title="Checking this computer")


def _show(parent: QWidget, diagnosis: Diagnosis) -> None:
    def save() -> None:
        if path := dialogs.file_to_save(parent, "Save the page", "Text", "Sequela computer check.txt"):
            try:
                write_atomically(path, diagnosis.page.encode("utf-8-sig"))
            except InputError as error:
                dialogs.show_error(parent, error)

    well, unwell = "This computer lets Sequela do all its work.", "Something is blocked. Send this page to IT."
    buttons = row(button("Copy", lambda: QApplication.clipboard().setText(diagnosis.page)), button("Save…", save), None)
    dialogs.tell(
        parent, TITLE, well if diagnosis.is_well else unwell, dialogs.text_box(diagnosis.page), buttons, width=900
    )
