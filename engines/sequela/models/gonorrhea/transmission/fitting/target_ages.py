"""A file's ages, where they are not the model's: narrower bands, and rates that may be for all ages."""

import math
from collections.abc import Hashable, Mapping, Sequence

from sequela.base.errors import in_a_command
from sequela.parameters.axes import Option
from sequela.tabular import Account, Records
from sequela.tabular.account import CODE
from sequela.tabular.vocabulary.codings import MISSING
from sequela.tabular.vocabulary.spans import Span, age_group

POPULATION = "Population"
_GROUPS, _EVERYONE = (Span(15, 24), Span(25, 39)), Span(15, 39)


def other_bands(
    records: Records, headings: Mapping[str, str], chosen: Sequence[int], account: Account
) -> dict[int, str]:
    """By record, the model's group that holds its band, or MISSING if none has those ages. It takes populations."""
    if "age" not in headings or "standard_error" in headings or records.find(POPULATION) is None:
        return {}
    texts, found = records.texts(headings["age"]), {}
    for record in chosen:
        span = age_group(texts[record])
        if span is None or span in _GROUPS or account.is_answered(f"age{CODE}{texts[record]}"):
            continue
        last = math.inf if span.last is None else span.last
        if last < _EVERYONE.first or span.first > _last(_EVERYONE):
            found[record] = MISSING
        for group in _GROUPS:
            if group.first <= span.first and last <= _last(group):
                found[record] = str(group)
    return found


def _last(span: Span) -> int:
    return span.last or 0


def pooled_rates(
    records: Records,
    headings: Mapping[str, str],
    pools: Mapping[int, Hashable],
    groups: Mapping[int, str],
    account: Account,
) -> dict[int, float]:
    """By the first record of each pool, the mean of its rates, weighted by population. NaN if any is missing."""
    members: dict[Hashable, list[int]] = {}
    for record, pool in pools.items():
        members.setdefault(pool, []).append(record)
    if not members:
        return {}
    ages, rates, people = (
        records.texts(headings["age"]),
        records.parsed(headings["value"])[0],
        records.parsed(POPULATION)[0],
    )
    account.use("population", "Weights of the age bands", records.header[records.find(POPULATION) or 0], "people")
    pooled = {}
    for own in members.values():
        spans, whole = [span for each in own if (span := age_group(ages[each]))], groups[own[0]]
        years = sorted(age for span in spans for age in range(span.first, _last(span) + 1))
        if str(Span(years[0], years[-1])) != whole or years != list(range(years[0], years[-1] + 1)):
            fault = f"its bands, {', '.join(map(str, spans))}, do not make up ages {whole}"
            raise account.refusal(fault, "Give each of that group's bands once.", f"row {records.row_numbers[own[0]]}")
        is_known = (people[own] > 0).all() and (rates[own] >= 0).all()
        pooled[own[0]] = float(rates[own] @ people[own] / people[own].sum()) if is_known else math.nan
        rows = (records.row_numbers[each] for each in own)
        account.note_rows("Left out, as one of their bands has no rate or no population", () if is_known else rows)
    used = (each for own in members.values() if not math.isnan(pooled[own[0]]) for each in own)
    account.note_rows("Pooled into the model's age groups, by population", (records.row_numbers[each] for each in used))
    return pooled


def without_all_ages(rows: Sequence[int], has_others: bool, account: Account) -> bool:
    """Whether to leave out these rows, whose rates may be for everyone. With no other rows, the user must say."""
    options = (Option(str(_EVERYONE), "Ages 15-39"), Option("everyone", "Every age, so leave them out"))
    answer = account.ask("all_ages", "Rates with no age group are for", options, "everyone" * has_others)
    if answer == str(_EVERYONE):
        account.note_rows("Taken as rates among people aged 15-39, as you said", rows)
        return False
    if not has_others:
        raise account.refusal(
            "its rates seem to be for all ages, which are much lower than those of the model's people, aged 15-39",
            "Give rates by age group. If these are for ages 15-39, say so"
            + in_a_command("--column all_ages=15-39")
            + ".",
        )
    account.note_rows("Left out, as rates for all ages, while the model has only ages 15-39", rows)
    return True
