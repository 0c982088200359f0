"""Questions, file choosers, and the two ways in which something is reported to have failed."""

import platform
import traceback
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths, Qt
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QLineEdit, QPlainTextEdit, QWidget

from sequela.base.blocked import blocked_library
from sequela.base.errors import InputError, Problem, without_commands
from sequela.base.files import check_writable
from sequela.base.version import __version__
from sequela_app.window.widgets.controls import button, label
from sequela_app.window.widgets.layouts import Part, column, row

STUDY_FILES = "Studies, workbooks and Amua models (*.sequela *.xlsx *.xlsm *.amua)"
TABLE_FILES = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.xlsb *.ods *.dta *.sav *.zsav *.sas7bdat *.xpt)"


def ask(parent: QWidget, title: str, text: str, answers: Sequence[str], *parts: Part, width: int = 460) -> str | None:
    """The answer that was chosen; None for Cancel or Close. The first is the default."""
    dialog = _dialog(parent, title, text, answers, parts, width)
    chosen = dialog.exec()
    dialog.deleteLater()
    return answers[chosen - 1] if chosen and answers[chosen - 1] not in ("Cancel", "Close") else None


def tell(parent: QWidget, title: str, text: str, *parts: Part, width: int = 560) -> None:
    """Returns at once, with the dialog open."""
    dialog = _dialog(parent, title, text, ["Close"], parts, width)
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def _dialog(
    parent: QWidget, title: str, text: str, answers: Sequence[str], parts: Sequence[Part], width: int
) -> QDialog:
    dialog = QDialog(parent.window())
    dialog.setWindowTitle(title)
    dialog.setMinimumWidth(width)
    buttons = row(None)
    dialog.setLayout(
        column(label(title, "title"), *([label(text)] if text else []), *parts, buttons, spacing=12, margins=20)
    )
    for code, answer in enumerate(answers, 1):
        made = button(answer, lambda code=code: dialog.done(code), "primary" if code == 1 else "")  # type: ignore[misc]
        buttons.addWidget(made)
        made.setDefault(code == 1)
    return dialog


def ask_text(parent: QWidget, title: str, prompt: str, text: str = "") -> str | None:
    entry = QLineEdit(text)
    entry.setAccessibleName(title)
    entry.selectAll()
    return entry.text().strip() if ask(parent, title, prompt, ["OK", "Cancel"], entry) else None


def show_problems(parent: QWidget, title: str, problems: Sequence[Problem]) -> None:
    if len(problems) == 1:
        tell(parent, title, _without_key(problems[0]))
    else:
        text = f"There are {len(problems)} problems. Nothing has been changed."
        tell(parent, title, text, *_copyable("\n\n".join(map(_without_key, problems))), width=720)


def _without_key(problem: Problem) -> str:
    """A cell is still named by its row and column."""
    cell = problem.address.partition("[")[2].removesuffix("]").replace(",", ", ")
    return str(problem).replace(f" ({problem.address})", f" ({cell})" if cell else "", bool(problem.address))


def show_error(parent: QWidget, error: BaseException, title: str = "That could not be done") -> None:
    if isinstance(error, InputError):
        show_problems(parent, title, error.problems)
        return
    if blocked := blockage(error):
        tell(parent, title, blocked)
        return
    details = f"Sequela {__version__}, Python {platform.python_version()}, {platform.platform()}\n\n"
    text = "This is a fault in Sequela. Your study is still open and can be saved. Please report these details."
    details += "".join(traceback.format_exception(error))
    tell(parent, "Something went wrong", text, *_copyable(details), width=720)


def blockage(error: BaseException | None) -> str:
    """What to say if the computer refused a library; otherwise nothing."""
    blocked = blocked_library(error)
    return blocked and f"{blocked} Help → Check this computer gives a page to send to IT."


def text_box(text: str) -> QPlainTextEdit:
    box = QPlainTextEdit(without_commands(text))
    box.setAccessibleName("Details")
    box.setReadOnly(True)
    box.setTabChangesFocus(True)
    box.setMinimumHeight(280)
    return box


def _copyable(text: str) -> tuple[Part, Part]:
    return text_box(text), row(button("Copy details", lambda: QApplication.clipboard().setText(text)), None)


def file_to_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    """`kinds` is a Qt name filter, such as "Tables (*.csv *.xlsx)"."""
    dialog = QFileDialog(parent.window(), title, str(_folder()), f"{kinds};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def file_to_save(parent: QWidget, title: str, kind: str, name: str) -> Path | None:
    """`name` is the suggested one, whose suffix the chosen file always has."""
    suffix = Path(name).suffix
    safe_name = "".join(" " if letter in '<>:"/\\|?*' else letter for letter in name)
    dialog = QFileDialog(parent.window(), title, str(_folder()), f"{kind} (*{suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    dialog.selectFile(safe_name)
    path = _chosen(dialog)
    if path is None:
        return None
    # A name such as "Plan 2.1" looks to the chooser as if it had a suffix already.
    if path.suffix.lower() != suffix:
        path = path.with_name(path.name + suffix)
        if path.exists() and not ask(parent, "Replace the file?", f"{path} exists.", ["Replace", "Cancel"]):
            return None
    try:
        check_writable(path)
    except InputError as error:
        show_problems(parent, "It cannot be saved there", error.problems)
        return None
    return path


def _folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return Path(str(QSettings().value("folder", documents)))


def _chosen(dialog: QFileDialog) -> Path | None:
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path:
        QSettings().setValue("folder", str(path.parent))
    return path
