"""Reads one column of a user's file as a factor's levels."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array
from sequela.models.diabetes.risk_score.factors import TIME_UNITS, Factor, Unit
from sequela.models.diabetes.risk_score.mapping import REQUIRED, SEX_CODES
from sequela.models.file_columns import AUTOMATIC, squeezed
from sequela.parameters.text import folded, read_number
from sequela.tabular import Records
from sequela.tabular.records import MISSING_WORDS

_YES_OR_NO = dict.fromkeys(("yes", "y", "true", "t"), 1) | dict.fromkeys(("no", "n", "false", "f"), 0)
_SMOKING = dict.fromkeys(("current", "currentsmoker", "smoker"), 1) | dict.fromkeys(
    ("never", "former", "ex", "past", "nonsmoker", "neversmoker", "formersmoker", "exsmoker"), 0
)
_SEXES = dict.fromkeys(("female", "f", "woman", "women"), 1) | dict.fromkeys(("male", "m", "man", "men"), 0)
_NOT_BLACK = re.compile(r"no[nt](black|african|afro)")
_SILENT_ON_BLACK = re.compile(r"no[nt](white|hispanic(orlatin)?|latin)|(north|south)african")
_BLACK = re.compile(r"black|african|afro|^b$|^aa$")
_OTHER_RACE = re.compile(r"white|caucasian|hispanic|latin|mexican|asian|native|indian|pacific|eastern|other|multi|^w$")
_MOST_BLANK_BESIDE_ONLY_YES = 0.1


class Levels(NamedTuple):
    levels: Array
    """In the factor's first unit; NaN where blank or at fault."""
    faults: dict[int, str]
    """By record."""
    reading: str
    """How the column was read, such as its unit."""
    as_written: Array | None = None
    """A measurement's numbers, in the file's unit."""


def read_column(records: Records, factor: Factor, heading: str, unit: str) -> Levels:
    """It refuses a column of which most cannot be right, and otherwise leaves out the cells that cannot."""
    if factor.units:
        return _measurements(records, factor, heading, unit)
    if factor.key == "cohort":
        return _groups(records.texts(heading))
    return _categories(records, factor, heading, unit)


def _groups(texts: list[str]) -> Levels:
    names = {text: folded(text) for text in dict.fromkeys(texts) if folded(text) not in MISSING_WORDS}
    codes = {name: code for code, name in enumerate(dict.fromkeys(names.values()))}
    return Levels(np.array([codes.get(names.get(text, ""), np.nan) for text in texts]), {}, f"{len(codes)} groups")


def _categories(records: Records, factor: Factor, heading: str, coding: str) -> Levels:
    texts = records.texts(heading)
    meaning_of, reading, remedy = _coding(factor, squeezed(heading).removesuffix("yn"), coding)
    meanings = {text: meaning_of(text) for text in dict.fromkeys(texts) if folded(text) not in MISSING_WORDS}
    unknown = {text for text, meaning in meanings.items() if meaning is None}
    levels = np.array(list(map(meanings.get, texts)), np.float64)
    unread = np.flatnonzero(np.isnan(levels)).tolist()
    faults = {record: f'"{texts[record][:40]}" is not {reading}' for record in unread if texts[record] in unknown}
    # Beside a 2, a 1 may be a former smoker, and the 2s may be everyone who said no or who died of something else.
    twos = [record for record in faults if _number(texts[record]) == 2]
    if factor.key == "sex" and any(_number(text) == 0 for text in meanings):
        twos = []
    if twos or len(faults) > np.isfinite(levels).sum():
        first = min(twos or faults)
        fault = f"its coding is unknown; in row {records.row_numbers[first]}, {faults[first]}"
        raise _column_error(records, factor, heading, fault, remedy)
    is_only_yes = factor.key in REQUIRED and factor.key != "sex" and set(meanings.values()) - {None} == {1}
    if is_only_yes and len(unread) > max(1, _MOST_BLANK_BESIDE_ONLY_YES * len(texts)):
        fault = f"it never says no, and {len(unread):,} rows have no answer"
        raise _column_error(records, factor, heading, fault, "If those mean no, write no or 0 in them.")
    return Levels(levels, faults, reading)


def _column_error(records: Records, factor: Factor, heading: str, fault: str, remedy: str) -> InputError:
    if factor.key not in REQUIRED:
        remedy += f" It can also be left out (--column {factor.key}=none)."
    return InputError(Problem(f'{records.sheet.title}, column "{heading}"', fault, remedy))


def _number(text: str) -> float:
    typed = read_number(text)
    return float(typed.digits) if typed and not typed.is_percent else np.nan


def _yes_or_no(text: str) -> int | None:
    return int(number) if (number := _number(text)) in (0, 1) else _YES_OR_NO.get(squeezed(text))


def _coding(factor: Factor, heading: str, coding: str) -> tuple[Callable[[str], int | None], str, str]:
    """What a cell means, how to describe that, and what to do if it is wrong."""
    if factor.key == "sex":
        remedy = f"Choose its coding (in a command, --unit sex=CODING, one of {', '.join(SEX_CODES)})."
        if coding != AUTOMATIC:
            label, codes = SEX_CODES[coding]
            return lambda text: codes.get(_number(text), _SEXES.get(squeezed(text))), f"a code ({label})", remedy
        if heading in ("female", "isfemale"):
            # F could be false or female, which are opposites here.
            return lambda text: None if squeezed(text) == "f" else _yes_or_no(text), "yes or no, for female", remedy
        if heading in ("male", "ismale"):
            return lambda text: None if (male := _yes_or_no(text)) is None else 1 - male, "yes or no, for male", remedy
        return lambda text: _SEXES.get(squeezed(text)), "male or female", remedy
    if factor.key == "race" and heading not in ("black", "africanamerican"):
        return _is_black, "a race", 'Write each race in words, or use a yes-or-no column headed "black".'
    if factor.key == "smoker":
        remedy = "Recode it as current, former and never, or as 1 for a current smoker and 0 for anyone else."
        return lambda text: _SMOKING.get(squeezed(text), _yes_or_no(text)), "yes or no", remedy
    if factor.key == "event":
        return _yes_or_no, "yes or no", "Recode it as 1 for the event and 0 for anyone else, including other deaths."
    return _yes_or_no, "yes or no", "Recode it as yes and no, or as 1 for yes and 0 for no."


def _is_black(text: str) -> int | None:
    if _NOT_BLACK.search(squeezed(text)):
        return 0
    rest = _SILENT_ON_BLACK.sub("", squeezed(text))
    return 1 if _BLACK.search(rest) else 0 if _OTHER_RACE.search(rest) else None


def _measurements(records: Records, factor: Factor, heading: str, chosen: str) -> Levels:
    numbers, unreadable = records.parsed(heading, in_percent=factor.key == "hba1c")
    faults = {record: each.fault for record, each in unreadable.items()}
    unit = _unit(records, factor, heading, chosen, numbers)
    plausible = unit.holds(numbers)
    for record in np.flatnonzero(np.isfinite(numbers) & ~plausible).tolist():
        faults[record] = _out_of_range(factor, unit, numbers[record])
    if len(faults) > plausible.sum():
        fault = f"most of its values cannot be used; in row {records.row_numbers[min(faults)]}, {faults[min(faults)]}"
        command = f" (in a command, --unit {factor.key}=UNIT)" if len(factor.units) > 1 else ""
        raise _column_error(records, factor, heading, fault, f"Check the column and its unit{command}.")
    return Levels(unit.to_standard(np.where(plausible, numbers, np.nan)), faults, unit.label, numbers)


def _unit(records: Records, factor: Factor, heading: str, chosen: str, numbers: Array) -> Unit:
    if unit := next((unit for unit in factor.units if unit.label == chosen), _named_unit(factor, heading)):
        return unit
    if factor.units == TIME_UNITS:
        remedy = f"Choose years, months or days (in a command, --unit {factor.key}=years)."
        raise _column_error(records, factor, heading, "its heading does not settle the unit of time", remedy)
    # The units of a blood test differ so much that the values settle it.
    return max(factor.units, key=lambda unit: unit.holds(numbers).sum())


def _named_unit(factor: Factor, heading: str) -> Unit | None:
    """None if the heading names several, as "months (10 years at most)" does."""
    text = squeezed(heading.replace("%", "percent")).replace("yrs", "years").replace("pct", "percent")
    named = [unit for unit in factor.units if squeezed(unit.label.replace("%", "percent")) in text]
    return named[0] if len(named) == 1 else None


def _out_of_range(factor: Factor, unit: Unit, number: float) -> str:
    others = [each.label for each in factor.units if each.lowest <= number <= each.highest]
    hint = f", and looks like {others[0]}" if others else ""
    return f"{number:g} is outside {unit.lowest:g} to {unit.highest:g} {unit.label}{hint}"
