"""A node's costs and other rewards. Each of the model's first outcomes has a line, even while it is empty."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from sequela.parameters.text import folded
from sequela.study.own.definition import Definition
from sequela.study.own.parts import WHENS, Node, Reward, UnitKey
from sequela_app.window.editor.drawing.structure import whens_for
from sequela_app.window.editor.parts.editing import Editing
from sequela_app.window.editor.parts.fields import FormulaField
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.controls import button, filled_menu, menu_button
from sequela_app.window.widgets.layouts import column, row
from sequela_app.window.widgets.markup import literal

OUTCOMES_ALWAYS_SHOWN = 3
HELP = "A number or a formula. Its menu says when it is counted."
PROMPTS = {"cost": "Per person: a number or a formula", "utility": "Its utility, such as 0.8"}


class RewardsForm(QWidget):
    def __init__(self, editing: Editing) -> None:
        super().__init__()
        self._editing = editing
        self.fields: list[FormulaField] = []
        self._node_id = ""
        self._lines: list[Reward] = []
        self._fields = column(spacing=2)
        add = button("Add a cost or other reward", lambda: None, "link")
        add.setMenu(filled_menu(add, self._fill_adding))
        self.setLayout(column(self._fields, row(add, None), spacing=0))

    def show_node(self, node: Node) -> None:
        definition = self._editing.definition
        self._lines = self._lines_of(definition, node)
        self._node_id = node.id
        while len(self.fields) < len(self._lines):
            position = len(self.fields)
            self.fields.append(FormulaField(self._editing, "", partial(self._with_amount, position), HELP))
            self.fields[-1].heading.addWidget(menu_button("Options", partial(self._fill_options, position)))
            self._fields.addWidget(self.fields[-1])
        for field, reward in zip(self.fields, self._lines, strict=False):
            notes = ", ".join(filter(None, (reward.category, "not discounted" * (not reward.discounted))))
            when = "" if reward.when == "once" else f" {WHENS[reward.when].lower()}"
            field.retitle(f"{reward.outcome}{when}" + f" ({notes})" * bool(notes))
            field.unit, field.about = self._unit(reward), node.title
            field.entry.setPlaceholderText(PROMPTS.get(field.unit, "") or self._prompt(reward))
            field.show_formula(reward.amount, node.id)
        for position, field in enumerate(self.fields):
            field.setVisible(position < len(self._lines))

    def _lines_of(self, definition: Definition, node: Node) -> list[Reward]:
        """Empty lines are no part of the model. They stay where they are while the node is selected."""
        is_same = node.id == self._node_id and [each for each in self._lines if each.amount] == list(node.rewards)
        whens, names = whens_for(definition, node), [each.name for each in definition.outcomes]
        kept = [e for e in self._lines if e.amount or (e.outcome in names and e.when in whens)] if is_same else []
        lines = kept or list(node.rewards)
        known = {folded(each.outcome) for each in lines}
        for place, name in enumerate(names[:OUTCOMES_ALWAYS_SHOWN]):
            if folded(name) not in known:
                later = (at for at, each in enumerate(lines) if each.outcome in names[place:])
                lines.insert(next(later, len(lines)), Reward(name, "", whens[0]))
        return lines

    def _unit(self, reward: Reward) -> UnitKey:
        outcome = self._editing.definition.outcome_named(reward.outcome)
        is_utility = "qaly" in reward.outcome.lower() and reward.when == "year"
        return "cost" if outcome and outcome.role == "cost" else "utility" if is_utility else "number"

    def _prompt(self, reward: Reward) -> str:
        name = reward.outcome.lower()
        if "qaly" in name:
            return "A utility × years, or a loss such as -0.01"
        return "1, to count each year here" if "year" in name and reward.when == "year" else ""

    def _with_line(self, definition: Definition, position: int, **changes: object) -> Definition:
        self._lines[position] = replace(self._lines[position], **changes)  # type: ignore[arg-type]
        return definition.with_node(self._node_id, rewards=tuple(each for each in self._lines if each.amount))

    def _with_amount(self, position: int, definition: Definition, amount: str) -> Definition:
        return self._with_line(definition, position, amount=amount)

    def _change(self, position: int, **changes: object) -> None:
        self._editing.redefine(self._with_line(self._editing.definition, position, **changes), "change of a reward")

    def _fill_adding(self, menu: QMenu) -> None:
        definition = self._editing.definition
        whens = whens_for(definition, definition.by_id[self._node_id])
        for outcome in definition.outcomes:
            within = menu.addMenu(literal(outcome.name)) if len(whens) > 1 else menu
            for when in whens:
                text = WHENS[when] if len(whens) > 1 else literal(outcome.name)
                within.addAction(text, partial(self._add, Reward(outcome.name, "", when)))
        menu.addSeparator()
        menu.addAction("Change the outcomes…", partial(self._editing.wanted.emit, "model:outcomes"))

    def _add(self, reward: Reward) -> None:
        self._lines.append(reward)
        self.show_node(self._editing.definition.by_id[self._node_id])
        self.fields[len(self._lines) - 1].take_keyboard()

    def _fill_options(self, position: int, menu: QMenu) -> None:
        definition, reward = self._editing.definition, self._lines[position]
        whens = whens_for(definition, definition.by_id[self._node_id])

        def offer(text: str, is_on: bool, **changes: object) -> None:
            action = menu.addAction(text, partial(self._change, position, **changes))
            action.setCheckable(True)
            action.setChecked(is_on)

        for when in whens if whens != [reward.when] else ():
            offer(WHENS[when], when == reward.when, when=when)
        menu.addSeparator()
        offer("Discounted", reward.discounted, discounted=not reward.discounted)
        menu.addAction("Category…", partial(self._ask_category, position))
        menu.addAction("Remove", partial(self._change, position, amount="")).setEnabled(bool(reward.amount))

    def _ask_category(self, position: int) -> None:
        prompt = "Costs are reported by category, such as Drugs. Without one, they go by their node's name."
        if (text := dialogs.ask_text(self, "Category", prompt, self._lines[position].category)) is not None:
            self._change(position, category=text)
