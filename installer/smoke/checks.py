"""What a bundle must do. Each check's docstring is printed when it passes."""

import json
import sys
import time
import zipfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from installer import checksums
from installer.bundling.contents import COMMAND, WINDOW
from installer.project import ROOT, SetupError
from installer.smoke import desktop
from installer.smoke.follow_up import write_follow_up
from installer.smoke.laptop import IS_CONFINED, LONGEST_WAIT_SECONDS, NOBODY, Laptop, finish, tool, users_folder

MAIN_EXAMPLE = "diabetes-2017"


def confinement(laptop: Laptop) -> None:
    """The user is not root, cannot write beside the program, and has no network and no Python."""
    script = 'echo "$(< /proc/self/status)"; command -v python python3; [ -w "$0" ] && echo writable; true'
    status = finish(laptop.start(tool("bash"), "-c", script, laptop.bundle))[0]
    _require(f"Uid:\t{NOBODY}" in status and "writable" not in status and "/python" not in status, status)
    routes = finish(laptop.start(tool("cat"), "/proc/net/route"))[0]
    _require(len(routes.splitlines()) <= 1, f"there is a network: {routes}")


def contents(laptop: Laptop) -> None:
    """Every file matches its checksum, and the manual and the licenses are there."""
    files = {file for file in laptop.bundle.rglob("*") if file.is_file()} - {laptop.bundle / checksums.NAME}
    _require(files == checksums.listed(laptop.bundle).keys(), "the checksums do not list exactly the bundle's files")
    _require(not checksums.damaged(laptop.bundle), "some files do not match their checksums")
    wanted = [f"_internal/sequela_resources/docs/{page.name}" for page in (ROOT / "docs").glob("*.md")]
    wanted += ["licenses/README.txt", "licenses/python/LICENSE.txt", "licenses/pyside6-essentials/LGPL-3.0.txt"]
    absent = [name for name in wanted if laptop.bundle / name not in files]
    _require(not absent, f"it lacks {absent}")


def second_launch(laptop: Laptop) -> None:
    """The first launch compiles, and the second does not, from another folder and with the program moved."""
    _require(_compiles(laptop), "the first launch did not say that it was compiling")
    moved = laptop.bundle.rename(laptop.bundle.with_name("Moved"))
    try:
        _require(not _compiles(replace(laptop, bundle=moved, documents=laptop.scratch)), "it compiled again")
    finally:
        moved.rename(laptop.bundle)


def upgrade(laptop: Laptop) -> None:
    """Another build of the same version does not use this one's compiled code."""
    build_id = laptop.bundle / "_internal/sequela/build-id"
    original = build_id.read_bytes()
    build_id.write_bytes(b"another build")
    try:
        _require(_compiles(laptop), "it used the older build's cache")
    finally:
        build_id.write_bytes(original)


def unwritable_home(laptop: Laptop) -> None:
    """With no writable home it runs, the second launch compiles nothing, and the window opens."""
    homeless = replace(laptop, home=laptop.bundle / "README.txt" / "home", temporary=users_folder(laptop.scratch))
    if sys.platform != "win32":
        _require([_compiles(homeless), _compiles(homeless)] == [True, False], "it did not compile exactly once")
    _open_and_close(homeless, MAIN_EXAMPLE, lambda: True)


def examples(laptop: Laptop) -> None:
    """Every example runs, writes its results, and gives the same after its inputs go to a workbook and back."""
    for name in sorted(file.stem for file in (ROOT / "resources/sequela_resources/examples").glob("*.toml")):
        direct = laptop.json("run", name, "-o", f"{name} résultats.xlsx")
        _require("xl/workbook.xml" in _parts(laptop.documents / f"{name} résultats.xlsx"), f"{name}: no results")
        laptop.run("export", name, "-o", f"{name} entrées.xlsx")
        _require(laptop.json("run", f"{name} entrées.xlsx") == direct, f"{name}: the workbook gave other results")


def edited_workbook(laptop: Laptop) -> None:
    """A changed input survives a workbook and a study file, and moves the answer."""
    change = ("--set", "settings.horizon_years=10")
    laptop.run("export", MAIN_EXAMPLE, *change, "-o", "edited.xlsx")
    laptop.run("export", "edited.xlsx", "-o", "edited.sequela")
    back, direct, usual = (
        laptop.json("run", *words)["strategies"]
        for words in (["edited.sequela"], [MAIN_EXAMPLE, *change], [MAIN_EXAMPLE])
    )
    _require(back == direct != usual, "the change was lost")


def commands(laptop: Laptop) -> None:
    """Every command loads, and the comparisons with publications are recomputed."""
    overview = laptop.run("--help")[0]
    for module in (ROOT / "app/sequela_app/commands").glob("[!_]*.py"):
        _require(f"  {module.stem.replace('_', '-')} " in overview, f"the command {module.stem} is missing")
    _require(any(each["agrees"] for each in laptop.json("validate")["comparisons"]), "nothing was validated")


def refit(laptop: Laptop) -> None:
    """A Cox model is fitted to a user's file, which takes in most of SciPy, pandas and statsmodels."""
    write_follow_up(laptop.documents / "suivi é.csv", people=500)
    fitted = laptop.json("refit-score", "cvd-risk", "suivi é.csv")
    _require(fitted["performance"]["both"]["people"] == 500, "it did not use everyone")


def psa(laptop: Laptop) -> None:
    """A PSA in two spawned workers gives the same as in one."""
    words = ("psa", MAIN_EXAMPLE, "--draws", "60", "--seed", "1")
    alone = laptop.json(*words, "--workers", "1")["strategies"]
    process = laptop.start(laptop.bundle / COMMAND, *words, "--workers", "2", "--json")
    with ThreadPoolExecutor(1) as reader:
        finishing = reader.submit(finish, process)
        if sys.platform == "linux":
            _wait_until(lambda: finishing.done() or _spawned_workers(process.pid) == 2)
            _require(not finishing.done(), "it finished without starting two workers")
        output, warnings = finishing.result()
    # If a worker fails, Sequela warns and goes on alone.
    _require(not warnings, warnings)
    _require(json.loads(output)["strategies"] == alone, "the results differ")


def report(laptop: Laptop) -> None:
    """The Word report is written, with its charts."""
    laptop.run("report", MAIN_EXAMPLE, "--include", "psa", "--draws", "20", "-o", "rapport é.docx")
    parts = _parts(laptop.documents / "rapport é.docx")
    _require("word/document.xml" in parts and any(part.startswith("word/charts/") for part in parts), f"it has {parts}")


def window(laptop: Laptop) -> None:
    """The window opens, computes its study and closes."""
    fresh = replace(laptop, home=users_folder(laptop.scratch))
    _open_and_close(fresh, MAIN_EXAMPLE, lambda: any(fresh.home.rglob("*.nbc")))


CHECKS = [
    *([confinement] if IS_CONFINED else []),
    *(contents, second_launch, upgrade),
    *(examples, edited_workbook, commands, refit, psa, report),
    *(window, unwritable_home),
]


def _open_and_close(laptop: Laptop, study: str, has_computed: Callable[[], bool]) -> None:
    with desktop.display() as display:
        process = laptop.start(laptop.bundle / (WINDOW if sys.platform == "win32" else COMMAND), study, **display)
        try:
            _wait_until(
                lambda: (
                    process.poll() is not None
                    or (has_computed() and "Sequela" in desktop.window_titles(process.pid, display))
                )
            )
            was_open = process.poll() is None
            desktop.close_window(process.pid, display)
            _require(was_open, f"it closed by itself: {finish(process)[1]}")
        finally:
            process.kill()


def _compiles(laptop: Laptop) -> bool:
    return "Compiling" in laptop.run("run", MAIN_EXAMPLE)[1]


def _parts(office_file: Path) -> list[str]:
    with zipfile.ZipFile(office_file) as archive:
        return archive.namelist()


def _spawned_workers(process_id: int) -> int:
    count = 0
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            is_child = f"\nPPid:\t{process_id}\n" in (folder / "status").read_text()
            count += is_child and b"--multiprocessing-fork" in (folder / "cmdline").read_bytes()
        except OSError:
            continue
    return count


def _wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + LONGEST_WAIT_SECONDS
    while not condition():
        _require(time.monotonic() < deadline, "it took too long")
        time.sleep(0.2)


def _require(condition: bool, fault: str) -> None:
    if not condition:
        raise SetupError(fault)
