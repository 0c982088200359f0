"""Validate the risk score on your follow-up data."""

from argparse import ArgumentParser, Namespace

from sequela_app.terminal.file_job import add_people_arguments, run_file_job


def add_arguments(parser: ArgumentParser) -> None:
    add_people_arguments(parser)


def run(arguments: Namespace) -> None:
    run_file_job("Validate the score", "cvd-risk", arguments)
