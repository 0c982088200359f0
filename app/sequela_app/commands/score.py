"""Give everyone in a file a ten-year cardiovascular risk."""

import gc
from argparse import ArgumentParser, Namespace

from sequela_app.terminal.file_job import add_people_arguments, run_file_job


def add_arguments(parser: ArgumentParser) -> None:
    add_people_arguments(parser, writes=".csv or .xlsx")


def run(arguments: Namespace) -> None:
    # A large file makes millions of objects and no cycles, and searching them for garbage slows the whole command.
    gc.disable()
    try:
        run_file_job("Score a file", "cvd-risk", arguments, rows_table="people")
    finally:
        gc.enable()
