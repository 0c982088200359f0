"""What the commands that run a model's job on a user's file share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from sequela import Study
from sequela.base.errors import InputError, Problem, Problems
from sequela.results.findings import DataTable, Findings
from sequela.study.jobs import Job, JobResult, Request, jobs_of
from sequela_app.terminal.file_options import add_file_arguments, answers_from
from sequela_app.terminal.output import add_output_arguments, check_output, show_findings
from sequela_app.terminal.progress import terminal_progress
from sequela_app.terminal.study_options import add_study_arguments, study_from


def add_people_arguments(parser: ArgumentParser, writes: str = ".xlsx", saves: str = "") -> None:
    add_study_arguments(parser, has_own_file=True)
    parser.add_argument("file", metavar="FILE", help="a CSV file or a workbook, with a row for each person")
    add_job_arguments(parser, writes, saves)


def add_job_arguments(parser: ArgumentParser, writes: str = ".xlsx", saves: str = "") -> None:
    """The command adds the study and the argument `file`. `saves` is what its job puts into the study, if anything."""
    add_file_arguments(parser)
    add_output_arguments(parser, f"also write the results ({writes})")
    if saves:
        parser.add_argument("--save", metavar="STUDY.sequela", help=f"save the study with {saves}")
    parser.set_defaults(save=None)


def run_file_job(title: str, example: str, arguments: Namespace, rows_table: str = "") -> None:
    """`example` is a study that has the job. If `rows_table` is given, that table can be written as CSV."""
    study, answers = study_from(arguments), answers_from(arguments, arguments.file is not None)
    job = find_job(study, title, example, arguments)
    check_output(arguments.output, ".xlsx", *[".csv"] * bool(rows_table), keep=[arguments.study, arguments.file])
    check_output(arguments.save, ".sequela")
    with terminal_progress() as progress:
        result = job.run(Request(study, None if arguments.file is None else Path(arguments.file), answers), progress)
    hides_rows = bool(rows_table) and arguments.output is None and not arguments.details
    hints = ["For every row's results, add -o FILE.csv, -o FILE.xlsx or --details."] * hides_rows
    deliver(result, study, arguments, partial(write_table, result.findings, rows_table), hints)


def find_job(study: Study, title: str, example: str, arguments: Namespace) -> Job:
    for job in jobs_of(study):
        if job.title == title:
            return job
    remedy = f"Use {example}, or a study that began as it."
    raise InputError(Problem(arguments.study, "this command is not for its model", remedy))


def deliver(
    result: JobResult, study: Study, arguments: Namespace, write_as_csv: Callable[[str], None], hints: Sequence[str]
) -> None:
    """Write the files that were asked for, and print the findings."""
    study, problems = result.study or study, Problems()
    # A file that cannot be written does not lose the other, or the printed results.
    if arguments.save is not None:
        with problems.catching():
            study.save(arguments.save)
    if arguments.output is not None:
        with problems.catching():
            if Path(arguments.output).suffix.lower() == ".csv":
                write_as_csv(arguments.output)
            else:
                from sequela.documents.workbook.results import write_findings

                write_findings(result.findings, arguments.output, study)
    is_unsaved = result.study is not None and arguments.save is None
    unsaved = ["The changed study is not saved: add --save STUDY.sequela."] * is_unsaved
    show_findings(study, result.findings, arguments, [*unsaved, *hints])
    problems.raise_any()


def write_table(findings: Findings, key: str, path: str) -> None:
    from sequela.tabular import write_csv

    items = (item for page in findings.pages for item in page.items)
    table = next(item for item in items if isinstance(item, DataTable) and item.key == key)
    write_csv(path, [column.key for column in table.columns], table.rows)
