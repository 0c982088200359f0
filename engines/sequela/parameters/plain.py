"""Values as plain JSON data, in the form that `Schema.apply` takes back."""

from collections.abc import Mapping

from sequela.parameters.table import Table
from sequela.parameters.values import Value


def plain_value(value: Value) -> object:
    if isinstance(value, Table):
        bands = {"bands": list(value.axes[0].starts)} if value.axes[0].is_banded else {}
        return {**bands, "values": value.array.tolist()}
    return list(value) if isinstance(value, tuple) else value


def plain_values(values: Mapping[str, Value]) -> dict[str, object]:
    return {address: plain_value(value) for address, value in values.items()}
