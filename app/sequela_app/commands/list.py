"""Show the examples, or a study's keys and values."""

from argparse import ArgumentParser, Namespace

from sequela import Study, load
from sequela.parameters.address import cell_address
from sequela.parameters.declaration import Parameter
from sequela.parameters.table import Table
from sequela.parameters.text import number_text
from sequela.parameters.validation import allowed_text
from sequela.parameters.values import Values
from sequela.study.examples import examples
from sequela.study.strategy import resolved
from sequela_app.terminal.printing import print_paragraph, print_table
from sequela_app.terminal.study_options import add_people_option, with_people_from


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("study", nargs="?", metavar="STUDY", help="list this study's inputs")
    parser.add_argument("key", nargs="?", metavar="KEY", help="describe this input, with every cell of a table")
    parser.add_argument("--scenarios", action="store_true", help="list the study's named scenarios instead")
    add_people_option(parser)


def run(arguments: Namespace) -> None:
    if arguments.study is None:
        print_table(["Example", "Title"], [[each.name, each.title] for each in examples()], text_columns=2)
        return
    study = with_people_from(arguments, load(arguments.study))
    if arguments.key is not None:
        address, owner = resolved(arguments.key, study.strategy_names)
        _describe(study, study.inputs.find(address), owner)
    elif arguments.scenarios:
        print(f"Scenarios of {study.title}" if study.scenarios else f"{study.title} has no named scenarios.")
        for name, changes in study.scenarios.items():
            _print_changes(study, name, changes)
    else:
        _list_inputs(study)


def _list_inputs(study: Study) -> None:
    print(study.title)
    for tab, pages in study.inputs.layout.items():
        for page, groups in pages.items():
            print(f"\n[{tab}{': ' * bool(page)}{page}]")
            for parameter in (parameter for group in groups.values() for parameter in group):
                for key in filter(None, (parameter.key, parameter.price_year_key)):
                    entry = f"{key} = {study.inputs[key].text(study.values[key])}"
                    print(f"{entry:<70}  # {study.inputs[key].label}")
    print("\n[Strategies]")
    for strategy in study.strategies:
        _print_changes(study, strategy.name + " (comparator)" * (strategy.name == study.comparator), strategy.changes)


def _print_changes(study: Study, title: str, changes: Values) -> None:
    print(title)
    for address, value in changes.items():
        print(f"    {address} = {study.inputs.described(address)[0].text(value)}")


def _describe(study: Study, parameter: Parameter, strategy: str | None) -> None:
    values = study.values_for(strategy)
    value = values[parameter.key]
    print(parameter.label)
    print_paragraph(parameter.help)
    print_paragraph(f"Allowed: {allowed_text(parameter)}")
    changed = "" if value == parameter.default else " This study has changed it."
    print_paragraph(f"Default ({parameter.status}): {parameter.source}.{changed}")
    if parameter.key in study.sources:
        print_paragraph(f"This study's source: {study.sources[parameter.key]}")
    print()
    if isinstance(value, Table):
        for cell in value.cells():
            print(f"{cell_address(parameter.key, value, cell)} = {number_text(value.array[cell])}")
    else:
        print(f"{parameter.key} = {parameter.text(value)}")
    if parameter.price_year_key:
        print(f"{parameter.price_year_key} = {values[parameter.price_year_key]}")
