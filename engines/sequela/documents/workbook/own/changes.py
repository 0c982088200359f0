"""How one definition differs from another, in words."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from sequela.documents.workbook.own import sheets
from sequela.documents.workbook.own.sheets import ModelSheet, Row, rows_of, shown
from sequela.parameters.text import number_text
from sequela.study.own.definition import Definition
from sequela.study.own.parts import Declared

_ABSENT = "(none)"


@dataclass(frozen=True)
class ModelChange:
    what: str
    old: str
    new: str
    address: str = ""
    """As a Problem has it, with a name in lower case."""


def model_changes(old: Definition, new: Definition) -> list[ModelChange]:
    """It is empty only if they are equal."""
    changes = [change for sheet in sheets.SHEETS for change in _of_sheet(sheet, old, new)]
    changes += _of_inputs(old, new)
    if old.joint != new.joint:
        before, after = ("; ".join(f"{', '.join(b.names)}: {b.covariance}" for b in each.joint) for each in (old, new))
        changes.append(ModelChange("Covariances", before or _ABSENT, after or _ABSENT))
    return changes or [ModelChange("The model's order or details", "as they were", "changed")] * (old != new)


def _keyed(definition: Definition, sheet: ModelSheet) -> dict[tuple[object, ...], Row]:
    seen: Counter[tuple[object, ...]] = Counter()
    rows = {}
    for row in rows_of(definition, sheet):
        seen[key := tuple(row[name] for name in sheet.naming)] += 1
        rows[*key, seen[key]] = row
    return rows


def _of_sheet(sheet: ModelSheet, old: Definition, new: Definition) -> Iterator[ModelChange]:
    before, after = _keyed(old, sheet), _keyed(new, sheet)
    for key, row in {**before, **after}.items():
        node_id = row.get("id") or row.get("node")
        address = f"node:{node_id}" if node_id else f"name:{row['name'].lower()}"
        title = (new if key in after else old).place(node_id) if node_id else row["name"]
        title = f"{sheet.title}: {title}" + f", {row.get('outcome')}" * (sheet is sheets.REWARDS)
        if key not in before or key not in after:
            content = row.get("amount") or row.get("formula") or "present"
            yield ModelChange(title, *((_ABSENT, content) if key in after else (content, "removed")), address)  # type: ignore[call-arg]
            continue
        for name, cells in sheet.columns.items():
            if before[key].get(name) != row.get(name):
                was, now = (_text(shown(cells, each.get(name))) for each in (before[key], row))
                yield ModelChange(f"{title}, {cells.heading.lower()}", was, now, address)


def _of_inputs(old: Definition, new: Definition) -> Iterator[ModelChange]:
    for key, item in {**old.named, **new.named}.items():
        was, now = (each if isinstance(each := one.named.get(key), Declared) else None for one in (old, new))
        if (was is None) != (now is None):
            value = _text(getattr(item, "value", "present"))
            yield ModelChange(f"Input {item.name}", *((_ABSENT, value) if now else (value, "removed")), f"name:{key}")  # type: ignore[call-arg]
        elif was and now:
            for name in ("label", "unit")[: 1 + hasattr(was, "value")]:
                if getattr(was, name) != getattr(now, name, None):
                    yield ModelChange(
                        f"Input {item.name}, {name}", getattr(was, name), getattr(now, name, ""), f"name:{key}"
                    )


def _text(content: object) -> str:
    return number_text(content) if isinstance(content, float) else str(content or _ABSENT)
