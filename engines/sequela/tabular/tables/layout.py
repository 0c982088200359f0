"""Where a file gives each axis of a table: in a column, across the headings, in subheadings, or once for all."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from sequela.base.errors import Problems, in_a_command
from sequela.parameters.axes import Option
from sequela.parameters.declaration import Parameter
from sequela.parameters.table_kinds import Quantity, quantity_of
from sequela.parameters.text import read_number
from sequela.tabular.account import NO_COLUMN, Account
from sequela.tabular.tables.axes import AxisReader
from sequela.tabular.tables.grid import Grid
from sequela.tabular.tables.measures import VALUE, has_words, likeliest_measure
from sequela.tabular.vocabulary import words
from sequela.tabular.vocabulary.codings import code_of
from sequela.tabular.vocabulary.spans import bands_behind, month_of
from sequela.tabular.wide import RACE, split_heading

ACROSS, SECTIONS, LISTED, ALIKE, SPLIT = "(headings)", "(subheadings)", "(listed)", "(all)", "(default)"
MONTHS = "(months)"
_PLACES = {
    ACROSS: "Across the headings",
    SECTIONS: "In lines above the rows",
    LISTED: "Among a list of characteristics",
    ALIKE: "Not in the file: the same for all",
    SPLIT: "Not in the file: split as the study's are",
}
_MOSTLY = 0.8


@dataclass
class Layout:
    places: dict[str, str] = field(default_factory=dict)
    """By axis: a heading, one of `_PLACES`, or a label in brackets."""
    columns: dict[str, int] = field(default_factory=dict)
    """Of the axes that have one."""
    values: dict[int, dict[str, str]] = field(default_factory=dict)
    """The columns of numbers, each with its heading's labels by axis."""
    measure: str = ""
    ethnicity: int | None = None
    times: int | None = None
    """A prevalence or an incidence, which turns residents into people with the condition."""

    def used(self) -> set[int]:
        return {*self.columns.values(), *self.values, *filter(None, (self.ethnicity, self.times))}


def find_layout(grid: Grid, parameter: Parameter, axes: Sequence[AxisReader], account: Account) -> Layout:
    is_count, layout, problems = quantity_of(parameter) is Quantity.COUNT, Layout(), Problems()
    suggestions = _suggested_places(grid, axes, is_count, account)
    for axis in axes:
        fixed = [] if axis.is_ordered and not axis.axis.single_years else list(axis.axis.options)
        if re.fullmatch(r"\(\d{4}\)", year := suggestions[axis.key]) and year[1:-1] not in axis.axis.keys:
            fixed.append(Option(year[1:-1], year[1:-1]))
        places = (ACROSS, SECTIONS, LISTED, SPLIT) if is_count else (ACROSS, SECTIONS, ALIKE)
        options = [
            *(Option(heading, heading) for heading in grid.headings.values()),
            *(Option(place, _PLACES[place]) for place in places),
            *(Option(f"({each.key})", f"The whole file is for: {each.label}") for each in fixed),
        ]
        place = layout.places[axis.key] = account.ask(axis.key, axis.axis.label, options, suggestions[axis.key])
        if place in grid.headings.values():
            layout.columns[axis.key] = grid.column_of(place)
            account.use(axis.key, axis.axis.label, place, "labels")
        elif place:
            account.use(
                axis.key, axis.axis.label, place, next(each.label for each in options if each.key == place).lower()
            )
        else:
            whole = f", or {axis.key}={fixed[-1].key} if the whole file is for that" if fixed else ""
            command = in_a_command(f"--column {axis.key}=HEADING{whole}" + f", or {axis.key}=all" * (not is_count))
            fault = f'it has no table for {parameter.label}, since nothing in it gives "{axis.axis.label}"'
            problems += account.refusal(fault, f"Choose its column, or say what the file is for{command}.").problems
    problems.raise_any()
    if RACE in layout.columns:
        found = [
            at
            for at, each in grid.headings.items()
            if re.fullmatch("hispanic(origin)?|ethnicity", words.squeezed(each))
        ]
        layout.ethnicity = next((column for column in found if column not in layout.used()), None)
    _choose_values(grid, parameter, [axis for axis in axes if layout.places[axis.key] == ACROSS], layout, account)
    if parameter.unit.label == "people or share":
        _choose_multiplier(grid, layout, account)
    return layout


def _suggested_places(grid: Grid, axes: Sequence[AxisReader], is_count: bool, account: Account) -> dict[str, str]:
    places: dict[str, str] = {}
    for axis in axes:
        named = [each for at, each in grid.headings.items() if _is_axis_column(grid, at, axis)]
        named = [each for each in named if each not in places.values()]
        places[axis.key] = named[0] if named else _sex_flag(grid) if axis.key == "sex" else ""
    taken = {*places.values(), *account.answers.values()}
    free = {column: heading for column, heading in grid.headings.items() if heading not in taken}
    for axis in (axis for axis in axes if not places[axis.key]):
        # Numbers alone could be anything, so only the first column's can be ages or years.
        labelled = [
            column
            for column in free
            if _holds_labels(grid, column, axis) and (column == min(grid.headings) or not grid.has_numbers(column))
        ]
        places[axis.key] = free.pop(labelled[0]) if labelled else ""
    rest = [axis for axis in axes if not places[axis.key]]
    across = {
        key for column, heading in free.items() if grid.has_numbers(column) for key in labels_in(heading, rest)[0]
    }
    across |= {axis.key for axis in rest if any(map(account.is_answered, _own_keys(axis)))}
    is_list = is_count and not any(places.values())
    for axis in rest:
        in_title = labels_in(grid.title, [axis])[0] if axis.key in ("sex", "calendar_year") else {}
        if axis.key in across:
            places[axis.key] = ACROSS
        elif is_list and any(axis.key in listed_labels(grid, row, list(free), axes) for row in grid.rows):
            places[axis.key] = LISTED
        elif grid.lone_rows and any(
            axis.key in labels_in(each, [axis])[0]
            for each in {grid.text(row, min(grid.sheet.rows[row])) for row in grid.lone_rows if row < grid.rows[-1]}
        ):
            places[axis.key] = SECTIONS
        elif (
            in_title
            and not labels_in(labels_in(grid.title, [axis])[1], [axis])[0]
            and (label := axis.label(in_title[axis.key]))
        ):
            places[axis.key] = f"({label})"
        elif is_count and not axis.axis.single_years:
            places[axis.key] = SPLIT
        elif len(axis.axis) == 1:
            places[axis.key] = ALIKE
    return places if set(places.values()) != {SPLIT} else dict.fromkeys(places, SPLIT) | {axes[0].key: ""}


def _is_axis_column(grid: Grid, column: int, axis: AxisReader) -> bool:
    """ "Hypertension" may head yes and no, or the values for those who have it."""
    heading = grid.headings[column]
    if not grid.names(column, axis) or axis.is_ordered or not grid.has_numbers(column):
        return grid.names(column, axis)
    is_beside_its_opposite = any(axis.in_heading(each) == "no" for each in grid.headings.values())
    are_codes = all(
        code_of(text) is not None or not read_number(text) for row in grid.rows if (text := grid.text(row, column))
    )
    return not axis.in_heading(heading) or (are_codes and not is_beside_its_opposite)


def _sex_flag(grid: Grid) -> str:
    """A column headed "male" that holds only 0 and 1 says whom a row is for."""
    named = [
        column
        for column, heading in grid.headings.items()
        if words.squeezed(heading).removeprefix("is") in ("male", "female")
    ]
    if len(named) != 1 or len(grid.headings) < 3:
        return ""
    texts = {grid.text(row, named[0]) for row in grid.rows}
    return grid.headings[named[0]] if all(code_of(each) in (0, 1) or words.yes_or_no(each) for each in texts) else ""


def _holds_labels(grid: Grid, column: int, axis: AxisReader) -> bool:
    contents = [each for row in grid.rows if (each := grid.sheet.at(row, column)) is not None]
    texts = [text for row in grid.rows if (text := grid.text(row, column)) and not words.is_everyone(text)]
    texts = [text for text in texts if not words.is_summary(text)]
    known = sum(axis.in_heading(text) is not None for text in texts)
    return bool(texts) and known + axis.is_ordered * sum(map(bool, map(bands_behind, contents))) >= _MOSTLY * len(texts)


def labels_in(heading: str, axes: Sequence[AxisReader]) -> tuple[dict[str, str], str]:
    """By axis, and the heading's other words."""
    own, rest = {}, heading
    for axis in axes:  # as on screen, where a label may hold anything
        found = [each.label for each in axis.axis.options if f"{rest} / ".startswith(f"{each.label} / ")]
        if found:
            own[axis.key] = max(found, key=len)
            rest = rest[len(own[axis.key]) + len(" / ") :]
    if axes and len(own) == len(axes) and not rest:
        return own, ""
    if len(axes) == 1 and axes[0].axis.find(heading) is not None and not words.yes_or_no(heading):
        return {axes[0].key: heading}, ""
    ordered = sorted(axes, key=lambda axis: not axis.axis.single_years)
    return split_heading(heading, {axis.key: axis.in_heading for axis in ordered})


def listed_labels(grid: Grid, row: int, columns: Sequence[int], axes: Sequence[AxisReader]) -> dict[str, str]:
    """Of a row such as "Sex, Female", or "Yes" under the line "Hypertension"."""
    texts = [re.sub(r",? *(\(%\)|%|n \(%\))$", "", grid.text(row, at)) for at in columns if not grid.has_numbers(at)]
    texts = [text for text in texts if text]
    for name, text in [(grid.sections[row], texts[-1]), *pairwise(texts)][::-1] if texts else ():
        for axis in axes:
            if axis.is_heading(name) and (axis.label(text) or axis.in_heading(text)):
                return {axis.key: text}
    labels: dict[str, str] = {}
    for text in texts:
        found, rest = labels_in(text, [axis for axis in axes if axis.key not in labels])
        labels |= found if not rest or any(axis.is_heading(rest) for axis in axes) else {}
    return labels


def _own_keys(axis: AxisReader) -> tuple[str, ...]:
    """Those by which the user can give each of a few categories its column."""
    return axis.axis.keys if len(axis.axis) <= 6 and not axis.is_ordered else ()


def _choose_values(
    grid: Grid, parameter: Parameter, across: Sequence[AxisReader], layout: Layout, account: Account
) -> None:
    measures: dict[str, dict[int, dict[str, str]]] = {}
    for column, heading in grid.headings.items():
        labels, rest = labels_in(heading, across)
        if column not in layout.used() and len(labels) == len(across) and grid.has_numbers(column):
            name = heading if not across else re.sub(r" ?\[[A-Z]+\]$", "", rest) or VALUE.capitalize()
            measures.setdefault(next((each for each in measures if each.lower() == name.lower()), name), {})[column] = (
                labels
            )
    months = {column: {} for each in measures.values() for column in each if month_of(grid.headings[column])}  # type: ignore[var-annotated]
    suggestion = likeliest_measure(parameter, [each for each in measures if not month_of(each)])
    options = [Option(each, each) for each in measures]
    if quantity_of(parameter) is Quantity.INDEX and len(months) == 12:
        measures[MONTHS], suggestion = months, suggestion or MONTHS
        options.append(Option(MONTHS, "The mean of the months"))
    own_keys = _own_keys(across[0]) if len(across) == 1 else ()
    if measures or not own_keys:
        layout.measure = account.ask(VALUE, "Values", options, suggestion)
    layout.values = measures.get(layout.measure, {})
    if own_keys and (len(measures) < 2 or any(map(account.is_answered, own_keys))):
        _choose_each_column(grid, across[0], layout, account)
    if not layout.values:
        fault = (
            f"no column is surely {parameter.label}"
            + f"; its numbers are under {', '.join(list(measures)[:8])}" * bool(measures)
        )
        raise account.refusal(fault, f"Choose the column of values{in_a_command('--column value=HEADING')}.")


def _choose_each_column(grid: Grid, axis: AxisReader, layout: Layout, account: Account) -> None:
    options = [*(Option(each, each) for each in grid.headings.values()), Option(NO_COLUMN, "Not in the file")]
    for option in axis.axis.options:
        found = [column for column, labels in layout.values.items() if axis.in_heading(labels[axis.key]) == option.key]
        suggestion = grid.headings[found[0]] if found else NO_COLUMN
        if (heading := account.ask(option.key, option.label, options, suggestion)) != suggestion:
            layout.values = {column: labels for column, labels in layout.values.items() if column not in found}
            layout.values |= {grid.column_of(heading): {axis.key: option.key}} if heading != NO_COLUMN else {}


def _choose_multiplier(grid: Grid, layout: Layout, account: Account) -> None:
    free = [each for column, each in grid.headings.items() if column not in layout.used() and grid.has_numbers(column)]
    likely = [each for each in free if has_words(r"\b(prevalence|incidence)\b", each)]
    options = [Option(NO_COLUMN, "Nothing"), *(Option(each, each) for each in free)]
    suggestion = likely[0] if len(likely) == 1 else NO_COLUMN
    if free and (heading := account.ask("times", "Multiply by", options, suggestion)) != NO_COLUMN:
        layout.times = grid.column_of(heading)
        account.use("times", "Multiply by", heading, "the share of those people who have the condition")
