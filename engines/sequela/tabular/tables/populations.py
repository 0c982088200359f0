"""Numbers of people, from counts by any of a table's axes, or from shares along each of them.

What a file leaves unsaid is split as in the study's table. Several lists of shares are multiplied together, as Hoerger
et al. 2017 build their populations (sections 3.1 and 10.1).
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sequela.base.frozen import Array
from sequela.parameters.table import Table
from sequela.results.wording import listed
from sequela.tabular.account import Account
from sequela.tabular.tables.axes import AxisReader, Label
from sequela.tabular.tables.bands import holds, spans_of, without_wider_spans
from sequela.tabular.tables.entries import Entry
from sequela.tabular.tables.joins import Mask
from sequela.tabular.vocabulary.spans import Span

Block = tuple[slice, ...]
Margin = list[tuple[Block, list[tuple[Block, float]]]]
"""For each group of people, the shares of it that lie in its parts."""
_ROUNDING = 0.03
_MOST_ROUNDS, _TRACE = 200, 1e-12


class Cells:
    """The study's table, with its age groups cut wherever one of the file's begins or ends."""

    def __init__(self, table: Table, entries: Sequence[Entry]) -> None:
        self.axes, self.usual = [AxisReader(axis) for axis in table.axes], table.array
        self._pieces: dict[int, list[Span]] = {}
        self._owners: dict[int, list[int]] = {}
        for position, axis in enumerate(self.axes):
            if axis.is_ordered:
                self._cut(position, axis, list(spans_of(entries, axis.key)))

    def _cut(self, position: int, axis: AxisReader, spans: Sequence[Span]) -> None:
        cuts = sorted({span.first for span in spans} | {span.last + 1 for span in spans if span.last is not None})
        pieces, owners, shares = [], [], []
        for owner, own in enumerate(axis.spans):
            starts = [own.first, *(cut for cut in cuts if own.first < cut and holds(own, Span(cut, cut)))]
            last = own.last if own.last is not None else starts[-1] + 9
            for start, later in zip(starts, [*starts[1:], last + 1], strict=True):
                pieces.append(Span(start, later - 1 if later <= last else own.last))
                owners.append(owner)
                shares.append((later - start) / (last - own.first + 1))
        self._pieces[position], self._owners[position] = pieces, owners
        self.usual = np.moveaxis(np.moveaxis(self.usual, position, -1)[..., owners] * shares, -1, position)

    def block(self, labels: dict[str, Label]) -> Block | None:
        """None if the table has nobody of that age."""
        block = []
        for position, axis in enumerate(self.axes):
            label = labels.get(axis.key)
            if isinstance(label, Span):
                places = [at for at, piece in enumerate(self._pieces[position]) if holds(label, piece)]
            else:
                places = [axis.axis.keys.index(label)] if label else [0, self.usual.shape[position] - 1]
            if not places:
                return None
            block.append(slice(places[0], places[-1] + 1))
        return tuple(block)

    def share_within(self, entry: Entry) -> float:
        """Of a closed band that begins before the table's ages do, the part of its years that the table has."""
        for position, pieces in self._pieces.items():
            span = entry.labels.get(self.axes[position].key)
            if isinstance(span, Span) and span.last is not None and span.first < pieces[0].first:
                return (span.last - pieces[0].first + 1) / (span.last - span.first + 1)
        return 1

    def pattern(self) -> Array:
        """The usual numbers, with a trace where they have nobody, shaped like the nearest age group that has people."""
        totals = self.usual.reshape(len(self.usual), -1).sum(axis=1)
        peopled = np.flatnonzero(totals > 0)
        if not len(peopled):
            return np.ones_like(self.usual)
        nearest = peopled[np.abs(np.arange(len(totals))[:, None] - peopled).argmin(axis=1)]
        pattern: Array = self.usual + _TRACE * (self.usual[nearest] + _TRACE * totals.max())
        return pattern

    def joined(self, fine: Array) -> Array:
        for position, owners in self._owners.items():
            fine = np.add.reduceat(fine, np.flatnonzero(np.diff(owners, prepend=-1)), axis=position)
        return fine


def population(table: Table, entries: Sequence[Entry], are_shares: bool, account: Account) -> tuple[Array, Mask]:
    """The numbers, and the cells that the file covers."""
    groups: defaultdict[frozenset[str], list[Entry]] = defaultdict(list)
    for entry in entries:
        groups[frozenset(entry.labels)].append(entry)
    for keys in groups:
        for axis in (axis for axis in map(AxisReader, table.axes) if axis.is_age):
            groups[keys] = without_wider_spans(groups[keys], axis.key, account, drops_overlaps=True)
    merged = {keys: _merged(own) for keys, own in groups.items()}
    whole = _whole(list(merged.values()), are_shares)
    givens = {keys: _given(own, whole) for keys, own in merged.items()}
    totals = [
        keys
        for keys in merged
        if not keys or any(keys < other and not givens[other] and not _lone(merged[other]) for other in merged)
    ]
    account.note_rows("Left out, as totals", (each.spot.row for keys in totals for each in groups[keys]))
    everyone = sum(each.number for each in merged.get(frozenset(), ()))
    merged = {keys: own for keys, own in merged.items() if keys not in totals}
    if not merged:
        raise account.refusal("it has only totals", "Give the numbers by age, sex or race.")
    cells = Cells(table, [entry for own in merged.values() for entry in own])
    outside = [each for own in merged.values() for each in own if cells.block(each.labels) is None]
    account.note_rows("Left out, as ages that the table does not have", (each.spot.row for each in outside))
    named = frozenset().union(*merged)
    if unsaid := [axis.label.lower() for axis in table.axes if axis.name not in named]:
        account.note(f"Each group is split by {listed(unsaid)} as in the study's table.")
    keys, own = next(iter(merged.items()))
    if len(merged) == 1 and (not unsaid or not (givens[keys] or (whole and _lone(own)))):
        return _counted(cells, own, account)
    size = whole or max(everyone, *(sum(each.number for each in own) for own in merged.values()))
    margins = [_margin(cells, own, givens[keys], size, account) for keys, own in merged.items()]
    account.note("The file gives shares along separate lines, which were multiplied together.")
    weights = _raked(_seed(cells, named) if len(margins) > 1 else cells.pattern(), margins, account)
    return _tidied(cells.joined(weights) * (1 if whole else size)), np.ones(table.array.shape, np.bool)


def _merged(entries: Sequence[Entry]) -> list[Entry]:
    """Labels that mean one category, such as former and never smokers, are added up."""
    merged: dict[tuple[object, ...], Entry] = {}
    seen: dict[tuple[str, ...], Entry] = {}
    for entry in entries:
        if (first := seen.setdefault(entry.as_written, entry)) is not entry:
            fault = f"these people are given a second time, after {first.spot.place}"
            raise entry.spot.refusal(fault, "Delete one of the rows, or correct its label.")
        key = tuple(sorted(entry.labels.items(), key=lambda pair: pair[0]))
        merged[key] = replace(merged[key], number=merged[key].number + entry.number) if key in merged else entry
    return list(merged.values())


def _whole(groups: Sequence[Sequence[Entry]], are_shares: bool) -> float:
    """What everyone adds up to: 1 or 100 for shares, and 0 for counts."""
    largest = max(entry.number for own in groups for entry in own)
    has_hundred = any(abs(sum(each.number for each in own) - 100) <= 100 * _ROUNDING for own in groups)
    return 1 if largest <= 1 else 100 if largest <= 100 and (are_shares or (has_hundred and len(groups) > 1)) else 0


def _lone(entries: Sequence[Entry]) -> str:
    """The axis of which only one of two sides is given, as "Smoker" and "Female" are."""
    sides = {key: {each.labels[key] for each in entries} for key in entries[0].labels}
    lone = [key for key, own in sides.items() if own in ({"yes"}, {"no"})]
    return (
        lone[0]
        if lone
        else next((key for key, own in sides.items() if len(sides) == len(own) == 1 and key == "sex"), "")
    )


def _given(entries: Sequence[Entry], whole: float) -> frozenset[str]:
    """The axes within whose groups the shares add up, as those of age "by sex and race" do."""
    keys = frozenset(entries[0].labels)
    if whole and (lone := _lone(entries)):
        return keys - {lone}
    if whole and sum(each.number for each in entries) > whole * (1 + _ROUNDING):
        for given in (*(keys - {key} for key in sorted(keys)), *(frozenset([key]) for key in sorted(keys))):
            sums: defaultdict[tuple[Label, ...], float] = defaultdict(float)
            for entry in entries:
                sums[tuple(entry.labels[key] for key in sorted(given))] += entry.number
            if all(abs(total / whole - 1) <= _ROUNDING for total in sums.values()):
                return given
    return frozenset()


def _counted(cells: Cells, entries: Sequence[Entry], account: Account) -> tuple[Array, Mask]:
    numbers, covered, pattern = np.zeros(cells.usual.shape), np.zeros(cells.usual.shape), cells.pattern()
    for entry in entries:
        if (block := cells.block(entry.labels)) is not None:
            share = cells.share_within(entry)
            numbers[block], covered[block] = entry.number * share * (pattern[block] / pattern[block].sum()), 1
            if share < 1:
                account.note("A band that begins before the table's ages do gives only its share of years.")
    return _tidied(cells.joined(numbers)), cells.joined(covered) > 0


def _tidied(numbers: Array) -> Array:
    return np.where(numbers < 1e3 * _TRACE * numbers.max(), 0, numbers)


def _margin(cells: Cells, entries: Sequence[Entry], given: frozenset[str], size: float, account: Account) -> Margin:
    groups: defaultdict[tuple[Label, ...], list[Entry]] = defaultdict(list)
    for entry in entries:
        groups[tuple(entry.labels[key] for key in sorted(given))].append(entry)
    margin: Margin = []
    for own in groups.values():
        total = sum(each.number for each in own) / size
        if total > 1 + _ROUNDING:
            fault = f"the shares by {listed(sorted(own[0].labels)).replace('_', ' ')} add up to {total:.0%}"
            raise own[0].spot.refusal(fault, "Make them add up to 100%, in all or within each group.")
        parts = [(block, each.number / size) for each in own if (block := cells.block(each.labels))]
        rest = 0 if total >= 1 - _ROUNDING and not _lone(own) else 1 - total
        if rest and not _lone(own):
            account.note(
                f"The shares from row {own[0].spot.row} add up to {total:.0%}; the rest are in the groups not listed."
            )
        scale = sum(share for _, share in parts) + rest
        if scale > 0 and (parent := cells.block({key: own[0].labels[key] for key in given})):
            margin.append((parent, [(block, share / scale) for block, share in parts]))
    return margin


def _seed(cells: Cells, named: frozenset[str]) -> Array:
    """The axes that the file names are independent, unless it says otherwise; the others depend on them as usual."""
    pattern, positions = cells.pattern(), range(len(cells.axes))
    unsaid = tuple(position for position in positions if cells.axes[position].key not in named)
    seed: Array = pattern / pattern.sum(axis=unsaid, keepdims=True)
    for position in set(positions).difference(unsaid):
        seed = (
            seed
            * pattern.sum(axis=tuple(each for each in positions if each != position), keepdims=True)
            / pattern.sum()
        )
    return seed


def _raked(seed: Array, margins: Sequence[Margin], account: Account) -> Array:
    """Scales it to each list of shares in turn, until it meets them all."""
    weights: Array = seed / seed.sum()
    for _ in range(_MOST_ROUNDS):
        before, moved = weights.copy(), 0.0
        for parent, parts in (each for margin in margins for each in margin):
            mass, rest = weights[parent].sum(), np.zeros(weights.shape, np.bool)
            rest[parent] = True
            for block, share in parts:
                rest[block] = False
                moved = max(moved, _scale(weights, block, share * mass))
            moved = max(moved, _scale(weights, rest, max(1 - sum(share for _, share in parts), 0) * mass))
        weights /= weights.sum()
        if np.abs(weights - before).max() < _TRACE:
            break
    if moved > _ROUNDING:
        raise account.refusal("its shares cannot all be true at once", "Check that each list adds up to 100%.")
    return weights


def _scale(weights: Array, cells: Block | Mask, total: float) -> float:
    """Returns how far they were from the total."""
    now = float(weights[cells].sum())
    if now > 0:
        weights[cells] *= total / now
    return abs(now - total)
