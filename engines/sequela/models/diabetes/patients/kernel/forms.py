"""Evaluates the plan's linear forms."""

import numpy as np

from sequela.models.diabetes.patients.kernel.floats import Each, Rows
from sequela.models.diabetes.patients.kernel.layout import END, FIXED_PART, FORMS, ZERO, Plan
from sequela.numerics.compiled import helper

_COUNT = len(FORMS)


@helper
def value_of(plan: Plan, state: Rows, form: int) -> Each:
    return _with_terms(plan, state, form, state[FIXED_PART + form])


@helper
def set_fixed_parts(plan: Plan, state: Rows) -> None:
    for form in range(_COUNT):
        state[FIXED_PART + form] = _with_terms(plan, state, _COUNT + form, state[ZERO])


@helper
def _with_terms(plan: Plan, state: Rows, place: int, total: Each) -> Each:
    # Unsigned positions spare numba's test for an index from the end. A loop that looks for its end is not unrolled,
    # which for a few terms costs more than it saves.
    term = np.uint64(plan.starts[np.uint64(place)])
    while plan.rows[term] != END:
        total += plan.weights[term] * state[plan.rows[term]]
        term += np.uint64(1)
    return total
