"""Export and import beside openpyxl on the same file, and the cost of files at and beyond the limits."""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.timing import best_seconds, print_machine, seconds, use_one_core

# A process of its own, so that the peak memory is this file's alone. Linux gives it in /proc.
READ_ONE_FILE = """
import sys, time
from pathlib import Path
from sequela import InputError
from sequela.tabular.book import read_book
start = time.perf_counter()
try:
    outcome = f"read {sum(len(sheet.rows) for sheet in read_book(sys.argv[1]).sheets)} rows"
except InputError:
    outcome = "refused"
status = Path("/proc/self/status")
peak = f"{int(status.read_text().split('VmHWM:')[1].split()[0]) / 1024:.0f} MB" if status.exists() else "unknown"
print(f"{outcome} in {time.perf_counter() - start:.2f} s, peak memory {peak}")
"""


def main():
    use_one_core()
    print_machine()
    with tempfile.TemporaryDirectory() as folder:
        round_trip(Path(folder))
        data_sets(Path(folder))
        records(Path(folder))
        large_files(Path(folder))


def round_trip(folder):
    import openpyxl

    import sequela

    study, path = sequela.load("diabetes-2017"), folder / "study.xlsx"
    study.save(path)
    results, book = study.run(), openpyxl.load_workbook(path)
    times = best_seconds(
        {
            "export": lambda: study.save(path),
            "openpyxl save": lambda: book.save(folder / "copy.xlsx"),
            "import": lambda: sequela.load(path),
            "openpyxl load": lambda: openpyxl.load_workbook(path),
            "results": lambda: results.save(folder / "results.xlsx"),
        },
        rounds=5,
    )
    print(
        f"Export of diabetes-2017: {times['export']:.2f} s (target 2 s); openpyxl's save {times['openpyxl save']:.2f} s"
    )
    print(
        f"Import, validated: {times['import']:.2f} s (target 2 s); openpyxl's load alone {times['openpyxl load']:.2f} s"
    )
    print(f"Its results workbook: {times['results']:.2f} s")
    for name, source, target in (("Export", "diabetes-2017", path), ("Import", path, folder / "study.sequela")):
        words = [sys.executable, "-m", "sequela_app", "export", source, "-o", target]
        best = min(
            seconds(lambda words=words: subprocess.run(words, check=True, capture_output=True)) for _ in range(3)
        )
        print(f"{name} as a command, with start-up: {best:.2f} s (target 2 s)")


def data_sets(folder):
    import sequela

    study, path = sequela.load("diabetes-trends"), folder / "trends.xlsx"
    study.save(path)
    times = best_seconds({"export": lambda: study.save(path), "import": lambda: sequela.load(path)}, rounds=3)
    print(f"diabetes-trends, with its fitted draws: export {times['export']:.2f} s, import {times['import']:.2f} s")


def records(folder):
    import numpy as np
    import pandas as pd

    from sequela.base.errors import Problems
    from sequela.tabular import read_records, write_csv

    path, header = folder / "records.csv", [f"column {number}" for number in range(10)]
    write_csv(path, header, np.random.default_rng(1).uniform(0, 300, (100_000, 10)).round(1).tolist())

    def ours():
        table = read_records(path)
        return [table.numbers(heading, Problems()) for heading in header]

    times = best_seconds({"ours": ours, "pandas": lambda: pd.read_csv(path)}, rounds=3)
    print(f"CSV of 100,000 rows by 10, every cell checked: {times['ours']:.2f} s; pandas {times['pandas']:.2f} s")


def large_files(folder):
    from tests.tabular import archives

    files = {
        "Formatted to row 1,048,576": archives.formatted_to_the_last_row,
        "Too many cells (target 2 s, 500 MB)": archives.too_many_cells,
        "Too large unpacked (target 2 s, 500 MB)": archives.too_large_unpacked,
        "CSV with too many cells (target 2 s, 500 MB)": lambda path: path.write_text("1,2,3,4\n" * 13_000_000),
        "Too large a file (target 2 s, 500 MB)": lambda path: path.write_bytes(bytes(101 * 2**20)),
    }
    for name, write in files.items():
        write(folder / "large")
        print(f"{name}: ", end="", flush=True)
        subprocess.run([sys.executable, "-c", READ_ONE_FILE, folder / "large"], check=True)


if __name__ == "__main__":
    main()
