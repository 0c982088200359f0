"""Gives names to things: those that formulas already use, numbers that were typed in place, and new ones."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import count

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from sequela.base.errors import InputError, Problem
from sequela.parameters.text import folded, read_number
from sequela.parameters.validation import checked
from sequela.study import building
from sequela.study.own.definition import Definition
from sequela.study.own.parts import Curve, Formula, Lookup, Named, Number, UnitKey
from sequela.study.own.syntax import NAME, RESERVED, names_in
from sequela.study.study import Study
from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.state.draft import reason
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import Choice, Complaint, label
from sequela_app.window.widgets.layouts import framed

UNIT_LABELS: dict[UnitKey, str] = {
    "probability": "Probability",
    "cost": "Cost",
    "utility": "Utility",
    "disutility": "Loss of utility",
    "rate": "Rate a year",
    "ratio": "Ratio",
    "switch": "Yes or no",
    "years": "Years",
    "coefficient": "Coefficient",
    "number": "Other number",
}
_PREFIXES: dict[UnitKey, tuple[str, ...]] = {
    "probability": ("p", "prob"),
    "cost": ("c", "cost", "price"),
    "utility": ("u", "utility"),
    "disutility": ("du", "disutility"),
    "rate": ("r", "rate"),
    "ratio": ("hr", "rr", "or"),
    "switch": ("on", "is", "has"),
}
YES_OR_NO = ("yes", "no", "true", "false")


def likely_unit(name: str, value: str = "") -> UnitKey:
    """By the field's habits of naming, such as p_relapse and cDrug."""
    if value.lower() in YES_OR_NO:
        return "switch"
    first = re.split(r"_|\d|(?<=[a-z])(?=[A-Z])", name)[0].lower()
    return next((unit for unit, prefixes in _PREFIXES.items() if first in prefixes), "number")


def unused(stem: str, taken: Iterable[str], separator: str = "_") -> str:
    known = set(map(folded, taken))
    return next(each for n in count(1) if folded(each := stem if n == 1 else f"{stem}{separator}{n}") not in known)


def suggested_name(definition: Definition, words: str, unit: UnitKey | None = None) -> str:
    prefix = _PREFIXES[unit][0] if unit in _PREFIXES else ""
    stem = re.sub(r"\W+", "_", f"{prefix} {words}").strip("_")[:60]
    return unused(stem if re.fullmatch(NAME, stem) else f"n_{stem}", [*definition.named, *RESERVED])


def undefined(definition: Definition, formulas: Iterable[str]) -> list[str]:
    """The names in them that mean nothing yet, as they were typed."""
    found: dict[str, str] = {}
    for formula in formulas:
        if unknown := names_in(formula) - definition.named.keys() - RESERVED:
            found = {word.lower(): word for word in re.findall(NAME, formula) if word.lower() in unknown} | found
    return sorted(found.values(), key=str.lower)


def with_new(definition: Definition, item: Named) -> Definition:
    """`with_named` would replace whatever has the name."""
    if item.name.lower() in definition.named:
        raise InputError(Problem(item.name, f"something is already named {item.name}", "Choose another name."))
    return definition.with_named(item)


def typed_value(study: Study, number: Number, text: str) -> float:
    """Read as the input would read it, with its unit's range."""
    alone = replace(number, value=0, uncertainty=None, low=None, high=None)
    definition = Definition(numbers=(alone,), currency=study.terms.currency, currency_symbol=study.terms.symbol)
    value = checked(building.new_study(definition=definition).inputs[number.name.lower()], text)
    assert isinstance(value, int | float)
    return float(value)


def plain_number(text: str, place: str, is_count: bool = False) -> float:
    typed = read_number(text)
    if typed is None or not math.isfinite(number := float(typed.digits / (100 if typed.is_percent else 1))):
        raise InputError(Problem(place, f'"{text}" is not a number', "Enter a number."))
    if typed.comma_may_be_decimal and not is_count:
        raise InputError(Problem(place, f'"{text}" could mean {number:g} or {number / 1000:g}', "Leave out the comma."))
    return number


def as_formula(text: str, symbol: str = "", is_money: bool = False) -> str:
    """A number typed as in a spreadsheet, such as $1,200 or 0,15, in the way that formulas write it."""
    bare = text.replace(symbol, "", is_money).strip()
    typed = read_number(bare) if re.fullmatch(r"-?\d[\d., ]*", bare) else None
    if typed is None or (typed.comma_may_be_decimal and not is_money):
        return text
    return f"{typed.digits:f}"


def ask_until_taken(
    parent: QWidget, title: str, text: str, fields: Sequence[tuple[str, QWidget]], take: Callable[[], object]
) -> None:
    """A form that comes back, with what was typed and a complaint, for as long as `take` raises InputError."""
    form, complaint = QFormLayout(), Complaint()
    form.setContentsMargins(0, 0, 0, 0)
    for name, field in fields:
        field.setAccessibleName(field.accessibleName() or name)
        form.addRow(label(name, wrap=False), field) if name else form.addRow(field)
    form.addRow(complaint)
    content = framed(form)
    blank = (field for _, field in fields if isinstance(field, QLineEdit) and not field.text())
    first = next(blank, fields[0][1])
    while True:
        QTimer.singleShot(0, first, first.setFocus)
        if not dialogs.ask(parent, title, text, ["OK", "Cancel"], content):
            return
        try:
            take()
        except InputError as error:
            complaint.say(reason(error.problems[0]))
        else:
            return


def ask_number(
    editing: Editing,
    name: str,
    value: str = "",
    unit: UnitKey | None = None,
    use: Callable[[Definition, str], Definition] = lambda definition, name: definition,
) -> None:
    """A new named number. `use` puts its name where it is wanted, in the same step."""
    names, values, words, units = QLineEdit(name), QLineEdit(value), QLineEdit(), Choice("Unit")
    units.offer({**{str(key): text for key, text in UNIT_LABELS.items()}, "formula": "It is a formula"})
    units.setCurrentIndex(units.findData(unit if unit and likely_unit(name) == "number" else likely_unit(name)))
    words.setPlaceholderText("Optional. It labels the input in charts and reports")
    names.selectAll()

    def take() -> None:
        new, typed, about = names.text().strip(), values.text().strip(), words.text().strip()
        item: Number | Formula = Formula(new, typed, about)
        if units.currentData() != "formula":
            item = Number(new, unit="switch" if typed.lower() in YES_OR_NO else units.currentData(), label=about)
            item = replace(item, value=typed_value(editing.study, item, typed))
        editing.redefine(use(with_new(editing.definition, item), new), f"definition of {new}")

    text = "A named number is an input: strategies can change it, and analyses can vary it."
    # A name that formulas already use is not for changing here.
    fields = [*[("Name", names)] * bool(value), ("Value", values), ("Unit", units), ("Description", words)]
    ask_until_taken(editing.workbench.window, f"Define {name}" if not value else "Name this number", text, fields, take)


def define(editing: Editing, name: str, formula: str, unit: UnitKey | None = None, is_curve: bool = False) -> None:
    """As whatever its use in the formula shows it to be."""
    item: Named | None = None
    if re.search(rf"LOOKUP\s*\(\s*{re.escape(name)}\b", formula, re.IGNORECASE):
        item = Lookup(name)
    elif is_curve or re.search(rf"(SURVIVAL|EVENT_PROB)\s*\(\s*{re.escape(name)}\b", formula, re.IGNORECASE):
        item = Curve(name, parameters=("",))
    if item is None:
        ask_number(editing, name, unit=unit)
    else:
        editing.redefine(with_new(editing.definition, item), f"definition of {name}")
        editing.wanted.emit(f"name:{name}")
