"""A workbook's first sheet, which links to all the others."""

from collections.abc import Mapping, Sequence

from sequela.base.version import __version__
from sequela.documents.workbook import layout
from sequela.documents.workbook.writing.document import BOLD, EDITABLE, QUIET, SUBTITLE, TITLE, WRAPPED, Document
from sequela.study.study import Study

_ADVICE = (
    "Change the yellow cells, save as .xlsx, and import the workbook into Sequela. It shows what would change first.",
    f'Say where a new value comes from under "{layout.SOURCE}", in the input\'s row. '
    "That serves for its table, and for a strategy's own value, too.",
    "Formulas are welcome, and so are your own notes, columns and sheets. You may sort, filter, hide and move things. "
    "Keep the headings and the keys, by which the values are found.",
    "Never empty a yellow cell that has a value. To leave an input as the study has it, delete its row or its sheet.",
)


Group = tuple[str, int]
"""A heading in the contents, and how many sheets come before it."""


def write_front(document: Document, study: Study) -> None:
    """Of an inputs workbook. Call it last, since it lists the other sheets."""
    tab = document.front
    row = _write_facts(document, study, "Sequela inputs")
    unheld = (
        "The study has findings of analyses, which a workbook of inputs does not hold. Import it into that study to "
        "keep them: they are then marked as out of date if an input has changed."
    )
    for paragraph in (*_ADVICE, *[unheld] * bool(study.kept)):
        tab.paragraph(row, paragraph, 1)
        row += 1
    _write_contents(document, row + 1, [("Contents", 0)])


def write_contents_page(
    document: Document,
    study: Study | None,
    opening: Sequence[str],
    groups: Sequence[Group],
    left_out: Mapping[str, str],
    closing: Sequence[str],
) -> None:
    """Of a results workbook. `left_out` says why, by each analysis's title. The last group holds any inputs."""
    tab = document.front
    row = _write_facts(document, study, "Sequela results")
    for paragraph in opening:
        tab.paragraph(row, paragraph, 1)
        row += 1
    inputs = groups[-1:] if study else []
    row = _write_contents(document, row + 1, groups[: len(groups) - len(inputs)], inputs[0][1] if inputs else None)
    if left_out:
        tab.put(row, 0, "Not in this workbook", SUBTITLE)
        for line, entry in enumerate(left_out.items(), row + 1):
            tab.put_row(line, 0, entry, WRAPPED)
        row += len(left_out) + 2
    row = _write_contents(document, row, inputs)
    for line, paragraph in enumerate((*closing, *(_ADVICE if study else ())), row):
        tab.paragraph(line, paragraph, 1)


def _write_facts(document: Document, study: Study | None, title: str) -> int:
    """Returns the next free row, as does `_write_contents`."""
    tab = document.front
    tab.widths([34, 96])
    tab.put(0, 0, title, TITLE)
    tab.put(1, 0, f"Written by Sequela {__version__}", QUIET)
    row = 3
    if study is None:
        return row
    document.book.set_properties({"title": study.title[:255] if study.title.isprintable() else ""})
    tab.put(row, 0, layout.TITLE, BOLD)
    tab.put(row, 1, study.title if study.title.strip() else layout.NO_TITLE, EDITABLE)
    row += 1
    tab.put(row, 0, layout.AUTHOR_NOTES, BOLD)
    tab.put(row, 1, study.author_notes or None, EDITABLE, WRAPPED)
    facts = {"Model": study.model.title, layout.EXAMPLE: study.example, "Input hash at export": study.input_hash}
    for label, fact in facts.items():
        row += 1
        tab.put(row, 0, label, BOLD)
        tab.put(row, 1, fact)
    return row + 2


def _write_contents(document: Document, row: int, groups: Sequence[Group], end: int | None = None) -> int:
    tab = document.front
    for (heading, first), last in zip(groups, [*(first for _, first in groups[1:]), end], strict=False):
        if sheets := document.contents[first:last]:
            tab.put(row, 0, heading, SUBTITLE)
            for line, (listed, description) in enumerate(sheets, row + 1):
                tab.link(line, 0, listed.name, listed.reference(0, 0))
                tab.put(line, 1, description, WRAPPED)
            row += len(sheets) + 2
    return row
