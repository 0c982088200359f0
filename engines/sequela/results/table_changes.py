"""How a table has changed from an earlier one of its kind."""

from collections import Counter
from dataclasses import replace

from sequela.results.findings import Column, DataTable, Entry


def has_amounts(table: DataTable) -> bool:
    return not all(_names_row(*each) for each in enumerate(table.columns))


def _names_row(position: int, column: Column) -> bool:
    return position == 0 or column.style in ("text", "plain")


def _by_row(table: DataTable) -> dict[object, dict[str, Entry]]:
    """Rows are known by their words and years, and then by their order."""
    seen: Counter[object] = Counter()
    rows: dict[object, dict[str, Entry]] = {}
    for row in table.rows:
        name = tuple(entry for position, entry in enumerate(row) if _names_row(position, table.columns[position]))
        seen[name] += 1
        rows[name, seen[name]] = {column.key: entry for column, entry in zip(table.columns, row, strict=True)}
    return rows


def changes_table(table: DataTable, old: DataTable, heading: str) -> DataTable:
    def change(position: int, column: Column, now: Entry, before: Entry) -> Entry:
        if _names_row(position, column):
            return now
        if isinstance(now, str) or isinstance(before, str):
            return "Same" if now == before else f"Was {column.text(before)}"
        return None if now is None or before is None else now - before

    earlier = _by_row(old)
    rows = [
        [change(at, each, row[each.key], earlier.get(name, {}).get(each.key)) for at, each in enumerate(table.columns)]
        for name, row in _by_row(table).items()
    ]
    return replace(table, key=f"{table.key}_change", title=f"{heading}: {table.title}", rows=rows)
