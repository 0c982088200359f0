"""What one infection costs in each stratum: the burden model's trees, on the course that screening gives it."""

import numpy as np

from sequela.base.frozen import Array, Integers
from sequela.models.gonorrhea.burden.numbers import Numbers
from sequela.models.gonorrhea.burden.tree import PARTS, Course, Loss, loss_in_men, loss_in_women, share
from sequela.models.gonorrhea.transmission import strata
from sequela.models.gonorrhea.transmission.kernel import layout
from sequela.parameters.axes import Option

_COST_LABELS = {"screening": "Screening tests", **PARTS, "diagnosis": "Diagnosis of symptoms"}
COSTS = tuple(Option(key, label) for key, label in _COST_LABELS.items() if key != "symptoms")
COST_PLACES = {option.key: place for place, option in enumerate(COSTS)}
_WOMEN, _MEN = (
    np.array([np.flatnonzero(among & (age == strata.AGE)) for age in (0, 1)])
    for among in (strata.IS_WOMAN, ~strata.IS_WOMAN)
)


def per_infection(numbers: Numbers, screening: Array) -> tuple[Array, Array]:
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
            costs[COST_PLACES[key]][:, among] = each
    # The screening test was the diagnosis of those whom it found, and is paid for with the other tests.
    costs[COST_PLACES["diagnosis"]] *= share(symptomatic, symptomatic + screened)
    return qalys, costs
