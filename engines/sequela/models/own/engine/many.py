"""Totals of many cases at once."""

import numpy as np

from sequela.base.errors import InputError
from sequela.base.frozen import Array
from sequela.models.own.engine.run import Run, TooManyCasesError
from sequela.models.own.engine.tree import rolled_back
from sequela.models.own.formulas.scope import CasesDifferError, Inputs
from sequela.study.own.definition import Definition


def totals_of(definition: Definition, inputs: Inputs, nobody_dies: bool = False) -> Array:
    """Shape (outcomes, cases). NaN for a case that cannot be."""
    try:
        with np.errstate(all="ignore"):
            run = Run(definition, inputs, nobody_dies=nobody_dies)
            totals = rolled_back(run).totals
        return np.where(run.is_impossible, np.nan, totals)
    except InputError:
        if inputs.cases == 1:
            return np.full((len(definition.outcomes), 1), np.nan)
        size = 1
    except CasesDifferError:
        size = 1
    except TooManyCasesError as error:
        size = error.args[0]
    parts = (
        Inputs(inputs.values, {key: array[start : start + size] for key, array in inputs.varied.items()})
        for start in range(0, inputs.cases, size)
    )
    return np.concatenate([totals_of(definition, part, nobody_dies) for part in parts], axis=1)
