"""Amua's tables as look-up tables."""

from collections.abc import Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

from sequela.documents.amua import file
from sequela.documents.amua.expressions import (
    CannotCarryError,
)
from sequela.study.own.parts import Beyond, Lookup

SOURCE = "The Amua model"


def rows_of(table: Element) -> tuple[tuple[float, ...], ...]:
    what = f"table {file.text(table, 'name')}"
    rows = tuple(tuple(file.number_in(each, what) for each in file.texts(row, "item")) for row in table.findall("data"))
    if len(set(map(len, rows))) != 1 or not rows[0]:
        raise CannotCarryError("it is empty, or its rows differ in length")
    return rows


def lookup_of(name: str, table: Element) -> Lookup | None:
    """None for a table that is a distribution."""
    kind, notes = file.text(table, "type"), file.text(table, "notes")
    if kind == "Matrix":
        return matrix_table(name, rows_of(table), notes)
    if kind == "Lookup":
        rows, headers = (
            rows_of(table),
            [" ".join(each.replace('"', "").split()) for each in file.texts(table, "headers")],
        )
        if len({each.lower() for each in headers if each}) != len(headers) or len(headers) != len(rows[0]):
            headers = ["Index", *(f"Column {position}" for position in range(1, len(rows[0])))]
        lookup = Lookup(name, tuple(headers), rows, source=SOURCE, notes=notes)
        return _with_method(lookup, table)
    return None


def matrix_table(name: str, rows: Sequence[Sequence[float]], notes: str) -> Lookup:
    columns = ("Row", *(f"Column {position}" for position in range(len(rows[0]))))
    indexed = tuple((float(position), *row) for position, row in enumerate(rows))
    return Lookup(name, columns, indexed, between="exact", above="refuse", source=SOURCE, notes=notes)


def _with_method(lookup: Lookup, table: Element) -> Lookup:
    method, beyond = file.text(table, "lookupMethod"), file.text(table, "extrapolate")
    if method != "Interpolate":
        return replace(lookup, between="exact", above="refuse") if method == "Exact" else lookup
    is_spline = file.text(table, "interpolate") == "Cubic Splines"
    if is_spline and file.text(table, "boundary") != "Natural":
        raise CannotCarryError(f"its spline is {file.text(table, 'boundary')}, not Natural")
    below: Beyond = "extend" if beyond in ("Yes", "Left only") else "hold"
    above: Beyond = "extend" if beyond in ("Yes", "Right only") else "hold"
    return replace(lookup, between="spline" if is_spline else "linear", below=below, above=above)
