"""Reads workbooks and CSV files into studies.

Nothing here changes a study. Each function returns an `Import` to be looked at and then accepted, by using its
`study`, or raises InputError with every problem and its cell.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path

from sequela.base.errors import InputError, Problem, in_a_command
from sequela.base.files import FilePath
from sequela.base.frozen import FrozenMap
from sequela.documents.workbook import layout
from sequela.documents.workbook.changes import DEFINITION, Change, Differences
from sequela.documents.workbook.exported import fingerprint, unpacked
from sequela.documents.workbook.merging import Merge
from sequela.documents.workbook.one_table import alone, gather_table, with_own_table
from sequela.documents.workbook.own.reader import holds_a_model
from sequela.documents.workbook.own.reading import read_model
from sequela.documents.workbook.price_years import with_price_years
from sequela.documents.workbook.reading.assembly import assembled, left_alone
from sequela.documents.workbook.reading.change_lists import read_changes
from sequela.documents.workbook.reading.datasets import read_dataset
from sequela.documents.workbook.reading.gathered import Gathered
from sequela.documents.workbook.reading.lines import looks_like_key
from sequela.documents.workbook.reading.list_columns import TEMPLATE as LIST_TEMPLATE
from sequela.documents.workbook.reading.list_columns import list_headings
from sequela.documents.workbook.reading.lists import read_list
from sequela.documents.workbook.reading.record import read_record
from sequela.documents.workbook.reading.tables import read_tables
from sequela.documents.workbook.reading.title import read_title
from sequela.documents.workbook.record import Record
from sequela.parameters.axes import Option
from sequela.parameters.text import folded
from sequela.results.caution import Caution
from sequela.study.building import FIRST_EXAMPLE, new_study
from sequela.study.cautions.gathering import change_cautions
from sequela.study.examples import example_names, load_example
from sequela.study.study import Study
from sequela.tabular.account import Account
from sequela.tabular.book import Book, read_book
from sequela.tabular.finding import book_of
from sequela.tabular.sheet import Sheet
from sequela.tabular.tables.reading import template_of

BRING_IN, EDITS, ALL = "bring_in", "edits", "everything"


@dataclass(frozen=True)
class Import:
    study: Study
    """With every change applied but the conflicts."""
    changes: tuple[Change, ...]
    left_alone: tuple[str, ...]
    """The parts of the study that the file does not cover, a line each."""
    notes: tuple[str, ...]
    """What the file holds that was not read, or was converted, a sentence each."""
    onto: Study
    kept_edits: tuple[Change, ...] = ()
    """What has been changed in the study since the workbook was exported, and stays so."""
    merge: Merge | None = field(default=None, repr=False, compare=False)

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        """About changes that move no result, or that make the comparison misleading. The model is run to find them."""
        return change_cautions(self.onto, self.study)

    def study_with(self, chosen: Iterable[Change]) -> Study:
        """With just these changes, and any that go with them, as a cost's price year does."""
        assert self.merge is not None
        return self.merge.study_with(dict.fromkeys(change.part for change in chosen))


def import_workbook(study: Study, path: FilePath, account: Account | None = None) -> Import:
    """Apply a workbook, whole or partial, or any workbook or CSV file with columns of keys and values.

    Of a workbook that records its export, only what was changed in it since is applied.
    """
    account = account or Account()
    account.template = LIST_TEMPLATE
    book = book_of(path, account, skip=_holds_results)
    record = read_record(book)
    example = _example(book, record)
    if example is not None and example.model.name != study.model.name:
        fault = f"it holds inputs of the {example.model.title}, but the study is of the {study.model.title}"
        raise InputError(Problem(book.file, fault, "Open it as a study of its own."))
    account.template = () if example else account.template
    base = _base(study, book, record, account)
    is_whole = example is not None or (study.definition is not None and holds_a_model(book))
    read, gathered = _import(base, book, record, headings={} if is_whole else list_headings(book, account))
    stated = [] if is_whole else [address for owner, address in gathered.spots if owner == layout.SHARED]
    theirs = with_price_years(base, read.study, stated, account)
    merge = Merge(study, theirs, base, record.dataset_fingerprints if record and base is not study else None)
    return _merged(merge, read, gathered, account)


def _base(study: Study, book: Book, record: Record | None, account: Account) -> Study:
    """What the file's changes are measured against."""
    if record is None or not record.exported or record.example != study.example:
        return study
    exported = unpacked(record.exported, book.file, study)
    prints = {name: fingerprint(dataset) for name, dataset in study.datasets.items()}
    if exported == study and prints == record.dataset_fingerprints:
        return study
    # An example as it comes has no edits to keep, and the workbook was not exported from it.
    suggestion = ALL if study == load_example(study.example) else EDITS
    options = (Option(EDITS, "Only what was changed in the workbook"), Option(ALL, "Everything that differs"))
    return exported if account.ask(BRING_IN, "Bring in", options, suggestion) == EDITS else study


def _merged(merge: Merge, read: Import, gathered: Gathered, account: Account) -> Import:
    changes = merge.changes(gathered.spots, [each for each in read.changes if each.part == DEFINITION])
    account.notes[:0] = read.notes
    for each in merge.homeless():
        account.note(
            f"The workbook changes {each.input} from {each.old} to {each.new}, which cannot be brought in, since that "
            "input has been renamed, removed or reshaped in the study. Enter it by hand if it still applies."
        )
    account.check_answers()
    try:
        study = merge.study_with(dict.fromkeys(each.part for each in changes if not each.is_conflict))
    except InputError as error:
        account.note(f"The workbook's changes and the study's later edits do not fit together. {error.problems[0]}")
        study, changes = merge.study_with(()), [replace(each, is_conflict=True) for each in changes]
    return Import(
        study, tuple(changes), read.left_alone, tuple(account.notes), merge.original, tuple(merge.later_edits()), merge
    )


def open_workbook(path: FilePath) -> Import:
    """A workbook as a study of its own: it is imported onto the example that it began as."""
    book = read_book(path, skip=_holds_results)
    record = read_record(book)
    example = _example(book, record)
    if record is None and holds_a_model(book):
        example = new_study(Path(path).stem, example=example.example if example else FIRST_EXAMPLE)
    example = _own_model(book, record, example) or example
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
    example = replace(example, has_older_defaults=record is None or record.has_older_defaults)
    opened = _import(example, book, record, later if record else ())[0]
    lost = "The findings of the study's analyses, which only a .sequela file keeps. Run them again"
    return replace(opened, left_alone=(*opened.left_alone, lost)) if record and record.findings else opened


def import_table(
    study: Study,
    key: str,
    path: FilePath,
    sheet: str | None = None,
    strategy: str | None = None,
    account: Account | None = None,
) -> Import:
    """Read one table from a file in any layout, into the shared inputs or into one strategy."""
    parameter, account = study.inputs.find(key), account or Account()
    if not parameter.axes:
        raise InputError(Problem(parameter.place, "it is not a table", "Choose an input that is one."))
    gathered = Gathered(study if strategy is None else alone(study, strategy))
    account.answers = {**account.answers, **({"sheet": sheet} if sheet else {})}
    account.template = template_of(parameter, gathered.study.values.table(parameter.key))
    book = book_of(path, account, skip=_holds_results)
    rest = gather_table(gathered, book, parameter, _example(book, read_record(book)) is not None, account)
    new = assembled(gathered)
    gathered.spots.pop((layout.SHARED, parameter.key), None)  # a cell that the file does not give is in no place
    if strategy is None:
        new = with_price_years(study, new, (), account)
    else:
        new = replace(
            with_own_table(study, strategy, parameter.key, new.values.table(parameter.key)), sources=new.sources
        )
        gathered.spots = {((layout.STRATEGY, strategy), at): spot for (_, at), spot in gathered.spots.items()}
    return _merged(
        Merge(study, new, study), Import(new, (), tuple(rest), tuple(gathered.notes), study), gathered, account
    )


def _example(book: Book, record: Record | None) -> Study | None:
    name = record.example if record else book.properties.get(layout.EXAMPLE_PROPERTY)
    if name is not None and name not in example_names():
        fault = f'it is based on "{name}", which this Sequela does not have'
        raise InputError(Problem(book.file, fault, "Open it in a newer Sequela. It has not been changed."))
    return None if name is None else load_example(name)


def _own_model(book: Book, record: Record | None, study: Study | None) -> Study | None:
    """The study of a user's own model as it was exported, which no example could supply."""
    is_own = study is not None and study.definition is not None
    return unpacked(record.exported, book.file, study) if record and record.exported and study and is_own else None


def _import(
    study: Study, book: Book, record: Record | None, later: Collection[str] = (), headings: dict[str, str] | None = None
) -> tuple[Import, Gathered]:
    exported = _own_model(book, record, study)
    onto, model = study, read_model(study, book, exported.definition if exported else None)
    study, book = model.study, model.rest
    gathered = Gathered(study, record, list_headings={**model.headings, **(headings or {})})
    gathered.notes += model.notes
    # Tables come first, since the lists refer to them and to their bands.
    readers: list[Callable[[Gathered, Sheet], bool]] = [read_tables, read_list]
    readers += [partial(read_changes, kind=kind) for kind in (layout.STRATEGY, layout.SCENARIO)]
    if record:
        readers += [partial(read_dataset, record=record, name=name) for name in record.dataset_columns]
    used = _read(gathered, book.sheets, readers)
    if not used and not model.has_sheets:
        command = in_a_command("--column key=HEADING --column value=HEADING, or --table KEY")
        remedy = f"Choose its columns of keys and values, or import it as one table{command}."
        raise InputError(Problem(book.file, "it holds no inputs that Sequela recognizes", remedy))
    others = [sheet for sheet in book.sheets if sheet not in used]
    if example := _example(book, record):
        used |= _read(gathered, others, [partial(read_title, example=example.example)])
    _account_for(gathered, [sheet for sheet in others if sheet not in used])
    for key, _ in set(gathered.uncertainty.items()) & set(model.outdated):
        gathered.uncertainty[key] = study.uncertainty_of(key)
    new = assembled(gathered)
    changes = (*model.changes, *Differences(study, new, gathered.spots))
    return Import(new, changes, tuple(left_alone(gathered, new, later)), tuple(gathered.notes), onto), gathered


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
