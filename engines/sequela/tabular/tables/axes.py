"""How a file may head and label each axis of a table."""

import re
from dataclasses import dataclass
from functools import cached_property

from sequela.parameters.axes import Axis
from sequela.parameters.table_kinds import is_named_for_age
from sequela.parameters.text import folded
from sequela.tabular.vocabulary import codings, words
from sequela.tabular.vocabulary.spans import Span, age_span, year_and_month, year_span
from sequela.tabular.vocabulary.units import is_unit

Label = str | Span
"""A category's key, or a run of ages or years."""
_HEADINGS = {
    "age": r"((five|ten|single|5|10)year|exact)?age(s|x|groups?|grp|bands?|range|interval|cat(egory)?)?|x",
    "sex": r"sex|gender",
    "race": r"(single|bridged)?race(\d+|(and)?(ethnicity|hispanicorigin)|group)?",
    "calendar_year": r"(calendar)?year|yr|(observation)?date",
    "smoker": r"(current)?smok(ers?|ing)(status)?",
    "hypertension": r"hypertensi(on|ve)(status)?|htn|highbloodpressure",
    "high_cholesterol": r"(high)?cholesterol(status)?|hypercholesterolemia",
}
_OLDEST = 130


@dataclass(frozen=True)
class AxisReader:
    axis: Axis

    @property
    def key(self) -> str:
        return self.axis.name

    @cached_property
    def is_age(self) -> bool:
        return is_named_for_age(self.axis) and all(map(age_span, self.axis.keys))

    @property
    def is_ordered(self) -> bool:
        """Whether its labels are runs of ages or years."""
        return self.axis.is_banded or self.is_age

    @cached_property
    def spans(self) -> list[Span]:
        return [span for key in self.axis.keys if (span := age_span(key))]

    @cached_property
    def coding(self) -> codings.Coding:
        if self.axis.keys == ("male", "female"):
            return codings.SEX
        return codings.one_of(self.axis.options)

    def is_heading(self, text: str) -> bool:
        """Such as "Age (years)" or WONDER's "Five-Year Age Groups"."""
        name, _, rest = text.partition("(")
        plain = words.squeezed(name if is_unit(rest) or rest[:1] == "x" else text)
        usual = _HEADINGS.get("age" if self.is_age else self.key)
        own = plain in (words.squeezed(self.key), words.squeezed(self.axis.label))
        return own or bool(usual and re.fullmatch(f"({usual})((in)?years)?", plain))

    def label(self, text: str) -> Label | None:
        if self.axis.single_years:
            years = year_span(text)
            year = years[0] if years and years[0] == years[1] else (year_and_month(text) or (0, 0))[0]
            return Span(year, year) if 1800 <= year <= 2100 else None
        if self.is_ordered:
            span = age_span(text)
            return span if span and span.first <= (_OLDEST if self.is_age else 2100) else None
        return codings.category_of(self.axis.options, text)

    def in_heading(self, text: str) -> Label | None:
        """Like `label`, but yes and no need their question, and a race need not be one of the table's."""
        if self.axis.keys == ("no", "yes") and text not in (option.label for option in self.axis.options):
            is_negated = re.match(r"(no[nt]?|without)[- ]?", folded(text))
            if self.is_heading(text[is_negated.end() :] if is_negated else text):
                return "no" if is_negated else "yes"
            return None if words.yes_or_no(text) else self.label(text)
        return self.label(text) or (words.race_of(text) if "black" in self.axis.keys else None)
