"""The editor of one input's distribution, with a picture of it."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from sequela.base.errors import InputError
from sequela.base.frozen import FrozenMap
from sequela.decision.spreads import FAMILY_LABELS, SPREADS, spread_fields, typed_uncertainty
from sequela.parameters.address import owned
from sequela.parameters.declaration import Kind
from sequela.parameters.text import number_text
from sequela.parameters.uncertainty import BOUNDED, OWN_PARAMETERS, Uncertainty
from sequela_app.window.pages.findings_view import PageView
from sequela_app.window.state.draft import reason
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets.controls import Choice, Complaint, button, label
from sequela_app.window.widgets.entry import Entry
from sequela_app.window.widgets.layouts import card, column, row

_SPREAD_LABELS = {
    "se": "Standard error",
    "relative": "Standard error, as % of the value",
    "interval": "95% interval",
    "size": "Sample size",
    "parameters": "Its own parameters",
}
_FIRST_ENTRIES = {"relative": "10%", "size": "100"}


class DistributionEditor(QWidget):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._workbench, self.key = workbench, ""
        self._title, self._about, self.problem = label(role="heading"), label(role="muted"), Complaint()
        self.family, self.spread = Choice("Distribution"), Choice("Spread")
        self.owner = Choice("Whose distribution")
        self.entries = Entry("Spread or low limit"), Entry("High limit"), Entry("Third parameter")
        self.source = Entry("Source", "Where this spread comes from")
        for entry in (*self.entries, self.source):
            entry.entered.connect(self._commit)
        for entry in self.entries:
            entry.setFixedWidth(110)
        self.family.setMinimumWidth(130)
        self.spread.setMinimumWidth(250)
        self.status = Choice("Status")
        self.status.offer({status: status.capitalize() for status in ("assumed", "published", "derived")})
        self.restore = button("Restore the default", self._restore)
        self.preview = PageView()
        self._details = (self.spread, self.entries[0], self.source, self.status)
        form = card(
            self._title,
            self._about,
            row(self.owner, None),
            row(self.family, self.spread, *self.entries, None),
            row(self.status, self.source, self.restore, grow=1),
            self.problem,
        )
        self.setLayout(column(column(form, margins=(12, 10, 12, 0)), self.preview, spacing=0, grow=1))
        self.owner.activated.connect(lambda: self.show_input(self.key))
        self.family.activated.connect(self._change_family)
        self.spread.activated.connect(self._change_spread)
        self.status.activated.connect(self._commit)

    def show_input(self, key: str) -> None:
        from sequela.decision.preview import preview

        study = self._workbench.study
        self._offer_owners(key)
        self.key = key
        name, parameter = self._name, study.inputs[key]
        uncertainty = study.uncertainty_of(name)
        is_table = parameter.kind is Kind.TABLE and not parameter.adds_to_one
        self._title.setText(parameter.label)
        self._about.setText(parameter.help + " The whole table varies by one factor, with a mean of 1." * is_table)
        families = {
            name: text for name, text in FAMILY_LABELS.items() if (name == "dirichlet") == parameter.adds_to_one
        }
        self.family.offer({"": "Fixed", **families}, uncertainty.distribution if uncertainty else "")
        spreads = {name: text for name, text in _SPREAD_LABELS.items() if (name == "size") == parameter.adds_to_one}
        if uncertainty and uncertainty.distribution in BOUNDED:
            spreads["interval"] = "Lowest and highest"
        if uncertainty and "parameters" in spreads:
            spreads["parameters"] = ", ".join(OWN_PARAMETERS[uncertainty.distribution]).capitalize()
        given = next(
            (name for name, fields in SPREADS.items() if getattr(uncertainty, fields[0], None) is not None), ""
        )
        self.spread.offer(spreads, given if given in spreads else "size" if parameter.adds_to_one else "relative")
        numbers = [each for field in SPREADS.get(given, ()) if (each := getattr(uncertainty, field)) is not None]
        self._show_entries([f"{100 * each:.12g}%" if given == "relative" else number_text(each) for each in numbers])
        self.source.show_text(uncertainty.source if uncertainty else "")
        self.status.setCurrentIndex(self.status.findData(uncertainty.status if uncertainty else "assumed"))
        for widget in self._details:
            widget.setEnabled(uncertainty is not None)
        self.restore.setEnabled(name in study.uncertainty or name in study.own_uncertainty)
        self.restore.setText("Restore the default" if name == key else "Use the shared one")
        self.restore.setAccessibleName(self.restore.text())
        self.problem.say("")
        is_calibrated = key in study.calibrated_keys and name == key
        self.family.setEnabled(not is_calibrated)
        joint = ["This input is drawn together with the other calibrated ones, from the calibration's own draws."]
        self.preview.show_items(joint if is_calibrated else preview(study, name), study.strategy_names)

    @property
    def _name(self) -> str:
        return owned(self.key, self.owner.currentData() or None)

    def _offer_owners(self, key: str) -> None:
        study, chosen = self._workbench.study, self.owner.currentData() if key == self.key else ""
        own = [name for name in study.strategy_names if owned(key, name) in study.own_uncertainty]
        users = [
            each for each in study.strategy_names if study.inputs[key].is_used(study.values_for(each)) or each in own
        ]
        options = {name: f"Only {name}" + " (has its own)" * (name in own) for name in users}
        self.owner.offer({"": "For every strategy without its own", **options}, chosen if chosen in users else "")
        self.owner.setVisible(len(users) > 1 or bool(own))

    def _show_entries(self, texts: list[str]) -> None:
        for entry, text in zip(self.entries, [*texts, "", "", ""], strict=False):
            entry.show_text(text)
        self._name_entries()

    def _name_entries(self) -> None:
        own = OWN_PARAMETERS.get(self.family.currentData(), ("", ""))
        names = {"interval": ("low", "high"), "parameters": own}.get(self.spread.currentData(), ("",))
        for position, entry in enumerate(self.entries):
            entry.setVisible(position < len(names))
            entry.setPlaceholderText(names[position] if position < len(names) else "")

    def _change_family(self) -> None:
        if self.spread.currentData() == "parameters":
            # One family's parameters mean nothing to another.
            self._show_entries([])
        if not self.entries[0].text():
            self.entries[0].setText(_FIRST_ENTRIES.get(self.spread.currentData(), ""))
        for widget in self._details:
            widget.setEnabled(True)
        self._commit()

    def _change_spread(self) -> None:
        self._show_entries([])
        self.entries[0].setFocus()

    def _commit(self) -> None:
        from sequela.decision.uncertain import uncertain_values

        study, family, spread = self._workbench.study, self.family.currentData(), self.spread.currentData()
        if not family:
            self._apply(None)
            return
        texts = [entry.text() for entry in self.entries[: len(spread_fields(family, spread))]]
        if not all(text.strip() for text in texts):
            self.problem.say("Fill in the spread. Until then, the distribution is as pictured.")
            return
        try:
            new = typed_uncertainty(study.inputs[self.key], family, spread, texts)
            uncertain_values(study.with_uncertainty(self._name, new), self.key)
        except InputError as error:
            self.problem.say(f"Not applied. {reason(error.problems[0])}")
            return
        new = replace(new, status=self.status.currentData(), source=self.source.text().strip())
        old = study.uncertainty_of(self._name)
        if old and old != new and new.status != "assumed" and (old.status, old.source) == (new.status, new.source):
            # Its publication does not vouch for other numbers.
            new = replace(new, status="assumed", source="")
        self._apply(new)

    def _restore(self) -> None:
        study = self._workbench.study
        if self._name == self.key:
            self._apply(study.inputs[self.key].uncertainty)
        else:
            others = FrozenMap({name: each for name, each in study.own_uncertainty.items() if name != self._name})
            self._workbench.apply(
                replace(study, own_uncertainty=others), f"distribution of {study.inputs[self.key].label}"
            )

    def _apply(self, uncertainty: Uncertainty | None) -> None:
        study = self._workbench.study
        self._workbench.apply(
            study.with_uncertainty(self._name, uncertainty), f"distribution of {study.inputs[self.key].label}"
        )
