"""Which of a study's inputs are uncertain, and the distribution of each."""

from dataclasses import dataclass, replace

import numpy as np

from sequela.base.errors import InputError, Problem, Problems
from sequela.base.frozen import Array
from sequela.decision.dials import NUMERIC, Dial, dials_of, share_dials, stands_for_no_effect
from sequela.decision.spreads import FAMILY_LABELS
from sequela.parameters.address import split_address
from sequela.parameters.declaration import Kind
from sequela.parameters.distributions import (
    CENTRAL_95,
    Distribution,
    NoSuchDistributionError,
    fitted,
    share_distribution,
)
from sequela.parameters.uncertainty import Uncertainty
from sequela.results.findings import Column, DataTable, Entry
from sequela.results.wording import listed
from sequela.study.study import Study


@dataclass(frozen=True, eq=False)
class UncertainInput:
    dial: Dial
    """For a table of shares, its largest."""
    distribution: Distribution
    uncertainty: Uncertainty
    shares: tuple[Dial, ...] = ()
    """All the shares that vary, if it is a Dirichlet."""

    @property
    def lies_outside_its_interval(self) -> bool:
        low, high = self.uncertainty.low, self.uncertainty.high
        return low is not None and high is not None and not low <= (self.dial.base or 0) <= high

    @property
    def limits(self) -> tuple[float, float]:
        """The interval as it was entered, or else the distribution's central 95%."""
        low, high = self.uncertainty.low, self.uncertainty.high
        if low is None or high is None or self.lies_outside_its_interval:
            low, high = self.distribution.quantile(CENTRAL_95).tolist()
        assert low is not None and high is not None
        return low, high


@dataclass(frozen=True, eq=False)
class UncertainInputs:
    separate: tuple[UncertainInput, ...]
    joint: tuple[Dial, ...]
    """Inputs that were calibrated together, and so are only ever drawn together."""
    joint_rows: Array
    notes: tuple[str, ...]

    def require_some(self) -> None:
        if not self.separate and not self.joint:
            remedy = "Give a distribution to an input that a strategy uses."
            raise InputError(Problem("Uncertainty", "no input is uncertain", remedy))

    def table(self) -> DataTable:
        columns = [
            Column("input", "Input", "text"),
            Column("name", "Key", "text"),
            Column("distribution", "Distribution", "text"),
            *(Column(key, key.replace("_", " ").capitalize(), "plain") for key in _TABLE_NUMBERS),
            Column("status", "Status", "text"),
            Column("source", "Source of the spread", "text"),
        ]
        rows = [_row(each) for each in self.separate]
        for dial, column in zip(self.joint, self.joint_rows.T, strict=True):
            numbers = _rounded(column.mean(), column.std(), *np.quantile(column, CENTRAL_95))
            rows.append([dial.label, dial.name, "Joint draws", *numbers, "derived", "The calibration"])
        return DataTable("distributions", "Uncertain inputs", columns, rows, is_detail=True)


_TABLE_NUMBERS = ("mean", "standard_error", "low", "high")


def uncertain_inputs(study: Study) -> UncertainInputs:
    joint, rows, notes = _joint_draws(study)
    calibrated = {dial.parameter.key for dial in joint}
    separate: list[UncertainInput] = []
    problems = Problems()
    for key in study.inputs:
        if key not in calibrated and (uncertainty := study.uncertainty_of(key)):
            with problems.catching():
                found = uncertain_values(study, key, uncertainty)
                separate += found
                notes += input_notes(study, key, found)
    problems.raise_any()
    return UncertainInputs(tuple(separate), joint, rows, (*notes, *_without_distribution(study, calibrated)))


def uncertain_values(study: Study, key: str, uncertainty: Uncertainty) -> list[UncertainInput]:
    """One for the shared value and one for each that strategies have set, if it is used and has room to vary."""
    parameter = study.inputs[key]
    uncertainty.check(parameter.place)
    try:
        if parameter.kind not in NUMERIC or parameter.shared_only or parameter.price_year_of:
            raise NoSuchDistributionError("it is a choice, not an estimate", "Hold it fixed, and use scenarios.")
        if parameter.adds_to_one != (uncertainty.distribution == "dirichlet"):
            raise NoSuchDistributionError("tables of shares, and only they, are Dirichlet", "Change the distribution.")
        dials = dials_of(study, key)
        found = [_uncertain(dial, uncertainty) for dial in dials if not stands_for_no_effect(dial, dials)]
    except NoSuchDistributionError as error:
        raise InputError(Problem(f"Uncertainty of {parameter.place}", error.args[0], error.args[1], key)) from None
    return [each for each in found if each]


def _uncertain(dial: Dial, uncertainty: Uncertainty) -> UncertainInput | None:
    if dial.base is None or (dial.is_factor and not dial.scaled_numbers.any()):
        return None
    if uncertainty.sample_size is not None:
        shares = share_dials(dial)
        largest = shares[0].base or 0
        if not 0 < largest < 1:
            return None
        distribution = share_distribution(largest, uncertainty.sample_size)
        return UncertainInput(shares[0], distribution, uncertainty, tuple(shares))
    # A beta factor takes the table's largest cell no higher than 1.
    ceiling = 1 / float(np.abs(dial.scaled_numbers).max()) if dial.is_factor else 1.0
    own = fitted(uncertainty, dial.base, ceiling)
    return UncertainInput(dial, own, uncertainty) if own else None


def input_notes(study: Study, key: str, found: list[UncertainInput]) -> list[str]:
    place, dials = study.inputs[key].place, dials_of(study, key)
    notes = [
        f"{each.dial.label} is {each.dial.base:g}, outside its interval of {each.uncertainty.low:g} to "
        f"{each.uncertainty.high:g}. It varies about {each.dial.base:g}, with that interval's spread."
        for each in found
        if each.lies_outside_its_interval
    ]
    owners = [owner for each in found for owner in each.dial.owners]
    if owners and len(dials) > 1:
        others = (
            "The shared value stands for no effect, and is held fixed"
            if stands_for_no_effect(dials[0], dials)
            else "Each value varies independently of the others, unless you correlate them"
        )
        notes.append(f"{place} varies about its own value in {listed(owners)}. {others}.")
    if key in study.uncertainty and dials and not found:
        notes.append(f"{place} has a distribution, but its value leaves it no room to vary.")
    return notes


def _without_distribution(study: Study, calibrated: set[str]) -> list[str]:
    """What the analyst has entered is often what matters most, so it must not be left certain unnoticed."""
    certain = []
    for key, parameter in study.inputs.items():
        if parameter.kind not in (Kind.NUMBER, Kind.TABLE) or parameter.tab in ("Settings", "Cohorts"):
            continue
        if parameter.shared_only or (study.uncertainty_of(key) and key not in calibrated):
            continue
        is_changed = study.values[key] != parameter.default and key not in calibrated
        if any(dial.owner or is_changed for dial in dials_of(study, key)):
            certain.append(parameter.place)
    opening = "Values that this study or its strategies set, and that are treated as certain"
    return [f"{opening}: {listed(certain)}."] if certain else []


def _joint_draws(study: Study) -> tuple[tuple[Dial, ...], Array, list[str]]:
    dataset = study.datasets.get(study.model.joint_draws)
    dials, columns, notes = [], [], []
    for address in dataset.columns if dataset else ():
        shared = [dial for dial in dials_of(study, address) if not dial.owner] if _is_input(study, address) else []
        if dataset and shared and len(dataset.array):
            dial, column = replace(shared[0], keeps_total=False), dataset[address]
            dials.append(dial)
            columns.append(column)
            if not column.min() <= (dial.base or 0) <= column.max():
                notes.append(
                    f"{dial.label} is {dial.base:g} in this study, but the calibrated draws, from {column.min():.3g} "
                    f"to {column.max():.3g}, take its place wherever inputs are drawn together."
                )
    return tuple(dials), np.column_stack(columns) if columns else np.empty((0, 0)), notes


def _is_input(study: Study, address: str) -> bool:
    return split_address(address)[0] in study.inputs


def _row(each: UncertainInput) -> list[Entry]:
    dial, distribution, uncertainty = each.dial, each.distribution, each.uncertainty
    family = FAMILY_LABELS[uncertainty.distribution] + " factor" * dial.is_factor
    numbers = _rounded(distribution.mean, distribution.standard_error, *distribution.quantile(CENTRAL_95))
    return [dial.label, dial.name, family, *numbers, uncertainty.status, uncertainty.source]


def _rounded(*numbers: float) -> list[float]:
    return [float(f"{number:.5g}") for number in numbers]
