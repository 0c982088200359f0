"""The calibrated inputs' priors, which a study holds as means and standard deviations."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from sequela.base.errors import Problem
from sequela.models.gonorrhea.transmission.strata import SCHEMA
from sequela.parameters.address import find_cell, split_address
from sequela.parameters.resources import read_text
from sequela.parameters.table import Cell
from sequela.parameters.values import Values

PRIOR_KEYS = tuple(key for key in SCHEMA if key.startswith("priors."))


@dataclass(frozen=True)
class Calibrated:
    address: str
    family: Any
    shipped: tuple[float, float]
    """The parameters of its prior, as their source gives them."""
    key: str
    row: Cell
    """The table of priors, and the place in it, that hold its mean and standard deviation."""

    def moments(self, values: Values) -> list[float]:
        return list(values.table(self.key).array[self.row].tolist())

    def parameters(self, values: Values) -> tuple[float, float]:
        """A beta's two shapes, a gamma's shape and rate, or a normal's mean and standard deviation."""
        mean, deviation = moments = self.moments(values)
        if moments == self.moments(SCHEMA.defaults):
            return self.shipped  # the default moments are rounded
        if self.family == "beta":
            size = mean * (1 - mean) / deviation**2 - 1
            return mean * size, (1 - mean) * size
        return ((mean / deviation) ** 2, mean / deviation**2) if self.family == "gamma" else (mean, deviation)


@cache
def calibrated_inputs() -> tuple[Calibrated, ...]:
    found = []
    for line in csv.DictReader(read_text("gonorrhea/transmission/priors.csv").splitlines()):
        key, labels = split_address(line["input"])
        if key == "partners.relative":  # not all of its cells are calibrated, so each activity group has a table
            key, labels = f"{key}_{labels[-1]}", labels[:-1]
        table = SCHEMA[f"priors.{key}"]
        row = find_cell(table, table.default, (*labels, "mean"))[1][:-1]
        shipped = float(line["first"]), float(line["second"])
        found.append(Calibrated(line["input"], line["distribution"], shipped, table.key, row))
    return tuple(found)


def prior_problems(values: Values) -> Iterator[Problem]:
    changed = {key for key in PRIOR_KEYS if values[key] != SCHEMA[key].default}
    for each in calibrated_inputs() if changed else ():
        if each.key in changed and (fault := _fault(each.family, *each.moments(values))):
            who = ", ".join(values.table(each.key).labels_of((*each.row, 0))[:-1])
            yield Problem(SCHEMA[each.key].place, f"for {who}, " * bool(who) + fault[0], fault[1], each.key)


def _fault(family: str, mean: float, deviation: float) -> tuple[str, str] | None:
    if family == "beta" and not 0 < mean < 1:
        return f"no beta distribution has a mean of {mean:g}", "Enter a mean above 0 and below 1."
    if deviation < (least := 0.001 * mean):
        fault = f"a standard deviation of {deviation:g} leaves the calibration no room"
        return fault, f"Enter at least {least:g}, a thousandth of the mean, which all but fixes the input."
    if family == "beta" and deviation >= (most := (mean * (1 - mean)) ** 0.5):
        fault = f"no beta distribution with a mean of {mean:g} has a standard deviation of {deviation:g}"
        return fault, f"First enter a standard deviation below {most:.3g}."
    return None
