"""The arguments that name a study and change it, which most commands share."""

import sys
import warnings
from argparse import ArgumentParser, Namespace

from sequela import Study, load
from sequela.base.errors import Problem, Problems
from sequela.documents.loading import PartialWorkbookWarning


def add_study_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("study", metavar="STUDY", help="an example's name, a .sequela file or a workbook")
    parser.add_argument("--scenario", metavar="NAME", help="first apply one of the study's named scenarios")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a shared input, or a table's cell as KEY[ROW,COLUMN]=VALUE; may be repeated",
    )


def study_from(arguments: Namespace) -> Study:
    with warnings.catch_warnings(record=True, action="always", category=PartialWorkbookWarning) as cautions:
        study = load(arguments.study)
    for caution in cautions:
        print(f"sequela: {caution.message}", file=sys.stderr)
    if arguments.scenario is not None:
        study = study.with_scenario(arguments.scenario)
    changes: dict[str, str] = {}
    problems = Problems()
    for setting in arguments.set:
        key, equals, value = setting.partition("=")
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
