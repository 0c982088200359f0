"""Remakes the example's stored fits: `python -m tests.models.diabetes.trends.example_fits`."""

from pathlib import Path

import sequela
from sequela.base.progress import Progress
from sequela.study.jobs import Request, jobs_of
from sequela.tabular import csv_text

FOLDER = Path(__file__).parents[4] / "resources/sequela_resources/diabetes/trends/fits"


def write_fits(study, folder):
    for name, dataset in study.datasets.items():
        text = csv_text([dataset.columns, *dataset.array.tolist()])
        (folder / f"{name}.csv").write_bytes(text.replace("\r\n", "\n").encode())


def main():
    study = sequela.load("diabetes-trends")
    for later_cycles in (False, True):
        request = Request(study.with_values({"surveys.later_cycles": later_cycles}))
        study = jobs_of(study)[0].run(request, Progress()).study
    write_fits(study, FOLDER)


if __name__ == "__main__":
    main()
