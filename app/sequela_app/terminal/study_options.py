"""The arguments that name a study and change it, which most commands share."""

import sys
import warnings
from argparse import ArgumentParser, Namespace
from contextlib import redirect_stdout
from pathlib import Path

from sequela import Study, load
from sequela.base.errors import Problem, Problems
from sequela.documents.loading import PartialWorkbookWarning
from sequela.tabular.account import Account
from sequela_app.terminal.file_options import add_file_arguments, answers_from, print_account


def add_study_arguments(parser: ArgumentParser, has_own_file: bool = False) -> None:
    parser.add_argument("study", metavar="STUDY", help="an example's name, a .sequela file or a workbook")
    parser.add_argument("--scenario", metavar="NAME", help="first apply one of the study's named scenarios")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a shared input; KEY[ROW,COLUMN] is a table's cell, and KEY@STRATEGY one strategy's own value; "
        "may be repeated",
    )
    add_people_option(parser, has_own_file)


def add_people_option(parser: ArgumentParser, has_own_file: bool = False) -> None:
    """`--column` and its kin describe the people, unless the command reads a file of its own."""
    parser.add_argument("--people", metavar="FILE", help="simulate the people of this file, in a patient-level study")
    parser.set_defaults(describes_people=not has_own_file)
    if not has_own_file:
        add_file_arguments(parser)


def with_people_from(arguments: Namespace, study: Study) -> Study:
    """How the file was read goes to standard error, so that it stays out of JSON."""
    answers = answers_from(arguments, arguments.people is not None) if arguments.describes_people else {}
    if arguments.people is None:
        return study
    from sequela.study.jobs import with_people

    account = Account(answers)
    study = with_people(study, Path(arguments.people), account)
    with redirect_stdout(sys.stderr):
        print_account(account)
        print()
    return study


def split_setting(setting: str) -> tuple[str, str, str]:
    """At the sign that ends the key. A strategy's name may hold another."""
    return setting.rpartition("=") if "@" in setting.partition("=")[0] else setting.partition("=")


def loaded(name: str) -> Study:
    with warnings.catch_warnings(record=True, action="always", category=PartialWorkbookWarning) as cautions:
        study = load(name)
    for caution in cautions:
        print(f"sequela: {caution.message}", file=sys.stderr)
    return study


def study_from(arguments: Namespace) -> Study:
    study = loaded(arguments.study)
    if arguments.scenario is not None:
        study = study.with_scenario(arguments.scenario)
    study = with_people_from(arguments, study)
    changes: dict[str, str] = {}
    problems = Problems()
    for setting in arguments.set:
        key, equals, value = split_setting(setting)
        if equals:
            # As with any option, a later one replaces an earlier one.
            changes.pop(key, None)
            changes[key] = value
        else:
            problems.append(Problem(f"--set {setting}", "it has no value", "Write it as --set KEY=VALUE."))
    with problems.catching():
        study = study.with_values(changes)
    problems.raise_any()
    return study
