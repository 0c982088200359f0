"""How bad input is reported: every fault at once, each with its place, its value and a remedy."""

import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

_FOR_COMMANDS = re.compile(r" \(in a command, [^()]*\)")


@dataclass(frozen=True)
class Problem:
    """One fault in a user's input."""

    place: str
    """The input, file or cell, in words."""
    fault: str
    """What is wrong, with the value found."""
    remedy: str
    address: str = ""
    """The key or table cell at fault, so that an editor can mark it."""
    strategy: str = ""
    """The strategy whose changes hold the fault; empty for the shared inputs."""

    def __str__(self) -> str:
        within = f'Strategy "{self.strategy}", ' if self.strategy else ""
        return f"{within}{self.place}: {self.fault}. {self.remedy}"


class InputError(ValueError):
    """Input that cannot be used. Nothing has been changed."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class ImpossibleRunError(InputError):
    """Inputs that a model finds, as it runs, that it cannot take."""

    def __init__(self, *problems: Problem, reason: str = "") -> None:
        super().__init__(*problems)
        self.reason = reason or f"{problems[0].place} is impossible"
        """Without the values found, so that like runs of an analysis can be counted."""


class Problems(list[Problem]):
    """Gathers faults so that the user sees them all together."""

    @contextmanager
    def catching(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.extend(error.problems)

    def raise_any(self) -> None:
        if self:
            raise InputError(*self)


def in_a_command(option: str) -> str:
    """For the end of a remedy that is whole without it. The window leaves it out."""
    return f" (in a command, {option.replace('(', '').replace(')', '')})"


def without_commands(text: str) -> str:
    return _FOR_COMMANDS.sub("", text)


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known words, ending in a space; empty if none is near."""
    options = {option.casefold(): option for option in known}
    word = word.casefold()
    near = difflib.get_close_matches(word, options, n=3, cutoff=0.7)
    if not near and len(word) > 2:
        near = [option for option in options if word in option][:3]
    return f"Did you mean {' or '.join(options[option] for option in near)}? " if near else ""
