"""The foot of the inputs: help on the one in hand or, in the same room, word of entries that are held."""

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QFrame, QStackedLayout

from sequela.parameters.declaration import Parameter
from sequela_app.window.inputs.wording import details_markup, unused_reason
from sequela_app.window.state.draft import Draft, key_of
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets.controls import Banner, button, label, tool_button
from sequela_app.window.widgets.layouts import column, framed, row, scrolling
from sequela_app.window.widgets.markup import escaped, tip
from sequela_app.window.widgets.theme import icon, theme

FEW_LINES, MANY_LINES, PADDING = 2, 6, 5
HINT = "Point at an input to see its help, source and range. The results follow each edit."


class HelpStrip(QFrame):
    """Its height changes only when the user asks, so it never comes to cover what is being edited."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._workbench, self._session = workbench, workbench.session
        self.setProperty("role", "details")
        self.parameter: Parameter | None = None
        self.details = label(rich=True)
        self.details.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.details.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._more = tool_button("up", "Show more or less help", self._toggle)
        area = scrolling(framed(column(self.details), "pane"), "About this input")
        self._help = framed(row(area, column(self._more, None), spacing=2, margins=(12, PADDING, 4, PADDING)))
        self.held = Banner("fault", button("Show", self._show_held), button("Discard", self._discard_held))
        self.held.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.held.line.setContentsMargins(12, PADDING, 8, PADDING)
        self._stack = QStackedLayout(self)
        for each in (self._help, self.held):
            self._stack.addWidget(each)
        self._fit_height()

    def show_help(self, parameter: Parameter | None) -> None:
        study = self._session.study
        self.parameter = parameter = parameter and study.inputs.get(parameter.key)
        if parameter is None:
            self.details.setText(escaped(HINT, theme.colors.muted))
        else:
            unused = "" if self._session.is_used(parameter) else unused_reason(study, parameter, self._session.scope)
            self.details.setText(details_markup(study, parameter, unused))

    def refresh(self) -> None:
        self.show_help(self.parameter)
        held = self._session.draft.held
        count = len({(scope, key_of(address)) for scope, address in held})
        if count:
            reason = list(held.values())[-1].reasons[0]
            self.held.text.setText(f"The results leave out {count} marked input{'s' * (count > 1)}. {reason}")
            self.held.setToolTip(tip(reason))
        self._stack.setCurrentWidget(self.held if count else self._help)

    @property
    def _is_tall(self) -> bool:
        return bool(QSettings().value("tall_help", False, bool))

    def _toggle(self) -> None:
        QSettings().setValue("tall_help", not self._is_tall)
        self._fit_height()

    def _fit_height(self) -> None:
        self._more.setIcon(icon("down" if self._is_tall else "up"))
        self.setFixedHeight(
            (MANY_LINES if self._is_tall else FEW_LINES) * self.fontMetrics().lineSpacing() + 2 * PADDING + 1
        )

    def _show_held(self) -> None:
        scope, address = list(self._session.draft.held)[-1]
        self._workbench.show_input(key_of(address), scope)

    def _discard_held(self) -> None:
        self._session.push(Draft(self._session.study), "discarding of entries")
