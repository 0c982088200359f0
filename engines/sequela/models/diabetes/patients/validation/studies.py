"""The example's inputs as the validation changes them, and the figures that it compares with."""

import csv
from collections.abc import Mapping

from sequela.models.diabetes.patients.names import INPUTS, PEOPLE_DATASET
from sequela.parameters.resources import read_text
from sequela.parameters.values import Values
from sequela.study.dataset import Dataset
from sequela.study.examples import load_example

EXAMPLE, PROGRAM = "diabetes-patients", "The 2023 program"


def evidence(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(read_text(f"diabetes/patients/evidence/{name}.csv").splitlines()))


def program_changes() -> dict[str, object]:
    return dict(load_example(EXAMPLE).scenarios[PROGRAM])


def values_with(changes: Mapping[str, object], people: Dataset | None = None) -> Values:
    if people is None:
        return INPUTS.apply(INPUTS.defaults, changes)[0]
    return Values(values_with({**changes, "people.source": "file"}), {PEOPLE_DATASET: people})


def one_person(columns: Mapping[str, float]) -> Dataset:
    return Dataset(list(columns), [list(columns.values())])


def pairs(text: str) -> dict[str, float]:
    """Of text such as "hba1c=-0.6;bmi=-0.7"."""
    return {name: float(number) for name, _, number in (each.partition("=") for each in text.split(";") if each)}
