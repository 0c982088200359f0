"""Names the kernel's sums, and lays them out as an Outcome."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from sequela.base.frozen import Array, FrozenMap, read_only
from sequela.models.diabetes.cohort.basis.population import Population
from sequela.models.diabetes.cohort.kernel.block import CAUSES, COSTS, EFFECTS, FIRST_EVENTS, REPEATS
from sequela.models.diabetes.cohort.simulation.ledger import Ledger
from sequela.models.diabetes.cohort.simulation.prevention import Onset
from sequela.parameters.axes import Option
from sequela.results.outcome import Cohorts, Outcome, Trace

SHARE = "share of the starting population"

_COST_LABELS = {
    "nephropathy": "Nephropathy",
    "neuropathy": "Neuropathy",
    "retinopathy": "Retinopathy",
    "chd": "Coronary heart disease",
    "stroke": "Stroke",
    "heart_failure": "Heart failure",
    "complications": "Complications (multiplicative)",
    "death": "Death",
    "glycemic": "Routine diabetes care",
    "hypertension": "Hypertension treatment",
    "cholesterol": "Cholesterol treatment",
    "smoking": "Smoking cessation",
    "interventions": "Drug or other added treatment",
    "prevention": "Prevention program",
    "normal_medical": "Background medical care",
}
_LABELS = {
    "qalys": "QALYs",
    "life_years": "Life years",
    "microalbuminuria": "Microalbuminuria",
    "nephropathy": "Clinical nephropathy",
    "esrd": "End-stage renal disease",
    "neuropathy": "Peripheral neuropathy",
    "amputation": "Amputation",
    "photocoagulation": "Photocoagulation",
    "blind": "Blindness",
    "chd": "Coronary heart disease",
    "angina": "Angina",
    "mi": "Cardiac arrest or MI",
    "stroke": "Stroke",
    "heart_failure": "Heart failure",
    "other": "Other causes",
}
# In the order of the kernel's LEVELS.
_STATE_LABELS = {
    "alive": "Alive",
    "normal_kidneys": "Normal kidneys",
    **{state: _LABELS[state] for state in ("microalbuminuria", "nephropathy", "esrd")},
    "normal_nerves": "Normal nerves",
    **{state: _LABELS[state] for state in ("neuropathy", "amputation")},
    "normal_eyes": "Normal eyes",
    **{state: _LABELS[state] for state in ("photocoagulation", "blind")},
    "no_chd": "No coronary heart disease",
    "angina": "Angina",
    "past_mi": "Past cardiac arrest or MI",
    "no_stroke": "No stroke",
    "past_stroke": "Past stroke",
    "heart_failure": "Heart failure",
    "prediabetes": "Prediabetes",
    "diabetes": "Diabetes",
}
_COST_COLUMNS = tuple(Option(key, _COST_LABELS[key]) for key in COSTS)
_EFFECT_COLUMNS, _EVENT_COLUMNS, _CAUSE_COLUMNS = (
    tuple(Option(key, _LABELS[key]) for key in keys) for keys in (EFFECTS, FIRST_EVENTS, CAUSES)
)
_INCIDENCE_COLUMNS = (*_EVENT_COLUMNS, Option("diabetes", "Diabetes"))
_STATE_COLUMNS = tuple(Option(key, label) for key, label in _STATE_LABELS.items())
_COUNT_COLUMNS = (
    Option("mi", "All cardiac arrests and MIs"),
    Option("repeat_mi", "Repeat cardiac arrests and MIs"),
    Option("amputation", "All amputations"),
    Option("repeat_amputation", "Repeat amputations"),
    Option("foot_ulcer", "Foot ulcers"),
)
# Where each kind is among the kernel's FLOWS.
_COSTS, _EFFECTS, _FIRST_EVENTS, _REPEATS, _CAUSES = (
    slice(*ends) for ends in pairwise(accumulate(map(len, (COSTS, EFFECTS, FIRST_EVENTS, REPEATS, CAUSES)), initial=0))
)


class _CohortTotals(Mapping[str, Array]):
    """Worked out when first asked for, since after prediabetes they take longer than all the rest."""

    _KEYS = ("cost", *EFFECTS)

    def __init__(self, by_cohort: Callable[[], Array]) -> None:
        self._by_cohort = by_cohort

    @cached_property
    def _totals(self) -> dict[str, Array]:
        return dict(zip(self._KEYS, read_only(self._by_cohort()), strict=True))

    def __getitem__(self, key: str) -> Array:
        return self._totals[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._KEYS)

    def __len__(self) -> int:
        return len(self._KEYS)

    def __reduce__(self) -> tuple[object, ...]:
        return FrozenMap, (self._totals,)


def outcome(ledger: Ledger, people: Population, by_cohort: Callable[[], Array], onset: Onset | None) -> Outcome:
    flows, so_far = read_only(ledger.flows), np.zeros((len(ledger.levels), ledger.flows.shape[1]))
    np.cumsum(flows, axis=0, out=so_far[1:])
    first, (repeat_mi, repeat_amputation, ulcers) = so_far[:, _FIRST_EVENTS], so_far[:, _REPEATS].T
    mi, amputation = (first[:, FIRST_EVENTS.index(name)] for name in ("mi", "amputation"))
    alive = ledger.levels[:, 0]
    prediabetes, ever_diabetes = onset or (np.zeros_like(alive), np.zeros_like(alive))
    occupancy = np.column_stack([ledger.levels, prediabetes, np.maximum(alive - prediabetes, 0)])
    incidence = np.column_stack([first, ever_diabetes])
    counts = np.array([mi + repeat_mi, repeat_mi, amputation + repeat_amputation, repeat_amputation, ulcers]).T
    traces = {
        "occupancy": Trace("State occupancy", SHARE, _STATE_COLUMNS, read_only(occupancy)),
        "incidence": _running_total("Cumulative incidence", SHARE, _INCIDENCE_COLUMNS, incidence),
        "deaths": _running_total("Deaths by cause", SHARE, _CAUSE_COLUMNS, so_far[:, _CAUSES]),
        "events": _running_total("Events with repeats", "events per person at the start", _COUNT_COLUMNS, counts),
    }
    cost_discount, qaly_discount = read_only(ledger.discounts.T)
    return Outcome(
        Trace("Costs", "dollars per person", _COST_COLUMNS, flows[:, _COSTS]),
        Trace("Effects", "years per person", _EFFECT_COLUMNS, flows[:, _EFFECTS]),
        cost_discount,
        qaly_discount,
        Cohorts(people.axes, people.positions, people.shares, _CohortTotals(by_cohort)),
        FrozenMap(traces),
    )


def _running_total(title: str, unit: str, columns: tuple[Option, ...], numbers: Array) -> Trace:
    return Trace(title, unit, columns, read_only(numbers), is_running_total=True)
