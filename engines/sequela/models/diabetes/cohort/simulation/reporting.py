"""Names the kernel's sums, and lays them out as an Outcome."""

import numpy as np

from sequela.base.frozen import Array, FrozenMap, read_only
from sequela.models.diabetes.cohort.kernel.block import CAUSES, COSTS, EFFECTS, FIRST_EVENTS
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


def outcome(ledger: Ledger, onset: Onset | None) -> Outcome:
    costs, effects, events, deaths = np.split(
        read_only(ledger.sums.flows), np.cumsum([len(COSTS), len(EFFECTS), len(FIRST_EVENTS)]), axis=1
    )
    alive = ledger.sums.levels[:, 0]
    prediabetes, ever_diabetes = onset or (np.zeros_like(alive), np.zeros_like(alive))
    occupancy = np.column_stack([ledger.sums.levels, prediabetes, np.maximum(alive - prediabetes, 0)])
    incidence = np.column_stack([_running_total(events), ever_diabetes])
    traces = {
        "occupancy": Trace("State occupancy", SHARE, _STATE_COLUMNS, read_only(occupancy)),
        "incidence": Trace(
            "Cumulative incidence", SHARE, _INCIDENCE_COLUMNS, read_only(incidence), is_running_total=True
        ),
        "deaths": Trace(
            "Deaths by cause", SHARE, _CAUSE_COLUMNS, read_only(_running_total(deaths)), is_running_total=True
        ),
    }
    people = ledger.population
    totals = FrozenMap(zip(("cost", *EFFECTS), read_only(ledger.sums.cohort_totals.T), strict=True))
    cost_discount, qaly_discount = read_only(ledger.discounts.T)
    return Outcome(
        Trace("Costs", "dollars per person", _COST_COLUMNS, costs),
        Trace("Effects", "years per person", _EFFECT_COLUMNS, effects),
        cost_discount,
        qaly_discount,
        Cohorts(people.axes, people.positions, people.shares, totals),
        FrozenMap(traces),
    )


def _running_total(flows: Array) -> Array:
    return np.concatenate([np.zeros((1, flows.shape[1])), np.cumsum(flows, axis=0)])
