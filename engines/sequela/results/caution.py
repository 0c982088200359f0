"""A caution: something valid that may not mean what its author thinks."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import takewhile

_INSTRUCTION = re.compile(
    r"((If|Unless|For|To) .*, )?"
    r"(add|calibrate|check|choose|compare|count|enter|give|have|import|keep|lower|move|raise|restore|run|set|undo|use)"
    " ",
    re.IGNORECASE,
)


class Rank(IntEnum):
    """The order in which cautions are shown."""

    ANSWER = 0
    """The comparison is likely to mislead as it stands."""
    IGNORED = 1
    """Something that the user entered does not act as they would expect."""
    METHOD = 2
    """A limit of the model or its evidence that bears on these results."""
    BACKGROUND = 3
    """Worth knowing, but it does not bear on which strategy is best."""


@dataclass(frozen=True)
class Correction:
    label: str
    """A button's few words, such as "Use today's pressures"."""
    changes: Mapping[str, object]
    """As `Study.with_values` takes them."""


@dataclass(frozen=True)
class Caution:
    text: str
    """Whole sentences: what is amiss, why, and the remedy."""
    key: str = ""
    """The input that it leads to, and is shown beside."""
    strategy: str = ""
    """The strategy that holds that input's value; empty for the shared one. A model leaves this to the study."""
    rank: Rank = Rank.METHOD
    correction: Correction | None = None
    other_keys: tuple[str, ...] = ()
    """Further inputs that it is about."""

    @property
    def keys(self) -> tuple[str, ...]:
        return (self.key, *self.other_keys) if self.key else ()

    @property
    def in_words(self) -> str:
        """Without its inputs' keys, for the window, which links to them instead."""
        text = self.text
        for key in self.keys:
            text = text.replace(f" ({key})", "")
        return text

    @property
    def fault(self) -> str:
        """For a reader who cannot change the study: up to the first later sentence that tells its author what to do."""
        first, *rest = re.split(r"(?<=\.) (?=[A-Z])", self.in_words)
        return " ".join([first, *takewhile(lambda sentence: not _INSTRUCTION.match(sentence), rest)])

    def __str__(self) -> str:
        return self.text


def as_caution(note: str | Caution, rank: Rank = Rank.METHOD) -> Caution:
    return note if isinstance(note, Caution) else Caution(note, rank=rank)


def ranked(cautions: Iterable[Caution]) -> tuple[Caution, ...]:
    """Each once, and those that bear most on the answer first."""
    once: dict[str, Caution] = {}
    for caution in cautions:
        first = once.setdefault(caution.text, caution)
        if first.correction and caution.correction:
            # Several strategies have the same fault, and one click mends it in all of them.
            changes = {**first.correction.changes, **caution.correction.changes}
            once[caution.text] = replace(first, correction=replace(first.correction, changes=changes))
    return tuple(sorted(once.values(), key=lambda caution: caution.rank))
