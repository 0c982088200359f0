"""A strategy's costs and QALYs: its tests, and its infections valued by the burden model."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from sequela.base.frozen import Array
from sequela.models.gonorrhea.burden.chronic import background_at_infection
from sequela.models.gonorrhea.burden.numbers import Numbers
from sequela.models.gonorrhea.transmission import strata
from sequela.models.gonorrhea.transmission.epidemic import kernel_inputs, solve
from sequela.models.gonorrhea.transmission.kernel import layout
from sequela.models.gonorrhea.transmission.valuation import COST_PLACES, COSTS, per_infection
from sequela.parameters.axes import Option
from sequela.parameters.table import Table
from sequela.parameters.values import Values
from sequela.results.outcome import Cohorts, Outcome, Trace

EFFECTS = (Option("qalys", "QALYs"), Option("infections", "Infections"))
_COHORT_AXES = (strata.RACE_AXIS, strata.SEX_AXIS, strata.AGE_AXIS, strata.GROUP_AXIS)
_COHORTS = np.array([(race, group == 0, age, group) for race, group, age in product(range(3), range(3), range(2))])


@dataclass(frozen=True, eq=False, kw_only=True)
class ScreeningOutcome(Outcome):
    """Per person aged 15-39, in a population that keeps its size."""

    flows: Array
    """The kernel's, from the first year of the history until the horizon or the history ends, whichever is later."""
    counted: slice
    """The years of the horizon among them."""
    qalys_lost: Array
    """Discounted, by stratum."""

    def total(self, quantity: int) -> float:
        return float(self.flows[self.counted, quantity].sum())


def simulate(values: Values) -> ScreeningOutcome:
    first_year, horizon = values.integer("history.first_year"), values.integer("settings.horizon_years")
    start = values.integer("settings.start_year") - first_year
    years = max(start + horizon, values.integer("history.last_year") - first_year + 1)
    all_flows, counted = solve(kernel_inputs(values), years).flows[0], slice(start, start + horizon)
    flows, numbers = all_flows[counted], Numbers(values)
    infections = flows[:, layout.INFECTIONS]
    qalys_lost, costs = (infections * each for each in per_infection(numbers, flows[:, layout.SCREENING_RATE]))
    costs[COST_PLACES["screening"]] = flows[:, layout.TESTS] * numbers.cost("costs.screening_test")
    population = strata.population_shares(values)
    qalys = population * background_at_infection(values)[strata.AGE, 0] - qalys_lost
    cost_discount, qaly_discount = (
        (1 + values.number(f"settings.discount_{kind}")) ** -np.arange(horizon, dtype=np.float64)
        for kind in ("costs", "outcomes")
    )
    totals = {"cost": cost_discount @ costs.sum(axis=0), "qalys": qaly_discount @ qalys}
    totals["infections"] = infections.sum(axis=0)
    members = _cohort_members(values.table("population.race"))
    shares = members @ population
    return ScreeningOutcome(
        Trace("Costs", "dollars", COSTS, costs.sum(axis=2).T),
        Trace("Effects", "per person", EFFECTS, np.column_stack([qalys.sum(axis=1), infections.sum(axis=1)])),
        cost_discount,
        qaly_discount,
        Cohorts(_COHORT_AXES, _COHORTS, shares, {key: members @ each / shares for key, each in totals.items()}),
        flows=all_flows,
        counted=counted,
        qalys_lost=qaly_discount @ qalys_lost,
    )


@lru_cache(maxsize=8)
def _cohort_members(races: Table) -> Array:
    values = Values({"population.race": races})
    groups, ages, names = strata.GROUP_AXIS.keys, strata.AGE_AXIS.keys, strata.RACE_AXIS.keys
    return np.array([strata.members(values, groups[group], ages[age], names[race]) for race, _, age, group in _COHORTS])
