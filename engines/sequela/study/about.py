"""What a report says of a model, from the `about.toml` beside its inputs. A model need not have one."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

from sequela.parameters.resources import read_toml
from sequela.study.examples import example_names, folder_of
from sequela.study.study import Study


@dataclass(frozen=True)
class About:
    """The first five are sentences."""

    question: Sequence[str] = ()
    """For a model that compares no strategies."""
    population: Sequence[str] = ()
    perspective: Sequence[str] = ()
    structure: Sequence[str] = ()
    limitations: Sequence[str] = ()
    """The gravest first, since a brief has room for one."""
    population_inputs: Sequence[str] = ()
    """The keys of inputs that describe the people, and are worth stating even at their defaults."""
    population_omits: Sequence[str] = ()
    """Those that `population` already puts in words, or that are a matter of method."""
    prices: Sequence[str] = ()
    """The keys of the inputs that are a treatment's price, in which * stands for any letters."""
    diagrams: Sequence[str] = ()
    """The pages of inputs whose diagrams a report shows; without any, all."""
    report_pages: Sequence[str] = ()
    """The model's own pages of findings that a report shows; without any, all."""
    methods_pages: Sequence[str] = ()
    validation_pages: Sequence[str] = ()
    """Those that belong under a report's methods, and under its validation."""


def about(study: Study, strategy: str | None = None) -> About:
    """An entry is a text, or a table of `text` and the values `when` it applies, or `unless` which it does.

    Those values are the strategy's, or else the comparator's. In a text, `{KEY}` stands for that input's value.
    """
    if study.example not in example_names():
        return About()
    path, values = f"{folder_of(study.example)}/about.toml", study.values_for(strategy or study.comparator)
    if not files("sequela_resources").joinpath(path).is_file():
        return About()

    def hold(wanted: Mapping[str, object]) -> bool:
        return all(values[key] == value for key, value in wanted.items())

    def value_text(found: re.Match[str]) -> str:
        value = values[found[1]]
        return f"{value:,.0f}" if isinstance(value, float) else study.inputs[found[1]].text(value, labels=True)

    def texts(entries: list[Any]) -> list[str]:
        tables: list[Any] = [{"text": each} if isinstance(each, str) else each for each in entries]
        kept = (
            each for each in tables if hold(each.get("when", {})) and not ("unless" in each and hold(each["unless"]))
        )
        return [re.sub(r"\{(.+?)\}", value_text, each["text"]) for each in kept]

    return About(**{part: texts(entries) for part, entries in read_toml(path).items()})
