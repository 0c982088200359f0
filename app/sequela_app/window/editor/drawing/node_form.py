"""Everything about the selected node."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QWidget

from sequela.base.errors import InputError, Problem
from sequela.study.own.definition import Definition
from sequela.study.own.parts import COHORT_MODELS, NODE_KINDS, Node, NodeKind
from sequela.study.own.workings import Reading
from sequela_app.window.editor.drawing import structure
from sequela_app.window.editor.drawing.matrix import ask_counts
from sequela_app.window.editor.drawing.rewards import RewardsForm
from sequela_app.window.editor.parts.editing import Editing, Pane
from sequela_app.window.editor.parts.fields import ChoiceField, Field, FlagField, FormulaField, TextField
from sequela_app.window.state.draft import reason
from sequela_app.window.widgets.controls import button, filled_menu, label, set_style
from sequela_app.window.widgets.layouts import Part, column, framed, row
from sequela_app.window.widgets.markup import literal, tip

HEADING_WIDTH = 262
KIND_LABELS: dict[NodeKind, str] = {
    **NODE_KINDS,
    "end": "A terminal node",
    "chance": "A chance node",
    "decision": "A decision",
    "markov": "A Markov model",
    "survival": "A partitioned survival model",
    "link": "A link to a reusable part",
    "move": "A transition to a state",
}
ABOUT: dict[NodeKind, str] = {
    "decision": "Its branches are the choices. At the start of a model, each is a strategy.",
    "chance": "Its branches' probabilities add up to 1.",
    "end": "A path's costs and effects add up, from the start to here.",
    "link": "People go on through a part that other branches can use too.",
    "markov": "Yearly costs and utilities go on its states. Those here are paid once.",
    "survival": "Yearly costs and utilities go on its states. Those here are paid once.",
    "state": "An amount per year is counted for each year that someone spends here.",
    "move": "Its probability is for one cycle. Its costs are paid by those who make it.",
}
ABOUT_DEATH = "An amount on entry is counted once for each death."
_FORMULAS = {
    "probability": ("Probability", 'A number, a formula, or "rest" for what the other branches leave.'),
    "sets": ("Values from here on", "Such as treated = 1; p = p * rr. They hold for this node and all that follows."),
    "delay": ("Delay in years", "What follows is discounted, and its people age, by this many years."),
    "cycles": ("Number of cycles", "In place of the time horizon."),
    "weight": ("Weight of each cycle", "A formula that multiplies all the rewards of a cycle."),
}


class NodeForm(Pane):
    def __init__(self, editing: Editing) -> None:
        super().__init__(editing)
        self.setProperty("role", "pane")
        self._id = ""
        self.formulas = {
            name: FormulaField(editing, title, partial(self._with_field, name), help_text)
            for name, (title, help_text) in _FORMULAS.items()
        }
        self.formulas["probability"].unit, self.formulas["delay"].unit = "probability", "years"
        self.formulas["sets"].formula.is_formula = False
        self.name, self.notes = TextField("Name", self._rename), TextField("Notes", partial(self._set, "notes"))
        self.kind = ChoiceField("Node type", self._set_kind)
        self.target = ChoiceField("Leads to", partial(self._set, "target"))
        self.state = ChoiceField("Everyone starts in", partial(self._set, "state"))
        self.dead = FlagField("Death state", self._set_dead)
        self.rewards = RewardsForm(editing)
        self._heading, self._status = label(role="heading", wrap=False), label(role="muted")
        self._heading.setMinimumWidth(1)
        # It is filled in a moment after an edit, and must not then move the fields.
        self._status.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self._status.setAlignment(Qt.AlignmentFlag.AlignTop)
        move = button("Add a transition", lambda: None, "menu")
        move.setMenu(filled_menu(move, self._fill_moves))
        counts = button("From counts…", lambda: ask_counts(editing, self.node))
        self._moving = framed(row(move, counts, None, spacing=6, margins=(0, 2, 0, 6)))
        self._more = button("More fields", self.refresh, "link")
        self._more.setCheckable(True)
        self.other_view = button("", lambda: None, "link")
        probability, *self._seldom = self.formulas.values()
        parts = (self.name, self.kind, self.target, self.state, probability, self.dead, self._moving, self.rewards)
        further: tuple[Part, ...] = (row(self._more, None, self.other_view), *self._seldom, self.notes)
        top = (self._heading, self._status)
        self.setLayout(column(*top, *parts, *further, None, spacing=5, margins=(12, 10, 6, 10)))
        editing.reviewed.connect(self._show_review)

    @property
    def node(self) -> Node:
        return self.editing.definition.by_id[self._id]

    def focus_on(self, name: str) -> QWidget:
        """Gives the field that has the keyboard."""
        fields = {"name": self.name, "target": self.target, "rewards": next(iter(self.rewards.fields), self.name)}
        field: Field = self.formulas.get(name) or fields[name]
        field = field if field.isVisible() else self.name
        field.take_keyboard()
        return field

    def step_on(self) -> bool:
        """From the line that has the keyboard to the next, unless its entry was refused. False after the last."""
        probability, *seldom = self.formulas.values()
        lines = [e for e in (self.name, probability, *self.rewards.fields, *seldom, self.notes) if e.isVisible()]
        at = next((position for position, each in enumerate(lines) if each.entry.hasFocus()), None)
        if at is None or lines[at].complaint.isVisible():
            return True
        for following in lines[at + 1 : at + 2]:
            following.take_keyboard()
        return at + 1 < len(lines)

    def field_at_fault(self) -> Field | None:
        """The first whose formula has no value, or else the one that a problem of the node is likeliest to be in."""
        if f"node:{self._id}" not in self.editing.faulty:
            return None
        formulas = [each for each in (*self.formulas.values(), *self.rewards.fields) if each.isVisible()]
        lacking = [self.target] * (self.target.isVisible() and self.target.choice.currentIndex() < 0)
        suspects: list[Field] = [*lacking, *(each for each in formulas if each.is_wrong), *formulas[:1]]
        return next(iter(suspects), None)

    def refresh(self) -> None:
        definition, node = self.editing.definition, self.editing.selected
        if node is None:
            return
        self._id, parent = node.id, definition.by_id.get(node.parent)
        is_markov_state = parent is not None and parent.kind == "markov"
        place = " › ".join(each.title for each in definition.path(node.id))
        self._heading.setText(self.fontMetrics().elidedText(place, Qt.TextElideMode.ElideLeft, HEADING_WIDTH))
        self.name.show_text(node.name)
        self.name.entry.setPlaceholderText(node.title)
        self.notes.show_text(node.notes)
        kinds = (*structure.kinds_for(definition, node), node.kind)
        self.kind.offer({kind: KIND_LABELS[kind] for kind in kinds}, node.kind)
        self.dead.box.setChecked(node.is_dead)
        self._show_probability(node, parent)
        has_states = self._show_targets(definition, node)
        self.rewards.show_node(node)
        is_in_cycle, is_open = structure.is_in_cycle(definition, node), self._more.isChecked()
        applies = {
            "sets": True,
            "delay": not is_in_cycle,
            **dict.fromkeys(("cycles", "weight"), node.kind in COHORT_MODELS),
        }
        for name, can_have in applies.items():
            field, text = self.formulas[name], getattr(node, name)
            field.setVisible(bool(text) or (can_have and is_open) or field.entry.hasFocus())
            field.show_formula(
                text, node.id if name == "weight" else node.parent, Reading("") if name == "sets" else None
            )
        self._more.setText("Fewer fields" if is_open else "More fields")
        for part, is_shown in (
            (self.kind, node.kind != "state"),
            (self.target, node.kind in ("move", "link")),
            (self.state, has_states or bool(node.state)),
            (self.dead, node.kind == "state"),
            (self._moving, is_markov_state and not node.is_dead),
            (self.notes, is_open or bool(node.notes)),
        ):
            part.setVisible(is_shown)
        self._show_review()

    def _show_probability(self, node: Node, parent: Node | None) -> None:
        field, within = self.formulas["probability"], parent.kind if parent else "decision"
        is_last = within == "survival" and node is self.editing.definition.children(node.parent)[-1]
        field.setVisible(within != "decision" and not (is_last and not node.probability))
        title, prompt = {
            "markov": ("Share who start here", "None"),
            "survival": ("Curve of those in this state or an earlier one", "A curve's name"),
        }.get(within, ("Probability", "A number, a formula or rest"))
        field.retitle(title)
        field.entry.setPlaceholderText(prompt)
        field.is_curve = within == "survival"
        field.about = f"{parent.title} {node.title}" if parent and node.kind == "move" else node.title
        field.show_formula(node.probability, node.parent, self.editing.workings.probability(node.id))

    def _show_targets(self, definition: Definition, node: Node) -> bool:
        """Gives whether it leads to a Markov model, whose starting state can be chosen."""
        model = structure.cohort_of(definition, node.id) if node.kind == "move" else None
        parts = definition.children("")[1:] if node.kind == "link" else ()
        targets = definition.children(model.id) if model else parts
        target = definition.child_named(model.id if model else "", node.target)
        self.target.offer({each.name: each.title for each in targets}, target and target.name)
        has_none = node.kind == "link" and not targets
        self.target.choice.setPlaceholderText("First add a reusable part, from the menu" if has_none else "Choose one")
        states = definition.children(target.id) if target and target.kind == "markov" else ()
        self.state.offer({"": "The model's starting shares", **{each.name: each.title for each in states}}, node.state)
        return bool(states)

    def _show_review(self) -> None:
        """A fault in a formula is already said under its field."""
        node, totals = self.editing.selected, self.editing.totals_text(self._id, " and ")
        own = (each for each in self.editing.review.problems if each.address == f"node:{self._id}")
        fault = next((reason(each) for each in own if not each.fault.startswith("in its ")), "")
        about = f"Someone who comes here can expect {totals}." if totals else ABOUT[node.kind] if node else ""
        about = ABOUT_DEATH if node and node.is_dead else about
        self._status.setText(fault or about)
        self._status.setToolTip(tip(fault))
        set_style(self._status, "role", "problem" if fault else "muted")

    def _with_field(self, name: str, definition: Definition, value: object) -> Definition:
        return definition.with_node(self._id, **{name: value})

    def _set(self, name: str, value: object) -> None:
        self.editing.redefine(self._with_field(name, self.editing.definition, value), f"change of {self.node.title}")

    def _rename(self, name: str) -> None:
        """Moves and links go by name, so a repeated one would send them astray."""
        node = self.node
        if node.kind == "state" or not node.parent:
            twin = self.editing.definition.child_named(node.parent, name)
            if not name or (twin and twin is not node):
                fault = f'another is named "{name}"' if name else "it needs a name"
                raise InputError(Problem(node.title, fault, "Give it a name of its own."))
        self._set("name", name)

    def _set_kind(self, kind: NodeKind) -> None:
        before = self.editing.definition
        after = structure.with_kind(before, self.node, kind)
        had = {node.id: node for node in before.below(self._id)}
        self.editing.redefine(after, f"change of {self.node.title}")
        if lost := sum(after.by_id.get(each) != node for each, node in had.items() if each != self._id):
            self.editing.workbench.announced.emit(f"The {lost} nodes that followed it are gone. Undo brings them back.")

    def _set_dead(self, is_dead: bool) -> None:
        changed = structure.with_death(self.editing.definition, self.node, is_dead)
        self.editing.redefine(changed, f"change of {self.node.title}")

    def _fill_moves(self, menu: QMenu) -> None:
        def add(end: Node) -> None:
            definition, move = structure.with_arrow(self.editing.definition, self.node, end)
            self.editing.redefine(definition, "new transition", move, "probability")

        for state in self.editing.definition.children(self.node.parent):
            menu.addAction(f"To {literal(state.title)}", partial(add, state))
