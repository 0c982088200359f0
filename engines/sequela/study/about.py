"""What a report says of a model, from the `about.toml` beside its inputs. A model need not have one."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files

from sequela.parameters.resources import read_toml
from sequela.study.examples import folder_of
from sequela.study.study import Study


@dataclass(frozen=True)
class About:
    population: Sequence[str] = ()
    """Phrases, which are joined to say who is modeled."""
    structure: Sequence[str] = ()
    limitations: Sequence[str] = ()
    prices: Sequence[str] = ()
    """The keys of prices that every strategy pays, for one that has no price of its own."""
    report_pages: Sequence[str] = ()
    """The titles of the model's own pages that belong in a report's main text. Without any, the first does."""


def about(study: Study) -> About:
    """An entry is a text, or a table of `text` and the values `when` it applies to some strategy.

    In a text, `{KEY}` stands for that input's shared value.
    """
    path = f"{folder_of(study.example)}/about.toml"
    if not files("sequela_resources").joinpath(path).is_file():
        return About()

    def applies(when: dict[str, object]) -> bool:
        return any(
            all(values[key] == wanted for key, wanted in when.items())
            for values in map(study.values_for, study.strategy_names)
        )

    def filled(text: str) -> str:
        first, *rest = text.split("{")
        pieces = (piece.split("}") for piece in rest)
        return first + "".join(study.inputs[key].text(study.values[key], labels=True) + tail for key, tail in pieces)

    def texts(entries: list[str | dict]) -> list[str]:  # type: ignore[type-arg]
        tables = ({"text": each} if isinstance(each, str) else each for each in entries)
        return [filled(each["text"]) for each in tables if applies(each.get("when", {}))]

    return About(**{part: texts(entries) for part, entries in read_toml(path).items()})
