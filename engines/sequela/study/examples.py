"""The example studies in the resources."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from sequela.frozen import FrozenMap
from sequela.parameters.resources import load_schema, read_toml, with_defaults
from sequela.parameters.values import Values
from sequela.study.model import find_model
from sequela.study.strategy import Strategy
from sequela.study.study import Study


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    description: str


@cache
def example_names() -> tuple[str, ...]:
    return tuple(read_toml("examples/index.toml")["examples"])


def examples() -> list[Example]:
    return [
        Example(name, _document(name)["title"], _document(name)["description"]) for name in example_names()
    ]


@cache
def load_example(name: str) -> Study:
    document = _document(name)
    inputs = with_defaults(load_schema(document["model"]), document.get("input", []))
    strategies = tuple(Strategy(title, Values(changes)) for title, changes in document["strategies"].items())
    scenarios = {
        title: inputs.standardized(changes) for title, changes in document.get("scenarios", {}).items()
    }
    return Study(
        document["title"],
        name,
        find_model(document["model"]),
        inputs,
        inputs.defaults,
        strategies,
        comparator=strategies[0].name,
        scenarios=FrozenMap(scenarios),
    )


@cache
def _document(name: str) -> dict[str, Any]:
    return read_toml(f"examples/{name}.toml")
