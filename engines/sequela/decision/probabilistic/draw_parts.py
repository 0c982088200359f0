"""Draws whose costs, effects and parameters are kept in separate files or sheets."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sequela.base.errors import Problems
from sequela.base.frozen import Array
from sequela.decision.probabilistic.draw_columns import COST, EFFECT, is_index, role_of
from sequela.decision.probabilistic.draw_layouts import LongTable, is_long
from sequela.decision.probabilistic.draw_rows import note_effect, without_labelled_ends, without_unlabelled_means
from sequela.decision.probabilistic.draws import Draws
from sequela.parameters.axes import Option
from sequela.parameters.text import folded
from sequela.tabular import Account, Records
from sequela.tabular.account import NO_COLUMN
from sequela.tabular.book import Book
from sequela.tabular.finding import find_batches

_PART_WORDS = {
    "costs": "costs?",
    "effects": "effect(?:s|iveness)?|qalys?|benefits?|utilit(?:y|ies)|outcomes?",
    "parameters": "param(?:eter)?s?|inputs?",
}
_MOST_FILES_OFFERED = 200


class Part(NamedTuple):
    path: Path
    sheet: str = ""

    @property
    def name(self) -> str:
        return self.sheet or self.path.name


class _Table(NamedTuple):
    columns: dict[str, Array]
    heading: str
    """Of the first column of numbers."""
    rows: Sequence[int] = ()
    draws: Sequence[str] = ()
    """Their labels, in a long table."""


def _neighbors(path: Path, sheets: Sequence[str]) -> dict[str, Part]:
    """The sheets or files that a file's name or its sheets' names mark as its costs, effects and parameters."""
    found: dict[str, Part] = {}
    for kind, words in _PART_WORDS.items():
        named = [name for name in sheets if re.fullmatch(rf"(psa|total|discounted)? ?({words})", folded(name))]
        found |= {kind: Part(path, named[0])} if len(named) == 1 else {}
    if {"costs", "effects"} <= found.keys():
        return found
    match = re.search(f"{_PART_WORDS['costs']}|{_PART_WORDS['effects']}", path.stem, re.IGNORECASE)
    if match is None:
        return {}
    before, after = map(re.escape, (path.name[: match.start()], path.name[match.end() :]))
    names, found = _files_beside(path), {}
    for kind, words in _PART_WORDS.items():
        named = [name for name in names if re.fullmatch(f"{before}({words}){after}", name, re.IGNORECASE)]
        found |= {kind: Part(path.with_name(named[0]))} if len(named) == 1 else {}
    return found


def chosen_parts(path: Path, book: Book, account: Account) -> dict[str, Part]:
    """Empty unless the effects are kept apart from the costs."""
    sheets = [
        sheet.name
        for sheet in book.sheets
        if sum(map(len, sheet.texts.values())) < sum(map(len, sheet.rows.values())) / 2
    ]
    found = _neighbors(path, sheets)
    parts = [Part(path, name) for name in sheets if len(sheets) > 1]
    parts += [Part(path.with_name(name)) for name in _files_beside(path)[:_MOST_FILES_OFFERED]]
    by_name = {part.name: part for part in (*parts, *found.values())}
    chosen: dict[str, Part] = {}
    for kind in _PART_WORDS:
        suggestion = found[kind].name if kind in found else path.name if kind == "costs" else NO_COLUMN
        options = [*(Option(name, name) for name in {**by_name, path.name: None}), Option(NO_COLUMN, "None")]
        name = account.ask(kind, f"File or sheet of {kind}", options, suggestion)
        chosen |= {kind: by_name.get(name, Part(path))} if name != NO_COLUMN else {}
    return chosen if {"costs", "effects"} <= chosen.keys() else {}


def _files_beside(path: Path) -> list[str]:
    try:
        return sorted(each.name for each in path.parent.iterdir() if each.suffix == path.suffix)
    except OSError:
        return []


def read_separate(parts: dict[str, Part], account: Account) -> Draws:
    """SAVI and dampack give a column for each strategy, and hesim a row for each strategy and draw."""
    read = {kind: _table(kind, part, account) for kind, part in parts.items()}
    tables = {kind: each.columns for kind, each in read.items()}
    if read["costs"].draws != read["effects"].draws:
        raise account.refusal("the costs and effects are not of the same draws", "Export both from one run, alike.")
    costs, effects = (
        {_strategy(each): column for each, column in tables[kind].items()} for kind in ("costs", "effects")
    )
    for kind, table in tables.items():
        account.use(kind, kind.capitalize(), parts[kind].name, ", ".join(table))
    lengths = {parts[kind].name: len(next(iter(table.values()))) for kind, table in tables.items()}
    if (
        len(set(lengths.values())) > 1
        or len(costs) != len(effects)
        or len(costs) < 2
        or parts["costs"] == parts["effects"]
    ):
        sizes = "; ".join(
            f"{parts[kind].name} has {len(each)} columns of {lengths[parts[kind].name]:,}"
            for kind, each in tables.items()
        )
        raise account.refusal(
            f"the costs and effects do not match ({sizes})", "Give each the same strategies and draws."
        )
    by_name = {folded(name): column for name, column in effects.items()}
    if by_name.keys() != set(map(folded, costs)):
        if not by_name.keys().isdisjoint(map(folded, costs)):
            raise account.refusal("the costs and effects name different strategies", "Give them the same headings.")
        account.note("The costs and the effects have different headings, so their columns were paired in order.")
        by_name = dict(zip(map(folded, costs), effects.values(), strict=True))
    account.note(f"The costs are from {parts['costs'].name}, and the effects from {parts['effects'].name}.")
    # Where the headings are only the strategies, the name of the file or the sheet says what was measured.
    heading, name = read["effects"].heading, parts["effects"].name
    is_named_dalys = role_of(heading) is None and re.search(r"(?i)daly(?!.*averted)", name)
    sign = note_effect(account, "DALYs" if is_named_dalys else heading)
    both = np.column_stack(list(costs.values())), sign * np.column_stack([by_name[folded(name)] for name in costs])
    draws = Draws(tuple(costs), *both, tables.get("parameters", {}), ("",) * len(both[0]))
    return draws if read["costs"].draws else without_unlabelled_means(draws, read["costs"].rows, account)


def _strategy(heading: str) -> str:
    role = role_of(heading)
    return role.name if role and role.name else heading


def _table(kind: str, part: Part, account: Account) -> _Table:
    own = Account({"sheet": part.sheet} if part.sheet else {})
    batches = list(find_batches(part.path, own, lambda headings: 0))
    account.sheet = own.sheet if kind == "costs" else account.sheet
    if kind != "parameters" and is_long(batches[0].header, account) and any(map(role_of, batches[0].header)):
        table = _long_table(COST if kind == "costs" else EFFECT, batches, account)
    else:
        table = _wide_table(kind, batches, own)
    account.notes += [f"{part.name}: {note}" for note in own.notes if not note.startswith("Sheet")]
    return table


def _long_table(measure: str, batches: Sequence[Records], account: Account) -> _Table:
    table, problems = LongTable(batches, (measure,), account), Problems()
    numbers = table.numbers(table.headings[measure], problems)
    problems.raise_any()
    table.note_unread(())
    # The two files need not list the draws in the same order.
    order = sorted(range(len(table.draws)), key=lambda at: (len(table.draws[at]), table.draws[at]))
    columns = dict(zip(table.strategies, numbers[order].T, strict=True))
    return _Table(columns, table.headings[measure], draws=[table.draws[at] for at in order])


def _wide_table(kind: str, batches: Sequence[Records], account: Account) -> _Table:
    columns: dict[str, list[Array]] = {}
    rows, problems = list[int](), Problems()
    for batch in batches:
        used = [position for position, heading in enumerate(batch.header) if position or not is_index(heading)]
        batch = without_labelled_ends(batch, used, account)
        rows += batch.row_numbers
        for position in used:
            columns.setdefault(batch.header[position], []).append(batch.numbers(batch.header[position], problems))
    problems.raise_any()
    if not columns:
        raise account.refusal(f"it has no {kind}", "Give it a column of numbers for each.")
    return _Table({heading: np.concatenate(each) for heading, each in columns.items()}, next(iter(columns)), rows)
