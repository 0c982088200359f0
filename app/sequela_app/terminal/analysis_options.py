"""What the analyses' commands share: a flag for each setting, and the running of one."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from sequela import Study
from sequela.base.progress import CancelledError
from sequela.decision.declared import PSA, VALUE_OF_INFORMATION
from sequela.decision.settings import Analysis, Setting
from sequela_app.terminal.output import add_output_arguments, check_output, show_findings
from sequela_app.terminal.progress import terminal_progress
from sequela_app.terminal.study_options import add_study_arguments, study_from
from sequela_app.terminal.uncertainty_options import add_uncertainty_argument, with_uncertainty_from

if TYPE_CHECKING:
    from sequela.decision.running import Answer

_OUTPUTS = "the results workbook (.xlsx), or the study with these findings kept in it (.sequela)"
_METAVARS = {"whole": "N", "numbers": "X,X", "input": "KEY", "names": "NAME,NAME", "text": "TEXT"}
_METAVARS |= {"shares": "STRATEGY=X", "yearly_shares": "STRATEGY=X,X"}


def add_setting_arguments(parser: ArgumentParser, settings: Sequence[Setting], required: Collection[str] = ()) -> None:
    for setting in settings:
        flag, is_required = "--" + setting.key.replace("_", "-"), setting.key in required
        default = "" if is_required else setting.blank_means or setting.text(setting.default)
        help_text = (setting.help + f" Default: {default}." * bool(default)).replace("%", "%%")
        if setting.kind == "correlations":
            help_text = "a rank correlation between two inputs; may be repeated"
            parser.add_argument(
                "--correlate", dest=setting.key, nargs=3, action="append", metavar=("KEY", "KEY", "R"), help=help_text
            )
        else:
            metavar = "|".join(option.key for option in setting.options) or _METAVARS.get(setting.kind, "X")
            action = "append" if setting.kind in ("names", "shares", "yearly_shares") else "store"
            parser.add_argument(flag, action=action, metavar=metavar, required=is_required, help=help_text)


def settings_from(arguments: Namespace, settings: Sequence[Setting]) -> dict[str, object]:
    return {each.key: given for each in settings if (given := getattr(arguments, each.key)) is not None}


def add_running_arguments(parser: ArgumentParser) -> None:
    add_uncertainty_argument(parser)
    parser.add_argument("--workers", type=int, metavar="N", help="how many processes to use; the results are the same")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="send the work to this Dask scheduler")


def add_analysis_arguments(parser: ArgumentParser, analysis: Analysis, in_parallel: bool = True) -> None:
    add_study_arguments(parser)
    for each in _with_what_it_needs(analysis):
        add_setting_arguments(parser, each.settings)
    parser.set_defaults(resume=None, uncertainty=[], workers=None, scheduler=None)
    if in_parallel:
        add_running_arguments(parser)
    if PSA in _with_what_it_needs(analysis):
        parser.add_argument("--resume", metavar="FILE", help="keep the draws in this file, and run only the rest")
        add_output_arguments(parser, f"also write the draws (.csv), {_OUTPUTS}")
    else:
        add_output_arguments(parser, f"also write {_OUTPUTS}")


def _with_what_it_needs(analysis: Analysis) -> tuple[Analysis, ...]:
    return (PSA, analysis) if analysis is VALUE_OF_INFORMATION else (analysis,)


def run_analysis(arguments: Namespace, analysis: Analysis) -> None:
    from sequela.decision import keeping
    from sequela.decision.probabilistic.exchange import read_draws, write_draws
    from sequela.decision.running import answer
    from sequela.decision.workers import Workers

    study = with_uncertainty_from(arguments, study_from(arguments))
    suffix = Path(arguments.output or "").suffix.lower()
    if analysis.varies_inputs:
        study, analysis = keeping.place_for(study, analysis, settings_from(arguments, analysis.settings))
    for each in _with_what_it_needs(analysis):
        study = each.configured(study, settings_from(arguments, each.settings))
    is_drawn = PSA in _with_what_it_needs(analysis)
    suffixes = (".xlsx", *[".csv"] * is_drawn, ".sequela")
    check_output(arguments.output, *suffixes, keep=[arguments.study] * (suffix != ".sequela"))
    earlier = None if arguments.resume is None else read_draws(arguments.resume)
    if earlier is not None and len(earlier) > PSA.settings_in(study)["draws"]:
        if arguments.draws is None:
            study = PSA.configured(study, {"draws": len(earlier)})
        else:
            check_output(arguments.output, *suffixes, keep=[arguments.resume])  # it holds draws that would be lost
    workers = Workers(arguments.workers, arguments.scheduler)
    with terminal_progress() as progress:
        kept = keeping.kept_draws(study) if is_drawn else None
        result = answer(study, analysis, progress, workers, earlier or kept, must_continue=earlier is not None)
    try:
        if result.draws is not None and suffix == ".csv":
            write_draws(result.draws, arguments.output)
        elif suffix:
            _write(keeping.with_answer_and_draws(study, analysis, result, workers), result, arguments.output)
    finally:
        show_findings(study, result.findings, arguments)
    if not result.is_complete:
        raise CancelledError


def _write(study: Study, result: Answer, path: str) -> None:
    if Path(path).suffix.lower() == ".sequela":
        study.save(path)
        return
    from sequela.documents.workbook.results import write_results

    # What was stopped early is no finding of the study's, but it must not be lost.
    write_results(study.run(), path, [] if result.is_complete else [result.findings], result.draws)
