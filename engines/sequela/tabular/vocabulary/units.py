"""Units of measurement, and how a heading names one."""

import math
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sequela.base.frozen import Array
from sequela.tabular.vocabulary.words import squeezed, words_of

DAYS_PER_YEAR = 365.25
_SPELLINGS = {
    "mg/dL": "mg dl, mgdl, mg 100 ml, mg percent",
    "mmol/L": "mmol l, mmoll, mmol",
    "µmol/L": "umol l, umoll, umol",
    "mmol/mol": "mmol mol, mmolmol, ifcc",
    "mg/mmol": "mg mmol",
    "mg/g": "mg g",
    "mg/L": "mg l",
    "g/L": "g l",
    "g/dL": "g dl, gdl",
    "mmHg": "mmhg, mm hg",
    "kPa": "kpa",
    "kg/m²": "kg m2, kgm2, kg m 2, kg m, kgm",
    "mL/min/1.73 m²": "ml min 1 73 m2, ml min 1 73m2, ml min 1 73, ml min, mlmin",
    "%": "percent, pct, percentage, ngsp",
    "years": "years, yrs, year, yr, y",
    "months": "months, month, mos, mo",
    "weeks": "weeks, week, wks",
    "days": "days, day",
}
_UNIT_OF = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split(", ")}
_NAMED = re.compile(rf"\b({'|'.join(sorted(_UNIT_OF, key=len, reverse=True))})\b")
_ENDING = re.compile(rf"(in)?({'|'.join(map(squeezed, _UNIT_OF))}|yn|yesno|01|bpm)?")

PRICE_YEAR = re.compile(r"(?:in )?(\d{4}) ?(?:US ?)?(?:\$|USD|dollars|prices)|(?:US\$|USD|\$) ?(\d{4})", re.IGNORECASE)


@dataclass(frozen=True)
class Unit:
    label: str
    lowest: float = -math.inf
    highest: float = math.inf
    """What a true value may be, in this unit."""
    scale: float = 1.0
    offset: float = 0.0
    """They turn it into the field's first unit."""
    only_if_named: bool = False
    """True for a unit that its values cannot tell from a commoner one, as g/L from mmol/L."""

    def holds(self, level: Array) -> NDArray[np.bool]:
        return (self.lowest <= level) & (level <= self.highest)

    def to_standard(self, level: Array) -> Array:
        # Rounded, so that 120 months is exactly ten years.
        return np.round(level * self.scale + self.offset, 12)

    def from_standard(self, level: Array) -> Array:
        return (level - self.offset) / self.scale


TIME_UNITS = tuple(
    Unit(label, 0, 100 * in_a_year, 1 / in_a_year, only_if_named=True)
    for label, in_a_year in (("years", 1), ("months", 12), ("weeks", DAYS_PER_YEAR / 7), ("days", DAYS_PER_YEAR))
)


def units_named(heading: str) -> set[str]:
    """Their labels."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", heading)
    found = {_UNIT_OF[spelling] for spelling in _NAMED.findall(" ".join(words_of(spaced)))}
    joined = [spelling for spelling in _UNIT_OF if len(spelling) > 3 and squeezed(heading).endswith(spelling)]
    return found or {_UNIT_OF[spelling] for spelling in sorted(joined, key=len)[-1:]}


def is_unit(text: str) -> bool:
    """Whether it is nothing but a unit, or nothing at all."""
    return _ENDING.fullmatch(squeezed(text)) is not None


def price_year_in(heading: str) -> str:
    """The 2024 of "Cost (2024 $)"; empty if there is none."""
    match = PRICE_YEAR.search(heading)
    return (match[1] or match[2]) if match else ""


def multiple_in(text: str) -> int:
    """The 1,000 of "Population (thousands)" and of "Cost, $000"; otherwise 1."""
    if re.search(r"(?i)(?<![a-z])thousands|[$(]\s?'?000s?\b|\b1,?000s\b", text):
        return 1000
    return 10**6 if re.search(r"(?i)(?<![a-z])millions", text) else 1


def people_per(text: str) -> int | None:
    """The 100,000 of "Rate per 100,000"."""
    match = re.search(r"(?:per:?|/) ?(1(?:[, ]?0)+|100k|thousand|million)\b", text.casefold().replace("_", " "))
    if match is None:
        return None
    return {"100k": 100_000, "thousand": 1000, "million": 10**6}.get(match[1]) or int(re.sub("[, ]", "", match[1]))
