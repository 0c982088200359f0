"""An analysis declares each setting once. Its flag, its editor and its validation come from that."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from sequela.base.errors import InputError, Problem, Problems, did_you_mean
from sequela.parameters.axes import Option
from sequela.parameters.declaration import Kind, Parameter, Style, Unit
from sequela.parameters.text import number_text
from sequela.parameters.validation import checked
from sequela.study.study import Study

Settings = Mapping[str, Any]
ANY_NUMBER = Unit("", Style.PLAIN, -1e12, 1e12)
PEOPLE = Unit("people", Style.PLAIN, 0, 1e10)
DOLLARS = Unit("dollars", Style.MONEY, 0, 1e12)


def count(lowest: int, highest: int) -> Unit:
    return Unit("", Style.PLAIN, lowest, highest)


@dataclass(frozen=True)
class Setting:
    key: str
    label: str
    help: str
    kind: Literal[
        "number",
        "whole",
        "numbers",
        "choice",
        "text",
        "input",
        "limit",
        "names",
        "correlations",
        "shares",
        "yearly_shares",
    ]
    """A limit is a number in the unit of an input, and so is read only when that input is known."""
    default: object = None
    unit: Unit = ANY_NUMBER
    options: tuple[Option, ...] = ()
    blank_means: str = ""
    """What the analysis does without a value, if the default is None."""

    def read(self, given: object) -> object:
        """What a user typed or a file holds, as plain JSON data."""
        if given is None or (isinstance(given, str) and not given.strip()):
            return self.default
        match self.kind:
            case "text" | "input" | "limit":
                return str(given).strip()
            case "names":
                return [str(name) for name in given] if isinstance(given, list | tuple) else [str(given)]
            case "correlations":
                return self._correlations(given)
            case "shares" | "yearly_shares":
                return self._by_strategy(given)
            case "numbers":
                if isinstance(given, str) and self.unit.style is Style.MONEY:
                    given = re.sub(r"\b\d{1,3}(,\d{3})+\b", lambda amount: amount[0].replace(",", ""), given)
                parts = (
                    re.split(r"[,;\s]+", re.sub(r"\s+%", "%", given).strip(",; ")) if isinstance(given, str) else given
                )
                listed = parts if isinstance(parts, list | tuple) else [parts]
                return [self.read_one(part) for part in listed] or self.default
        return self.read_one(given)

    def read_one(self, given: object) -> Any:
        kind = {"whole": Kind.INTEGER, "choice": Kind.CHOICE}.get(self.kind, Kind.NUMBER)
        parameter = Parameter(self.key, self.label, self.help, "", "", "", kind, self.unit, None, "", "", self.options)
        return checked(parameter, given)

    def text(self, value: object) -> str:
        """As a user would type it."""
        if isinstance(value, list | tuple):
            return ", ".join(map(self.text, value))
        return number_text(value) if isinstance(value, int | float) else str(value or "")

    def refusal(self, fault: str, remedy: str) -> InputError:
        return InputError(Problem(f"{self.label} ({self.key})", fault, remedy, self.key))

    def _by_strategy(self, given: object) -> dict[str, object] | None:
        """From a mapping, or from texts of the form STRATEGY=SHARE."""
        if not isinstance(given, Mapping):
            pairs = [str(each).rpartition("=") for each in (given if isinstance(given, list | tuple) else [given])]
            given = {name.strip(): shares for name, _, shares in pairs}
            if "" in given or len(given) < len(pairs):
                raise self.refusal("each needs a strategy of its own", 'Give each once, as in "New drug=20%".')
        one = replace(self, kind="number" if self.kind == "shares" else "numbers")
        return {str(name): read for name, each in given.items() if (read := one.read(each)) is not None} or None

    def _correlations(self, given: object) -> list[list[object]]:
        if not isinstance(given, list | tuple) or any(not isinstance(r, list | tuple) or len(r) != 3 for r in given):
            raise self.refusal("they are not in threes", "Give each as two inputs and a number from -1 to 1.")
        return [[str(first), str(second), self.read_one(strength)] for first, second, strength in given]


def read_settings(declared: Sequence[Setting], given: Mapping[str, object]) -> dict[str, Any]:
    """Every setting, with the default of any that is not given."""
    keys = [setting.key for setting in declared]
    problems = Problems(
        Problem(key, "there is no such setting", f"{did_you_mean(key, keys)}Use {', '.join(keys) or 'none'}.")
        for key in given
        if key not in keys
    )
    settings = {}
    for setting in declared:
        with problems.catching():
            settings[setting.key] = setting.read(given.get(setting.key))
    problems.raise_any()
    return settings


@dataclass(frozen=True)
class Analysis:
    name: str
    """Its command, and the name under which its settings are saved."""
    title: str
    help: str
    settings: tuple[Setting, ...] = ()
    runs: int | None = None
    """About how many times it runs the study. The window starts it unasked if that would be quick."""

    @property
    def kind(self) -> str:
        """The same as its name, unless it is a study's second or later of its kind."""
        return self.name.partition(" ")[0]

    @property
    def varies_inputs(self) -> bool:
        return any(setting.kind == "input" for setting in self.settings)

    def saved_in(self, study: Study) -> dict[str, Any]:
        """Every setting as it is saved, even one that a hand-edited file has made unusable."""
        given, settings = study.analysis(self.name), {}
        for setting in self.settings:
            try:
                settings[setting.key] = setting.read(given.get(setting.key))
            except InputError:
                settings[setting.key] = given[setting.key]
        return settings

    def settings_in(self, study: Study) -> dict[str, Any]:
        return read_settings(self.settings, study.analysis(self.name))

    def configured(self, study: Study, changes: Mapping[str, object]) -> Study:
        """The study with some of these settings changed. None restores a default."""
        return study.with_analysis(self.name, read_settings(self.settings, {**study.analysis(self.name), **changes}))
