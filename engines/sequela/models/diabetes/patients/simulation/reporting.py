"""Makes an outcome, with its traces, subgroups and Monte Carlo error, of the kernel's sums."""

import math

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.patients.kernel import layout as at
from sequela.models.diabetes.patients.names import (
    COMPLICATION_LABELS,
    FACTOR_OPTIONS,
    RATIO_OUTCOMES,
    TREATMENTS,
    UKPDS_COMPLICATIONS,
    is_ukpds,
    pathway,
)
from sequela.models.diabetes.patients.people.groups import AXES, SHAPE
from sequela.models.diabetes.patients.people.sample import Sample
from sequela.models.diabetes.patients.simulation.running import Sums
from sequela.parameters.axes import Option
from sequela.parameters.values import Values
from sequela.results.endpoint import Endpoint
from sequela.results.outcome import Cohorts, Outcome, Trace

_COST_LABELS = (
    *("Routine care", "Cardiovascular complications", "Kidney complications", "Nerve and foot complications"),
    *("Eye complications", "Hypoglycemia", "Death", "Added treatments", "Side effects", "Lost productivity"),
)
_DEATH_LABELS = (
    "With no cardiovascular history",
    "With a cardiovascular history",
    "In the year of a cardiovascular event",
    "At the last age",
)
_COSTS = tuple(map(Option, at.COSTS, _COST_LABELS))
_EFFECTS = (Option("qalys", "QALYs"), Option("life_years", "Life years"))
_COMPLICATIONS = tuple(Option(*each) for each in COMPLICATION_LABELS.items())
_SHOWN = [at.COMPLICATIONS.index(name) for name in COMPLICATION_LABELS]
_ANY_DEATH = Option("death", "Death from any cause")
_SHARE = "share of the starting population"


def outcome_of(values: Values, sample: Sample, discounts: Array, sums: Sums) -> Outcome:
    return Outcome(
        Trace("Costs", "dollars per person", _COSTS, sums.yearly[:, at.SPENT : at.SPENT + len(_COSTS)]),
        Trace("Effects", "years per person", _EFFECTS, sums.yearly[:, [at.QALYS, at.LIFE_YEARS]]),
        discounts[:, 0],
        discounts[:, 1],
        _subgroups(sample, sums),
        _traces(values, sums),
        _deviations(sample, sums.by_person),
    )


def _deviations(sample: Sample, totals: at.Floats) -> at.Floats:
    if not sample.is_from_file:
        mean = totals.mean(axis=0, dtype=np.float64).astype(np.float32)
        return np.asarray((totals - mean) / math.sqrt(sample.count * (sample.count - 1)))
    # A file's rows are not drawn at random, so how they differ is no error. Neighbors are mostly the same row.
    return (totals[:-1:2] - totals[1::2]) / np.float32(sample.count)


def _subgroups(sample: Sample, sums: Sums) -> Cohorts:
    counts = np.bincount(sample.cells)
    cells = np.flatnonzero(counts)
    totals = {
        name: np.bincount(sample.cells, each)[cells] / counts[cells]
        for name, each in zip(at.PERSON_TOTALS, sums.by_person.T, strict=True)
    }
    of_pieces = (np.cumsum(counts > 0) - 1)[sample.cells[:-1:2] if sample.is_from_file else sample.cells]
    positions = np.column_stack(np.unravel_index(cells, SHAPE))
    return Cohorts(AXES, positions, counts[cells] / sample.count, totals, of_pieces)


def _traces(values: Values, sums: Sums) -> dict[str, Trace]:
    def rows(first: int, count: int) -> Array:
        return sums.yearly[:, first : first + count]

    def by_complication(first: int) -> Array:
        return rows(first, len(_SHOWN))[:, _SHOWN]

    def running(title: str, unit: str, columns: tuple[Option, ...], yearly: Array) -> Trace:
        return Trace(title, unit, columns, np.pad(yearly, ((1, 0), (0, 0))).cumsum(axis=0), is_running_total=True)

    labels = [label.replace("cardiovascular history", "complication") for label in _DEATH_LABELS]
    labels[2] = "In the year of a major complication"
    deaths = tuple(map(Option, at.DEATHS, labels if is_ukpds(values) else _DEATH_LABELS))
    died, alive = rows(at.DIED, len(deaths)), rows(at.ALIVE, 1)
    living = np.maximum(alive, 1e-30)
    levels = rows(at.LEVELS, len(FACTOR_OPTIONS)) / living
    levels[:, at.FACTORS.index("ln_tg")] = np.exp(levels[:, at.FACTORS.index("ln_tg")])
    taking = np.zeros((len(alive), len(TREATMENTS)))
    for place, treatment in enumerate(pathway(values).values()):
        taking[:, [each.key for each in TREATMENTS].index(treatment)] = sums.yearly[:, at.ON_STEP + place]
    events, years = sums.events_and_years()
    outcomes = (_ANY_DEATH, *_COMPLICATIONS)
    at_risk = np.column_stack([years[each.key] for each in outcomes])
    rates = 1000 * np.column_stack([events[each.key] for each in outcomes]) / np.maximum(at_risk, 1e-30)
    survival = np.vstack([alive, np.maximum(alive[-1] - died[-1].sum(), 0)])
    with_history = np.column_stack([by_complication(at.LIVING_WITH), rows(at.SMOKING, 1)]) / living
    return {
        "occupancy": Trace("Survival", _SHARE, (Option("alive", "Alive"),), survival),
        "rates": Trace("Rate of first events", "per 1,000 person-years", outcomes, rates),
        "risk_factors": Trace("Risk factors", "mean among the living", FACTOR_OPTIONS, levels),
        "treatments": Trace("Taking a treatment", "share of the living", TREATMENTS, taking / living),
        "prevalence": Trace(
            "Has had", "share of the living", (*_COMPLICATIONS, Option("smoker", "Smokes")), with_history
        ),
        "years_at_risk": Trace("Time before a first event", "years per person", outcomes, at_risk),
        "incidence": running("First events", _SHARE, _COMPLICATIONS, by_complication(at.FIRST_EVENTS)),
        "events": running("All events", "events per person", _COMPLICATIONS, by_complication(at.EVENTS)),
        "deaths": running("Deaths", _SHARE, deaths, died),
    }


def endpoints(values: Values, outcome: Outcome) -> list[Endpoint]:
    rates, years = outcome.traces["rates"], outcome.traces["years_at_risk"]
    names = {each: name for name, outcomes in RATIO_OUTCOMES.items() for each in outcomes}
    return [
        Endpoint(
            column.key,
            column.label,
            rates[column.key] * years[column.key] / 1000,
            years[column.key],
            [
                key
                for treatment in pathway(values).values()
                if column.key in names and values[key := f"{treatment}.{names[column.key]}_ratio"] is not None
            ],
            people=values.integer("simulation.people"),
        )
        for column in rates.columns
        if not is_ukpds(values) or column.key in (*UKPDS_COMPLICATIONS, "death")
    ]
