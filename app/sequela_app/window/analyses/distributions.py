"""The list of every input's distribution, beside the editor of the one that is selected."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QLineEdit, QTreeWidget, QTreeWidgetItem

from sequela.decision.dials import dials_of
from sequela.decision.spreads import FAMILY_LABELS
from sequela.parameters.address import split_owner
from sequela.parameters.declaration import Kind, Parameter
from sequela.study.study import Study
from sequela_app.window.analyses.distribution_editor import DistributionEditor
from sequela_app.window.pages.work_page import SETTINGS_WIDTH
from sequela_app.window.state.following import Following
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets.controls import label
from sequela_app.window.widgets.layouts import column, framed, row
from sequela_app.window.widgets.markup import tip
from sequela_app.window.widgets.searching import has_words

_KEY = Qt.ItemDataRole.UserRole


class DistributionsPage(Following):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self.search = QLineEdit(placeholderText="Search the inputs", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the inputs")
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # Many labels differ only at their ends.
        self.list.setAccessibleName("Inputs")
        self.list.setHeaderLabels(["Input", "Distribution"])
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.editor = DistributionEditor(workbench)
        users = "The tornado and the PSA both" if workbench.study.model.run else "The results' intervals"
        introduction = label(f"How uncertain each input is. {users} use these.", "muted")
        pane = column(
            label("Distributions", "title"), introduction, self.search, self.list, spacing=10, margins=(16, 14, 16, 14)
        )
        self.side = framed(column(framed(pane, "pane"), spacing=0), "side")
        self.side.setFixedWidth(SETTINGS_WIDTH)
        self.setLayout(row(self.side, self.editor, spacing=0, grow=1))
        self.search.textChanged.connect(self._filter)
        self.list.currentItemChanged.connect(self._select)

    def _items(self) -> list[QTreeWidgetItem]:
        return self.list.findItems("", Qt.MatchFlag.MatchContains)

    def refresh(self) -> None:
        study, current = self.workbench.study, self.editor.key
        keys = [key for key, each in study.inputs.items() if _can_vary(study, each)]
        if keys != [item.data(0, _KEY) for item in self._items()]:
            self.list.blockSignals(True)
            self.list.clear()
            for key in keys:
                item = QTreeWidgetItem(self.list, [study.inputs[key].label])
                item.setData(0, _KEY, key)
                item.setToolTip(0, tip(study.inputs[key].place))
            if keys:
                first = next((key for key in keys if study.uncertainty_of(key)), keys[0])
                self.list.setCurrentItem(self._items()[keys.index(current if current in keys else first)])
            self.list.blockSignals(False)
            self._filter()
        for item, key in zip(self._items(), keys, strict=True):
            uncertainty = study.uncertainty_of(key)
            family = FAMILY_LABELS[uncertainty.distribution] if uncertainty else "Fixed"
            item.setText(0, study.inputs[key].label)  # In a user's own model, it can change.
            has_own = any(split_owner(name)[0] == key for name in study.own_uncertainty)
            item.setText(1, "By strategy" if has_own else "Calibrated" if key in study.calibrated_keys else family)
        self._select()

    def _filter(self) -> None:
        for item in self._items():
            item.setHidden(not has_words(f"{item.text(0)} {item.data(0, _KEY)}", self.search.text()))
        # Or the editor would be left on an input that is out of the list, and take the entries meant for another.
        current, shown = self.list.currentItem(), [item for item in self._items() if not item.isHidden()]
        if shown and current and current.isHidden():
            self.list.setCurrentItem(shown[0])

    def _select(self) -> None:
        if item := self.list.currentItem():
            self.editor.show_input(item.data(0, _KEY))


def _can_vary(study: Study, parameter: Parameter) -> bool:
    is_estimate = parameter.kind in (Kind.NUMBER, Kind.TABLE) and not parameter.shared_only
    return (is_estimate or bool(study.distributions_of(parameter.key))) and bool(dials_of(study, parameter.key))
