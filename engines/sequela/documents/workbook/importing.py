"""Reads workbooks and CSV files into studies.

Nothing here changes a study. Each function returns an `Import` to be looked at and then accepted, by using its
`study`, or raises InputError with every problem and its cell.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from sequela.base.errors import InputError, Problem, in_a_command
from sequela.base.files import FilePath
from sequela.base.frozen import FrozenMap
from sequela.documents.workbook import layout
from sequela.documents.workbook.changes import Change, Differences
from sequela.documents.workbook.reading.assembly import assembled, left_alone
from sequela.documents.workbook.reading.change_lists import read_changes
from sequela.documents.workbook.reading.datasets import read_dataset
from sequela.documents.workbook.reading.gathered import Gathered
from sequela.documents.workbook.reading.lines import find_lines, looks_like_key
from sequela.documents.workbook.reading.lists import read_list
from sequela.documents.workbook.reading.record import read_record
from sequela.documents.workbook.reading.table_header import HeaderFinder
from sequela.documents.workbook.reading.tables import Block, keyed_block, plain_block, read_shared_table, read_tables
from sequela.documents.workbook.reading.title import read_title
from sequela.documents.workbook.record import Record
from sequela.parameters.address import split_address
from sequela.parameters.schema import differences
from sequela.parameters.table import Table
from sequela.parameters.text import folded
from sequela.parameters.values import Values
from sequela.results.caution import Caution
from sequela.study.cautions.gathering import change_cautions
from sequela.study.examples import example_names, load_example
from sequela.study.strategy import Strategy
from sequela.study.study import Study
from sequela.tabular.book import Book, read_book
from sequela.tabular.sheet import Sheet


@dataclass(frozen=True)
class Import:
    study: Study
    """With everything applied."""
    changes: tuple[Change, ...]
    """Empty exactly when `study` equals the study that was imported onto."""
    left_alone: tuple[str, ...]
    """The parts of the study that the file does not cover, a line each."""
    notes: tuple[str, ...]
    """What the file holds that was not read, a sentence each."""
    onto: Study

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        """About changes that move no result, or that make the comparison misleading. The model is run to find them."""
        return change_cautions(self.onto, self.study)


def import_workbook(study: Study, path: FilePath) -> Import:
    """Apply a workbook, whole or partial, or any workbook or CSV file with columns headed Key and Value."""
    book = read_book(path, skip=_holds_results)
    record = read_record(book)
    example = _example(book, record)
    if example is not None and example.model.name != study.model.name:
        fault = f"it holds inputs of the {example.model.title}, but the study is of the {study.model.title}"
        raise InputError(Problem(book.file, fault, "Open it as a study of its own."))
    return _import(study, book, record)


def open_workbook(path: FilePath) -> Import:
    """A workbook as a study of its own: it is imported onto the example that it began as."""
    book = read_book(path, skip=_holds_results)
    record = read_record(book)
    example = _example(book, record)
    if example is None:
        fault = "it is not a study that Sequela wrote, so it does not say which model it is for"
        command = in_a_command("sequela import STUDY FILE")
        remedy = f"If it has columns headed Key and Value, open a study and import it into that{command}."
        raise InputError(Problem(book.file, fault, remedy))
    # Without its record, a workbook may be of any age.
    known = record.added_inputs if record else ()
    later = {key: value for key, value in example.inputs.earlier_values.items() if key not in known}
    held_fixed = {key: None for key in later if example.uncertainty_of(key)}
    example = replace(example.with_values(later), uncertainty=FrozenMap({**example.uncertainty, **held_fixed}))
    opened = _import(example, book, record, later if record else ())
    lost = "The findings of the study's analyses, which only a .sequela file keeps. Run them again"
    return replace(opened, left_alone=(*opened.left_alone, lost)) if record and record.findings else opened


def import_table(
    study: Study, key: str, path: FilePath, sheet: str | None = None, strategy: str | None = None
) -> Import:
    """Read one table from a CSV file or a plain sheet, into the shared inputs or into one strategy.

    Its headings are those on screen, or one column for each axis and one headed Value. Without `sheet`, the one sheet
    that has such headings is used.
    """
    parameter = study.inputs.find(key)
    if not parameter.axes:
        raise InputError(Problem(parameter.place, "it is not a table", "Choose an input that is one."))
    book = read_book(path, skip=_holds_results)
    is_exported, sheets = _example(book, read_record(book)) is not None, book.named(sheet)
    blocks = _blocks(sheets, study, parameter.key, in_own_words=False)
    if not blocks and (sheet is not None or not is_exported):
        blocks = _blocks(sheets, study, parameter.key, in_own_words=True)
    if not blocks or not blocks[0].rows:
        remedy = f"Give it rows under the headings {HeaderFinder(Sheet('', '', {}), parameter).expected()}."
        raise InputError(Problem(book.file, f"it has no table for {parameter.place}", remedy))
    if len(blocks) > 1:
        fault = f"the sheets {'; '.join(block.sheet.name for block in blocks)} could each be {parameter.place}"
        raise InputError(Problem(book.file, fault, "Name the sheet, or save it as a file of its own."))
    gathered = Gathered(study if strategy is None else _alone(study, strategy))
    read_shared_table(gathered, blocks[0])
    if not gathered.values:
        raise InputError(Problem(book.file, f"it has no numbers for {parameter.place}", "Add them below the headings."))
    new = assembled(gathered)
    rest = tuple(line for line in left_alone(gathered, new) if line.endswith(parameter.place))
    if strategy is not None:
        new = _with_own_table(study, strategy, parameter.key, new.values.table(parameter.key))
        gathered.spots = {((layout.STRATEGY, strategy), at): spot for (_, at), spot in gathered.spots.items()}
    return Import(new, tuple(Differences(study, new, gathered.spots)), rest, tuple(gathered.notes), study)


def _alone(study: Study, strategy: str) -> Study:
    """A study whose shared inputs are this strategy's."""
    values, only = study.values_for(strategy), (Strategy(strategy),)
    return replace(study, values=values, strategies=only, comparator=strategy, own_uncertainty=FrozenMap())


def _with_own_table(study: Study, strategy: str, key: str, table: Table) -> Study:
    """As changes to single cells, unless the bands differ or the strategy already replaces the whole table."""
    if table == study.value(key, strategy):
        return study
    changes = study.strategies[study.strategy_names.index(strategy)].changes
    others = {address: value for address, value in changes.items() if split_address(address)[0] != key}
    own = {key: table} if key in changes else differences(study.values, Values({key: table}))
    return study.with_strategy(strategy, {**others, **own})


def _blocks(sheets: Sequence[Sheet], study: Study, key: str, in_own_words: bool) -> list[Block]:
    blocks = []
    for sheet in sheets:
        lines = find_lines(sheet, [layout.TABLE_KEY], [layout.STRATEGY, layout.SCENARIO])
        if lines is not None:
            blocks.append(keyed_block(Gathered(study), lines, key))
        else:
            blocks.append(plain_block(sheet, study.inputs[key], in_own_words))
    return [block for block in blocks if block]


def _example(book: Book, record: Record | None) -> Study | None:
    name = record.example if record else book.properties.get(layout.EXAMPLE_PROPERTY)
    if name is not None and name not in example_names():
        fault = f'it is based on "{name}", which this Sequela does not have'
        raise InputError(Problem(book.file, fault, "Open it in a newer Sequela. It has not been changed."))
    return None if name is None else load_example(name)


def _import(study: Study, book: Book, record: Record | None, later: Collection[str] = ()) -> Import:
    gathered = Gathered(study, record)
    # Tables come first, since the lists refer to them and to their bands.
    readers: list[Callable[[Gathered, Sheet], bool]] = [read_tables, read_list]
    readers += [partial(read_changes, kind=kind) for kind in (layout.STRATEGY, layout.SCENARIO)]
    if record:
        readers += [partial(read_dataset, record=record, name=name) for name in record.dataset_columns]
    used = _read(gathered, book.sheets, readers)
    if not used:
        remedy = f'Give it a column headed "{layout.KEY}" and one headed "{layout.VALUE}", or import it as one table.'
        raise InputError(Problem(book.file, "it holds no inputs that Sequela recognizes", remedy))
    others = [sheet for sheet in book.sheets if sheet not in used]
    if example := _example(book, record):
        used |= _read(gathered, others, [partial(read_title, example=example.example)])
    _account_for(gathered, [sheet for sheet in others if sheet not in used])
    new = assembled(gathered)
    changes = tuple(Differences(study, new, gathered.spots))
    return Import(new, changes, tuple(left_alone(gathered, new, later)), tuple(gathered.notes), study)


def _read(
    gathered: Gathered, sheets: Sequence[Sheet], readers: Sequence[Callable[[Gathered, Sheet], bool]]
) -> set[Sheet]:
    """Returns the sheets on which anything was found."""
    used = set()
    for reader in readers:
        for sheet in sheets:
            is_used = True
            with gathered.problems.catching():
                is_used = reader(gathered, sheet)
            if is_used:
                used.add(sheet)
    return used


def _account_for(gathered: Gathered, unused: Sequence[Sheet]) -> None:
    exported = {folded(name) for name in gathered.record.sheets} if gathered.record else set()
    for sheet in unused:
        if folded(sheet.name) in exported and sheet.rows:
            remedy = "Restore the headings that Sequela wrote, or delete the sheet to leave its inputs as they are."
            gathered.problems.append(Problem(f'Sheet "{sheet.name}"', "its headings are missing", remedy))
        elif sheet.rows and folded(sheet.name) not in ("lists", "record", "read me", "contents"):
            gathered.notes.append(f'Sheet "{sheet.name}" holds no inputs, so it was not read.')
    gathered.notes += [
        f'The table of {key} for "{name}" was not used, since the list of changes does not ask for it.'
        for (_, name), key in gathered.owned_tables
    ]


def _holds_results(head: Sheet) -> bool:
    """An input's source may well quote the stamp, but then the input's key is beside it."""
    stamp = folded(layout.RESULTS_STAMP)
    return any(
        any(folded(text).startswith(stamp) for text in row.values()) and not any(map(looks_like_key, row.values()))
        for row in head.texts.values()
    )
