"""Reads a user's own people into a study."""

from pathlib import Path

import numpy as np

from sequela.base.errors import in_a_command
from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.models.diabetes.patients.names import PEOPLE_DATASET
from sequela.models.diabetes.patients.people.assumptions import file_notes
from sequela.models.diabetes.patients.people.columns import (
    RACES,
    UKPDS_MEASURES,
    Chosen,
    Columns,
    creatinine_from_egfr,
    egfr_from_creatinine,
    systematic,
    taken,
)
from sequela.models.diabetes.patients.people.describing import description
from sequela.models.diabetes.patients.people.fields import FLAGS, US_MEAN, people_fields
from sequela.models.diabetes.patients.people.sample import sample_of
from sequela.results.findings import Findings, Page
from sequela.study.dataset import Dataset
from sequela.study.jobs import JobResult, Request
from sequela.study.study import Study
from sequela.tabular import Account, Reading, read_fields

_MEASURES = ("age", "duration", "hba1c", "bmi", "sbp", "hdl", "ldl")
MOST_ROWS_KEPT = 50_000
"""So that the study's workbook can be read back."""
_HEAVIEST_POUNDS = 700
_LOWEST_UACR = {"microalbuminuria_history": 30, "macroalbuminuria_history": 300}
"""In mg/g. Whoever has the second stage has passed the first."""


def use_people(request: Request, progress: Progress) -> JobResult:
    account = request.account()
    study = with_people(request.study, request.file, account)
    items, fields = description(study.values, sample_of(study.values))
    kept = "The columns that were read are saved in the study and its workbooks, without names or identifiers."
    page = Page("Your people", [*items, *(each.text for each in file_notes(study.values)), kept])
    return JobResult(account.added_to(Findings([page], {"people": fields})), study)


def with_people(study: Study, path: Path | None, account: Account) -> Study:
    reading = read_fields(path, people_fields(study.values), account)
    reading.note_faults()
    people = {name: reading[name] for name in _MEASURES} | {"female": reading["sex"]}
    people |= _triglycerides(reading) | _kidney_function(reading) | _weights(reading)
    usable = _usable(reading, people)
    people = taken(people, usable) | _optional_measures(reading, usable) | _flags(reading, usable)
    account.note(f"{usable.sum():,} of {len(reading):,} rows are used.")
    # In an order of their own, so that the file's order changes no result.
    people = taken(people, np.lexsort(list(people.values())[::-1]))
    if usable.sum() > MOST_ROWS_KEPT:
        rows, counts = np.unique(
            systematic(people.get("weight", np.ones(usable.sum())), MOST_ROWS_KEPT), return_counts=True
        )
        people = taken(people, rows) | {"weight": counts.astype(float)}
        account.note(f"The study keeps an evenly spread sample of {len(rows):,} of them.")
    dataset = Dataset(list(people), np.column_stack(list(people.values())))
    study = study.with_dataset(PEOPLE_DATASET, dataset).with_values({"people.source": "file"})
    return study.with_source("people.source", f"Read from {path.name}" if path else "")


def _require_either(reading: Reading, key: str, other: str, what: str) -> None:
    if not (np.isfinite(reading[key]).any() or np.isfinite(reading[other]).any()):
        command = in_a_command(f"--column {key}=HEADING, or {key}={US_MEAN}")
        raise reading.account.refusal(f"no heading is known for {what}", f"Choose its column, or the US mean{command}.")


def _triglycerides(reading: Reading) -> Columns:
    _require_either(reading, "tg", "ln_tg", "triglycerides")
    return {"ln_tg": np.where(np.isnan(reading["ln_tg"]), np.log(reading["tg"]), reading["ln_tg"])}


def _kidney_function(reading: Reading) -> Columns:
    _require_either(reading, "egfr", "creatinine", "creatinine or eGFR")
    creatinine, egfr, person = reading["creatinine"], reading["egfr"], (reading["age"], reading["sex"])
    return {
        "creatinine": np.where(np.isnan(creatinine), creatinine_from_egfr(egfr, *person), creatinine),
        "egfr": np.where(np.isnan(egfr), egfr_from_creatinine(creatinine, *person), egfr),
    }


def _weights(reading: Reading) -> Columns:
    if "weight" not in reading.headings:
        return {}
    weights, account, heading = reading["weight"], reading.account, reading.headings["weight"]
    if not account.is_answered("weight") and _is_body_weight(heading, weights, reading["bmi"]):
        account.use("weight", "Survey weight", heading, "not used: it looks like body weight")
        command = in_a_command(f"--column weight={heading}")
        account.note(f"Every row counts equally. If {heading} holds survey weights, choose it for them{command}.")
        return {}
    return {"weight": weights}


def _is_body_weight(heading: str, weights: Array, bmi: Array) -> bool:
    """A bare "weight" is a survey's in NHANES, and a patient's in a clinic, where it goes with the body mass index."""
    known = np.isfinite(weights) & np.isfinite(bmi)
    if heading.strip().lower() not in ("weight", "wt") or not known.any():
        return False
    ratios = weights[known] / bmi[known]
    # In kilograms or pounds, for heights from 1.3 to 2.1 m.
    return bool(weights[known].max() < _HEAVIEST_POUNDS and np.mean((ratios > 1.7) & (ratios < 9.8)) > 0.95)


def _usable(reading: Reading, people: Columns) -> Chosen:
    usable, rows = reading.complete, np.asarray(reading.records.row_numbers)
    faults = {
        "without diabetes": reading["diabetes"] == 0,
        "with no triglycerides": np.isnan(people["ln_tg"]),
        "with neither creatinine nor eGFR": np.isnan(people["creatinine"]),
        "with more years since diagnosis than years of age": people["duration"] > people["age"],
        "with no weight, or a weight of 0": ~(people.get("weight", np.ones(len(reading))) > 0),
    }
    for what, fault in faults.items():
        reading.account.note_rows(f"Left out, {what}", rows[usable & fault].tolist())
        usable = usable & ~fault
    if not usable.any():
        raise reading.account.refusal("none of its rows can be used", "Check the columns and their units.")
    return usable


def _optional_measures(reading: Reading, usable: Chosen) -> Columns:
    found = {}
    labels = {field.key: field.label for field in reading.fields}
    for name in ("height_m", "egfr_mdrd", *UKPDS_MEASURES):
        column = reading[name][usable]
        if (blank := np.isnan(column)).all():
            continue
        if blank.any() and name == "egfr_mdrd":
            reading.account.note("Some rows have no MDRD eGFR, so it is worked out from creatinine for all.")
            continue
        if blank.any():
            reading.account.note(f"{labels[name]}: the others' mean stands in for it in {blank.sum():,} of the rows.")
        found[name] = np.where(blank, np.nanmean(column), column)
    return found


def _albuminuria(reading: Reading, usable: Chosen) -> Columns:
    """A clinic has the measurement, and seldom the histories."""
    ratios = reading["uacr"][usable]
    if np.isnan(ratios).all() or _LOWEST_UACR.keys() & reading.headings.keys():
        return {}
    note = "An albumin-to-creatinine ratio from 30 mg/g is taken as microalbuminuria, and from 300 as macroalbuminuria."
    blank = np.isnan(ratios).sum()
    reading.account.note(note + f" It is unknown in {blank:,} of the rows, which have neither." * bool(blank))
    return {key: (ratios >= lowest).astype(float) for key, lowest in _LOWEST_UACR.items()}


def _flags(reading: Reading, usable: Chosen) -> Columns:
    flags, account = {}, reading.account
    for field in (each for each in FLAGS if each.key in reading.headings):
        column = reading[field.key][usable]
        if blank := np.isnan(column).sum():
            account.note(f'{field.label}: it is unknown in {blank:,} of the rows, and taken as "no" there.')
        flags[field.key] = np.nan_to_num(column)
    if others := [flags.pop(race) for race in ("other_race", "asian") if race in flags]:
        flags["other_race"] = np.max(others, axis=0)
    flags |= _albuminuria(reading, usable)
    if "albuminuria" in flags and "microalbuminuria_history" not in flags:
        flags["microalbuminuria_history"] = flags["albuminuria"]
        account.note("Albuminuria is also taken as a history of microalbuminuria.")
    races = [race for race in ("hispanic", "black", "other_race") if race in flags]
    if several := np.count_nonzero(sum(flags[race] for race in RACES if race in flags) > 1):
        account.note(f"Of more than one race or ethnicity, and counted as Hispanic or else Black: {several:,} rows.")
        for place, race in enumerate(races):
            flags[race] = flags[race] * (sum(flags[other] for other in races[:place]) == 0)
    return flags
