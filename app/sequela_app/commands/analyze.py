"""Analyze the probabilistic draws of any tool."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from sequela import __version__
from sequela.decision.declared import OTHER_DRAWS
from sequela.decision.settings import read_settings
from sequela.tabular.account import Account
from sequela_app.terminal.analysis_options import add_setting_arguments, settings_from
from sequela_app.terminal.file_options import add_file_arguments, answers_from
from sequela_app.terminal.output import add_output_arguments, check_output
from sequela_app.terminal.printing import print_findings, print_json
from sequela_app.terminal.progress import terminal_progress


def add_arguments(parser: ArgumentParser) -> None:
    help_text = "a table of each strategy's costs and effects, such as cost_STRATEGY, effect_STRATEGY and param_NAME"
    parser.add_argument("file", metavar="DRAWS", help=help_text)
    parser.add_argument("--effects", metavar="FILE", help="the effects, if DRAWS holds only the costs")
    parser.add_argument("--parameters", metavar="FILE", help="with --effects, the inputs in each draw")
    add_file_arguments(parser)
    add_setting_arguments(parser, OTHER_DRAWS.settings, required=["wtp"])
    add_output_arguments(parser, "also write the findings as a workbook (.xlsx)")


def run(arguments: Namespace) -> None:
    from sequela.decision.probabilistic.exchange import draws_in
    from sequela.decision.running import analyze_draws

    settings = read_settings(OTHER_DRAWS.settings, settings_from(arguments, OTHER_DRAWS.settings))
    check_output(arguments.output, ".xlsx", keep=[arguments.file, arguments.effects, arguments.parameters])
    account = Account(answers_from(arguments))
    with terminal_progress() as progress:
        draws = draws_in(arguments.file, account, arguments.effects, arguments.parameters)
        findings = account.added_to(analyze_draws(draws, settings, progress), with_notes=False)
    if arguments.output is not None:
        from sequela.documents.workbook.results import write_findings

        write_findings(findings, arguments.output)
    if arguments.json:
        print_json({"version": __version__, **findings.fields})
    else:
        print(Path(arguments.file).name)
        print_findings(findings, everything=arguments.details)
