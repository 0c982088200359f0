"""The main window: the start page or one open study, and the opening and saving of files."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEventLoop, QSettings, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget

from sequela.base.errors import InputError
from sequela.base.progress import Progress
from sequela.documents.loading import load
from sequela.results.findings import Findings
from sequela.study.building import new_study
from sequela.study.study import Study
from sequela.study.validation import validation_findings
from sequela_app.window.files import workbooks
from sequela_app.window.files.recovery import Orphan, Recovery
from sequela_app.window.pages.findings_view import FindingsView
from sequela_app.window.shell.manual import FIRST_PAGE, TUTORIAL, HelpWindow
from sequela_app.window.shell.menus import Menus
from sequela_app.window.shell.start_page import StartPage
from sequela_app.window.shell.status_bar import StatusBar
from sequela_app.window.shell.study_view import StudyView
from sequela_app.window.state.runner import Runner
from sequela_app.window.state.session import Session
from sequela_app.window.state.workbench import WRITING, Workbench
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.entry import finish_typing
from sequela_app.window.widgets.layouts import discard, fit_to_screen
from sequela_app.window.widgets.theme import icon

SUFFIX, RECENT_FILES = ".sequela", 8


class MainWindow(QMainWindow):
    def __init__(self, recovery_folder: Path) -> None:
        super().__init__()
        self.view: StudyView | None = None
        self.help: HelpWindow | None = None
        self.runner = Runner(self)
        self.runner.failed.connect(self.show_error)
        self.recovery = Recovery(recovery_folder, self.runner)
        self.status, self.menus = StatusBar(self.runner), Menus(self, self.menuBar())
        self.setStatusBar(self.status)
        self.start_page = StartPage(self.choose_file, self.show_help, self._show_study)
        self.start_page.chosen.connect(self.open)
        self.start_page.blank_wanted.connect(self.start_blank)
        self.start_page.recovery_wanted.connect(self._recover)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.start_page)
        self.setCentralWidget(self._stack)
        self.setWindowIcon(icon("sequela"))
        self.setAcceptDrops(True)
        geometry = QSettings().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            fit_to_screen(self, 1600, 960)
        elif not self.isMaximized():
            fit_to_screen(self, self.width(), self.height())  # It may have been on a larger screen.
        self.show_start_page()

    @property
    def study_view(self) -> StudyView:
        assert self.view is not None
        return self.view

    @property
    def workbench(self) -> Workbench:
        return self.study_view.workbench

    @property
    def is_showing_study(self) -> bool:
        return self._stack.currentWidget() is self.view

    def show_start_page(self) -> None:
        self.start_page.refresh(self.recent_files(), self.recovery.orphans(), self.view is not None)
        self._stack.setCurrentWidget(self.start_page)
        self._refresh()

    def choose_file(self) -> None:
        if path := dialogs.file_to_open(self, "Open", dialogs.STUDY_FILES):
            self.open(str(path))

    def start_blank(self) -> None:
        if self._may_drop_study():
            self.show_study(new_study())

    def open(self, name: str) -> None:
        """An example or a file. The open study stays until the new one has been read."""

        def read(progress: Progress) -> workbooks.Opened:
            return workbooks.read_study_or_workbook(name)

        def show(opened: workbooks.Opened) -> None:
            if self._may_drop_study():
                self.show_study(opened.study, name)
                workbooks.show_remarks(self, opened)

        failed = partial(dialogs.show_error, self, title=f"{Path(name).name} could not be opened")
        self.runner.start("open", read, show, title=f"Opening {Path(name).name}", failed=failed)

    def show_study(self, study: Study, origin: str = "") -> None:
        """Only a study's own file is saved back to; a workbook or an example is not."""
        path = Path(origin).resolve()
        session = Session(study, path if path.suffix.lower() == SUFFIX else None)
        if path.suffix:
            self._remember(path)
        self.runner.drop_all()
        if self.view is not None:
            self._stack.removeWidget(self.view)
            discard(self.view)
        workbench = Workbench(session, self.runner, self)
        workbooks.install(workbench)
        self.view = StudyView(workbench, self.menus.tools, self.menus.by_name["Export"])
        session.setParent(self.view)
        session.changed.connect(self._refresh)
        workbench.announced.connect(self.status.announce)
        self.menus.adopt_actions()
        self.recovery.watch(session)
        self._stack.addWidget(self.view)
        self._show_study()
        if self.recovery.orphans():
            self.status.announce("There is unsaved work to recover on the start page (File > New from an example).")

    def save(self) -> bool:
        path = self.workbench.session.path
        return self._save_to(path) if path else self.save_as()

    def save_as(self) -> bool:
        name = self.workbench.session.stem + SUFFIX
        path = dialogs.file_to_save(self, "Save the study", "Sequela study", name)
        return path is not None and self._save_to(path)

    def recent_files(self) -> list[Path]:
        return [Path(name) for name in str(QSettings().value("recent", "")).splitlines()]

    def show_help(self) -> None:
        if self.help is None:
            self.help = HelpWindow()
            self.destroyed.connect(self.help.deleteLater)
        self.help.bring_up(FIRST_PAGE if self.is_showing_study else TUTORIAL)

    def show_validation(self) -> None:
        def show(findings: Findings) -> None:
            view = FindingsView()
            view.setMinimumHeight(480)
            view.show_findings(findings)
            text = "Each figure was worked out just now, on this computer."
            dialogs.tell(self, "Validation against publications", text, view, width=1060)

        self.runner.start("validation", validation_findings, show, title="Validating")

    def show_error(self, error: BaseException) -> None:
        dialogs.show_error(self, error)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        addresses = event.mimeData().urls()
        if len(addresses) == 1 and addresses[0].isLocalFile():
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        # A question now would keep the program that the file came from waiting.
        QTimer.singleShot(0, self, partial(self._take_dropped, event.mimeData().urls()[0].toLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_drop_study():
            event.ignore()
            return
        QSettings().setValue("geometry", self.saveGeometry())
        if self.help:
            self.help.close()
        self.recovery.close()
        self.runner.drop_all()

    def _take_dropped(self, name: str) -> None:
        answer: str | None = "Open"
        if self.is_showing_study and workbooks.is_workbook(name):
            text = "Import its inputs into this study, after a look at what would change, or open it as its own study?"
            answer = dialogs.ask(self, Path(name).name, text, ["Import", "Open", "Cancel"])
        if answer == "Import":
            workbooks.import_workbook(self.workbench, Path(name))
        elif answer:
            self.open(name)

    def _show_study(self) -> None:
        if self.view is not None:
            self._stack.setCurrentWidget(self.view)
        self._refresh()

    def _refresh(self) -> None:
        session = self.workbench.session if self.view else None
        self.setWindowTitle(f"{session.name}[*] – Sequela" if session else "Sequela[*]")
        self.setWindowModified(session is not None and session.is_modified)
        self.menus.refresh()

    def _save_to(self, path: Path) -> bool:
        session = self.workbench.session
        text = "The entries marked in red cannot be saved. The study will be saved with the values from before them."
        if session.draft.held and not dialogs.ask(self, "Save without the marked entries?", text, ["Save", "Cancel"]):
            return False
        try:
            session.save(path)
        except InputError as error:
            dialogs.show_error(self, error, "The study was not saved")
            return False
        self.recovery.write()
        self._remember(path)
        self.status.announce(f"Saved {path}")
        return True

    def _may_drop_study(self) -> bool:
        finish_typing()
        while any(key.startswith(WRITING) for key in self.runner.tasks):
            flags = QEventLoop.ProcessEventsFlag
            QApplication.processEvents(flags.ExcludeUserInputEvents | flags.WaitForMoreEvents)
            if QApplication.activeModalWidget():
                return False  # The file could not be written, and the user must see why.
        if self.view is None:
            return True
        losses = "\n".join(filter(None, (loss() for loss in self.workbench.losses)))
        if losses and not dialogs.ask(self, "Discard this work?", losses, ["Cancel", "Discard"]):
            return False
        if not self.workbench.session.is_modified:
            return True
        text = f"The changes to {self.workbench.session.name} will be lost if you do not."
        answer = dialogs.ask(self, "Save your changes?", text, ["Save", "Don't save", "Cancel"])
        return self.save() if answer == "Save" else answer is not None

    def _recover(self, orphan: Orphan) -> None:
        study = load(orphan.file)
        if self._may_drop_study():
            self.show_study(study)
            self.workbench.session.path, self.workbench.session.saved = orphan.path, None
            if self.recovery.write().result():
                orphan.discard()
            self.status.announce("The work is recovered. Save it to keep it.")
            self._refresh()

    def _remember(self, path: Path) -> None:
        recent = list(dict.fromkeys([path, *self.recent_files()]))[:RECENT_FILES]
        QSettings().setValue("recent", "\n".join(map(str, recent)))
