"""Tells draws from what spreadsheets put around them: rows of means and percentiles, and columns of differences."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import permutations, takewhile

import numpy as np

from sequela.decision.probabilistic.draw_columns import role_of
from sequela.decision.probabilistic.draws import Draws
from sequela.parameters.axes import Option
from sequela.tabular import Account, Records
from sequela.tabular.account import NO_COLUMN
from sequela.tabular.records import number_in

_MOST_SUMMARIES, _FEWEST_TO_JUDGE, _MOST_STRATEGIES_COMPARED = 12, 10, 30
# As shares of a column's standard deviation. They allow for rounding.
_NEAR_THE_MEAN, _NEAR_THE_DIFFERENCE = 0.01, 0.15


def without_labelled_ends(records: Records, used: Collection[int], account: Account) -> Records:
    """Leaves out the first and last rows that have words, or nothing, where the draws have their numbers."""
    sheet, rows = records.sheet, records.row_numbers
    middle, used_columns = sheet.rows[rows[len(rows) // 2]], {records.column_number(each) for each in used}

    def has_number(row: int, column: int) -> bool:
        number = number_in(sheet, sheet.at(row, column))
        return isinstance(number, float) and not np.isnan(number)

    def is_labelled(row: int) -> bool:
        column = min(*sheet.rows[row], *middle)
        is_words_elsewhere = column in middle and not has_number(rows[len(rows) // 2], column)
        return column not in used_columns and not is_words_elsewhere and not has_number(row, column)

    ends = {row for end in (rows, reversed(rows)) for row in takewhile(is_labelled, end)}
    account.note_rows("Left out, as they are not numbered like the draws", ends)
    return replace(records, row_numbers=tuple(row for row in rows if row not in ends)) if ends else records


def without_unlabelled_means(draws: Draws, rows: Sequence[int], account: Account) -> Draws:
    """A late row that is the mean of all before it begins the summaries."""
    both = np.column_stack([draws.costs, draws.effects])
    for count in range(max(len(draws) - _MOST_SUMMARIES, _FEWEST_TO_JUDGE), len(draws)):
        spread = both[:count].std(axis=0)
        is_near = np.abs(both[count] - both[:count].mean(axis=0)) <= _NEAR_THE_MEAN * spread + 1e-9 * np.abs(
            both[count]
        )
        if is_near.all() and (spread > 1e-9 * np.abs(both[count])).sum() > 1:
            account.note_rows("Left out, as the draws' means and the summaries that follow them", rows[count:])
            return draws.rows(np.arange(count))
    return draws


def without_differences(draws: Draws, account: Account) -> Draws:
    """Leaves out any "strategy" that is one strategy less another in every draw, unless the user chose its columns."""
    names = list(draws.strategies)
    if not 2 < len(names) <= _MOST_STRATEGIES_COMPARED or len(draws) < _FEWEST_TO_JUDGE or draws.impossible:
        return draws
    both = dict(zip(names, np.stack([draws.costs[:200].T, draws.effects[:200].T], axis=1), strict=True))
    # Of three such columns, two could be called the difference. It is the one nearest to zero, or else the last.
    for name in sorted(names, key=lambda each: (np.abs(both[each][1]).mean(), -names.index(each))):
        room = _NEAR_THE_DIFFERENCE * both[name].std(axis=1, keepdims=True)
        others = [each for each in names if each != name and both[each].any()]
        if room.all() and not account.is_answered(f"cost_{name}"):
            for one, other in permutations(others, 2):
                if (np.abs(both[one] - both[other] - both[name]) <= room).all():
                    account.note(f'"{name}" is "{one}" less "{other}" in every draw, so it is not read as a strategy.')
                    names.remove(name)
                    for kind in ("cost", "effect"):
                        account.uses.pop(f"{kind}_{name}", None)
                        account.settled[f"{kind}_{name}"] = NO_COLUMN
                    break
    kept = [draws.strategies.index(name) for name in names]
    totals = {key: each[:, kept] for key, each in draws.other_totals.items()}
    return replace(
        draws, strategies=tuple(names), costs=draws.costs[:, kept], effects=draws.effects[:, kept], other_totals=totals
    )


def is_numeric(records: Records, position: int) -> bool:
    return bool(np.isfinite(replace(records, row_numbers=records.row_numbers[:20]).parsed(position)[0]).all())


def has_other_inputs(account: Account, headings: Sequence[str]) -> bool:
    """Whether the user says that these columns of numbers are the model's inputs."""
    options = (Option(NO_COLUMN, "Not read"), Option("(others)", "The model's inputs"))
    return bool(headings) and account.ask("inputs", "Other columns of numbers", options, NO_COLUMN) != NO_COLUMN


def note_effect(account: Account, heading: str) -> int:
    """Its sign: -1 if less is better."""
    role = role_of(heading)
    if role is None or role.measure != "DALYs":
        return 1
    account.note("Fewer DALYs are better, so their sign is reversed: a gain in effect is DALYs averted.")
    return -1
