"""Picks out of an analysis's findings what a report uses, and words amounts for a reader."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from sequela.decision.declared import PSA
from sequela.decision.keeping import chances
from sequela.documents.report.gathering import Gathered
from sequela.results.columns import money_column
from sequela.results.findings import DataTable, Findings
from sequela.results.terms import Terms
from sequela.study.conclusion import lead_of
from sequela.study.study import Results

Kind = TypeVar("Kind")
CAUTION = "Caution: "
_ASIDES = ("Note: ", CAUTION)
_SMALL_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


def items_of(findings: Findings, kind: type[Kind]) -> list[Kind]:
    return [item for page in findings.pages for item in page.items if isinstance(item, kind)]


def tables_of(findings: Findings, *keys: str) -> list[DataTable]:
    """Those with these keys; or without any, all that are not long."""
    tables = [table for table in items_of(findings, DataTable) if table.rows]
    return [table for table in tables if (table.key in keys if keys else not table.is_detail)]


def statements(findings: Findings, page: int = 0) -> list[str]:
    return [item for item in findings.pages[page].items if isinstance(item, str) and not item.startswith(_ASIDES)]


def asides(findings: Findings, kinds: str | tuple[str, ...] = _ASIDES) -> Iterator[str]:
    """Its notes and cautions, as sentences that stand alone."""
    for text in items_of(findings, str):
        if text.startswith(kinds):
            yield sentence(text.partition(" ")[2])


def fields_of(findings: Findings | None) -> Mapping[str, Any]:
    return findings.fields if findings else {}


def chances_of(gathered: Gathered) -> dict[str, float]:
    """Each strategy's probability of being best; empty without a probabilistic analysis."""
    return chances(gathered.study) if PSA in gathered.findings else {}


def leader_of(results: Results) -> str:
    """The strategy with the highest net benefit, even if it is a close call."""
    lead = lead_of(results)
    return lead.leader if lead else results.comparator


def sentences(text: str) -> list[str]:
    return re.split(r"(?<=\.) (?=[A-Z])", text.strip())


def own_pages(results: Results, titles: Sequence[str]) -> Findings:
    return Findings([page for page in results.findings.pages if page.title in titles])


def without_repeats(texts: Iterable[str]) -> list[str]:
    """Each text without the sentences that an earlier one has."""
    said: set[str] = set()
    kept = []
    for text in texts:
        new = [each for each in sentences(text) if each not in said]
        said.update(new)
        kept.append(" ".join(new))
    return kept


def sentence(text: str) -> str:
    text = text.strip()
    return text[:1].upper() + text[1:] + "." * (text[-1:] not in ".?!")


def in_a_sentence(label: str) -> str:
    """A label's first letter loses its capital, unless it begins an abbreviation such as HbA1c."""
    first = label.partition(" ")[0]
    return label[0].lower() + label[1:] if first[1:].islower() else label


def counted(number: int, one: str, many: str = "") -> str:
    word = _SMALL_NUMBERS[number] if number < len(_SMALL_NUMBERS) else f"{number:,}"
    return f"{word} {one if number == 1 else many or one + 's'}"


def amount(terms: Terms, number: float) -> str:
    """To three digits if it is very large or very small."""
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if abs(number) >= size:
            scaled = abs(number) / size
            return f"{terms.money(number / size, (scaled < 100) + (scaled < 10))} {word}"
    return terms.money(number, min(money_column("", "", [number]).decimals, 2))


def share(fraction: float) -> str:
    """A share that is nearly all, or nearly none, is never rounded to it."""
    if 0 < fraction < 0.01 or 0.99 < fraction < 1:
        return "under 1%" if fraction < 0.5 else "over 99%"
    return f"{fraction:.0%}"
