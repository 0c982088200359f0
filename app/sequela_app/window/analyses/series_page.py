"""The page of an analysis of which a study keeps any number, each for its own input."""

from dataclasses import replace

from sequela.base.frozen import FrozenMap
from sequela.decision import keeping
from sequela.decision.settings import Analysis
from sequela_app.window.analyses.pages import AnalysisPage
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets.controls import Choice, button, label
from sequela_app.window.widgets.layouts import card, row


class SeriesPage(AnalysisPage):
    def __init__(self, workbench: Workbench, kind: Analysis) -> None:
        self._kind = kind
        self._offered: dict[str, str] = {}
        self.choice = Choice("Analyses kept with this study")
        self.choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.choice.activated.connect(lambda: self._turn_to(self.choice.currentData()))
        self._heading = label(role="muted")
        links = row(button("Add another", self._add, "link"), None, button("Remove this one", self._remove, "link"))
        self._card = card(self._heading, self.choice, links, spacing=4)
        super().__init__(workbench, keeping.each_of(workbench.study, kind)[0])
        self.settings.insertWidget(0, self._card)

    def show_state(self) -> None:
        if self.isVisible():
            study = self.workbench.study
            offered = {
                each.name: " and ".join(keeping.varied(study, each)) or "No input is chosen yet"
                for each in keeping.each_of(study, self._kind)
            }
            if self.analysis.name not in offered:
                self.analysis = replace(self._kind, name=list(offered)[-1])
                self.form.turn_to(self.analysis)
            if offered != self._offered or self.choice.currentData() != self.analysis.name:
                self._offered = offered
                self.choice.offer(offered, self.analysis.name)
            self._heading.setText(f"Kept with this study: {len(offered)}")
        super().show_state()

    def _turn_to(self, name: str) -> None:
        self.workbench.runner.drop(self.title)
        self.analysis, self._tried = replace(self._kind, name=name), None
        self.form.turn_to(self.analysis)
        self.show_state()
        self._soon.start()

    def _add(self) -> None:
        if self.form.commit_all():
            new = keeping.another(self.workbench.study, self._kind)
            self.workbench.apply(self.workbench.study.with_analysis(new.name, {}), f"new {self.title.lower()}")
            self._turn_to(new.name)
            next(iter(self.form.fields.values())).setFocus()

    def _remove(self) -> None:
        study = self.workbench.study
        others = {name: settings for name, settings in study.analyses.items() if name != self.analysis.name}
        self.workbench.runner.drop(self.title)
        self.workbench.apply(replace(study, analyses=FrozenMap(others)), f"removal of a {self.title.lower()}")
