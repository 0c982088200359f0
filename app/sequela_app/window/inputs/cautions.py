"""A caution with its links, as it stands beside an input and beside the results."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QFrame, QPushButton

from sequela.base.errors import InputError
from sequela.results.caution import Caution, Correction
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import button, label
from sequela_app.window.widgets.layouts import clear, column, row


class CautionBox(QFrame):
    """It is hidden while it has nothing to say. `followed` is called when one of its links is."""

    def __init__(self, workbench: Workbench, leads_on: bool, followed: Callable[[], object] = lambda: None) -> None:
        super().__init__()
        self.setProperty("role", "caution")
        self._workbench, self._leads_on, self._followed = workbench, leads_on, followed
        self._column = column(spacing=2, margins=(10, 6, 8, 4))
        self.setLayout(self._column)
        self._shown: object = None
        self.hide()

    def say(self, cautions: Sequence[Caution], more: tuple[str, Callable[[], object]] | None = None) -> None:
        """`more` is a further link, after the last caution's."""
        shown = [(each.text, each.strategy, each.correction) for each in cautions], more and more[0]
        if shown == self._shown:
            return
        self._shown = shown
        clear(self._column)
        for caution in cautions:
            last = [button(*more, "link")] if more and caution is cautions[-1] else []
            self._column.addWidget(label(caution.in_words))
            self._column.addLayout(row(*self._links(caution), None, *last, spacing=4))
        self.setVisible(bool(cautions))

    def _links(self, caution: Caution) -> list[QPushButton]:
        links = []
        if self._leads_on and caution.key in self._workbench.study.inputs:
            links.append(button("Show the input", lambda: self._show(caution), "link"))
        if correction := caution.correction:
            links.append(button(correction.label, lambda: self._correct(correction), "link"))
        return links

    def _show(self, caution: Caution) -> None:
        self._followed()
        strategy = caution.strategy if caution.strategy in self._workbench.study.strategy_names else None
        self._workbench.show_input(caution.key, strategy)

    def _correct(self, correction: Correction) -> None:
        self._followed()
        try:
            self._workbench.apply(self._workbench.study.with_values(correction.changes), "correction")
        except InputError as error:
            dialogs.show_error(self._workbench.window, error, "That correction does not fit the other inputs")
