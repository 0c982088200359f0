"""What start.py does once it knows that Python is new enough."""

import os
import signal
import subprocess
import sys
from pathlib import Path

from installer import qt_libraries
from installer.environment import Environment
from installer.pinning import pins
from installer.project import FAILED, ROOT, SetupError, exit_code
from installer.pythons import source_variables


def main(words: list[str]) -> int:
    return exit_code(lambda: _start(*split_wheels(words)))


def split_wheels(words: list[str]) -> tuple[Path | None, list[str]]:
    """`--wheels FOLDER` is ours when it comes first. Every other word is passed on."""
    if not words or words[0].partition("=")[0] != "--wheels":
        return None, words
    if "=" in words[0]:
        words = [*words[0].split("=", 1), *words[1:]]
    folder, rest = "".join(words[1:2]), words[2:]
    if not folder or not any(Path(folder).glob("*.whl")):
        raise SetupError(f"--wheels needs a folder of .whl files, and '{folder}' is not one. See docs/installing.md.")
    return Path(folder), rest


def opens_window(words: list[str]) -> bool:
    commands = {file.stem.replace("_", "-") for file in (ROOT / "app/sequela_app/commands").iterdir()}
    return not words or not (words[0] in commands or words[0].startswith("-"))


def _start(wheels: Path | None, words: list[str]) -> int:
    environment = Environment.usual()
    if words[:1] == ["test"]:
        environment.install(pins("test"), wheels)
        if not qt_libraries.provide():
            return FAILED
        arguments = [_from_anywhere(word) for word in words[1:]]
        os.chdir(ROOT)
        return _hand_over(environment.python, "pytest", arguments)
    is_new = environment.install(pins("run"), wheels)
    # With no display, Sequela itself says so and points to `run`.
    shows_window = opens_window(words) and any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))
    if (is_new or shows_window) and not qt_libraries.provide() and shows_window:
        return FAILED
    return _hand_over(environment.python, "sequela_app", words)


def _from_anywhere(word: str) -> str:
    """pytest runs in the project's folder, but a test may be named from the user's."""
    path = Path(word.partition("::")[0]).absolute()
    return (
        str(Path(word).absolute()) if word and path.exists() and path.resolve().is_relative_to(ROOT / "tests") else word
    )


def _hand_over(python: Path, module: str, words: list[str]) -> int:
    # -P keeps a user's own random.py, in the folder they work in, from hiding Python's.
    command = [str(python), "-P", "-m", module, *words]
    if sys.platform != "win32":
        os.execve(python, command, source_variables())
    # Windows cannot replace a process. Ctrl+C reaches both, and this one waits to pass on the other's exit code.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.run(command, env=source_variables()).returncode
