"""Each number in a file's table, with the labels that say whom it is for."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from sequela.base.errors import InputError, Problems, did_you_mean, in_a_command
from sequela.parameters.declaration import Parameter
from sequela.parameters.table_kinds import Quantity, quantity_of
from sequela.tabular.account import CODE, Account
from sequela.tabular.cells import DATE_REMEDY, Spot
from sequela.tabular.columns import meanings_of
from sequela.tabular.records import MOST_PROBLEMS_LISTED
from sequela.tabular.sheet import Percent, text_of
from sequela.tabular.subsets import chosen_records
from sequela.tabular.tables import layout as places
from sequela.tabular.tables.axes import AxisReader, Label
from sequela.tabular.tables.grid import Grid, number_of
from sequela.tabular.tables.layout import Layout, labels_in, listed_labels
from sequela.tabular.tables.measures import any_size
from sequela.tabular.vocabulary import words
from sequela.tabular.vocabulary.codings import MISSING, YES_OR_NO, Guess
from sequela.tabular.vocabulary.spans import bands_behind, month_of, year_and_month
from sequela.tabular.vocabulary.units import people_per, units_named
from sequela.tabular.wide import RACE


@dataclass(frozen=True)
class Entry:
    labels: dict[str, Label]
    """By axis. One that is absent means everyone."""
    number: float
    spot: Spot
    as_written: tuple[str, ...] = ()
    """Its labels, of which several may mean the same category."""
    month: int | None = None

    @property
    def is_percent(self) -> bool:
        return isinstance(self.spot.content, Percent) or "%" in text_of(self.spot.content)


class EntryReader:
    def __init__(
        self, grid: Grid, layout: Layout, parameter: Parameter, axes: Sequence[AxisReader], account: Account
    ) -> None:
        self._grid, self._layout, self._parameter, self._axes, self._account = grid, layout, parameter, axes, account
        self._quantity, self._problems = quantity_of(parameter), Problems()
        self._left_out: defaultdict[str, list[int]] = defaultdict(list)
        self._others = [column for column in grid.headings if column not in layout.used()]
        self._months = self._month_column()

    def read(self) -> list[Entry]:
        grid, account = self._grid, self._account
        texts = self._label_texts()
        rows = self._chosen_rows(texts)
        meanings = {axis.key: self._meanings(axis, [texts[row] for row in rows]) for axis in self._axes}
        entries = []
        for row in rows:
            with self._problems.catching():
                if problem := grid.sheet.overflow(grid.header_row, row):
                    raise InputError(problem)
                if (labels := self._labels(row, texts[row], meanings)) is not None:
                    entries += self._entries(row, labels, tuple(texts[row].values()))
        self._problems[MOST_PROBLEMS_LISTED:] = []
        self._problems.raise_any()
        is_sectioned = {places.SECTIONS, places.LISTED}.intersection(self._layout.places.values())
        self._left_out["Left out, as notes"] += [
            row for row in grid.lone_rows if not is_sectioned or row > grid.rows[-1]
        ]
        for what, left_out in self._left_out.items():
            account.note_rows(what, left_out)
        used = {use.column for use in account.uses.values()}
        is_listed = places.LISTED in self._layout.places.values()
        unread = [column for column in self._others if grid.has_numbers(column) or not is_listed]
        account.note_columns(grid.headings[at] for at in unread if grid.headings[at] not in used and at != self._months)
        return entries

    def _month_column(self) -> int | None:
        """As BLS's "Period" is, which holds M01 to M12, and M13 for the year."""
        if self._quantity is not Quantity.INDEX:
            return None
        first = self._grid.rows[0]
        return next((column for column in self._others if month_of(self._grid.text(first, column))), None)

    def _label_texts(self) -> dict[int, dict[str, str]]:
        """By row and axis, leaving out what is no row of the table."""
        grid, layout = self._grid, self._layout
        texts: dict[int, dict[str, str]] = {}
        listed = [axis for axis in self._axes if layout.places[axis.key] == places.LISTED]
        innermost = max(layout.columns.values(), default=0)
        # A pivot table gives an outer label only in its first row.
        fills_down = self._quantity is not Quantity.COUNT or all(
            grid.text(row, innermost) or self._is_total(row) for row in grid.rows
        )
        above: dict[str, str] = {}
        for row in grid.rows:
            own = {key: grid.text(row, column) for key, column in layout.columns.items()}
            has_number = any(number_of(grid.sheet.at(row, column)) is not None for column in layout.values)
            if not has_number and not any(axis.label(own.get(axis.key, "")) for axis in self._axes):
                self._left_out["Left out, as notes"].append(row)
                continue
            if fills_down and not self._is_total(row):
                own = above = {
                    key: text or above.get(key, "") * (layout.columns[key] < innermost) for key, text in own.items()
                }
            for axis in self._axes:
                if layout.places[axis.key] == places.SECTIONS:
                    own[axis.key] = labels_in(grid.sections[row], [axis])[0].get(axis.key, grid.sections[row])
            own |= listed_labels(grid, row, self._others, listed) if listed else {}
            if layout.ethnicity and not words.is_everyone(origin := grid.text(row, layout.ethnicity)):
                is_hispanic = words.is_hispanic(origin) or words.yes_or_no(origin) == "yes"
                own |= {RACE: "Hispanic", "": own[RACE]} if is_hispanic else {"": origin}
                if words.is_missing(origin) and origin:
                    self._left_out["Left out, with no Hispanic origin stated"].append(row)
                    continue
            elif layout.ethnicity:
                self._left_out["Left out, as totals"].append(row)
                continue
            texts[row] = own
        if layout.ethnicity:
            self._account.use(
                "ethnicity", "Hispanic origin", grid.headings[layout.ethnicity], "Hispanic, whatever the race"
            )
        return texts

    def _is_total(self, row: int) -> bool:
        """WONDER leaves a total's labels blank, and says "Total" in its first column."""
        return words.is_summary(text_of(next(iter(self._grid.sheet.rows[row].values()))))

    def _chosen_rows(self, texts: dict[int, dict[str, str]]) -> list[int]:
        grid, rows = self._grid, list(texts)
        is_listed = places.LISTED in self._layout.places.values()
        others = {
            grid.headings[column]: [grid.text(row, column) for row in rows]
            for column in self._others
            if column != self._months and not is_listed
        }
        cells = [(*texts[row].values(), grid.text(row, self._months or 0)) for row in rows]
        all_means = "All of them, added up" if self._quantity is Quantity.COUNT else "Every row"
        chosen = [rows[record] for record in chosen_records(self._account, others, cells, all_means=all_means)]
        added = [use.column for use in self._account.uses.values() if use.read_as == all_means.lower()]
        for row in chosen:
            texts[row] |= {f" {heading}": grid.text(row, grid.column_of(heading)) for heading in added}
        totals = {row for row in chosen for heading in added if words.is_everyone(texts[row][f" {heading}"] or "total")}
        self._left_out["Left out, as totals"] += totals
        return [row for row in chosen if row not in totals]

    def _meanings(self, axis: AxisReader, rows: Sequence[dict[str, str]]) -> dict[str, str]:
        """Of the entries in a column of categories: each is a key, MISSING, or nothing if it is unknown."""
        if axis.is_ordered or axis.key not in self._layout.columns:
            return {}
        texts = (own[axis.key] for own in rows)
        counts = Counter(text for text in texts if text and not words.is_everyone(text) and not words.is_summary(text))
        heading, coding = self._layout.places[axis.key], axis.coding
        flags = YES_OR_NO.guess(heading, counts) if axis.axis.keys == ("no", "yes") else coding.guess(heading, counts)

        def meaning(text: str) -> str | None:
            # A race that the table lacks, such as Pacific Islander, is left out and not refused.
            label = flags.meaning(text) or axis.in_heading(text)
            return None if label is None else str(label) if label in axis.axis.keys else MISSING

        coding = replace(coding, guess=lambda *_: Guess(meaning, flags.description))
        meanings, description = meanings_of(self._account, axis.key, axis.axis.label, coding, heading, counts)
        self._account.use(axis.key, axis.axis.label, heading, description)
        return meanings

    def _labels(self, row: int, texts: dict[str, str], meanings: dict[str, dict[str, str]]) -> dict[str, Label] | None:
        """None for a row that is left out."""
        labels: dict[str, Label] = {}
        for axis in self._axes:
            place, text = self._layout.places[axis.key], texts.get(axis.key, "")
            if (
                place.startswith("(")
                and (fixed := axis.label(place[1:-1]))
                and place not in (places.ALIKE, places.SPLIT)
            ):
                labels[axis.key] = fixed
            elif axis.key not in texts:
                continue
            elif not axis.label(text) and (
                words.is_everyone(text) or words.is_summary(text) or self._is_unsaid(row, text)
            ):
                if self._quantity is not Quantity.COUNT or (text and not words.is_everyone(text)):
                    self._left_out["Left out, as totals"].append(row)
                    return None
            elif (label := self._label(row, axis, text, meanings[axis.key])) is None:
                self._left_out[f'Left out, as the table has no "{text}" under {axis.axis.label.lower()}'].append(row)
                return None
            else:
                labels[axis.key] = label
        if not any(key in labels for key in texts) and places.LISTED in self._layout.places.values():
            self._left_out["Left out, as totals or as nothing that the table has"].append(row)
            return None
        return labels

    def _is_unsaid(self, row: int, text: str) -> bool:
        """Census files give all ages together as 999."""
        return (text in ("", "999") and self._quantity is Quantity.COUNT) or (not text and self._is_total(row))

    def _label(self, row: int, axis: AxisReader, text: str, meanings: dict[str, str]) -> Label | None:
        spot = Spot(self._grid.sheet, row, self._layout.columns.get(axis.key, min(self._grid.sheet.rows[row])))
        if (
            axis.is_ordered
            and not axis.axis.single_years
            and (bands_behind(spot.label) or isinstance(spot.label, date))
        ):
            bands = bands_behind(spot.label)
            bands = [band for band in bands if axis.axis.find(band) is not None] or bands
            if len(bands) != 1:
                raise spot.refusal(f"it holds the date {text}", DATE_REMEDY)
            text = bands[0]
        label = meanings[text] if text in meanings else axis.label(text) or axis.in_heading(text)
        if label:
            return label if axis.is_ordered or label in axis.axis.keys else None
        if text and words.is_missing(text):
            return None
        fault = (f'"{text}"' if text else "an empty cell") + f" is not a label under {axis.axis.label.lower()}"
        if axis.is_ordered:
            raise spot.refusal(
                fault,
                "Write a year, such as 2020." if axis.axis.single_years else "Write a band such as 35-44, 75+ or 9.",
            )
        known = [option.label for option in axis.axis.options]
        command = in_a_command(f'--coding "{axis.key}={text}{CODE}{axis.axis.keys[0]}"')
        raise spot.refusal(
            fault, f"{did_you_mean(text, known)}Use one of {'; '.join(known)}, or choose its meaning{command}."
        )

    def _entries(self, row: int, labels: dict[str, Label], as_written: tuple[str, ...]) -> list[Entry]:
        grid, entries = self._grid, []
        for column, texts in self._layout.values.items():
            spot, heading = Spot(grid.sheet, row, column), grid.headings[column]
            across = {axis.key: axis.in_heading(texts[axis.key]) for axis in self._axes if axis.key in texts}
            lacking = [
                axis
                for axis in self._axes
                if axis.key in across and not axis.is_ordered and across[axis.key] not in axis.axis.keys
            ]
            is_blank = spot.content is None and self._quantity in (Quantity.INDEX, Quantity.COUNT)
            if lacking:
                self._account.note(f'The column "{heading}" was not read, as the table has no such group.')
            elif is_blank or (
                isinstance(spot.content, str) and number_of(spot.content) is None and words.is_missing(spot.content)
            ):
                self._left_out["Without some values, which are suppressed or blank"].append(row)
            else:
                with self._problems.catching():
                    is_number = number_of(spot.content) is not None
                    number = spot.number(
                        any_size(self._parameter) if is_number else self._parameter, None
                    ) * self._multiplier(row)
                    own = labels | {key: label for key, label in across.items() if label}
                    entries.append(Entry(own, number, spot, (*as_written, *texts.values()), self._month(row, heading)))
        return entries

    def _month(self, row: int, heading: str) -> int | None:
        if self._quantity is not Quantity.INDEX:
            return None
        dated = year_and_month(self._grid.text(row, next(iter(self._layout.columns.values()), 0)))
        return month_of(self._grid.text(row, self._months) if self._months else heading) or (dated and dated[1])

    def _multiplier(self, row: int) -> float:
        if self._layout.times is None:
            return 1
        spot, heading = Spot(self._grid.sheet, row, self._layout.times), self._grid.headings[self._layout.times]
        is_percent = "%" in units_named(heading) and not Entry({}, 0, spot).is_percent
        return spot.number(self._parameter, None) / (people_per(heading) or (100 if is_percent else 1))
