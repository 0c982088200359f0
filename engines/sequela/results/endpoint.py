"""An event as a trial would count it. A model that lists these gets the page "As a trial"."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sequela.base.frozen import Array
from sequela.results.caution import Correction
from sequela.results.outcome import Outcome


@dataclass(frozen=True, eq=False)
class Endpoint:
    key: str
    label: str
    events: Array
    """In each year, per person at the start."""
    years_at_risk: Array
    """In each year, per person at the start. For a first event, those lived by people who have not had it."""
    ratios: Sequence[str] = ()
    """The addresses of the inputs that are entered as a relative risk or hazard ratio for this event."""
    reductions: Sequence[str] = ()
    """Likewise for those entered as the share by which its risk falls."""
    remark: str = ""
    """Why the effect may come out larger than the one entered; and the remedy, if there is a correction."""
    correction: Correction | None = None
    people: int | None = None
    """How many were simulated, if they were drawn at random."""


def years_lived(level: Array) -> Array:
    """Person-years in each year, from a share at the start of each year and at the end of the last."""
    return np.maximum(level[:-1] + level[1:], 0) / 2


def traced_endpoints(outcome: Outcome, years_alive: Array) -> list[Endpoint]:
    """One for each column of the running totals "incidence" and "deaths", per year lived by anyone."""
    titles = {"incidence": "{}", "deaths": "Death: {}"}
    return [
        Endpoint(f"{name}.{column.key}", title.format(column.label), np.diff(trace[column.key]), years_alive)
        for name, title in titles.items()
        if (trace := outcome.traces.get(name))
        for column in trace.columns
    ]
