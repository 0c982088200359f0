"""Refit the risk score to your follow-up data, and cross-validate it."""

from argparse import ArgumentParser, Namespace

from sequela_app.terminal.people_file import add_file_arguments, run_file_job


def add_arguments(parser: ArgumentParser) -> None:
    add_file_arguments(parser, changes_study=True)


def run(arguments: Namespace) -> None:
    run_file_job("Refit the score", arguments)
