"""A strategy's costs and QALYs: its tests, and its infections valued by the burden model."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from sequela.frozen import Array, Integers
from sequela.models.gonorrhea_burden.chronic import background_at_infection
from sequela.models.gonorrhea_burden.numbers import Numbers
from sequela.models.gonorrhea_burden.tree import PARTS, Course, Loss, loss_in_men, loss_in_women, share
from sequela.models.gonorrhea_transmission import strata
from sequela.models.gonorrhea_transmission.epidemic import kernel_inputs, solve
from sequela.models.gonorrhea_transmission.kernel import layout
from sequela.parameters.axes import Option
from sequela.parameters.table import Table
from sequela.parameters.values import Values
from sequela.results.outcome import Cohorts, Outcome, Trace

_COST_LABELS = {"screening": "Screening tests", **PARTS, "diagnosis": "Diagnosis of symptoms"}
COSTS = tuple(Option(key, label) for key, label in _COST_LABELS.items() if key != "symptoms")
EFFECTS = (Option("qalys", "QALYs"), Option("infections", "Infections"))
_COST_PLACES = {option.key: place for place, option in enumerate(COSTS)}
_WOMEN, _MEN = (
    np.array([np.flatnonzero(among & (age == strata.AGE)) for age in (0, 1)])
    for among in (strata.IS_WOMAN, ~strata.IS_WOMAN)
)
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
    qalys_lost, costs = (infections * each for each in _per_infection(numbers, flows[:, layout.SCREENING_RATE]))
    costs[_COST_PLACES["screening"]] = flows[:, layout.TESTS] * numbers.cost("costs.screening_test")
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


def _per_infection(numbers: Numbers, screening: Array) -> tuple[Array, Array]:
    """QALYs lost, shaped (years, strata), and costs, shaped (categories, years, strata)."""
    values = numbers.values
    by_group = values.table("infection.symptomatic").array
    symptomatic = by_group[strata.GROUP]
    symptomatic_years, natural_years = (
        values.table(f"infection.{kind}_days").array[strata.GROUP] / layout.DAYS_A_YEAR
        for kind in ("symptomatic", "asymptomatic")
    )
    silent_years = 1 / (1 / natural_years + screening)
    treated = screening * silent_years
    pid_rate = values.number("pid.rate")
    pid = -symptomatic * np.expm1(-pid_rate * symptomatic_years) - (1 - symptomatic) * np.expm1(
        -pid_rate * silent_years
    )
    # As in the dissertation, urethral infection has the same odds of symptoms in MSM as in MSW; other sites have none.
    _, in_msw, in_msm = by_group
    urethral = np.where(strata.IS_MSM, in_msm / in_msw if in_msm < in_msw else 1, 1)
    at_risk = np.where(strata.IS_WOMAN, pid, (urethral - symptomatic) * (1 - treated))
    screened = (1 - symptomatic) * treated

    def course(among: Integers) -> Course:
        return Course(symptomatic[among], symptomatic_years[among], screened[:, among], at_risk[:, among])

    losses: list[tuple[Integers, Loss]] = [
        (_WOMEN, loss_in_women(numbers, course(_WOMEN))),
        (_MEN, loss_in_men(numbers, course(_MEN))),
    ]
    qalys, costs = np.zeros(screening.shape), np.zeros((len(COSTS), *screening.shape))
    duration_factor = values.number("chronic.duration_factor")
    for among, loss in losses:
        qalys[:, among] = sum(
            each * (duration_factor if key in ("pain", "infertility") else 1) for key, each in loss.qalys.items()
        )
        for key, each in loss.costs.items():
            costs[_COST_PLACES[key]][:, among] = each
    # The screening test was the diagnosis of those whom it found, and is paid for with the other tests.
    costs[_COST_PLACES["diagnosis"]] *= share(symptomatic, symptomatic + screened)
    return qalys, costs
