"""One strategy, from its inputs to its outcome."""

import math

import numpy as np

from sequela.base.errors import InputError
from sequela.base.frozen import Array
from sequela.models.diabetes.patients.checks import problems
from sequela.models.diabetes.patients.kernel import layout as at
from sequela.models.diabetes.patients.names import last_age, pathway
from sequela.models.diabetes.patients.people.sample import Sample, sample_of
from sequela.models.diabetes.patients.plan.disease import untreated
from sequela.models.diabetes.patients.plan.draft import Draft
from sequela.models.diabetes.patients.plan.treatments import add_treatment, write_step
from sequela.models.diabetes.patients.plan.valuation import write_valuation
from sequela.models.diabetes.patients.simulation.calibration import Trial
from sequela.models.diabetes.patients.simulation.reporting import outcome_of
from sequela.models.diabetes.patients.simulation.running import run
from sequela.parameters.values import Values
from sequela.results.outcome import Outcome
from sequela.study.batch import Batch


def draft_of(values: Values, sample: Sample) -> Draft:
    lifetime = max(math.floor(last_age(values) - sample.youngest) + 2, 1)
    draft = untreated(values, min(values.optional_integer("settings.horizon_years") or lifetime, lifetime))
    write_valuation(draft, values)
    trial = Trial(values)
    for step, treatment in pathway(values).items():
        write_step(draft, values, add_treatment(draft, values, treatment, trial.multipliers(treatment)), step)
    return draft


def simulate(values: Values) -> Outcome:
    sample = sample_of(values)
    draft = draft_of(values, sample)
    sums = run(draft.plan(values.integer("simulation.seed")), sample, at.ALL_ROWS, threads=None)
    return outcome_of(values, sample, draft.discounts, sums)


def totals(batch: Batch) -> Array:
    return batch.one_at_a_time(_totals, len(at.PERSON_TOTALS))


def _totals(values: Values) -> list[float] | None:
    if problems(values):
        return None
    try:
        sample = sample_of(values)
    except InputError:
        return None
    draft = draft_of(values, sample)
    yearly = run(draft.plan(values.integer("simulation.seed")), sample, at.TOTAL_ROWS).yearly
    cost, qalys = draft.discounts[:, 0] @ yearly[:, : at.QALYS], draft.discounts[:, 1] @ yearly[:, at.QALYS]
    return [float(np.sum(each)) for each in (cost, qalys, yearly[:, at.LIFE_YEARS])]
