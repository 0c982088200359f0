"""A list of named things, beside the form of the one that is selected."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from sequela.study import building
from sequela.study.own.parts import Named
from sequela_app.window.editor.lists.listing import offer_uses
from sequela_app.window.editor.parts import naming
from sequela_app.window.editor.parts.editing import Editing, Pane
from sequela_app.window.editor.parts.fields import TextField
from sequela_app.window.editor.parts.lines import Lines
from sequela_app.window.widgets.controls import button, label
from sequela_app.window.widgets.layouts import column, framed, row, scrolling

LIST_WIDTH, FORM_WIDTH = 210, 320


class Shelf(Pane):
    """A subclass fills `form` and `beside`, and gives `items` and `show_item`."""

    def __init__(self, editing: Editing, name: str, about: str, *adders: QWidget) -> None:
        super().__init__(editing)
        self.setProperty("role", "pane")
        self.list, self.name = Lines(name), TextField("Name", self._rename, "A new name takes effect everywhere.")
        self._remove = button("Remove", partial(editing.attempt, self._remove_item))
        self._first_adder = adders[0]
        self._uses = button("Used in…", self._offer_uses)
        side = framed(column(*adders, self.list, row(self._remove, self._uses), spacing=6))
        side.setFixedWidth(LIST_WIDTH)
        self.form, self.beside = column(self.name, spacing=5, margins=(0, 0, 6, 0)), column(spacing=6)
        area = scrolling(framed(column(self.form, None), "pane"), f"The selected one of the {name.lower()}")
        area.setFixedWidth(FORM_WIDTH)
        self._details = framed(row(area, self.beside, spacing=10, grow=1))
        body = row(side, self._details, None, spacing=14)
        body.setStretch(1, 1000)
        self.setLayout(column(label(about, "muted"), body, margins=(12, 10, 12, 8), grow=1))
        self.list.selectionModel().currentChanged.connect(self.refresh)

    def items(self) -> Sequence[Named]:
        raise NotImplementedError

    def show_item(self, item: Any) -> None:
        raise NotImplementedError

    @property
    def item(self) -> Any:
        return self.items()[self.list.position]

    def refresh(self) -> None:
        names, position = [each.name for each in self.items()], max(self.list.position, 0)
        if names != self.list.texts:
            self.list.show_texts(names)
            self.list.go_to(min(position, len(names) - 1))
        self._details.setVisible(bool(names))
        for each in (self._remove, self._uses):
            each.setEnabled(bool(names))
        if names:
            self.name.show_text(self.item.name)
            self.show_item(self.item)

    def take_keyboard(self) -> None:
        (self.list if self.items() else self._first_adder).setFocus()

    def go_to(self, name: str) -> None:
        self.list.go_to([each.name.lower() for each in self.items()].index(name.lower()))
        self.name.take_keyboard()

    def add(self, item: Named) -> None:
        item = replace(item, name=naming.unused(item.name, self.editing.definition.named))
        self.editing.redefine(self.editing.definition.with_named(item), f"new {item.name}")
        self.go_to(item.name)
        self.name.take_keyboard()

    def change(self, field: str, value: object) -> None:
        changed = self.editing.definition.with_named(replace(self.item, **{field: value}))
        self.editing.redefine(changed, f"change of {self.item.name}")

    def _rename(self, name: str) -> None:
        old = self.item.name
        self.editing.workbench.apply(building.with_name_changed(self.editing.study, old, name), f"renaming of {old}")

    def _remove_item(self) -> None:
        self.editing.redefine(self.editing.definition.without_named(self.item.name), f"removal of {self.item.name}")

    def _offer_uses(self) -> None:
        offer_uses(self.editing, self.item.name, self, self._uses.mapToGlobal(self._uses.rect().bottomLeft()))
