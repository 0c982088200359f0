"""What the editor's pages share: the selected node, whose values are shown, and what is wrong with the model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from PySide6.QtCore import QObject, Signal

from sequela.base.errors import InputError, Problem
from sequela.results.columns import short
from sequela.study import building
from sequela.study.own.definition import Definition
from sequela.study.own.parts import Node
from sequela.study.own.workings import NodeValue, Workings
from sequela.study.study import Study
from sequela_app.window.state.following import Following
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.entry import finish_typing

TASK = "review of the model"


@dataclass(frozen=True)
class Review:
    """What takes a run of the model to find out."""

    study: Study | None = None
    strategy: str | None = None
    problems: Sequence[Problem] = ()
    values: Mapping[str, NodeValue] = field(default_factory=dict)


class Editing(QObject):
    view_changed = Signal()
    """The selection, or the strategy whose values are shown."""
    reviewed = Signal()
    wanted = Signal(str)
    """With an address to go to, as a Problem gives it."""
    field_wanted = Signal(str)
    """With the name of a field of the selected node, such as "probability"."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self.workbench = workbench
        self.strategy: str | None = None
        self.review = Review()
        self.faulty: set[str] = set()
        """The addresses that have problems."""
        self._path: list[str] = []
        self._workings: tuple[Study, str | None, Workings] | None = None
        workbench.changed.connect(self._follow)
        self._start_review()

    @property
    def study(self) -> Study:
        return self.workbench.study

    @property
    def definition(self) -> Definition:
        return building.definition_of(self.study)

    @property
    def workings(self) -> Workings:
        if self._workings is None or self._workings[0] is not self.study or self._workings[1] != self.strategy:
            self._workings = self.study, self.strategy, building.workings(self.study, self.strategy)
        return self._workings[2]

    @property
    def is_reviewed(self) -> bool:
        return self.review.study is self.study and self.review.strategy == self.strategy

    @property
    def selected(self) -> Node | None:
        """If it has been removed, the nearest node that was above it."""
        nodes = self.definition.by_id
        return next((nodes[each] for each in reversed(self._path) if each in nodes), self.definition.start)

    def select(self, node_id: str, field_name: str = "") -> None:
        finish_typing()  # It belongs to the node that was selected.
        self._path = [node.id for node in self.definition.path(node_id)]
        self.view_changed.emit()
        if field_name:
            self.field_wanted.emit(field_name)

    def show_strategy(self, strategy: str | None) -> None:
        self.strategy = strategy
        self._follow()
        self.view_changed.emit()

    def redefine(self, definition: Definition, label: str, select: str = "", field_name: str = "") -> None:
        """One undoable step. Raises InputError if the study cannot hold it."""
        study = building.with_definition(self.study, definition)
        if select:
            self._path = [node.id for node in definition.path(select)]
        self.workbench.apply(study, label)
        if field_name:
            self.field_wanted.emit(field_name)

    def attempt(self, command: Callable[[], object]) -> None:
        """For a command that has no field to complain under."""
        try:
            command()
        except InputError as error:
            dialogs.show_error(self.workbench.window, error)

    def totals_text(self, node_id: str, separator: str = " · ") -> str:
        """What someone who comes to the node can expect: the cost, and the effect."""
        value, definition = self.review.values.get(node_id), self.definition
        if value is None or not any(value.totals.values()):
            return ""
        costs = [value.totals.get(each.name, 0.0) for each in definition.outcomes if each.role == "cost"]
        texts = (
            [self.study.terms.money(sum(costs), 2 * (abs(sum(costs)) < 100 and bool(sum(costs) % 1)))] if costs else []
        )
        if definition.effect and definition.effect.name in value.totals:
            texts.append(f"{short(value.totals[definition.effect.name])} {self.study.terms.effects}")
        return separator.join(texts)

    def _follow(self) -> None:
        if self.strategy not in self.study.strategy_names:
            self.strategy = None
        self._start_review()

    def _start_review(self) -> None:
        study, strategy, runner = self.study, self.strategy, self.workbench.runner

        def review() -> Review:
            problems = building.problems_of(study)
            return Review(study, strategy, problems, building.workings(study, strategy).node_values())

        if not self.is_reviewed and TASK not in runner.tasks:
            runner.start(TASK, lambda _: review(), self._take, after_painting=True)

    def _take(self, review: Review) -> None:
        self.review, self.faulty = review, {problem.address for problem in review.problems}
        self._start_review()
        self.reviewed.emit()


class Pane(Following):
    """A part of the editor, which also follows the selection."""

    def __init__(self, editing: Editing) -> None:
        super().__init__(editing.workbench)
        self.editing = editing
        editing.view_changed.connect(self._follow)
