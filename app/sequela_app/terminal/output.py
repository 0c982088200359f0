"""The arguments that say where a command's findings go, and the printing of them."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from sequela import Study, __version__
from sequela.base.errors import InputError, Problem
from sequela.base.files import check_writable
from sequela.results.findings import Findings
from sequela_app.terminal.cautions import print_cautions
from sequela_app.terminal.printing import print_findings, print_json, print_paragraph


def add_json_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object, at full precision")


def add_output_arguments(parser: ArgumentParser, what: str = "also write the results workbook (.xlsx)") -> None:
    add_json_argument(parser)
    parser.add_argument("--details", action="store_true", help="also show the longer tables")
    parser.add_argument("-o", "--output", metavar="FILE", help=what)


def check_output(path: str | None, *suffixes: str, keep: Sequence[str | None] = ()) -> None:
    """Before the work, so that a mistake here does not waste it. The files in `keep` must not be replaced."""
    if path is None:
        return
    if any(each and _is_same_file(each, path) for each in keep):
        raise InputError(Problem(path, "the output would replace a file that it is made from", "Give it another name."))
    if Path(path).suffix.lower() not in suffixes:
        raise InputError(
            Problem(path, "that kind of file cannot be written here", f"End its name with {' or '.join(suffixes)}.")
        )
    check_writable(path)


def _is_same_file(one: str, other: str) -> bool:
    try:
        return Path(one).samefile(other)
    except OSError:
        return False


def show_findings(study: Study, findings: Findings, arguments: Namespace, hints: Sequence[str] = ()) -> None:
    if arguments.json:
        stamp = {"title": study.title, "version": __version__, "input_hash": study.input_hash, "seed": findings.seed}
        print_json({**stamp, "study_notes": study.notes, **findings.fields})
        return
    print(study.title)
    print_findings(findings, everything=arguments.details)
    print()
    print_cautions(study, study.cautions)
    for line in hints:
        print_paragraph(line)
    print(f"Sequela {__version__}, inputs {study.input_hash}" + f", seed {findings.seed}" * (findings.seed is not None))
