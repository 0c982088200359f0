"""Draws as a table that any tool can read or write: `cost_STRATEGY`, `effect_STRATEGY` and `param_NAME`."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from sequela.base.errors import InputError, Problem, Problems, did_you_mean, in_a_command
from sequela.base.files import FilePath
from sequela.base.frozen import Array
from sequela.decision.probabilistic import draw_layouts, draw_parts, draw_rows
from sequela.decision.probabilistic.draw_columns import FORM, Columns, find_wide, is_index, likeness, with_markers
from sequela.decision.probabilistic.draw_parts import Part
from sequela.decision.probabilistic.draws import IMPOSSIBLE, Draws
from sequela.parameters.axes import Option
from sequela.parameters.text import folded
from sequela.results.findings import Column, DataTable, Entry, Page
from sequela.tabular import Account, Records, write_csv
from sequela.tabular.finding import find_batches, has_table, heads_of

DRAW_NUMBER = "draw"
_TEMPLATE = [["draw", "cost_Usual care", "cost_New", "effect_Usual care", "effect_New", "param_An input"]]
_HOW_TO_DRAW = f"To make draws of a study, run its probabilistic analysis{in_a_command('sequela psa STUDY -o FILE')}."
# A further total must not take the place of one of these in the JSON.
_FIELD_NAMES = ("cost", "effect", "name", "status", "icer", "probability_best", "expected_loss", "net_monetary_benefit")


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
    """From any table of them, however many there are. The first strategy is the comparator."""
    return draws_in(path, Account({"sheet": sheet} if sheet else {}))


def draws_in(
    path: FilePath, account: Account, effects: FilePath | None = None, parameters: FilePath | None = None
) -> Draws:
    """With `effects`, the first file holds only the costs."""
    account.template, path = _TEMPLATE, Path(path)
    if path.suffix.lower() == ".sequela":
        raise InputError(Problem(path.name, "it is a study, which holds no draws", _HOW_TO_DRAW))
    book = heads_of(path, account)
    sheets, is_whole = [each.name for each in book.sheets], has_table(book, likeness)
    if effects is not None:
        parts = {"costs": Part(path, account.answers.get("sheet", "")), "effects": Part(Path(effects))}
    else:
        names_columns = any(key.startswith(("cost_", "strategy")) for key in account.answers)
        parts = {} if is_whole or names_columns else draw_parts.chosen_parts(path, book, account)
    if parameters is not None and not parts:
        raise InputError(Problem(Path(parameters).name, "it goes with a separate file of effects", "Name that too."))
    if parts:
        parts |= {"parameters": Part(Path(parameters))} if parameters is not None else {}
        draws = draw_parts.read_separate(parts, account)
    elif not is_whole and len(sheets) > 1 and not account.answers:
        account.ask("sheet", "Sheet", (Option(name, name) for name in sheets))
        raise InputError(Problem(path.name, "none of its sheets holds draws", f"{FORM} {_HOW_TO_DRAW}"))
    else:
        batches = find_batches(path, account, likeness)
        first = with_markers(next(batches))
        every = chain([first], (replace(each, header=first.header) for each in batches))
        is_long = draw_layouts.is_long(first.header, account)
        draws = draw_layouts.read_long(every, account) if is_long else _wide(every, first, account)
    draws = draw_rows.without_differences(draws, account)
    account.check_answers()
    return replace(draws, notes=tuple(account.notes))


def _wide(batches: Iterable[Records], first: Records, account: Account) -> Draws:
    header, columns = first.header, find_wide(first.header, account)
    used = {*columns.costs.values(), *columns.effects.values(), *columns.inputs.values()}
    further = _further_totals(header, list(columns.costs), used)
    used.update(*further.values())
    unread = [
        at for at, each in enumerate(header) if at not in used and folded(each) not in ("", DRAW_NUMBER, IMPOSSIBLE)
    ]
    numeric = [at for at in unread if not is_index(header[at]) and draw_rows.is_numeric(first, at)]
    if draw_rows.has_other_inputs(account, [header[at] for at in numeric]):
        columns.inputs.update({header[at]: at for at in numeric})
    sign = draw_rows.note_effect(account, header[next(iter(columns.effects.values()))])
    parts, rows = [], list[int]()
    for batch in batches:
        batch = draw_rows.without_labelled_ends(batch, used, account)
        parts.append(_draws_in(batch, columns, further))
        rows += batch.row_numbers
    draws = replace(
        parts[0],
        costs=np.concatenate([part.costs for part in parts]),
        effects=sign * np.concatenate([part.effects for part in parts]),
        inputs={name: np.concatenate([part.inputs[name] for part in parts]) for name in columns.inputs},
        problems=tuple(reason for part in parts for reason in part.problems),
        other_totals={key: np.concatenate([part.other_totals[key] for part in parts]) for key in further},
    )
    draws = draw_rows.without_unlabelled_means(draws, rows, account)
    read_as = "the gain over the comparator" if columns.are_increments else "its total"
    for name in columns.costs:
        for kind, positions in (("cost", columns.costs), ("effect", columns.effects)):
            account.use(f"{kind}_{name}", f"{name}: {kind}", header[positions[name]], read_as)
    if columns.inputs:
        account.use("inputs", "Inputs", f"{len(columns.inputs):,} of them", "for the value of information")
    account.note_columns(header[at] for at in unread if at not in columns.inputs.values())
    return _with_zero_comparator(draws, account) if columns.are_increments else draws


def _with_zero_comparator(draws: Draws, account: Account) -> Draws:
    account.note('The file has only increments, so the "Comparator" stands at zero and every total is a gain over it.')
    costs, effects = (np.column_stack([np.zeros(len(draws)), each]) for each in (draws.costs, draws.effects))
    return replace(draws, strategies=("Comparator", *draws.strategies), costs=costs, effects=effects, other_totals={})


def _draws_in(records: Records, columns: Columns, further: dict[str, list[int]]) -> Draws:
    reasons = records.texts(IMPOSSIBLE) if records.find(IMPOSSIBLE) is not None else [""] * len(records)
    problems = Problems()
    possible = np.array([not reason for reason in reasons])
    usable = replace(records, row_numbers=tuple(np.array(records.row_numbers)[possible].tolist()))

    def numbers(position: int) -> Array:
        column = np.full(len(records), np.nan) if possible.all() else records.parsed(position)[0]
        column[possible] = usable.numbers(position, problems)
        return column

    def by_strategy(positions: Iterable[int]) -> Array:
        return np.column_stack([numbers(position) for position in positions])

    costs, effects = by_strategy(columns.costs.values()), by_strategy(columns.effects.values())
    inputs = {name: numbers(position) for name, position in columns.inputs.items()}
    others = {key: by_strategy(positions) for key, positions in further.items()}
    problems.raise_any()
    labels = {key: key.replace("_", " ").capitalize() for key in others}
    return Draws(tuple(columns.costs), costs, effects, inputs, tuple(reasons), others, labels=labels)


def with_comparator(draws: Draws, name: str) -> Draws:
    known = [folded(strategy) for strategy in draws.strategies]
    if folded(name) not in known:
        remedy = f"{did_you_mean(name, draws.strategies)}Use one of: {'; '.join(draws.strategies)}."
        raise InputError(Problem("Comparator", f'no strategy is named "{name}"', remedy))
    return replace(draws, comparator=known.index(folded(name)))


def _further_totals(header: tuple[str, ...], strategies: list[str], used: set[int]) -> dict[str, list[int]]:
    """Those that our own models export, such as `life_years_STRATEGY`."""
    position_of = {heading: position for position, heading in enumerate(header) if position not in used}
    keys = [
        heading.removesuffix(f"_{strategies[0]}") for heading in position_of if heading.endswith(f"_{strategies[0]}")
    ]
    return {
        key: [position_of[f"{key}_{name}"] for name in strategies]
        for key in keys
        if key not in _FIELD_NAMES and all(f"{key}_{name}" in position_of for name in strategies)
    }
