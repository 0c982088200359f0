"""What can be done to the selected node, from the toolbar, the menu or the keyboard."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from sequela.study.own import limits
from sequela.study.own.parts import COHORT_MODELS, NODE_KINDS, Node, NodeKind
from sequela_app.window.editor.drawing import structure
from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.editor.parts.naming import unused
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.entry import finish_typing

PARTS: tuple[NodeKind, ...] = ("chance", "markov", "survival")


class Commands:
    copied: Sequence[Node] = ()
    """It is shared, so that a subtree can be carried to another study."""

    def __init__(self, editing: Editing, page: QWidget, canvases: Sequence[QWidget]) -> None:
        self._editing, self._page, self._canvases = editing, page, canvases
        self.add = self.action("Add a branch", self._add, "Ctrl+B", "Insert", anywhere=True)
        self.add_state = self.action("Add a state", self._add_state, "Ctrl+T", anywhere=True)
        self.rename = self.action("Rename", partial(editing.field_wanted.emit, "name"), "F2")
        self.action("Edit", partial(editing.field_wanted.emit, "probability"), "Return", "Enter")
        self.cut = self.action("Cut", self._cut, "Ctrl+X")
        self.copy = self.action("Copy", self._copy, "Ctrl+C")
        self.paste = self.action("Paste", self._paste, "Ctrl+V")
        self.delete = self.action("Delete", self._delete, "Del")
        self.up = self.action("Move up", partial(self._move, -1), "Ctrl+Up")
        self.down = self.action("Move down", partial(self._move, 1), "Ctrl+Down")
        self.share = self.action("Make it a reusable part", self._share)
        self.precede = self.action("Put a node before it", self._precede)
        self.start = self.action("Make it the start", partial(self._move, -limits.NODES))

    def action(self, text: str, command: Callable[[], object], *keys: str, anywhere: bool = False) -> QAction:
        """Its keys work in the drawing, and with `anywhere` in the form too."""
        made = QAction(text, self._page)
        made.setShortcuts([QKeySequence(each) for each in keys])
        made.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        made.triggered.connect(finish_typing)
        made.triggered.connect(lambda: self._editing.attempt(command))
        for widget in [self._page] if anywhere else self._canvases:
            widget.addAction(made)
        return made

    @property
    def node(self) -> Node:
        node = self._editing.selected
        assert node is not None
        return node

    def refresh(self) -> None:
        definition, node = self._editing.definition, self._editing.selected
        model = definition.model_of(node.id) if node else None
        self.add_state.setEnabled(model is not None)
        self.add.setEnabled(bool(node and node.kind != "link" and not (model and model.kind == "survival")))
        if node is not None:
            siblings = definition.children(node.parent)
            self.add.setEnabled(self.add.isEnabled() and node is not model)
            self.up.setEnabled(bool(node.parent) and node is not siblings[0])
            self.down.setEnabled(bool(node.parent) and node is not siblings[-1])
            self.share.setEnabled(bool(node.parent) and node.kind in ("chance", "decision", *COHORT_MODELS))
            self.precede.setEnabled(node.kind != "state")
            self.start.setVisible(not node.parent and node is not siblings[0])

    def add_either(self) -> None:
        (self.add_state if self.node.kind in COHORT_MODELS else self.add).trigger()

    def add_top(self, kind: NodeKind) -> None:
        definition, top = structure.with_top(self._editing.definition, kind)
        self._editing.redefine(definition, f"new {NODE_KINDS[kind].lower()}", top, "name")

    def fill_menu(self, menu: QMenu) -> None:
        editing = (self.rename, self.cut, self.copy, self.paste, self.delete)
        for group in ((self.add, self.add_state, self.precede), editing, (self.up, self.down, self.share, self.start)):
            menu.addActions(group)
            menu.addSeparator()
        parts = menu.addMenu("Add a reusable part")
        for kind in PARTS:
            text = "Subtree" if kind == "chance" else NODE_KINDS[kind]
            parts.addAction(text, partial(self._editing.attempt, partial(self.add_top, kind)))

    def _add(self) -> None:
        definition, new = structure.with_branch(self._editing.definition, self.node)
        self._editing.redefine(
            definition, "new branch", new, "target" if definition.by_id[new].kind == "move" else "name"
        )

    def _add_state(self) -> None:
        if model := self._editing.definition.model_of(self.node.id):
            definition, new = structure.with_state(self._editing.definition, model)
            self._editing.redefine(definition, "new state", new, "name")

    def _precede(self) -> None:
        definition, new = structure.with_node_before(self._editing.definition, self.node)
        self._editing.redefine(definition, "new node", new, "name")

    def _copy(self) -> None:
        Commands.copied = list(self._editing.definition.below(self.node.id))
        self._editing.workbench.announced.emit(f"Copied {self.node.title}. Select where it should go, and paste.")

    def _cut(self) -> None:
        self._copy()
        self._delete()

    def _paste(self) -> None:
        if self.copied:
            definition, new = structure.with_pasted(self._editing.definition, self.copied, self.node)
            self._editing.redefine(definition, f"pasting of {self.copied[0].title}", new)

    def _delete(self) -> None:
        node, text = self.node, "Everything in it goes too."
        # With no state selected, the selection is the whole model, which is easily overlooked.
        is_whole = node.kind in COHORT_MODELS or not node.parent
        if is_whole and not dialogs.ask(self._page, f"Delete the whole of {node.title}?", text, ["Cancel", "Delete"]):
            return
        self._editing.redefine(structure.without(self._editing.definition, node), f"deletion of {node.title}")
        self._editing.workbench.announced.emit(f"Deleted {node.title}. Undo brings it back.")

    def _move(self, places: int) -> None:
        definition, node = self._editing.definition, self.node
        position = definition.children(node.parent).index(node) + places
        self._editing.redefine(definition.with_position(node.id, position), f"reordering of {node.title}")

    def _share(self) -> None:
        definition, node = self._editing.definition, self.node
        name = unused(f"After {node.title}", (each.name for each in definition.children("")), " ")
        definition, part = definition.with_subtree_shared(node.id, name)
        self._editing.redefine(definition, "new reusable part", part, "name")
        self._editing.workbench.announced.emit("To use it on another branch, make that branch a link to it.")
