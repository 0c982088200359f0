"""Recalibrate the risk score's baseline to your follow-up data."""

from argparse import ArgumentParser, Namespace

from sequela_app.terminal.file_job import add_people_arguments, run_file_job


def add_arguments(parser: ArgumentParser) -> None:
    add_people_arguments(parser, saves="the new score")


def run(arguments: Namespace) -> None:
    run_file_job("Recalibrate the score", "cvd-risk", arguments)
