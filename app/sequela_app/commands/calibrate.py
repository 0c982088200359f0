"""Calibrate the gonorrhea transmission model to surveillance data."""

import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from sequela import Study, __version__
from sequela.errors import InputError, Problem, Problems
from sequela.progress import CancelledError
from sequela.study.jobs import Job, JobResult, Request
from sequela_app.terminal.printing import print_findings, print_json, print_paragraph
from sequela_app.terminal.progress import terminal_progress
from sequela_app.terminal.study_options import add_study_arguments, study_from

_SETTINGS = {
    "chains": "how many chains to run",
    "iterations": "of each chain, with its warm-up",
    "seed": "of the random numbers",
}
_SUFFIXES = {"output": ".sequela", "draws": ".csv", "report": ".xlsx", "checkpoint": ""}


def add_arguments(parser: ArgumentParser) -> None:
    add_study_arguments(parser)
    parser.add_argument("--targets", metavar="FILE", type=Path, help="your own targets, in a workbook or CSV file")
    parser.add_argument("--write-targets", metavar="FILE.csv", help="only write the study's targets, as a template")
    for name, meaning in _SETTINGS.items():
        parser.add_argument(f"--{name}", metavar="N", help=f"{meaning} (default: the study's)")
    parser.add_argument("--checkpoint", metavar="FILE", help="keep the chains here, and continue any that it holds")
    parser.add_argument("-o", "--output", metavar="STUDY.sequela", help="write the calibrated study")
    parser.add_argument("--draws", metavar="FILE.csv", help="write the draws")
    parser.add_argument("--report", metavar="FILE.xlsx", help="write the traces, the fit and the posteriors")
    parser.add_argument("--json", action="store_true", help="print one JSON object, at full precision")
    parser.add_argument("--details", action="store_true", help="also show the longer tables")


def run(arguments: Namespace) -> None:
    from sequela.calibration.checkpoint import read_chains

    study = study_from(arguments)
    job = _job(study)
    if arguments.write_targets:
        _write_targets(study, arguments.write_targets)
        return
    given = {f"calibration.{name}": getattr(arguments, name) for name in _SETTINGS}
    study = study.with_values({key: value for key, value in given.items() if value is not None})
    _check_destinations(arguments)
    earlier = (
        read_chains(arguments.checkpoint) if arguments.checkpoint and Path(arguments.checkpoint).exists() else None
    )
    with terminal_progress() as progress:
        result = job.run(Request(study, arguments.targets, resume_from=earlier), progress)
    problems = _write(result, arguments)
    if arguments.json:
        stamp = {"title": study.title, "version": __version__, "input_hash": study.input_hash}
        print_json({**stamp, "seed": result.findings.seed, **result.findings.fields})
    else:
        print(study.title)
        print_findings(result.findings, everything=arguments.details)
        if not arguments.output:
            print_paragraph("The study itself is unchanged; -o STUDY.sequela writes the calibrated one.")
    problems.raise_any()
    if progress.cancelled:
        raise CancelledError


def _job(study: Study) -> Job:
    for job in study.model.jobs:
        if "calibration.iterations" in job.settings and study.model.joint_draws:
            return job
    raise InputError(Problem(study.model.title, "this command cannot calibrate it", "Use gonorrhea-screening."))


def _write_targets(study: Study, path: str) -> None:
    from sequela.tabular import write_csv

    if Path(path).suffix.lower() != ".csv":
        raise InputError(Problem(path, "the targets are written as CSV", "Give a name that ends in .csv."))
    table = study.run().tables["targets"]
    write_csv(path, table.columns, table.to_numpy().tolist())


def _check_destinations(arguments: Namespace) -> None:
    """Before the work, so that a slip in a name does not cost it."""
    problems = Problems()
    for option, suffix in _SUFFIXES.items():
        if name := getattr(arguments, option):
            path = Path(name).resolve()
            if suffix and path.suffix.lower() != suffix:
                problems.append(Problem(name, f"--{option} writes a {suffix} file", f"End its name in {suffix}."))
            elif path.is_dir() or not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
                problems.append(
                    Problem(name, "it cannot be written there", "Name a file in a folder you may write to.")
                )
            elif arguments.targets and path == arguments.targets.resolve():
                problems.append(Problem(name, "it would replace your targets", "Give it another name."))
    problems.raise_any()


def _write(result: JobResult, arguments: Namespace) -> Problems:
    """One file that cannot be written does not lose the others."""
    from sequela.calibration.checkpoint import write_chains
    from sequela.calibration.metropolis import Chains
    from sequela.tabular import write_csv

    problems = Problems()
    if arguments.checkpoint and isinstance(result.resume_from, Chains):
        with problems.catching():
            write_chains(result.resume_from, arguments.checkpoint)
    if arguments.output and result.study:
        with problems.catching():
            result.study.save(arguments.output)
    if arguments.draws and result.study:
        draws = result.study.datasets[result.study.model.joint_draws]
        with problems.catching():
            write_csv(arguments.draws, draws.columns, draws.array.tolist())
    if arguments.report:
        from sequela.workbook.results import write_findings

        with problems.catching():
            write_findings(result.findings, arguments.report, result.study)
    return problems
