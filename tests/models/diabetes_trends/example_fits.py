"""Remakes the example's stored fits: `python -m tests.models.diabetes_trends.example_fits`."""

from pathlib import Path

import sequela
from sequela.progress import Progress
from sequela.study.jobs import Request
from sequela.tabular import csv_text

FOLDER = Path(__file__).parents[3] / "resources/sequela_resources/diabetes_trends/fits"


def write_fits(study, folder):
    for name, dataset in study.datasets.items():
        text = csv_text([dataset.columns, *dataset.array.tolist()])
        (folder / f"{name}.csv").write_bytes(text.replace("\r\n", "\n").encode())


def main():
    study = sequela.load("diabetes-trends")
    for later_cycles in (False, True):
        request = Request(study.with_values({"surveys.later_cycles": later_cycles}))
        study = study.model.jobs[0].run(request, Progress()).study
    write_fits(study, FOLDER)


if __name__ == "__main__":
    main()
