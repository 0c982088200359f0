"""Reads one column of a user's file as a factor's levels."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sequela.errors import InputError, Problem
from sequela.frozen import Array
from sequela.models.cvd_risk.factors import TIME_UNITS, Factor, Unit
from sequela.models.cvd_risk.mapping import REQUIRED, SEX_CODES
from sequela.models.file_columns import AUTOMATIC, squeezed
from sequela.parameters.text import folded, read_number
from sequela.tabular import Records
from sequela.tabular.records import MISSING_WORDS

_YES_OR_NO = dict.fromkeys(("yes", "y", "true", "t"), 1) | dict.fromkeys(("no", "n", "false", "f"), 0)
_SMOKING = dict.fromkeys(("current", "currentsmoker", "smoker"), 1) | dict.fromkeys(
    ("never", "former", "ex", "past", "nonsmoker", "neversmoker", "formersmoker", "exsmoker"), 0
)
_SEXES = dict.fromkeys(("female", "f", "woman", "women"), 1) | dict.fromkeys(("male", "m", "man", "men"), 0)
_BLACK = re.compile(r"(?<!non)(?<!not)(black|african|afro)|^b$|^aa$")
_NOT_BLACK = re.compile(r"black|white|caucasian|hispanic|latin|mexican|asian|native|indian|pacific|other|multi|^w$")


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
    texts = records.texts(heading)
    if factor.key == "cohort":
        names = {text: folded(text) for text in dict.fromkeys(texts) if folded(text) not in MISSING_WORDS}
        codes = {name: code for code, name in enumerate(dict.fromkeys(names.values()))}
        return Levels(np.array([codes.get(names.get(text, ""), np.nan) for text in texts]), {}, f"{len(codes)} groups")
    meaning_of, reading, remedy = _coding(factor, squeezed(heading), unit)
    meanings = {text: meaning_of(text) for text in dict.fromkeys(texts) if folded(text) not in MISSING_WORDS}
    unknown = {text for text, meaning in meanings.items() if meaning is None}
    levels = np.array(list(map(meanings.get, texts)), np.float64)
    unread = np.flatnonzero(np.isnan(levels)).tolist()
    faults = {record: f'"{texts[record][:40]}" is not {reading}' for record in unread if texts[record] in unknown}
    # Surveys often write 1 for yes and 2 for no. Keeping only the 1s would keep only the smokers, say.
    other_codes = any(_number(text) == 2 for text in unknown) and not any(_number(text) == 0 for text in meanings)
    if other_codes or len(faults) > np.isfinite(levels).sum():
        raise _column_error(records, factor, heading, f"its coding is unknown: {faults[min(faults)]}", remedy)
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
    recode = "Recode it as yes and no, or as 1 for yes and 0 for no."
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
        return lambda text: _SMOKING.get(squeezed(text), _yes_or_no(text)), "yes or no", recode
    return _yes_or_no, "yes or no", recode


def _is_black(text: str) -> int | None:
    return 1 if _BLACK.search(squeezed(text)) else 0 if _NOT_BLACK.search(squeezed(text)) else None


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
