"""How one definition differs from another, in words."""

from collections import Counter
from collections.abc import Iterator, Mapping

from sequela.documents.workbook.changes import Change
from sequela.documents.workbook.own import sheets
from sequela.documents.workbook.own.sheets import ModelSheet, Row, rows_of, shown
from sequela.parameters.text import number_text
from sequela.study.own.definition import Definition
from sequela.study.own.parts import Declared

_ABSENT, _PRESENT = "(none)", "present"
Difference = tuple[str, str, str, str]
"""What differs, how it was, how it is, and its address as a Problem has it."""


def model_changes(old: Definition, new: Definition, places: Mapping[str, str]) -> list[Change]:
    """It is empty only if they are equal. `places` has where each address was read."""
    found = [each for sheet in sheets.SHEETS for each in _of_sheet(sheet, old, new)]
    found += _of_inputs(old, new)
    if old.joint != new.joint:
        before, after = ("; ".join(f"{', '.join(b.names)}: {b.covariance}" for b in each.joint) for each in (old, new))
        found.append(("Covariances", before or _ABSENT, after or _ABSENT, ""))
    if not found and old != new:
        found.append(("The model's order, or its inputs' defaults", "as they were", "changed", ""))
    return [Change(what, before, after, places.get(address, "")) for what, before, after, address in found]


def _keyed(definition: Definition, sheet: ModelSheet) -> dict[tuple[object, ...], Row]:
    seen: Counter[tuple[object, ...]] = Counter()
    rows = {}
    for row in rows_of(definition, sheet):
        seen[key := tuple(row[name] for name in sheet.naming)] += 1
        rows[*key, seen[key]] = row
    return rows


def _came_or_went(what: str, content: str, is_new: bool, address: str) -> Difference:
    return (what, _ABSENT, content.replace(_PRESENT, "added"), address) if is_new else (what, content, "removed", "")


def _of_sheet(sheet: ModelSheet, old: Definition, new: Definition) -> Iterator[Difference]:
    before, after = _keyed(old, sheet), _keyed(new, sheet)
    for key, row in {**before, **after}.items():
        node_id = row.get("id") or row.get("node")
        address = f"name:{row['name'].lower()}" if not node_id else f"node:{node_id}" if "id" in row else ""
        title = (new if key in after else old).place(node_id) if node_id else row["name"]
        title = f"{sheet.title}: {title}" + f", {row.get('outcome')}" * (sheet is sheets.REWARDS)
        if key not in before or key not in after:
            yield _came_or_went(title, row.get("amount") or row.get("formula") or _PRESENT, key in after, address)
            continue
        for name, cells in sheet.columns.items():
            if before[key].get(name) != row.get(name):
                was, now = (_text(shown(cells, each.get(name))) for each in (before[key], row))
                yield f"{title}, {cells.heading.lower()}", was, now, address


def _of_inputs(old: Definition, new: Definition) -> Iterator[Difference]:
    for key, item in {**old.named, **new.named}.items():
        was, now = (each if isinstance(each := one.named.get(key), Declared) else None for one in (old, new))
        if (was is None) != (now is None):
            content = _text(getattr(now or was, "value", _PRESENT))
            yield _came_or_went(f"Input {item.name}", content, now is not None, f"name:{key}")
        for name in ("label", "unit") if hasattr(was, "value") and hasattr(now, "value") else ():
            if getattr(was, name) != getattr(now, name):
                yield f"Input {item.name}, {name}", getattr(was, name), getattr(now, name), f"name:{key}"


def _text(content: object) -> str:
    return number_text(content) if isinstance(content, float) else str(content or _ABSENT)
