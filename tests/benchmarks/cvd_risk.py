"""Scoring 100,000 CSV rows with `sequela score`, from starting Python to the scored file."""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.timing import best_seconds, print_machine
from tests.models.diabetes.risk_score.cohorts import people

ROWS, TARGET_SECONDS = 100_000, 3
# What an analyst might write instead: no checks, and as many columns of numbers to write.
PANDAS = """
import sys, numpy, pandas
frame = pandas.read_csv(sys.argv[1])
for column in range(11):
    frame[f"risk_{column}"] = 1 - numpy.exp(-frame.age * frame.bmi * frame.tc / (30_000 + column))
frame.to_csv(sys.argv[2], index=False)
"""


def main():
    print_machine()
    with tempfile.TemporaryDirectory() as folder:
        narrow, wide, scored = (str(Path(folder, name)) for name in ("narrow.csv", "wide.csv", "scored.csv"))
        frame = people(ROWS)
        frame.to_csv(narrow, index_label="id")
        others = {"race": "White", "hba1c": (4 + frame.glucose / 3).round(1), "years_since_diagnosis": frame.age // 7}
        frame.assign(**others, egfr=130 - frame.age, statin=frame.bp_drugs).to_csv(wide, index_label="id")
        score = ["-m", "sequela_app", "score", "cvd-risk"]
        commands = {
            "The score's 10 columns, 3 risks written": [*score, narrow, "-o", scored],
            "All 15 columns, 11 risks written": [*score, wide, "-o", scored],
            "Baseline: pandas, unchecked, 15 columns and 11 risks": ["-c", PANDAS, wide, scored],
        }
        works = {
            name: lambda words=words: subprocess.run([sys.executable, *words], check=True, stdout=subprocess.DEVNULL)
            for name, words in commands.items()
        }
        print(f"{ROWS:,} rows, whole command; the target is {TARGET_SECONDS} s")
        for name, seconds in best_seconds(works, rounds=3).items():
            print(f"{name:<56}{seconds:6.2f} s")


if __name__ == "__main__":
    main()
