"""Show what differs between two studies, and what each change contributes."""

from argparse import ArgumentParser, Namespace

from sequela import __version__
from sequela_app.terminal.output import add_output_arguments, check_output
from sequela_app.terminal.printing import print_findings, print_json
from sequela_app.terminal.progress import terminal_progress
from sequela_app.terminal.study_options import loaded


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("first", metavar="STUDY", help="an example's name, a .sequela file or a workbook")
    parser.add_argument("second", metavar="STUDY", help="the study that is set against it")
    add_output_arguments(parser, "also write the comparison as a workbook (.xlsx)")


def run(arguments: Namespace) -> None:
    from sequela.decision.comparing.findings import compare_studies

    first, second = loaded(arguments.first), loaded(arguments.second)
    check_output(arguments.output, ".xlsx", keep=[arguments.first, arguments.second])
    with terminal_progress() as progress:
        findings = compare_studies(first, second, progress)
    if arguments.output is not None:
        from sequela.documents.workbook.results import write_findings

        write_findings(findings, arguments.output)
    if arguments.json:
        print_json({"version": __version__, **findings.fields})
    else:
        print(f"{arguments.first} against {arguments.second}")
        print_findings(findings, everything=arguments.details)
