"""Runs the kernel on a study's values."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array, Integers
from sequela.models.gonorrhea.transmission.kernel.integrator import follow
from sequela.models.gonorrhea.transmission.kernel.layout import DECLARED, INPUTS, QUANTITIES, STRATA, WORKSPACE
from sequela.models.gonorrhea.transmission.strata import SCHEMA, active_shares
from sequela.parameters.address import find_cell, split_address
from sequela.parameters.table import Table
from sequela.parameters.values import Values

Records = NDArray[np.void]
TOLERANCE = 1e-4
"""Halving the step cuts the error some tenfold, so what remains is well below this."""
FEWEST_STEPS, MOST_STEPS = 8, 8192
NEGLIGIBLE = 1e-12
"""A flow this small, per person in the population, need not be found to the tolerance."""


@dataclass(frozen=True, eq=False)
class Epidemics:
    """One for each set of inputs, per person in the population."""

    flows: Array
    """Shape (sets, years, quantities, strata)."""
    partnerships: Array
    """Shape (sets, strata, strata)."""


def kernel_inputs(values: Values) -> Records:
    """An array of one record."""
    inputs = np.zeros(1, INPUTS)
    for key, shape in DECLARED.items():
        value = values[key]
        inputs[key.replace(".", "_")] = value.array.reshape(shape) if isinstance(value, Table) else value
    first_year, rule = values.integer("history.first_year"), values.choice("policy.rule")
    policy_year = values.optional_integer("policy.start_year") or values.integer("settings.start_year")
    inputs["active"] = active_shares(values)
    inputs["balance_arithmetically"] = values.choice("mixing.balancing") == "arithmetic"
    inputs["balance_msm_ages"] = values.flag("mixing.balance_msm_ages")
    inputs["trend_on_whole_force"] = values.choice("msm.trend_applies_to") == "force"
    inputs["curve_years"] = values.integer("history.last_year") - first_year
    inputs["trend_years"] = np.inf if values.flag("msm.trend_continues") else inputs["curve_years"]
    inputs["policy_start"] = np.inf if rule == "current" else policy_year - first_year
    inputs["policy_keeps_current"] = rule == "at_least"
    inputs["policy_rates"] = values.table("policy.rates").array.ravel() if rule in ("at_least", "exactly") else 0
    return inputs


def with_draws(inputs: Records, addresses: tuple[str, ...], draws: Array) -> Records:
    """A copy of the one record for each row of `draws`, whose columns are the inputs at these addresses."""
    numbers = inputs.view(np.float64)[None].repeat(len(draws), axis=0)
    numbers[:, _places(addresses)] = draws
    return numbers.ravel().view(INPUTS)


@cache
def _places(addresses: tuple[str, ...]) -> Integers:
    """Where each lies in a record, counted in numbers."""
    numbered = np.arange(INPUTS.itemsize // 8, dtype=np.float64).view(INPUTS)
    places = []
    for key, labels in map(split_address, addresses):
        field = numbered[key.replace(".", "_")][0]
        if labels:
            table, cell = find_cell(SCHEMA[key], SCHEMA[key].default, labels)
            field = field.reshape(table.array.shape)[cell]
        places.append(int(field))
    return np.array(places)


def integrate(inputs: Records, years: int, steps_a_year: int) -> Epidemics:
    """With no check on its accuracy."""
    flows, partnerships = np.empty((len(inputs), years, QUANTITIES, STRATA)), np.empty((len(inputs), STRATA, STRATA))
    follow(inputs, steps_a_year, np.empty(1, WORKSPACE), flows, partnerships)
    return Epidemics(flows, partnerships)


def solve(inputs: Records, years: int, tolerance: float = TOLERANCE) -> Epidemics:
    """Halves the step until that changes no flow of any year or stratum by more than the relative tolerance."""
    found, steps, waiting = integrate(inputs, years, FEWEST_STEPS), FEWEST_STEPS, np.arange(len(inputs))
    while steps < MOST_STEPS:
        steps *= 2
        finer = integrate(inputs[waiting], years, steps).flows
        with np.errstate(invalid="ignore", over="ignore"):
            excess = np.abs(finer - found.flows[waiting]) - tolerance * np.abs(finer)
        found.flows[waiting] = finer
        waiting = waiting[~(excess.max(axis=(1, 2, 3)) <= NEGLIGIBLE)]
        if not len(waiting):
            return found
    fault = "the epidemic moves too fast to be followed accurately"
    raise InputError(Problem("Rates of partner change", fault, "Lower the rates."))
