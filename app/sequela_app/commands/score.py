"""Give everyone in a file a ten-year cardiovascular risk."""

import gc
from argparse import ArgumentParser, Namespace

from sequela_app.terminal.people_file import add_file_arguments, run_file_job


def add_arguments(parser: ArgumentParser) -> None:
    add_file_arguments(parser, writes="SCORED.csv|.xlsx")


def run(arguments: Namespace) -> None:
    # A large file makes millions of objects and no cycles, and searching them for garbage slows the whole command.
    gc.disable()
    try:
        run_file_job("Score a file", arguments, rows_table="people")
    finally:
        gc.enable()
