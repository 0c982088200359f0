"""The arguments that correct how a user's file is read, which every command that takes one shares."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from sequela.base.errors import InputError, Problem, Problems
from sequela.results.findings import DataTable
from sequela.tabular.account import CODE, ROWS, UNIT, Account
from sequela_app.terminal.printing import print_data, print_paragraph

_OPTIONS = {
    "column": ("FIELD=HEADING", "a field's column, if it is not found"),
    "unit": ("FIELD=UNIT", "a column's unit"),
    "coding": ("FIELD=CODE:MEANING,...", "what a column's entries mean, as in smoker=1:yes,2:no,9:missing"),
    "rows": ("HEADING=ENTRY", "read only these rows, as in State=Georgia"),
}


def add_file_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("how the file is read (each but --sheet may be repeated)")
    group.add_argument("--sheet", metavar="NAME", help="the file's sheet, if it is not found")
    for name, (metavar, meaning) in _OPTIONS.items():
        group.add_argument(f"--{name}", action="append", default=[], metavar=metavar, help=meaning)


def answers_from(arguments: Namespace, has_file: bool = True) -> dict[str, str]:
    answers, problems = {"sheet": arguments.sheet} if arguments.sheet else {}, Problems()
    for option in _OPTIONS:
        for setting in getattr(arguments, option):
            with problems.catching():
                answers.update(_answers(option, setting))
    if answers and not has_file:
        options = "--sheet, --column, --unit, --coding or --rows"
        problems.append(Problem(options, "there is no file for it to describe", "Name one."))
    problems.raise_any()
    return answers


def print_account(account: Account) -> None:
    for item in account.items():
        if isinstance(item, DataTable):
            print_data(item)
            print()
        else:
            print_paragraph(item)


def _answers(option: str, setting: str) -> Iterator[tuple[str, str]]:
    key, _, answer = (part.strip() for part in setting.partition("="))
    codes = [each.rpartition(CODE) for each in answer.split(",")]
    if not answer or (option == "coding" and not all(code and meaning for code, _, meaning in codes)):
        remedy = f"Write it as --{option} {_OPTIONS[option][0]}."
        raise InputError(Problem(f"--{option} {setting}", "it has no value", remedy))
    if option == "coding":
        yield from ((f"{key.lower()}{CODE}{code.strip()}", meaning.strip()) for code, _, meaning in codes)
    else:
        # A strategy keeps the case of its name, as in cost_Drug.
        key = key if key.startswith(("cost_", "effect_")) else key.lower()
        yield key + {"column": "", "unit": UNIT, "rows": ROWS}[option], answer
