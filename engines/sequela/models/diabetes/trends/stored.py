"""A fit as a study keeps it: its draws, and a record of what they were fitted to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from sequela.base.errors import InputError, in_a_command
from sequela.base.frozen import Array
from sequela.models.diabetes.trends.dimensions import SEXES
from sequela.models.diabetes.trends.setup import Setup, check_number
from sequela.numerics.samplers.posterior import Sample
from sequela.results.wording import listed
from sequela.study.dataset import Dataset

if TYPE_CHECKING:
    from sequela.study.study import Study

PREVIEW_DRAWS, PREVIEW_SEED = 160, 0
# Every parameter is a logarithm, so this keeps a rate to 0.05% and a saved study to a third of the size.
_DECIMALS = 3
_DIAGNOSTICS = ("effective_size", "r_hat", "divergent_share")
_PARTS = {
    "surveys": "survey estimates",
    "residents": "residents",
    "life_tables": "life tables",
    "mortality_ratios": "mortality ratios",
    "priors": "priors",
    "penalty": "penalty",
}
_RECORDED = ("check", "seed", "is_imis", *(f"{sex}.{name}" for sex in SEXES for name in _DIAGNOSTICS))


@dataclass(frozen=True)
class Fit:
    """Equal fits give equal results, so it serves as the key of a cache."""

    setup: Setup
    dataset: Dataset
    record: Dataset | None = None
    """None for a preview."""

    def draws(self, sex: int) -> Array:
        return np.array(np.hsplit(self.dataset.array, len(SEXES))[sex], order="C")

    @property
    def size(self) -> int:
        return len(self.dataset.array)

    @property
    def seed(self) -> int:
        return int(self.record["seed"][0]) if self.record else PREVIEW_SEED

    @property
    def sampler(self) -> str:
        return "imis" if self.record and self.record["is_imis"][0] else "hamiltonian"

    def diagnostic(self, name: str) -> list[float]:
        """For each sex; empty for a preview, and for what the sampler does not measure."""
        if self.record is None or (self.sampler == "imis" and name != "effective_size"):
            return []
        return [float(self.record[f"{sex}.{name}"][0]) for sex in SEXES]


def with_fit(study: Study, samples: Sequence[Sample]) -> Study:
    setup, slot = Setup.of(study), _slot(study)
    draws = _dataset(setup, [sample.draws for sample in samples])
    numbers: list[float] = [
        check_number(draws.array),
        study.values.integer("fit.seed"),
        study.values.choice("fit.sampler") == "imis",
    ]
    numbers += [round(getattr(sample, name) or 0, 4) for sample in samples for name in _DIAGNOSTICS]
    record = Dataset((*setup.fingerprint, *_RECORDED), [[*setup.fingerprint.values(), *numbers]])
    return study.with_dataset(f"{slot}_draws", draws).with_dataset(f"{slot}_fit", record)


def fit_of(study: Study) -> Fit:
    """The stored fit if it was made from these very inputs, and otherwise a preview."""
    setup, slot = Setup.of(study), _slot(study)
    if _why_not_fitted(study, setup):
        return Fit(setup, _preview(setup))
    return Fit(setup, study.datasets[f"{slot}_draws"], study.datasets[f"{slot}_fit"])


def fit_notes(study: Study) -> list[str]:
    try:
        cause = _why_not_fitted(study, Setup.of(study))
    except InputError:
        return []  # There will be no results, and running the study says why.
    remedy = f"Run Fit the model{in_a_command('sequela fit')}."
    return [f"NOT FITTED. {cause}, so the results are only a preview. {remedy}"] if cause else []


def _why_not_fitted(study: Study, setup: Setup) -> str:
    draws, record = (study.datasets.get(f"{_slot(study)}_{part}") for part in ("draws", "fit"))
    if draws is None or record is None:
        return "This study has no fit to these surveys"
    if record.columns == (*setup.fingerprint, *_RECORDED) and len(record.array) == 1:
        if changed := [_PARTS[part] for part, number in setup.fingerprint.items() if record[part][0] != number]:
            return f"The {listed(changed)} changed after the last fit"
        if draws.columns == setup.names and record["check"][0] == check_number(draws.array):
            return ""
    return "The stored fit is damaged or was edited"


def unfinished_fit(setup: Setup, draws: Sequence[Array]) -> Fit:
    count = min(map(len, draws))
    return Fit(setup, _dataset(setup, [each[-count:] for each in draws]))


def _slot(study: Study) -> str:
    """Each choice of surveys keeps its own fit, so that switching between them needs no refit."""
    source = study.values.choice("surveys.source")
    name = "own" if source == "own" else "nhanes_later" if study.values.flag("surveys.later_cycles") else "nhanes"
    return f"own_and_{name}" if source == "both" else name


@lru_cache(maxsize=8)
def _preview(setup: Setup) -> Dataset:
    # A study's notes should not wait for numba to load.
    from sequela.models.diabetes.trends.likelihood import posterior
    from sequela.numerics.samplers.hamiltonian import rough_draws

    random = np.random.default_rng(PREVIEW_SEED)
    return _dataset(setup, [rough_draws(posterior(setup, sex), PREVIEW_DRAWS, random) for sex in range(len(SEXES))])


def _dataset(setup: Setup, draws: Sequence[Array]) -> Dataset:
    return Dataset(setup.names, np.hstack(draws).round(_DECIMALS) + 0.0)
