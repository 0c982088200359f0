"""The open study: its history, its file, and whose inputs are being edited. It holds no widgets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from sequela.base.frozen import FrozenMap
from sequela.decision.keeping import pruned
from sequela.parameters.declaration import Parameter
from sequela.parameters.values import Values
from sequela.study.study import Study
from sequela_app.window.state.draft import Draft, Scope


@dataclass(frozen=True)
class _Step:
    draft: Draft
    label: str
    scope: Scope
    gesture: object = None


class Session(QObject):
    changed = Signal()

    def __init__(self, study: Study, path: Path | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.path = path
        self.kept = study.kept
        """The analyses' findings. They are no part of the history, so Undo never loses any."""
        self._has_unsaved_findings = False
        study = study.with_kept({})
        self.saved: Study | None = study
        """What closing would not lose: the file's content, or the untouched example."""
        self.scope: Scope = None
        self._steps = [_Step(Draft(study), "", None)]
        self._position = 0

    @property
    def draft(self) -> Draft:
        return self._steps[self._position].draft

    @property
    def study(self) -> Study:
        return self.draft.study

    @property
    def with_findings(self) -> Study:
        study = self.study
        study.input_hash  # noqa: B018 - worked out once, for every copy
        return study.with_kept(self.kept)

    def keep(self, after: Study, before: Study, is_worth_saving: bool = True) -> None:
        """Take in the findings that some work added. Those that came unasked are no reason to ask about saving."""
        new = {name: each for name, each in after.kept.items() if each is not before.kept.get(name)}
        if new:
            self.kept = FrozenMap({**self.kept, **new})
            self._has_unsaved_findings |= is_worth_saving
            self.changed.emit()

    @property
    def is_saved(self) -> bool:
        return self.study == self.saved and not self._has_unsaved_findings

    @property
    def is_modified(self) -> bool:
        return bool(self.draft.held) or not self.is_saved

    @property
    def values(self) -> Values:
        """As the scope has them."""
        return self.study.values_for(self.scope)

    @property
    def baseline(self) -> Values:
        return self.draft.baseline(self.scope)

    @property
    def name(self) -> str:
        return self.path.name if self.path else self.study.title

    @property
    def stem(self) -> str:
        """What the names of files that are made from it begin with."""
        return self.path.stem if self.path else self.study.title

    def changed_keys(self, scope: Scope) -> list[str]:
        return self.draft.changed_keys[scope]

    def is_used(self, parameter: Parameter) -> bool:
        names = self.study.strategy_names if self.scope is None else (self.scope,)
        return any(parameter.is_used(self.study.values_for(name)) for name in names)

    def set_scope(self, scope: Scope) -> None:
        if scope != self.scope:
            self.scope = scope
            self.changed.emit()

    def edit(self, changes: Mapping[str, object], label: str, gesture: object = None) -> None:
        """Change inputs within the scope. Successive edits of one gesture, such as a drag, are undone as one."""
        self.push(self.draft.edited(self.scope, changes), label, gesture)

    def reset(self, scope: Scope, keys: Sequence[str]) -> None:
        self.push(self.draft.reset(scope, keys), f"reset of {self.study.inputs[keys[0]].label}")

    def set_source(self, key: str, source: str) -> None:
        self.apply(self.study.with_source(key, source), f"source of {self.study.inputs[key].label}")

    def apply(self, study: Study, label: str, renamed: Mapping[Scope, Scope] | None = None) -> None:
        """Replace the study, as one undoable step."""
        self.scope = (renamed or {}).get(self.scope, self.scope)
        self.push(self.draft.with_study(study, renamed), label)

    def push(self, draft: Draft, label: str, gesture: object = None) -> None:
        if draft != self.draft:
            continues = gesture is not None and gesture is self._steps[self._position].gesture
            self._position += not continues
            self._steps[self._position :] = [_Step(draft, label, self.scope, gesture)]
        self._show(self.scope)

    @property
    def undo_label(self) -> str:
        return self._steps[self._position].label

    @property
    def redo_label(self) -> str:
        return self._steps[self._position + 1].label if self._position + 1 < len(self._steps) else ""

    def study_before(self, label: str) -> Study | None:
        """As it was before the latest step with this label."""
        steps = pairwise(self._steps[self._position :: -1])
        return next((earlier.draft.study for later, earlier in steps if later.label == label), None)

    def undo(self) -> None:
        if self.undo_label:
            self._position -= 1
            self._show(self._steps[self._position + 1].scope)

    def redo(self) -> None:
        if self.redo_label:
            self._position += 1
            self._show(self._steps[self._position].scope)

    def save(self, path: Path) -> None:
        pruned(self.with_findings).save(path)
        self._has_unsaved_findings = False
        self.path, self.saved = path, self.study
        self.changed.emit()

    def _show(self, scope: Scope) -> None:
        self.scope = scope if scope in self.study.strategy_names else None
        self.changed.emit()
