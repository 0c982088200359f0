"""How an imported study differs from the open one, in words."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace

from sequela.documents.workbook import layout
from sequela.documents.workbook.layout import Owner
from sequela.documents.workbook.reading.gathered import DATASET, SOURCE, UNCERTAINTY, changes_by_name
from sequela.parameters.address import cell_address, owned, split_address, split_owner
from sequela.parameters.declaration import Parameter
from sequela.parameters.table import Table
from sequela.parameters.text import number_text, read_number
from sequela.parameters.uncertainty import Uncertainty
from sequela.parameters.values import Value, Values
from sequela.study.dataset import Dataset
from sequela.study.study import Study
from sequela.tabular.cells import Spot

_ABSENT, _AS_SHARED = "(none)", "(as shared)"

Part = tuple[str, ...]
"""Of a study: the name of one of its fields, VALUE, "order" or a kind of owner, and then which."""
VALUE, DEFINITION = "value", ("definition",)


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
    price_years: tuple[int, int] | None = field(default=None, compare=False)
    """For a cost, the old and the new one's."""
    is_conflict: bool = False
    """Whether the study has changed it too, since the workbook was exported."""
    exported: str = ""
    """In a conflict, what it was then."""
    part: Part = field(default=DEFINITION, compare=False)

    @property
    def shown(self) -> tuple[str, str]:
        """The old and the new, with any price year."""
        old, new = (
            f"{text} ({year} prices)" if year and read_number(text) else text
            for text, year in zip((self.old, self.new), self.price_years or (0, 0), strict=True)
        )
        return old, new


class Differences:
    def __init__(self, old: Study, new: Study, spots: Mapping[tuple[Owner, str], Spot]) -> None:
        self._old, self._new, self._spots = old, new, spots

    def __iter__(self) -> Iterator[Change]:
        old, new = self._old, self._new
        for name, label, before, after in (
            ("title", layout.TITLE, old.title, new.title),
            ("author_notes", layout.AUTHOR_NOTES, old.author_notes, new.author_notes),
            ("example", "Example that supplies the defaults", old.example, new.example),
            ("comparator", layout.COMPARATOR, old.comparator, new.comparator),
        ):
            if before != after:
                yield Change(label, before, after, self._place(layout.SHARED, label), part=(name,))
        for key, parameter in new.inputs.items():
            yield from self._of_value(layout.SHARED, parameter, key, old.values[key], new.values[key])
            if old.uncertainty_of(key) != new.uncertainty_of(key):
                before, after = _uncertainty_text(old.uncertainty_of(key)), _uncertainty_text(new.uncertainty_of(key))
                yield Change(
                    f"{parameter.label}: uncertainty",
                    before,
                    after,
                    self._place(UNCERTAINTY, key),
                    key,
                    part=("uncertainty", key),
                )
            if old.sources.get(key) != new.sources.get(key):
                before, after = old.sources.get(key, _ABSENT), new.sources.get(key, _ABSENT)
                yield Change(
                    f"{parameter.label}: source", before, after, self._place(SOURCE, key), key, part=("sources", key)
                )
        for name in {**old.own_uncertainty, **new.own_uncertainty}:
            before, after = (
                _uncertainty_text(each[name]) if name in each else _AS_SHARED
                for each in (old.own_uncertainty, new.own_uncertainty)
            )
            if before != after:
                label = f"{new.inputs.described(name)[1]}: uncertainty"
                yield Change(label, before, after, self._place(UNCERTAINTY, name), name, part=("own_uncertainty", name))
        for kind in (layout.STRATEGY, layout.SCENARIO):
            yield from self._of_list(kind, changes_by_name(old, kind), changes_by_name(new, kind))
        for name in {**old.analyses, **new.analyses}:
            before, after = old.analyses.get(name, _ABSENT), new.analyses.get(name, _ABSENT)
            if before != after:
                yield Change(f'Settings of the analysis "{name}"', before, after, "", part=("analyses", name))
        for name in {**old.datasets, **new.datasets}:
            if old.datasets.get(name) != new.datasets.get(name):
                before, after = _dataset_text(old.datasets.get(name)), _dataset_text(new.datasets.get(name))
                yield Change(
                    f'{DATASET} "{name}"', before, after, self._place((DATASET, name), name), part=("datasets", name)
                )

    def _of_list(self, kind: str, old: Mapping[str, Values], new: Mapping[str, Values]) -> Iterator[Change]:
        for name in {**old, **new}:
            owner = (kind, name)
            if name not in new:
                yield Change(f'{kind} "{name}"', "present", "removed", "", part=owner)
                continue
            if name not in old:
                yield Change(f'{kind} "{name}"', _ABSENT, "added", self._place(owner, ""), part=owner)
            before, after = old.get(name, Values()), new[name]
            for address in {**before, **after}:
                parameter = self._new.inputs.described(address)[0]
                if address in before and address in after:
                    changes = self._of_value(owner, parameter, address, before[address], after[address])
                    yield from (replace(each, part=(*owner, address)) for each in changes)
                else:
                    texts = [
                        _text(parameter, each[address]) if address in each else _AS_SHARED for each in (before, after)
                    ]
                    yield self._change(owner, parameter, address, texts[0], texts[1])
        kept_before, kept_after = [name for name in old if name in new], [name for name in new if name in old]
        if kept_before != kept_after:
            yield Change(f"{kind} order", "; ".join(kept_before), "; ".join(kept_after), "", part=("order", kind))

    def _of_value(self, owner: Owner, parameter: Parameter, address: str, old: Value, new: Value) -> Iterator[Change]:
        if old == new:
            return
        if not (isinstance(old, Table) and isinstance(new, Table)):
            yield self._change(owner, parameter, address, _text(parameter, old), _text(parameter, new))
            return
        if old.axes != new.axes:
            before, after = (_bands_text(table.axes[0].keys) for table in (old, new))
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
        part = (VALUE, address) if owner == layout.SHARED else (*owner, address)
        return Change(
            whose + label,
            old,
            new,
            "" if new == _AS_SHARED else place,
            address,
            self._years(owner, parameter),
            part=part,
        )

    def _years(self, owner: Owner, parameter: Parameter) -> tuple[int, int] | None:
        if not (key := parameter.price_year_key):
            return None
        old, new = (
            (changes_by_name(each, owner[0]).get(owner[1], Values()) if owner[0] else Values()).get(
                key, each.values[key]
            )
            for each in (self._old, self._new)
        )
        return (old, new) if isinstance(old, int) and isinstance(new, int) else None

    def _place(self, owner: Owner, address: str) -> str:
        spot = self._spots.get((owner, address))
        return spot.place if spot else ""


def _bands_text(keys: tuple[str, ...]) -> str:
    return f"bands {', '.join(keys if len(keys) <= 24 else (*keys[:3], '...', *keys[-3:]))}"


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
