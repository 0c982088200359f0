"""Writes results as a workbook. The path must end in .xlsx; a failure raises InputError and keeps any old file."""

from collections.abc import Mapping, Sequence

from sequela.base.files import FilePath
from sequela.base.version import __version__
from sequela.decision import keeping
from sequela.decision.declared import PSA
from sequela.decision.probabilistic.draws import Draws
from sequela.decision.probabilistic.exchange import draws_page
from sequela.decision.settings import Analysis
from sequela.documents.workbook import layout
from sequela.documents.workbook.inputs import add_inputs
from sequela.documents.workbook.writing.breakdowns import subgroup_pages, trace_pages
from sequela.documents.workbook.writing.comparison import ComparisonSheets
from sequela.documents.workbook.writing.document import Document
from sequela.documents.workbook.writing.front import Group, write_contents_page
from sequela.documents.workbook.writing.pages import Pages
from sequela.results.findings import Findings
from sequela.study.conclusion import conclusion
from sequela.study.study import Results, Study

_FRONT = "Contents"
_SHEET_NAMES = {"one-way": "One-way sensitivity", "two-way": "Two-way sensitivity", "psa": "Probabilistic sensitivity"}
"""For those whose titles are too long for a tab."""


def write_results(
    results: Results,
    path: FilePath,
    further: Sequence[Findings] = (),
    draws: Draws | None = None,
    left_out: Mapping[str, str] | None = None,
) -> None:
    """The comparison as live formulas, the analyses that are kept and current, any `further` findings, and the inputs.

    The contents name every analysis that is not there. `left_out` adds to those: a reason by each title.
    """
    document, study = Document(path, _FRONT), results.study
    pages = Pages(document, _stamp(study, results.seed, results.version), study.strategy_names)
    opening = [conclusion(results, keeping.chances(study))] if results.outcomes else []
    if results.outcomes:
        ComparisonSheets(pages, results, opening[0]).write()
        trial = [results.trial.page(results.trial.usual_years)] if results.trial.longest_years else []
        for page in (*trial, *trace_pages(results), *subgroup_pages(results)):
            pages.add(page)
    for page in _in_words(results.findings, study).pages:
        pages.add(page)
    groups, missing = [("Results", 0), ("Analyses", len(document.contents))], {}
    seeds = {"The results": results.seed}
    for analysis in keeping.analyses_of(study) if results.outcomes else ():
        title = keeping.full_title(study, analysis)
        if (findings := keeping.current_findings(study, analysis)) is None:
            missing[title] = keeping.why_not_current(study, analysis)
            continue
        pages.stamp, seeds[analysis.title] = _stamp(study, findings.seed, results.version), findings.seed
        description = " and ".join(keeping.varied(study, analysis)) or _question(analysis)
        name = _SHEET_NAMES.get(analysis.kind, analysis.title)
        pages.add_together(title, _in_words(study.terms.priced(findings), study).pages, description, name)
    for findings in further:
        pages.stamp = _stamp(study, findings.seed, results.version)
        for page in _in_words(findings, study).pages:
            pages.add(page)
            seeds[findings.pages[0].title] = findings.seed
    if draws := draws or (keeping.kept_draws(study) if keeping.current_findings(study, PSA) else None):
        pages.stamp = _stamp(study, draws.seed, results.version)
        pages.add_together("Draws", [draws_page(draws)], "Every draw's costs, effects and inputs")
    _finish(pages, study, opening, groups, {**missing, **(left_out or {})}, seeds)


def write_findings(findings: Findings, path: FilePath, study: Study | None = None) -> None:
    """A sheet for each page, with native charts. With the study, its inputs are included and can be imported."""
    strategies = study.strategy_names if study else ()
    pages = Pages(Document(path, _FRONT), _stamp(study, findings.seed, __version__), strategies)
    for page in _in_words(findings, study).pages:
        pages.add(page)
    _finish(pages, study, [], [("Results", 0)], {}, {"The results": findings.seed})


def _finish(
    pages: Pages,
    study: Study | None,
    opening: Sequence[str],
    groups: list[Group],
    left_out: Mapping[str, str],
    seeds: Mapping[str, int | None],
) -> None:
    document, drawn = pages.document, {title: seed for title, seed in seeds.items() if seed is not None}
    groups.append(("Behind the charts", len(document.contents)))
    pages.stamp = _stamp(study, next(iter(drawn.values()), None), __version__)
    pages.finish()
    closing = [
        " ".join(f"{title}: seed {seed}." for title, seed in drawn.items())
        or "Nothing was drawn at random, so there is no seed."
    ]
    if study is not None:
        groups.append(("Inputs", len(document.contents)))
        add_inputs(document, study)
        # A comparison's cautions are on its summary.
        closing += [f"Note: {each.in_words}" for each in study.cautions if not opening]
        closing.append(
            "The sheets with blue tabs are results. Those with yellow tabs are the inputs that gave them: "
            "changing one moves no result until this workbook is imported and run again."
        )
    write_contents_page(document, study, opening, groups, left_out, closing)
    document.save()


def _in_words(findings: Findings, study: Study | None) -> Findings:
    return findings.reworded(study.inputs.without_keys) if study else findings


def _question(analysis: Analysis) -> str:
    return "".join(analysis.help.partition("?")[:2])


def _stamp(study: Study | None, seed: int | None, version: str) -> str:
    inputs = f", inputs {study.input_hash}" if study else ""
    return f"{layout.RESULTS_STAMP} {version}{inputs}, {'no seed' if seed is None else f'seed {seed}'}"
