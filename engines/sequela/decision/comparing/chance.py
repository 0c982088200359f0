"""The Monte Carlo error of a change between two studies of simulated people."""

import math
from collections.abc import Mapping

import numpy as np

from sequela.base.frozen import Array
from sequela.results.frontier import Increment
from sequela.results.outcome import Outcome

NET_BENEFIT = "incremental_net_monetary_benefit"
Deviations = Mapping[str, Array]
"""By result, as `Outcome.deviations` has them. Empty if nobody was drawn at random."""


def of_totals(outcome: Outcome) -> Deviations:
    return (
        {} if outcome.deviations is None else dict(zip(outcome.totals, outcome.deviations.T.astype(float), strict=True))
    )


def of_gain(outcome: Outcome, base: Outcome, gain: Increment, willingness_to_pay: float) -> Deviations:
    own, other = of_totals(outcome), of_totals(base)
    if not own:
        return {}
    cost, qalys = (own[key] - other[key] for key in ("cost", "qalys"))
    found = {"incremental_cost": cost, "incremental_qalys": qalys, NET_BENEFIT: willingness_to_pay * qalys - cost}
    return found if gain.icer is None else {**found, "icer": (cost - gain.icer * qalys) / gain.effect}


def errors_of_change(before: Deviations, after: Deviations) -> dict[str, float]:
    """Samples of one size are paired, which is also right if their people differ. Others are taken as independent."""

    def error(first: Array, second: Array) -> float:
        if first.shape == second.shape:
            return float(np.linalg.norm(second - first))
        return math.hypot(np.linalg.norm(first), np.linalg.norm(second))

    return {key: error(before.get(key, np.zeros(0)), after.get(key, np.zeros(0))) for key in {**before, **after}}
