"""What the model is calibrated to: the bundled national figures, or a user's table in the same form."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass, fields
from functools import cache
from importlib.resources import as_file, files
from pathlib import Path

from sequela.errors import InputError, Problem, Problems
from sequela.files import FilePath
from sequela.models.gonorrhea_transmission.strata import AGE_AXIS, GROUP_AXIS, RACE_AXIS
from sequela.parameters.axes import Option, find_option
from sequela.parameters.text import folded
from sequela.study.dataset import Dataset
from sequela.study.study import Study
from sequela.tabular import Records, read_records

DATASET = "targets"
BUNDLED = "gonorrhea_transmission/targets.csv"
MOST_TARGETS = 2000
RELATIVE_ERROR = 0.2 / 1.96
"""For a target with no standard error: a 95% interval of ±20%, as the appendix assumes for reported cases."""
PER_PEOPLE = 100_000
LOWEST_RATE = 0.1

_ALL = Option("all", "All")
# A saved study holds positions in these lists, so new entries go at the end.
OPTIONS = {
    "measure": (
        Option("reported_rate", "Reported cases per 100,000"),
        Option("rate_ratio", "Reported rate against all races"),
        Option("prevalence", "Prevalence"),
        Option("same_age_share", "Partners in the same age group"),
        Option("msm_share", "MSM share of reported cases in men"),
        Option("symptomatic_share", "Share of reported cases with symptoms"),
    ),
    "group": (_ALL, Option("men", "Men"), *GROUP_AXIS.categories),
    "age": (_ALL, *AGE_AXIS.categories),
    "race": (_ALL, *RACE_AXIS.categories),
}
_SYNONYMS = {"male": "men", "female": "women", "15-39": "all", "": "all"}
_HEADINGS = (*OPTIONS, "year", "last_year", "value", "standard_error")
_OTHER_HEADINGS = {
    "group": ("sex",),
    "age": ("age_group",),
    "race": ("race_ethnicity", "race/ethnicity", "race and ethnicity"),
    "standard_error": ("se",),
}
_IGNORED_HEADINGS = ("source", "note", "notes", "comment", "comments", "remarks")


@dataclass(frozen=True)
class Target:
    measure: str
    group: str
    age: str
    race: str
    year: int
    last_year: int
    value: float
    standard_error: float

    @property
    def ceiling(self) -> float:
        return {"reported_rate": PER_PEOPLE, "rate_ratio": math.inf}.get(self.measure, 1)

    @property
    def years(self) -> str:
        return f"{self.year}" if self.year == self.last_year else f"{self.year}-{self.last_year}"

    @property
    def who(self) -> str:
        named = [self.label(name) for name in ("race", "group", "age") if getattr(self, name) != "all"]
        return ", ".join(named) or "All"

    def label(self, name: str) -> str:
        return next(option.label for option in OPTIONS[name] if option.key == getattr(self, name))


@cache
def bundled_targets() -> tuple[Target, ...]:
    with as_file(files("sequela_resources").joinpath(BUNDLED)) as path:
        return read_targets(path)


def targets_of(study: Study) -> tuple[Target, ...]:
    """Those of the study's last calibration."""
    if DATASET not in study.datasets:
        return bundled_targets()
    try:
        targets = tuple(map(_from_codes, study.datasets[DATASET].array.tolist()))
    except (IndexError, ValueError):
        targets = ()
    if not targets or any(map(_fault, targets)):
        raise InputError(Problem("Calibration targets", "those saved with the study are damaged", "Open a backup."))
    return targets


def _from_codes(row: list[float]) -> Target:
    *codes, year, last_year, value, error = row
    measure, group, age, race = (options[int(code)].key for options, code in zip(OPTIONS.values(), codes, strict=True))
    return Target(measure, group, age, race, int(year), int(last_year), value, error)


def as_dataset(targets: Sequence[Target]) -> Dataset:
    def row(target: Target) -> list[float]:
        codes = [find_option(options, getattr(target, name)) or 0 for name, options in OPTIONS.items()]
        return [*codes, *astuple(target)[len(codes) :]]

    return Dataset([field.name for field in fields(Target)], [row(target) for target in targets])


def read_targets(path: FilePath) -> tuple[Target, ...]:
    records, problems = read_records(path, expected=_HEADINGS), Problems()
    columns = _find_columns(records)
    blank = [math.nan] * len(records)
    numbers = {
        name: records.numbers(columns[name], problems, allow_missing=name not in ("year", "value")).tolist()
        if name in columns
        else blank
        for name in ("year", "last_year", "value", "standard_error")
    }
    keys = [_keys(records, columns.get(name), options, problems) for name, options in OPTIONS.items()]
    if len(records) > MOST_TARGETS:
        problems.append(Problem(Path(path).name, f"it has {len(records):,} targets", f"Keep at most {MOST_TARGETS:,}."))
    problems.raise_any()
    targets: dict[tuple[object, ...], Target] = {}
    for record, (measure, group, age, race) in enumerate(zip(*keys, strict=True)):
        year, last_year, value, error = (column[record] for column in numbers.values())
        last_year = year if math.isnan(last_year) else last_year
        error = RELATIVE_ERROR * value if math.isnan(error) else error
        target = Target(measure, group, age, race, int(year), int(last_year), value, error)
        fault = _fault(target)
        if not (year.is_integer() and last_year.is_integer() and 1900 <= year <= last_year <= 2100):
            fault = "year", f"{year:g} to {last_year:g} is no span of years", "Give whole years, the earlier first."
        elif targets.setdefault(astuple(target)[:6], target) is not target:
            fault = "value", "an earlier row has the same measure, people and years", "Keep one of them."
        if fault:
            problems.append(Problem(records.place(record, columns.get(fault[0], columns["value"])), *fault[1:]))
    problems.raise_any()
    return tuple(targets.values())


def _find_columns(records: Records) -> dict[str, int]:
    """An unknown column is refused, since it may split the rows in a way that would be silently ignored."""
    columns, problems = {}, Problems()
    for name in _HEADINGS:
        found = [place for each in (name, *_OTHER_HEADINGS.get(name, ())) if (place := records.find(each)) is not None]
        if found:
            columns[name] = found[0]
        elif name in ("measure", "year", "value"):
            problems.append(Problem(records.sheet.title, f'it has no column headed "{name}"', "Add one."))
    for place, heading in enumerate(records.header):
        if place not in columns.values() and folded(heading) not in _IGNORED_HEADINGS:
            remedy = f"Remove it, or head it one of {', '.join((*_HEADINGS, *_IGNORED_HEADINGS))}."
            problems.append(Problem(records.sheet.title, f'its column "{heading}" has no meaning here', remedy))
    problems.raise_any()
    return columns


def _keys(records: Records, column: int | None, options: tuple[Option, ...], problems: Problems) -> list[str]:
    if column is None:
        return ["all"] * len(records)
    keys = []
    for record, text in enumerate(records.texts(column)):
        place = find_option(options, _SYNONYMS.get(folded(text), text))
        keys.append(options[place or 0].key)
        if place is None:
            remedy = f"Use one of {', '.join(option.key for option in options)}."
            problems.append(Problem(records.place(record, column), f'"{text[:60]}" is not known', remedy))
    return keys


def _fault(target: Target) -> tuple[str, str, str] | None:
    """The column at fault, what is wrong, and the remedy."""
    value, error, ceiling = target.value, target.standard_error, target.ceiling
    if target.measure == "reported_rate" and 0 < value < LOWEST_RATE:
        remedy = "Enter cases per 100,000 people, not a proportion. Leave out a group with almost no cases."
        return "value", f"{value:g} per 100,000 is too few to fit", remedy
    if not 0 < value < ceiling:
        allowed = {1: "a share between 0 and 1, or a percentage with %", PER_PEOPLE: "cases per 100,000, above 0"}
        return "value", f"{value:g} is out of range", f"Enter {allowed.get(int(min(ceiling, 1e6)), 'a ratio above 0')}."
    if error <= 0 or error * error >= value * (ceiling - value):
        fault = f"a standard error of {error:g} does not suit a value of {value:g}"
        return "standard_error", fault, "Enter one above 0 and well below the value, in the same unit."
    if target.measure == "rate_ratio" and target.race == "all":
        return "race", "a rate ratio compares one race with all", "Name the race and ethnicity."
    if target.measure == "msm_share" and target.group not in ("all", "men"):
        return "group", "the MSM share is a share of all men's cases", "Enter men."
    if target.measure == "rate_ratio" and target.group == "msm":
        return "group", "the model does not split MSM by race", "Use men, MSW, women or all."
    return None
