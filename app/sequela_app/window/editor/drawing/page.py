"""The drawing of the model, as a tree or as one cohort model's states, beside the form of the selected node."""

from functools import partial

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QApplication, QMenu, QPushButton, QSplitter, QStackedWidget, QWidget

from sequela.study import building
from sequela.study.own.parts import COHORT_MODELS, Node, NodeKind
from sequela.study.study import Study
from sequela_app.window.editor.drawing import state_layout, structure
from sequela_app.window.editor.drawing.canvas import ZOOM_STEP, Canvas
from sequela_app.window.editor.drawing.commands import Commands
from sequela_app.window.editor.drawing.finder import node_search
from sequela_app.window.editor.drawing.matrix import MatrixPane
from sequela_app.window.editor.drawing.node_form import NodeForm
from sequela_app.window.editor.drawing.states import StatesCanvas
from sequela_app.window.editor.drawing.tree import TreeCanvas
from sequela_app.window.editor.parts.curve_plot import CurvePlot
from sequela_app.window.editor.parts.editing import Editing, Pane
from sequela_app.window.widgets.controls import Choice, Tile, button, filled_menu, label
from sequela_app.window.widgets.entry import finish_typing
from sequela_app.window.widgets.layouts import column, framed, keep_room_for_scroll_bar, row, scrolling

FORM_WIDTH, MOST_NODES_WITHOUT_SEARCH = 330, 40
BEGINNINGS: dict[NodeKind, tuple[str, str]] = {
    "decision": (
        "Decision tree",
        "For events that happen once, such as a test or an operation. Its branches can lead on into Markov models.",
    ),
    "markov": (
        "Markov model",
        "For a disease that runs over years. People move between health states, one cycle at a time.",
    ),
    "survival": (
        "Partitioned survival model",
        "For a trial's survival curves, as in cancer. The curves divide people among the states.",
    ),
}
HINTS = {
    "": "Click a branch to edit it, and its + to add branches.",
    "markov": "To add a transition, drag from a state's → to another state.",
    "survival": "Each living state has a curve, and the last state takes the rest.",
}


class DrawingPage(Pane):
    def __init__(self, editing: Editing) -> None:
        super().__init__(editing)
        self.tree, self.states, self.form = TreeCanvas(editing), StatesCanvas(editing), NodeForm(editing)
        self.matrix, self.curves = MatrixPane(editing), CurvePlot(editing)
        self.commands = commands = Commands(editing, self, (self.tree, self.states))
        start = editing.definition.start
        self._model_id = start.id if start and start.kind in COHORT_MODELS else ""
        """The cohort model whose states are shown; empty for the tree."""
        self._moves: tuple[object, object, structure.Moves] = None, None, {}
        self._viewing = [
            commands.action("Fold or unfold", self.tree.toggle_fold, "Space"),
            commands.action("Unfold all below it", self.tree.unfold_all, "Shift+Space"),
            commands.action("Find a node…", self._find, "Ctrl+G", anywhere=True),
            commands.action("Zoom in", lambda: self.canvas.set_zoom(self.canvas.zoom * ZOOM_STEP), "Ctrl+=", "Ctrl++"),
            commands.action("Zoom out", lambda: self.canvas.set_zoom(self.canvas.zoom / ZOOM_STEP), "Ctrl+-"),
            commands.action("Fit in the window", lambda: self.canvas.fit(), "Ctrl+0"),
            commands.action("Arrange the states anew", self._arrange),
            commands.action("Copy the picture", lambda: QApplication.clipboard().setImage(self.canvas.picture())),
        ]
        self.view, self._hint = Choice("View"), label(role="muted", wrap=False)
        self.finder = node_search(editing)
        self.view.setFixedWidth(190)
        self._hint.setMinimumWidth(1)
        self._buttons = {action: self._button(action) for action in (commands.add, commands.add_state, commands.delete)}
        more = button("More", lambda: None, "menu")
        more.setAccessibleName("More commands")
        more.setMenu(filled_menu(more, self._fill_menu))
        tools = row(
            self.view,
            *self._buttons.values(),
            more,
            framed(row(self._hint, self.finder)),
            spacing=6,
            margins=(8, 5, 8, 5),
            grow=5,
        )

        self._time = button("", partial(editing.wanted.emit, "settings.cycle_length"), "link")
        self._time.setAccessibleName("Change the cycles and the horizon")
        timing = row(self._time, None, margins=(6, 0, 0, 2))
        beside = QSplitter(childrenCollapsible=False, handleWidth=1)
        for part in (self.states, framed(column(self.matrix, self.curves, timing, spacing=0), "pane")):
            part.setMinimumWidth(240)
            beside.addWidget(part)
        beside.setSizes([5500, 4500])
        self._views = QStackedWidget()
        self._views.addWidget(self.tree)
        self._views.addWidget(beside)
        self.under = column(spacing=0)
        self._form_area = scrolling(self.form, "The selected node")
        self._form_area.setFixedWidth(FORM_WIDTH)
        self._form_area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._form_area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        keep_room_for_scroll_bar(self._form_area)
        left = framed(column(framed(tools, "tabs"), self._views, self.under, spacing=0, grow=1), "side")
        self._working, self._welcome = (
            framed(row(left, self._form_area, spacing=0, grow=0), "pane"),
            self._first_choice(),
        )
        self.setLayout(column(self._working, self._welcome, spacing=0))

        self.view.activated.connect(lambda: self.show_view(self.view.currentData()))
        self.matrix.changed.connect(self.refresh)
        self.tree.branch_wanted.connect(commands.add_either)
        self.tree.opened.connect(self._open)
        self.form.other_view.clicked.connect(self._switch_view)
        for canvas in (self.tree, self.states):
            canvas.menu_wanted.connect(self._show_menu)
        editing.field_wanted.connect(self._focus_on)
        self.tree.fit_soon()
        QTimer.singleShot(0, self, self.take_keyboard)

    @property
    def canvas(self) -> Canvas:
        return self.states if self._model_id else self.tree

    def take_keyboard(self) -> None:
        (self.canvas if self.editing.selected else self._first_tile).setFocus()

    def show_view(self, model_id: str) -> None:
        selected, self._model_id = self.editing.selected, model_id
        if model_id and selected and not self._is_in_view(selected):
            self.editing.select(model_id)
        self.refresh()

    def go_to(self, node_id: str) -> None:
        """In the tree, unless the states on show have it."""
        definition = self.editing.definition
        if node_id in definition.by_id:
            if self._model_id not in (each.id for each in definition.path(node_id)[-3:]):
                self._model_id = ""
            self.editing.select(node_id)
            self.canvas.setFocus()
            if (field := self.form.field_at_fault()) is not None:
                field.take_keyboard()
                self._form_area.ensureWidgetVisible(field)

    def refresh(self) -> None:
        definition, selected = self.editing.definition, self.editing.selected
        self._working.setVisible(selected is not None)
        self._welcome.setVisible(selected is None)
        self.commands.refresh()
        if selected is None:
            self.take_keyboard()
            return
        models = {node.id: node for node in definition.nodes if node.kind in COHORT_MODELS}
        if self._model_id not in models or not self._is_in_view(selected):
            self._model_id = ""
        model = models.get(self._model_id)
        self.view.offer(
            {"": "The whole tree", **{at: f"States of {each.title}" for at, each in models.items()}}, self._model_id
        )
        within = structure.cohort_of(definition, selected.id)
        self.form.other_view.setVisible(within is not None or selected.kind == "link")
        other = "Show it in the tree" if model else "Go to its part" if selected.kind == "link" else "Show the states"
        self.form.other_view.setText(other)
        self.form.other_view.setAccessibleName(other)
        self._views.setCurrentIndex(model is not None)
        self._hint.setText(HINTS[model.kind if model else ""])
        self._buttons[self.commands.add].setVisible(model is None)
        self._buttons[self.commands.add_state].setVisible(self.commands.add_state.isEnabled())
        for action in self._viewing[:2]:
            action.setVisible(model is None)
        is_large = len(definition.nodes) > MOST_NODES_WITHOUT_SEARCH or self.finder.hasFocus()
        self.finder.setVisible(is_large)
        self._hint.setVisible(not is_large)
        self._viewing[-2].setVisible(model is not None)
        if model is None:
            self.tree.refresh()
            return
        self._time.setText(_time_text(self.editing.study, model))
        self.matrix.setVisible(model.kind == "markov")
        self.curves.setVisible(model.kind == "survival")
        if self._moves[0] is not model or self._moves[1] is not definition:
            self._moves = model, definition, structure.moves_within(definition, model)
        moves = self._moves[2]
        self.states.show_model(model, moves, self.matrix.show_model(model, moves) if model.kind == "markov" else None)
        if model.kind == "survival":
            self.curves.show_curves([state.probability for state in definition.children(model.id)], model.id)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter runs down the form's lines. After the last, as with Esc, the keyboard comes back to the drawing."""
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if event.key() == Qt.Key.Key_Escape or (is_enter and not self.form.step_on()):
            self.canvas.setFocus()
        elif is_enter:
            self._form_area.ensureWidgetVisible(self.form.focusWidget() or self.form)
        else:
            super().keyPressEvent(event)

    def _is_in_view(self, node: Node) -> bool:
        definition = self.editing.definition
        model = definition.model_of(node.id)
        return model.id == self._model_id if model else node.id in definition.reached_from(self._model_id)

    def _first_choice(self) -> QWidget:
        def begin(kind: NodeKind) -> None:
            definition, top = structure.with_top(self.editing.definition, kind)
            study = building.with_definition(self.editing.study, definition)
            if kind == "survival":
                # Its cycles only sample the curves, and yearly ones would miss much of a short survival.
                study = study.with_values({"settings.cycle_length": 1, "settings.cycle_unit": "weeks"})
            self.editing.workbench.apply(study, "start of the model")
            self.show_view(top if kind in COHORT_MODELS else "")
            self.editing.select(top, "name")

        tiles = [Tile(*words, partial(begin, kind)) for kind, words in BEGINNINGS.items()]
        self._first_tile = tiles[0]
        for tile in tiles:
            tile.setFixedSize(260, 112)
        heading = column(label("What kind of model do you need?", "title"), row(*tiles, spacing=12), spacing=12)
        return framed(column(None, row(None, heading, None), None, None))

    def _button(self, action: QAction) -> QPushButton:
        made = button(action.text(), action.trigger)
        made.setToolTip(action.shortcut().toString())
        action.enabledChanged.connect(made.setEnabled)
        return made

    def _fill_menu(self, menu: QMenu) -> None:
        finish_typing()
        self.commands.fill_menu(menu)
        menu.addSeparator()
        menu.addActions(self._viewing)

    def _show_menu(self, where: QPoint) -> None:
        menu = filled_menu(self, self._fill_menu)
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(where)

    def _switch_view(self) -> None:
        within = structure.cohort_of(self.editing.definition, self.commands.node.id)
        if self.commands.node.kind == "link" and not self._model_id:
            self._open()
        else:
            self.show_view(within.id if within and not self._model_id else "")

    def _open(self) -> None:
        node = self.commands.node
        part = self.editing.definition.child_named("", node.target) if node.kind == "link" else node
        if part and part.kind in COHORT_MODELS:
            self.show_view(part.id)
        elif part:
            self.editing.select(part.id)
        self.canvas.setFocus()

    def _find(self) -> None:
        self.finder.show()
        self.finder.setFocus()
        self.refresh()

    def _arrange(self) -> None:
        places = dict.fromkeys(self.states.centers)
        self.editing.redefine(state_layout.with_places(self.editing.definition, places), "arranging of the states")
        self.states.fit()

    def _focus_on(self, name: str) -> None:
        if self.form.isVisible():
            self._form_area.ensureWidgetVisible(self.form.focus_on(name))


def _time_text(study: Study, model: Node) -> str:
    def counted(number: float, unit: str) -> str:
        return f"{number:g} {unit.removesuffix('s') if number == 1 else unit}"

    length = counted(study.values.number("settings.cycle_length"), str(study.values["settings.cycle_unit"]))
    horizon = counted(study.values.number("settings.horizon_years"), "years")
    return f"Cycles of {length}" + f", for {horizon}" * (not model.cycles)
