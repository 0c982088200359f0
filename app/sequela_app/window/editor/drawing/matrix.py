"""A Markov model's probabilities from state to state, in any one cycle."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIntValidator
from PySide6.QtWidgets import QHeaderView, QLineEdit, QWidget

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.results.columns import short
from sequela.study import building
from sequela.study.own import limits
from sequela.study.own.parts import Counts, Node
from sequela.study.own.syntax import REST
from sequela_app.window.editor.drawing import structure
from sequela_app.window.editor.drawing.structure import Moves
from sequela_app.window.editor.parts import naming
from sequela_app.window.editor.parts.cells import Cell
from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.editor.parts.grid import Entries, Grid
from sequela_app.window.widgets.controls import label
from sequela_app.window.widgets.data_table import WRAP, heading_width, wrapped_height
from sequela_app.window.widgets.layouts import column, framed, row

NARROWEST, WIDEST_HEADING, TOLERANCE = 68, 110, 1e-9


class MatrixGrid(Grid):
    def __init__(self, editing: Editing) -> None:
        super().__init__(editing, "Transition matrix")
        self.states: Sequence[Node] = ()
        self.matrix: Array | None = None
        self._moves: Moves = {}
        self.verticalHeader().show()
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 4)
        self.verticalHeader().setMaximumWidth(WIDEST_HEADING)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideNone)  # It wraps instead.
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignCenter | Qt.AlignmentFlag(WRAP))
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.selectionModel().currentChanged.connect(self._select)

    def show_model(self, model: Node, moves: Moves, matrix: Array | None) -> None:
        definition, selected = self.editing.definition, self.editing.selected
        self.states, self.matrix, self._moves = definition.children(model.id), matrix, moves
        names = [state.title for state in self.states]
        if names != self.cells.down:
            widest = max((heading_width(self, f"To {name}") for name in names), default=0)
            self.horizontalHeader().setMinimumSectionSize(width := min(max(widest + 12, NARROWEST), WIDEST_HEADING))
            self.horizontalHeader().setFixedHeight(
                wrapped_height(self, [f"To {e}" for e in names], [width] * len(names))
            )
        self.lay_out(names, [f"To {name}" for name in names], ())
        if selected in self.states and not self.hasFocus():
            self.scrollTo(self.cells.index(at := self.states.index(selected), at))

    def moves(self, row: int, column: int) -> list[Node]:
        return self._moves[self.states[row].id].get(self.states[column].id, [])

    def cell(self, row: int, column: int) -> Cell:
        editing, start, moves = self.editing, self.states[row], self.moves(row, column)
        number = None if self.matrix is None else float(self.matrix[row, column])
        if not moves:
            stays = row == column and not editing.definition.children(start.id)
            return Cell("1" * stays, "", formula_at=start.id, tone="faint", is_number=True)
        if self._is_indirect(row, column):
            help_text = "It comes by way of a chance node. Press Enter or double-click to see it in the tree."
            return Cell("?" if number is None else short(number), is_number=True, help=help_text, note="in the tree")
        formula, reading = moves[0].probability, editing.workings.probability(moves[0].id)
        number = reading.number if number is None or reading.number is None else number
        value = "?" if number is None else short(number)
        return Cell(
            value,
            formula,
            formula_at=start.id,
            tone="fault" if number is None or not -TOLERANCE <= number <= 1 + TOLERANCE else "",
            is_number=True,
            help=f"{formula}\n{reading.text}".strip(),
            note=formula * (formula != value),
        )

    def take(self, entries: Entries) -> None:
        definition = self.editing.definition
        for down, line in entries.items():
            for across, text in line.items():
                start, end = self.states[down], self.states[across]
                if self._is_indirect(down, across):
                    fault = f"the transition to {end.title} comes by way of a chance node"
                    raise InputError(Problem(start.title, fault, "Change it in the tree."))
                # A matrix that is pasted has zeros where there are no moves.
                is_nothing = text == "0" and not self.moves(down, across)
                definition = structure.with_cell(definition, start, end, "" if is_nothing else naming.as_formula(text))
        self.editing.redefine(definition, "change of the matrix")

    def act(self, row: int, column: int) -> None:
        self.editing.wanted.emit(f"node:{self.moves(row, column)[0].id}")

    def _is_indirect(self, row: int, column: int) -> bool:
        moves = self.moves(row, column)
        return len(moves) > 1 or any(move.parent != self.states[row].id for move in moves)

    def _select(self) -> None:
        now = self.currentIndex()
        if self.hasFocus() and now.isValid():
            is_direct = self.moves(now.row(), now.column()) and not self._is_indirect(now.row(), now.column())
            self.editing.select((self.moves(now.row(), now.column()) if is_direct else [self.states[now.row()]])[0].id)


class MatrixPane(QWidget):
    changed = Signal()

    def __init__(self, editing: Editing) -> None:
        super().__init__()
        self._editing, self.grid = editing, MatrixGrid(editing)
        self._asked: tuple[object, ...] = (None,)
        self._latest: tuple[list[str], Array | None] = [], None
        self.cycle, self.stay = QLineEdit("1"), QLineEdit("1")
        for entry, name in ((self.cycle, "Cycle"), (self.stay, "Cycle of a stay")):
            entry.setAccessibleName(name)
            entry.setFixedWidth(46)
            entry.setValidator(QIntValidator(1, limits.CYCLES, entry))
            entry.textEdited.connect(self.changed)
        self._stay = framed(row(label("and of a stay", "muted", wrap=False), self.stay, spacing=4))
        self._stay.hide()
        heading = row(label("Probabilities in cycle", "heading", wrap=False), self.cycle, self._stay, None, spacing=4)
        self.setLayout(column(heading, self.grid, self.grid.complaint, spacing=6, margins=(10, 8, 8, 8), grow=1))

    def show_model(self, model: Node, moves: Moves) -> Array | None:
        """Gives the latest matrix, if all of it could be worked out. A newer one may be on its way."""
        editing, study, strategy = self._editing, self._editing.study, self._editing.strategy
        cycle, stay = (max(int("".join(filter(str.isdigit, e.text())) or 1), 1) for e in (self.cycle, self.stay))

        def take(found: tuple[Array | None, bool]) -> None:
            self._latest = list(moves), found[0]
            self._stay.setVisible(found[1])
            self.changed.emit()

        def work(progress: Progress) -> tuple[Array | None, bool]:
            matrix = building.workings(study, strategy).matrix(model.id, cycle, stay)
            return matrix, building.definition_of(study).uses_state_clock

        if self._asked[0] is not study or self._asked[1:] != (strategy, model.id, cycle, stay):
            self._asked = study, strategy, model.id, cycle, stay
            editing.workbench.runner.start("matrix", work, take, after_painting=True)
        matrix = self._latest[1] if self._latest[0] == list(moves) else None
        self.grid.show_model(model, moves, matrix)
        return matrix


def ask_counts(editing: Editing, state: Node) -> None:
    """A state's row of the matrix, from the numbers of people who were seen to make each move."""
    states = editing.definition.children(state.parent)
    entries = {each.name: QLineEdit() for each in states}

    def take() -> None:
        definition = editing.definition
        counts = {
            name: naming.plain_number(entry.text(), name, is_count=True)
            for name, entry in entries.items()
            if entry.text().strip()
        }
        counts = {name: count for name, count in counts.items() if count}
        name = naming.suggested_name(definition, f"from {state.name}")
        labels = tuple(each.replace("[", "(").replace("]", ")") for each in counts)
        row = Counts(name, labels, tuple(counts.values()), label=f"Transitions from {state.name}")
        definition = definition.with_named(row)
        shares = {to: f"{name}[{label}]" for to, label in zip(counts, labels, strict=True)} | {state.name: REST}
        for end in states:
            definition = structure.with_cell(definition, state, end, shares.get(end.name, ""))
        editing.redefine(definition, f"transitions from {state.title}")

    text = (
        "Of the people who began a cycle here, how many ended it in each state? The probabilities are their shares, "
        "and a probabilistic analysis draws them from a Dirichlet distribution."
    )
    fields = [(f"{'Still in' if name == state.name else 'To'} {name}", entry) for name, entry in entries.items()]
    naming.ask_until_taken(editing.workbench.window, f"Transitions from {state.title}", text, fields, take)
