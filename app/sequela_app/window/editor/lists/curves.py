"""The model's survival curves, each beside its picture."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from sequela.study.jobs import jobs_of
from sequela.study.own.definition import Definition
from sequela.study.own.parts import FAMILIES, YEARS_IN, Curve, Named
from sequela.study.own.workings import Reading
from sequela_app.window.editor.lists.shelf import Shelf
from sequela_app.window.editor.parts.curve_plot import CurvePlot
from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.editor.parts.fields import ChoiceField, FlagField, FormulaField, TextField
from sequela_app.window.widgets.controls import button, label

INTRODUCTION = (
    "A curve gives the share without an event at each time. Use it for a survival state, or in a transition as "
    "EVENT_PROB(curve). Parameters are as in R's flexsurv."
)
SURVIVAL = {
    "exponential": "S(t) = exp(−rate × t). From a median, the rate is LN(2) / median",
    "weibull": "S(t) = exp(−(t / scale)^shape)",
    "weibull_ph": "S(t) = exp(−scale × t^shape)",
    "gompertz": "The hazard is rate × exp(shape × t)",
    "lognormal": "S(t) = 1 − Φ((ln t − meanlog) / sdlog)",
    "loglogistic": "S(t) = 1 / (1 + (t / scale)^shape)",
    "gamma": "The mean time is shape / rate",
    "gengamma": "Prentice's form: Q = 1 is Weibull, and Q = 0 log-normal",
    "table": "A table of times, and of the shares without the event",
    "curve": "Another curve, to which a hazard ratio or a tail is applied",
}


class CurvesPage(Shelf):
    def __init__(self, editing: Editing) -> None:
        adders: list[QWidget] = [button("Add a curve", lambda: self.add(Curve("curve", parameters=("",))))]
        for job in jobs_of(editing.study):
            adders.append(button(f"{job.title}…", partial(editing.workbench.show_page, job.title)))
        super().__init__(editing, "Curves", INTRODUCTION, *adders)
        self.family, self._equation = ChoiceField("Family", self._set_family), label(role="muted")
        most = max(len(names) for _, names in FAMILIES.values())
        self.parameters = [FormulaField(editing, "", partial(self._with_parameter, each)) for each in range(most)]
        self.time_unit = ChoiceField("Its time is in", partial(self.change, "time_unit"))
        self.ratio = FormulaField(editing, "Hazard ratio", partial(self._with_field, "hazard_ratio"))
        self.ratio.entry.setPlaceholderText("Such as IF(treated, hr, 1)")
        self.ratio.unit = "ratio"
        self.tail = ChoiceField("Its tail follows", self._set_tail, "Another curve, whose hazard takes over.")
        self.tail_from = FormulaField(editing, "From the time", partial(self._with_field, "tail_from"))
        self.floored = FlagField("Never below population mortality", partial(self.change, "floored"))
        self.notes, self.plot = TextField("Notes", partial(self.change, "notes")), CurvePlot(editing)
        later = (self.ratio, self.tail, self.tail_from, self.floored, self.notes)
        for part in (self.family, self._equation, self.time_unit, *self.parameters, *later):
            self.form.addWidget(part)
        self.beside.addWidget(self.plot)

    def items(self) -> Sequence[Named]:
        return self.editing.definition.curves

    def go_to(self, name: str) -> None:
        super().go_to(name)
        self.parameters[0].take_keyboard()

    def show_item(self, curve: Curve) -> None:
        self.family.offer({key: title for key, (title, _) in FAMILIES.items()}, curve.family)
        self._equation.setText(SURVIVAL.get(curve.family, ""))
        names = FAMILIES.get(curve.family, ("", ()))[1]
        for position, field in enumerate(self.parameters):
            field.setVisible(position < len(names))
        for field, name, text in zip(self.parameters, names, (*curve.parameters, "", "", ""), strict=False):
            field.retitle(name[:1].upper() + name[1:])
            field.about, field.is_curve = f"{curve.name} {name}", curve.family == "curve"
            field.show_formula(text, reading=Reading("") if curve.family == "table" else None)
        self.time_unit.offer({unit: unit.capitalize() for unit in YEARS_IN}, curve.time_unit)
        self.ratio.about = curve.name
        self.ratio.show_formula(curve.hazard_ratio)
        others = {each.name: each.name for each in self.editing.definition.curves if each is not curve}
        self.tail.offer({"": "No other curve", **others}, curve.tail)
        self.tail_from.setVisible(bool(curve.tail or curve.tail_from))
        self.tail_from.retitle(f"From the time, in {curve.time_unit}")
        self.tail_from.show_formula(curve.tail_from)
        self.floored.box.setChecked(curve.floored)
        self.notes.show_text(curve.notes)
        self.plot.show_curves([curve.name])

    def _with_field(self, name: str, definition: Definition, text: str) -> Definition:
        return definition.with_named(replace(self.item, **{name: text}))

    def _with_parameter(self, position: int, definition: Definition, text: str) -> Definition:
        texts = [*self.item.parameters, "", "", ""][: len(FAMILIES[self.item.family][1])]
        texts[position] = text
        return definition.with_named(replace(self.item, parameters=tuple(texts)))

    def _set_family(self, family: str) -> None:
        """The parameters are cleared, since a shape or a scale means something else in each family."""
        if family != self.item.family:
            curve = replace(self.item, family=family, parameters=("",) * len(FAMILIES[family][1]))
            self.editing.redefine(self.editing.definition.with_named(curve), f"change of {curve.name}")

    def _set_tail(self, tail: str) -> None:
        curve = replace(self.item, tail=tail, tail_from=self.item.tail_from * bool(tail))
        self.editing.redefine(self.editing.definition.with_named(curve), f"change of {curve.name}")
