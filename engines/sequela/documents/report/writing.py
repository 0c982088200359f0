"""Writes the report."""

from pathlib import Path

from sequela.base.errors import InputError, Problem
from sequela.base.files import FilePath, write_atomically
from sequela.documents.report.content import Report, report
from sequela.documents.report.gathering import Gathered
from sequela.documents.report.word import WordDocument
from sequela.results.wording import listed


def check_name(path: FilePath) -> None:
    if Path(path).suffix.lower() != ".docx":
        remedy = f'Save it as "{Path(path).stem or "report"}.docx".'
        raise InputError(Problem(str(path) or '""', "a report's name must end in .docx", remedy))


def write_document(gathered: Gathered, path: FilePath) -> Report:
    """Returns what it wrote."""
    check_name(path)
    results, study, parts = gathered.results, gathered.study, report(gathered)
    seeds = sorted({each.seed for each in (results.findings, *gathered.findings.values()) if each.seed is not None})
    stamp = f"Sequela {results.version}, inputs {results.input_hash}"
    stamp += f", seed{'s' * (len(seeds) > 1)} {listed([str(seed) for seed in seeds])}" if seeds else ""
    document = WordDocument(study.title, stamp, study.strategy_names)
    for item in parts.brief.contents:
        document.add(item)
    for sections, prefix in ((parts.main, ""), (parts.appendix, "Appendix ")):
        chapters = 0
        for section in sections:
            chapters += section.level == 1
            number = f"{prefix}{chr(ord('A') + chapters - 1) if prefix else chapters}. " * (section.level == 1)
            document.heading(number + section.title, section.level, begins_a_page=section is sections[0])
            for item in section.contents:
                document.add(item)
    write_atomically(path, document.content())
    return parts
