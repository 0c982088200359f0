"""What the commands that read a file of people share."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from sequela import __version__
from sequela.errors import InputError, Problem, Problems
from sequela.results.findings import DataTable
from sequela.study.jobs import JobResult, Request
from sequela.study.study import Study
from sequela_app.terminal.printing import print_findings, print_json
from sequela_app.terminal.progress import terminal_progress
from sequela_app.terminal.study_options import add_study_arguments, study_from


def add_file_arguments(parser: ArgumentParser, writes: str = "RESULTS.xlsx", changes_study: bool = False) -> None:
    add_study_arguments(parser)
    parser.add_argument("file", metavar="FILE", help="a CSV file or a workbook, with a row for each person")
    parser.add_argument("--sheet", metavar="NAME", help="the workbook's sheet, if it is not found")
    for option, metavar, meaning in (
        ("--column", "FACTOR=HEADING", "a factor's column, if it is not found"),
        ("--unit", "FACTOR=UNIT", "a column's unit, such as fasting_glucose=mmol/L or time=days"),
    ):
        parser.add_argument(option, action="append", default=[], metavar=metavar, help=f"{meaning}; may be repeated")
    parser.add_argument("--json", action="store_true", help="print one JSON object, at full precision")
    parser.add_argument("--details", action="store_true", help="also show the longer tables")
    parser.add_argument("-o", "--output", metavar=writes, help="also write the results to this file")
    if changes_study:
        parser.add_argument("--save", metavar="STUDY.sequela", help="save the study with the new score")
    parser.set_defaults(save=None)


def run_file_job(title: str, arguments: Namespace, rows_table: str = "") -> None:
    """If `rows_table` is given, that table of the findings can be written as CSV."""
    _check_outputs(arguments, (".xlsx", ".csv") if rows_table else (".xlsx",))
    study = study_from(arguments)
    job = next((job for job in study.model.jobs if job.title == title), None)
    if job is None:
        raise InputError(Problem(arguments.study, "it is not a study of the risk score", "Use cvd-risk, or a copy."))
    with terminal_progress() as progress:
        result = job.run(Request(study, Path(arguments.file), _answers(arguments)), progress)
    if arguments.save is not None and result.study is not None:
        result.study.save(arguments.save)
    if arguments.output is not None:
        _write(result, result.study or study, arguments.output, rows_table)
    if arguments.json:
        stamp = {"version": __version__, "input_hash": study.input_hash, "seed": result.findings.seed}
        print_json(stamp | dict(result.findings.fields))
        return
    print(job.title)
    print_findings(result.findings, everything=arguments.details)
    if result.study is not None and arguments.save is None:
        print("\nThe new score is not saved: add --save STUDY.sequela.")
    if rows_table and arguments.output is None and not arguments.details:
        print("\nFor each person's risks, add -o FILE.csv, -o FILE.xlsx or --details.")


def _check_outputs(arguments: Namespace, suffixes: tuple[str, ...]) -> None:
    problems, source = Problems(), Path(arguments.file)
    for name, allowed in ((arguments.output, suffixes), (arguments.save, (".sequela",))):
        if name is None:
            continue
        if Path(name).suffix.lower() not in allowed:
            problems.append(Problem(name, "that kind of file is not written", f"End it in {' or '.join(allowed)}."))
        elif Path(name).exists() and source.exists() and source.samefile(name):
            problems.append(Problem(name, "it is the file that is being read", "Write to another name."))
    problems.raise_any()


def _answers(arguments: Namespace) -> dict[str, str]:
    answers, problems = {"sheet": arguments.sheet or ""}, Problems()
    for option, settings, ending in (("--column", arguments.column, ""), ("--unit", arguments.unit, ".unit")):
        for setting in settings:
            key, _, answer = setting.partition("=")
            answers[key.strip().lower() + ending] = answer
            if not answer.strip():
                remedy = f"Write it as {option} FACTOR={'UNIT' if ending else 'HEADING'}."
                problems.append(Problem(f"{option} {setting}", "it has no value", remedy))
    problems.raise_any()
    return answers


def _write(result: JobResult, study: Study, path: str, rows_table: str) -> None:
    if Path(path).suffix.lower() == ".csv":
        from sequela.tabular import write_csv

        items = (item for page in result.findings.pages for item in page.items)
        table = next(item for item in items if isinstance(item, DataTable) and item.key == rows_table)
        write_csv(path, [column.key for column in table.columns], table.rows)
    else:
        from sequela.workbook.results import write_findings

        write_findings(result.findings, path, study)
