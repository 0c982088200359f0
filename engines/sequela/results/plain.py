"""Findings as JSON data, and back. Reading builds only the classes that it is given, and runs nothing from the data."""

import base64
import math
from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from sequela.results import figures, findings

_PARTS_OF_FINDINGS = [each for module in (figures, findings) for each in vars(module).values() if is_dataclass(each)]
_DOUBLES = "<f8"


def to_plain(item: Any) -> Any:
    """What JSON lacks becomes an object whose one name says what it is."""
    if isinstance(item, np.generic):
        item = item.item()
    if isinstance(item, float):
        return item if math.isfinite(item) else {"float": str(item)}
    if item is None or isinstance(item, str | int):
        return item
    if isinstance(item, np.ndarray):
        return {"array": [list(item.shape), base64.b64encode(item.astype(_DOUBLES).tobytes()).decode()]}
    if isinstance(item, Mapping):
        return {"dict": [[to_plain(key), to_plain(each)] for key, each in item.items()]}
    if is_dataclass(item):
        return {type(item).__name__: {each.name: to_plain(getattr(item, each.name)) for each in fields(item)}}
    entries = [to_plain(each) for each in item]
    return {"tuple": entries} if isinstance(item, tuple) else entries


def from_plain(data: Any, classes: Sequence[Any] = _PARTS_OF_FINDINGS) -> Any:
    """Raises ValueError, TypeError or KeyError if it is not what `to_plain` gives."""
    if isinstance(data, list):
        return [from_plain(each, classes) for each in data]
    if not isinstance(data, dict):
        return data
    ((kind, content),) = data.items()
    match kind:
        case "float":
            return float(content)
        case "array":
            return np.frombuffer(base64.b64decode(content[1]), _DOUBLES).reshape(content[0])
        case "dict":
            return dict(from_plain(content, classes))
        case "tuple":
            return tuple(from_plain(content, classes))
    build = {each.__name__: each for each in classes}[kind]
    return build(**{name: from_plain(each, classes) for name, each in {**content}.items()})
