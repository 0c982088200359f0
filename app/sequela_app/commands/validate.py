"""Recompute our results beside the published ones."""

from argparse import ArgumentParser, Namespace

from sequela.validation import validation_findings
from sequela_app.terminal.printing import print_findings, print_json
from sequela_app.terminal.progress import terminal_progress


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object, at full precision")


def run(arguments: Namespace) -> None:
    with terminal_progress() as progress:
        findings = validation_findings(progress)
    if arguments.json:
        print_json(dict(findings.fields))
    else:
        print_findings(findings)
