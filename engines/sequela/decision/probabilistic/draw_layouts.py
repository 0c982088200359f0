"""Draws that are not one wide table: a row for each strategy and draw, or costs and effects kept apart."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sequela.base.errors import Problems, in_a_command
from sequela.base.frozen import Array
from sequela.decision.probabilistic.draw_columns import COST, EFFECT, INDEX, is_index, role_of
from sequela.decision.probabilistic.draw_rows import has_other_inputs, is_numeric, note_effect, without_labelled_ends
from sequela.decision.probabilistic.draws import Draws
from sequela.parameters.axes import Option
from sequela.parameters.text import folded
from sequela.tabular import Account, Field, Records
from sequela.tabular.account import NO_COLUMN, NOT_IN_FILE
from sequela.tabular.book import Book
from sequela.tabular.finding import find_batches
from sequela.tabular.subsets import chosen_records

_STRATEGY = Field(
    "strategy",
    "Strategy",
    "strategy name, strategy names, strategy, strategy id, arm, treatment, intervention, option, alternative, policy",
)
_DRAW = Field("draw", "Draw", f"{INDEX}, sample id, iteration number, sim id")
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


def is_long(header: Sequence[str], account: Account) -> bool:
    roles = [role for role in map(role_of, header) if role and role.measure != "param"]
    is_wide = sum(role.measure == COST and bool(role.name) for role in roles) > 1 and all(role.name for role in roles)
    return account.is_answered(_STRATEGY.key) or bool(_STRATEGY.heading_in(header) and not is_wide)


def read_long(batches: Iterable[Records], header: Sequence[str], account: Account) -> Draws:
    """As hesim and heemod write them."""
    headings, parts = _long_headings(header, account), list(batches)

    def texts(heading: str) -> list[str]:
        return [text for part in parts for text in part.texts(header.index(heading))]

    def numbers(heading: str) -> Array:
        column: Array = np.concatenate([part.numbers(header.index(heading), problems) for part in parts])
        return column.take(records)

    names, rows = texts(headings["strategy"]), [row for part in parts for row in part.row_numbers]
    spellings: dict[str, str] = {}
    names = [spellings.setdefault(folded(name), name) for name in names]
    draws = texts(headings["draw"]) if "draw" in headings else _in_order(names)
    others = [heading for heading in header if heading not in headings.values()]
    cells = list(zip(names, draws, strict=True))
    kept = list(range(len(cells)))
    if len(set(cells)) < len(cells) or "draw" not in headings:
        kept = chosen_records(account, {each: texts(each) for each in others}, cells, "total")
    records, strategies = _records_by_draw(account, {record: cells[record] for record in kept}, rows)
    problems = Problems()
    costs, effects = numbers(headings[COST]), numbers(headings[EFFECT]) * note_effect(account, headings[EFFECT])
    named = {each: role.name for each in others if (role := role_of(each)) and role.measure == "param"}
    numeric = [each for each in others if each not in named and is_numeric(parts[0], header.index(each))]
    named |= {each: each for each in numeric} if has_other_inputs(account, numeric) else {}
    inputs = {heading: numbers(heading) for heading in named}
    problems.raise_any()
    # An input has one value in a draw, and an outcome one for each strategy.
    inputs = {heading: each[:, 0] for heading, each in inputs.items() if (each == each[:, :1]).all()}
    if ".n_indiv" in header:
        account.note(
            "heemod's totals are for its whole cohort, whose size is under .n_indiv, and so are these results."
        )
    used = {use.column for use in account.uses.values()}
    account.note_columns(each for each in others if each not in inputs and each not in used)
    return Draws(strategies, costs, effects, {named[each]: inputs[each] for each in inputs}, ("",) * len(costs))


def _long_headings(header: Sequence[str], account: Account) -> dict[str, str]:
    # heemod's own choice of cost and effect begins with a dot.
    roles = {each: role for each in sorted(header, key=lambda each: each[0] != ".") if (role := role_of(each))}
    bare = {
        each: role.measure
        for each, role in roles.items()
        if folded(role.name) in ("", "total") and not role.is_increment
    }
    effects = sorted(
        (each for each in bare if bare[each] != COST), key=lambda each: bare[each] not in (EFFECT, "QALYs")
    )
    suggestions = {
        "strategy": _STRATEGY.heading_in(header),
        "draw": _DRAW.heading_in(header) or NO_COLUMN,
        COST: next((each for each in bare if bare[each] == COST), ""),
        EFFECT: next(iter(effects), ""),
    }
    headings, problems = {}, Problems()
    for key, suggestion in suggestions.items():
        options = [*(Option(each, each) for each in header), *[NOT_IN_FILE] * (key == "draw")]
        heading = account.ask(key, key.capitalize(), options, suggestion)
        if not heading:
            remedy = f"Choose its column{in_a_command(f'--column {key}=HEADING')}."
            problems += account.refusal(f'no heading is known for "{key.capitalize()}"', remedy).problems
        elif heading == NO_COLUMN:
            account.use(key, "Draw", heading, "each strategy's rows, in their order")
        else:
            headings[key] = heading
            account.use(key, key.capitalize(), heading, "numbers" if key in (COST, EFFECT) else "labels")
    problems.raise_any()
    return headings


def _in_order(names: Sequence[str]) -> list[str]:
    seen: Counter[str] = Counter()
    draws = []
    for name in names:
        seen[name] += 1
        draws.append(str(seen[name]))
    return draws


def _records_by_draw(
    account: Account, cells: dict[int, tuple[str, str]], rows: Sequence[int]
) -> tuple[np.ndarray, tuple[str, ...]]:
    """Of shape (draws, strategies), and the strategies."""
    records: dict[tuple[str, str], int] = {}
    for record, (name, draw) in cells.items():
        if not name or not draw:
            raise account.refusal(f"row {rows[record]:,} has no {'draw' if name else 'strategy'}", "Fill it in.")
        if (first := records.setdefault((name, draw), record)) != record:
            fault = f'rows {rows[first]:,} and {rows[record]:,} are both draw {draw} of "{name}"'
            raise account.refusal(fault, "Keep one row for each strategy in each draw.")
    names, draws = (tuple(dict.fromkeys(each)) for each in zip(*records, strict=True))
    if len(names) < 2:
        raise account.refusal("it has only one strategy", "At least two are needed.")
    if len(records) < len(names) * len(draws):
        name, draw = next((name, draw) for draw in draws for name in names if (name, draw) not in records)
        raise account.refusal(f'draw {draw} has no row for "{name}"', "Give every strategy in every draw.")
    return np.array([[records[name, draw] for name in names] for draw in draws]), names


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
    """As SAVI and dampack keep them: a column for each strategy, and the same draws in the same order."""
    tables = {kind: _numbers(kind, part, account) for kind, part in parts.items()}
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
    sign = note_effect(account, next(iter(tables["effects"])))
    both = np.column_stack(list(costs.values())), sign * np.column_stack([by_name[folded(name)] for name in costs])
    return Draws(tuple(costs), *both, tables.get("parameters", {}), ("",) * len(both[0]))


def _strategy(heading: str) -> str:
    role = role_of(heading)
    return role.name if role and role.name else heading


def _numbers(kind: str, part: Part, account: Account) -> dict[str, Array]:
    own, problems = Account({"sheet": part.sheet} if part.sheet else {}), Problems()
    columns: dict[str, list[Array]] = {}
    for batch in find_batches(part.path, own, lambda headings: 0):
        used = [position for position, heading in enumerate(batch.header) if position or not is_index(heading)]
        batch = without_labelled_ends(batch, used, own)
        for position in used:
            columns.setdefault(batch.header[position], []).append(batch.numbers(batch.header[position], problems))
    problems.raise_any()
    if not columns:
        raise own.refusal(f"it has no {kind}", "Give it a column of numbers for each.")
    account.sheet = own.sheet if kind == "costs" else account.sheet
    account.notes += [f"{part.name}: {note}" for note in own.notes if not note.startswith("Sheet")]
    return {heading: np.concatenate(each) for heading, each in columns.items()}
