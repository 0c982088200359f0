"""Where a file covers only part of a table: keeps the rest, scales it to meet the file, or refuses the cliff."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sequela.base.errors import in_a_command
from sequela.base.frozen import Array
from sequela.parameters.axes import Option
from sequela.parameters.table import Table
from sequela.results.wording import listed
from sequela.tabular.account import Account, runs_text
from sequela.tabular.tables.axes import AxisReader

Mask = NDArray[np.bool]
KEEP, LINK, NOBODY = "keep", "link", "nobody"
_LABELS = {KEEP: "Keep as it is", LINK: "Scale to meet the file", NOBODY: "Nobody"}


@dataclass(frozen=True)
class Splice:
    """The study's table on the new bands, and the same with the file's numbers in the cells that it covers."""

    old: Table
    new: Array
    covered: Mask

    def ratios_at_edges(self, position: int) -> dict[int, float]:
        """Of the file's numbers to the study's, at each place along an axis where the file begins or ends."""
        covered, new, old = (np.moveaxis(each, position, 0) for each in (self.covered, self.new, self.old.array))
        ratios = {}
        for at in range(len(covered)):
            beside = [covered[each] for each in (at - 1, at + 1) if 0 <= each < len(covered)]
            edge = covered[at] & ~np.all(beside, axis=0)
            if beside and np.sum(old[at] * edge) > 0:
                ratios[at] = float(np.sum(new[at] * edge) / np.sum(old[at] * edge))
        return ratios

    def linked(self, position: int) -> Array:
        """Each other cell is scaled as the nearest covered one along the axis was, to seven figures."""
        covered = np.moveaxis(self.covered, position, -1)
        new, old = (np.moveaxis(each, position, -1) for each in (self.new, self.old.array))
        linked, places = new.copy(), np.arange(new.shape[-1])
        for line in np.ndindex(new.shape[:-1]):
            if len(known := places[covered[line] & (old[line] > 0)]):
                nearest = known[np.abs(places[:, None] - known).argmin(axis=1)]
                scaled = old[line] * new[line][nearest] / old[line][nearest]
                linked[line] = np.where(covered[line], new[line], [float(f"{each:.7g}") for each in scaled])
        return np.moveaxis(linked, -1, position)


def ask_about_rest(account: Account, choices: tuple[str, ...], suggestion: str, cliff: str, rest: str) -> str:
    """`cliff` says how the file and the rest fail to meet."""
    options = [Option(key, _LABELS[key]) for key in choices]
    choice = account.ask("rest", "The rest of the table", options, suggestion)
    if not choice:
        command = in_a_command(f"--column rest={' or '.join(choices)}")
        raise account.refusal(
            cliff, f"Check its unit, give the rest too ({rest}), or choose what becomes of it{command}."
        )
    if choice == LINK:
        account.note(f"{cliff[0].upper()}{cliff[1:]}, so the rest ({rest}) is linked: it is scaled to meet the file.")
    elif choice == NOBODY:
        account.note(f"The file is taken to be the whole population, so there is nobody in the rest ({rest}).")
    return choice


def cliff_text(ratio: float, where: str) -> str:
    change = f"{1 - ratio:.0%} below" if ratio < 1 else f"{ratio - 1:.0%} above" if ratio < 3 else f"{ratio:,.0f} times"
    return f"{where}, the file is {change} the study's table"


def part_text(table: Table, cells: Mask) -> str:
    """Such as "age 0-49 and 90+; sex Male"."""
    parts, described = [], np.zeros_like(cells)
    for position, axis in enumerate(table.axes):
        whole = np.flatnonzero(np.moveaxis(cells, position, 0).reshape(len(axis), -1).all(axis=1)).tolist()
        np.moveaxis(described, position, 0)[whole] = True
        if whole and AxisReader(axis).is_ordered:
            spans = AxisReader(axis).spans
            runs = np.split(np.array(whole), np.flatnonzero(np.diff(whole) > 1) + 1)
            named = [str(spans[run[0]]._replace(last=spans[run[-1]].last)) for run in runs]
            starts = runs_text([spans[at].first for at in whole])
            parts.append(f"{axis.label.lower()} {listed(named) if len(named) < 8 else starts}")
        elif whole:
            parts.append(f"{axis.label.lower()} {listed([axis.options[at].label for at in whole])}")
    others = int(np.sum(cells & ~described))
    return "; ".join([*parts, *[f"{others:,} {'other ' * bool(parts)}cell{'s' * (others > 1)}"] * bool(others)])
