"""Fit the diabetes trend model to its surveys, or to your own."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from sequela import Study, __version__
from sequela.errors import InputError, Problem, Problems
from sequela.files import write_atomically
from sequela.study.jobs import Job, Request
from sequela_app.terminal.printing import print_findings, print_json, print_paragraph
from sequela_app.terminal.progress import terminal_progress
from sequela_app.terminal.study_options import add_study_arguments, study_from


def add_arguments(parser: ArgumentParser) -> None:
    add_study_arguments(parser)
    parser.add_argument("--surveys", type=Path, metavar="FILE", help="your own estimates, as a workbook or CSV file")
    parser.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="FIELD=HEADING",
        help="name one of that file's columns, or give unit=percent or unit=proportion; may be repeated",
    )
    parser.add_argument("--cross-validate", action="store_true", help="first choose the penalty by cross-validation")
    parser.add_argument("--json", action="store_true", help="print one JSON object, at full precision")
    parser.add_argument("--details", action="store_true", help="also show each estimate beside the model's")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE.sequela", help="save the study with its new fit")
    parser.add_argument("--draws-to", type=Path, metavar="FOLDER", help="write the study's draws there, as CSV files")


def run(arguments: Namespace) -> None:
    study = study_from(arguments)
    job, request = _job(study, arguments), Request(study, arguments.surveys, _answers(arguments))
    _check_destinations(arguments.output, arguments.draws_to)
    with terminal_progress() as progress:
        result = job.run(request, progress)
    fitted = result.study or study
    if arguments.output:
        fitted.save(arguments.output)
    if arguments.draws_to:
        _write_datasets(fitted, arguments.draws_to)
    if arguments.json:
        stamp = {"version": __version__, "input_hash": fitted.input_hash, "seed": result.findings.seed}
        print_json({"title": fitted.title, **stamp, **result.findings.fields})
        return
    print(fitted.title)
    print_findings(result.findings, everything=arguments.details)
    print()
    unsaved = "The fitted study was not saved: add -o FILE.sequela to keep it."
    print_paragraph(f"Saved as {arguments.output}, which `sequela run` takes." if arguments.output else unsaved)


def _job(study: Study, arguments: Namespace) -> Job:
    title = "Fit your own surveys" if arguments.surveys else "Fit the model"
    for job in study.model.jobs:
        if job.title == ("Choose the penalty" if arguments.cross_validate else title):
            return job
    remedy = "Use diabetes-trends, or a study that began as it."
    raise InputError(Problem(study.title, "its model is not one that `sequela fit` fits", remedy))


def _answers(arguments: Namespace) -> dict[str, str]:
    answers, problems = {}, Problems()
    for choice in arguments.column:
        field, equals, heading = choice.partition("=")
        answers[field.strip()] = heading
        if not equals:
            problems.append(Problem(f"--column {choice}", "it has no heading", "Write it as --column FIELD=HEADING."))
    if answers and not arguments.surveys:
        problems.append(Problem("--column", "there is no file for it to describe", "Add --surveys FILE."))
    problems.raise_any()
    return answers


def _check_destinations(output: Path | None, folder: Path | None) -> None:
    """Before the fit, so that none is made in vain."""
    problems = Problems()
    if output and output.suffix.lower() != ".sequela":
        problems.append(Problem(str(output), "a fit is saved as a study", "End the name in .sequela."))
    for each in (output and output.parent, folder):
        if each and not each.is_dir():
            problems.append(Problem(str(each), "there is no such folder", "Create it, or name one that exists."))
    problems.raise_any()


def _write_datasets(study: Study, folder: Path) -> None:
    """In the form that an example's data sets are kept in."""
    from sequela.tabular import csv_text

    for name, dataset in study.datasets.items():
        # The names come from the study's file, so only plain ones may become paths.
        if name.isidentifier():
            text = csv_text([dataset.columns, *dataset.array.tolist()])
            write_atomically(folder / f"{name}.csv", text.replace("\r\n", "\n").encode())
