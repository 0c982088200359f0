"""The people of a run, laid out for the kernel. Strategies and the cases of an analysis share them."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import count as counting

import numpy as np
from numpy.typing import NDArray

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import Array
from sequela.models.diabetes.patients.kernel import layout as at
from sequela.models.diabetes.patients.names import INPUTS, PEOPLE_DATASET
from sequela.models.diabetes.patients.people.columns import Columns, completed, selected, systematic, taken
from sequela.models.diabetes.patients.people.generating import BATCH, as_the_program, from_summary
from sequela.models.diabetes.patients.people.groups import cell_of
from sequela.models.diabetes.patients.people.summary import study_summary
from sequela.parameters.values import SomeValues, Values

MOST_BATCHES_FOR_A_RARE_GROUP = 100
FEWEST_DISTINCT = 50
_KEYS = ("simulation.seed", *(key for key, parameter in INPUTS.items() if parameter.tab == "Cohorts"))
_COLUMNS = [name.removeprefix("baseline_").removesuffix("_entry") for name in list(at.ROWS)[2 : at.PERSON_ROWS]]
_making = threading.Lock()


@dataclass(frozen=True, eq=False)
class Sample:
    count: int
    chunks: tuple[at.Floats, ...]
    """Each is (blocks, person's rows, lanes), in order of age, so that a block's people reach the last age together."""
    cells: NDArray[np.int16]
    """Each person's subgroup."""
    youngest: float
    share_selected: float
    is_from_file: bool

    def column(self, name: str) -> Array:
        return np.concatenate([chunk[:, 2 + _COLUMNS.index(name)].ravel() for chunk in self.chunks])[: self.count]


def sample_of(values: Values, count: int | None = None) -> Sample:
    """Without a count, as many as the study asks for."""
    own = SomeValues(values, _KEYS)
    count = count or values.integer("simulation.people")
    with _making:
        return (_large_sample if count > 100_000 else _small_sample)(own, count)


def _sample(values: Values, count: int) -> Sample:
    is_from_file = values["people.source"] == "file"
    source = _FilePeople(values) if is_from_file else _GeneratedPeople(values)
    offset = np.random.default_rng([values.integer("simulation.seed"), 0]).integers(2**32, dtype=np.uint32)
    chunks, cells = [], []
    for place, people in enumerate(source.batches(count)):
        order = np.argsort(people["age"], kind="stable")
        people = taken(people, order)
        chunks.append(_in_lanes(people, _scrambled((place * BATCH + order).astype(np.uint32) + offset)))
        cells.append(cell_of(people))
    youngest = min(float(chunk[0, at.AGE_ENTRY, 0]) for chunk in chunks)
    return Sample(count, tuple(chunks), np.concatenate(cells), youngest, source.share_selected, is_from_file)


_small_sample, _large_sample = lru_cache(8)(_sample), lru_cache(1)(_sample)


def _scrambled(numbers: NDArray[np.uint32]) -> NDArray[np.uint32]:
    """One to one, so that no two people share a key."""
    for shift, factor in ((16, 0x85EBCA6B), (13, 0xC2B2AE35), (16, 1)):
        numbers = np.multiply(numbers ^ (numbers >> shift), factor, dtype=np.uint32)
    return numbers


def _in_lanes(people: Columns, keys: NDArray[np.uint32]) -> at.Floats:
    blocks = -(-len(keys) // at.LANES)
    # Spare lanes repeat the last person, and count for nothing.
    places = np.arange(blocks * at.LANES).reshape(blocks, at.LANES)
    rows = np.minimum(places, len(keys) - 1)
    chunk = at.aligned(blocks, at.PERSON_ROWS)
    chunk.view(np.uint32)[:, at.KEY], chunk[:, at.COUNTS] = keys[rows], places < len(keys)
    for row, name in enumerate(_COLUMNS, 2):
        chunk[:, row] = people[name][rows]
    return chunk


def _nobody(who: str) -> InputError:
    remedy = "Widen the selection on the Cohorts tab, or start from people who are more like those you want."
    return InputError(Problem("Selection", f"{who} meet all of its conditions", remedy, "select.history"))


class _GeneratedPeople:
    def __init__(self, values: Values) -> None:
        self._values, self._summary = values, study_summary(values)
        self._drawn = self._kept = 0

    @property
    def share_selected(self) -> float:
        return self._kept / self._drawn

    def batches(self, count: int) -> Iterator[Columns]:
        stream, waiting = self._selected(count), list[Columns]()
        for start in range(0, count, BATCH):
            size = min(BATCH, count - start)
            while sum(len(each["age"]) for each in waiting) < size:
                waiting.append(next(stream))
            joined = {name: np.concatenate([each[name] for each in waiting]) for name in waiting[0]}
            waiting = [taken(joined, slice(size, None))]
            yield taken(joined, slice(size))

    def _selected(self, count: int) -> Iterator[Columns]:
        """Without end. The people of a rare group are used again, each time with other random numbers."""
        values, found = self._values, []
        for batch in counting():
            random = np.random.default_rng([values.integer("simulation.seed"), 1, batch])
            is_program = (values["people.source"], values["people.us_adults"]) == ("us_adults", "program")
            people = as_the_program(values, random) if is_program else from_summary(self._summary, random)
            people = completed(people, values)
            people = taken(people, selected(people, values))
            self._drawn, self._kept = self._drawn + BATCH, self._kept + len(people["age"])
            yield people
            is_rare = self._kept < self._drawn / 20
            found += [people] * is_rare
            if is_rare and batch + 1 >= MOST_BATCHES_FOR_A_RARE_GROUP:
                break
        if self._kept < min(FEWEST_DISTINCT, count):
            raise _nobody(f"only {self._kept} of {self._drawn:,} people")
        while True:
            yield from found


class _FilePeople:
    def __init__(self, values: Values) -> None:
        dataset = values.datasets[PEOPLE_DATASET]
        people = completed({name: dataset[name] for name in dataset.columns}, values)
        for cut in (60, 30) if values.flag("people.stages_from_egfr") else ():
            people[f"egfr_{cut}_history"] = np.maximum(people[f"egfr_{cut}_history"], people["egfr"] < cut)
        weights = people.pop("weight", np.ones(len(people["age"])))
        chosen = np.flatnonzero(selected(people, values) & (weights > 0))
        if not len(chosen):
            raise _nobody(f"none of the file's {len(weights):,} people")
        chosen = chosen[np.argsort(people["age"][chosen], kind="stable")]
        self._people, self._weights = taken(people, chosen), weights[chosen]
        self._start = np.random.default_rng([values.integer("simulation.seed"), 2]).random()
        self.share_selected = float(self._weights.sum() / weights.sum())

    def batches(self, count: int) -> Iterator[Columns]:
        rows = systematic(self._weights, count, self._start)
        return (taken(self._people, rows[start : start + BATCH]) for start in range(0, count, BATCH))
