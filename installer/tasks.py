"""Checks the source, and builds what is handed to users. Each command first installs the tools it needs."""

import argparse
import subprocess
from collections.abc import Callable
from pathlib import Path

from installer import pinning
from installer.environment import Environment, source_variables
from installer.project import ROOT, SetupError, exit_code, say


def main(words: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="python installer/build.py", description=__doc__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(task: Callable[[argparse.Namespace], None]) -> argparse.ArgumentParser:
        own = commands.add_parser(task.__name__.replace("_", "-"), help=task.__doc__, description=task.__doc__)
        own.set_defaults(task=task)
        return own

    command(lint)
    command(pins).add_argument("--upgrade", action="store_true", help="move every pin to its newest version")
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


def pins(arguments: argparse.Namespace) -> None:
    """Regenerate installer/pins from pyproject.toml."""
    environment = Environment.usual()
    environment.install([pin for pin in pinning.pins("develop") if pinning.package_name(pin) == "uv"])
    pinning.regenerate(environment.python, arguments.upgrade)


def _python(purpose: str) -> Path:
    environment = Environment.usual()
    environment.install(pinning.pins(purpose))
    return environment.python


def _perform(arguments: argparse.Namespace) -> int:
    try:
        arguments.task(arguments)
    except subprocess.CalledProcessError as error:
        raise SetupError(f"this failed with exit code {error.returncode}: {' '.join(map(str, error.cmd))}") from None
    return 0
