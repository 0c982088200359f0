"""Show what a workbook or a CSV file would change in a study, and save the result."""

# ruff: noqa: N999  (a command takes its name from its module)

from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from sequela.base.errors import InputError, Problem
from sequela_app.terminal.output import add_json_argument
from sequela_app.terminal.printing import print_json, print_paragraph, print_table
from sequela_app.terminal.study_options import add_study_arguments, study_from

_LONGEST_ENTRY = 70


def add_arguments(parser: ArgumentParser) -> None:
    add_study_arguments(parser, has_own_file=True)
    parser.add_argument("file", metavar="FILE", help="a workbook, or a CSV file with columns headed Key and Value")
    parser.add_argument("--table", metavar="KEY", help="read the file as this one table")
    parser.add_argument("--sheet", metavar="NAME", help="with --table, the sheet that holds it")
    parser.add_argument("--strategy", metavar="NAME", help="with --table, change it for this strategy alone")
    add_json_argument(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="save the changed study, as .sequela or .xlsx")


def run(arguments: Namespace) -> None:
    from sequela.documents.workbook.importing import import_table, import_workbook

    study = study_from(arguments)
    if arguments.table is not None:
        imported = import_table(study, arguments.table, arguments.file, arguments.sheet, arguments.strategy)
    elif arguments.sheet is not None or arguments.strategy is not None:
        raise InputError(Problem("--sheet and --strategy", "they apply to a single table", "Add --table KEY."))
    else:
        imported = import_workbook(study, arguments.file)
    if arguments.output is not None:
        imported.study.save(arguments.output)
    changes = imported.changes
    if arguments.json:
        lists = {
            "changes": [asdict(each) for each in changes],
            "left_alone": imported.left_alone,
            "notes": [*imported.notes, *(each.text for each in imported.cautions)],
        }
        print_json({**lists, "input_hash": imported.study.input_hash, "saved": arguments.output})
        return
    print(f"{len(changes) or 'No'} change{'s' * (len(changes) != 1)}")
    if changes:
        rows = [[each.input, _shortened(each.old), _shortened(each.new), each.cell] for each in changes]
        print_table(["Input", "Old", "New", "Cell"], rows, text_columns=4)
    print()
    for line in (*(f"Left alone: {each}" for each in imported.left_alone), *imported.notes):
        print_paragraph(line)
    for caution in imported.cautions:
        print_paragraph(f"Caution: {caution}")
    print("Nothing was saved. Add -o FILE to apply it." if arguments.output is None else f"Saved {arguments.output}")


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_ENTRY else f"{text[: _LONGEST_ENTRY - 3]}..."
