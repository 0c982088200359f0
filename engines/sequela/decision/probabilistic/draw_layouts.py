"""Draws with a row for each strategy and draw."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from sequela.base.errors import Problems, in_a_command
from sequela.base.frozen import Array
from sequela.decision.probabilistic.draw_columns import COST, EFFECT, INDEX, preference, role_of, roles_in
from sequela.decision.probabilistic.draw_rows import has_other_inputs, is_numeric, note_effect
from sequela.decision.probabilistic.draws import Draws
from sequela.parameters.axes import Option
from sequela.parameters.text import folded
from sequela.tabular import Account, Field, Records
from sequela.tabular.account import NO_COLUMN, NOT_IN_FILE
from sequela.tabular.subsets import chosen_records

_STRATEGY = Field(
    "strategy",
    "Strategy",
    "strategy name, strategy names, strategy, strategy id, arm, treatment, intervention, option, alternative, policy",
)
_DRAW = Field("draw", "Draw", f"{INDEX}, sample id, iteration number, sim id")


def is_long(header: Sequence[str], account: Account) -> bool:
    roles = [role for role in map(role_of, header) if role and role.measure != "param"]
    is_wide = sum(role.measure == COST and bool(role.name) for role in roles) > 1 and all(role.name for role in roles)
    return account.is_answered(_STRATEGY.key) or bool(_STRATEGY.heading_in(header) and not is_wide)


class LongTable:
    """Its rows, arranged by draw and strategy. `measures` are those of COST and EFFECT that it must hold."""

    def __init__(self, batches: Iterable[Records], measures: Sequence[str], account: Account) -> None:
        self.parts, self._account = list(batches), account
        self.header = self.parts[0].header
        self.headings = _long_headings(self.header, measures, account)
        self.others = [heading for heading in self.header if heading not in self.headings.values()]
        spellings: dict[str, str] = {}
        names = [spellings.setdefault(folded(name), name) for name in self._texts(self.headings["strategy"])]
        draws = self._texts(self.headings["draw"]) if "draw" in self.headings else _in_order(names)
        cells = list(zip(names, draws, strict=True))
        kept = list(range(len(cells)))
        # Of two files, one may have several discount rates and the other only one, which must then be the same.
        if len(set(cells)) < len(cells) or "draw" not in self.headings or len(measures) == 1:
            kept = chosen_records(account, {each: self._texts(each) for each in self.others}, cells, "total")
        rows = [row for part in self.parts for row in part.row_numbers]
        self._records, self.strategies, self.draws = _records_by_draw(account, {at: cells[at] for at in kept}, rows)

    def _texts(self, heading: str) -> list[str]:
        return [text for part in self.parts for text in part.texts(self.header.index(heading))]

    def numbers(self, heading: str, problems: Problems) -> Array:
        """Of shape (draws, strategies)."""
        column: Array = np.concatenate([part.numbers(self.header.index(heading), problems) for part in self.parts])
        return column.take(self._records)

    def note_unread(self, inputs: Collection[str]) -> None:
        used = {use.column for use in self._account.uses.values()}
        self._account.note_columns(each for each in self.others if each not in inputs and each not in used)


def read_long(batches: Iterable[Records], account: Account) -> Draws:
    """As hesim and heemod write them."""
    table, problems = LongTable(batches, (COST, EFFECT), account), Problems()
    costs, effects = (table.numbers(table.headings[measure], problems) for measure in (COST, EFFECT))
    effects = effects * note_effect(account, table.headings[EFFECT])
    named = {each: role.name for each in table.others if (role := role_of(each)) and role.measure == "param"}
    numeric = [
        each for each in table.others if each not in named and is_numeric(table.parts[0], table.header.index(each))
    ]
    named |= {each: each for each in numeric} if has_other_inputs(account, numeric) else {}
    inputs = {heading: table.numbers(heading, problems) for heading in named}
    problems.raise_any()
    # An input has one value in a draw, and an outcome one for each strategy.
    inputs = {heading: each[:, 0] for heading, each in inputs.items() if (each == each[:, :1]).all()}
    if ".n_indiv" in table.header:
        account.note(
            "heemod's totals are for its whole cohort, whose size is under .n_indiv, and so are these results."
        )
    table.note_unread(inputs)
    return Draws(table.strategies, costs, effects, {named[each]: inputs[each] for each in inputs}, ("",) * len(costs))


def _long_headings(header: Sequence[str], measures: Sequence[str], account: Account) -> dict[str, str]:
    # heemod's own choice of cost and effect begins with a dot.
    roles = sorted(roles_in(header).items(), key=lambda each: header[each[0]][:1] != ".")
    bare = {
        header[position]: role.measure
        for position, role in roles
        if folded(role.name) in ("", "total") and not role.is_increment and role.measure != "param"
    }
    effects = sorted((each for each in bare if bare[each] != COST), key=lambda each: preference(bare[each]))
    suggestions = {
        "strategy": _STRATEGY.heading_in(header),
        "draw": _DRAW.heading_in(header) or NO_COLUMN,
        COST: next((each for each in bare if bare[each] == COST), ""),
        EFFECT: next(iter(effects), ""),
    }
    headings, problems = {}, Problems()
    for key in ("strategy", "draw", *measures):
        options = [*(Option(each, each) for each in header), *[NOT_IN_FILE] * (key == "draw")]
        heading = account.ask(key, key.capitalize(), options, suggestions[key])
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
) -> tuple[np.ndarray, tuple[str, ...], tuple[str, ...]]:
    """Of shape (draws, strategies), with the strategies and the draws."""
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
    return np.array([[records[name, draw] for name in names] for draw in draws]), names, draws
