"""Fit the diabetes trend model to its surveys, or to your own."""

from argparse import ArgumentParser, Namespace

from sequela_app.terminal.file_job import add_job_arguments, run_file_job
from sequela_app.terminal.study_options import add_study_arguments


def add_arguments(parser: ArgumentParser) -> None:
    add_study_arguments(parser, has_own_file=True)
    parser.add_argument("--cross-validate", action="store_true", help="first choose the penalty by cross-validation")
    parser.add_argument(
        "--surveys", dest="file", metavar="FILE", help="your own estimates, in a CSV file or a workbook"
    )
    add_job_arguments(parser, saves="its new fit")


def run(arguments: Namespace) -> None:
    title = "Fit the model" if arguments.file is None else "Fit your own surveys"
    run_file_job("Choose the penalty" if arguments.cross_validate else title, "diabetes-trends", arguments)
