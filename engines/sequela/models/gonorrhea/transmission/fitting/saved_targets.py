"""A user's targets as a data set, which is saved with the study."""

from collections.abc import Sequence
from dataclasses import astuple, fields

from sequela.base.errors import InputError, Problem
from sequela.models.gonorrhea.transmission.fitting.record import TARGETS
from sequela.models.gonorrhea.transmission.fitting.target_file import bundled_targets
from sequela.models.gonorrhea.transmission.fitting.targets import OPTIONS, Target, fault_in
from sequela.parameters.axes import find_option
from sequela.study.dataset import Dataset
from sequela.study.study import Study


def targets_of(study: Study) -> tuple[Target, ...]:
    """Those of the study's last calibration."""
    if TARGETS not in study.datasets:
        return bundled_targets()
    try:
        targets = tuple(map(_from_codes, study.datasets[TARGETS].array.tolist()))
    except (KeyError, ValueError):
        targets = ()
    if not targets or any(map(fault_in, targets)):
        raise InputError(Problem("Calibration targets", "those saved with the study are damaged", "Open a backup."))
    return targets


def _from_codes(row: list[float]) -> Target:
    *codes, year, last_year, value, error = row
    keys = [dict[float, str](enumerate(each.key for each in options)) for options in OPTIONS.values()]
    measure, group, age, race = (own[code] for own, code in zip(keys, codes, strict=True))
    return Target(measure, group, age, race, int(year), int(last_year), value, error)


def as_dataset(targets: Sequence[Target]) -> Dataset:
    def row(target: Target) -> list[float]:
        codes = [find_option(options, getattr(target, name)) or 0 for name, options in OPTIONS.items()]
        return [*codes, *astuple(target)[len(codes) :]]

    return Dataset([field.name for field in fields(Target)], [row(target) for target in targets])
