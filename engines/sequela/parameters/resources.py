"""Reads declarations from the plain-text files in `sequela_resources`; docs/architecture.md gives their form."""

import csv
import json
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from importlib.resources import files
from itertools import product
from string import Template
from typing import Any

import numpy as np

from sequela.parameters.axes import Axis, Option
from sequela.parameters.declaration import Condition, Earlier, Kind, Parameter, Style, Unit
from sequela.parameters.schema import Schema
from sequela.parameters.table import Table
from sequela.parameters.uncertainty import STATUSES, Uncertainty
from sequela.parameters.validation import checked

Fields = Mapping[str, Any]
_NO_UNIT = Unit("", Style.PLAIN, 0, 0)
_INHERITED = {"tab", "page", "source", "status", "unit", "rows", "columns", "uncertainty"}
_INHERITED |= {"price_year", "price_year_assumed", "none_means", "earlier", "per_strategy", "costs_only", "is_rule"}
_OWN = {"key", "label", "help", "value", "table", "file", "options", "range", "used_when", "used_when_either"}
_STRATEGY_TABS = ("Interventions", "What if")
_HEALTH_TABS = ("Disease parameters", "Cohorts", "Interventions", "Utilities")
_SWITCHES = {"whole", "adds_to_one", "shared_only"}


def read_text(path: str) -> str:
    return files("sequela_resources").joinpath(path).read_text(encoding="utf-8")


def read_toml(path: str) -> dict[str, Any]:
    return tomllib.loads(read_text(path))


@cache
def load_schema(folder: str) -> Schema:
    """The inputs that a model's `model.toml` lists."""
    manifest = read_toml(f"{folder}/model.toml")
    axes = {
        name: Axis(name, fields["label"], _options(fields.get("categories", {})), (), fields.get("single_years", False))
        for name, fields in manifest.get("axes", {}).items()
    }
    units = {name: _unit(fields) for name, fields in (read_toml("units.toml") | manifest.get("units", {})).items()}
    parameters: dict[str, Parameter] = {}
    for entry in manifest["inputs"]:
        # A file that two models share is listed with the fields in which they differ, such as its tab.
        placement = {"file": entry} if isinstance(entry, str) else entry
        path = placement["file"]
        declarations = (
            _filled(path, placement) if "defaults" in placement else _declarations(read_toml(path) | placement)
        )
        for fields in declarations:
            for parameter in _parameters(fields, axes, units):
                if parameters.setdefault(parameter.key, parameter) is not parameter:
                    raise ValueError(f"{path} declares {parameter.key} a second time")
    return Schema(parameters)


def with_defaults(schema: Schema, entries: list[Fields]) -> Schema:
    """The same inputs with an example's own defaults, each with its source and status."""
    parameters = dict(schema)
    for fields in entries:
        parameter = parameters[fields["key"]]
        default = checked(parameter, _default(fields, parameter.axes, parameter.row_axes))
        uncertainty = Uncertainty(**fields["uncertainty"]) if "uncertainty" in fields else parameter.uncertainty
        parameters[parameter.key] = replace(
            parameter, default=default, source=fields["source"], status=_status(fields), uncertainty=uncertainty
        )
    return Schema(parameters)


def _unit(fields: Fields) -> Unit:
    return Unit(fields["label"], Style(fields.get("style", "plain")), *fields["range"])


def _options(labels: Mapping[str, str | list[str]]) -> tuple[Option, ...]:
    """An option that was renamed after a release lists its label and then the earlier one."""
    return tuple(Option(key, *([each] if isinstance(each, str) else each)) for key, each in labels.items())


def _declarations(document: Fields) -> Iterator[Fields]:
    """Each input's fields, with those that it takes from its group and its file."""
    for group in document["group"]:
        shared = {name: value for name, value in {**document, **group}.items() if name in _INHERITED}
        for own in group["input"]:
            if unknown := set(own) - _INHERITED - _OWN - _SWITCHES:
                raise ValueError(f"{own['key']} has unknown fields: {', '.join(sorted(unknown))}")
            used_when = {**document.get("used_when", {}), **group.get("used_when", {}), **own.get("used_when", {})}
            either = {**document, **group}.get("used_when_either", {})
            yield {**shared, "used_when_either": either, **own, "group": group["title"], "used_when": used_when}


def _filled(path: str, placement: Fields) -> Iterator[Fields]:
    """A template's inputs for one of several alike things, whose own file gives `$key`, `$name` and its defaults."""
    own = read_toml(placement["defaults"])
    document = json.loads(_template(path).safe_substitute(key=own["key"], name=own["name"]))
    defaults = {f"{own['key']}.{name}": fields for name, fields in own.get("inputs", {}).items()}
    for fields in _declarations(document | placement):
        yield {**fields, **defaults.pop(fields["key"], {})}
    if defaults:
        raise ValueError(f"{path} does not declare {', '.join(defaults)}")


@cache
def _template(path: str) -> Template:
    return Template(json.dumps(read_toml(path)))


def _status(fields: Fields) -> str:
    if fields["status"] not in STATUSES:
        raise ValueError(f"{fields['key']} must be marked {', '.join(STATUSES)}")
    return str(fields["status"])


def _parameters(fields: Fields, named_axes: Mapping[str, Axis], units: Mapping[str, Unit]) -> Iterator[Parameter]:
    """The input, and then its price year if it is a cost."""

    def axis(entry: str | Fields) -> Axis:
        if isinstance(entry, str):
            return named_axes[entry]
        return Axis(entry["name"], entry["label"], _options(entry["categories"]))

    rows = [axis(entry) for entry in fields.get("rows", ())]
    columns = [axis(entry) for entry in fields.get("columns", ())]
    options = fields.get("options", {})
    unit = units[fields["unit"]] if "unit" in fields else _NO_UNIT
    if "range" in fields:
        unit = replace(unit, minimum=fields["range"][0], maximum=fields["range"][1])
    default = _default(fields, (*rows, *columns), len(rows))
    kind = _kind(fields, default)
    is_numeric = kind in (Kind.NUMBER, Kind.INTEGER, Kind.TABLE)
    is_cost = is_numeric and unit.style is Style.MONEY and "price_year" in fields
    parameter = Parameter(
        **{name: fields[name] for name in ("key", "label", "help", "tab", "group", "source")},
        page=fields.get("page", ""),
        kind=kind,
        unit=unit if is_numeric else _NO_UNIT,
        default=default,
        status=_status(fields),
        options=named_axes[options].categories if isinstance(options, str) else _options(options),
        none_means=fields.get("none_means", ""),
        row_axes=len(rows),
        adds_to_one=fields.get("adds_to_one", False),
        price_year_key=f"{fields['key']}.price_year" if is_cost else "",
        shared_only=fields.get("shared_only", False),
        is_common=not fields.get("per_strategy", fields["tab"] in _STRATEGY_TABS),
        is_rule=fields.get("is_rule", False),
        moves_health=not fields.get("costs_only", fields["tab"] not in _HEALTH_TABS or unit.style is Style.MONEY),
        used_when=_conditions(fields),
        uncertainty=Uncertainty(**fields["uncertainty"]) if is_numeric and fields.get("uncertainty") else None,
    )
    yield replace(parameter, default=checked(parameter, default), earlier=_earlier(fields, parameter))
    if parameter.price_year_key:
        yield Parameter(
            parameter.price_year_key,
            f"{parameter.label}: price year",
            "The year of the dollars in which this cost is entered. It is moved to the study's price year.",
            parameter.tab,
            parameter.page,
            parameter.group,
            Kind.INTEGER,
            units["year"],
            fields["price_year"],
            "The source gives no price year" if fields.get("price_year_assumed") else parameter.source,
            "assumed" if fields.get("price_year_assumed") else parameter.status,
            price_year_of=parameter.key,
            is_common=parameter.is_common,
            used_when=parameter.used_when,
            earlier=Earlier(fields["price_year"]) if "earlier" in fields else None,
        )


def _earlier(fields: Fields, parameter: Parameter) -> Earlier | None:
    if "earlier" not in fields:
        return None
    holder = fields if fields["earlier"] == "same" else fields["earlier"]
    return Earlier(checked(parameter, _default(holder, parameter.axes, parameter.row_axes)))


def _conditions(fields: Fields) -> tuple[tuple[Condition, ...], ...]:
    def condition(key: str, wanted: Any) -> Condition:
        if wanted in ("given", "absent"):
            return Condition(key, (None,), negated=wanted == "given")
        return Condition(key, tuple(wanted))

    each = [(condition(key, wanted),) for key, wanted in fields["used_when"].items()]
    either = tuple(condition(key, wanted) for key, wanted in fields.get("used_when_either", {}).items())
    return (*each, either) if either else tuple(each)


def _kind(fields: Fields, default: object) -> Kind:
    if isinstance(default, Table):
        return Kind.TABLE
    if "options" in fields:
        return Kind.SELECTION if isinstance(default, list) else Kind.CHOICE
    if isinstance(default, bool):
        return Kind.FLAG
    return Kind.INTEGER if fields.get("whole") else Kind.NUMBER


def _default(fields: Fields, axes: tuple[Axis, ...], row_axes: int) -> Any:
    if "value" in fields:
        return fields["value"]
    text = fields["table"] if "table" in fields else read_text(fields["file"])
    header, *lines = ([entry.strip() for entry in line] for line in csv.reader(text.strip().splitlines()))
    if axes[0].is_banded:
        starts = tuple(dict.fromkeys(int(line[0]) for line in lines))
        axes = (axes[0].with_starts(starts), *axes[1:])
    labels = [tuple(map(str, axis.starts)) or axis.keys for axis in axes]
    # Numbers are placed by position, so a label out of order must stop us.
    expected_header = ["/".join(keys) or "value" for keys in product(*labels[row_axes:])]
    expected_rows = list(product(*labels[:row_axes]))
    if header[row_axes:] != expected_header or [tuple(line[:row_axes]) for line in lines] != expected_rows:
        raise ValueError(f"The table of {fields['key']} needs the columns {expected_header} and rows {expected_rows}")
    return Table(axes, np.array([line[row_axes:] for line in lines], dtype=np.float64))
