"""The "Read me" sheet."""

from collections.abc import Sequence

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


def write_front(document: Document, study: Study | None, about_results: Sequence[str] = ()) -> None:
    """Call it last, since it lists the other sheets."""
    tab = document.front
    tab.widths([34, 96])
    tab.put(0, 0, "Sequela results" if about_results else "Sequela inputs", TITLE)
    tab.put(1, 0, f"Written by Sequela {__version__}", QUIET)
    row = 3
    if study is not None:
        document.book.set_properties({"title": study.title[:255] if study.title.isprintable() else ""})
        tab.put(row, 0, layout.TITLE, BOLD)
        tab.put(row, 1, study.title if study.title.strip() else layout.NO_TITLE, EDITABLE)
        facts = {"Model": study.model.title, layout.EXAMPLE: study.example, "Input hash at export": study.input_hash}
        for label, fact in facts.items():
            row += 1
            tab.put(row, 0, label, BOLD)
            tab.put(row, 1, fact)
        row += 2
    for paragraph in (*about_results, *(_ADVICE if study is not None else ())):
        tab.paragraph(row, paragraph, 1)
        row += 1
    tab.put(row + 1, 0, "Contents", SUBTITLE)
    for line, (listed, description) in enumerate(document.contents, row + 2):
        tab.link(line, 0, listed.name, listed.reference(0, 0))
        tab.put(line, 1, description, WRAPPED)
