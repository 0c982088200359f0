"""Checks that the bundle's commands work, since trimming could have taken a module that only one of them needs."""

import json
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from installer.bundling.contents import COMMAND
from installer.project import EXAMPLES, MAIN_EXAMPLE
from installer.smoke.expecting import require, wait_until
from installer.smoke.follow_up import write_follow_up
from installer.smoke.laptop import Laptop, finish

FOLLOW_UP = "suivi é.csv"
# A small use of each command. Some read what an earlier one wrote.
COMMAND_LINES = (
    ("list", MAIN_EXAMPLE),
    ("run", MAIN_EXAMPLE, "--details"),
    ("export", MAIN_EXAMPLE, "--set", "costs.statin=300", "-o", "statin.xlsx"),
    ("import", MAIN_EXAMPLE, "statin.xlsx"),
    ("one-way", MAIN_EXAMPLE, "--input", "costs.statin", "--points", "3"),
    ("two-way", MAIN_EXAMPLE, "--x-input", "costs.statin", "--y-input", "settings.discount_costs", "--points", "3"),
    ("prices", MAIN_EXAMPLE),
    ("threshold", MAIN_EXAMPLE, "--input", "costs.statin"),
    ("tornado", "gonorrhea-screening"),
    ("scenarios", "diabetes-youth"),
    ("psa", MAIN_EXAMPLE, "--draws", "100", "-o", "draws.csv"),
    ("analyze", "draws.csv", "--wtp", "50000", "-o", "draws.xlsx"),
    ("voi", MAIN_EXAMPLE, "--draws", "100"),
    ("budget", MAIN_EXAMPLE),
    ("compare", MAIN_EXAMPLE, "statin.xlsx"),
    ("equity", MAIN_EXAMPLE),
    ("report", "diabetes-trends", "-o", "trends.docx"),
    ("score", "cvd-risk", FOLLOW_UP, "-o", "scored.xlsx"),
    ("validate-score", "cvd-risk", FOLLOW_UP),
    ("recalibrate-score", "cvd-risk", FOLLOW_UP),
    ("refit-score", "cvd-risk", FOLLOW_UP, "--json"),
    ("fit-survival", "own-survival", FOLLOW_UP, "--curve", "os"),
    ("fit", "diabetes-trends", "--set", "fit.draws=400"),
    ("calibrate", "gonorrhea-screening", "--chains", "2", "--iterations", "2000"),
    ("validate", "--json"),
    ("doctor",),
)


def examples(laptop: Laptop) -> None:
    """Every example runs, writes its results, and gives the same after its inputs go to a workbook and back."""
    for name in sorted(file.stem for file in EXAMPLES.glob("*.toml")):
        direct = laptop.json("run", name, "-o", f"{name} résultats.xlsx")
        require("xl/workbook.xml" in _parts(laptop.documents / f"{name} résultats.xlsx"), f"{name}: no results")
        laptop.run("export", name, "-o", f"{name} entrées.xlsx")
        require(laptop.json("run", f"{name} entrées.xlsx") == direct, f"{name}: the workbook gave other results")


def edited_workbook(laptop: Laptop) -> None:
    """A changed input survives a workbook and a study file, and moves the answer."""
    change = ("--set", "settings.horizon_years=10")
    laptop.run("export", MAIN_EXAMPLE, *change, "-o", "edited.xlsx")
    laptop.run("export", "edited.xlsx", "-o", "edited.sequela")
    back, direct, usual = (
        laptop.json("run", *words)["strategies"]
        for words in (["edited.sequela"], [MAIN_EXAMPLE, *change], [MAIN_EXAMPLE])
    )
    require(back == direct != usual, "the change was lost")


def commands(laptop: Laptop) -> None:
    """Every command does its work, and the comparisons with publications are recomputed."""
    write_follow_up(laptop.documents / FOLLOW_UP, people=500)
    printed = {words[0]: laptop.run(*words)[0] for words in COMMAND_LINES}
    require(all(printed.values()), f"these printed nothing: {[name for name in printed if not printed[name]]}")
    require(json.loads(printed["refit-score"])["performance"]["both"]["people"] == 500, "the refit left people out")
    require(any(each["agrees"] for each in json.loads(printed["validate"])["comparisons"]), "nothing was validated")


def psa(laptop: Laptop) -> None:
    """A PSA with a spawned second worker gives the same as in one."""
    words = ("psa", MAIN_EXAMPLE, "--draws", "1000", "--seed", "1")
    alone = laptop.json(*words, "--workers", "1")["strategies"]
    process = laptop.start(laptop.bundle / COMMAND, *words, "--workers", "2", "--json")
    with ThreadPoolExecutor(1) as reader:
        finishing = reader.submit(finish, process)
        if sys.platform == "linux":
            wait_until(lambda: finishing.done() or _spawned_workers(process.pid) == 1)
            require(not finishing.done(), "it finished without starting a second worker")
        output, warnings = finishing.result()
    # If a worker fails, Sequela warns and goes on alone.
    require(not warnings, warnings)
    require(json.loads(output)["strategies"] == alone, "the results differ")


def report(laptop: Laptop) -> None:
    """The Word report is written, with every analysis and its charts."""
    laptop.run("report", MAIN_EXAMPLE, "--draws", "100", "-o", "rapport é.docx")
    parts = _parts(laptop.documents / "rapport é.docx")
    require("word/document.xml" in parts and any(part.startswith("word/charts/") for part in parts), f"it has {parts}")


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
