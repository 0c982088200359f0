"""The `sequela` command."""

import argparse
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from types import ModuleType

from sequela import InputError, __version__
from sequela.base.blocked import blocked_library
from sequela.base.errors import Problem, did_you_mean
from sequela.base.progress import CancelledError
from sequela_app import commands
from sequela_app.terminal.streams import forgiving_streams

BLOCKED, BAD_INPUT, INTERRUPTED = 1, 2, 130

# A command is a module of `sequela_app.commands`: a docstring, `add_arguments(parser)` and `run(arguments)`.
COMMANDS = tuple(module.name.replace("_", "-") for module in pkgutil.iter_modules(commands.__path__))


def main(argv: Sequence[str] | None = None) -> int:
    with forgiving_streams():
        try:
            return _dispatch(list(sys.argv[1:] if argv is None else argv))
        except InputError as error:
            for problem in error.problems:
                print(f"sequela: {problem}", file=sys.stderr)
            return BAD_INPUT
        except (KeyboardInterrupt, CancelledError):
            return INTERRUPTED
        except (ImportError, OSError) as error:
            if not (blocked := blocked_library(error)):
                raise
            print(f"sequela: {blocked} `sequela doctor` gives a page to send to IT.", file=sys.stderr)
            return BLOCKED


def _dispatch(words: list[str]) -> int:
    if words and words[0] in COMMANDS:
        command = _command(words[0])
        parser = argparse.ArgumentParser(prog=f"sequela {words[0]}", description=command.__doc__)
        command.add_arguments(parser)
        command.run(parser.parse_intermixed_args(words[1:]))
        return 0
    if words and _is_no_study(words[0]) and (len(words) > 1 or did_you_mean(words[0], COMMANDS)):
        remedy = f"{did_you_mean(words[0], COMMANDS)}The commands are {', '.join(COMMANDS)}."
        raise InputError(Problem(words[0], "there is no such command", remedy))
    study = _window_parser(with_commands=any(word.startswith("-") for word in words)).parse_args(words).study
    from sequela_app.launch import open_window

    return open_window(study)


def _is_no_study(word: str) -> bool:
    from sequela.study.examples import example_names

    return not (word.startswith("-") or word in example_names() or Path(word).suffix)


def _command(name: str) -> ModuleType:
    return import_module(f"{commands.__name__}.{name.replace('-', '_')}")


def _window_parser(with_commands: bool) -> argparse.ArgumentParser:
    """Describing the commands means importing them, which opening the window can do without."""
    summaries = "\n".join(f"  {name:<19}{_command(name).__doc__}" for name in COMMANDS if with_commands)
    parser = argparse.ArgumentParser(
        prog="sequela",
        usage="sequela [STUDY]\n       sequela COMMAND ...",
        description="A workbench for health-economic modeling. Without a command, it opens the window.",
        epilog=f"commands:\n{summaries}\n\n`sequela COMMAND --help` explains each.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("study", nargs="?", metavar="STUDY", help="an example's name, or a file")
    parser.add_argument("--version", action="version", version=f"Sequela {__version__}")
    return parser
