"""What a model wants from a user's file, and which heading holds it."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from sequela.tabular.account import NO_COLUMN, NOT_IN_FILE
from sequela.tabular.records import Records
from sequela.tabular.vocabulary.codings import Coding
from sequela.tabular.vocabulary.units import PRICE_YEAR, Unit, is_unit
from sequela.tabular.vocabulary.words import squeezed

# REDCap gives each box of a list its own column. A family's history, or a list of drugs, is not the person's history.
_CHECKBOX = re.compile(r"(?:race|ethnic|(?:past |medical )+history|comorbid)[^(]*\(choice=(.*)\)", re.IGNORECASE)
_CODES = re.compile(r"[(\[][^()\[\]]*\d ?=[^()\[\]]*[)\]]")
# Words that change nothing about a yes or no, and about a measurement. "History of smoking" is not a current smoker.
_HAS = re.compile(r"^\W*(currently[ _])?(on|takes|taking|has)[ _]", re.IGNORECASE)
_AT_THE_START = re.compile(r"(at[ _])?(baseline|enroll?ment|entry)", re.IGNORECASE)
_HISTORY = re.compile(r"(?<![a-z])(hx|h/o)(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True)
class StandIn:
    """What may be chosen in place of a column."""

    key: str
    """In brackets."""
    label: str
    value: float = math.nan
    """For every record."""


@dataclass(frozen=True)
class Field:
    """A number if it has units, a category if it has a coding, and otherwise text."""

    key: str
    label: str
    headings: str
    """What its column is usually called, the likeliest first, with commas between. Its key and label count too."""
    units: tuple[Unit, ...] = ()
    """Values are given in the first."""
    coding: Coding | None = None
    stand_ins: tuple[StandIn, ...] = ()
    usual: tuple[float, float] | None = None
    """For a measurement of people, where a group's median lies. With it, 999 and 888 are codes for missing values."""
    shares_column: bool = False
    """Whether another field may come from the same column, as two races may."""
    across: Callable[[str], object] | None = None
    """If its labels may run across the headings instead, this tells one: it gives None for any other text."""
    by_content: Callable[[Records], str] | None = None
    """Where it has no usual heading, this gives that of a column whose entries show that it will do, or nothing."""

    @property
    def names(self) -> list[str]:
        return [*self.headings.split(", "), self.key, self.label]

    @property
    def is_required(self) -> bool:
        return all(each.key != NO_COLUMN for each in self.stand_ins)

    def optional(self, meaning: str = "", value: float = math.nan) -> "Field":
        """If the file lacks it, every record has `value`, and the account says `meaning`, such as "no for everyone"."""
        absent = StandIn(NO_COLUMN, f"{NOT_IN_FILE.label}: {meaning}" if meaning else NOT_IN_FILE.label, value)
        return replace(self, stand_ins=(absent, *(each for each in self.stand_ins if each.key != NO_COLUMN)))

    def heading_in(self, header: Sequence[str]) -> str:
        """Empty if there is none. Only a usual name will do: a near one, such as "non-HDL", may be something else."""
        texts = [(PRICE_YEAR.sub("", _CODES.sub("", heading)), heading) for heading in header]
        texts += [(box[1], each) for each in header if self.coding and (box := _CHECKBOX.fullmatch(each))]
        return self._first_usual(texts) or self._first_usual([(self._bare(text), each) for text, each in texts])

    def _bare(self, text: str) -> str:
        if self.coding:
            return _HISTORY.sub("history", _HAS.sub("", text))
        return _AT_THE_START.sub("", text) if self.usual else text

    def _first_usual(self, texts: Sequence[tuple[str, str]]) -> str:
        plain = [(squeezed(text), heading) for text, heading in texts]
        for usual in map(squeezed, self.names):
            found = [each for each in plain if each[0].startswith(usual) and self._may_end(each[0][len(usual) :])]
            if found:
                # The bare name comes first, since "event days" beside "event" is the time to it.
                return min(found, key=lambda each: each[0] != usual)[1]
        return ""

    def _may_end(self, ending: str) -> bool:
        """A category has no unit: "diabetes years" is not whether someone has diabetes."""
        if self.coding:
            return ending in ("", "yn", "yesno", "01", "mf", "flag", "status")
        return is_unit(ending) or any(ending.removeprefix("in") == squeezed(unit.label) for unit in self.units)
