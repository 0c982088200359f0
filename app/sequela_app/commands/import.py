"""Show what a workbook or a CSV file would change in a study, and save the result."""

# ruff: noqa: N999  (a command takes its name from its module)

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from sequela import Study
from sequela.base.errors import InputError, Problem
from sequela.parameters.address import split_address
from sequela.tabular.account import Account
from sequela_app.terminal.file_options import add_file_arguments, answers_from
from sequela_app.terminal.output import add_json_argument, check_output
from sequela_app.terminal.printing import print_data, print_json, print_paragraph, print_table
from sequela_app.terminal.study_options import add_study_arguments, study_from

if TYPE_CHECKING:
    from sequela.documents.workbook.changes import Change
    from sequela.documents.workbook.importing import Import

_LONGEST_ENTRY, _MOST_CELLS, _FIRST_CELLS = 70, 60, 12


def add_arguments(parser: ArgumentParser) -> None:
    add_study_arguments(parser, has_own_file=True)
    parser.add_argument("file", metavar="FILE", help="a workbook, or a CSV file with columns headed Key and Value")
    parser.add_argument("--table", metavar="KEY", help="read the file as this one table")
    parser.add_argument("--strategy", metavar="NAME", help="with --table, change it for this strategy alone")
    parser.add_argument(
        "--everything", action="store_true", help="take all that differs, and not only what was changed in the workbook"
    )
    parser.add_argument(
        "--conflicts", choices=("study", "workbook"), default="study", help="which wins where both changed one input"
    )
    for name, meaning in (("take", "apply this conflict"), ("skip", "leave out this change")):
        parser.add_argument(f"--{name}", action="append", default=[], metavar="N", help=f"{meaning}, by number or key")
    parser.add_argument(
        "--price-year", action="append", default=[], metavar="[KEY=]YEAR", help="that of one new cost, or of every one"
    )
    parser.add_argument("--template", action="store_true", help="only write FILE, as an empty CSV file to fill in")
    parser.add_argument("--details", action="store_true", help="list every cell of a large table")
    add_file_arguments(parser)
    add_json_argument(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="save the changed study, as .sequela or .xlsx")


def run(arguments: Namespace) -> None:
    from sequela.documents.workbook.importing import import_table, import_workbook

    study, account = study_from(arguments), Account(_answers(arguments))
    if arguments.template:
        _write_template(study, arguments)
        return
    if arguments.table is not None:
        imported = import_table(study, arguments.table, arguments.file, None, arguments.strategy, account)
    elif arguments.sheet is not None or arguments.strategy is not None:
        raise InputError(Problem("--sheet and --strategy", "they apply to a single table", "Add --table KEY."))
    else:
        imported = import_workbook(study, arguments.file, account)
    changes = imported.changes
    taken, skipped = _named(changes, arguments.take), _named(changes, arguments.skip)
    wins = arguments.conflicts == "workbook"
    applied = [each.part not in skipped and (not each.is_conflict or wins or each.part in taken) for each in changes]
    new = imported.study_with(each for each, is_applied in zip(changes, applied, strict=True) if is_applied)
    if arguments.output is not None:
        new.save(arguments.output)
    if arguments.json:
        lists = {
            "changes": [
                _fields(each) | {"applied": is_applied} for each, is_applied in zip(changes, applied, strict=True)
            ],
            "left_alone": imported.left_alone,
            "notes": [*imported.notes, *(each.text for each in imported.cautions)],
            "kept_edits": [
                {"input": each.input, "value": each.new, "address": each.address} for each in imported.kept_edits
            ],
            "columns": account.fields()["columns"],
        }
        print_json({**lists, "input_hash": new.input_hash, "saved": arguments.output})
        return
    _print(imported, applied, account, arguments.details)
    print("Nothing was saved. Add -o FILE to apply it." if arguments.output is None else f"Saved {arguments.output}")


def _answers(arguments: Namespace) -> dict[str, str]:
    from sequela.documents.workbook.importing import ALL, BRING_IN
    from sequela.documents.workbook.price_years import EVERY_COST

    answers = answers_from(arguments) | ({BRING_IN: ALL} if arguments.everything else {})
    for key, _, year in (each.rpartition("=") for each in arguments.price_year):
        answers[f"{key.strip().removesuffix('.price_year')}.price_year" if key else EVERY_COST] = year
    return answers


def _named(changes: Sequence["Change"], names: Sequence[str]) -> set[tuple[str, ...]]:
    parts = set()
    for name in names:
        found = {
            each.part
            for number, each in enumerate(changes, 1)
            if name in (str(number), each.address, split_address(each.address)[0])
        }
        if not found:
            raise InputError(
                Problem(name, "it names none of the changes", "Give a change's number, or its input's key.")
            )
        parts |= found
    return parts


def _fields(change: "Change") -> dict[str, object]:
    fields = {name: getattr(change, name) for name in ("input", "old", "new", "cell", "address", "price_years")}
    return fields | {"conflict": change.is_conflict, "exported": change.exported or None}


def _print(imported: "Import", applied: Sequence[bool], account: Account, in_full: bool) -> None:
    changes = imported.changes
    print(f"{len(changes) or 'No'} change{'s' * (len(changes) != 1)}")
    rows = [
        [str(number), each.input, *map(_shortened, each.shown), each.cell, "" if is_applied else "not applied"]
        for number, (each, is_applied) in enumerate(zip(changes, applied, strict=True), 1)
    ]
    rows = rows if in_full else _abridged(rows, changes)
    if rows:
        print_table(["", "Input", "Old", "New", "Cell", ""], rows, text_columns=6)
    if account.uses:
        print_data(account.table())
    print()
    lines = [
        f"Conflict {number}: {each.input} was {each.exported or 'otherwise'} at the export. The study now has "
        f"{each.shown[0]}, and the workbook {each.shown[1]}. "
        + ("The workbook's is taken." if is_applied else f"The study's is kept: --take {number} takes the workbook's.")
        for number, (each, is_applied) in enumerate(zip(changes, applied, strict=True), 1)
        if each.is_conflict
    ]
    lines += [
        f"Kept, as edited since the export: {each.input}, {_shortened(each.shown[1])}" for each in imported.kept_edits
    ]
    lines += [*(f"Left alone: {each}" for each in imported.left_alone), *imported.notes]
    if any(key.endswith(".price_year") and not answer for key, answer in account.settled.items()):
        lines.append("To give new costs another year, add --price-year YEAR, or --price-year KEY=YEAR for one.")
    for line in (*lines, *(f"Caution: {each}" for each in imported.cautions)):
        print_paragraph(line)


def _abridged(rows: list[list[str]], changes: Sequence["Change"]) -> list[list[str]]:
    """A large table shows only its first cells."""
    shown = []
    for key, group in groupby(zip(rows, changes, strict=True), lambda pair: pair[1].address.rpartition("[")[0]):
        own = [row for row, _ in group]
        rest = ["", f"... and {len(own) - _FIRST_CELLS:,} more cells (--details lists them)", "", "", "", ""]
        shown += [*own[:_FIRST_CELLS], rest] if key and len(own) > _MOST_CELLS else own
    return shown


def _write_template(study: Study, arguments: Namespace) -> None:
    from sequela.documents.workbook.reading.list_columns import TEMPLATE
    from sequela.tabular import write_csv
    from sequela.tabular.tables.reading import template_of

    check_output(arguments.file, ".csv")
    if Path(arguments.file).exists():
        raise InputError(Problem(arguments.file, "the template would replace it", "Give a new name."))
    parameter = None if arguments.table is None else study.inputs.find(arguments.table)
    if parameter and not parameter.axes:
        raise InputError(Problem(parameter.place, "it is not a table", "Choose an input that is one."))
    header, *rows = template_of(parameter, study.values.table(parameter.key)) if parameter else TEMPLATE
    write_csv(arguments.file, map(str, header), rows)
    print(f"Wrote {arguments.file}. Fill it in, and import it.")


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_ENTRY else f"{text[: _LONGEST_ENTRY - 3]}..."
