"""A table with a row for each thing of some kind, and a last row in which to type a new one."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QAbstractItemDelegate, QMenu, QWidget

from sequela.base.errors import InputError, Problem
from sequela.study import building
from sequela.study.own.syntax import names_in
from sequela.study.study import Study
from sequela_app.window.editor.parts.cells import Cell
from sequela_app.window.editor.parts.editing import Editing, Pane
from sequela_app.window.editor.parts.grid import Entries, Grid
from sequela_app.window.widgets.controls import button, label
from sequela_app.window.widgets.layouts import column, row
from sequela_app.window.widgets.markup import literal

NAME, USES, MOST_USES_LISTED = "Name", "Used in", 25


class Listing(Grid):
    grows = True
    thing = ""
    """Such as "number"."""

    def __init__(self, editing: Editing, name: str) -> None:
        super().__init__(editing, name)
        self.names: list[str] = []
        self.keys: list[str] = []
        self._uses: dict[str, set[str]] | None = None
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)

    def listed(self, study: Study) -> list[str]:
        raise NotImplementedError

    def columns(self) -> Mapping[str, int]:
        """Widths by key. A key is its heading, without any @ before it."""
        raise NotImplementedError

    def shown(self, name: str, key: str) -> Cell:
        raise NotImplementedError

    def with_row(self, study: Study, name: str, texts: Mapping[str, str]) -> Study:
        """`name` is empty for a new row, whose texts then include its name."""
        raise NotImplementedError

    def without(self, study: Study, name: str) -> Study:
        return building.with_definition(study, building.definition_of(study).without_named(name))

    def refresh(self) -> None:
        columns, self._uses = self.columns(), None
        self.names, self.keys = [*self.listed(self.editing.study), ""], list(columns)
        self.lay_out(self.names, [key.removeprefix("@") for key in columns], list(columns.values()))

    def cell(self, row: int, column: int) -> Cell:
        name, key = self.names[row], self.keys[column]
        if not name:
            return Cell(f"New {self.thing}…", "", tone="faint") if key == NAME else Cell()
        if key == USES:
            count = len(self.uses(name))
            text = f"{count} place{'s' * (count > 1)}" if count else "Nothing"
            return Cell(
                text, tone="" if count else "faint", help="Press Enter or double-click to go to one." * bool(count)
            )
        return self.shown(name, key)

    def uses(self, name: str) -> set[str]:
        if self._uses is None:
            self._uses = {}
            for address, formula in self.editing.definition.all_formulas():
                for each in names_in(formula):
                    self._uses.setdefault(each, set()).add(address)
        return self._uses.get(name.lower(), set())

    def act(self, row: int, column: int) -> None:
        if self.keys[column] == USES and self.names[row]:
            corner = self.visualRect(self.cells.index(row, column)).bottomLeft()
            offer_uses(self.editing, self.names[row], self, self.viewport().mapToGlobal(corner))

    def take(self, entries: Entries) -> None:
        study, name = self.editing.study, ""
        for down, line in entries.items():
            name = self.names[down] if down < len(self.names) else ""
            texts = {self.keys[across]: text for across, text in line.items()}
            if texts.get(NAME) == "" and name:
                study = self.without(study, name)
            elif name or texts.get(NAME):
                study = self.with_row(study, name, texts)
            elif any(texts.values()):
                raise InputError(Problem(f"New {self.thing}", "it has no name", "Begin each new row with its name."))
            name = texts.get(NAME) or name
        self.editing.workbench.apply(study, f"change of {name if len(entries) == 1 else self.thing + 's'}")
        if len(entries) == 1 and name in self.names and self.state() is self.State.EditingState:
            self.landing = self.names.index(name)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter leads to the new row's name, since nothing else there can be typed in."""
        super().closeEditor(editor, hint)
        if hint is hint.SubmitModelCache and not self.names[self.currentIndex().row()]:
            self.go_to(len(self.names) - 1, 0)

    def go_to_name(self, name: str) -> None:
        names = [each.lower() for each in self.names]
        self.go_to(names.index(name.lower()) if name.lower() in names else 0, 0)

    def add(self) -> None:
        self.go_to(len(self.names) - 1, 0, edit=True)

    def remove(self) -> None:
        if rows := [each for each in self.chosen_rows() if self.names[each]]:
            self.enter({each: {0: ""} for each in rows})
        else:
            self.complaint.say(f"First select the {self.thing} to remove.")


class ListPage(Pane):
    def __init__(self, grid: Listing, about: str, *tools: QWidget) -> None:
        super().__init__(grid.editing)
        self.grid = grid
        article = "an" if grid.thing[0] in "aeiou" else "a"
        buttons = row(
            button(f"Add {article} {grid.thing}", grid.add), button("Remove", grid.remove), *tools, None, spacing=6
        )
        self.setProperty("role", "pane")
        self.column = column(label(about, "muted"), buttons, grid, grid.complaint, margins=(12, 10, 12, 8), grow=2)
        self.setLayout(self.column)

    def refresh(self) -> None:
        self.grid.refresh()

    def take_keyboard(self) -> None:
        self.grid.setFocus()

    def go_to(self, name: str) -> None:
        self.grid.go_to_name(name)


def offer_uses(editing: Editing, name: str, parent: QWidget, where: QPoint) -> None:
    definition, menu = editing.definition, QMenu(parent)
    menu.aboutToHide.connect(menu.deleteLater)
    addresses: Sequence[str] = definition.uses(name)
    for address in addresses[:MOST_USES_LISTED]:
        kind, _, place = address.partition(":")
        text = definition.place(place) if kind == "node" else place.replace("_", " ") if kind == "model" else place
        menu.addAction(literal(text), partial(editing.wanted.emit, address))
    if not 0 < len(addresses) <= MOST_USES_LISTED:
        more = f"And {len(addresses) - MOST_USES_LISTED} more" if addresses else "Nothing uses it"
        menu.addAction(more).setEnabled(False)
    menu.popup(where)


def with_renaming(study: Study, name: str, texts: Mapping[str, str]) -> tuple[Study, str]:
    """In every formula. Also gives the name that the row then has."""
    new = texts.get(NAME, name)
    return (building.with_name_changed(study, name, new) if new != name else study), new
