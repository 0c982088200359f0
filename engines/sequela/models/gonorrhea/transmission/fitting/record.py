"""What a calibration was made with, kept in the study so that its draws are never trusted beyond that."""

import math
from collections.abc import Iterator

from sequela.parameters.address import cell_address, split_address
from sequela.parameters.table import Table
from sequela.parameters.values import Values
from sequela.study.dataset import Dataset
from sequela.study.examples import load_example
from sequela.study.study import Study

RECORD = "calibration_record"
_CONVERGED = "converged"
_HELD_FIXED = ("population.", "history.", "mixing.balanc", "msm.trend_applies_to")


def with_record(study: Study, converged: bool) -> Study:
    """Of a study that has just been given its calibrated values and draws."""
    record = {_CONVERGED: float(converged), **dict(_numbers(study, study.values))}
    return study.with_dataset(RECORD, Dataset(list(record), [list(record.values())]))


def calibration_notes(study: Study) -> list[str]:
    draws = study.datasets.get(study.model.joint_draws)
    if draws is None:
        return []
    record = _record(study, draws)
    changed = [
        address
        for address, number in _numbers(study, study.values)
        if not math.isclose(number, record.get(address, number))
    ]
    notes = []
    if not record.get(_CONVERGED, True):
        notes.append(
            "The calibration's chains did not agree, so its values and draws cannot be relied on. Calibrate again, "
            "with more iterations."
        )
    if held := _places(study, [address for address in changed if address not in draws.columns]):
        notes.append(f"The calibration was made with other values of: {held}. Calibrate again.")
    if fitted := _places(study, [address for address in changed if address in draws.columns]):
        notes.append(
            f"Calibrated values have been changed in: {fitted}. That can break the fit to the targets. A probabilistic "
            "analysis ignores the change, since it takes these inputs from the calibration's draws."
        )
    return notes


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
        if key not in study.calibrated_keys and not key.startswith(_HELD_FIXED):
            continue
        value = values[key]
        if isinstance(value, Table):
            yield from ((cell_address(key, value, cell), float(value.array[cell])) for cell in value.cells())
        elif isinstance(value, str):
            yield key, [option.key for option in parameter.options].index(value)
        elif isinstance(value, int | float):
            yield key, float(value)


def _places(study: Study, addresses: list[str]) -> str:
    return "; ".join(dict.fromkeys(study.inputs[split_address(address)[0]].place for address in addresses))
