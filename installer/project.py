"""Where things are in the source tree, and how the installer speaks."""

import re
import runpy
import sys
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SOURCE_FOLDERS = (ROOT / "engines", ROOT / "app", ROOT / "resources")
EXAMPLES, MAIN_EXAMPLE = ROOT / "resources/sequela_resources/examples", "diabetes-2017"
BUILD, DIST = ROOT / "build", ROOT / "dist"
FAILED, INTERRUPTED = 2, 130


class SetupError(Exception):
    """Its message says what went wrong and what to do."""


def say(message: str) -> None:
    """Standard output belongs to the command that follows, whose reader may expect JSON."""
    print(message, file=sys.stderr, flush=True)


def exit_code(action: Callable[[], int]) -> int:
    try:
        return action()
    except (SetupError, OSError) as error:
        say(f"sequela: {error}")
        return FAILED
    except KeyboardInterrupt:
        return INTERRUPTED


def version() -> str:
    return str(runpy.run_path(str(ROOT / "engines/sequela/base/version.py"))["__version__"])


def numeric_version() -> tuple[int, ...]:
    """The four numbers that Windows wants."""
    return (*map(int, re.findall(r"\d+", version())), 0, 0, 0)[:4]
