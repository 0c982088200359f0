"""A page of inputs: the model's pictures of them, and a card for each group."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtWidgets import QApplication, QScrollArea, QWidget

from sequela.base.errors import InputError
from sequela.parameters.declaration import Kind, Parameter
from sequela.results.caution import Caution, Rank
from sequela.results.colors import strategy_colors
from sequela.results.figures import Figure
from sequela_app.window.charts.card import FigureCard
from sequela_app.window.inputs.cautions import CautionBox
from sequela_app.window.inputs.fields import ChoiceRow, FlagRow, NumberRow, SelectionRow
from sequela_app.window.inputs.row import InputRow
from sequela_app.window.inputs.table_row import TableRow
from sequela_app.window.state.following import Following
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets.anchoring import Anchoring
from sequela_app.window.widgets.controls import label
from sequela_app.window.widgets.layouts import card, column, discard

_ROWS: dict[Kind, type[InputRow]] = {
    Kind.NUMBER: NumberRow,
    Kind.INTEGER: NumberRow,
    Kind.FLAG: FlagRow,
    Kind.CHOICE: ChoiceRow,
    Kind.SELECTION: SelectionRow,
    Kind.TABLE: TableRow,
}


class InputGroups(Following):
    """Editors for any inputs, by group. A group without a title has no card around it."""

    pointed_at = Signal()

    def __init__(self, workbench: Workbench, groups: Mapping[str, Sequence[Parameter]]) -> None:
        super().__init__(workbench)
        self.rows: dict[str, InputRow] = {}
        self.last_rank_shown = Rank.BACKGROUND
        self._cautions: dict[str, CautionBox] = {}
        workbench.cautioned.connect(self._show_cautions)
        self.column = column(spacing=10)
        self.setLayout(self.column)
        for title, parameters in groups.items():
            rows = [self._row(parameter) for parameter in parameters]
            if title:
                self.column.addWidget(card(label(title, "heading"), *rows, spacing=8))
            else:
                self.column.addLayout(column(*rows, spacing=8))

    def refresh(self) -> None:
        for row in self.rows.values():
            row.refresh()
        self._show_cautions()

    def _show_cautions(self) -> None:
        """Under each caution's first input on the page. In a strategy, those about other strategies are left out."""
        by_row: dict[str, list[Caution]] = {key: [] for key in self._cautions}
        inputs = self.session.study.inputs
        for caution in (each for each in self.workbench.cautions if each.rank <= self.last_rank_shown):
            keys = (inputs[key].price_year_of or key for key in caution.keys if key in inputs)
            key = next((key for key in keys if key in self.rows), None)
            if key and (self.session.scope is None or caution.strategy in ("", self.session.scope)):
                by_row.setdefault(key, []).append(caution)
        for key, cautions in by_row.items():
            if key not in self._cautions:
                self._cautions[key] = CautionBox(self.workbench, leads_on=False)
                self.rows[key].add_below(self._cautions[key])
            self._cautions[key].say(cautions)

    def _row(self, parameter: Parameter) -> InputRow:
        row = self.rows[parameter.key] = _ROWS[parameter.kind](self.session, parameter)
        row.pointed_at.connect(self.pointed_at)
        if isinstance(row, TableRow):
            row.import_wanted.connect(self.workbench.table_import_wanted)
        return row


class InputPage(InputGroups):
    def __init__(
        self, workbench: Workbench, area: QScrollArea, title: str, groups: Mapping[str, Sequence[Parameter]]
    ) -> None:
        super().__init__(workbench, groups)
        self.figures: list[FigureCard] = []
        self._title, self._task = title, f"figures of {title}"
        self._pictured: object = None
        # Where people are picked, the picture belongs under the pickers.
        first = next(iter(groups.values()))[0]
        self._figures_at = int(first.kind is Kind.SELECTION)
        self.column.setContentsMargins(10, 10, 2, 12)
        self.column.addWidget(slack := QWidget())
        self.column.addStretch()
        self._area, self._anchoring = area, Anchoring(area, self, slack)
        for row in self.rows.values():
            row.pointed_at.connect(partial(self._anchoring.hold, row))
        self._sought: Callable[[], None] | None = None

    def keep_in_view(self, row: InputRow) -> None:
        """Scroll to it once the page is laid out, and again if pictures that are on their way push it down."""

        def scroll() -> None:
            self._anchoring.release()
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            self._area.ensureWidgetVisible(row, 0, self._area.height() // 3)
            self._anchoring.hold(row)

        QTimer.singleShot(0, self, scroll)
        self._sought = scroll if self._task in self.workbench.runner.tasks else None

    def refresh(self) -> None:
        super().refresh()
        self._picture()

    def _picture(self) -> None:
        values, runner, model = self.session.values, self.workbench.runner, self.session.study.model
        if values is not self._pictured and self._task not in runner.tasks:
            self._pictured = values
            runner.start(
                self._task, lambda _: model.figures(values, self._title), self._show_figures, failed=self._fail
            )

    def _fail(self, error: Exception) -> None:
        """Old pictures would mislead. Inputs that the model refuses are explained beside the results."""
        self._show_figures(())
        if not isinstance(error, InputError):
            self.workbench.runner.failed.emit(error)

    def _show_figures(self, figures: Sequence[Figure]) -> None:
        while len(self.figures) > len(figures):
            discard(self.figures.pop())
        while len(self.figures) < len(figures):
            self.figures.append(FigureCard())
            self.column.insertWidget(self._figures_at + len(self.figures) - 1, self.figures[-1])
            self.figures[-1].show()  # Qt would wait a turn, in which a row may be scrolled to as if it had no picture.
        for each, figure in zip(self.figures, figures, strict=True):
            each.show_item(figure, strategy_colors(self.session.study.strategy_names))
        if self._sought:
            self._anchoring.release()  # The page has only just been opened, and its pictures should be seen.
            QTimer.singleShot(0, self, self._sought)
            self._sought = None
        self._picture()


def row_holding(widget: QWidget | None) -> InputRow | None:
    while widget is not None and not isinstance(widget, InputRow):
        widget = widget.parentWidget()
    return widget
