"""Reads one column of a user's file as a field's values."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sequela.base.errors import InputError, in_a_command
from sequela.base.frozen import Array
from sequela.parameters.axes import Option
from sequela.parameters.text import folded, read_number
from sequela.tabular.account import AUTOMATIC, CODE, DETECT, UNIT, Account
from sequela.tabular.fields import Field
from sequela.tabular.records import Records
from sequela.tabular.vocabulary.codings import (
    ASKED_ONLY_AFTER,
    MISSING,
    Coding,
    Counts,
    Guess,
    code_of,
    coded,
    codes_in,
)
from sequela.tabular.vocabulary.units import Unit, units_named
from sequela.tabular.vocabulary.words import is_missing, squeezed

MOST_CODES = 24
_MOST_BLANK_BESIDE_ONLY_YES = 0.1
_MISSING_CODES = (777, 888, 999, 7777, 8888, 9999, 77777, 88888, 99999, 99.9, 99.99, 888.8, 999.9, -1, -9, -99, -999)
_ENOUGH_FOR_A_MEDIAN = 3


class Levels(NamedTuple):
    values: Array
    """In the field's first unit, or the position of a category; NaN where blank or at fault."""
    faults: dict[int, str]
    """By record."""
    read_as: str
    as_written: Array | None = None
    """A number's values in the file's unit."""


@dataclass(frozen=True)
class ColumnReader:
    """It refuses a column of which most cannot be right, and otherwise leaves out the cells that cannot."""

    records: Records
    field: Field
    heading: str
    account: Account

    def read(self) -> Levels:
        if self.field.units:
            return self._numbers()
        return self._categories(self.field.coding) if self.field.coding else self._groups()

    def _groups(self) -> Levels:
        texts = self.records.texts(self.heading)
        names = {text: folded(text) for text in dict.fromkeys(texts) if not is_missing(text)}
        codes = {name: code for code, name in enumerate(dict.fromkeys(names.values()))}
        return Levels(np.array([codes.get(names.get(text, ""), np.nan) for text in texts]), {}, "labels")

    def _categories(self, coding: Coding) -> Levels:
        texts, field = self.records.texts(self.heading), self.field
        counts = Counter(texts)
        counts.pop("", None)
        meanings, description = meanings_of(self.account, field.key, field.label, coding, self.heading, counts)
        positions = {option.key: position for position, option in enumerate(coding.options)}
        levels = np.array(list(map({text: positions.get(each) for text, each in meanings.items()}.get, texts)), float)
        self._fill_skipped(levels)
        unknown = {text for text, meaning in meanings.items() if not meaning}
        unread = np.flatnonzero(np.isnan(levels)).tolist()
        faults = {each: f'"{texts[each][:40]}" is not {description}' for each in unread if texts[each] in unknown}
        # Beside a 2, a 1 may be a former smoker, and the 2s may be everyone who said no or who died of something else.
        twos = {text for text in unknown if code_of(text) == 2}
        if "male" in positions and any(code_of(text) == 0 for text in meanings):
            twos = set()
        if twos or len(faults) > np.isfinite(levels).sum():
            first = min(record for record in faults if not twos or texts[record] in twos)
            fault = f"its coding is unknown; in row {self.records.row_numbers[first]}, {faults[first]}"
            example = ",".join(f"{code}:{key}" for code, key in zip(sorted(unknown), positions, strict=False))
            command = in_a_command(f"--coding {field.key}={example[:60]}")
            raise self._refusal(fault, f"Choose its coding{command}. {coding.remedy}")
        is_only_yes = field.is_required and set(meanings.values()) - {"", MISSING} == {"yes"}
        if is_only_yes and len(unread) > max(1, _MOST_BLANK_BESIDE_ONLY_YES * len(texts)):
            fault = f"it never says no, and {len(unread):,} rows have no answer"
            raise self._refusal(fault, "If those mean no, write no or 0 in them.")
        return Levels(levels, faults, description)

    def _fill_skipped(self, levels: Array) -> None:
        if (earlier := ASKED_ONLY_AFTER.get(squeezed(self.heading))) is None:
            return
        if (position := self.records.find(earlier)) is not None:
            levels[np.isnan(levels) & (self.records.parsed(position)[0] == 2)] = 0
            heading = self.records.header[position]
            self.account.use(earlier, f"{self.field.label}, if not asked", heading, "no, where this is 2")
        elif np.isnan(levels).mean() > _MOST_BLANK_BESIDE_ONLY_YES:
            self.account.note(
                f"{self.heading} is blank for everyone who said no to {earlier.upper()}. Add that column, or they are "
                "left out."
            )

    def _numbers(self) -> Levels:
        field, records = self.field, self.records
        numbers, unreadable = records.parsed(self.heading, in_percent=field.units[0].label == "%")
        is_code = np.isin(numbers, self._codes(numbers))
        unit = self._unit(np.where(is_code, np.nan, numbers))
        plausible = unit.holds(numbers)
        faults = {record: each.fault for record, each in unreadable.items()}
        for record in np.flatnonzero(np.isfinite(numbers) & ~plausible).tolist():
            faults[record] = _out_of_range(field, unit, numbers[record])
        limits = self._limits(unreadable)
        wrong = [record for record in faults if record not in limits and not is_code[record]]
        if len(wrong) > plausible.sum():
            first = min(wrong)
            fault = f"most of its values cannot be used; in row {records.row_numbers[first]}, {faults[first]}"
            command = in_a_command(f"--unit {field.key}=UNIT") if len(field.units) > 1 else ""
            raise self._refusal(fault, f"Check the column and its unit{command}.")
        for record in np.flatnonzero(is_code & plausible).tolist():
            faults[record] = f"{numbers[record]:g} is taken as a code for a missing value"
        values = unit.to_standard(np.where(plausible & ~is_code, numbers, np.nan))
        return Levels(values, faults | limits, unit.label, numbers)

    def _codes(self, numbers: Array) -> list[float]:
        """Those that stand for a missing value, unless the user says that they are measurements."""
        if self.field.usual is None:
            return []
        options = (Option(MISSING, "A missing value"), Option("number", "A measurement"))
        # One such as an eGFR of 99.9 is too likely to be true.
        low, high = self.field.usual
        found = [code for code in _MISSING_CODES if not low / 2 <= code <= 2 * high and (numbers == code).any()]
        key = self.field.key + CODE
        return [code for code in found if self.account.ask(f"{key}{code}", f"{code}", options, MISSING) == MISSING]

    def _limits(self, unreadable: Iterable[int]) -> dict[int, str]:
        """Laboratories report an eGFR of ">60"."""
        records = list(unreadable)
        texts = self.records.texts(self.heading) if records else []
        return {
            record: f'"{texts[record]}" is a limit, not a measurement'
            for record in records
            if texts[record].startswith(tuple("<>≤≥")) and read_number(texts[record].lstrip("<>≤≥="))
        }

    def _unit(self, numbers: Array) -> Unit:
        field, units = self.field, {unit.label: unit for unit in self.field.units}
        if len(units) == 1:
            return field.units[0]
        options = (DETECT, *(Option(label, label) for label in units))
        chosen = self.account.ask(field.key + UNIT, f"{field.label}: unit", options, AUTOMATIC)
        named = {chosen} if chosen != AUTOMATIC else units_named(self.heading)
        if len(named & units.keys()) == 1:
            return units[(named & units.keys()).pop()]
        command = in_a_command(f"--unit {field.key}={field.units[0].label}")
        remedy = f"Choose {' or '.join(units)}{command}."
        common = [unit for unit in field.units if not unit.only_if_named]
        if not common:
            raise self._refusal(f"its heading does not settle the unit{' of time' * ('days' in units)}", remedy)
        if foreign := [label for label in named - units.keys() if "/" in label]:
            raise self._refusal(f"{foreign[0]} is not a unit that {field.label} can be read in", remedy)
        # The units of a blood test differ so much that the values settle it.
        unit, known = max(common, key=lambda unit: unit.holds(numbers).sum()), numbers[np.isfinite(numbers)]
        if field.usual and len(known) >= _ENOUGH_FOR_A_MEDIAN:
            low, high = field.usual
            fitting = [
                each.label for each in field.units if low <= each.to_standard(np.array(np.median(known))) <= high
            ]
            if fitting and unit.label not in fitting and units[fitting[0]].only_if_named:
                raise self._refusal(f"its values could be in {unit.label}, but look like {fitting[0]}", remedy)
        return unit

    def _refusal(self, fault: str, remedy: str) -> InputError:
        if not self.field.is_required:
            remedy += f" It can also be left out{in_a_command(f'--column {self.field.key}=none')}."
        return self.account.refusal(fault, remedy, f'column "{self.heading}"')


def meanings_of(
    account: Account, key: str, label: str, coding: Coding, heading: str, counts: Counts
) -> tuple[dict[str, str], str]:
    """By entry, an option's key, MISSING, or nothing if it is unknown; and the coding in words."""
    guess = _guess(
        account, key, label, coding, heading, {text: counts[text] for text in counts if not is_missing(text)}
    )
    meanings = {text: MISSING if is_missing(text) else guess.meaning(text) or "" for text in counts}
    options, declared = (*coding.options, Option(MISSING, "Missing, or left out")), []
    for text in sorted(counts):
        if len(counts) <= MOST_CODES or account.is_answered(key + CODE + text):
            answer = account.ask(key + CODE + text, text, options, meanings[text])
            declared += [f"{text} is {answer}"] * (answer != meanings[text])
            meanings[text] = answer
    return meanings, guess.description + f" (as declared, {', '.join(declared)})" * bool(declared)


def keys_in(records: Records, account: Account, field: Field, heading: str, chosen: Iterable[int]) -> dict[int, str]:
    """For some records, each one's category: an option's key, MISSING, or nothing if it is blank or unknown."""
    assert field.coding is not None
    texts, chosen = records.texts(heading), list(chosen)
    counts = Counter(texts[record] for record in chosen if texts[record])
    meanings, description = meanings_of(account, field.key, field.label, field.coding, heading, counts)
    account.use(field.key, field.label, heading, description)
    return {record: meanings.get(texts[record], "") for record in chosen}


def _guess(account: Account, key: str, label: str, coding: Coding, heading: str, counts: Counts) -> Guess:
    guess = coding.guess(heading, counts)
    if coding.presets:
        options = (DETECT, *(Option(name, text) for name, (text, _) in coding.presets.items()))
        if (preset := account.ask(key + UNIT, f"{label}: coding", options, AUTOMATIC)) != AUTOMATIC:
            description, codes = coding.presets[preset]
            return coded(codes, guess.meaning, f"a code ({description})")
    if in_heading := codes_in(heading):
        codes = {code: MISSING if is_missing(text) else guess.meaning(text) or "" for code, text in in_heading.items()}
        if len(codes) == 1 and len(coding.options) == 2:  # "1=female" leaves the other to be understood
            rest = {code for code in map(code_of, counts) if code is not None and code not in codes}
            others = [option.key for option in coding.options if option.key not in codes.values()]
            codes |= dict.fromkeys(rest, others[0]) if len(rest) == len(others) == 1 else {}
        return coded(codes, guess.meaning, "a code that its heading gives")
    return guess


def _out_of_range(field: Field, unit: Unit, number: float) -> str:
    others = [each.label for each in field.units if each.lowest <= number <= each.highest]
    hint = f", and looks like {others[0]}" if others and number not in _MISSING_CODES else ""
    return f"{number:g} is outside {unit.lowest:g} to {unit.highest:g} {unit.label}{hint}"
