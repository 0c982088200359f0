"""Checks the people that a study holds, since they can be edited in its workbook after their file was read."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from sequela.base.errors import Problem
from sequela.base.frozen import Array
from sequela.models.diabetes.patients.names import INPUTS, PEOPLE_DATASET
from sequela.models.diabetes.patients.people.columns import FLAGS_THAT_MAY_BE_ABSENT, RACES, Chosen
from sequela.models.diabetes.patients.people.fields import people_fields
from sequela.study.dataset import Dataset

_FLAGS = (*FLAGS_THAT_MAY_BE_ABSENT, "female", "albuminuria")
# These may have been worked out from another measure, and so lie beyond what a file could give.
_WIDER = {"creatinine": (0.2, 65.0), "egfr": (1.0, 250.0), "ln_tg": (1.0, 10.0)}


@lru_cache(8)
def impossible_people(people: Dataset) -> tuple[Problem, ...]:
    found = []
    for columns, numbers, is_wrong, remedy in _tests(people):
        if len(rows := np.flatnonzero(is_wrong)):
            place = f'The data set "{PEOPLE_DATASET}", row {rows[0] + 1}, {columns}'
            others = f" (and in {len(rows) - 1:,} more of its rows)" * (len(rows) > 1)
            found.append(Problem(place, f"{numbers[rows[0]]:g} is impossible{others}", remedy))
    return tuple(found)


def _tests(people: Dataset) -> Iterator[tuple[str, Array, Chosen, str]]:
    units = {field.key: field.units for field in people_fields(INPUTS.defaults)}
    for name in people.columns:
        column = people[name]
        if name in _FLAGS:
            yield name, column, (column != 0) & (column != 1), "Enter 1 for yes or 0 for no."
        elif name == "weight":
            yield name, column, column < 0, "Enter a survey weight of 0 or more."
        elif own := units.get(name):
            limits = np.array([unit.to_standard(np.array([unit.lowest, unit.highest])) for unit in own])
            lowest, highest = _WIDER.get(name, (limits.min(), limits.max()))
            remedy = f"Enter it in {own[0].label}, from {own[0].lowest:.3g} to {own[0].highest:.3g}."
            yield name, column, (column < lowest - 1e-9) | (column > highest + 1e-9), remedy
    if {"age", "duration"} <= set(people.columns):
        yield "duration", people["duration"], people["duration"] > people["age"], "Enter no more years than the age."
    if races := [race for race in RACES if race in people.columns]:
        count = np.sum([people[race] == 1 for race in races], axis=0)
        yield f"the sum of {', '.join(races)}", count, count > 1, "Count each person under one race or ethnicity."
