"""How an imported study differs from the open one, in words."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass

from sequela.documents.workbook import layout
from sequela.documents.workbook.layout import Owner
from sequela.documents.workbook.reading.gathered import DATASET, SOURCE, UNCERTAINTY, changes_by_name
from sequela.parameters.address import cell_address, owned, split_address, split_owner
from sequela.parameters.declaration import Parameter
from sequela.parameters.table import Table
from sequela.parameters.text import number_text
from sequela.parameters.uncertainty import Uncertainty
from sequela.parameters.values import Value, Values
from sequela.study.dataset import Dataset
from sequela.study.study import Study
from sequela.tabular.cells import Spot

_ABSENT, _AS_SHARED = "(none)", "(as shared)"


@dataclass(frozen=True)
class Change:
    input: str
    """Its label, with the table's cell and the strategy or scenario if there is one."""
    old: str
    new: str
    cell: str
    """Where the new value is in the file; empty for something removed, or kept in no cell."""
    address: str = ""
    """The key or table cell; empty for what is no input, such as the title."""


class Differences:
    def __init__(self, old: Study, new: Study, spots: Mapping[tuple[Owner, str], Spot]) -> None:
        self._old, self._new, self._spots = old, new, spots

    def __iter__(self) -> Iterator[Change]:
        old, new = self._old, self._new
        for label, before, after in (
            (layout.TITLE, old.title, new.title),
            (layout.AUTHOR_NOTES, old.author_notes, new.author_notes),
            ("Example that supplies the defaults", old.example, new.example),
            (layout.COMPARATOR, old.comparator, new.comparator),
        ):
            if before != after:
                yield Change(label, before, after, self._place(layout.SHARED, label))
        for key, parameter in new.inputs.items():
            yield from self._of_value(layout.SHARED, parameter, key, old.values[key], new.values[key])
            if old.uncertainty_of(key) != new.uncertainty_of(key):
                before, after = _uncertainty_text(old.uncertainty_of(key)), _uncertainty_text(new.uncertainty_of(key))
                yield Change(f"{parameter.label}: uncertainty", before, after, self._place(UNCERTAINTY, key), key)
            if old.sources.get(key) != new.sources.get(key):
                before, after = old.sources.get(key, _ABSENT), new.sources.get(key, _ABSENT)
                yield Change(f"{parameter.label}: source", before, after, self._place(SOURCE, key), key)
        for name in {**old.own_uncertainty, **new.own_uncertainty}:
            before, after = (
                _uncertainty_text(each[name]) if name in each else _AS_SHARED
                for each in (old.own_uncertainty, new.own_uncertainty)
            )
            if before != after:
                label = f"{new.inputs.described(name)[1]}: uncertainty"
                yield Change(label, before, after, self._place(UNCERTAINTY, name), name)
        for kind in (layout.STRATEGY, layout.SCENARIO):
            yield from self._of_list(kind, changes_by_name(old, kind), changes_by_name(new, kind))
        for name in {**old.analyses, **new.analyses}:
            before, after = old.analyses.get(name, _ABSENT), new.analyses.get(name, _ABSENT)
            if before != after:
                yield Change(f'Settings of the analysis "{name}"', before, after, "")
        for name in {**old.datasets, **new.datasets}:
            if old.datasets.get(name) != new.datasets.get(name):
                before, after = _dataset_text(old.datasets.get(name)), _dataset_text(new.datasets.get(name))
                yield Change(f'{DATASET} "{name}"', before, after, self._place((DATASET, name), name))

    def _of_list(self, kind: str, old: Mapping[str, Values], new: Mapping[str, Values]) -> Iterator[Change]:
        for name in {**old, **new}:
            owner = (kind, name)
            if name not in new:
                yield Change(f'{kind} "{name}"', "present", "removed", "")
                continue
            if name not in old:
                yield Change(f'{kind} "{name}"', _ABSENT, "added", self._place(owner, ""))
            before, after = old.get(name, Values()), new[name]
            for address in {**before, **after}:
                parameter = self._new.inputs.described(address)[0]
                if address in before and address in after:
                    yield from self._of_value(owner, parameter, address, before[address], after[address])
                else:
                    texts = [
                        _text(parameter, each[address]) if address in each else _AS_SHARED for each in (before, after)
                    ]
                    yield self._change(owner, parameter, address, texts[0], texts[1])
        kept_before, kept_after = [name for name in old if name in new], [name for name in new if name in old]
        if kept_before != kept_after:
            yield Change(f"{kind} order", "; ".join(kept_before), "; ".join(kept_after), "")

    def _of_value(self, owner: Owner, parameter: Parameter, address: str, old: Value, new: Value) -> Iterator[Change]:
        if old == new:
            return
        if not (isinstance(old, Table) and isinstance(new, Table)):
            yield self._change(owner, parameter, address, _text(parameter, old), _text(parameter, new))
            return
        if old.axes != new.axes:
            before, after = (f"bands {', '.join(table.axes[0].keys)}" for table in (old, new))
            yield self._change(owner, parameter, address, before, after)
            old = old.with_bands(new.axes[0].starts)
        for cell in new.cells():
            if old.array[cell] != new.array[cell]:
                before, after = number_text(old.array[cell]), number_text(new.array[cell])
                name = owned(cell_address(parameter.key, new, cell), split_owner(address)[1])
                yield self._change(owner, parameter, name, before, after, new.labels_of(cell))

    def _change(
        self, owner: Owner, parameter: Parameter, address: str, old: str, new: str, labels: tuple[str, ...] = ()
    ) -> Change:
        plain, strategy = split_owner(address)
        labels = (*(labels or split_address(plain)[1]), *filter(None, [strategy]))
        label = parameter.label + (f" ({', '.join(labels)})" if labels else "")
        whose = "" if owner == layout.SHARED else f'{owner[0]} "{owner[1]}": '
        place = self._place(owner, address) or self._place(owner, parameter.key)
        return Change(whose + label, old, new, "" if new == _AS_SHARED else place, address)

    def _place(self, owner: Owner, address: str) -> str:
        spot = self._spots.get((owner, address))
        return spot.place if spot else ""


def _text(parameter: Parameter, value: Value) -> str:
    return parameter.text(value, labels=True)


def _uncertainty_text(uncertainty: Uncertainty | None) -> str:
    if uncertainty is None:
        return layout.FIXED
    fields = asdict(uncertainty)
    spreads = [
        f"{heading.lower()} {number_text(fields[field])}"
        for field, heading in layout.SPREADS.items()
        if fields[field] is not None
    ]
    basis = ": ".join(filter(None, (uncertainty.status, uncertainty.source)))
    return f"{', '.join([uncertainty.distribution, *spreads])} ({basis})"


def _dataset_text(dataset: Dataset | None) -> str:
    return _ABSENT if dataset is None else f"{len(dataset.array):,} rows, hash {dataset.digest[:8]}"
