"""Refit the risk score to your follow-up data, and cross-validate it."""

from argparse import ArgumentParser, Namespace

from sequela_app.terminal.file_job import add_people_arguments, run_file_job


def add_arguments(parser: ArgumentParser) -> None:
    add_people_arguments(parser, saves="the new score")


def run(arguments: Namespace) -> None:
    run_file_job("Refit the score", "cvd-risk", arguments)
