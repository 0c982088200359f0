"""The foot of the editor: the results, or else the problems that keep the model from running."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QFrame

from sequela.base.errors import InputError, Problem
from sequela.results.caution import Caution, Rank
from sequela.results.colors import strategy_colors
from sequela.study import tables
from sequela.study.conclusion import conclusion
from sequela.study.study import Results
from sequela_app.window.editor.lists.strategies import ask_treatment
from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.editor.parts.lines import Lines
from sequela_app.window.results.live import LiveResults
from sequela_app.window.state.workbench import MAIN_PAGE
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import Banner, button, label
from sequela_app.window.widgets.data_table import ResultGrid
from sequela_app.window.widgets.layouts import column, framed, row, scrolling

MOST_LISTED, FEWEST_ROWS, MOST_ROWS, LOW_WINDOW = 200, 2, 4, 640
WARNING_WIDTH = 360
NOTHING_COUNTED = "Nothing is counted yet. Select a branch or a state, and enter its costs and effects."


class Verdict(QFrame):
    def __init__(self, editing: Editing, live: LiveResults) -> None:
        super().__init__()
        self._editing, self._live = editing, live
        self._shown: Results | None = None
        self._cautions: Sequence[Caution] = ()
        self._problems: list[Problem] = []
        self.setProperty("role", "details")
        self.headline, self.table, self.list = label(role="heading"), ResultGrid(), Lines("Problems")
        self.list.setObjectName("problems")
        self.list.setWordWrap(True)
        self._notes = button("", self._show_notes, "link")
        self._notes.setAccessibleName("Cautions")
        self._compare = button("Add a treatment…", partial(ask_treatment, editing), "link")
        self._all = button("All results", partial(editing.workbench.show_page, MAIN_PAGE), "link")
        self.warning = Banner("caution")
        self.warning.setFixedWidth(WARNING_WIDTH)
        self._results = scrolling(
            framed(row(column(self.table, None), column(self.warning, None), grow=0), "pane"), "Live results"
        )
        self._results.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        heading = row(self.headline, self._compare, self._notes, self._all, grow=0)
        self.setLayout(column(heading, self._results, self.list, spacing=2, margins=(12, 4, 8, 2)))
        self.list.clicked.connect(self._go)
        self.list.activated.connect(self._go)
        live.changed.connect(self.refresh)
        editing.reviewed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        live, problems = self._live, list(self._editing.review.problems)
        results = None if problems or live.error else live.results
        if problems != self._problems:
            self._problems = problems
            self.list.show_texts([str(problem) for problem in problems[:MOST_LISTED]])
        if results is not None and results is not self._shown:
            self._shown, self._cautions = results, results.quick_cautions
            table = results.study.terms.priced(tables.comparison_table(results))
            self.table.show_table(table, strategy_colors(results.study.strategy_names))
        count = len(self._cautions) if results else 0
        self._notes.setText(f"{count} caution{'s' * (count > 1)}")
        is_counted = any(each.rewards for each in self._editing.definition.nodes)
        weighty = (each.in_words for each in self._cautions if each.rank is Rank.ANSWER and is_counted)
        self.warning.say(next(weighty, ""))
        self.fit_height()
        headline = conclusion(results) if results else self._why_none()
        self.headline.setText(NOTHING_COUNTED if results and not is_counted else headline)
        self.table.setEnabled(live.is_current)
        for part, is_shown in (
            (self._compare, results is not None and len(results.outcomes) == 1),
            (self._notes, count > 0),
            (self._all, results is not None),
            (self._results, results is not None),
            (self.list, results is None),
        ):
            part.setVisible(is_shown)

    def fit_height(self) -> None:
        """It does not follow what is shown, or the drawing would jump about as problems come and go."""
        most = MOST_ROWS if self.window().height() > LOW_WINDOW else FEWEST_ROWS
        rows, line = min(max(len(self._editing.study.strategies), FEWEST_ROWS), most), self.fontMetrics().height()
        wrapped = 0 if self.warning.isHidden() else 2  # Beside a caution, the table's headings take more lines.
        self.setFixedHeight((rows + 1) * (line + 9) + (2 + wrapped) * line + 14)

    def _why_none(self) -> str:
        if count := len(self._problems):
            things = "One thing is" if count == 1 else f"{count} things are"
            return f"{things} left to do before the model can run. Click a line, or press F8, to go there."
        is_fault = self._live.error is not None and not isinstance(self._live.error, InputError)
        return "The model could not be run. See Inputs and results." if is_fault else "Calculating…"

    def go_to_next(self) -> None:
        if self._problems:
            self.list.go_to((self.list.position + 1) % len(self.list.texts))
            self._go(self.list.currentIndex())

    def _go(self, index: QModelIndex) -> None:
        problem = self._problems[index.row()]
        if problem.strategy in self._editing.study.strategy_names:
            self._editing.show_strategy(problem.strategy)
        self._editing.wanted.emit(problem.address)

    def _show_notes(self) -> None:
        notes = (each.in_words for each in self._cautions)
        dialogs.tell(self, "Cautions", "", dialogs.text_box("\n\n".join(notes)))
