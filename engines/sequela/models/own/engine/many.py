"""Many cases at once. A case's numbers never depend, even in their last digit, on which others are run with it."""

from collections.abc import Callable

import numpy as np

from sequela.base.errors import InputError
from sequela.base.frozen import Array
from sequela.models.own.engine.run import Run, TooManyCasesError
from sequela.models.own.engine.tree import Visit, rolled_back
from sequela.models.own.formulas.scope import CasesDifferError, Inputs
from sequela.study.own.definition import Definition


def totals_of(definition: Definition, inputs: Inputs) -> Array:
    """Shape (outcomes, cases). NaN for a case that cannot be."""
    return _by_case(definition, inputs, lambda run, top: top.totals, len(definition.outcomes))


def crossings(definition: Definition, inputs: Inputs) -> Array:
    """For each case, 1 if a survival curve was held down to the next."""
    found = _by_case(definition, inputs, lambda run, top: run.has_crossing[None].astype(np.float64), 1)
    return np.asarray(found[0] == 1)


def _by_case(definition: Definition, inputs: Inputs, result: Callable[[Run, Visit], Array], rows: int) -> Array:
    # NumPy adds up a single column in another order than it does several.
    padded = {key: np.concatenate([each, each]) if len(each) == 1 else each for key, each in inputs.varied.items()}
    try:
        with np.errstate(all="ignore"):
            run = Run(definition, Inputs(inputs.values, padded))
            found = result(run, rolled_back(run))
        return np.where(run.is_impossible, np.nan, found)[:, : inputs.cases]
    except (InputError, CasesDifferError):
        if inputs.cases == 1:
            return np.full((rows, 1), np.nan)
        size = 1
    except TooManyCasesError as error:
        size = error.args[0]
    parts = (
        Inputs(inputs.values, {key: array[start : start + size] for key, array in inputs.varied.items()})
        for start in range(0, inputs.cases, size)
    )
    return np.concatenate([_by_case(definition, part, result, rows) for part in parts], axis=1)
