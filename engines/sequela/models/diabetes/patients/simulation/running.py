"""Hands people to the kernel a chunk at a time. Chunks are added up in order, so threads change no result."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.patients.kernel import layout as at
from sequela.models.diabetes.patients.kernel.lives import follow
from sequela.models.diabetes.patients.people.sample import Sample

FEWEST_CHUNKS_FOR_THREADS = 8


@dataclass(frozen=True, eq=False)
class Sums:
    yearly: Array
    """Shape (years, ledger rows), per person at the start."""
    in_lanes: tuple[at.Floats, ...]
    """Each chunk's totals, in the shape (blocks, PERSON_TOTALS, lanes)."""
    people: int

    @cached_property
    def by_person(self) -> at.Floats:
        """Shape (people, PERSON_TOTALS)."""
        return np.concatenate(self.in_lanes).transpose(0, 2, 1).reshape(-1, len(at.PERSON_TOTALS))[: self.people]

    def rates(self) -> dict[str, float]:
        """First events and deaths per person-year at risk, over all the years. An event falls in mid-year."""
        events, years = self.events_and_years()
        return {name: float(events[name].sum() / max(years[name].sum(), 1e-30)) for name in events}

    def events_and_years(self) -> tuple[dict[str, Array], dict[str, Array]]:
        alive, died = self.yearly[:, at.ALIVE], self.yearly[:, at.DIED : at.DIED + len(at.DEATHS)].sum(axis=1)
        lived = 1 - died / 2 / np.maximum(alive, 1e-30)
        events, years = {"death": died}, {"death": alive * lived}
        for place, name in enumerate(at.COMPLICATIONS):
            events[name] = self.yearly[:, at.FIRST_EVENTS + place]
            years[name] = (self.yearly[:, at.AT_RISK + place] - events[name] / 2) * lived
        return events, years


def run(plan: at.Plan, sample: Sample, ledger_rows: int, threads: int | None = 1) -> Sums:
    """`threads` of None uses every core if the work is long enough."""

    def run_chunk(people: at.Floats) -> tuple[Array, at.Floats]:
        yearly, totals = at.aligned(len(plan.salts), ledger_rows), at.aligned(len(people), len(at.PERSON_TOTALS))
        follow(plan, people, at.aligned(len(at.ROWS)), yearly, totals)
        return yearly.sum(axis=2, dtype=np.float64), totals

    if threads is None:
        threads = os.cpu_count() or 1 if len(sample.chunks) >= FEWEST_CHUNKS_FOR_THREADS else 1
    if threads > 1:
        with ThreadPoolExecutor(threads) as pool:
            parts = list(pool.map(run_chunk, sample.chunks))
    else:
        parts = list(map(run_chunk, sample.chunks))
    yearly, totals = zip(*parts, strict=True)
    return Sums(np.sum(yearly, axis=0) / sample.count, totals, sample.count)
