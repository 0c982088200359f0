"""The covariance matrix of numbers that are drawn together."""

from collections.abc import Sequence
from dataclasses import replace

from sequela.base.errors import InputError, Problem
from sequela.parameters.text import number_text
from sequela_app.window.editor.parts import naming
from sequela_app.window.editor.parts.cells import Cell
from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.editor.parts.grid import Entries, Grid

TEXT = (
    "They are drawn from a multivariate normal distribution about their values. Paste the covariance matrix, or type "
    "either half of it. The diagonal holds the squares of the standard errors. Clear every cell to draw them apart."
)


class CovarianceGrid(Grid):
    """Its entries wait for OK, since a matrix that is half typed is seldom a valid one."""

    def __init__(self, editing: Editing, names: Sequence[str]) -> None:
        super().__init__(editing, "Covariance")
        self.names = names
        self.numbers: dict[tuple[str, str], float] = {
            (first.lower(), second.lower()): block.covariance[row][column]
            for block in editing.definition.joint
            for row, first in enumerate(block.names)
            for column, second in enumerate(block.names)
        }
        self.verticalHeader().show()
        self.setMinimumSize(min(160 + 110 * len(names), 900), min(60 + 28 * len(names), 360))
        self.lay_out(names, names, [110] * len(names))

    def pair(self, row: int, column: int) -> tuple[str, str]:
        return self.names[row].lower(), self.names[column].lower()

    def cell(self, row: int, column: int) -> Cell:
        number = self.numbers.get(self.pair(row, column))
        text = "" if number is None else number_text(number)
        return Cell(text, text, is_number=True)

    def take(self, entries: Entries) -> None:
        given = {self.pair(down, across): text for down, line in entries.items() for across, text in line.items()}
        numbers = {pair: naming.plain_number(text, "Covariance") for pair, text in given.items() if text}
        kept = {pair: each for pair, each in self.numbers.items() if pair not in given and pair[::-1] not in given}
        self.numbers = kept | {(second, first): each for (first, second), each in numbers.items()} | numbers
        self.lay_out(self.names, self.names, ())


def ask_covariance(editing: Editing, names: Sequence[str]) -> None:
    grid, places = CovarianceGrid(editing, names), range(len(names))

    def take() -> None:
        definition = editing.definition
        rows = [[grid.numbers.get(grid.pair(row, column)) for column in places] for row in places]
        filled = [[each for each in row if each is not None] for row in rows]
        if any(filled) and filled != rows:
            raise InputError(Problem("Covariance", "a cell is empty", "Fill in every cell, with 0 for no correlation."))
        changed = definition.with_joint_normal(names, filled)
        editing.redefine(
            changed if any(filled) else replace(changed, joint=changed.joint[:-1]), "change of a covariance"
        )

    fields = [("", grid), ("", grid.complaint)]
    naming.ask_until_taken(editing.workbench.window, "Draw together", TEXT, fields, take)
