"""Draws of the uncertain inputs, all at once, for the burden's 95% intervals."""

import zlib

import numpy as np

from sequela.base.errors import Problem, Problems
from sequela.models.gonorrhea.burden.numbers import Numbers, by_age
from sequela.models.gonorrhea.burden.population import GROUPS
from sequela.models.gonorrhea.burden.tree import share
from sequela.parameters.declaration import Kind
from sequela.parameters.distributions import NoSuchDistributionError, fitted
from sequela.parameters.table import Table
from sequela.parameters.values import Values
from sequela.study.study import Study

# They shape the life table's integral, which is not worked out draw by draw.
_NEVER_DRAWN = ("chronic.", "settings.", "intervals.", "utilities.background", "costs.price_index")
_NOTICEABLE_SHARE = 0.01


def drawn_numbers(study: Study, values: Values) -> Numbers:
    """Each input has a random stream of its own, so changing one input leaves the others' draws as they were."""
    count, seed = values.integer("intervals.draws"), values.integer("intervals.seed")
    uniforms_together = values.choice("intervals.uniform_inputs") == "together"

    def random(stream: str) -> np.random.Generator:
        return np.random.default_rng([seed, zlib.crc32(stream.encode())])

    drawn, notes, problems = {}, [], Problems()
    for key, parameter in study.inputs.items():
        uncertainty, value = study.uncertainty_of(key), values[key]
        if uncertainty is None or not parameter.is_used(values):
            continue
        try:
            is_number = parameter.kind in (Kind.NUMBER, Kind.TABLE) and uncertainty.distribution != "dirichlet"
            if key.startswith(_NEVER_DRAWN) or not is_number:
                raise NoSuchDistributionError("the intervals cannot vary it", "Hold it fixed, and use scenarios.")
            if isinstance(value, Table):
                scale, largest = by_age(value), float(value.array.max())
                distribution = fitted(uncertainty, 1.0, 1 / largest) if largest else None
            else:
                scale, distribution = np.ones((1, 1)), fitted(uncertainty, values.number(key))
        except NoSuchDistributionError as error:
            problems.append(Problem(f"Uncertainty of {parameter.place}", error.args[0], error.args[1], key))
            continue
        if distribution:
            stream = "uniform" if uniforms_together and uncertainty.distribution == "uniform" else key
            numbers = distribution.quantile(random(stream).random(count))[:, None, None] * scale
            drawn[key] = numbers.clip(parameter.unit.minimum, parameter.unit.maximum)
            if (outside := (drawn[key] != numbers).any(axis=(1, 2)).mean()) >= _NOTICEABLE_SHARE:
                notes.append(
                    f"{outside:.0%} of the draws of {parameter.place} were outside its range, and were moved to its "
                    "limit. That shifts the intervals, so give it a narrower distribution or hold it fixed."
                )
    problems.raise_any()
    if variance := values.number("intervals.split_error") ** 2:
        for key in (f"infections.{group}" for group in GROUPS):
            infections = drawn.get(key, by_age(values.table(key))[None])
            split = infections * random(f"{key} split").gamma(1 / variance, size=(count, *infections.shape[1:]))
            drawn[key] = split * share(*(each.sum(axis=(1, 2), keepdims=True) for each in (infections, split)))
    return Numbers(values, drawn, random("chronic duration").random(count), tuple(notes))
