"""Checks the bundle's window, which shows an error in a dialog and prints nothing."""

import sys
import time
import tomllib
from dataclasses import replace

from installer.bundling.contents import COMMAND, WINDOW
from installer.project import EXAMPLES, MAIN_EXAMPLE, SetupError
from installer.smoke import desktop
from installer.smoke.expecting import require, wait_until
from installer.smoke.laptop import Laptop, finish, users_folder

QUIET_SECONDS, QUIET_SHARE = 2, 0.03


def first_window(laptop: Laptop) -> None:
    """On a first launch the window opens, compiles its model and closes."""
    fresh = replace(laptop, home=users_folder(laptop.scratch))
    open_and_close(fresh, MAIN_EXAMPLE)
    require(any(fresh.home.rglob("*.nbc")), "it computed nothing")


def every_model(laptop: Laptop) -> None:
    """The window shows an example of every model, with no error."""
    files = sorted(EXAMPLES.glob("*.toml"))
    for example in {tomllib.loads(file.read_text(encoding="utf-8"))["model"]: file.stem for file in files}.values():
        open_and_close(laptop, example)


def open_and_close(laptop: Laptop, study: str) -> None:
    program = laptop.bundle / (WINDOW if sys.platform == "win32" else COMMAND)
    with desktop.display() as display:
        process = laptop.start(program, study, **display)
        try:
            wait_until(lambda: process.poll() is not None or bool(desktop.window_titles(process.pid, display)))
            wait_until(lambda: process.poll() is not None or _is_quiet(process.pid))
            if process.poll() is not None:
                raise SetupError(f"{study}: it closed by itself. {finish(process)[1]}")
            titles = desktop.window_titles(process.pid, display)
            require(len(titles) == 1 and "Sequela" in titles[0], f"{study}: it shows {titles}")
            desktop.close_window(process.pid, display)
            finish(process)
        finally:
            process.kill()


def _is_quiet(process_id: int) -> bool:
    """It has finished computing and drawing."""
    before = desktop.processor_seconds(process_id)
    time.sleep(QUIET_SECONDS)
    return desktop.processor_seconds(process_id) - before < QUIET_SECONDS * QUIET_SHARE
