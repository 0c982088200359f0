"""Recompute our results beside the published ones."""

from argparse import ArgumentParser, Namespace

from sequela.study.validation import validation_findings
from sequela_app.terminal.output import add_json_argument
from sequela_app.terminal.printing import print_findings, print_json
from sequela_app.terminal.progress import terminal_progress


def add_arguments(parser: ArgumentParser) -> None:
    add_json_argument(parser)


def run(arguments: Namespace) -> None:
    with terminal_progress() as progress:
        findings = validation_findings(progress)
    if arguments.json:
        print_json(dict(findings.fields))
    else:
        print_findings(findings)
