"""Puts a file's numbers into the study's table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from math import inf, prod
from pathlib import Path
from statistics import median

import numpy as np

from sequela.base.errors import Problems
from sequela.parameters.address import cell_address
from sequela.parameters.declaration import Parameter
from sequela.parameters.table import Cell, Table
from sequela.parameters.table_kinds import ENOUGH_FOR_A_LEVEL, FAR, Quantity, curves, quantity_of
from sequela.parameters.validation import checked_number
from sequela.tabular.account import ROWS, Account
from sequela.tabular.cells import Spot, is_same
from sequela.tabular.records import MOST_PROBLEMS_LISTED
from sequela.tabular.sheet import Sheet
from sequela.tabular.tables import bands
from sequela.tabular.tables.axes import AxisReader, Label
from sequela.tabular.tables.census import in_plain_words
from sequela.tabular.tables.entries import Entry, EntryReader
from sequela.tabular.tables.grid import Grid, find_grid
from sequela.tabular.tables.joins import LINK, NOBODY, Mask, Splice
from sequela.tabular.tables.layout import MONTHS, Layout, find_layout
from sequela.tabular.tables.measures import VALUE, Evidence, conversion_for, has_words, with_period
from sequela.tabular.tables.populations import population
from sequela.tabular.tables.rest import join_counts, join_curve, join_index
from sequela.tabular.vocabulary.spans import Span
from sequela.tabular.vocabulary.units import multiple_in

_LOWEST_INDEX = 20
_OLDEST_TO_END_A_LIFE_TABLE = 100


@dataclass(frozen=True)
class TableReading:
    table: Table
    spots: dict[Cell, Spot]
    """Where the cells that the file gives one by one were read."""
    header: Spot
    kept: Mask
    """The cells that the file does not give, unless they were emptied."""
    is_linked: bool
    is_curve: bool
    """Whether the rest of it belongs with the file's part, as in a life table or a population."""


def likeness(sheet: Sheet, table: Table) -> int:
    """How many of the table's axes the sheet's headings name, and one more if it has any table."""
    axes = [AxisReader(axis) for axis in table.axes]
    grid = find_grid(sheet, axes)
    if grid is None or not any(map(grid.has_numbers, grid.headings)):
        return 0
    return 1 + sum(
        any(axis.is_heading(each) or axis.in_heading(each) for each in grid.headings.values()) for axis in axes
    )


def template_of(parameter: Parameter, table: Table) -> list[list[str]]:
    """Its labels as on screen, with the numbers left blank."""
    down = table.axes[: max(parameter.row_axes, 1)]
    across = product(*([each.label for each in axis.options] for axis in table.axes[len(down) :]))
    headings = [" / ".join(labels) or VALUE.capitalize() for labels in across]
    if parameter.unit.label == "people or share":
        headings = ["Count"]
    rows = product(*([each.label for each in axis.options] for axis in down))
    return [[*(axis.label for axis in down), *headings], *([*labels, *[""] * len(headings)] for labels in rows)]


def read_table(sheet: Sheet, parameter: Parameter, current: Table, account: Account) -> TableReading:
    axes = [AxisReader(axis) for axis in current.axes]
    grid = find_grid(in_plain_words(sheet, account), axes)
    if grid is None or not grid.rows:
        headings = ", ".join(map(str, template_of(parameter, current)[0][:12]))
        raise account.refusal(f"it has no table for {parameter.label}", f"Give it rows under the headings {headings}.")
    parameter = with_period(parameter, grid.headings.values())
    layout, quantity = find_layout(grid, parameter, axes, account), quantity_of(parameter)
    entries = EntryReader(grid, layout, parameter, axes, account).read()
    for axis in (axis for axis in axes if axis.is_ordered):
        entries = bands.with_true_spans(entries, axis, quantity is Quantity.COUNT, account)
        if quantity is not Quantity.COUNT:
            entries = bands.without_wider_spans(entries, axis.key, account, drops_overlaps=False)
    if entries and quantity is Quantity.INDEX:
        if has_words("percent change", grid.title) or max(each.number for each in entries) < _LOWEST_INDEX:
            raise account.refusal("its values look like percent changes", "Give the index itself, and not its change.")
        entries = bands.annual_means(entries, axes[0].key, account)
    entries = _converted(entries, grid, layout, parameter, current, account)
    if not entries:
        raise account.refusal(f"it has no numbers for {parameter.label}", "Add them below the headings.")
    old = current
    if axes[0].axis.single_years or (axes[0].axis.is_banded and quantity is not Quantity.COUNT):
        given = {tuple(each.labels.get(axis.key) for axis in axes[1:]) for each in entries}
        is_full = len(given) >= prod(len(axis.axis) for axis in axes[1:] if axis.key in entries[0].labels)
        old = current.with_bands(bands.new_starts(entries, axes[0], is_full))
    if quantity is Quantity.COUNT:
        are_shares = has_words(r"\b(percent|percentage|pct|shares?|proportion)\b", layout.measure)
        if (
            parameter.unit.label == "people or share"
            and not layout.times
            and has_words("pop|residents", layout.measure)
        ):
            account.note(
                "The counts are taken to be of people with the condition. If they are of all residents, add a column "
                "of its prevalence."
            )
        if not are_shares and (size := max(map(multiple_in, (layout.measure, grid.title)))) > 1:
            account.note(f"The counts were multiplied by {size:,}, as the file's heading or title says.")
            entries = [replace(each, number=each.number * size) for each in entries]
        numbers, covered = population(old, entries, are_shares, account)
        splice, spots = Splice(old, np.where(covered, numbers, old.array), covered), _spots(entries, old)
        rest = join_counts(splice, parameter, entries, account)
    else:
        splice, spots = _placed(entries, parameter, old, account)
        rest = (
            join_index(splice, current, account)
            if quantity is Quantity.INDEX
            else join_curve(splice, current, entries, account)
        )
    new = np.where(splice.covered, splice.new, np.minimum(rest[1], parameter.unit.maximum))
    new = np.where(np.isclose(new, old.array, rtol=1e-13, atol=0), old.array, new)
    is_curve = quantity is Quantity.COUNT or (quantity is not Quantity.INDEX and curves(current) != [])
    header = Spot(sheet, grid.header_row, min(grid.headings))
    kept = ~splice.covered & (rest[0] != NOBODY)
    return TableReading(Table(old.axes, new), spots, header, kept, rest[0] == LINK, is_curve)


def _converted(
    entries: Sequence[Entry], grid: Grid, layout: Layout, parameter: Parameter, current: Table, account: Account
) -> list[Entry]:
    age = next((axis.name for axis in current.axes if AxisReader(axis).is_age), "")

    def ages(entry: Entry) -> Span | None:
        return span if isinstance(span := entry.labels.get(age), Span) else None

    spans, headings = bands.spans_of(entries, age), [grid.headings[column] for column in layout.values]
    wide = [each for each in entries if (span := ages(each)) and span.last is not None and span.last - span.first >= 3]
    certain = [each for each in entries if (span := ages(each)) and span.last is None and each.number == 1]
    is_life_table = bool(curves(current)) and quantity_of(parameter) is Quantity.ANNUAL_PROBABILITY
    is_far = is_life_table and len(wide) > 2 and median(each.number / _ours(current, age, each) for each in wide) > FAR
    has_rate_over_one = any(each.number > 1 for each in entries) and median(each.number for each in entries) < 0.1
    heading = " ".join([*headings[:1], layout.measure])
    # What was measured may be an entry in a column of indicators, and WONDER gives its denominator in a footnote.
    said = [use.read_as for key, use in account.uses.items() if key == f"indicator{ROWS}"]
    notes = (grid.text(row, min(grid.sheet.rows[row])) for row in grid.lone_rows)
    said += [note for note in notes if has_words("calculate rates per", note) and has_words("rate", heading)]
    evidence = Evidence(
        " ".join([heading, *said]),
        f"{grid.title} {Path(grid.sheet.file).stem} {grid.sheet.name}",
        [each.number for each in entries if not each.is_percent],
        bool(wide),
        bool(certain),
        is_far,
        sum(each.number > parameter.unit.maximum for each in entries) >= max(3, len(entries) / 5),
        is_life_table and any(span.first >= 110 for span in spans) and (has_rate_over_one or not certain),
    )
    conversion = conversion_for(parameter, evidence, account)
    column = ", ".join(headings) if len(headings) <= 4 else f"{headings[0]} to {headings[-1]}"
    account.use(
        VALUE, "Values", column, "the mean of the months" if layout.measure == MONTHS else conversion.description
    )
    # Everyone dies in the end, which is a year's probability only at the very oldest ages.
    ends = [
        each for each in certain if (span := ages(each)) and span.first < _OLDEST_TO_END_A_LIFE_TABLE
    ] * is_life_table
    ends = ends or certain * (parameter.unit.maximum < 1 or conversion.applied(1, False, None) == inf)
    account.note_rows("Left out, as its 1 is for the rest of life and not for a year", (each.spot.row for each in ends))
    kept = [each for each in entries if not any(each is end for end in ends)]
    kept = [replace(each, number=conversion.applied(each.number, each.is_percent, ages(each))) for each in kept]
    if is_life_table and len(aged := list(filter(ages, kept))) >= ENOUGH_FOR_A_LEVEL:
        ratio = median(each.number / _ours(current, age, each) for each in aged)
        if not 1 / FAR <= ratio <= FAR:
            account.note(
                f"Its values are typically {ratio:.2g} times the study's. Check their unit, and that they are for the "
                "same causes and people."
            )
    return kept


def _ours(table: Table, age: str, entry: Entry) -> float:
    """The study's mean value at the entry's first age."""
    position = [axis.name for axis in table.axes].index(age)
    span, own = entry.labels[age], AxisReader(table.axes[position]).spans
    at = max(
        (place for place, each in enumerate(own) if isinstance(span, Span) and each.first <= span.first), default=0
    )
    return max(float(table.array.take(at, position).mean()), 1e-12)


def _placed(
    entries: Sequence[Entry], parameter: Parameter, old: Table, account: Account
) -> tuple[Splice, dict[Cell, Spot]]:
    axes, problems = [AxisReader(axis) for axis in old.axes], Problems()
    numbers: dict[Cell, float] = {}
    spots: dict[Cell, Spot] = {}
    outside = []
    for entry in entries:
        with problems.catching():
            cells = list(product(*(_positions(axis, entry) for axis in axes)))
            outside += [entry.spot.row] * (not cells)
            for cell in cells:
                with entry.spot.blamed():
                    number = checked_number(parameter, entry.number)
                if not is_same(numbers.setdefault(cell, number), number):
                    fault = f"{cell_address(parameter.key, old, cell)} is given a second time, and differently from"
                    raise entry.spot.refusal(
                        f"{fault} {spots[cell].place}", "Delete one of the rows, or correct its label."
                    )
                spots.setdefault(cell, entry.spot)
    Problems(problems[:MOST_PROBLEMS_LISTED]).raise_any()
    if not numbers:
        raise account.refusal(f"none of its ages is in {parameter.label}", "Check that it is the file you meant.")
    account.note_rows("Left out, as ages that the table does not have", outside)
    covered = np.zeros(old.array.shape, np.bool)
    covered[tuple(zip(*numbers, strict=True))] = True
    return Splice(old, old.with_cells(numbers).array, covered), spots


def _spots(entries: Sequence[Entry], table: Table) -> dict[Cell, Spot]:
    """For each cell, where the first count that bears on it was read."""
    axes, spots = [AxisReader(axis) for axis in table.axes], {}

    @cache
    def positions(at: int, label: Label | None) -> Sequence[int]:
        if isinstance(label, Span):
            return [place for place, own in enumerate(axes[at].spans) if bands.overlap(label, own)]
        return [axes[at].axis.keys.index(label)] if label else range(len(axes[at].axis))

    for entry in sorted(entries, key=lambda entry: (len(entry.labels), -entry.spot.row)):
        cells = product(*(positions(at, entry.labels.get(axis.key)) for at, axis in enumerate(axes)))
        spots.update(dict.fromkeys(cells, entry.spot))
    return spots


def _positions(axis: AxisReader, entry: Entry) -> Sequence[int]:
    label = entry.labels.get(axis.key)
    if not isinstance(label, Span):
        return [axis.axis.keys.index(label)] if label else range(len(axis.axis))
    if any(bands.overlap(label, own) and not bands.holds(label, own) for own in axis.spans):
        fault = f"the band {label} is only part of one of the table's, which cannot be changed"
        raise entry.spot.refusal(fault, f"Give the values for {', '.join(axis.axis.keys)}.")
    return [at for at, own in enumerate(axis.spans) if bands.holds(label, own)]
