"""Who may start a strategy in a budget's later years."""

import numpy as np

from sequela.base.frozen import Array
from sequela.parameters.values import Values
from sequela.results.outcome import Outcome
from sequela.study.enrollment import AgeGroup, Enrollment


def _starting_states(outcome: Outcome) -> list[str]:
    """Whoever has left them, or has been through a tree, is past the decision that the model is about."""
    occupancy, deaths = outcome.traces["occupancy"], outcome.traces.get("deaths")
    return [
        each.key for each in occupancy.columns[1:] if occupancy[each.key][0] and not (deaths and each in deaths.columns)
    ]


def _age_groups(values: Values, limits: Array) -> list[AgeGroup]:
    return [AgeGroup({}, np.where(values.number("settings.start_age") < limits, 1.0, 0.0))]


ENROLLMENT = Enrollment(_starting_states, _age_groups)
