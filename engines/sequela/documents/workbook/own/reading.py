"""Reads a user's own model from a workbook that Sequela wrote, or one that was built from nothing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from sequela.base.errors import InputError, Problem
from sequela.documents.workbook.changes import Change
from sequela.documents.workbook.own.changes import model_changes
from sequela.documents.workbook.own.reader import OTHER_HEADINGS, DefinitionReader
from sequela.parameters.uncertainty import Uncertainty
from sequela.study.building import with_definition
from sequela.study.own.declaring import schema_of
from sequela.study.own.definition import Definition
from sequela.study.study import Study
from sequela.tabular.book import Book


@dataclass(frozen=True)
class ReadModel:
    study: Study
    """With the workbook's definition. Its values, distributions and strategies are still to be read."""
    rest: Book
    """Without the sheets that held the definition."""
    has_sheets: bool = False
    changes: Sequence[Change] = ()
    outdated: Sequence[tuple[str, Uncertainty | None]] = ()
    """Distributions that a new covariance has replaced, and that the lists of inputs may still show."""
    headings: Mapping[str, str] = field(default_factory=dict)
    """Other headings that its lists of inputs may have."""
    notes: Sequence[str] = ()


def read_model(study: Study, book: Book, exported: Definition | None) -> ReadModel:
    """A part whose sheet is missing stays as the study has it. `exported` declares the workbook's inputs."""
    if study.definition is None:
        return ReadModel(study, book)
    reader = DefinitionReader(study.definition, book, exported)
    try:
        definition = reader.definition()
        new = study if definition == study.definition else with_definition(study, definition)
    except InputError as error:
        places = ((reader.places.get(_address(each)), each) for each in error.problems)
        raise InputError(*(replace(each, place=f"{at}, {each.place}") if at else each for at, each in places)) from None
    rest = replace(book, sheets=[each for each in book.sheets if each not in reader.used])
    changes = model_changes(study.definition, definition, reader.places)
    declared = schema_of(exported, study.inputs) if exported and exported.joint != definition.joint else new.inputs
    outdated = [
        (key, each.uncertainty)
        for key, each in declared.items()
        if key in new.inputs and each.uncertainty != new.inputs[key].uncertainty
    ]
    return ReadModel(new, rest, bool(reader.used), changes, outdated, {} if exported else OTHER_HEADINGS, reader.notes)


def _address(problem: Problem) -> str:
    is_node = problem.address.startswith("node:")
    return problem.address if is_node else f"name:{problem.address.removeprefix('name:').lower()}"
