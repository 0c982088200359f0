"""Checks the source, and builds what is handed to users. Each command first installs the tools it needs."""

import argparse
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from installer import packages, pinning
from installer import wheels as wheel_gathering
from installer.bundling import bundle as bundling
from installer.environment import Environment
from installer.project import DIST, ROOT, SetupError, exit_code, say
from installer.pythons import clean_variables, source_variables
from installer.smoke.trial import run_checks
from installer.wine import tasks as wine


def main(words: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="python installer/build.py", description=__doc__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(task: Callable[[argparse.Namespace], None]) -> argparse.ArgumentParser:
        own = commands.add_parser(task.__name__.replace("_", "-"), help=task.__doc__, description=task.__doc__)
        own.set_defaults(task=task, words=words)
        return own

    command(lint)
    command(check_packages)
    command(pins).add_argument("--upgrade", action="store_true", help="move every pin to its newest version")
    gathering = command(wheels)
    gathering.add_argument("platform", choices=wheel_gathering.PLATFORMS)
    gathering.add_argument("--python", type=_python_version, default="3.11", help="that computer's Python (3.11)")
    gathering.add_argument("--tests", action="store_true", help="add what `start.py test` and a cluster need")
    command(bundle)
    command(smoke).add_argument("archive", nargs="?", type=Path, help="by default, the one that `bundle` wrote")
    command(wine_bundle)
    command(wine_test).add_argument("pytest", nargs="*", metavar="ARGS", help="for pytest; put -- before any option")
    arguments = parser.parse_args(words)
    return exit_code(lambda: _perform(arguments))


def lint(_: argparse.Namespace) -> None:
    """Run ruff, mypy and the import rules."""
    python = _python("develop")
    checks = [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"]]
    failed = []
    for tool, *options in checks:
        say(" ".join([tool, *options]))
        if subprocess.run([python.parent / tool, *options], cwd=ROOT, env=source_variables()).returncode:
            failed.append(" ".join([tool, *options]))
    if failed:
        raise SetupError(f"these checks failed: {', '.join(failed)}")


def check_packages(_: argparse.Namespace) -> None:
    """Install Sequela with pip, from a git URL and from a wheel, and run each outside the source tree."""
    packages.check(_python("run"))


def pins(arguments: argparse.Namespace) -> None:
    """Regenerate installer/pins from pyproject.toml."""
    pinning.regenerate(_python("develop", only="uv"), arguments.upgrade)


def wheels(arguments: argparse.Namespace) -> None:
    """Gather the wheels for a computer that has Python but no network."""
    python = _python("develop", only="packaging")
    if Path(sys.prefix).resolve() != python.parents[1].resolve():
        # This task imports `packaging`, so it starts again under the Python that has it.
        again = [python, ROOT / "installer/build.py", *arguments.words]
        raise SystemExit(subprocess.run(again, env=clean_variables()).returncode)
    folder = DIST / f"wheels-{arguments.platform}-{arguments.python}"
    wheel_gathering.gather(arguments.platform, arguments.python, "test" if arguments.tests else "run", folder)


def bundle(_: argparse.Namespace) -> None:
    """Build the self-contained bundle for this system, and on Windows its installer."""
    bundling.build()


def smoke(arguments: argparse.Namespace) -> None:
    """Try the bundle as a user on a locked-down computer would."""
    run_checks(arguments.archive or bundling.archive_path())


def wine_bundle(_: argparse.Namespace) -> None:
    """On Debian, build the Windows archive and installer under Wine, and smoke-test them there."""
    wine.build_and_smoke_test()


def wine_test(arguments: argparse.Namespace) -> None:
    """On Debian, run the tests with Windows' Python, under Wine."""
    wine.run_tests(arguments.pytest)


def _python(purpose: str, only: str | None = None) -> Path:
    environment = Environment.usual()
    environment.install([pin for pin in pinning.pins(purpose) if only in (None, pinning.package_name(pin))])
    return environment.python


def _python_version(text: str) -> str:
    major, _, minor = text.partition(".")
    if major != "3" or not minor.isdecimal() or int(minor) < 11:
        raise argparse.ArgumentTypeError("give a version such as 3.12, and no older than 3.11")
    return text


def _perform(arguments: argparse.Namespace) -> int:
    try:
        arguments.task(arguments)
    except subprocess.CalledProcessError as error:
        raise SetupError(f"this failed with exit code {error.returncode}: {' '.join(map(str, error.cmd))}") from None
    return 0
