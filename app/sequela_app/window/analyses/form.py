"""An analysis's settings, kept in the study as they are edited."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtWidgets import QLabel

from sequela.base.errors import InputError
from sequela.decision.settings import Analysis, Setting
from sequela.study.study import Study
from sequela_app.window.analyses import offers
from sequela_app.window.analyses.correlations import CorrelationsField
from sequela_app.window.analyses.fields import ENTRY_WIDTH, ChoiceField, Field, NamesField, TextField
from sequela_app.window.analyses.input_field import InputField
from sequela_app.window.analyses.shares_field import SharesField
from sequela_app.window.state.draft import reason
from sequela_app.window.state.following import Following
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets.controls import Complaint, label
from sequela_app.window.widgets.entry import finish_typing
from sequela_app.window.widgets.layouts import column, row
from sequela_app.window.widgets.markup import tip


class SettingsForm(Following):
    def __init__(self, workbench: Workbench, analysis: Analysis, special: Mapping[str, Field] | None = None) -> None:
        """`special` holds the fields that the page makes itself."""
        super().__init__(workbench)
        self._analysis = analysis
        self._shown: dict[str, Any] = {}
        self._faulty: set[str] = set()
        self.fields: dict[str, Field] = {}
        self._problems: dict[str, Complaint] = {}
        self._hints: dict[str, QLabel] = {}
        box = column(spacing=10)
        for setting in analysis.settings:
            field = self.fields[setting.key] = (special or {}).get(setting.key) or self._field(setting)
            field.edited.connect(partial(self._commit, setting))
            name, problem = label(setting.label), Complaint()
            hint = label(setting.help, "muted")
            self._problems[setting.key], self._hints[setting.key] = problem, hint
            name.setBuddy(field)
            field.setToolTip(tip(setting.help))
            if not field.is_wide:
                field.setFixedWidth(ENTRY_WIDTH)
            box.addLayout(
                column(
                    column(name, field, spacing=3) if field.is_wide else row(name, field, grow=0),
                    problem,
                    hint,
                    spacing=2,
                )
            )
            hint.setVisible(setting.kind != "limit")
        self.setLayout(box)

    def _field(self, setting: Setting) -> Field:
        match setting.kind:
            case "choice":
                return ChoiceField(setting)
            case "input":
                return InputField(
                    setting.label,
                    lambda: offers.variable_inputs(self.workbench.study),
                    lambda name: offers.variable_parts(self.workbench.study, name),
                )
            case "names" if setting.key == "prices":
                return NamesField(setting, lambda: offers.amounts(self.workbench.study))
            case "names":
                return NamesField(setting, lambda: offers.drawn_inputs(self.workbench.study))
            case "shares" | "yearly_shares":
                return SharesField(setting, lambda: self.workbench.study.strategy_names)
            case "correlations":
                return CorrelationsField(setting, lambda: offers.drawn_inputs(self.workbench.study, singly=True))
        return TextField(setting)

    def turn_to(self, analysis: Analysis) -> None:
        """Another of the same kind."""
        self._analysis, self._faulty = analysis, set()
        self.refresh()

    @property
    def has_faults(self) -> bool:
        return bool(self._faulty)

    def refresh(self) -> None:
        study = self.workbench.study
        settings = self._analysis.saved_in(study)
        for setting in self._analysis.settings:
            value = settings[setting.key]
            if setting.key in self._faulty and value == self._shown[setting.key]:
                continue  # What was typed stays, to be put right.
            self.fields[setting.key].show_value(value)
            self._complain(setting, "")
            if setting.kind == "input":
                self._hints[setting.key].setText(_hint(study, value))
        self._shown = settings

    def commit_all(self) -> bool:
        """Whether every entry is usable. If not, the first that is not gets the focus."""
        finish_typing()
        for setting in self._analysis.settings:
            if setting.kind == "input" and not self.fields[setting.key].entered():
                self._complain(setting, "Choose the input to vary.")
        faulty = [field for key, field in self.fields.items() if key in self._faulty]
        if faulty:
            faulty[0].setFocus()
        return not faulty

    def save(self, changes: Mapping[str, object]) -> None:
        study, analysis = self.workbench.study, self._analysis
        settings = {**analysis.saved_in(study), **changes}
        self.workbench.apply(study.with_analysis(analysis.name, settings), f"settings of {analysis.title}")

    def _commit(self, setting: Setting) -> None:
        study = self.workbench.study
        try:
            value = setting.read(self.fields[setting.key].entered())
            if setting.kind == "input" and value:
                offers.described(study, str(value))
        except InputError as error:
            self._complain(setting, reason(error.problems[0]))
            return
        self._complain(setting, "")
        if value == self._analysis.saved_in(study)[setting.key]:
            self.fields[setting.key].show_value(value)
            return
        # One input's limits mean nothing for another.
        limits = [setting.key.replace("input", end) for end in ("low", "high") if setting.kind == "input"]
        self.save({setting.key: value, **dict.fromkeys(limits)})

    def _complain(self, setting: Setting, text: str) -> None:
        (self._faulty.add if text else self._faulty.discard)(setting.key)
        self._problems[setting.key].say(text)


def _hint(study: Study, name: str | None) -> str:
    try:
        return offers.described(study, name) if name else "Any words of its name will find it."
    except InputError as error:
        return study.inputs.without_keys(str(error.problems[0]))
