"""What the report says, and in what order: a brief, a main text of at most ten pages, and an appendix."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from sequela.decision.declared import REPORT
from sequela.decision.uncertain import uncertain_inputs
from sequela.documents.report import critique, evidence, inputs, methods
from sequela.documents.report.brief import brief
from sequela.documents.report.cheers import checklist
from sequela.documents.report.gathering import Gathered
from sequela.documents.report.headings import ASSUMED, CHECKLIST, FURTHER, PUBLISHED, SPREADS
from sequela.documents.report.outline import Item, Section, Spare, Text, fitted
from sequela.documents.report.reading import sentences
from sequela.results.findings import DataTable
from sequela.study.study import Study

MAIN_PAGES = 9.6
"""Of ten, since lengths are only estimated."""


@dataclass(frozen=True)
class Report:
    brief: Section
    main: Sequence[Section]
    appendix: Sequence[Section]


def report(gathered: Gathered) -> Report:
    results, study = gathered.results, gathered.study
    editor = _Editor(study)
    opening = editor.edited(brief(gathered))
    editor.leave_out(each for item in opening.contents if isinstance(item, Text) for each in sentences(item.text))
    drafts = [
        *([methods.problem(results)] if results.outcomes else []),
        methods.author_notes(results),
        *methods.methods(gathered),
        *evidence.base_case(results),
        *evidence.uncertainty(gathered),
        *evidence.consequences(gathered),
        critique.validation(results),
        *critique.limitations(gathered),
    ]
    main, moved = fitted([editor.edited(each) for each in drafts], MAIN_PAGES)
    if REPORT.settings_in(study)["appendix"] == "no":
        closing = "The results workbook has further tables and figures, and every input with its source."
        return Report(opening, _with_contents([*main, Section("Further material", [closing])]), [])
    appendix = [Section(FURTHER, moved), *map(editor.edited, [*_inputs(gathered), *_checklist(gathered)])]
    return Report(opening, _with_contents(main), _with_contents(appendix))


class _Editor:
    """Says nothing twice, names no input by its key, and gives amounts in the study's currency."""

    def __init__(self, study: Study) -> None:
        self._study, self._without_keys = study, study.inputs.without_keys
        self._said: set[str] = set()
        self._shown: list[Item] = []
        self._unwanted: set[str] = set()

    def leave_out(self, unwanted: Iterable[str]) -> None:
        """These sentences, from any later paragraph."""
        self._unwanted.update(unwanted)

    def edited(self, section: Section) -> Section:
        items: list[Item | Spare] = []
        for each in section.items:
            kept = [
                self._worded(item) for item in (each.items if isinstance(each, Spare) else [each]) if self._is_new(item)
            ]
            items += [replace(each, items=kept)] if isinstance(each, Spare) and kept else kept
        return replace(section, items=items)

    def _is_new(self, item: Item) -> bool:
        if not isinstance(item, str | Text):
            self._shown.append(item)
            return sum(each is item for each in self._shown) == 1
        words = (item.text or item.lead if isinstance(item, Text) else item).strip()
        is_new = bool(words) and words not in self._said
        self._said.add(words)
        return is_new

    def _worded(self, item: Item) -> Item:
        if isinstance(item, str):
            return self._without_keys(" ".join(each for each in sentences(item) if each not in self._unwanted))
        if isinstance(item, Text):
            return replace(item, text=self._without_keys(item.text))
        if isinstance(item, DataTable):
            rows = [[self._without_keys(each) if isinstance(each, str) else each for each in row] for row in item.rows]
            return self._study.terms.priced(replace(item, rows=rows))
        return item


def _with_contents(sections: Sequence[Section]) -> list[Section]:
    """Without the headings that have nothing under them."""
    kept: list[Section] = []
    for section in reversed(sections):
        if section.items or (kept and kept[0].level > section.level):
            kept.insert(0, section)
    return kept


def _inputs(gathered: Gathered) -> list[Section]:
    study = gathered.study
    assumed, published = (inputs.defaults_table(study, assumed) for assumed in (True, False))
    parts = [Section(ASSUMED, [assumed] * bool(assumed.rows)), Section(PUBLISHED, [published] * bool(published.rows))]
    if not gathered.uses_distributions:
        return parts
    table = uncertain_inputs(study).table()
    # To fit on the page, the keys are left out and the status goes with the source.
    label, _, *middle, _, last = table.columns
    rows = [
        [name, *numbers, f"{source} ({status})" if source else status]
        for name, _, *numbers, status, source in table.rows
    ]
    return [*parts, Section(SPREADS, [replace(table, columns=[label, *middle, last], rows=rows)])]


def _checklist(gathered: Gathered) -> list[Section]:
    introduction = (
        "CHEERS 2022 is the reporting standard for economic evaluations (Husereau et al. 2022). What is highlighted is "
        "for the author to write."
    )
    return [Section(CHECKLIST, [introduction, checklist(gathered)])] if gathered.results.outcomes else []
