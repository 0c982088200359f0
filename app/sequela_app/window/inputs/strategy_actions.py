"""Adding, renaming, moving and removing strategies."""

from dataclasses import replace
from itertools import count

from PySide6.QtWidgets import QMenu

from sequela.base.errors import InputError
from sequela.parameters.address import owned, split_owner
from sequela.parameters.text import folded
from sequela.study.strategy import LONGEST_NAME, Strategy
from sequela_app.window.state.workbench import Workbench
from sequela_app.window.widgets import dialogs


class StrategyActions:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench

    def add(self, copy_of: str | None = None) -> None:
        study = self._workbench.study
        source = next((each for each in study.strategies if each.name == copy_of), Strategy("New strategy"))
        taken, stem = set(map(folded, study.strategy_names)), source.name[: LONGEST_NAME - 4]
        name = next(each for n in count(1) if folded(each := stem if n == 1 else f"{stem} {n}") not in taken)
        prompt = f"It starts as a copy of {copy_of}." if copy_of else "It starts with the shared inputs."
        prompt += " Your next edits will apply to it alone."
        while (answer := dialogs.ask_text(self._workbench.window, "Name the new strategy", prompt, name)) is not None:
            try:
                added = replace(study, strategies=(*study.strategies, Strategy(answer, source.changes)))
                for address, uncertainty in study.own_uncertainty.items():
                    key, owner = split_owner(address)
                    if owner == copy_of:
                        added = added.with_uncertainty(owned(key, answer), uncertainty)
            except InputError as error:
                name, prompt = answer, str(error)
            else:
                self._workbench.apply(added, "new strategy")
                self._workbench.session.set_scope(answer)
                return

    def rename(self, old: str) -> None:
        study, name, prompt = self._workbench.study, old, f"A new name for {old}."
        while (answer := dialogs.ask_text(self._workbench.window, "Rename the strategy", prompt, name)) is not None:
            try:
                renamed = study.with_strategy_renamed(old, answer)
            except InputError as error:
                name, prompt = answer, str(error)
            else:
                self._workbench.session.apply(renamed, "renaming", {old: answer})
                return

    def move(self, name: str, places: int) -> None:
        study = self._workbench.study
        strategies, position = list(study.strategies), study.strategy_names.index(name)
        strategies.insert(position + places, strategies.pop(position))
        self._workbench.apply(replace(study, strategies=tuple(strategies)), "reordering")

    def fill_menu(self, name: str, menu: QMenu) -> None:
        workbench, study = self._workbench, self._workbench.study
        position, last = study.strategy_names.index(name), len(study.strategies) - 1
        for text, action, enabled in (
            ("Rename…", lambda: self.rename(name), True),
            ("Duplicate…", lambda: self.add(name), True),
            (
                "Use as the comparator",
                lambda: workbench.apply(study.with_comparator(name), "choice of comparator"),
                name != study.comparator,
            ),
            ("Move up", lambda: self.move(name, -1), position > 0),
            ("Move down", lambda: self.move(name, 1), position < last),
            ("Remove", lambda: workbench.apply(study.without_strategy(name), f"removal of {name}"), last > 0),
        ):
            menu.addAction(text, action).setEnabled(enabled)
