"""Writes results as a workbook. The path must end in .xlsx; a failure raises InputError and keeps any old file."""

from collections.abc import Sequence

from sequela.base.files import FilePath
from sequela.base.version import __version__
from sequela.documents.workbook import layout
from sequela.documents.workbook.inputs import add_inputs
from sequela.documents.workbook.writing.breakdowns import subgroup_pages, trace_pages
from sequela.documents.workbook.writing.comparison import ComparisonSheets
from sequela.documents.workbook.writing.document import Document
from sequela.documents.workbook.writing.front import write_front
from sequela.documents.workbook.writing.pages import Pages
from sequela.results.findings import Findings
from sequela.study.study import Results, Study


def write_results(results: Results, path: FilePath, analyses: Sequence[Findings] = ()) -> None:
    """The comparison as live formulas, the model's own findings, the analyses, and the inputs behind them all."""
    document, study = Document(path), results.study
    pages = Pages(document, _stamp(study, results.seed, results.version), study.strategy_names)
    if results.outcomes:
        ComparisonSheets(pages, results).write()
        for page in (*trace_pages(results), *subgroup_pages(results)):
            pages.add(page)
    _finish(pages, study, [results.findings, *analyses], results.version)


def write_findings(findings: Findings, path: FilePath, study: Study | None = None) -> None:
    """A sheet for each page, with native charts. With the study, its inputs are included and can be imported."""
    strategies = study.strategy_names if study else ()
    _finish(
        Pages(Document(path), _stamp(study, findings.seed, __version__), strategies), study, [findings], __version__
    )


def _finish(pages: Pages, study: Study | None, all_findings: Sequence[Findings], version: str) -> None:
    seeds = []
    for findings in all_findings:
        pages.stamp = _stamp(study, findings.seed, version)
        for page in findings.pages:
            pages.add(page)
        if findings.pages and findings.seed is not None:
            seeds.append(f"{findings.pages[0].title}: seed {findings.seed}.")
    pages.stamp = _stamp(study, next((each.seed for each in all_findings if each.seed is not None), None), version)
    pages.finish()
    about = [" ".join(seeds) or "Nothing was drawn at random, so there is no seed."]
    if study is not None:
        add_inputs(pages.document, study)
        about += [f"Note: {note}" for note in study.notes]
        about.append(
            "The sheets with blue tabs are results. Those with yellow tabs are the inputs that gave them: "
            "changing one moves no result until this workbook is imported and run again."
        )
    write_front(pages.document, study, about)
    pages.document.save()


def _stamp(study: Study | None, seed: int | None, version: str) -> str:
    inputs = f", inputs {study.input_hash}" if study else ""
    return f"{layout.RESULTS_STAMP} {version}{inputs}, {'no seed' if seed is None else f'seed {seed}'}"
