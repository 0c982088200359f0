"""A strategy: a name, and changes to a study's shared inputs."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from sequela.base.errors import Problem
from sequela.parameters.address import split_address
from sequela.parameters.text import folded
from sequela.parameters.values import Values
from sequela.results.caution import Caution

LONGEST_NAME = 100


@dataclass(frozen=True)
class Strategy:
    name: str
    changes: Values = field(default_factory=Values)
    """By address. A table's other cells keep following the shared inputs."""

    @cached_property
    def keys(self) -> frozenset[str]:
        """The inputs that it sets, in whole or in part."""
        return frozenset(split_address(address)[0] for address in self.changes)

    def placed(self, caution: Caution) -> Caution:
        """A model's caution about this strategy's values, leading to the place that holds each of them."""
        if caution.correction:
            changes = {
                f"{address}@{self.name}" if split_address(address)[0] in self.keys else address: value
                for address, value in caution.correction.changes.items()
            }
            caution = replace(caution, correction=replace(caution.correction, changes=changes))
        return replace(caution, strategy=self.name) if caution.key in self.keys else caution


def naming_problems(names: Sequence[str]) -> list[Problem]:
    if not names:
        return [Problem("Strategies", "there are none", "Keep at least one.")]
    problems, seen = [], set()
    for name in names:
        printable = not any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name)
        if not folded(name) or len(name) > LONGEST_NAME or not printable:
            remedy = f"Give it a name on one line, of 1 to {LONGEST_NAME} characters."
            problems.append(Problem("Strategies", f"{name[: LONGEST_NAME + 1]!r} cannot be a name", remedy))
        elif folded(name) in seen:
            problems.append(Problem("Strategies", f'two are named "{name}"', "Give each its own name."))
        seen.add(folded(name))
    return problems
