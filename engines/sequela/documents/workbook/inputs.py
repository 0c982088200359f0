"""Writes a study as a workbook that can be edited and imported again."""

from sequela.base.errors import InputError, Problem
from sequela.base.files import FilePath
from sequela.documents.workbook import layout
from sequela.documents.workbook.own.writing import write_model
from sequela.documents.workbook.record import Record, record_of
from sequela.documents.workbook.writing.change_lists import write_scenarios, write_strategies
from sequela.documents.workbook.writing.document import HEADER_ROW, Document
from sequela.documents.workbook.writing.front import write_front
from sequela.documents.workbook.writing.input_cells import INPUT_COLOR, DropDowns
from sequela.documents.workbook.writing.input_lists import write_list
from sequela.study.dataset import Dataset
from sequela.study.study import Study
from sequela.tabular import limits

# A cell holds 32,767 characters.
_RECORD_PART_CHARACTERS = 30_000
_SHARE_FOR_DATASETS = 0.95


def write_inputs(study: Study, path: FilePath) -> None:
    """The path must end in .xlsx. A failure raises InputError, and leaves any old file whole."""
    document = Document(path)
    add_inputs(document, study)
    write_front(document, study)
    document.save()


def add_inputs(document: Document, study: Study) -> None:
    _check_size(study)
    earlier_sheets, drop_downs = len(document.contents), DropDowns(document)
    if study.definition:
        write_model(document, study.definition, drop_downs)
    for title in study.inputs.layout:
        write_list(document, study, title, drop_downs)
    write_strategies(document, study, drop_downs)
    write_scenarios(document, study, drop_downs)
    for name, dataset in study.datasets.items():
        _write_dataset(document, name, dataset)
    drop_downs.finish()
    _write_record(document, record_of(study, [tab.name for tab, _ in document.contents[earlier_sheets:]]))


def _check_size(study: Study) -> None:
    """What is written must be within the limit for reading it back."""
    cells = sum(len(each.array) * (len(each.columns) + 1) for each in study.datasets.values())
    if cells > _SHARE_FOR_DATASETS * limits.FILLED_CELLS:
        fault = f"they have {cells:,} numbers, too many for a workbook"
        raise InputError(Problem("The study's data sets", fault, "Keep fewer draws, or save the study as .sequela."))


def _write_dataset(document: Document, name: str, dataset: Dataset) -> None:
    description = "Numbers that are saved with the study, such as a calibration's draws"
    tab = document.tab(f"Data, {name.replace('_', ' ')}", description, f"{description}.", INPUT_COLOR)
    tab.widths([20] * (len(dataset.columns) + 1))
    tab.headings(HEADER_ROW, [layout.DATA_ROW + name, *dataset.columns])
    tab.freeze(HEADER_ROW)
    tab.put_in_bulk(HEADER_ROW + 1, [[number, *numbers] for number, numbers in enumerate(dataset.array.tolist(), 1)])


def _write_record(document: Document, record: Record) -> None:
    tab, text = document.bare_tab("Record"), record.text()
    tab.sheet.hide()
    tab.put_row(0, 0, [layout.RECORD_PART, layout.RECORD_TEXT])
    for part, start in enumerate(range(0, len(text), _RECORD_PART_CHARACTERS), 1):
        tab.put_row(part, 0, [part, text[start : start + _RECORD_PART_CHARACTERS]])
    # These outlast the deletion of any sheet.
    document.book.set_custom_property(layout.VERSION_PROPERTY, str(record.format_version))
    document.book.set_custom_property(layout.EXAMPLE_PROPERTY, record.example)
