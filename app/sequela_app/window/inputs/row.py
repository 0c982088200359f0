"""What every input's editor has: a label, state marks, source and reset buttons, and a line for a problem."""

from collections.abc import Mapping

from PySide6.QtCore import Signal
from PySide6.QtGui import QEnterEvent
from PySide6.QtWidgets import QLayout, QWidget

from sequela.parameters.declaration import Parameter
from sequela.results.colors import strategy_colors
from sequela_app.window.inputs.sources import ask_source
from sequela_app.window.inputs.wording import interval_text, label_on_its_page
from sequela_app.window.state.draft import Held, key_of
from sequela_app.window.state.session import Session
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import Complaint, label, tool_button
from sequela_app.window.widgets.layouts import column, row
from sequela_app.window.widgets.markup import escaped, fine_print, tip
from sequela_app.window.widgets.theme import icon, theme

REASONS_SHOWN, NAMES_SHOWN = 3, 2
FOR_ALL, FOR_ONE = "For all strategies", "For this one alone"


class InputRow(QWidget):
    pointed_at = Signal()

    def __init__(self, session: Session, parameter: Parameter) -> None:
        super().__init__()
        self.session, self.parameter = session, parameter
        self.keys = tuple(filter(None, (parameter.key, parameter.price_year_key)))
        self.editor: QWidget = self
        """What takes the keyboard when the input is found by name."""
        self.title, self.problem = label(rich=True), Complaint()
        self.title.setMinimumWidth(90)
        self.reset_button = tool_button("reset", f"Reset {parameter.label}", self.reset)
        self._source_button = tool_button(
            "cite", f"Source of {parameter.label}", lambda: ask_source(self, session, parameter)
        )
        self.buttons = row(self._source_button, self.reset_button, spacing=0)
        # Their room is kept, so that a change moves nothing.
        for each in (self._source_button, self.reset_button):
            policy = each.sizePolicy()
            policy.setRetainSizeWhenHidden(True)
            each.setSizePolicy(policy)
        self.asks_for_source = True
        self._column = column(self.problem, spacing=2)
        self.setLayout(self._column)
        self._shown: object = None

    def lay_out(self, *lines: QLayout) -> None:
        for position, line in enumerate(lines):
            self._column.insertLayout(position, line)

    def add_below(self, widget: QWidget) -> None:
        self._column.addWidget(widget)

    def show_value(self) -> None:
        raise NotImplementedError

    def unfold(self) -> None:
        """Bring its editor into view, if that is folded away."""

    def refresh(self) -> None:
        session = self.session
        setters = self._strategies_that_set_it()
        used = session.is_used(self.parameter)
        states = [(session.values[key], session.baseline[key], self.held(key), self.state(key)) for key in self.keys]
        source = session.study.sources.get(self.parameter.key, "")
        interval = interval_text(session.study, self.parameter, session.scope)
        shown = (states, source, interval, used, setters, session.scope, theme.colors)
        if shown == self._shown:
            return
        self._shown = shown
        is_locked = self.parameter.shared_only and session.scope is not None
        self.setEnabled(not is_locked)
        self.title.setText(self._title_markup(used, setters, is_locked, interval))
        self.title.setToolTip(
            tip("\n".join([self.parameter.help, *(f"Set differently by {name}" for name in setters)]))
        )
        self.reset_button.setVisible(any(self.state(key) in ("changed", "held") for key in self.keys))
        self.reset_button.setToolTip("Reset to the default" if session.scope is None else "Follow the shared inputs")
        self.show_problem("")
        self.show_value()
        self._show_source(source)

    def show_problem(self, passing: str) -> None:
        """The reasons why entries are held, after any passing message."""
        held = [reason for key in self.keys for each in self.held(key).values() for reason in each.reasons]
        reasons = list(dict.fromkeys(filter(None, [passing, *held])))
        more = len(reasons) - REASONS_SHOWN
        self.problem.say("\n".join([*reasons[:REASONS_SHOWN], *[f"There are {more} more."] * (more > 0)]))

    def held(self, key: str) -> dict[str, Held]:
        return self.session.draft.held_for(self.session.scope, key)

    def given(self, key: str) -> object:
        """What its editor shows: the entry that is held, or else the value."""
        held = self.held(key)
        return held[key].given if key in held else self.session.values[key]

    def state(self, key: str) -> str:
        if self.held(key):
            return "held"
        if key in self.session.changed_keys(self.session.scope):
            return "changed"
        return "" if self.session.is_used(self.parameter) else "unused"

    def edit(self, changes: Mapping[str, object], gesture: object = None) -> None:
        self._shown = None  # Even an entry that changes nothing is shown again in its standard form.
        if self.asks_first:
            self._ask_whose(changes)
        else:
            self.session.edit(changes, self.parameter.label, gesture)

    @property
    def asks_first(self) -> bool:
        """Whether an edit would be the first to set a strategy apart in what describes the disease or the method."""
        is_own = any(self.state(key) in ("changed", "held") for key in self.keys)
        return self.session.scope is not None and self.parameter.is_common and not is_own

    def _ask_whose(self, changes: Mapping[str, object]) -> None:
        session, name = self.session, self.parameter.label
        text = (
            f'"{name}" describes the disease or the method, which all strategies share. Changed in "{session.scope}" '
            "alone, the difference would be counted as an effect of that strategy."
        )
        answer = dialogs.ask(self, "Change it for all strategies?", text, [FOR_ALL, FOR_ONE, "Cancel"], width=520)
        if answer == FOR_ONE:
            session.edit(changes, name)
        elif answer == FOR_ALL:
            draft = session.draft.edited(None, changes)
            session.push(draft, name)
            if any(draft.held_for(None, key) for key in self.keys):
                session.set_scope(None)  # where the reason why it is held is shown
        self.refresh()

    def reset(self) -> None:
        self.editor.setFocus()
        self.session.reset(self.session.scope, self.keys)

    def enterEvent(self, event: QEnterEvent) -> None:
        self.pointed_at.emit()

    def _show_source(self, source: str) -> None:
        is_changed = not set(self.keys).isdisjoint(self.session.changed_keys(self.session.scope))
        self._source_button.setVisible(self.asks_for_source and (is_changed or bool(source)))
        self._source_button.setIcon(icon("cited" if source else "cite"))
        self._source_button.setToolTip(tip(f"Source: {source}" if source else "Add the source of your value"))

    def _strategies_that_set_it(self) -> dict[str, str]:
        study = self.session.study
        colors = strategy_colors(study.strategy_names)
        return {
            each.name: colors[each.name]
            for each in study.strategies
            if self.session.scope is None and any(key_of(address) in self.keys for address in each.changes)
        }

    def _title_markup(self, used: bool, setters: Mapping[str, str], is_locked: bool, interval: str) -> str:
        colors = theme.colors
        muted = colors.muted if used and not is_locked else colors.faint
        markup = escaped(label_on_its_page(self.parameter), "" if used and not is_locked else colors.faint)
        unit = self.parameter.unit.label
        if unit != "number" and unit.lower() not in self.parameter.label.lower():
            markup += " " + escaped(f"({unit})".replace(" ", "\N{NO-BREAK SPACE}"), muted)
        if interval:
            markup += f"<br>{fine_print(escaped(interval, muted))}"
        if is_locked:
            markup += f"<br>{fine_print(escaped('The same for all strategies', muted))}"
        if setters:
            names = ", ".join(f"{escaped('●', color)}&nbsp;{escaped(name, muted)}" for name, color in setters.items())
            if len(setters) > NAMES_SHOWN:
                dots = "".join(escaped("●", color) for color in setters.values())
                names = f"{dots}&nbsp;{escaped(f'{len(setters)} strategies', muted)}"
            markup += "<br>" + fine_print(escaped("Set differently by ", muted) + names)
        return markup
