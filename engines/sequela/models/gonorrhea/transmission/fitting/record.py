"""What a calibration was made with, kept in the study so that its draws are never trusted beyond that."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sequela.models.gonorrhea.transmission.fitting.targets import OPTIONS
from sequela.parameters.address import cell_address, split_address
from sequela.parameters.declaration import Parameter
from sequela.parameters.table import Table
from sequela.parameters.values import Value, Values
from sequela.results.caution import Caution, Rank
from sequela.study.dataset import Dataset
from sequela.study.examples import load_example
from sequela.study.study import Study

RECORD = "calibration_record"
TARGETS = "targets"
_SIZE = "settings.population_size"
_CONVERGED = "converged"
_HELD_FIXED = ("population.", "history.", "mixing.balanc", "msm.trend_applies_to")
# These reach the results only through a calibration. A record holds just those that differ from the defaults.
_OF_THE_FIT = ("priors.", "targets.")


def with_record(study: Study, converged: bool) -> Study:
    """Of a study that has just been given its calibrated values and draws."""
    record = {_CONVERGED: float(converged), **dict(_numbers(study, study.values))}
    record |= {address: number for address, number, default in _of_the_fit(study) if number != default}
    return study.with_dataset(RECORD, Dataset(list(record), [list(record.values())]))


def calibration_notes(study: Study) -> list[str | Caution]:
    draws = study.datasets.get(study.model.joint_draws)
    if draws is None:
        return []
    record = _record(study, draws)
    changed = [
        address
        for address, number in _numbers(study, study.values)
        if not math.isclose(number, record.get(address, number))
    ]
    notes: list[str | Caution] = []
    if not record.get(_CONVERGED, True):
        text = (
            "The calibration's chains did not agree, so its values and draws cannot be relied on. Calibrate again, "
            "with more iterations."
        )
        notes.append(Caution(text, rank=Rank.ANSWER))
    if held := [address for address in changed if address not in draws.columns]:
        notes.append(_caution(study, "The calibration was made with other values of: {}. Calibrate again.", held))
    if fitted := [address for address in changed if address in draws.columns]:
        text = (
            "Calibrated values have been changed in: {}. That can break the fit to the targets. A probabilistic "
            "analysis ignores the change, since it takes these inputs from the calibration's draws."
        )
        notes.append(_caution(study, text, fitted))
    waiting = [address for address, number, default in _of_the_fit(study) if number != record.get(address, default)]
    for key in dict.fromkeys(split_address(address)[0] for address in waiting):
        text = (
            f'"{study.inputs[key].label}" has been changed since the calibration, and moves no result until you '
            "calibrate again."
        )
        notes.append(Caution(text, key, rank=Rank.IGNORED))
    return [*notes, *_place_cautions(study), *_unfitted_groups(study)]


def _place_cautions(study: Study) -> Iterator[Caution]:
    """A state's people with the nation's epidemic, or the reverse."""
    size, nation = study.values.number(_SIZE), study.inputs.defaults.number(_SIZE)
    if TARGETS not in study.datasets and size < nation / 2:
        text = (
            f"The population is {size / nation:.1%} of the nation's, but the epidemic is still the nation's: the size "
            "only scales the totals. Where gonorrhea is more common, screening gains more for each test, and where "
            "it is rarer, less. Calibrate to your own area's reported rates."
        )
        yield Caution(text, _SIZE, rank=Rank.ANSWER)
    if TARGETS in study.datasets and size == nation:
        text = (
            "The model is calibrated to your own targets, but totals and budgets are still for the nation's "
            f"{nation:,.0f} people aged 15-39. If the targets are for a smaller place, enter its population size."
        )
        yield Caution(text, _SIZE)


def _unfitted_groups(study: Study) -> Iterator[Caution]:
    """A user's targets replace all the national ones, and the priors alone give almost no gap between the races."""
    targets = study.datasets.get(TARGETS)
    if targets is None or not set(OPTIONS) <= set(targets.columns):
        return

    def with_key(column: str, key: str) -> NDArray[np.bool]:
        return np.asarray(targets[column] == [each.key for each in OPTIONS[column]].index(key))

    def has(column: str, key: str) -> bool:
        return bool(with_key(column, key).any())

    by_race = ~with_key("race", OPTIONS["race"][0].key)
    if not by_race.any():
        text = (
            "None of your calibration targets is by race, so the gaps between the races are not fitted, and may be far "
            "too small. Results by race, and strategies aimed at one, cannot be relied on. Add rates by race, and "
            "calibrate again."
        )
        yield Caution(text, rank=Rank.ANSWER)
    elif not (by_race & with_key("measure", "prevalence")).any():
        yield Caution(
            "Your calibration targets by race have no prevalence, and the model can fit reported cases by differences "
            "in screening and reporting. So its gaps between the races in infections may be far smaller than those in "
            "your rates. Add prevalence by race before you rely on results by race."
        )
    if not (has("measure", "msm_share") or has("group", "msm") or has("group", "msw")):
        yield Caution(
            "None of your calibration targets tells MSM from other men, so their share of infections rests on the "
            "priors. Add the MSM share of men's reported cases, and calibrate again."
        )


def _of_the_fit(study: Study) -> Iterator[tuple[str, float, float]]:
    """Each number of the priors and the entered targets, by address, with its default."""
    for key, parameter in study.inputs.items():
        if key.startswith(_OF_THE_FIT):
            defaults = dict(_numbers_of(parameter, parameter.default))
            yield from ((at, number, defaults[at]) for at, number in _numbers_of(parameter, study.values[key]))


def _record(study: Study, draws: Dataset) -> dict[str, float]:
    """The example needs none, since its defaults are those of its calibration. Empty if nothing is known."""
    saved = study.datasets.get(RECORD)
    if saved is not None and len(saved.array):
        return dict(zip(saved.columns, saved.array[0].tolist(), strict=True))
    if draws == load_example(study.example).datasets.get(study.model.joint_draws):
        return dict(_numbers(study, study.inputs.defaults))
    return {}


def _numbers(study: Study, values: Values) -> Iterator[tuple[str, float]]:
    """By address, all that the fit depends on. A choice is given by its position among the options."""
    for key, parameter in study.inputs.items():
        if key in study.calibrated_keys or key.startswith(_HELD_FIXED):
            yield from _numbers_of(parameter, values[key])


def _numbers_of(parameter: Parameter, value: Value) -> Iterator[tuple[str, float]]:
    key = parameter.key
    if isinstance(value, Table):
        yield from ((cell_address(key, value, cell), float(value.array[cell])) for cell in value.cells())
    elif isinstance(value, str):
        yield key, [option.key for option in parameter.options].index(value)
    elif isinstance(value, int | float):
        yield key, float(value)


def _caution(study: Study, text: str, addresses: list[str]) -> Caution:
    keys = tuple(dict.fromkeys(split_address(address)[0] for address in addresses))
    places = "; ".join(study.inputs[key].place for key in keys)
    return Caution(text.format(places), keys[0], rank=Rank.ANSWER, other_keys=keys[1:])
