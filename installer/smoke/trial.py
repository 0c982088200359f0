"""Unpacks a bundle's archive and runs every check on it."""

import os
import sys
import tempfile
from pathlib import Path

from installer import checksums
from installer.project import SetupError, say
from installer.smoke import features, portability, window
from installer.smoke.laptop import IS_CONFINED, Laptop

# Each one's docstring is printed. `second_launch` must be the first to run the program.
CHECKS = [
    *(portability.contents, portability.second_launch, portability.upgrade),
    *([portability.confinement, portability.unwritable_home] if IS_CONFINED else []),
    *(features.examples, features.edited_workbook, features.commands, features.psa, features.report),
    *(window.first_window, window.every_model),
]
if sys.platform == "win32":
    from installer.smoke.installing import installations

    CHECKS.append(installations)


def run_checks(archive: Path) -> None:
    if sys.platform == "darwin":
        raise SetupError("the smoke test cannot find a window on macOS. It runs on Linux and Windows.")
    if sys.platform == "linux" and os.geteuid() != 0:
        raise SetupError("the smoke test must start as root, to become another user and to cut off the network.")
    if not archive.is_file():
        raise SetupError(f"there is no {archive}. Build it with `python installer/build.py bundle`.")
    if archive in checksums.damaged(archive.parent):
        raise SetupError(f"{archive} does not match its checksum.")
    failed = 0
    with tempfile.TemporaryDirectory(prefix="sequela-", ignore_cleanup_errors=True) as scratch:
        laptop = Laptop.unpack(archive, Path(scratch))
        for check in CHECKS:
            try:
                check(laptop)
                say(f"ok      {check.__doc__}")
            except (SetupError, OSError) as error:
                say(f"FAILED  {check.__doc__}\n{error}")
                failed += 1
    say(f"{len(CHECKS) - failed} passed, {failed} failed")
    if failed:
        raise SetupError("the bundle failed its smoke test.")
