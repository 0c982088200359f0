"""Write a study's report as a Word document."""

from argparse import ArgumentParser, Namespace

from sequela.decision.declared import PSA, REPORT
from sequela_app.terminal.analysis_options import add_running_arguments, add_setting_arguments, settings_from
from sequela_app.terminal.output import check_output
from sequela_app.terminal.printing import print_paragraph
from sequela_app.terminal.progress import terminal_progress
from sequela_app.terminal.study_options import add_study_arguments, study_from
from sequela_app.terminal.uncertainty_options import with_uncertainty_from


def add_arguments(parser: ArgumentParser) -> None:
    add_study_arguments(parser)
    parser.add_argument("-o", "--output", metavar="REPORT.docx", required=True, help="the document to write")
    add_setting_arguments(parser, (*REPORT.settings, *PSA.settings))
    add_running_arguments(parser)


def run(arguments: Namespace) -> None:
    from sequela.decision.workers import Workers
    from sequela.documents.report.gathering import gather
    from sequela.documents.report.writing import write_document

    study = with_uncertainty_from(arguments, study_from(arguments))
    for analysis in (REPORT, PSA):
        study = analysis.configured(study, settings_from(arguments, analysis.settings))
    check_output(arguments.output, ".docx")
    with terminal_progress() as progress:
        gathered = gather(study, progress, Workers(arguments.workers, arguments.scheduler))
    write_document(gathered, arguments.output)
    for title, why in gathered.left_out.items():
        print_paragraph(f"Note: {title} is left out. {why}")
    print(f"Wrote {arguments.output}")
