"""Scores a file of people."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from sequela.base.frozen import Array, Integers
from sequela.base.progress import Progress
from sequela.models.diabetes.equations import li_score
from sequela.models.diabetes.risk_score.factors import some_of
from sequela.models.diabetes.risk_score.predictions import (
    EQUATIONS,
    FOR_MODELING,
    OWN_OUTCOME,
    extrapolations,
    is_users_own,
    ten_year_risks,
)
from sequela.models.diabetes.risk_score.reading import PeopleFile, read_people
from sequela.results.figures import Bars, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.study.jobs import JobResult, Request

_BAND_STARTS_PERCENT = (0, 5, 10, 20, 30, 40, 50, 60)
# Far finer than the equations are accurate, and three times as quick to write as full precision.
_DECIMALS = 6
_AGES = "{} to {}".format(*li_score.AGES)


def score_file(request: Request, progress: Progress) -> JobResult:
    progress.report(0, "Reading the file")
    file = read_people(request.study, request.file, request.account())
    progress.stop_if_cancelled()
    progress.report(0.7, "Scoring")
    people = some_of(file.people, file.usable)
    every_risk = ten_year_risks(request.study.values, people)
    risks = {key: each for key, each in every_risk.items() if np.isfinite(each).any()}
    cautions = {
        f"age is outside {_AGES}": file.usable & file.out_of_age_range,
        "has had CHD or a stroke": file.usable & (file.people["prior_cvd"] == 1),
    }
    scored, without_diabetes = int(file.usable.sum()), file.usable & (file.people["diabetes"] == 0)
    words = [f"Scored {scored:,} {file.summary}"]
    if without_diabetes.any():
        words.append(
            f"Without diabetes: {without_diabetes.sum():,}. The diabetes risk score and the UKPDS equations are only "
            "for people who have it, and are blank for them."
        )
    if counts := [f"{caution} ({flags.sum():,})" for caution, flags in cautions.items() if flags.any()]:
        words.append(f"Some are scored and marked although the score is not for them: {'; '.join(counts)}.")
    if counts := [f"{level}, {flags.sum():,}" for level, flags in extrapolations(people).items()]:
        words.append(f"People with a level beyond an equation's range are scored as they are: {'; '.join(counts)}.")
    if is_users_own(request.study.values):
        words.append(OWN_OUTCOME)
    summary, bands = _summary_table(risks), [_bands(risks["score"])] if "score" in risks else []
    cautions["has no diabetes, so equations only for diabetes are blank"] = without_diabetes
    pages = [
        Page("Summary", [*words, summary, *bands, FOR_MODELING]),
        file.page(),
        Page("Scored rows", [_scored_rows(file, risks, {key: flags.nonzero()[0] for key, flags in cautions.items()})]),
    ]
    means = [
        {"key": key, "people": int(np.isfinite(each).sum()), "mean": np.nanmean(each)} for key, each in risks.items()
    ]
    fields = {"scored": scored, "risks": means, **file.fields(), "caution": FOR_MODELING}
    return JobResult(Findings(pages, fields))


def _summary_table(risks: Mapping[str, Array]) -> DataTable:
    spread = {"mean": "Mean", "lower_quartile": "25th", "median": "Median", "upper_quartile": "75th"}
    columns = [
        Column("equation", "Equation", "text"),
        Column("outcome", "Outcome predicted", "text"),
        Column("people", "People"),
        *(Column(key, label, "percent", 1) for key, label in spread.items()),
    ]
    rows: list[list[Entry]] = []
    for equation in EQUATIONS:
        if equation.key in risks:
            known = risks[equation.key][np.isfinite(risks[equation.key])]
            quartiles = np.percentile(known, (25, 50, 75)).tolist()
            rows.append([equation.name, equation.outcome, len(known), float(known.mean()), *quartiles])
    return DataTable("summary", "Ten-year risk: mean and percentiles", columns, rows)


def _bands(risks: Array) -> Bars:
    starts = _BAND_STARTS_PERCENT
    labels = (*(f"{start}-{end}" for start, end in pairwise(starts)), f"{starts[-1]}+")
    counts = np.histogram(100 * risks[np.isfinite(risks)], (*starts, 100))[0].astype(np.float64)
    return Bars("People by diabetes risk score", "Ten-year risk (%)", "People", labels, (Series("People", counts),))


def _scored_rows(file: PeopleFile, risks: Mapping[str, Array], cautions: Mapping[str, Integers]) -> DataTable:
    """Every row of the file as it came, so that none is lost and the user's identifiers stay beside the risks."""
    records = file.records
    added = [Column(f"risk_{each.key}", each.label, "percent", 1) for each in EQUATIONS if each.key in risks]
    entries: list[Sequence[Entry]] = []
    for each in risks.values():
        column = np.full(len(records), np.nan)
        column[file.usable] = each.round(_DECIMALS)
        entries.append(cells := column.tolist())
        for record in np.flatnonzero(np.isnan(column)).tolist():
            cells[record] = None
    notes = dict(file.problems)
    for caution, marked in cautions.items():
        for record in marked.tolist():
            notes[record] = f"{notes[record]}; {caution}" if record in notes else caution
    entries.append([notes.get(record, "") for record in range(len(records))])
    first, last = Column("file_row", "Row in the file", "plain"), Column("note", "Note", "text")
    keys, own = {column.key for column in (first, *added, last)}, []
    for position, heading in enumerate(records.header):
        key = heading
        while key in keys:
            key += "_in_file"
        keys.add(key)
        numbers = _numbers_in(file, position)
        own.append(Column(key, heading, "text" if numbers is None else "plain"))
        entries.append(records.texts(position) if numbers is None else numbers)
    rows = list(zip(records.row_numbers, *entries, strict=True))
    return DataTable("people", "Scored rows", [first, *added, last, *own], rows, is_detail=True)


def _numbers_in(file: PeopleFile, position: int) -> list[Entry] | None:
    """A column that is surely numbers stays so in a workbook. Others, such as the identifier 007, stay text."""
    records = file.records
    if (numbers := file.measurements.get(records.header[position])) is not None:
        entries: list[Entry] = numbers.tolist()
        if unread := np.flatnonzero(np.isnan(numbers)).tolist():
            texts = records.texts(position)
            for record in unread:
                entries[record] = texts[record] or None
        return entries
    if not records.sheet.name:
        return None
    cells = records.contents(position)
    # A long identifier would be shown rounded.
    short = [float(cell) if isinstance(cell, float) and abs(cell) < 1e6 else None for cell in cells]
    return list(short) if short.count(None) == cells.count(None) else None
