"""Which of a study's inputs are uncertain, and the distribution of each."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from sequela.base.errors import InputError, Problem, Problems
from sequela.base.frozen import Array
from sequela.decision.dials import (
    NUMERIC,
    Dial,
    alone,
    dial_used_by,
    dials_of,
    is_neutral,
    share_dials,
    stands_for_no_effect,
    without,
)
from sequela.decision.spreads import FAMILY_LABELS
from sequela.parameters.address import owned, split_address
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
from sequela.study.cautions.entries import is_changed
from sequela.study.study import Study

CERTAIN_NAMED = 8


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
    remarks: tuple[str, ...]
    certain: tuple[Dial, ...]
    """Effects and entries that have no distribution."""

    @property
    def notes(self) -> tuple[str, ...]:
        opening = "Values that this study or its strategies set, and that are treated as certain"
        places = list(dict.fromkeys(dial.parameter.place for dial in self.certain))
        return (*self.remarks, f"{opening}: {listed(places)}.") if places else self.remarks

    def caution(self, strategies: Collection[int] | None = None) -> str:
        """For beside a verdict, which the uncertainty that is left out may overturn. Empty if none is."""
        labels = [dial.label for dial in self.certain if strategies is None or set(strategies) & set(dial.strategies)]
        if not labels:
            return ""
        more = len(labels) - CERTAIN_NAMED
        named = "; ".join(labels[:CERTAIN_NAMED]) + f"; and {more} more" * (more > 0)
        subject = "One value has" if len(labels) == 1 else f"{len(labels)} values have"
        return (
            f"{subject} no distribution and {'is' if len(labels) == 1 else 'are'} taken as certain, so the answer is "
            f"less sure than this shows: {named}. Give a 95% interval to any that is not known exactly."
        )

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


def uncertain_inputs(study: Study, with_ranges: bool = False) -> UncertainInputs:
    """`with_ranges` puts an input's usual range, if it has one, in place of its distribution."""
    joint, rows, notes = _joint_draws(study)
    separate: list[UncertainInput] = []
    problems = Problems()
    for key in study.inputs:
        if with_ranges and (ranged := ranged_values(study, key)):
            separate += ranged
            separate += [each for each in uncertain_values(study, key) if each.dial.owner]
        elif study.distributions_of(key):
            with problems.catching():
                found = uncertain_values(study, key)
                separate += found
                notes += input_notes(study, key, found)
    problems.raise_any()
    return UncertainInputs(tuple(separate), joint, rows, tuple(notes), _held_certain(study, separate, joint))


def ranged_values(study: Study, key: str) -> list[UncertainInput]:
    """The shared value, if the input has a usual range."""
    if (limits := study.inputs[key].usual_range) is None:
        return []
    spread = Uncertainty("uniform", first=limits[0], second=limits[1], source="The input's range")
    distribution = Distribution("uniform", *spread.moments)
    ends = replace(spread, first=None, second=None, low=limits[0], high=limits[1])
    return [UncertainInput(dial, distribution, ends) for dial in dials_of(study, key) if not dial.owner]


def uncertain_values(study: Study, key: str) -> list[UncertainInput]:
    """One for the shared value and one for each of the strategies' own, if it is used and has room to vary."""
    parameter, given = study.inputs[key], study.distributions_of(key)
    try:
        if given and (parameter.kind not in NUMERIC or parameter.shared_only or parameter.price_year_of):
            raise NoSuchDistributionError("it is a choice, not an estimate", "Hold it fixed, and use scenarios.")
        if any(parameter.adds_to_one != (each.distribution == "dirichlet") for each in given):
            raise NoSuchDistributionError("tables of shares, and only they, are Dirichlet", "Change the distribution.")
        found = [_uncertain(dial, uncertainty) for dial, uncertainty in _spreads(study, key) if uncertainty]
    except NoSuchDistributionError as error:
        raise InputError(Problem(f"Uncertainty of {parameter.place}", error.args[0], error.args[1], key)) from None
    return [each for each in found if each]


def _spreads(study: Study, key: str) -> list[tuple[Dial, Uncertainty | None]]:
    """The input's dials, each with its distribution. A strategy that has its own is drawn apart from the others."""
    dials, own = dials_of(study, key), []
    is_calibrated = key in study.calibrated_keys
    rest = [dial for dial in dials if not stands_for_no_effect(dial, dials)]
    for name in study.strategy_names:
        if owned(key, name) in study.own_uncertainty and (dial := dial_used_by(study, dials, name)):
            if is_calibrated and not dial.owner:
                fault = f'"{name}" takes it from the calibration, so it cannot have a distribution of its own'
                raise NoSuchDistributionError(fault, "Remove that distribution, or give the strategy its own value.")
            own.append((alone(study, dial, name), study.uncertainty_of(owned(key, name))))
            mine = dial_used_by(study, rest, name)
            rest = [without(study, each, name) if each is mine else each for each in rest]
    shared = None if is_calibrated else study.uncertainty_of(key)
    return [*((dial, _about(study, dial, shared)) for dial in rest if dial.strategies), *own]


def _about(study: Study, dial: Dial, shared: Uncertainty | None) -> Uncertainty | None:
    """Own parameters describe the value that they were given with. Another value takes only their spread."""
    if shared and shared.parameters and (dial.owner or _is_moved(study, dial.parameter.key)):
        return shared.with_spread_only()
    return shared


def _is_moved(study: Study, key: str) -> bool:
    return key not in study.uncertainty and study.values[key] != study.inputs[key].default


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
    for each in found:
        if each.uncertainty.parameters and not math.isclose(each.distribution.mean, each.dial.base or 0, rel_tol=0.01):
            notes.append(
                f"{each.dial.label} is {each.dial.base:g}, but its draws have a mean of {each.distribution.mean:.4g}."
            )
    if found and (shared := study.uncertainty_of(key)) and shared.parameters and _is_moved(study, key):
        notes.append(f"{place} was changed, so it varies about its new value, with its distribution's spread.")
    borrowers = [name for each in found for name in each.dial.owners if owned(key, name) not in study.own_uncertainty]
    if borrowers and len(dials) > 1:
        others = (
            "The shared value stands for no effect, and is held fixed"
            if stands_for_no_effect(dials[0], dials)
            else "Each value varies independently of the others, unless you correlate them"
        )
        notes.append(f"{place} varies about its own value in {listed(borrowers)}. {others}.")
    notes += [
        f"{listed(each.dial.owners)} set the same value of {place}, so it is drawn once for all of them. To vary them "
        "apart, give each its own distribution."
        for each in found
        if len(each.dial.owners) > 1
    ]
    if key in study.uncertainty and dials and not found and key not in study.calibrated_keys:
        notes.append(f"{place} has a distribution, but its value leaves it no room to vary.")
    for name in study.strategy_names:
        if study.own_uncertainty.get(owned(key, name)) and not any(each.dial.owners == (name,) for each in found):
            why = "its value leaves it no room to vary" if dial_used_by(study, dials, name) else "it does not use it"
            notes.append(f'"{name}" has its own distribution of {place}, but {why}.')
    return notes


def _held_certain(study: Study, separate: list[UncertainInput], joint: tuple[Dial, ...]) -> tuple[Dial, ...]:
    """What the analyst has entered is often what matters most, so it must not be left certain unnoticed.

    These are the strategies' own numbers, the effects of what they switch on, and the shared numbers that were changed.
    """
    drawn = {(each.dial.parameter.key, user) for each in separate for user in each.dial.strategies}
    base, certain = study.values_for(study.comparator), []
    for key, parameter in study.inputs.items():
        if (
            parameter.kind not in (Kind.NUMBER, Kind.TABLE)
            or parameter.tab in ("Settings", "Cohorts")
            or parameter.is_rule
        ):
            continue
        is_calibrated = any(dial.parameter.key == key for dial in joint)
        is_entered = is_changed(study, key) and not is_calibrated
        is_effect = parameter.tab == "Interventions" and not parameter.is_used(base)
        dials = [] if parameter.shared_only else dials_of(study, key)
        for dial in dials:
            matters = dial.owner or ((is_entered or (is_effect and not is_neutral(dial))) and not is_calibrated)
            fixed = [study.strategy_names[user] for user in dial.strategies if (key, user) not in drawn]
            if matters and fixed and dial.value is not None and not stands_for_no_effect(dial, dials):
                is_whole = len(fixed) == len(dial.strategies)
                certain += [dial] if is_whole else [alone(study, dial, name) for name in fixed]
    # A strategy's own numbers, and then its effects, bear most directly on the choice.
    return tuple(sorted(certain, key=lambda dial: (not dial.owner, dial.parameter.tab != "Interventions")))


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
