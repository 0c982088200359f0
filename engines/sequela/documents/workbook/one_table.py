"""Reads one table of a study from a file."""

from dataclasses import replace

from sequela.base.errors import InputError, Problem, in_a_command
from sequela.base.frozen import FrozenMap
from sequela.documents.workbook import layout
from sequela.documents.workbook.reading.gathered import Gathered
from sequela.documents.workbook.reading.lines import find_lines
from sequela.documents.workbook.reading.tables import keyed_block, read_shared_table
from sequela.parameters.address import cell_address, split_address
from sequela.parameters.axes import Option
from sequela.parameters.declaration import Parameter
from sequela.parameters.schema import differences
from sequela.parameters.table import Table
from sequela.parameters.values import Values
from sequela.study.cautions.partial_tables import STILL_DEFAULT
from sequela.study.strategy import Strategy
from sequela.study.study import Study
from sequela.tabular.account import Account
from sequela.tabular.book import Book
from sequela.tabular.finding import choose_sheet
from sequela.tabular.tables.joins import part_text
from sequela.tabular.tables.reading import TableReading, likeness, read_table


def gather_table(
    gathered: Gathered, book: Book, parameter: Parameter, is_exported: bool, account: Account
) -> list[str]:
    """Returns what the file does not cover, in words."""
    key, current = parameter.key, gathered.study.values.table(parameter.key)
    sheets = book.named(account.answers.get("sheet"))
    lists = (find_lines(sheet, [layout.TABLE_KEY], [layout.STRATEGY, layout.SCENARIO]) for sheet in sheets)
    blocks = [block for lines in lists if lines and (block := keyed_block(Gathered(gathered.study), lines, key))]
    fits = {block.sheet: 99 for block in blocks}
    if not blocks and (not is_exported or len(sheets) == 1):
        fits = {sheet: likeness(sheet, current) for sheet in sheets}
    best = [sheet for sheet, fit in fits.items() if fit == max(fits.values())]
    if len(best) != 1:
        account.ask("sheet", "Sheet", (Option(sheet.name, sheet.name) for sheet in book.sheets))
        could = f"the sheets {'; '.join(sheet.name for sheet in best)} could each be"
        fault = f"{could if any(fits.values()) else 'it has no table for'} {parameter.label}"
        raise InputError(Problem(book.file, fault, f"Choose its sheet{in_a_command('--sheet NAME')}."))
    if blocks:
        read_shared_table(gathered, blocks[0])
        if not gathered.values:
            raise InputError(
                Problem(book.file, f"it has no numbers for {parameter.label}", "Add them below the headings.")
            )
        given = sum("[" in address for address in gathered.values)
        size = Values({key: current, **gathered.values}).table(key).array.size
        return [f"{size - given} of the {size} cells of {parameter.label}"] * (given < size)
    reading = read_table(choose_sheet(book, account, best[0]), parameter, current, account)
    gathered.set_value(key, reading.table, reading.header)
    gathered.spots |= {
        (layout.SHARED, cell_address(key, reading.table, at)): spot for at, spot in reading.spots.items()
    }
    _note_source(gathered, parameter, reading, book.file)
    if not reading.kept.any() or reading.is_linked:
        return []
    kept = part_text(reading.table, reading.kept)
    return [f"{reading.kept.sum():,} of the {reading.kept.size:,} cells of {parameter.label}: {kept}"]


def _note_source(gathered: Gathered, parameter: Parameter, reading: TableReading, file: str) -> None:
    """What is still default is written into the input's source, so that it stays with the study and its report."""
    key, study = parameter.key, gathered.study
    default, current = (
        each.with_bands(reading.table.axes[0].starts) if each.axes[0].is_banded else each
        for each in (study.inputs.defaults.table(key), study.values.table(key))
    )
    earlier, was_partial, _ = study.sources.get(key, "").partition(STILL_DEFAULT)
    is_default = reading.kept & ((current.array == default.array) | (reading.is_linked and bool(was_partial)))
    is_partial = bool(is_default.any()) and (reading.is_curve or reading.is_linked)
    if reading.table == study.values[key] or not (is_partial or was_partial):
        return
    files = earlier.strip() if reading.kept.any() else ""
    source = files if file in files else f"{files} Imported from {file}.".strip()
    if is_partial:
        scaled = ", scaled to meet the file" * reading.is_linked
        source += f" {STILL_DEFAULT} {part_text(reading.table, is_default)}{scaled}."
    gathered.sources[key] = source


def alone(study: Study, strategy: str) -> Study:
    """A study whose shared inputs are this strategy's."""
    values, own = study.values_for(strategy), (Strategy(strategy),)
    return replace(study, values=values, strategies=own, comparator=strategy, own_uncertainty=FrozenMap())


def with_own_table(study: Study, strategy: str, key: str, table: Table) -> Study:
    """As changes to single cells, unless the bands differ or the strategy already replaces the whole table."""
    if table == study.value(key, strategy):
        return study
    changes = study.strategies[study.strategy_names.index(strategy)].changes
    others = {address: value for address, value in changes.items() if split_address(address)[0] != key}
    own = {key: table} if key in changes else differences(study.values, Values({key: table}))
    return study.with_strategy(strategy, {**others, **own})
