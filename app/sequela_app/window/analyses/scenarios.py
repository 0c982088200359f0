"""The page on which scenarios are written, and run side by side."""

from dataclasses import replace
from functools import partial

from sequela.base.errors import InputError
from sequela.base.frozen import FrozenMap
from sequela.decision.declared import SCENARIOS
from sequela.parameters.values import Values
from sequela.study.cautions.unused import is_spare
from sequela.study.strategy import naming_problems
from sequela_app.window.analyses.change_form import ChangeForm
from sequela_app.window.analyses.pages import AnalysisPage
from sequela_app.window.inputs.wording import value_shown
from sequela_app.window.state.draft import reason
from sequela_app.window.state.following import Following
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import button, label, tool_button
from sequela_app.window.widgets.layouts import Part, card, clear, column, row

CHANGES_LISTED = 8


class ScenariosPage(AnalysisPage):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, SCENARIOS)
        self.list = ScenarioList(workbench)
        self.settings.addWidget(self.list)

    def start(self) -> None:
        if self.is_set_up():
            super().start()
        else:
            self.list.add_scenario()


class ScenarioList(Following):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._cards = column()
        about = label("A scenario is a named set of other values, shared or a single strategy's.", "muted")
        self.setLayout(column(row(about, button("Add a scenario…", self.add_scenario), grow=0), self._cards))

    def refresh(self) -> None:
        clear(self._cards)
        study = self.workbench.study
        for name, changes in study.scenarios.items():
            lines: list[Part] = []
            in_use = [address for address in changes if not is_spare(study, changes, address)]
            for address in in_use[:CHANGES_LISTED]:
                parameter, what = study.inputs.described(address)
                rest = Values({other: value for other, value in changes.items() if other != address})
                remove = tool_button("reset", f"Take {what} out of {name}", partial(self._keep, name, rest))
                lines.append(row(label(f"{what}: {value_shown(parameter, changes[address], 8)}"), remove, grow=0))
            if len(in_use) > CHANGES_LISTED:
                lines.append(label(f"and {len(in_use) - CHANGES_LISTED} more", "muted"))
            if len(in_use) < len(changes):
                lines.append(label("and likewise for treatments that no strategy gives", "muted"))
            add = button("Add a change…", partial(self._add_change, name), "link")
            drop = button("Remove", partial(self._keep, name, Values()), "link")
            add.setAccessibleName(f"Add a change to {name}")
            drop.setAccessibleName(f"Remove {name}")
            self._cards.addWidget(card(label(name, "heading"), *lines, row(add, None, drop), spacing=2))

    def add_scenario(self) -> None:
        name, prompt = "", "A name for it, such as Lower price."
        while (answer := dialogs.ask_text(self, "Add a scenario", prompt, name)) is not None:
            problems = naming_problems([*self.workbench.study.scenarios, answer])
            if not problems:
                self._add_change(answer)
                return
            name, prompt = answer, reason(problems[-1])

    def _add_change(self, name: str) -> None:
        study = self.workbench.study
        form, text = ChangeForm(study), "Choose an input, and its value in this scenario."
        while dialogs.ask(self, name, text, ["Add", "Cancel"], form, width=560):
            try:
                changes = {**study.scenarios.get(name, {}), **form.change()}
                study.with_values(changes)
            except InputError as error:
                text = reason(error.problems[0])
            else:
                self._keep(name, study.inputs.standardized(changes))
                return

    def _keep(self, name: str, changes: Values) -> None:
        """A scenario without changes is removed."""
        study = self.workbench.study
        scenarios = {each: own for each, own in {**study.scenarios, name: changes}.items() if own or each != name}
        self.workbench.apply(replace(study, scenarios=FrozenMap(scenarios)), f"change to scenario {name}")
