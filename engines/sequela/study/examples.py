"""The example studies in the resources."""

import csv
import json
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from types import ModuleType
from typing import Any

from sequela.base.frozen import FrozenMap
from sequela.parameters.resources import load_schema, read_text, read_toml, with_defaults
from sequela.parameters.values import Values
from sequela.study.building import new_study
from sequela.study.dataset import Dataset
from sequela.study.model import Model, model_package
from sequela.study.own.plain import definition_from
from sequela.study.strategy import Strategy
from sequela.study.study import Study


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    description: str


@cache
def example_names() -> tuple[str, ...]:
    entries = files("sequela_resources").joinpath("examples").iterdir()
    return tuple(sorted(entry.name.removesuffix(".toml") for entry in entries if entry.name.endswith(".toml")))


def examples() -> list[Example]:
    """In the order in which they are offered."""
    names = sorted(example_names(), key=lambda name: _document(name)["order"])
    return [Example(name, _document(name)["title"], _document(name)["description"]) for name in names]


def model_folders() -> list[str]:
    return list(dict.fromkeys(_document(each.name)["model"] for each in examples()))


def example_models() -> list[Model[Study]]:
    return [model_package(folder).MODEL for folder in model_folders()]


def folder_of(example: str) -> str:
    """The folder of the example's model."""
    return str(_document(example)["model"])


def package_of(example: str) -> ModuleType:
    return model_package(folder_of(example))


@cache
def load_example(name: str) -> Study:
    document = _document(name)
    if "definition" in document:
        return _own_model(name, document)
    inputs = with_defaults(load_schema(document["model"]), document.get("input", []))
    strategies = tuple(Strategy(title, Values(changes)) for title, changes in document["strategies"].items())
    scenarios = {title: inputs.standardized(changes) for title, changes in document.get("scenarios", {}).items()}
    return Study(
        document["title"],
        name,
        package_of(name).MODEL,
        inputs,
        inputs.defaults,
        strategies,
        comparator=strategies[0].name,
        example_strategies=tuple(
            Strategy(each.name, inputs.apply(inputs.defaults, each.changes)[1]) for each in strategies
        ),
        scenarios=FrozenMap(scenarios),
        analyses=FrozenMap({key: json.dumps(each) for key, each in document.get("analyses", {}).items()}),
        datasets=FrozenMap({key: _dataset(path) for key, path in document.get("datasets", {}).items()}),
    )


def _own_model(name: str, document: dict[str, Any]) -> Study:
    """Without strategies of its own, it has the branches of its first decision."""
    study = new_study(document["title"], definition_from(document["definition"]), name).with_values(document["values"])
    listed = tuple(Strategy(title, Values(changes)) for title, changes in document.get("strategies", {}).items())
    study = replace(study, strategies=listed, comparator=listed[0].name) if listed else study
    return replace(study, example_strategies=study.strategies)


def _dataset(path: str) -> Dataset:
    columns, *rows = csv.reader(read_text(path).splitlines())
    return Dataset(columns, [[float(entry) for entry in row] for row in rows])


@cache
def _document(name: str) -> dict[str, Any]:
    return read_toml(f"examples/{name}.toml")
