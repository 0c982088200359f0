"""Brings into a study only what was changed in a workbook since its export, and any chosen part of that."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from sequela.base.errors import InputError
from sequela.base.frozen import FrozenMap
from sequela.documents.workbook import layout
from sequela.documents.workbook.changes import DEFINITION, VALUE, Change, Differences, Part
from sequela.documents.workbook.exported import STAND_IN, fingerprint
from sequela.documents.workbook.layout import Owner
from sequela.documents.workbook.reading.gathered import changes_by_name
from sequela.parameters.address import split_address, split_owner
from sequela.parameters.values import Value, Values
from sequela.study.building import with_definition
from sequela.study.own.definition import Definition
from sequela.study.strategy import Strategy
from sequela.study.study import Study
from sequela.tabular.cells import Spot

_KINDS = (layout.STRATEGY, layout.SCENARIO)
_MAPS = ("sources", "own_uncertainty", "analyses", "datasets")


class Merge:
    """Of the study as it is now (`mine`), as the file has it (`theirs`), and as it was exported (`base`).

    Each change belongs to a unit that is taken or left whole: a cost with its price year, a table whose bands changed,
    or a strategy that was added or removed.
    """

    def __init__(self, mine: Study, theirs: Study, base: Study, fingerprints: Mapping[str, str] | None = None) -> None:
        self.original, self._fingerprints, self._is_two_way = mine, fingerprints, base is mine
        self._model_is_theirs = theirs.definition != base.definition
        self._model_is_in_conflict = self._model_is_theirs and mine.definition not in (
            base.definition,
            theirs.definition,
        )
        self._given = mine, theirs, base
        self.mine, self.theirs, self.base = self._on_one_model(self._model_is_theirs)

    def changes(self, spots: Mapping[tuple[Owner, str], Spot], of_the_model: Collection[Change]) -> list[Change]:
        """Those made in the file that the study does not have yet."""
        changes = []
        if self._model_is_theirs and self.original.definition != self.theirs.definition:
            changes += [replace(each, is_conflict=self._model_is_in_conflict) for each in of_the_model]
        exported = {} if self._is_two_way else {each.part: each.old for each in Differences(self.base, self.theirs, {})}
        for change in Differences(self.mine, self.theirs, spots):
            unit = self._unit(change.part)
            if self._is_two_way or self._is_changed(self.theirs, unit):
                # A source goes with the value that it is the source of.
                value = self._unit((VALUE, change.address)) if unit[0] == "sources" else unit
                is_conflict = self._is_conflict(unit) or self._is_conflict(value)
                # An input that only their model has cannot come in without it.
                is_conflict |= self._model_is_in_conflict and _key_of(change) not in ("", *self.original.inputs)
                was = exported.get(change.part, change.new) if is_conflict else ""
                changes.append(replace(change, part=unit, is_conflict=is_conflict, exported=was))
        return changes

    def later_edits(self) -> Iterator[Change]:
        """What was changed in the study since the export, and not in the file."""
        if not self._is_two_way:
            if self.original.definition != self._given[2].definition and not self._model_is_theirs:
                yield Change("The model's structure", "", "", "")
            for change in Differences(self.theirs, self.mine, {}):
                if not self._is_changed(self.theirs, self._unit(change.part)):
                    yield change

    def homeless(self) -> Iterator[Change]:
        """The file's changes to inputs that the study's own model has since renamed, removed or reshaped."""
        mine, theirs, base = self._given
        if mine.definition != base.definition and not self._model_is_theirs:
            for change in Differences(base, theirs, {}):
                if (key := _key_of(change)) and self.theirs.values.get(key) != theirs.values[key]:
                    yield change

    def study_with(self, units: Collection[Part]) -> Study:
        """Raises InputError if they do not make a valid study together."""
        if not units:
            return self.original
        mine, theirs, _ = self._on_one_model(DEFINITION in units)
        fields: dict[str, Any] = {name: dict(getattr(mine, name)) for name in _MAPS}
        lists = {kind: changes_by_name(mine, kind) for kind in _KINDS}
        uncertainty = {key: mine.uncertainty_of(key) for key in mine.inputs}
        values: dict[str, Value] = {}
        for unit in (each for each in units if each != DEFINITION):
            kind, name = unit[0], unit[-1]
            if kind == VALUE and split_address(name)[0] in mine.inputs:
                year = mine.inputs.find(name).price_year_key
                values |= {each: theirs.value(each) for each in (name, year) if each}
            elif kind == "uncertainty" and name in mine.inputs:
                uncertainty[name] = theirs.uncertainty_of(name)
            elif kind in _MAPS:
                fields[kind] = _with(fields[kind], getattr(theirs, kind), [name])
            elif kind in _KINDS:
                lists[kind] = _with_unit(lists[kind], changes_by_name(theirs, kind), unit)
            elif len(unit) == 1:
                fields |= {kind: getattr(theirs, kind)} | ({"inputs": theirs.inputs} if kind == "example" else {})
        for kind, own in lists.items():
            order, kept = list(changes_by_name(theirs, kind)), list(changes_by_name(mine, kind))
            is_alike = [name for name in kept if name in order] == [name for name in order if name in kept]
            if ("order", kind) in units or (is_alike and set(own) <= set(order)):
                lists[kind] = {name: own[name] for name in (*order, *own) if name in own}
        inputs = fields.get("inputs", mine.inputs)
        spelled_out = {
            key for key, each in mine.uncertainty.items() if uncertainty[key] == each and inputs is mine.inputs
        }
        return replace(
            mine,
            **fields | {name: FrozenMap(fields[name]) for name in _MAPS},
            values=inputs.apply(mine.values, values)[0],
            strategies=tuple(Strategy(name, changes) for name, changes in lists[layout.STRATEGY].items()),
            scenarios=FrozenMap(lists[layout.SCENARIO]),
            uncertainty=FrozenMap(
                {
                    key: each
                    for key, each in uncertainty.items()
                    if each != inputs[key].uncertainty or key in spelled_out
                }
            ),
        )

    def _on_one_model(self, is_theirs: bool) -> tuple[Study, Study, Study]:
        """A user's own model decides which inputs there are, so all three must have the same."""
        definition = self._given[is_theirs].definition
        moved = with_definition if self._is_two_way else _with_own_inputs
        mine, theirs, base = (
            moved(each, definition) if definition and each.definition != definition else each for each in self._given
        )
        return mine, theirs, base

    def _unit(self, part: Part) -> Part:
        studies = self.mine, self.theirs, self.base
        if part[0] in _KINDS and not all(part[1] in changes_by_name(each, part[0]) for each in studies):
            return part[:2]
        if part[0] != VALUE:
            return part
        parameter = self.mine.inputs.find(part[1])
        key, year = parameter.price_year_of or parameter.key, parameter.price_year_key
        shapes = {getattr(each.values[key], "axes", ()) for each in studies}
        is_whole = (
            parameter.adds_to_one or len(shapes) > 1 or (year and len({each.values[year] for each in studies}) > 1)
        )
        return (VALUE, key) if is_whole or parameter.price_year_of else part

    def _is_changed(self, study: Study, unit: Part) -> bool:
        if unit[0] == "datasets" and self._fingerprints is not None:
            # A data set that the file lacks was left as the study has it.
            dataset = study.datasets.get(unit[1])
            return (
                dataset is not None and dataset != STAND_IN and fingerprint(dataset) != self._fingerprints.get(unit[1])
            )
        return bool(self._content(study, unit) != self._content(self.base, unit))

    def _is_conflict(self, unit: Part) -> bool:
        is_both = not self._is_two_way and self._is_changed(self.mine, unit) and self._is_changed(self.theirs, unit)
        return is_both and self._content(self.mine, unit) != self._content(self.theirs, unit)

    def _content(self, study: Study, unit: Part) -> object:
        kind, name = unit[0], unit[-1]
        if kind == VALUE:
            year = study.inputs.find(name).price_year_key
            return study.value(name), year and study.values[year]
        if kind == "uncertainty":
            return study.uncertainty_of(name)
        if kind == "order":
            others = [changes_by_name(each, name) for each in (self.mine, self.theirs, self.base)]
            return [each for each in changes_by_name(study, name) if all(each in other for other in others)]
        if kind in _KINDS:
            changes = changes_by_name(study, kind).get(unit[1])
            return changes if changes is None or len(unit) == 2 else (name in changes, changes.get(name))
        if kind == "own_uncertainty":
            return study.own_uncertainty.get(name, "as shared")
        return getattr(study, kind).get(name) if kind in _MAPS else getattr(study, kind)


def _key_of(change: Change) -> str:
    return split_address(split_owner(change.address)[0])[0] if change.address else ""


def _with_own_inputs(study: Study, definition: Definition) -> Study:
    """The editor puts a new value or distribution into the definition, where it would hide the other side's."""
    new = with_definition(study, definition)
    joint = {
        name.lower() for each in (study.definition, definition) if each for own in each.joint for name in own.names
    }
    for key in (key for key in study.inputs if key in new.inputs and study.inputs[key].unit == new.inputs[key].unit):
        with suppress(InputError):
            if new.values[key] != study.values[key]:
                new = new.with_values({key: study.values[key]})
            if new.uncertainty_of(key) != study.uncertainty_of(key) and key not in joint:
                new = new.with_uncertainty(key, study.uncertainty_of(key))
    return new


def _with(own: Mapping[str, Any], other: Mapping[str, Any], names: Collection[str]) -> dict[str, Any]:
    """With these entries as the other has them, or lacks them."""
    both = {**own, **{name: other[name] for name in names if name in other}}
    return {name: each for name, each in both.items() if name in other or name not in names}


def _with_unit(own: dict[str, Values], other: dict[str, Values], unit: Part) -> dict[str, Values]:
    name = unit[1]
    if len(unit) == 2 or name not in own or name not in other:
        return _with(own, other, [name])
    return own | {name: Values(_with(own[name], other[name], unit[2:]))}
