"""The editor of an input that is a table, with what can be done to its cells and bands."""

import numpy as np
from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QMenu

from sequela.base.errors import InputError
from sequela.parameters.address import cell_address
from sequela.parameters.axes import band_start
from sequela.parameters.declaration import Parameter
from sequela.parameters.table import Table
from sequela.parameters.text import read_number
from sequela.parameters.validation import checked_number
from sequela_app.window.inputs.fields import price_year_field
from sequela_app.window.inputs.row import InputRow
from sequela_app.window.inputs.sheet import Content, Sheet
from sequela_app.window.state.session import Session
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import button, label, menu_button, tool_button
from sequela_app.window.widgets.layouts import column, framed, row

WIDEST_BESIDE_LABEL = 270


class TableRow(InputRow):
    import_wanted = Signal(object)

    def __init__(self, session: Session, parameter: Parameter) -> None:
        super().__init__(session, parameter)
        self.sheet = self.editor = Sheet(parameter)
        self.sheet.cells.entered.connect(self.edit)
        self.sheet.refused.connect(self.show_problem)
        self.sheet.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.sheet.customContextMenuRequested.connect(self._pop_up)
        self.year = price_year_field(self)
        self.options = menu_button(f"Options for {parameter.label}", self._fill_menu)
        tools = row(spacing=2)
        if self.year:
            tools.addLayout(row(label("Price year", "muted", wrap=False), self.year, spacing=6, margins=(0, 0, 4, 0)))
        if parameter.axes[0].is_banded:
            tools.addWidget(tool_button("add", f"Add a band to {parameter.label}", self._add_band))
        tools.addWidget(self.options)
        self._tools = framed(tools)
        self._unfolder = button("Not in use: show it", self.unfold, "link")
        self._unfolder.setAccessibleName(f"Show {parameter.label}")
        self._is_wanted = False
        if self.sheet.full_width <= WIDEST_BESIDE_LABEL:
            tools.addStretch()
            self.sheet.setMinimumWidth(self.sheet.full_width)
            left, right = column(self.title, self._tools, None, spacing=3), column(self.buttons, None)
            parts = [row(left, column(self._unfolder, self.sheet, None, spacing=0), right, spacing=6, grow=0)]
        else:
            heading = row(self.title, self._unfolder, self._tools, self.buttons, spacing=6, grow=0)
            parts = [heading, row(self.sheet, None, grow=0)]
            parts[1].setStretch(1, 0)
        self.lay_out(column(*parts, spacing=3, margins=(0, 3, 0, 3)))
        self._fold_if_idle()

    def unfold(self) -> None:
        had_focus, self._is_wanted = self._unfolder.hasFocus(), True
        self._fold_if_idle()
        if had_focus:
            self.sheet.setFocus()

    def _fold_if_idle(self) -> None:
        """A table that no strategy uses, and that nobody has changed or asked for, takes one line."""
        self._is_wanted |= self.sheet.hasFocus()
        is_folded = not self._is_wanted and all(self.state(key) == "unused" for key in self.keys)
        for part, is_hidden in ((self.sheet, is_folded), (self._tools, is_folded), (self._unfolder, not is_folded)):
            part.setHidden(is_hidden)

    def show_value(self) -> None:
        key = self.parameter.key
        table, held = self.given(key), self.held(key)
        assert isinstance(table, Table)
        baseline = self.session.baseline.table(key)
        if baseline.axes != table.axes:
            baseline = baseline.with_bands(table.axes[0].starts)
        addresses = {cell_address(key, table, cell): cell for cell in table.cells()} if held else {}
        cells = {addresses[address]: each for address, each in held.items() if address in addresses}
        self.sheet.show_content(Content(table, baseline, cells, self.session.is_used(self.parameter)))
        if self.sheet.minimumWidth():
            self.sheet.setMinimumWidth(self.sheet.full_width)
        if self.year:
            self.year.show_value()
        self._fold_if_idle()

    def _pop_up(self, point: QPoint) -> None:
        self.options.menu().popup(self.sheet.viewport().mapToGlobal(point))

    def _fill_menu(self, menu: QMenu) -> None:
        which = "selection" if self.sheet.selectedIndexes() else "table"
        menu.addAction(f"Copy {which}", self.sheet.copy)
        menu.addAction("Paste", self.sheet.paste)
        menu.addAction(f"Scale {which}…", self._scale)
        menu.addAction(f"Reset {which}", self._reset_cells if which == "selection" else self.reset)
        if self.parameter.adds_to_one:
            menu.addAction("Scale the shares to add up to 1", self._normalize)
        bands = self.sheet.cells.content.table.axes[0]
        if bands.is_banded:
            menu.addSeparator()
            menu.addAction("Add a band…", self._add_band)
            chosen = {cell[0] for cell in self.sheet.chosen_cells()}
            remove = menu.addAction(f"Remove the selected band{'s' * (len(chosen) > 1)}", self._remove_bands)
            remove.setEnabled(len(chosen) < len(bands))
        menu.addSeparator()
        menu.addAction("Import from a CSV file or sheet…", lambda: self.import_wanted.emit(self.parameter))

    def _numbers(self) -> Table | None:
        """The table as it is shown; None if a cell holds something unusable."""
        content = self.sheet.cells.content
        try:
            held = {cell: checked_number(self.parameter, each.given) for cell, each in content.held.items()}
        except InputError:
            self.show_problem("Correct or reset the marked cells first.")
            return None
        return content.table.with_cells(held)

    def _scale(self) -> None:
        cells, table = self.sheet.chosen_cells(), self._numbers()
        prompt = f"Multiply {len(cells)} cell{'s' * (len(cells) > 1)} by a factor, such as 1.1 or 110%."
        if table is None or (text := dialogs.ask_text(self, "Scale", prompt, "1")) is None:
            return
        typed = read_number(text)
        if typed is None or typed.comma_may_be_decimal or (typed.is_percent and text.startswith(("+", "-", "−"))):
            self.show_problem(f'Nothing was scaled: "{text}" is not a factor. For a tenth more, enter 1.1 or 110%.')
            return
        factor = float(typed.digits / 100 if typed.is_percent else typed.digits)
        self.sheet.cells.enter({cell: float(f"{float(table.array[cell]) * factor:.15g}") for cell in cells})

    def _reset_cells(self) -> None:
        baseline = self.sheet.cells.content.baseline
        self.sheet.cells.enter({cell: float(baseline.array[cell]) for cell in self.sheet.chosen_cells()})

    def _normalize(self) -> None:
        if (table := self._numbers()) is not None:
            totals = table.array.sum(axis=-1, keepdims=True)
            self.edit({self.parameter.key: Table(table.axes, table.array / np.where(totals > 0, totals, 1))})

    def _add_band(self) -> None:
        if (table := self._numbers()) is None:
            return
        bands = table.axes[0]
        prompt = f"{bands.label} at which the new band starts. It begins with the values that hold there now."
        if (text := dialogs.ask_text(self, "Add a band", prompt)) is None:
            return
        start = band_start(text)
        if start is None or start in bands.starts:
            self.show_problem(f'No band was added at "{text}". Enter a whole number at which none starts yet.')
        else:
            self.edit({self.parameter.key: table.with_bands(tuple(sorted((*bands.starts, start))))})

    def _remove_bands(self) -> None:
        """The band before each takes over its ages or years."""
        if (table := self._numbers()) is not None:
            removed = {cell[0] for cell in self.sheet.chosen_cells()}
            starts = tuple(start for position, start in enumerate(table.axes[0].starts) if position not in removed)
            self.edit({self.parameter.key: table.with_bands(starts)})
