"""What the developers' commands do under Wine."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from installer import checksums
from installer.bundling import bundle
from installer.project import BUILD, DIST, ROOT
from installer.smoke import desktop
from installer.wine.machine import SOURCE, WHEELS, Machine
from installer.wine.setting_up import ready_machine


def build_and_smoke_test() -> None:
    with _running() as machine:
        machine.python("-c", "from installer.bundling import bundle; bundle.freeze()")
        # There is no NSIS for Windows here, so Debian's packs it.
        folder = BUILD / "windows" / bundle.FOLDER.name
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(machine.path(SOURCE) / bundle.FOLDER.relative_to(ROOT), folder)
        products = bundle.pack(folder, bundle.WINDOWS)
        machine.copy_in([*products, DIST / checksums.NAME], ROOT, SOURCE)
        machine.python("installer/build.py", "smoke")


def run_tests(words: list[str]) -> None:
    with _running() as machine:
        machine.python("installer/start.py", "--wheels", WHEELS, "test", *words)


@contextmanager
def _running() -> Iterator[Machine]:
    machine = ready_machine()
    with desktop.display() as display:
        machine = replace(machine, variables=display)
        try:
            yield machine
        finally:
            # This ends only the programs of this folder's Wine.
            machine.run("sh", "-c", "wineserver --kill || true")
