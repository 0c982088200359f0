"""Targets as a table: the bundled national figures, a user's file, and the template for one."""

import math
from collections.abc import Sequence
from dataclasses import astuple
from functools import cache
from importlib.resources import as_file, files

from sequela.base.errors import Problem, Problems, in_a_command
from sequela.base.files import FilePath
from sequela.models.gonorrhea.transmission.fitting.target_ages import other_bands, pooled_rates, without_all_ages
from sequela.models.gonorrhea.transmission.fitting.targets import OPTIONS, PER_PEOPLE, Target, fault_in
from sequela.results.findings import Column, DataTable
from sequela.study.study import Study
from sequela.tabular import Account, Field, Records
from sequela.tabular.columns import keys_in
from sequela.tabular.reading import close, find_columns, unread_columns
from sequela.tabular.subsets import chosen_records
from sequela.tabular.vocabulary.codings import MISSING, one_of
from sequela.tabular.vocabulary.spans import age_group, year_span
from sequela.tabular.vocabulary.units import people_per
from sequela.tabular.vocabulary.words import is_missing, race_of, sex_of

BUNDLED = "gonorrhea/transmission/targets.csv"
MOST_TARGETS = 2000
RELATIVE_ERROR = 0.2 / 1.96
"""For a target with no standard error: a 95% interval of ±20%, as the appendix assumes for reported cases."""

_CATEGORIES = (
    Field("measure", "Measure", "measure", coding=one_of(OPTIONS["measure"])).optional("reported cases per 100,000"),
    Field("group", "Sex or group", "group, sex, gender", coding=one_of(OPTIONS["group"]), across=sex_of).optional(
        "all"
    ),
    Field(
        "age", "Age group", "age, age group", coding=one_of(OPTIONS["age"], {"15-39": "all"}), across=age_group
    ).optional("all"),
    Field(
        "race",
        "Race and ethnicity",
        "race, race ethnicity",
        coding=one_of(OPTIONS["race"], {"white": "other"}),
        across=race_of,
    ).optional("all"),
)
_FIELDS = (
    *_CATEGORIES,
    Field("year", "Year", "year, years", across=year_span),
    Field("last_year", "Last year", "last year").optional("the same year"),
    Field("value", "Value", "value, rate per 100000, rate per 100000 population, case rate, rate"),
    Field("standard_error", "Standard error", "standard error, se").optional("a 95% interval of ±20%"),
)


@cache
def bundled_targets() -> tuple[Target, ...]:
    with as_file(files("sequela_resources").joinpath(BUNDLED)) as path:
        return read_targets(path)


def targets_table(targets: Sequence[Target]) -> DataTable:
    """In the form in which they are read, so that it can be exported, edited and given back."""
    words, numbers = ("measure", "group", "age", "race"), ("year", "last_year", "value", "standard_error")
    columns = [
        Column(key, key.replace("_", " ").capitalize(), "text" if key in words else "plain") for key in words + numbers
    ]
    rows = [
        [None if _is_implied(target, key) else getattr(target, key) for key in words + numbers] for target in targets
    ]
    return DataTable("targets", "Calibration targets", columns, rows, is_detail=True)


def _is_implied(target: Target, column: str) -> bool:
    """Such a cell is left blank, so that it follows when the user enters another value or year."""
    if column == "standard_error":
        return math.isclose(target.standard_error, RELATIVE_ERROR * target.value)
    return column == "last_year" and target.last_year == target.year


def targets_in(study: Study, path: FilePath, account: Account) -> tuple[Target, ...]:
    return read_targets(path, account)


def read_targets(path: FilePath, account: Account | None = None) -> tuple[Target, ...]:
    account, problems = account or Account(), Problems()
    records, headings = find_columns(path, _FIELDS, account)
    chosen = _chosen(records, account, headings)
    bands = other_bands(records, headings, chosen, account)
    usual = [each for each in chosen if each not in bands]
    labels = [
        _labels(records, account, field, headings, usual if field.key == "age" else chosen, problems)
        for field in _CATEGORIES
    ]
    labels[2] |= bands
    years, values = records.texts(headings["year"]), records.texts(headings["value"])
    numbers = [
        records.numbers(headings[key], problems, allow_missing=True) if key in headings else [math.nan] * len(records)
        for key in ("last_year", "value", "standard_error")
    ]
    problems.raise_any()
    left_out = {each for each in chosen if is_missing(values[each]) or any(own[each] == MISSING for own in labels)}
    account.note_rows("Left out, with no value or no group", (records.row_numbers[each] for each in left_out))
    pools = {
        each: (*(own[each] for own in labels), years[each], str(numbers[0][each]))
        for each in bands
        if all(own[each] != MISSING for own in labels)
    }
    if any(labels[0][each] != "reported_rate" for each in pools):
        raise account.refusal("only reported rates can be pooled by age", "Give the rest for ages 15-24 or 25-39.")
    pooled = pooled_rates(records, headings, pools, bands, account)
    left_out |= {each for each in pools if math.isnan(pooled.get(each, math.nan))}
    kept = [each for each in chosen if each not in left_out]
    # The model's own files, which name their measures, say "all" or nothing for its ages. Others may mean everyone.
    ages = records.texts(headings["age"]) if "age" in headings else [""] * len(records)
    doubtful = [
        each
        for each in kept
        if (labels[0][each], labels[2][each]) == ("reported_rate", "all")
        and not age_group(ages[each])
        and not ("measure" in headings and ages[each].lower() in ("all", ""))
    ]
    rows = [records.row_numbers[each] for each in doubtful]
    if doubtful and without_all_ages(rows, len(doubtful) < len(kept), account):
        kept = [each for each in kept if each not in doubtful]
    targets: dict[tuple[object, ...], Target] = {}
    for record in kept:
        last, value, error = (float(column[record]) for column in numbers)
        value = pooled.get(record, value)
        year, last_year = year_span(years[record]) or (0, 0)
        last_year = last_year if math.isnan(last) else int(last) * last.is_integer()
        error = RELATIVE_ERROR * value if math.isnan(error) else error
        measure, group, age, race = (own[record] for own in labels)
        target = Target(measure, group, age, race, year, last_year, value, error)
        fault = fault_in(target)
        if not 1900 <= year <= last_year <= 2100:
            span = years[record] + f" to {last:g}" * (not math.isnan(last))
            fault = "year", f'"{span}" is no span of years', "Give whole years, the earlier first."
        elif targets.setdefault(astuple(target)[:6], target) is not target:
            fault = "value", "an earlier row has the same measure, people and years", "Keep one of them."
        if fault:
            problems.append(Problem(records.place(record, headings.get(fault[0], headings["value"])), *fault[1:]))
    problems.raise_any()
    if not targets:
        raise account.refusal("none of its rows has a value", "Check the column of values.")
    close(account, records, _FIELDS, headings)
    return tuple(targets.values())


def _chosen(records: Records, account: Account, headings: dict[str, str]) -> list[int]:
    """The records about gonorrhea in one place."""
    for field in _FIELDS:
        absent = "".join(each.label.partition(": ")[2] for each in field.stand_ins)
        read_as = "years" if "year" in field.key else "the measure's unit"
        account.use(field.key, field.label, account.settled[field.key], read_as if field.key in headings else absent)
    per_people = people_per(headings["value"])
    if per_people not in (None, PER_PEOPLE) or (per_people is None and "measure" not in headings):
        remedy = 'Give reported cases under "Rate per 100,000", or add a column headed "Measure".'
        raise account.refusal(
            "it is not a rate per 100,000, or does not say so", remedy, f'column "{headings["value"]}"'
        )
    others = unread_columns(records, headings)
    about = [records.texts(heading) for key, heading in headings.items() if key not in ("value", "standard_error")]
    chosen = chosen_records(account, others, list(zip(*about, strict=True)), "gonorrhea")
    for heading, texts in others.items():
        if heading.casefold() in ("indicator", "disease") and "gonorrh" not in texts[chosen[0]].casefold():
            raise account.refusal(
                f'it is about "{texts[chosen[0]]}"', "Give rows for gonorrhea.", f'column "{heading}"'
            )
    if len(chosen) > MOST_TARGETS:
        raise account.refusal(f"it has {len(chosen):,} targets", f"Keep at most {MOST_TARGETS:,}.")
    return chosen


def _labels(
    records: Records, account: Account, field: Field, headings: dict[str, str], chosen: list[int], problems: Problems
) -> dict[int, str]:
    """By record. A blank means all."""
    if field.key not in headings:
        return dict.fromkeys(chosen, "reported_rate" if field.key == "measure" else "all")
    heading = headings[field.key]
    keys, texts = keys_in(records, account, field, heading, chosen), records.texts(heading)
    if field.key == "race" and any(keys[each] == "other" and "other" not in texts[each].lower() for each in chosen):
        account.note('Rows for White people stand for the model\'s whole group "White and other".')
    for record in chosen:
        if not texts[record] and field.key != "measure":
            keys[record] = "all"
        elif not keys[record]:
            command = in_a_command(f'--coding "{field.key}={texts[record][:60]}:missing"')
            remedy = (
                f"Use one of {', '.join(each.key for each in OPTIONS[field.key])}, or leave such rows out{command}."
            )
            problems.append(Problem(records.place(record, heading), f'"{texts[record][:60]}" is not known', remedy))
    return keys
