"""What a file's ages and years cover, and the table's bands once they are put in."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import fmean

from sequela.base.errors import Problems, in_a_command
from sequela.parameters.axes import Option
from sequela.tabular.account import UNIT, Account, runs_text
from sequela.tabular.tables.axes import AxisReader
from sequela.tabular.tables.entries import Entry
from sequela.tabular.vocabulary.spans import Span

_STARTS, _OWN_ROWS = "starts", "rows"
_OPEN_FROM_AGE, _MANY_GAPS = 85, 4


def spans_of(entries: Sequence[Entry], key: str) -> dict[Span, Entry]:
    """In the file's order, each with its first entry."""
    spans: dict[Span, Entry] = {}
    for entry in entries:
        if isinstance(span := entry.labels.get(key), Span):
            spans.setdefault(span, entry)
    return spans


def ordered(spans: Sequence[Span] | dict[Span, Entry]) -> list[Span]:
    return sorted(spans, key=lambda span: (span.first, span.last is None, span.last))


def with_true_spans(entries: Sequence[Entry], axis: AxisReader, are_counts: bool, account: Account) -> list[Entry]:
    """Settles labels that do not say where they end: NCHS's 0-1, 1-2, and the 0, 1, 5 of an abridged table."""
    found = spans_of(entries, axis.key)
    spans = ordered(found)
    closed = [span for span in spans if span.last is not None]
    if not spans or axis.axis.single_years:
        return list(entries)
    if len(spans) > 1 and all(one.first != one.last == later.first for one, later in pairwise(spans)):
        account.note(
            f"Each band was taken to end where the next begins, so {spans[0]} does not include {spans[0].last}."
        )
        true = {span: Span(span.first, span.last and span.last - 1) for span in spans}
    elif closed and all(span.first == span.last for span in closed):
        _check_not_codes(spans, axis, account)
        true = dict(zip(spans, _from_starts(spans, axis, found, account), strict=True))
        if are_counts and axis.is_age and len(spans) > 1 and spans[-1] == Span(_OPEN_FROM_AGE, _OPEN_FROM_AGE):
            account.note(f"The last age, {_OPEN_FROM_AGE}, was taken to include all who are older, as in Census files.")
            true[spans[-1]] = Span(_OPEN_FROM_AGE, None)
    else:
        return list(entries)
    return [
        replace(each, labels=each.labels | {axis.key: true[span]})
        if isinstance(span := each.labels.get(axis.key), Span)
        else each
        for each in entries
    ]


def _check_not_codes(spans: Sequence[Span], axis: AxisReader, account: Account) -> None:
    heading = account.settled.get(axis.key, "")
    if (
        axis.is_age
        and len(spans) > 1
        and spans[-1].first <= len(spans) < 20
        and re.search("(?i)gro?u?p|cat|band", heading)
    ):
        remedy = "Write each group's ages, such as 35-44."
        raise account.refusal("its numbers look like codes for age groups, and not ages", remedy, f'column "{heading}"')


def _from_starts(spans: Sequence[Span], axis: AxisReader, entries: dict[Span, Entry], account: Account) -> list[Span]:
    starts, ours = [span.first for span in spans], {span.first: span for span in axis.spans}
    gaps, first = [later - start for start, later in pairwise(starts)], axis.spans[0].first
    are_ours = set(starts) <= ours.keys()
    own_rows = [span if span.last is None else ours.get(span.first, span) for span in spans]
    if set(gaps) == {1} and not (are_ours and axis.axis.is_banded):
        is_past_ours = axis.axis.is_banded and starts[-1] >= axis.spans[-1].first
        return [*spans[:-1], Span(starts[-1], None) if is_past_ours else spans[-1]]
    if are_ours and all(one.last == later.first - 1 for one, later in pairwise(own_rows)):
        return own_rows
    is_regular = (
        len(gaps) > 1 and gaps[-1] > 1 and (len(set(gaps[2:] or gaps)) == 1 or (starts[0] <= first and len(gaps) == 2))
    )
    if not (are_ours or is_regular or (starts[0] <= first and gaps)):
        span = next(span for span in spans if span.first not in ours)
        remedy = f"Use its bands ({', '.join(axis.axis.keys)}), or write each band's end too, as in 60-69."
        raise entries[span].spot.refusal(f"the table has no band that starts at {span.first}", remedy)
    options = [Option(_STARTS, "Each starts a band"), *[Option(_OWN_ROWS, "Each is one row of the table")] * are_ours]
    suggestion = _OWN_ROWS if are_ours and not is_regular else _STARTS
    is_doubtful = suggestion == _OWN_ROWS and axis.is_age and sum(gap > 1 for gap in gaps) >= _MANY_GAPS
    choice = account.ask(axis.key + UNIT, f"{axis.axis.label}: labels", options, "" if is_doubtful else suggestion)
    if not choice:
        command = in_a_command(f"--unit {axis.key}={_STARTS} or {_OWN_ROWS}")
        raise account.refusal("its ages could be single ones or the starts of bands", f"Choose which{command}.")
    if choice == _OWN_ROWS:
        return own_rows
    is_whole = starts[0] <= first and not axis.is_age
    is_open = spans[-1].last is None or is_whole or starts[-1] >= min(_OPEN_FROM_AGE, axis.spans[-1].first)
    last = Span(starts[-1], None if is_open else starts[-1] + gaps[-1] - 1)
    bands = [*(Span(start, later - 1) for start, later in pairwise(starts)), last]
    account.note(f"Each label was taken as the start of a band, from {bands[0]} to {last}.")
    return bands


def holds(outer: Span, inner: Span) -> bool:
    return outer.first <= inner.first and (outer.last is None or (inner.last is not None and inner.last <= outer.last))


def overlap(one: Span, other: Span) -> bool:
    return (one.last is None or other.first <= one.last) and (other.last is None or one.first <= other.last)


def without_wider_spans(entries: Sequence[Entry], key: str, account: Account, drops_overlaps: bool) -> list[Entry]:
    """Leaves out a band such as "65 and over" that sums up others. With `drops_overlaps`, any that repeats people."""
    spans, kept = spans_of(entries, key), list[Span]()
    for span in spans:
        within = ordered([each for each in spans if each != span and holds(span, each)])
        reached: int | None = span.first - 1
        for each in within:
            reached = each.last if reached is not None and each.first == reached + 1 else reached
        is_sum = bool(within) and reached == span.last
        if not is_sum and not (drops_overlaps and any(overlap(span, each) for each in kept)):
            kept.append(span)
    if others := [str(span) for span in spans if span not in kept]:
        account.note(f"Left out, as they repeat other bands: {', '.join(others)}.")
    return [entry for entry in entries if key not in entry.labels or entry.labels[key] in kept]


def new_starts(entries: Sequence[Entry], axis: AxisReader, has_every_column: bool) -> tuple[int, ...]:
    """The file's bands over the stretch that they cover, and the table's own elsewhere."""
    found = spans_of(entries, axis.key)
    spans, starts = ordered(found), set(axis.axis.starts)
    if axis.axis.single_years:
        return tuple(sorted(starts | {span.first for span in spans}))
    if set(spans) <= set(axis.spans):
        return axis.axis.starts
    problems = Problems()
    for span, later in pairwise(spans):
        if overlap(span, later) or (span.last != later.first - 1 and span.first != span.last):
            remedy = "Make each band end just before the next begins, with no gap and no overlap."
            problems += found[span].spot.refusal(f"the band {span} is followed by {later}", remedy).problems
    problems.raise_any()
    if has_every_column:
        starts = {start for start in starts if not any(holds(span, Span(start, start)) for span in spans)}
    return tuple(
        sorted(starts | {span.first for span in spans} | {span.last + 1 for span in spans if span.last is not None})
    )


def annual_means(entries: Sequence[Entry], key: str, account: Account) -> list[Entry]:
    """A year's own figure if the file has one, and otherwise the mean of its months or quarters."""
    years: defaultdict[int, list[Entry]] = defaultdict(list)
    for entry in entries:
        span = entry.labels.get(key)
        years[span.first if isinstance(span, Span) else 0].append(entry)
    most = max(len({each.month for each in own} - {None}) for own in years.values())
    annual, averaged, partial = [], [], []
    for year, own in years.items():
        if most < 2 or any(each.month is None for each in own) or len({each.month for each in own}) < len(own):
            annual += [each for each in own if most < 2 or each.month is None] or own
        elif len(own) >= (most - 1 if most == 12 else max(most, 2)) and (most in (2, 4, 12) or most > 10):
            annual.append(replace(own[0], number=round(fmean(each.number for each in own), 6)))
            averaged.append(year)
        else:
            partial.append(year)
    if averaged:
        account.note(f"The index is the mean of each year's months, in {runs_text(sorted(averaged))}.")
    if partial:
        account.note(f"Left out, as years that lack some of their months: {runs_text(sorted(partial))}.")
    return annual
