"""Calibrate the gonorrhea transmission model to surveillance data."""

import sys
from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from sequela import Study
from sequela.base.errors import Problems
from sequela.base.progress import CancelledError
from sequela.study.jobs import JobResult, Request
from sequela_app.terminal.file_job import deliver, find_job, write_table
from sequela_app.terminal.file_options import add_file_arguments, answers_from
from sequela_app.terminal.output import add_output_arguments, check_output
from sequela_app.terminal.progress import terminal_progress
from sequela_app.terminal.study_options import add_study_arguments, study_from

_SETTINGS = {
    "chains": "how many chains to run",
    "iterations": "of each chain, with its warm-up",
    "seed": "of the random numbers",
}


def add_arguments(parser: ArgumentParser) -> None:
    add_study_arguments(parser, has_own_file=True)
    targets = parser.add_mutually_exclusive_group()
    targets.add_argument("--targets", metavar="FILE", help="your own targets, in a CSV file or a workbook")
    targets.add_argument("--write-targets", metavar="FILE.csv", help="only write the study's targets, as a template")
    add_file_arguments(parser)
    for name, meaning in _SETTINGS.items():
        parser.add_argument(f"--{name}", metavar="N", help=f"{meaning} (default: the study's)")
    parser.add_argument("--checkpoint", metavar="FILE.npz", help="keep the chains here, and continue any that it holds")
    add_output_arguments(parser, "also write the draws (.csv), or the results workbook with the draws (.xlsx)")
    parser.add_argument("--save", metavar="STUDY.sequela", help="save the calibrated study")


def run(arguments: Namespace) -> None:
    study = study_from(arguments)
    job = find_job(study, "Calibration", "gonorrhea-screening", arguments)
    if arguments.write_targets is not None:
        check_output(arguments.write_targets, ".csv")
        write_table(study.run().findings, "targets", arguments.write_targets)
        print(f"Wrote {arguments.write_targets}. Edit it, and give it back with --targets.")
        return
    given = {f"calibration.{name}": getattr(arguments, name) for name in _SETTINGS}
    study = study.with_values({key: value for key, value in given.items() if value is not None})
    _check_destinations(arguments)
    targets = None if arguments.targets is None else Path(arguments.targets)
    answers = answers_from(arguments, targets is not None)
    with terminal_progress() as progress:
        result = job.run(Request(study, targets, answers, resume_from=_read_checkpoint(arguments.checkpoint)), progress)
    if result.study is None:  # it was stopped in the warm-up, and has only its chains to keep
        arguments.save = arguments.output = None
    problems = Problems()
    with problems.catching():
        _write_checkpoint(result, arguments.checkpoint)
    hints = [] if problems else _hints(result, arguments.checkpoint)
    with problems.catching():
        deliver(result, study, arguments, partial(_write_draws, result.study or study), hints)
    problems.raise_any()
    if progress.cancelled:
        raise CancelledError


def _check_destinations(arguments: Namespace) -> None:
    check_output(arguments.output, ".xlsx", ".csv", keep=[arguments.study, arguments.targets])
    check_output(arguments.save, ".sequela")
    check_output(arguments.checkpoint, ".npz")
    if not (arguments.output or arguments.save or arguments.checkpoint or arguments.json):
        print("sequela: this can take minutes, and without --save STUDY.sequela nothing is kept.", file=sys.stderr)


def _hints(result: JobResult, checkpoint: str | None) -> list[str]:
    hints = ["No study or results were written."] * (result.study is None)
    if result.findings.fields["converged"]:
        return hints
    if checkpoint is None:
        return [*hints, "With --checkpoint FILE.npz the chains are kept, so that a later command can continue them."]
    return [*hints, f"Repeat this command to continue the chains in {checkpoint}."]


def _read_checkpoint(path: str | None) -> object:
    from sequela.numerics.samplers.checkpoint import read_chains

    return read_chains(path) if path is not None and Path(path).exists() else None


def _write_checkpoint(result: JobResult, path: str | None) -> None:
    from sequela.numerics.samplers.checkpoint import write_chains
    from sequela.numerics.samplers.metropolis import Chains

    if path is not None and isinstance(result.resume_from, Chains):
        write_chains(result.resume_from, path)


def _write_draws(study: Study, path: str) -> None:
    from sequela.tabular import write_csv

    draws = study.datasets[study.model.joint_draws]
    write_csv(path, draws.columns, draws.array.tolist())
