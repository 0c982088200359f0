"""Write a study's inputs as a workbook or a study file."""

from argparse import ArgumentParser, Namespace

from sequela_app.terminal.study_options import add_study_arguments, study_from


def add_arguments(parser: ArgumentParser) -> None:
    add_study_arguments(parser)
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="a name that ends in .xlsx or .sequela")


def run(arguments: Namespace) -> None:
    study = study_from(arguments)
    study.save(arguments.output)
    print(f"Saved {arguments.output}, inputs {study.input_hash}")
