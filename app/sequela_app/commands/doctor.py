"""Check that this computer lets Sequela work, and write a page to send to IT."""

from argparse import ArgumentParser, Namespace

from sequela.base.files import check_writable, write_atomically
from sequela.base.progress import Progress
from sequela_app.doctor import diagnose


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help="also write the page as a text file")


def run(arguments: Namespace) -> None:
    if arguments.output is not None:
        check_writable(arguments.output)
    diagnosis = diagnose(Progress())
    print(diagnosis.page, end="")
    if arguments.output is not None:
        write_atomically(arguments.output, diagnosis.page.encode("utf-8-sig"))
    if not diagnosis.is_well:
        raise SystemExit(1)
