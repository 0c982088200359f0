"""The model's look-up tables and rows of counts."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest

from sequela.base.errors import InputError, Problem
from sequela.parameters.table import Table
from sequela.parameters.text import folded, number_text, read_number, without_exponent
from sequela.results.columns import short
from sequela.study import building
from sequela.study.own.definition import Definition
from sequela.study.own.parts import Counts, Lookup, Named
from sequela_app.window.editor.lists.numbers import STATUSES, ask_distribution
from sequela_app.window.editor.lists.shelf import Shelf
from sequela_app.window.editor.parts import naming
from sequela_app.window.editor.parts.cells import Cell
from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.editor.parts.fields import ChoiceField, TextField
from sequela_app.window.editor.parts.grid import Entries, Grid
from sequela_app.window.widgets.clipboard import pasted_rows
from sequela_app.window.widgets.controls import button, label
from sequela_app.window.widgets.layouts import row

INTRODUCTION = (
    "A look-up table, such as a life table, gives a value for an age or a time. A row of counts gives shares that add "
    "up to 1, and is drawn from a Dirichlet distribution."
)
BETWEEN = {"step": "The row at or below", "linear": "A straight line", "spline": "A spline", "exact": "Refuse to run"}
BEYOND = {"hold": "The nearest row", "extend": "Extend the line", "refuse": "Refuse to run"}
Texts = list[list[str]]


class TableGrid(Grid):
    """A look-up table's first row holds its headings. An empty last row and column are where it grows."""

    grows = True

    def __init__(self, editing: Editing) -> None:
        super().__init__(editing, "Cells")
        self.item: Counts | Lookup = Lookup("table")
        self.texts: Texts = []

    def show_item(self, item: Counts | Lookup) -> None:
        self.item, table = item, self.editing.study.values[item.name.lower()]
        assert isinstance(table, Table)
        if isinstance(item, Counts):
            self.texts = [[name, _text(count)] for name, count in zip(item.labels, item.counts, strict=True)]
            self._shares = table.array
            self.lay_out([""] * (len(self.texts) + 1), ["Label", "Count", "Share", "In formulas"], [160, 90, 90, 240])
        else:
            # The study's own values, which may have been changed among the inputs.
            index, values = table.axes[0], table.array.reshape(len(table.axes[0]), -1).tolist()
            starts = index.starts or [float(each.key) for each in index.categories]
            lines = ([_text(each) for each in (at, *line)] for at, line in zip(starts, values, strict=True))
            self.texts = [list(item.columns), *lines]
            self.lay_out([""] * (len(self.texts) + 1), [""] * (len(item.columns) + 1), [110] * (len(item.columns) + 1))
        self.horizontalHeader().setVisible(isinstance(item, Counts))

    def cell(self, row: int, column: int) -> Cell:
        is_counts = isinstance(self.item, Counts)
        if row == len(self.texts):
            return Cell("New row…" * (column == 0), "" if column == 0 else None, tone="faint")
        if column < len(self.texts[row]):
            text, is_heading = self.texts[row][column], column == 0 if is_counts else row == 0
            return Cell(text, text, is_number=not (is_counts and is_heading), tone="heading" if is_heading else "")
        if is_counts:
            share = Cell(short(self._shares[row]), is_number=True)
            return share if column == 2 else Cell(f"{self.item.name}[{self.texts[row][0]}]")
        return Cell("New column…", "", tone="faint") if row == 0 else Cell()

    def paste(self, block: list[list[str]]) -> None:
        """A block that begins with headings, or at the first heading, replaces the whole of a look-up table."""
        now, has_headings = self.currentIndex(), read_number(block[0][0]) is None
        if isinstance(self.item, Counts) and (len(block[0]) > 1 or (not has_headings and now.column() == 0)):
            self.attempt(partial(self._put_counts, [[text.strip() for text in line] for line in block]))
        elif isinstance(self.item, Lookup) and len(block) > 1 and (has_headings or (now.row(), now.column()) <= (0, 0)):
            usual = [*self.item.columns, *(f"Column {n + 1}" for n in range(len(self.item.columns), len(block[0])))]
            whole = [[text.strip() for text in line] for line in block]
            self.attempt(partial(self.put, whole if has_headings else [usual[: len(block[0])], *whole]))
        else:
            super().paste(block)

    def take(self, entries: Entries) -> None:
        texts, is_counts = [list(line) for line in self.texts], isinstance(self.item, Counts)
        width = 2 if is_counts else max(len(texts[0]), *(max(line) + 1 for line in entries.values()))
        texts += [[""] for _ in range(len(texts), max(entries) + 1)]
        texts = [line + ["0"] * (width - len(line)) for line in texts]
        for down, line in entries.items():
            for across, text in line.items():
                if across < width:
                    texts[down][across] = text
        # A row or a column goes with its first cell.
        kept = [at for at in range(width) if is_counts or at == 0 or texts[0][at]]
        lines = [line for at, line in enumerate(texts) if line[0] or not (is_counts or at)]
        self.put([[line[at] for at in kept] for line in lines])

    def _put_counts(self, block: Texts) -> None:
        """Down or across, with or without their labels. They replace all the old ones."""
        if len(block) <= 2 and len(block[-1]) > 1 and all(read_number(text) for text in block[-1]):
            block = [list(line) for line in zip_longest(*block, fillvalue="")]
        if {len(line) for line in block} == {1} and len(block) == len(self.texts):
            block = [[old[0], *line] for old, line in zip(self.texts, block, strict=True)]
        if {len(line) for line in block} != {2}:
            remedy = "Copy a label with each count, or else one count for each label that is here."
            raise InputError(Problem(self.item.name, "the cells do not fit", remedy))
        self.put(block)

    def put(self, texts: Texts) -> None:
        item, editing = self.item, self.editing
        new: Counts | Lookup
        if isinstance(item, Counts):
            if any(re.search(r"[\[\]]", name) for name, _ in texts):
                raise InputError(Problem(item.name, "a label has a square bracket", "Use round ones."))
            counts = tuple(naming.plain_number(count, name, is_count=True) for name, count in texts)
            new = replace(item, labels=tuple(name for name, _ in texts), counts=counts)
            old_labels, labels, is_changed = item.labels, new.labels, new.counts != item.counts
        else:
            rows = [tuple(naming.plain_number(each, f"The row for {line[0]}") for each in line) for line in texts[1:]]
            new = replace(item, columns=tuple(texts[0]), rows=tuple(sorted(rows)))
            old_labels, labels, is_changed = item.columns, new.columns, new.rows != item.rows
        if is_changed:
            # Its publication does not vouch for other numbers.
            new = replace(new, status="assumed")
        definition = _with_labels_followed(editing.definition.with_named(new), item.name, old_labels, labels)
        study, key = building.with_definition(editing.study, definition), item.name.lower()
        editing.workbench.apply(study.with_values({key: study.inputs[key].default}), f"change of {item.name}")


def _text(number: float) -> str:
    return without_exponent(number_text(number))


def _with_labels_followed(definition: Definition, name: str, old: Sequence[str], new: Sequence[str]) -> Definition:
    """If just one label has changed, the formulas that read it by that label change too."""
    changes = [pair for pair in zip(old, new, strict=False) if pair[0] != pair[1]]
    if len(old) != len(new) or len(changes) != 1:
        return definition
    return definition.with_label_changed(name, *changes[0])


class TablesPage(Shelf):
    def __init__(self, editing: Editing) -> None:
        lookup = button("Add a look-up table", lambda: self.add(Lookup("table")))
        counts = button("Add a row of counts", lambda: self.add(Counts("counts", ("First", "Second"), (1.0, 1.0))))
        super().__init__(editing, "Tables", INTRODUCTION, lookup, counts)
        self.grid, self._how = TableGrid(editing), label(role="muted")
        self.texts = {
            name: TextField(title, partial(self.change, name))
            for name, title in (("label", "Description"), ("source", "Source"))
        }
        units = {key: text for key, text in naming.UNIT_LABELS.items() if key != "switch"}
        self.choices = {
            name: (ChoiceField(title, partial(self.change, name)), options)
            for name, title, options in (
                ("status", "Status", STATUSES),
                ("unit", "Unit", units),
                ("between", "Between rows", BETWEEN),
                ("below", "Before the first row", BEYOND),
                ("above", "After the last row", BEYOND),
            )
        }
        for field in (*self.texts.values(), *(field for field, _ in self.choices.values())):
            self.form.addWidget(field)
        paste = button("Paste from Excel", self._paste)
        drawn = button("Distribution…", lambda: ask_distribution(editing, self.item.name.lower()))
        self.beside.addLayout(row(self._how, paste, drawn, grow=0))
        self.beside.addWidget(self.grid, 1)
        self.beside.addWidget(self.grid.complaint)

    def items(self) -> Sequence[Named]:
        return (*self.editing.definition.tables, *self.editing.definition.counts)

    def show_item(self, item: Counts | Lookup) -> None:
        for name, field in self.texts.items():
            field.show_text(getattr(item, name))
        for name, (choice, options) in self.choices.items():
            choice.setVisible(hasattr(item, name))
            choice.offer(options, getattr(item, name, None))
        how = "To remove a row, clear its first cell."
        if isinstance(item, Lookup):
            index = "age" if folded(item.columns[0]) == "age" else "time"
            heading = f', "{item.columns[1]}"' * (len(item.columns) > 2)
            how = f"Read it as in LOOKUP({item.name}, {index}{heading}). {how}"
        self._how.setText(how)
        self.grid.show_item(item)

    def change(self, field: str, value: object) -> None:
        """Another rule between rows lays the input out anew, which would drop any values changed among the inputs."""
        if field == "between" and self.grid.texts[1:] != [list(map(_text, line)) for line in self.item.rows]:
            self.grid.put(self.grid.texts)
        super().change(field, value)

    def _paste(self) -> None:
        self.grid.go_to(0, 0)
        if block := pasted_rows():
            self.grid.paste(block)
        else:
            self.grid.complaint.say("First copy the cells in Excel.")
