"""Reading 100,000 people and 60,000 draws, beside pandas reading the same files into a plain data frame."""

import gc
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

import sequela
from sequela.analyses import read_draws
from sequela.models.diabetes.risk_score.reading import read_people
from sequela.tabular import Account
from tests.benchmarks.timing import print_machine, seconds
from tests.models.diabetes.risk_score.cohorts import people

PEOPLE, DRAWS, STRATEGIES, INPUTS = 100_000, 60_000, 3, 14


def tables():
    random, frame = np.random.default_rng(1), people(PEOPLE)
    frame = frame.assign(
        female=None,
        id=np.arange(PEOPLE),
        sex=frame.female.map({0: "Male", 1: "Female"}),
        race=random.choice(["White", "Black or African American", "Hispanic", "Asian"], PEOPLE),
        hba1c=random.uniform(5.5, 11, PEOPLE).round(1),
        egfr=random.uniform(30, 120, PEOPLE).round(1),
        statin=random.choice(["yes", "no"], PEOPLE),
    ).drop(columns="female")
    names = [f"{kind}_S{number}" for kind in ("cost", "effect") for number in range(STRATEGIES)]
    names += [f"param_p{number}" for number in range(INPUTS)]
    return {"people": frame, "draws": pd.DataFrame(random.gamma(4, 2, (DRAWS, len(names))), columns=names)}


def write(frame, path):
    if path.suffix == ".csv":
        frame.to_csv(path, index=False)
        return
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([frame.columns, *frame.itertuples(index=False)]):
            sheet.write_row(number, 0, row)


def main(suffixes):
    print_machine()
    study = sequela.load("cvd-risk")
    readers = {"people": lambda path: read_people(study, path, Account()), "draws": read_draws}
    baselines = {".csv": pd.read_csv, ".xlsx": partial(pd.read_excel, engine="calamine")}
    with tempfile.TemporaryDirectory() as folder:
        for name, frame in tables().items():
            for suffix in suffixes:
                write(frame, path := Path(folder, name + suffix))
                gc.collect()
                ours, theirs = (seconds(partial(read, path)) for read in (readers[name], baselines[suffix]))
                print(
                    f"{len(frame):,} {name} of {frame.shape[1]} columns, {suffix}: {ours:.1f} s; pandas {theirs:.2f} s"
                )


if __name__ == "__main__":
    main(sys.argv[1:] or [".csv", ".xlsx"])
