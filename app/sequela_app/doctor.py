"""Tries what a locked-down computer may forbid, and writes the outcome as a page for IT staff.

It imports nothing but Python's own modules until a check does, since any of them may be what is blocked.
"""

import hashlib
import multiprocessing
import os
import platform
import sys
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from importlib import import_module
from pathlib import Path

import sequela
from sequela.base.blocked import blocked_library
from sequela.base.errors import InputError
from sequela.base.files import probe_writing
from sequela.base.on_use import on_use
from sequela.base.progress import Progress

PROGRAM = Path(sys.executable if getattr(sys, "frozen", False) else sequela.__file__).parent
WORKER_SECONDS = 60
_LIBRARIES = {
    "NumPy": "numpy",
    "SciPy": "scipy.stats",
    "The compiler (numba and LLVM)": "numba",
    "pandas": "pandas",
    "statsmodels": "statsmodels.duration.hazard_regression",
    "The Word writer": "docx",
    "The workbook writer": "xlsxwriter",
    "The reader of workbooks": "openpyxl",
    "The reader of older workbooks": "python_calamine",
    "The reader of older workbooks' cell formats": "xlrd",
    "The reader of statistical files": "pyreadstat",
    "The reader of formulas": "lark",
    "The finder of your folders": "platformdirs",
    "The window (Qt)": "PySide6.QtWidgets",
}
_ALLOW = (
    f"Allow every .exe, .dll and .pyd file in {PROGRAM} and its folders, in AppLocker, App Control and the virus "
    "scanner. An installation for all users, in Program Files, meets AppLocker's default rules."
)
_FOLDERS = "Let this user write there, and allow Sequela under Controlled folder access."


@dataclass(frozen=True)
class Check:
    title: str
    run: Callable[[], str]
    """It gives what it found, or raises."""
    remedy: str


@dataclass(frozen=True)
class Diagnosis:
    page: str
    is_well: bool


def diagnose(progress: Progress) -> Diagnosis:
    checks, lines, remedies = list(_checks()), [], []
    for position, check in enumerate(checks):
        progress.stop_if_cancelled()
        progress.report(position / len(checks), check.title)
        try:
            lines.append(f"OK      {check.title}: {check.run()}")
        except Exception as error:
            lines.append(f"FAILED  {check.title}: {blocked_library(error) or _reason(error)}")
            remedies.append(check.remedy)
    verdict = f"{len(remedies)} of {len(checks)} checks failed." if remedies else f"All {len(checks)} checks passed."
    asks = ["", "What IT can do", *(f"-       {remedy}" for remedy in dict.fromkeys(remedies))] if remedies else []
    page = [
        f"Sequela {sequela.__version__}: a check of this computer, {datetime.now():%Y-%m-%d %H:%M}",
        f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}",
        f"Installed in {PROGRAM}",
        *("", verdict, "", *lines, *asks, ""),
        "Sequela needs no network and no administrator. This page holds nothing from any study, and was sent nowhere.",
    ]
    wrapped = (textwrap.fill(line, 110, subsequent_indent=" " * 8, break_long_words=False) for line in page)
    return Diagnosis("\n".join(wrapped) + "\n", not remedies)


def _checks() -> Iterator[Check]:
    if (PROGRAM / "SHA256SUMS").is_file():
        yield Check("The program's files", _files_are_whole, "Restore them from quarantine, or install Sequela again.")
    for title, module in _LIBRARIES.items():
        yield Check(title, partial(_loads, module), _ALLOW)
    generated = "Sequela compiles its models in memory. Exempt it from Arbitrary code guard, under Exploit protection."
    yield Check("Running a model", _model_runs, generated)
    yield Check("The folder of compiled models", _cache_folder, "Name a writable folder in NUMBA_CACHE_DIR.")
    yield Check("Starting a second process", _worker_starts, "Let Sequela start copies of itself, for long analyses.")
    yield Check("Saving in Documents", partial(_is_writable, "user_documents_path"), _FOLDERS)
    yield Check("Keeping unsaved work for recovery", partial(_is_writable, "user_state_path"), _FOLDERS)


def _reason(error: Exception) -> str:
    return str(error) if isinstance(error, InputError | OSError) else f"{type(error).__name__}: {error}"


def _files_are_whole() -> str:
    listed = [line.split("  ", 1) for line in (PROGRAM / "SHA256SUMS").read_text(encoding="utf-8").splitlines()]
    if harmed := [name for digest, name in listed if _digest(PROGRAM / name) != digest]:
        raise OSError(f"{len(harmed)} are missing, unreadable or changed: {', '.join(harmed[:20])}")
    return f"all {len(listed):,} are as they were built"


def _digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def _loads(module: str) -> str:
    import_module(module)
    version = getattr(sys.modules[module.partition(".")[0]], "__version__", "")
    return f"version {version} loads" if version else "it loads"


def _model_runs() -> str:
    outcome = sequela.load("diabetes-2017").run_strategy("Standard care")
    return f"the diabetes model gives {outcome.qalys:.3f} QALYs under standard care"


def _cache_folder() -> str:
    folder = on_use("sequela.numerics", "kernel_cache.cache_folder")("sequela.numerics.kernel_cache")
    if folder is None:
        raise OSError("none can be written, so every launch compiles the models again")
    return str(folder.parent)


def _worker_starts() -> str:
    worker = multiprocessing.get_context("spawn").Process(target=os.getpid, daemon=True)
    worker.start()
    worker.join(WORKER_SECONDS)
    if worker.exitcode != 0:
        worker.terminate()
        raise OSError("it did not run, so long analyses will use one core")
    return "it starts"


def _is_writable(kind: str) -> str:
    find = getattr(import_module("platformdirs"), kind)
    folder: Path = find() if kind == "user_documents_path" else find("sequela", appauthor=False)
    # A folder that is made on first use is as writable as the nearest one above it.
    existing = next(each for each in (folder, *folder.parents) if each.is_dir())
    probe_writing(existing / "sequela-check.txt")
    return str(folder)
