"""Simulates each trial's arms from its baseline table, and finds heart failure's recalibration."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.patients.kernel.layout import RATE_ROWS
from sequela.models.diabetes.patients.names import INPUTS, UKPDS_COMPLICATIONS
from sequela.models.diabetes.patients.people.sample import sample_of
from sequela.models.diabetes.patients.people.summary import trial_tables
from sequela.models.diabetes.patients.simulation.running import run
from sequela.models.diabetes.patients.simulation.strategy import draft_of
from sequela.models.diabetes.patients.validation.studies import evidence, program_changes, values_with

PEOPLE = 16_384
CLOCK = "repairs.heart_failure_clock"
DEFAULT, UKPDS = "CDC/RTI, repaired (the default)", "UKPDS Outcomes Model 2"
TRIAL_NAMES = {option.key: option.label for option in INPUTS["people.trial"].options}
OUTCOMES = {
    **{name: name for name in ("death", "mi", "stroke", "chf", "angina", "amputation", "blindness")},
    "nonfatal_mi": "mi",
    "nonfatal_stroke": "stroke",
    "renal_failure": "dialysis",
    "severe_hypoglycemia": "hypoglycemia_any",
}
"""The trials' outcomes that the model has. It has no cardiovascular death, and so none of their composites."""
_CLOCKS_TRIED = np.array([1.0, 2, 4, 6, 8, 10, 13, 16, 20])
_TYPICAL_HEIGHT_M = 1.69


def equation_sets() -> dict[str, dict[str, object]]:
    return {
        DEFAULT: {},
        "CDC/RTI, as the 2023 program": program_changes(),
        "CDC/RTI, repaired, with death as fitted": {"rti.mortality_multiplier": 1},
        UKPDS: {"equations.set": "ukpds_om2"},
    }


def fitted_to(equations: str) -> tuple[str, ...]:
    """The trials from whose data the equations come."""
    return ("ukpds_33", "ukpds_38") if equations == UKPDS else ("accord", "look_ahead")


@dataclass(frozen=True)
class Observed:
    trial: str
    outcome: str
    rate: float
    """In the control arm, per 1,000 person-years."""
    is_recalled: bool
    is_nonfatal: bool

    @property
    def events(self) -> float:
        table = trial_tables()[self.trial]
        return table["n_control"] * -math.expm1(-self.rate * table["follow_up"] / 1000)


@cache
def observed_rates() -> tuple[Observed, ...]:
    """One for each trial and outcome: a published figure before a recalled one, and a rate before a count."""
    found: dict[tuple[str, str], Observed] = {}
    rows = [row for row in evidence("trial_outcomes") if row["outcome"] in OUTCOMES and row["control"]]
    for row in sorted(rows, key=lambda row: (row["status"] == "recalled", not row["unit"].startswith("per 1000"))):
        table, rate = trial_tables()[row["trial"]], float(row["control"])
        if not row["unit"].startswith("per 1000"):
            share = rate / (100 if row["unit"].startswith("percent") else table["n_control"])
            rate = -1000 * math.log1p(-share) / table["follow_up"]
        place = row["trial"], OUTCOMES[row["outcome"]]
        found.setdefault(place, Observed(*place, rate, row["status"] == "recalled", "nonfatal" in row["outcome"]))
    return tuple(sorted(found.values(), key=lambda each: list(TRIAL_NAMES).index(each.trial)))


def trial_rates(trial: str, changes: Mapping[str, object]) -> dict[str, float]:
    """First events per 1,000 person-years, over the trial's follow-up."""
    years = trial_tables()[trial]["follow_up"]
    design = {"people.source": "trial", "people.trial": trial, "settings.horizon_years": math.ceil(years)}
    values = values_with({**changes, **design})
    sample = sample_of(values, PEOPLE)
    events, at_risk = run(
        draft_of(values, sample).plan(values.integer("simulation.seed")), sample, RATE_ROWS
    ).events_and_years()
    followed = np.clip(years - np.arange(math.ceil(years)), 0, 1)
    return {name: float(1000 * (followed @ events[name]) / (followed @ at_risk[name])) for name in events}


@cache
def predictions() -> dict[str, dict[Observed, float]]:
    """By equation set. Where heart failure is recalibrated, a trial's own rate is left out of the fit."""
    found: dict[str, dict[Observed, float]] = {name: {} for name in equation_sets()}
    for trial in TRIAL_NAMES:
        left_out = {CLOCK: heart_failure_clock(without=trial)}
        for name, changes in equation_sets().items():
            rates = trial_rates(trial, left_out | changes)
            found[name] |= {
                each: rates[each.outcome]
                for each in observed_rates()
                if each.trial == trial and (name != UKPDS or each.outcome in (*UKPDS_COMPLICATIONS, "death"))
            }
    return found


@cache
def heart_failure_errors() -> dict[Observed, Array]:
    """For each published rate, the logarithm of predicted over observed at each clock that is tried."""
    return {
        each: np.log([trial_rates(each.trial, {CLOCK: clock})["chf"] / each.rate for clock in _CLOCKS_TRIED])
        for each in observed_rates()
        if each.outcome == "chf" and not each.is_recalled
    }


def heart_failure_clock(without: str = "") -> float:
    """The one that makes the squared errors least, on the log scale."""
    clocks = np.arange(10, 10 * _CLOCKS_TRIED[-1] + 1) / 10
    squares = sum(
        np.interp(np.log(clocks), np.log(_CLOCKS_TRIED), errors) ** 2
        for each, errors in heart_failure_errors().items()
        if each.trial != without
    )
    return float(clocks[np.argmin(squares)])


def active_arm(trial: str) -> dict[str, object]:
    """A treatment that makes the trial's differences in risk factors, and has no hazard ratio."""
    table = trial_tables()[trial]

    def difference(name: str) -> float:
        doses = [each for key, each in table.items() if key.startswith(f"{name}_difference")]
        return float(np.mean(doses)) if doses else table.get(f"{name}_active", 0) - table.get(f"{name}_control", 0)

    kilograms = table.get("weight_percent_difference_end", 0) / 100 * table["bmi"] * _TYPICAL_HEIGHT_M**2
    return {
        "pathway.first": "own_a",
        "own_a.hba1c_change": difference("hba1c"),
        "own_a.sbp_change": difference("sbp"),
        "own_a.weight_change": difference("weight") + kilograms,
        "own_a.ldl_change": table.get("ldl_percent_difference", 0) / 100 * table.get("ldl", 0),
    }


def hazard_ratios() -> Iterator[tuple[dict[str, str], float]]:
    """Each published ratio, with the one that the default equations make of the differences in risk factors alone."""
    rows = [row for row in evidence("trial_outcomes") if row["outcome"] in OUTCOMES and row["hazard_ratio"]]
    for trial in dict.fromkeys(row["trial"] for row in rows):
        control, active = trial_rates(trial, {}), trial_rates(trial, active_arm(trial))
        for row in (each for each in rows if each["trial"] == trial):
            yield row, active[OUTCOMES[row["outcome"]]] / control[OUTCOMES[row["outcome"]]]
