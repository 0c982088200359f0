"""What a page can ask of the window. There is one workbench for each study that is opened."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from sequela.base.progress import Progress
from sequela.results.caution import Caution
from sequela.results.findings import Findings
from sequela.study.study import Study
from sequela_app.window.state.draft import Scope
from sequela_app.window.state.runner import Runner
from sequela_app.window.state.session import Session

MAIN_PAGE, EDITOR_PAGE = "Inputs and results", "Model"
WRITING = "write"
"""How the key of a task that writes a file begins. Closing waits for these."""


@dataclass(frozen=True)
class MenuAction:
    menu: str
    text: str
    triggered: Callable[[], object]


_spreads = attrgetter("uncertainty", "own_uncertainty")


def same_inputs(one: Study, other: Study) -> bool:
    """Whether the two give the same results, however their titles and analyses' settings differ."""
    parts = attrgetter("values", "strategies", "comparator", "datasets", "definition")
    # A model without strategies to run may draw its own intervals from the distributions.
    return bool(parts(one) == parts(other)) and (one.model.run is not None or _spreads(one) == _spreads(other))


class Workbench(QObject):
    changed = Signal()
    """After any edit, undo or redo."""
    cautioned = Signal()
    """When `cautions` has changed."""
    page_wanted = Signal(str)
    input_wanted = Signal(str)
    table_import_wanted = Signal(object)
    announced = Signal(str)
    """Emit it with a line for the status bar."""

    def __init__(self, session: Session, runner: Runner, window: QWidget) -> None:
        super().__init__(session)
        self.session, self.runner = session, runner
        self.window = window
        """The parent for dialogs; see `views/dialogs.py`."""
        self.cautions: tuple[Caution, ...] = ()
        """About the latest results, the weightiest first."""
        self.pages: dict[str, Callable[[], QWidget]] = {}
        self.actions: list[MenuAction] = []
        self.losses: list[Callable[[], str]] = []
        """Each says what work closing the study would now lose, if any."""
        self.file_answers: dict[Path, Mapping[str, str]] = {}
        """How the user corrected the reading of each file, so that the next job on it reads it alike."""
        self._published: dict[str, tuple[Findings, Callable[[], bool]]] = {}
        session.changed.connect(self.changed)

    @property
    def study(self) -> Study:
        return self.session.study

    def apply(self, study: Study, label: str) -> None:
        """Replace the study as one undoable step. `label` follows "Undo" in the menu."""
        self.session.apply(study, label)

    def caution(self, cautions: tuple[Caution, ...]) -> None:
        self.cautions = cautions
        self.cautioned.emit()

    def add_page(self, title: str, build: Callable[[], QWidget]) -> None:
        """A tab at the top of the window, as wide as it. `build` is called when the tab is first shown."""
        self.pages[title] = build

    def show_page(self, title: str) -> None:
        self.page_wanted.emit(title)

    def show_input(self, key: str, scope: Scope = None) -> None:
        """Go to an input's editor, among the shared inputs or in one strategy."""
        self.show_page(MAIN_PAGE)
        self.session.set_scope(scope)
        self.input_wanted.emit(key)

    def add_action(self, menu: str, text: str, triggered: Callable[[], object]) -> None:
        """`menu` is Import or Export. An InputError from `triggered` is shown as a list of problems."""
        self.actions.append(MenuAction(menu, text, triggered))

    def write_file(self, path: Path, write: Callable[[Progress], object]) -> None:
        """Write it in the background, and say so when it is done."""
        title, report = f"Saving {path.name}", f"Saved {path}"
        self.runner.start(f"{WRITING} {path}", write, lambda _: self.announced.emit(report), title=title)

    def publish(self, name: str, findings: Findings, is_current: Callable[[], bool]) -> None:
        """Offer findings for the results workbook, in place of any of that name. They go in only while current."""
        self._published[name] = findings, is_current

    def analyses(self) -> dict[str, Findings]:
        """The published findings that still describe the study, by name."""
        return {name: findings for name, (findings, is_current) in self._published.items() if is_current()}

    def stale_analyses(self) -> list[str]:
        return [name for name, (_, is_current) in self._published.items() if not is_current()]
