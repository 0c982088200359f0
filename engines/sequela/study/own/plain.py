"""A definition as plain data, for study files and examples. Whatever is at its default is left out."""

import math
from dataclasses import MISSING, fields, is_dataclass, replace
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, get_args, get_origin, get_type_hints

from sequela.base.errors import InputError, Problem
from sequela.study.own.definition import Definition

_NO_EFFECT_ON_RESULTS = {"x", "y", "notes", "label", "group", "source", "status"}
_HELD_BY_THE_STUDY = {"value", "uncertainty"}


def plain(item: Any, leaving_out: frozenset[str] = frozenset()) -> Any:
    if is_dataclass(item):
        given = (each for each in fields(item) if getattr(item, each.name) != each.default)
        return {
            each.name: plain(getattr(item, each.name), leaving_out) for each in given if each.name not in leaving_out
        }
    if isinstance(item, tuple):
        return [plain(each, leaving_out) for each in item]
    return float(item) if type(item) is int else item


def essence(definition: Definition) -> Any:
    """All that decides results, besides the study's values and distributions. Nodes are known by their places."""
    nodes = [node for top in definition.children("") for node in definition.below(top.id)]
    places = {"": "", **{node.id: str(place) for place, node in enumerate(nodes)}}
    numbered = tuple(replace(node, id=places[node.id], parent=places[node.parent]) for node in nodes)
    return plain(replace(definition, nodes=numbered), frozenset(_NO_EFFECT_ON_RESULTS | _HELD_BY_THE_STUDY))


def definition_from(data: object) -> Definition:
    definition: Definition = _read(Definition, data, "The model")
    return definition


def _read(kind: Any, data: Any, place: str) -> Any:
    options = get_args(kind)
    if get_origin(kind) is UnionType:
        return None if data is None else _read(next(each for each in options if each is not NoneType), data, place)
    if isinstance(kind, type) and is_dataclass(kind) and isinstance(data, dict):
        hints = _hints(kind)
        needed = {each.name for each in fields(kind) if each.default is MISSING}
        if needed <= set(data) <= set(hints):
            return kind(**{name: _read(hints[name], each, f"{place}, {name}") for name, each in data.items()})
    elif get_origin(kind) is tuple and isinstance(data, list):
        return tuple(_read(options[0], each, f"{place} {number}") for number, each in enumerate(data, 1))
    elif kind is float and type(data) in (int, float) and abs(data) < 1e308 and math.isfinite(data):
        return float(data)
    elif (get_origin(kind) is Literal and data in options) or (kind in (str, bool) and type(data) is kind):
        return data
    raise InputError(Problem(place, "it is not in the form that Sequela writes", "Open a backup of the file."))


@cache
def _hints(kind: type) -> dict[str, Any]:
    return get_type_hints(kind)
