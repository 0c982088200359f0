"""Draws as a table that any tool can read or write: `cost_STRATEGY`, `effect_STRATEGY` and `param_NAME`."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from sequela.base.errors import InputError, Problem, Problems, did_you_mean
from sequela.base.files import FilePath
from sequela.base.frozen import Array
from sequela.decision.probabilistic.draws import COST_PREFIX, EFFECT_PREFIX, IMPOSSIBLE, INPUT_PREFIX, Draws
from sequela.parameters.text import folded
from sequela.results.findings import Column, DataTable, Entry, Page
from sequela.results.wording import listed
from sequela.tabular import Account, Records, write_csv
from sequela.tabular.book import read_heads
from sequela.tabular.finding import find_batches
from sequela.tabular.sheet import Row, text_of

DRAW_NUMBER = "draw"
_HEADING = re.compile(r"(cost|effect|param)[_ ]\s*(\S.*)", re.IGNORECASE | re.DOTALL)
_FORM = f"Give each strategy the columns {COST_PREFIX}NAME and {EFFECT_PREFIX}NAME, with a row for each draw."
_HOW_TO_DRAW = "To make draws of a study, use `sequela psa STUDY -o FILE`."
# A further total must not take the place of one of these in the JSON.
_FIELD_NAMES = ("name", "status", "icer", "probability_best", "expected_loss", "net_monetary_benefit")


def draws_table(draws: Draws) -> DataTable:
    """An impossible draw keeps its row, with its reason in place of its results."""
    numbers = draws.columns()
    columns = [Column(heading, heading, "plain") for heading in (DRAW_NUMBER, *numbers)]
    rows: list[list[Entry]] = np.column_stack([np.arange(1, len(draws) + 1), *numbers.values()]).tolist()
    if draws.impossible:
        columns.append(Column(IMPOSSIBLE, IMPOSSIBLE, "text"))
        rows = [[*row, problem] for row, problem in zip(rows, draws.problems, strict=True)]
    return DataTable("draws", "Draws", columns, rows, is_detail=True)


def draws_page(draws: Draws) -> Page:
    return Page("Draws", [draws_table(draws)])


def write_draws(draws: Draws, path: FilePath) -> None:
    """As CSV."""
    table = draws_table(draws)
    write_csv(path, [column.label for column in table.columns], table.rows)


def read_draws(path: FilePath, sheet: str | None = None) -> Draws:
    """From a CSV file or a workbook, however many there are. The first strategy is the comparator."""
    likely, account = _likely_headings(path, sheet), Account({"sheet": sheet} if sheet else {})
    parts = [_draws_in(each) for each in find_batches(path, account, lambda texts: len(likely.intersection(texts)))]
    last = parts[-1]  # only it can end in totals, so it has every note
    return replace(
        last,
        costs=np.concatenate([part.costs for part in parts]),
        effects=np.concatenate([part.effects for part in parts]),
        inputs={name: np.concatenate([part.inputs[name] for part in parts]) for name in last.inputs},
        problems=tuple(reason for part in parts for reason in part.problems),
        other_totals={key: np.concatenate([part.other_totals[key] for part in parts]) for key in last.other_totals},
    )


def _draws_in(records: Records) -> Draws:
    columns = _columns_by_kind(records)
    strategies = _strategies(records, columns)
    reasons = records.texts(IMPOSSIBLE) if records.find(IMPOSSIBLE) is not None else [""] * len(records)
    problems = Problems()
    possible = np.array([not reason for reason in reasons])
    usable = replace(records, row_numbers=tuple(np.array(records.row_numbers)[possible].tolist()))

    def numbers(position: int) -> Array:
        column = np.full(len(records), np.nan) if possible.all() else records.parsed(position)[0]
        column[possible] = usable.numbers(position, problems)
        return column

    def by_strategy(positions: list[int]) -> Array:
        return np.column_stack([numbers(position) for position in positions])

    costs, effects = (by_strategy([columns[kind][key][1] for key in strategies]) for kind in ("cost", "effect"))
    inputs = {name: numbers(position) for name, position in columns["param"].values()}
    further = _further_totals(records, list(strategies.values()))
    others = {key: by_strategy(positions) for key, positions in further.items()}
    problems.raise_any()
    read = {records.header[position] for positions in further.values() for position in positions}
    return Draws(
        tuple(strategies.values()),
        costs,
        effects,
        inputs,
        tuple(reasons),
        others,
        labels={key: key.replace("_", " ").capitalize() for key in others},
        notes=(*records.notes, *_unread(records, read)),
    )


def with_comparator(draws: Draws, name: str) -> Draws:
    known = [folded(strategy) for strategy in draws.strategies]
    if folded(name) not in known:
        remedy = f"{did_you_mean(name, draws.strategies)}Use one of: {'; '.join(draws.strategies)}."
        raise InputError(Problem("Comparator", f'no strategy is named "{name}"', remedy))
    return replace(draws, comparator=known.index(folded(name)))


def _likely_headings(path: FilePath, sheet: str | None) -> set[str]:
    """They pick out the draws among a workbook's sheets, and the header below any titles."""
    if Path(path).suffix.lower() == ".sequela":
        raise InputError(Problem(Path(path).name, "it is a study, which holds no draws", _HOW_TO_DRAW))
    sheets = read_heads(path).named(sheet)
    rows = [_headings_in(row) for each in sheets for row in each.rows.values()]
    # Among a workbook's many labels, some begin with "Cost" or "Effect" by chance.
    headers = [row for row in rows if len(sheets) == 1 or {"cost", "effect"} <= set(row.values())]
    if not headers and len(sheets) > 1:
        raise InputError(Problem(Path(path).name, "none of its sheets holds draws", f"{_FORM} {_HOW_TO_DRAW}"))
    return {heading for row in headers for heading in row}


def _headings_in(row: Row) -> dict[str, str]:
    """Each with its kind."""
    return {match[0]: match[1].lower() for content in row.values() if (match := _HEADING.fullmatch(text_of(content)))}


def _columns_by_kind(records: Records) -> dict[str, dict[str, tuple[str, int]]]:
    """For costs, effects and inputs: each name and its column, by the name's folded form."""
    columns: dict[str, dict[str, tuple[str, int]]] = {"cost": {}, "effect": {}, "param": {}}
    problems = Problems()
    for position, heading in enumerate(records.header):
        if match := _HEADING.fullmatch(heading):
            kind, name = match[1].lower(), match[2]
            # In R, inputs such as pA and pa are distinct.
            if columns[kind].setdefault(name if kind == "param" else folded(name), (name, position))[1] != position:
                fault = f'two columns are headed "{heading}"'
                problems.append(Problem(records.sheet.title, fault, "Give each column its own heading."))
    problems.raise_any()
    return columns


def _strategies(records: Records, columns: dict[str, dict[str, tuple[str, int]]]) -> dict[str, str]:
    problems = Problems(
        Problem(records.sheet.title, f'it has "{records.header[position]}" but no "{other}_{name}"', _FORM)
        for kind, other in (("cost", "effect"), ("effect", "cost"))
        for key, (name, position) in columns[kind].items()
        if key not in columns[other]
    )
    if not problems and len(columns["cost"]) < 2:
        found = "only one strategy" if columns["cost"] else f"no draws: its columns are {', '.join(records.header[:8])}"
        problems.append(Problem(records.sheet.title, f"it has {found}", f"{_FORM} At least two are needed."))
    problems.raise_any()
    return {key: name for key, (name, _) in columns["cost"].items()}


def _further_totals(records: Records, strategies: list[str]) -> dict[str, list[int]]:
    """Those that our own models export, such as `life_years_STRATEGY`."""
    position_of = {
        heading: position for position, heading in enumerate(records.header) if not _HEADING.fullmatch(heading)
    }
    keys = [
        heading.removesuffix(f"_{strategies[0]}") for heading in position_of if heading.endswith(f"_{strategies[0]}")
    ]
    return {
        key: [position_of[f"{key}_{name}"] for name in strategies]
        for key in keys
        if key not in _FIELD_NAMES and all(f"{key}_{name}" in position_of for name in strategies)
    }


def _unread(records: Records, read: set[str]) -> tuple[str, ...]:
    unread = [
        heading
        for heading in records.header
        if heading not in read and not _HEADING.fullmatch(heading) and folded(heading) not in (DRAW_NUMBER, IMPOSSIBLE)
    ]
    rule = f"Only those that begin with {COST_PREFIX}, {EFFECT_PREFIX} or {INPUT_PREFIX} count."
    return (f"These columns were not read: {listed(unread)}. {rule}",) if unread else ()
