"""Reads inputs that are tables, from Sequela's own sheets."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sequela.base.errors import InputError, Problems
from sequela.documents.workbook import layout
from sequela.documents.workbook.layout import Owner
from sequela.documents.workbook.reading.bands import read_label, read_starts, start_of
from sequela.documents.workbook.reading.gathered import Gathered
from sequela.documents.workbook.reading.lines import Line, find_lines
from sequela.documents.workbook.reading.table_header import HeaderFinder, TableHeader, is_label
from sequela.parameters.address import cell_address, owned, split_owner
from sequela.parameters.declaration import Parameter
from sequela.parameters.table import Cell, Table
from sequela.parameters.text import folded, read_number
from sequela.parameters.validation import checked
from sequela.parameters.values import Values
from sequela.tabular.cells import Spot, is_same
from sequela.tabular.sheet import Sheet, text_of
from sequela.tabular.vocabulary.words import is_summary

_KINDS = (layout.STRATEGY, layout.SCENARIO)


@dataclass(frozen=True)
class Block:
    """The rows of a sheet that hold one table."""

    sheet: Sheet
    parameter: Parameter
    header: TableHeader
    rows: Sequence[int]


def read_tables(gathered: Gathered, sheet: Sheet) -> bool:
    """Every table on a sheet that has a column of table keys. Returns whether it has one."""
    lines = find_lines(sheet, [layout.TABLE_KEY], _KINDS)
    for (owner, key), own in _by_table(gathered, lines or []).items():
        if owner != layout.SHARED:
            gathered.owned_tables[owner, key] = None
        with gathered.problems.catching():
            block = _block_of(gathered.study.inputs[split_owner(key)[0]], own)
            if owner == layout.SHARED:
                read_shared_table(gathered, block)
            else:
                _read_owned_table(gathered, owner, key, block)
    return lines is not None


def keyed_block(gathered: Gathered, lines: Sequence[Line], key: str) -> Block | None:
    """One shared table among those of a sheet that Sequela wrote."""
    own = _by_table(gathered, lines).get((layout.SHARED, key))
    return _block_of(gathered.study.inputs[key], own) if own else None


def read_shared_table(gathered: Gathered, block: Block) -> None:
    key = block.parameter.key
    current = base = gathered.study.values.table(key)
    if gathered.record and key in gathered.record.bands and current.axes[0].is_banded:
        base = current.with_bands(tuple(gathered.record.bands[key]))
    table, spots = _read_block(gathered, block, base, is_whole=False)
    first = Spot(block.sheet, block.header.row, block.header.label_columns[0])
    gathered.spots.setdefault((layout.SHARED, key), first)
    if table.axes != current.axes:
        gathered.set_value(key, current.with_bands(table.axes[0].starts), first)
    for cell, spot in spots.items():
        gathered.set_value(cell_address(key, table, cell), float(table.array[cell]), spot)


def _read_owned_table(gathered: Gathered, owner: Owner, name: str, block: Block) -> None:
    key = block.parameter.key
    current = gathered.changes_of(owner[0]).get(owner[1], Values()).get(name)
    base = current if isinstance(current, Table) else gathered.study.values.table(key)
    table, spots = _read_block(gathered, block, base, is_whole=True)
    gathered.owned_tables[owner, name] = table
    gathered.spots |= {(owner, cell_address(key, table, cell)): spot for cell, spot in spots.items()}


def _by_table(gathered: Gathered, lines: Sequence[Line]) -> dict[tuple[Owner, str], list[Line]]:
    """A row without a key goes with the table that it touches or lies within, since people insert rows."""
    tables: dict[tuple[Owner, str], list[Line]] = {}
    last: list[Line] = []
    loose: list[Line] = []
    for line in lines:
        with gathered.problems.catching():
            entry = _table_of(gathered, line)
            if entry is None:
                (last if last and not loose and line.row == last[-1].row + 1 else loose).append(line)
                continue
            own = tables.setdefault(entry, [])
            own += [*loose, line] if own is last else [line]
            last, loose = own, []
    return tables


def _table_of(gathered: Gathered, line: Line) -> tuple[Owner, str] | None:
    spot = line[layout.TABLE_KEY]
    if not gathered.is_key(spot.text):
        return None
    # Only a scenario's table can be for one strategy.
    key, strategy = split_owner(spot.text) if layout.SCENARIO in line.columns else (spot.text, None)
    with spot.blamed():
        parameter = gathered.study.inputs.find(key)
    if not parameter.axes:
        raise spot.refusal(f"{parameter.place} is not a table", f"Give it under {layout.KEY} and {layout.VALUE}.")
    for kind in (kind for kind in _KINDS if kind in line.columns):
        if not line[kind].text:
            raise line[kind].refusal("the cell is empty", f"Name the {kind.lower()} whose table this is.")
        return (kind, gathered.spelled(line[kind], list(gathered.changes_of(kind)))), owned(parameter.key, strategy)
    return layout.SHARED, parameter.key


def _block_of(parameter: Parameter, lines: Sequence[Line]) -> Block:
    sheet, first = lines[0].sheet, lines[0]
    finder = HeaderFinder(sheet, parameter, first.columns.values())
    header = next(filter(None, map(finder.named, [first.header_row, *(line.row for line in lines)])), None)
    if header is None:
        fault = f"the table of {parameter.place} has lost its headings"
        raise first[layout.TABLE_KEY].refusal(fault, f"Give it a row with its key and {finder.expected()}.")
    rows = [
        line.row
        for line in lines
        if folded(line.text(layout.TABLE_KEY).partition("@")[0]) == folded(parameter.key)
        or is_label(parameter.axes[0], sheet.label_at(line.row, header.label_columns[0]))
    ]
    return Block(sheet, parameter, header, rows)


def _read_block(gathered: Gathered, block: Block, base: Table, is_whole: bool) -> tuple[Table, dict[Cell, Spot]]:
    """The table, with the values of `base` in any cell that was not given, and where the others were."""
    sheet, parameter, header, problems = block.sheet, block.parameter, block.header, Problems()
    labels = _row_labels(gathered, block, base, problems)
    first = Spot(sheet, header.row, header.label_columns[0])
    table = base
    if base.axes[0].is_banded and labels and not problems:
        with problems.catching():
            bands = {own[0]: Spot(sheet, row, first.column) for row, own in labels.items()}
            table = base.with_bands(read_starts(bands, base.axes[0], is_whole))
    numbers: dict[Cell, float] = {}
    spots: dict[Cell, Spot] = {}
    are_rows_known = not problems
    for row, own in labels.items():
        down = tuple(
            axis.band_of(start_of(label)) if axis.is_banded else axis.keys.index(label)
            for axis, label in zip(table.axes, own, strict=False)
        )
        for across, column in header.number_columns.items():
            cell, spot = (*down, *across), Spot(sheet, row, column)
            with problems.catching():
                number = spot.number(parameter, float(table.array[cell]))
                if not is_same(numbers.setdefault(cell, number), number) and are_rows_known:
                    address = cell_address(parameter.key, table, cell)
                    fault = f"{address} is given a second time, and differently from {spots[cell].place}"
                    raise spot.refusal(fault, "Delete one of the rows, or correct its label.")
                spots.setdefault(cell, spot)
    problems.raise_any()
    is_rebanded = table.axes != base.axes and not table.axes[0].single_years
    if (is_whole or is_rebanded) and len(numbers) < table.array.size:
        missing = cell_address(parameter.key, table, next(cell for cell in table.cells() if cell not in numbers))
        raise first.refusal(f"the table has no cell for {missing}", "A table that is replaced needs every cell.")
    with first.blamed():
        checked(parameter, table)
    return table.with_cells(numbers), spots


def _row_labels(gathered: Gathered, block: Block, base: Table, problems: Problems) -> dict[int, list[str]]:
    """Leaves out notes, totals and repeats of the header."""
    sheet, header = block.sheet, block.header
    headings = [folded(text_of(sheet.at(header.row, column))) for column in header.number_columns.values()]
    labels = {}
    for row in block.rows:
        spots = [Spot(sheet, row, column) for column in header.label_columns]
        texts = [folded(text_of(sheet.at(row, column))) for column in header.number_columns.values()]
        is_labelled = is_label(base.axes[0], spots[0].label)
        if row == header.row or (not is_labelled and (texts == headings or not any(map(read_number, texts)))):
            continue
        if not is_labelled and is_summary(text_of(spots[0].label)):
            gathered.notes.append(f"{spots[0].place}: the row of totals was not read.")
        elif problem := sheet.overflow(header.row, row):
            problems.append(problem)
        else:
            try:
                labels[row] = [read_label(spot, axis) for spot, axis in zip(spots, base.axes, strict=False)]
            except InputError as error:
                problems += [replace(each, place=f"{each.place}, {block.parameter.place}") for each in error.problems]
    return labels
