"""How far a threshold could lie from where it was found, had other people been simulated."""

from functools import cache

import numpy as np

from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.decision.cases import NET_BENEFIT, WILLINGNESS_TO_PAY
from sequela.decision.dials import Dial
from sequela.decision.presenting import position_text
from sequela.decision.turning import turned
from sequela.results.frontier import ERRORS_FOR_A_DIFFERENCE
from sequela.study.study import Study

Limits = tuple[float | None, float | None]
"""None where the two strategies stay within chance of each other to the end of the search."""


def chance_limits(
    study: Study, dial: Dial, value: float, pair: tuple[str, str], points: Array, totals: Array, progress: Progress
) -> Limits:
    """On either side of a threshold, where one's lead first exceeds twice its Monte Carlo error."""
    first, second = map(study.strategy_names.index, pair)
    leads = np.abs(totals[:, first, NET_BENEFIT] - totals[:, second, NET_BENEFIT])

    @cache
    def beyond_chance(point: float, lead: float) -> float:
        progress.stop_if_cancelled()
        return lead - ERRORS_FOR_A_DIFFERENCE * _error_at(study, dial, point, first, second)

    def limit(side: int) -> float | None:
        last = value, 0.0
        for point, lead in sorted(zip(points.tolist(), leads.tolist(), strict=True), reverse=side < 0):
            if side * (point - value) > 0 and np.isfinite(lead):
                if (excess := beyond_chance(point, lead)) > 0:
                    return float(np.interp(0, [beyond_chance(*last), excess], [last[0], point]))
                last = point, lead
        return None

    return limit(-1), limit(1)


def _error_at(study: Study, dial: Dial, value: float, first: int, second: int) -> float:
    values = [study.values_for(name) for name in study.strategy_names]
    batch = turned(values, [dial], np.array([[value]])).batch
    for row, strategy in enumerate(batch.run_strategies.tolist()):
        values[strategy] = batch.values_of(row)
    one, other = (study.model.required_run()(values[each]) for each in (first, second))
    return one.net_benefit_error(other, values[first].number(WILLINGNESS_TO_PAY))


def limits_text(dial: Dial, limits: Limits) -> str:
    low, high = (None if each is None else position_text(dial, each, 3) for each in limits)
    if low is None and high is None:
        return "That may be chance: the two are within Monte Carlo error over the whole search. Simulate more people."
    where = f"from {low} to {high}" if low and high else f"above {low}" if low else f"below {high}"
    return f"Allowing for Monte Carlo error, it could lie anywhere {where}. More people would narrow that."
