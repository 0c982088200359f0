"""Targets as a table: the bundled national figures, a user's file, and the template for one."""

import math
from collections.abc import Sequence
from dataclasses import astuple
from functools import cache
from importlib.resources import as_file, files
from pathlib import Path

from sequela.base.errors import Problem, Problems
from sequela.base.files import FilePath
from sequela.models.gonorrhea.transmission.fitting.targets import OPTIONS, Target, fault_in
from sequela.parameters.axes import Option, find_option
from sequela.parameters.text import folded
from sequela.results.findings import Column, DataTable
from sequela.tabular import Records, read_records

BUNDLED = "gonorrhea/transmission/targets.csv"
MOST_TARGETS = 2000
RELATIVE_ERROR = 0.2 / 1.96
"""For a target with no standard error: a 95% interval of ±20%, as the appendix assumes for reported cases."""

_SYNONYMS = {"male": "men", "female": "women", "15-39": "all", "": "all"}
_HEADINGS = (*OPTIONS, "year", "last_year", "value", "standard_error")
_OTHER_HEADINGS = {
    "group": ("sex",),
    "age": ("age_group",),
    "race": ("race_ethnicity", "race/ethnicity", "race and ethnicity"),
    "standard_error": ("se",),
}
_IGNORED_HEADINGS = ("source", "note", "notes", "comment", "comments", "remarks")


@cache
def bundled_targets() -> tuple[Target, ...]:
    with as_file(files("sequela_resources").joinpath(BUNDLED)) as path:
        return read_targets(path)


def targets_table(targets: Sequence[Target]) -> DataTable:
    """In the form in which they are read, so that it can be exported, edited and given back."""
    words, numbers = ("measure", "group", "age", "race"), ("year", "last_year", "value", "standard_error")
    columns = [
        Column(key, key.replace("_", " ").capitalize(), "text" if key in words else "plain") for key in words + numbers
    ]
    rows = [
        [None if _is_implied(target, key) else getattr(target, key) for key in words + numbers] for target in targets
    ]
    return DataTable("targets", "Calibration targets", columns, rows, is_detail=True)


def _is_implied(target: Target, column: str) -> bool:
    """Such a cell is left blank, so that it follows when the user enters another value or year."""
    if column == "standard_error":
        return math.isclose(target.standard_error, RELATIVE_ERROR * target.value)
    return column == "last_year" and target.last_year == target.year


def read_targets(path: FilePath) -> tuple[Target, ...]:
    records, problems = read_records(path, expected=_HEADINGS), Problems()
    problems += [Problem(records.sheet.title, note.rstrip("."), "Remove it, or relabel it.") for note in records.notes]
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
        fault = fault_in(target)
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
