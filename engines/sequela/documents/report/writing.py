"""Writes the report."""

from pathlib import Path

from sequela.base.errors import InputError, Problem
from sequela.base.files import FilePath, write_atomically
from sequela.documents.report.content import Section, sections
from sequela.documents.report.gathering import Gathered
from sequela.documents.report.headings import DISCUSSION, METHODS, SUMMARY
from sequela.documents.report.word import WordDocument
from sequela.results.wording import listed


def check_name(path: FilePath) -> None:
    if Path(path).suffix.lower() != ".docx":
        remedy = f'Save it as "{Path(path).stem or "report"}.docx".'
        raise InputError(Problem(str(path) or '""', "a report's name must end in .docx", remedy))


def write_document(gathered: Gathered, path: FilePath) -> Section:
    """Returns what it wrote."""
    check_name(path)
    results, study = gathered.results, gathered.study
    seeds = {each.seed for each in (results.findings, *gathered.findings.values())} - {None}
    stamp = f"Sequela {results.version}, inputs {results.input_hash}" + "".join(f", seed {seed}" for seed in seeds)
    subtitle = f"An economic evaluation of {listed(study.strategy_names)}" if results.outcomes else study.model.title
    document, parts = WordDocument(study.title, subtitle, stamp, study.strategy_names), sections(results, gathered)
    for section in parts:
        document.heading(section.title, section.level)
        for item in section.items:
            document.add(item, lead_in=section.title in (SUMMARY, METHODS, DISCUSSION))
    write_atomically(path, document.content())
    return parts[0]
