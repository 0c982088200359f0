"""The menus and their shortcuts."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Protocol

from PySide6.QtCore import QSettings
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

from sequela.base.version import __version__
from sequela_app.window.inputs.notes import edit_notes
from sequela_app.window.inputs.scenarios import fill_scenario_menu
from sequela_app.window.inputs.strategy_actions import StrategyActions
from sequela_app.window.shell.comparing import fill_comparing_menu
from sequela_app.window.shell.computer_check import check_computer
from sequela_app.window.shell.status_bar import StatusBar
from sequela_app.window.shell.study_view import StudyView
from sequela_app.window.state.runner import Runner
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.entry import finish_typing
from sequela_app.window.widgets.markup import literal
from sequela_app.window.widgets.theme import apply_theme, icon

Keys = QKeySequence.StandardKey
ABOUT = (
    "An offline workbench for health-economic modeling. It never sends your data anywhere.\n\n"
    "It uses Qt and PySide6, under the GNU Lesser General Public License, version 3."
)


class Commands(Protocol):
    """What the menus ask of the main window."""

    runner: Runner
    status: StatusBar

    @property
    def workbench(self) -> Workbench: ...
    @property
    def study_view(self) -> StudyView: ...
    @property
    def is_showing_study(self) -> bool: ...
    def recent_files(self) -> list[Path]: ...
    def open(self, name: str, /) -> object: ...
    def start_blank(self) -> object: ...
    def choose_file(self) -> object: ...
    def save(self) -> object: ...
    def save_as(self) -> object: ...
    def close(self) -> object: ...
    def show_start_page(self) -> object: ...
    def show_help(self) -> object: ...
    def show_validation(self) -> object: ...


class Menus:
    def __init__(self, window: Commands, bar: QMenuBar) -> None:
        self._window, self._parent = window, bar.window()
        self._need_study: list[QAction] = []
        self._added: list[tuple[QMenu, QAction]] = []
        file, edit, study, view, help_menu = map(bar.addMenu, ("&File", "&Edit", "&Study", "&View", "&Help"))
        home = self._add(file, "&New from an example", window.show_start_page, Keys.New, "home", always=True)
        self._add(file, "New &blank model", window.start_blank, "Ctrl+Shift+N", always=True)
        opening = self._add(file, "&Open…", window.choose_file, Keys.Open, "open", always=True)
        self._recent = file.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._fill_recent)
        file.addSeparator()
        save = self._add(file, "&Save", window.save, Keys.Save, "save")
        self._add(file, "Save &as…", window.save_as, "Ctrl+Shift+S")
        file.addSeparator()
        self.by_name = {"Import": file.addMenu("&Import"), "Export": file.addMenu("&Export")}
        file.addSeparator()
        self._add(file, "E&xit", window.close, "Ctrl+Q", always=True)

        self.undo = self._add(edit, "&Undo", self._undo, Keys.Undo, "undo")
        self.redo = self._add(edit, "&Redo", self._redo, Keys.Redo, "redo")
        self.redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        edit.addSeparator()
        self._add(edit, "&Find an input", lambda: window.study_view.find_input(), Keys.Find)
        self.tools = [home, opening, save, self.undo, self.redo]

        self._add(study, "Change the &title…", self._retitle)
        self._add(study, "Author's &notes…", lambda: edit_notes(window.workbench))
        self._add_strategy = self._add(study, "&Add a strategy…", lambda: StrategyActions(window.workbench).add())
        scenarios = study.addMenu("&Scenarios")
        scenarios.aboutToShow.connect(lambda: fill_scenario_menu(window.workbench, scenarios))
        comparing = study.addMenu("&Compare with")
        comparing.aboutToShow.connect(lambda: fill_comparing_menu(window.workbench, window.study_view, comparing))
        self._add(study, "&Pin or unpin the results", lambda: window.study_view.results.pin.click(), "Ctrl+P")
        self._need_study += [each.menuAction() for each in (*self.by_name.values(), study, scenarios)]

        self._fill_themes(view)
        self._add(help_menu, "&Manual", window.show_help, "F1", always=True)
        self._add(help_menu, "&Validation against publications", window.show_validation, always=True)
        self._add(help_menu, "&Check this computer", lambda: check_computer(self._parent, window.runner), always=True)
        self._add(help_menu, "&About", lambda: dialogs.tell(self._parent, f"Sequela {__version__}", ABOUT), always=True)

    def adopt_actions(self) -> None:
        """Those that pages added to the workbench, in place of the last study's."""
        for menu, action in self._added:
            menu.removeAction(action)
            action.deleteLater()
        self._added = []
        for each in self._window.workbench.actions:
            menu = self.by_name[each.menu]
            self._added.append((menu, self._add(menu, each.text, each.triggered, always=True)))

    def refresh(self) -> None:
        is_open = self._window.is_showing_study
        for action in self._need_study:
            action.setEnabled(is_open)
        if is_open:
            session = self._window.workbench.session
            self._add_strategy.setEnabled(self._window.study_view.inputs.compares)
            for action, verb, step in (
                (self.undo, "&Undo", session.undo_label),
                (self.redo, "&Redo", session.redo_label),
            ):
                action.setEnabled(bool(step))
                action.setText(f"{verb} {literal(step)}".strip())

    def _add(
        self,
        menu: QMenu,
        text: str,
        triggered: Callable[[], object],
        keys: Keys | str = "",
        icon_name: str = "",
        *,
        always: bool = False,
    ) -> QAction:
        def trigger() -> None:
            finish_typing()
            triggered()

        action = menu.addAction(text)
        action.triggered.connect(trigger)
        action.setShortcut(QKeySequence(keys))
        if icon_name:
            action.setIcon(icon(icon_name))
            action.setIconVisibleInMenu(False)
        if not always:
            self._need_study.append(action)
        return action

    def _undo(self) -> None:
        """The input may be out of sight, so the status bar names it."""
        self._window.status.announce(f"Undone: {self._window.workbench.session.undo_label}")
        self._window.workbench.session.undo()

    def _redo(self) -> None:
        self._window.status.announce(f"Redone: {self._window.workbench.session.redo_label}")
        self._window.workbench.session.redo()

    def _fill_recent(self) -> None:
        self._recent.clear()
        for path in self._window.recent_files():
            self._recent.addAction(literal(str(path)), partial(self._window.open, str(path)))
        if self._recent.isEmpty():
            self._recent.addAction("No recent files").setEnabled(False)

    def _fill_themes(self, menu: QMenu) -> None:
        def choose(name: str) -> None:
            QSettings().setValue("theme", name)
            apply_theme(name)

        group = QActionGroup(menu)
        for name, text in (("system", "Colors of the &system"), ("light", "&Light"), ("dark", "&Dark")):
            action = group.addAction(self._add(menu, text, partial(choose, name), always=True))
            action.setCheckable(True)
            action.setChecked(QSettings().value("theme", "system") == name)

    def _retitle(self) -> None:
        workbench = self._window.workbench
        prompt = "It heads workbooks and reports."
        if title := dialogs.ask_text(self._parent, "The study's title", prompt, workbench.study.title):
            workbench.apply(replace(workbench.study, title=title), "change of title")
