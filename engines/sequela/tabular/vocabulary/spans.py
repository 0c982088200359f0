"""Age bands, years and dates."""

import re
from calendar import month_abbr
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from sequela.parameters.text import folded, tidy

MONTHS = {name.lower(): number for number, name in enumerate(month_abbr) if name}
_AGE_WORDS = re.compile(r"\b(of age|ages?|aged|old|adults)\b|(?<![a-z])(years?|yrs?|y)\b|[*†‡§()]|^[. ]+|\.0+$|[. ]+$")
_CLOSED = re.compile(r"(\d{1,4})(?: ?(?:-|to|through|thru| ) ?(<)? ?(\d{1,4}))?", re.ASCII)
_PAIR = re.compile(r"(\d{1,3}) and (\d{1,3})", re.ASCII)
_OPEN = re.compile(
    r"(?:≥|>=) ?(\d{1,4})|(\d{1,4}) ?(?:\+|plus|(?:and|or|&) (?:over|older|above|up|more))|(?:>|over|above) ?(\d{1,4})",
    re.ASCII,
)
_UNDER = re.compile(r"(?:(≤|<=)|<|under|less than|younger than|below) ?(\d{1,3})", re.ASCII)
_YEARS = re.compile(
    r"(?:[cf]y ?)?(\d{4})(?:\.0+)?(?:(?:-|/| to )(?:[a-z]+ )?(\d{4}|\d\d))?(?: ?\(.*\)| ?[*†‡§]+)?", re.ASCII
)
_DATES = (
    r"(?P<year>\d{4})[-/](?P<month>\d\d?)[-/]\d\d?([ t].*)?",
    r"(?P<year>\d{4})(-| ?m)(?P<month>\d\d?)",
    r"(?P<month>\d\d?)/(\d\d?/)?(?P<year>\d{4})( .*)?",
    r"(?P<year>\d{4})[- ](?P<month>[a-z]{3})[a-z]*",
    r"(\d\d?[- ])?(?P<month>[a-z]{3})[a-z]*\.?[- ](\d\d?,)?(?P<year>\d{4})",
)


class Span(NamedTuple):
    first: int
    last: int | None
    """Included. None if it is open, as 85+ is."""

    def __str__(self) -> str:
        if self.last is None:
            return f"{self.first}+"
        return f"{self.first}" if self.first == self.last else f"{self.first}-{self.last}"


@lru_cache(maxsize=4096)
def age_span(text: str) -> Span | None:
    """Such as "35 to 44 years", "Under 1 year", "≥65" or "100 and over"."""
    text = tidy(_AGE_WORDS.sub("", folded(text)))
    if match := _CLOSED.fullmatch(text):
        first, last = int(match[1]), int(match[3] or match[1]) - bool(match[2])
        return Span(first, last) if first <= last else None
    if (match := _PAIR.fullmatch(text)) and int(match[2]) == int(match[1]) + 1:
        return Span(int(match[1]), int(match[2]))
    if match := _OPEN.fullmatch(text):
        return Span(int(match[3]) + 1 if match[3] else int(match[1] or match[2]), None)
    if match := _UNDER.fullmatch(text):
        return Span(0, max(int(match[2]) - (not match[1]), 0))
    return None


def age_group(text: str) -> Span | None:
    """Like `age_span`, but not a lone number, which within a heading may be anything."""
    span = age_span(text)
    return span if span and span.first != span.last and span.first < 150 else None


def year_span(text: str) -> tuple[int, int] | None:
    """Such as "2015", "1999-00" or "2020 (COVID-19 Pandemic)". The last year is not checked against the first."""
    if not (match := _YEARS.fullmatch(folded(text))):
        return None
    first, end = int(match[1]), match[2] or match[1]
    if len(end) == 4:
        return first, int(end)
    # Only a period that crosses a century, as 1999-00 does, ends on lower digits.
    return first, first // 100 * 100 + int(end) + 100 * (first % 100 - int(end) > 50)


def month_of(text: str) -> int | None:
    """Such as "Jan", "January" or BLS's "M01"."""
    label = folded(text).rstrip(".")
    if re.fullmatch(r"m(0[1-9]|1[0-2])", label):
        return int(label[1:])
    number = MONTHS.get(label[:3])
    return number if number and f"{date(2000, number, 1):%B}".lower().startswith(label) else None


def year_and_month(text: str) -> tuple[int, int] | None:
    """Of a date such as 2024-07-01, 7/1/2024 or "2024 Jul"."""
    for pattern in _DATES:
        if match := re.fullmatch(pattern, folded(text), re.ASCII):
            month = int(match["month"]) if match["month"].isdigit() else MONTHS.get(match["month"], 0)
            return (int(match["year"]), month) if 1 <= month <= 12 else None
    return None


def bands_behind(content: object) -> list[str]:
    """The bands that Excel would have turned into this date, whether it puts the day or the month first."""
    pairs: list[tuple[int, int]] = []
    if isinstance(content, date):
        pairs = [(content.month, content.day), (content.day, content.month)]
        if content.day == 1:
            pairs.append((content.month, content.year % 100))
    elif isinstance(content, str) and (match := re.fullmatch(r"(\d\d?)-(\w{3})|(\w{3})-(\d\d?)", folded(content))):
        month, number = MONTHS.get(match[2] or match[3]), int(match[1] or match[4])
        pairs = [(month, number), (number, month)] if month else []
    return [f"{low}-{high}" for low, high in pairs if low < high]
